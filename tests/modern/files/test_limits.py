"""A small file may not take much memory, and is refused for the right cause."""

import gzip
import struct
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from modern import DataWarning, read_moments, read_table
from modern._files._formats import _limits, _r_objects
from modern._internals import read_text

HERE = Path(__file__).parent / "data"
R_START = b"X\n" + struct.pack(">3i", 2, 0, 0)
NUMBER = 'office:value-type="float" office:value="1"'
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")


def ods(path, rows, **more):
    """Write one with no more than its content."""
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f'<table:table table:name="S">{rows}</table:table>')
        for name, content in more.items():
            archive.writestr(name, content)
    return path


def repeated(down, across, cell=NUMBER, text="", row=""):
    return (
        f'<table:table-row table:number-rows-repeated="{down}" {row}><table:table-cell {cell} '
        f'table:number-columns-repeated="{across}">{text}</table:table-cell></table:table-row>'
    )


def test_an_ods_file_without_its_mimetype(tmp_path):
    path = ods(tmp_path / "t", repeated(2, 2) + repeated(1, 2, row='table:visibility="filter"'))
    with pytest.warns(DataWarning, match="hides or filters out rows"):
        assert read_table(path, header=False).to_numpy().tolist() == [[1, 1]] * 3


def test_only_a_password_is_blamed_on_one(tmp_path):
    manifest = {"META-INF/manifest.xml": "<manifest:file-entry><manifest:encryption-data/>"}
    with pytest.raises(ValueError, match="has a password"):
        read_table(ods(tmp_path / "t", "", **manifest))
    with pytest.raises(ValueError, match="not a readable") as refusal:
        read_table(ods(tmp_path / "t", "<table:table-row><"))
    assert "password" not in str(refusal.value).removeprefix(str(tmp_path))


@on_linux
@pytest.mark.parametrize(
    "rows",
    [
        repeated(1_000_000, 90),
        repeated(3, 2) + repeated(900_000, 1, "") + repeated(1, 90),
        repeated(100_000, 1, 'office:value-type="string"', f"<text:p>{'a' * 50_000}</text:p>"),
    ],
    ids=["repeated", "far off", "long text"],
)
def test_a_workbook_is_read_under_a_cap(tmp_path, monkeypatch, rows):
    monkeypatch.setattr(_limits, "ANY_MEMORY_UP_TO", 50_000_000)
    with pytest.raises(ValueError, match="limit for a file of its size"):
        read_table(ods(tmp_path / "t", rows))


def test_declared_rows_are_not_believed(tmp_path):
    pd.DataFrame({"a": [1.5, 2]}).to_stata(path := tmp_path / "t", version=118, write_index=False)
    path.write_bytes(path.read_bytes().replace(b"<N>\2\0\0\0", b"<N>" + struct.pack("<i", 10**8)))
    with pytest.raises(ValueError, match="expands beyond the limit"):
        read_table(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((HERE / "long.rds").read_bytes(), "expands beyond the limit"),
        (R_START + struct.pack(">2i", 14, 2 * 10**9), "expands beyond the limit"),
        (R_START + struct.pack(">2i", 19, 10**6), "expands beyond the limit"),
        (R_START + struct.pack(">4i", 16, 1, 9, 2 * 10**9), "cut short"),
        (R_START + struct.pack(">2i", 19, 1) * 5000, "nested too deeply"),
        (gzip.compress(b"a,b\n" + b"1,2\n" * 9 + b"1," * 10**6), "a line exceeds the limit"),
    ],
    ids=["sequences", "vector", "list", "string", "nesting", "line"],
)
def test_what_would_expand_is_refused(tmp_path, monkeypatch, content, message):
    monkeypatch.setattr(_r_objects, "MAX_DEPTH", 4000)
    (tmp_path / "t").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        read_table(tmp_path / "t")


def test_runs_in_parquet_may_pass_through_but_not_be_held(tmp_path, monkeypatch):
    monkeypatch.setattr(_limits, "ANY_CELLS_UP_TO", 10_000)
    runs = {"a": np.repeat([1.0, 2], 50_000), "b": np.repeat([1.0, 5, 2, 3], 25_000)}
    pq.write_table(pa.table(runs), tmp_path / "t")
    assert read_moments(tmp_path / "t").n == 100_000
    with pytest.raises(ValueError, match="expands beyond the limit"):
        read_table(tmp_path / "t")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_of_a_text_is_on_its_unpacked_size(tmp_path, pack):
    (tmp_path / "t").write_bytes(pack(b"a\r\n" * 1000))
    assert read_text(tmp_path / "t", limit=3000) == "a\n" * 1000
    with pytest.raises(ValueError, match="exceeds the limit"):
        read_text(tmp_path / "t", limit=2999)
