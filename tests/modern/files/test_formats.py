"""Archives, workbooks, Parquet, and the files of statistical programs."""

import bz2
import datetime
import decimal
import gzip
import lzma
import re
import warnings
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

from modern import DataWarning, read_matrix, read_table
from modern._files._formats import _limits
from modern._files._options import Options
from modern._files._table import raw_table

HERE = Path(__file__).parent / "data"
TABLE = pd.DataFrame({"a": [0.5, 2.25, 7, 1], "b": [12.25, 9, 15.5, 3], "c": [-3, 4, 0.125, 8]})
CSV = TABLE.to_csv(index=False).encode()
PEOPLE = pd.DataFrame({"age": [31, 45, np.nan, 52], "pay": [2.5, np.nan, 3.25, 4]})


def same(table, expected=TABLE):
    pd.testing.assert_frame_equal(table.reset_index(drop=True), expected, check_exact=True)


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def workbook(path, change=None):
    """Save TABLE, and then change the XML of its sheet."""
    TABLE.to_excel(path, index=False)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(path, parts | {sheet: change(parts[sheet])}) if change else path


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_compressed_files(tmp_path, packer):
    (path := tmp_path / "t").write_bytes(packer.compress(CSV))
    same(read_table(path))
    path.write_bytes(packer.compress(CSV)[:-9])
    with pytest.raises(ValueError, match="cannot be unpacked"):
        read_table(path)


def test_zip_archives(tmp_path):
    path, book = tmp_path / "t.zip", workbook(tmp_path / "t.xlsx").read_bytes()
    same(read_table(zipped(path, {"d/t.xlsx": book, "__MACOSX/d/._t.xlsx": b"\0"})))
    with pytest.warns(DataWarning, match="read 't.csv', one of 2"):
        same(read_table(zipped(path, {"README.txt": "About", "t.csv": CSV})))
    with pytest.raises(ValueError, match="choose one, as with `sheet='d/t.csv'`"):
        read_table(zipped(path, {"d/t.csv": CSV, "u.csv": "x\n1\n2"}))
    same(read_table(path, sheet="d/t.csv"))


def test_unpacking_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(_limits, "ANY_RATIO_UP_TO", 10_000)
    (path := tmp_path / "t").write_bytes(gzip.compress(b"1,2\n" * 500_000))
    padded = workbook(tmp_path / "t.xlsx", lambda xml: xml + b" " * 3_000_000)
    for each in (path, padded):
        with pytest.raises(ValueError, match="200 times its size"):
            read_table(each)
    path.write_bytes(gzip.compress(gzip.compress(gzip.compress(CSV))))
    with pytest.raises(ValueError, match="packed more than 2 times"):
        read_table(path)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (b"%PDF-1.7", "a PDF file"),
        (b"<!DOCTYPE html>", "a web page"),
        (b"\xd0\xcf\x11\xe0junk", "not a readable xlsx, xls or ods"),
        (b"$FL2junk", "not a readable SPSS"),
        (b"<stata_dta>junk", "not a readable Stata"),
        (b"RDX3\njunk", "not a readable R"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, start, message):
    (path := tmp_path / "t").write_bytes(start)
    with pytest.raises(ValueError, match=message):
        read_table(path)


def test_a_wrong_dimension_or_an_extension_changes_nothing(tmp_path):
    def change(xml):
        xml = re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', xml)
        return xml.replace(b"</worksheet>", b'<extLst><ext uri="{0}"/></extLst></worksheet>')

    same(read_table(workbook(tmp_path / "t.xlsx", change)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml[: xml.index(b'<row r="5"')], "not a readable xlsx"),
        (lambda xml: xml[: xml.index(b'<c r="B5"') + 5], "not a readable xlsx"),
        (lambda xml: xml.replace(b'r="C5"', b'r="XFD1048576"'), "stray cell far from the table"),
    ],
)
def test_a_damaged_sheet_is_refused(tmp_path, change, message):
    with pytest.raises(ValueError, match=message):
        read_table(workbook(tmp_path / "t.xlsx", change))


def test_hidden_sheets_formulae_and_numeric_headings(tmp_path):
    book = openpyxl.Workbook()
    for row in (["lo", "hi"], [1, 2], [3, 5]):
        book.active.append(row)
    book.active.sheet_state = "hidden"
    book.active = sheet = book.create_sheet("Data")
    sheet.append([400.25, 400.5, 2019, "d", "when"])
    for i, row in enumerate(TABLE.to_numpy().tolist(), 2):
        sheet.append([*row, f"=A{i}*B{i}", datetime.date(2024, 1, i)])
    book.save(path := tmp_path / "t.xlsx")
    with pytest.warns(DataWarning) as notices:
        same(read_table(path, header=True), TABLE.set_axis(["400.25", "400.5", "2019"], axis=1))
    said = " ".join(str(each.message) for each in notices)
    assert "sheet 'Data', one of 2" in said
    assert "4 cells, from D2 on, hold a formula without its value" in said
    assert list(read_table(path, sheet="Sheet")) == ["lo", "hi"]


