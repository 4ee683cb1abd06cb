"""What a file declares about its data is honoured, or said in a notice."""

import gzip
import struct
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest

from modern import DataWarning, read_table, regress
from modern._files._options import Options
from modern._files._table import overview, raw_table

HERE = Path(__file__).parent / "data"
Y = [1.5, 2.5, 3.1]


def noticed(read, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as notices:
        return read(*arguments, **options), "\n".join(str(each.message) for each in notices)


@pytest.mark.parametrize("name", ["declared.rds", "declared-text.rds"])
def test_the_columns_of_r(name):
    raw, said = noticed(raw_table, HERE / name, Options())
    numbers = {
        "y": [1, 3, 2, 5],
        "up": [1, 2, 3, 4],
        "down": [4, 3, 2, 1],
        "codes": [1, np.nan, 3, np.nan],
        "big": [1, np.nan, 4e9, -2],
        "month": [492, 493, 494, 495],
        "scores.a": [1, 2, 3, 4],
        "scores.b": [2, 4, 6, 8],
        "inner.p": [5, 6, 7, 8],
        "inner.q": [8, 7, 6, 5],
        "money": [1.5, 2, 3, 4],
        "Größe": [np.nan, 1.5, 1.5, 2],
    }
    if "text" in name:  # R writes a negative integer64 there as NaN
        del raw["big"], numbers["big"]
    pd.testing.assert_frame_equal(raw.select_dtypes("number"), pd.DataFrame(numbers, dtype=float))
    assert raw.select_dtypes("category").iloc[1].to_dict() == {
        "grade": "high",
        "known": "<NA>",
        "far": "12971-09-17",
        "when": "2020-01-31 10:30:01",
        "clock": "00:01:01",
        "digits": "2",
    }
    assert raw.attrs["value_labels"] == {"codes": {1: "agree", 2: "neutral", 3: "disagree"}}
    assert raw.attrs["variable_labels"] == {"codes": "Opinion"}
    for words in ("list or an array: 'items'", "class 'currency'", "dates in 'month'"):
        assert words in said


def test_an_ordered_factor_gets_polynomial_contrasts(tmp_path):
    table, _ = noticed(read_table, HERE / "declared.rds", columns="y", factors="grade")
    table.to_parquet(tmp_path / "t")
    for each in (table, read_table(tmp_path / "t", factors="grade")):
        assert each["grade"].cat.categories.tolist() == ["low", "mid", "high"]
        # The means of low, mid and high are 3, 2 and 3.
        np.testing.assert_allclose(regress(each, "y ~ grade").coef, [0, 2 / 6**0.5], atol=1e-14)


def test_too_many_levels_for_polynomial_contrasts_lose_their_order(tmp_path):
    pd.DataFrame({"g": pd.Categorical(list(map(str, range(30))), ordered=True)}).to_parquet(
        tmp_path / "t"
    )
    with pytest.warns(DataWarning, match="read as unordered"):
        assert not read_table(tmp_path / "t", factors="g")["g"].cat.ordered


def test_two_r_columns_of_one_name():
    with pytest.raises(ValueError, match="more than one column is named 'x'"):
        read_table(HERE / "twice.rds")
    assert read_table(HERE / "twice.rds", ignore="x")["y"].tolist() == [1, 2, 3]


def test_a_workspace_may_hold_anything_beside_its_table():
    raw, said = noticed(raw_table, HERE / "workspace.RData", Options())
    pd.testing.assert_frame_equal(raw, raw_table(HERE / "people.rds", Options()))
    assert "read 'people', one of 'people', 'fit$model'" in said


def test_the_na_of_r_does_not_disturb_a_minimum():
    found, _ = noticed(overview, HERE / "people.rds", Options())
    assert found.columns.set_index("column").loc["pay", "min"] == 2.5


def test_unmarked_text_in_an_r_file_of_another_encoding(tmp_path):
    content = gzip.decompress((HERE / "people.rds").read_bytes())
    marked = b"\0\4\0\x09\0\0\0\3pay"
    (tmp_path / "t").write_bytes(content.replace(marked, b"\0\0\0\x09\0\0\0\3p\xe6y"))
    raw, said = noticed(raw_table, tmp_path / "t", Options())
    assert "pæy" in raw
    assert "read as cp1252" in said
    assert "pжy" in raw_table(tmp_path / "t", Options(encoding="cp1251"))


@pytest.mark.parametrize(("name", "weight"), [("weighted.sav", "k"), ("weighted.por", "K")])
def test_a_saved_weight_and_filter_are_named(name, weight):
    _, said = noticed(read_table, HERE / name)
    assert f"give `weights='{weight}'`" in said
    assert "'filter_$' is a filter saved by spss" in said.lower()
    assert "weight" not in noticed(raw_table, HERE / name, Options(needed=weight))[1]
    assert (
        "weight" not in noticed(raw_table, HERE / name.replace("weighted", "people"), Options())[1]
    )


def test_the_weight_of_svyset(tmp_path):
    frame = pd.DataFrame({"y": Y, "w": Y, "_mi_m": [0, 1, 2]})
    frame.to_stata(path := tmp_path / "t", write_index=False, version=114)
    entry = b"_dta".ljust(33, b"\0") + b"_svy_wvar".ljust(33, b"\0") + b"w\0"
    content, at = path.read_bytes(), -3 * 20 - 5  # the rows follow the five bytes that end entries
    path.write_bytes(content[:at] + struct.pack("<bi", 1, len(entry)) + entry + content[at:])
    table, said = noticed(read_table, path)
    assert table["y"].tolist() == Y
    assert "give `weights='w'`" in said
    assert "'_mi_m' is the number of an imputation" in said


WRITERS = {"dta": pyreadstat.write_dta, "sav": pyreadstat.write_sav, "xpt": pyreadstat.write_xport}


def formatted(path, kind, format, count):
    frame = pd.DataFrame({"y": Y, "t": [count, 1e13, np.nan]})  # the second is past the year 9999
    WRITERS[kind](frame, str(path), variable_format={"t": format})
    return path


@pytest.mark.parametrize(
    ("kind", "format", "count", "spelt"),
    [
        ("dta", "%td", 366, "1961-01-01"),
        ("dta", "%-tdDD/NN/CCYY", -1, "1959-12-31"),
        ("dta", "%tc", 86_401_500, "1960-01-02 00:00:01.500000"),
        ("sav", "EDATE10", 86_400, "1582-10-15"),
        ("sav", "DATETIME22.1", 60, "1582-10-14 00:01:00"),
        ("sav", "TIME10", 90_000, "25:00:00"),
        ("xpt", "WORDDATE18.", 366, "1961-01-01"),
        ("xpt", "DATE7.", 0, "1960-01-01"),
        ("xpt", "E8601DZ.", 1, "1960-01-01 00:00:01"),
        ("xpt", "MMSS5.", 61, "00:01:01"),
    ],
)
def test_dates_are_text(tmp_path, kind, format, count, spelt):
    path = formatted(tmp_path / "t", kind, format, count)
    with pytest.warns(DataWarning, match="text or dates: 't'"):
        assert read_table(path).to_dict("list") == {"y": Y}
    assert raw_table(path, Options())["t"][0] == spelt


@pytest.mark.parametrize(
    "written", ["dta %tm", "dta %tqCCYY", "dta %tw", "sav MOYR8", "xpt MONYY7.", "xpt YYQ6."]
)
def test_periods_are_counts_only_if_asked_for(tmp_path, written):
    path = formatted(tmp_path / "t", *written.split(), 492)
    with pytest.warns(DataWarning, match="they hold dates: 't'"):
        assert list(read_table(path)) == ["y"]
    table, said = noticed(read_table, path, columns="t", drop_missing=True)
    assert table["t"][0] == 492
    assert "read as the counts" in said


@pytest.mark.parametrize("written", ["dta %ty", "dta %9.0g", "sav DOLLAR8", "xpt BEST12."])
def test_other_formats_leave_numbers(tmp_path, written):
    assert raw_table(formatted(tmp_path / "t", *written.split(), 2001), Options())["t"][0] == 2001


@pytest.mark.parametrize(("page", "word"), [("1258", "đê"), ("1255", "גיל")])
def test_code_pages_that_combine_accents(tmp_path, page, word):
    path, stand_in = tmp_path / "t", "Q" * len(word)
    pd.DataFrame({"first": Y, stand_in: ["ab", stand_in, "cd"]}).to_stata(path, write_index=False)
    path.write_bytes(path.read_bytes().replace(stand_in.encode(), word.encode(f"cp{page}")))
    raw = raw_table(path, Options(encoding=f"windows-{page}"))
    assert raw.to_dict("list") == {"first": Y, word: ["ab", word, "cd"]}


def test_a_wide_file_that_does_not_count_its_rows(tmp_path):
    frame = pd.DataFrame(np.arange(1300.0).reshape(2, 650) + 0.5).add_prefix("x")
    pyreadstat.write_xport(frame, str(tmp_path / "t"))
    pd.testing.assert_frame_equal(noticed(read_table, tmp_path / "t")[0], frame)


@pytest.mark.parametrize(
    "text", [{}, {"use_dictionary": False, "column_encoding": {"s": "DELTA_BYTE_ARRAY"}}]
)
def test_the_columns_of_parquet(tmp_path, text):
    far = pa.array([0, 4_000_000, 1], pa.int32()).cast(pa.date32())
    table = pa.table({"y": Y, "s": ["z", "a", "z"], "far": far, "l": [[1], [], [2, 3]]})
    table = table.append_column("at", far.cast(pa.timestamp("ms")))
    pq.write_table(table, tmp_path / "t", **text)
    with pytest.warns(DataWarning, match="they hold lists: 'l'"):
        raw = raw_table(tmp_path / "t", Options())
    assert raw["s"].cat.categories.tolist() == ["a", "z"]
    assert (raw["s"].tolist(), raw["far"][2]) == (["z", "a", "z"], "1970-01-02")


def test_hidden_rows_are_read_with_a_notice(tmp_path):
    book = openpyxl.Workbook()
    for row in (["a", "b"], [1, 2], [3, 5], [4, 1]):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.save(tmp_path / "t.xlsx")
    with pytest.warns(DataWarning, match="hides or filters out rows"):
        assert read_table(tmp_path / "t.xlsx")["a"].tolist() == [1, 3, 4]
