"""What R reads from a file, we read alike. data/make_alike.R wrote the files and the answers."""

import json
import lzma
import random
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from modern import DataWarning, read_table
from modern._files._options import Options
from modern._files._table import raw_table

HERE = Path(__file__).parent / "data"
IN_R = json.loads((HERE / "alike.json").read_text("utf-8"))
SMALL = HERE / "alike-2.RData"
START = b"X\n" + struct.pack(">3i", 2, 0x40503, 0x20300)


@pytest.mark.filterwarnings("ignore:.*two levels of")
@pytest.mark.parametrize("file", IN_R)
@pytest.mark.parametrize("sheet", IN_R["alike.RData"])
def test_a_table_has_the_values_that_r_prints(file, sheet):
    table = raw_table(HERE / file, Options(sheet=sheet))
    found = {name: [None if pd.isna(x) else x for x in table[name]] for name in table}
    assert found == IN_R[file][sheet]


def test_the_tables_within_results_and_empty_ones_come_last():
    with pytest.warns(DataWarning, match="read 'sequences', one of"):
        assert list(read_table(HERE / "alike.RData")) == ["up", "down", "large"]


def test_a_table_without_a_name_is_known_by_its_place():
    assert list(read_table(SMALL, sheet="unnamed[[2]]")) == ["height", "weight"]


def test_an_empty_level_is_a_gap_only_if_the_user_says_so():
    options = {"sheet": "levels", "columns": "o", "factors": "o"}
    assert list(read_table(SMALL, **options)["o"].cat.categories) == ["b", "", "a"]
    with pytest.warns(DataWarning, match="dropped 2 of 4"):
        read_table(SMALL, missing=[""], drop_missing=True, **options)


def test_a_recipe_of_another_package_is_not_guessed_at(tmp_path):
    content = lzma.decompress((HERE / "alike.RData").read_bytes())
    (tmp_path / "t").write_bytes(content.replace(b"\5arrow", b"\5other"))
    notice = pytest.warns(DataWarning, match="only R's package other can make")
    with notice, pytest.raises(ValueError, match="no columns"):
        read_table(tmp_path / "t", sheet="other")


def integers(*values):
    return struct.pack(f">2i{len(values)}i", 13, len(values), *values)


def matrix(values):
    """Serialize a matrix of integers, which is too large to keep as a file."""
    head = struct.pack(">2i", 13 | 1 << 9, values.size) + values.astype(">i4").tobytes("F")
    dim = struct.pack(">4i", 0x402, 1, 0x40009, 3) + b"dim" + integers(*values.shape)
    return head + dim + struct.pack(">i", 254)


def test_a_wide_matrix_is_within_the_limit(tmp_path):
    values = np.arange(2 * 10_500).reshape(2, -1) % 3
    (tmp_path / "t").write_bytes(START + matrix(values))
    np.testing.assert_array_equal(read_table(tmp_path / "t"), values)


def test_numbers_outside_the_table_do_not_count_towards_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr("modern._files._formats._limits.ANY_CELLS_UP_TO", 1_000)
    monkeypatch.setattr("modern._files._formats._limits.CELLS_PER_BYTE", 0)
    both = struct.pack(">2i", 19, 2) + integers(*range(5_000)) + matrix(np.eye(3, 2))
    (tmp_path / "t").write_bytes(START + both)
    np.testing.assert_array_equal(read_table(tmp_path / "t"), np.eye(3, 2))


@pytest.mark.parametrize("seed", range(3))
def test_a_file_that_is_cut_short_is_refused(tmp_path, seed):
    content = lzma.decompress((HERE / "alike.RData").read_bytes())
    (tmp_path / "t").write_bytes(content[: random.Random(seed).randrange(20, len(content))])
    with pytest.raises(ValueError, match="cut short"):
        read_table(tmp_path / "t")