def test_opendocument(tmp_path):
    def cell(x):
        if isinstance(x, str):
            text = f"<text:p>{x}</text:p>"
            return f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{x}"/>'

    rows = ("".join(map(cell, row)) for row in [list(TABLE), *TABLE.to_numpy().tolist()])
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    members = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="S">{table}</table:table>',
    }
    same(read_table(zipped(tmp_path / "t.ods", members)))


def test_parquet_index_gaps_decimals_and_truths(tmp_path):
    more = {"none": np.nan, "d": [decimal.Decimal("1.15")] * 4, "t": [True, False, True, True]}
    TABLE.assign(**more).set_index("a").to_parquet(path := tmp_path / "t.parquet")
    with pytest.warns(DataWarning, match="it is the index: 'a'|because empty: 'none'") as notices:
        same(read_table(path), TABLE[["b", "c"]].assign(d=1.15, t=[1.0, 0, 1, 1]))
    assert len(notices) == 2
    same(read_table(path, columns=["a", "b", "c"])[["a", "b", "c"]])


def test_a_partitioned_folder(tmp_path):
    whole = TABLE.assign(year=[2019, 2019, 2020, 2020], site=["a b", "z", "a b", "z"])
    whole.to_parquet(tmp_path, partition_cols=["year", "site"])
    (tmp_path / "_SUCCESS").touch()
    same(read_table(tmp_path, factors="site"), whole.astype({"year": float, "site": "category"}))
    (tmp_path / "notes.txt").write_text("words")
    with pytest.raises(ValueError, match="'notes.txt' in it is not Parquet"):
        read_table(tmp_path)


@pytest.mark.parametrize("name", ["people.sav", "people.por", "people.sas7bdat", "people.rds"])
def test_declared_missing_values_are_gaps(name):
    same(raw_table(HERE / name, Options()).rename(columns=str.lower)[["age", "pay"]], PEOPLE)
    with warnings.catch_warnings(action="ignore"), pytest.raises(ValueError, match="missing"):
        read_table(HERE / name)


def test_stata_and_sas_transport(tmp_path):
    TABLE.to_stata(tmp_path / "old", write_index=False, version=114)
    TABLE.to_stata(tmp_path / "new", write_index=False, version=118)
    pyreadstat.write_xport(TABLE, str(tmp_path / "xpt"))
    for name in ("old", "new", "xpt"):
        same(read_table(tmp_path / name))


def test_whole_numbers_with_gaps_and_single_precision(tmp_path):
    frame = pd.DataFrame({"k": pd.array([1, None, 3], "Int16"), "x": np.float32([0.1, 0.2, 0.7])})
    frame.to_stata(tmp_path / "dta", write_index=False)
    frame.to_parquet(tmp_path / "parquet")
    for name in ("dta", "parquet"):
        with pytest.warns(DataWarning, match="dropped 1"):
            table = read_table(tmp_path / name, drop_missing=True)
        same(table, pd.DataFrame({"k": [1.0, 3], "x": np.float32([0.1, 0.7])}))


def test_labelled_values():
    raw = raw_table(HERE / "people.sav", Options())
    assert raw["grade"].tolist()[:3] == [1, 3, 2]
    assert raw.attrs["value_labels"] == {"grade": {1: "low", 2: "mid", 3: "high"}}
    assert raw.attrs["variable_labels"] == {"pay": "Pay in thousands"}
    with pytest.warns(DataWarning, match="dropped 1"):
        table = read_table(HERE / "people.sav", columns="grade", factors="grade", drop_missing=True)
    assert table["grade"].cat.categories.tolist() == ["low", "mid", "high"]


def test_the_types_of_r(swiss):
    raw = raw_table(HERE / "people.rds", Options())
    assert raw.index.tolist() == ["Ann", "Bo", "Cy", "Di"]
    assert raw["grade"].cat.categories.tolist() == ["low", "mid", "high"]
    assert (raw.attrs["logical"], raw["hired"].iloc[0]) == (["union"], "2020-01-31")
    np.testing.assert_array_equal(raw["union"], [1, 0, np.nan, 1])
    with pytest.warns(DataWarning, match="read 'people', one of 'people', 'r'"):
        pd.testing.assert_frame_equal(raw_table(HERE / "two.RData", Options()), raw)
    moments = read_matrix(HERE / "two.RData", sheet="r")
    pd.testing.assert_frame_equal(moments.to_frame(), swiss.corr(), rtol=1e-13)
