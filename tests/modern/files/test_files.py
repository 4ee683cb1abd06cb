import io
import tracemalloc
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

from modern import DataWarning, Moments, read_matrix, read_moments, read_table
from modern._files._table import _pieces

CLEAN = "a,b,c\n0.5,1200.25,-3\n2.25,900,4\n7,15000.5,0.125\n"
TABLE = pd.DataFrame({"a": [0.5, 2.25, 7], "b": [1200.25, 900, 15000.5], "c": [-3, 4, 0.125]})


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "table.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


SILENT = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "empty rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "spaces and quotes": '"a", "b", "c"\n"0.5", 1200.25, -3\n2.25, 900, 4\n7, 15000.5, 0.125\n',
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "aligned": (
        "    a        b      c\n  0.5  1200.25     -3\n"
        " 2.25      900      4\n    7  15000.5  0.125\n"
    ),
    "aligned commas": "a  b  c\n0,5  1200,25  -3\n2,25  900  4\n7  15000,5  0,125\n",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "told separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands commas": 'a,b,c\n0.5,"1,200.25",-3\n2.25,900,4\n7,"15,000.5",0.125\n',
    "thousands points": "a;b;c\n0,5;1.200,25;-3\n2,25;900;4\n7;15.000,5;0,125\n",
    "thousands spaces": "a;b;c\n0,5;1\u00a0200,25;-3\n2,25;900;4\n7;15\u202f000,5;0,125\n",
    "old notations": "a,b,c\n.5,1.20025D+03,−3\n+2.25,9d2,4.\n7,15000.5,1.25E-1\n",
    "write.csv": '"","a","b","c"\n"1",0.5,1200.25,-3\n"2",2.25,900,4\n"3",7,15000.5,0.125\n',
    "write.table": (
        '"a" "b" "c"\n"Le Locle" 0.5 1200.25 -3\n"Aigle" 2.25 900 4\n"Nyon" 7 15000.5 0.125\n'
    ),
    "aligned thousands": (
        "a     b         c\n0.5   1 200.25  -3\n2.25  900       4\n7     15 000.5  0.125\n"
    ),
    "markdown": (
        "| a | b | c |\n|---|---|---|\n| 0.5 | 1200.25 | -3 |\n"
        "| 2.25 | 900 | 4 |\n| 7 | 15000.5 | 0.125 |\n"
    ),
}
NOTICED = {
    "title": ("Survey, 2020\n\n" + CLEAN, "title above row 3"),
    "padded title": ("Survey,,\nRows,3,\n" + CLEAN, "title above row 3"),
    "aligned title": ("Yields of the year 2020\n" + SILENT["aligned"], "title above row 2"),
    "totals": (CLEAN + "Total,17100.75,1.125\n", "summary from row 5"),
    "bare totals": (CLEAN + "9.75,17100.75,1.125\n", "summary from row 5"),
    "printed by R": (
        "a b c\n1 0.5 1200.25 -3\n2 2.25 900 4\n3 7 15000.5 0.125\n",
        "one name short",
    ),
    "footnote": (CLEAN + "\nSource: a survey\n", "skipped row 6"),
    "text and dates": (
        "who,a,b,c,when\nx,0.5,1200.25,-3,31.01.2024\ny,2.25,900,4,01.02.2024\nz,7,15000.5,0.125,2024-02-02\n",
        "text or dates: 'who', 'when'",
    ),
    "empty column": (CLEAN.replace("c\n", "c,d\n"), "empty: 'd'"),
}


@pytest.mark.parametrize("form", SILENT)
def test_each_form_gives_the_clean_table(saved, form):
    pd.testing.assert_frame_equal(
        read_table(saved(SILENT[form])).reset_index(drop=True), TABLE, check_exact=True
    )


@pytest.mark.parametrize("form", NOTICED)
def test_what_is_left_out_is_named(saved, form):
    text, notice = NOTICED[form]
    with pytest.warns(DataWarning, match=notice):
        table = read_table(saved(text)).reset_index(drop=True)
    pd.testing.assert_frame_equal(table, TABLE, check_exact=True)


@pytest.mark.parametrize(
    ("last", "rows"),
    [
        ("SD,70,10", 4),
        ("Max,70,10\nAnna,9,9\nMin,8,1\nBob,6,2", 7),
        ("Total,70,10", 4),
        ("Total,8,11", 3),
        ("Mean,2.7,3.7\nn,3,3", 3),
        ("Mittelwert,2.7,3.7\nStabw,1.5,1.5", 3),
    ],
)
def test_a_last_row_is_a_summary_only_if_its_numbers_say_so(saved, last, rows):
    with pytest.warns(DataWarning, match="row 5"):
        table = read_table(saved(f"state,a,b\nNY,1,2\nCA,3,5\nTX,4,4\n{last}"), ignore="state")
    assert len(table) == rows


def test_row_names_become_the_index(saved):
    assert read_table(saved(SILENT["write.table"])).index.tolist() == ["Le Locle", "Aigle", "Nyon"]


@pytest.mark.parametrize(
    ("name", "values", "notice"),
    [
        ("Probe Nr", "7 2 3", "names the rows"),
        ("when", "45293 45294 45300", "dates"),
        ("t", "20240131 20231201 20240202", "dates"),
    ],
)
def test_numbers_that_may_not_be_measurements_are_pointed_out(saved, name, values, notice):
    rows = (f"{a},{b}" for a, b in zip([name, *values.split()], CLEAN.split(), strict=True))
    with pytest.warns(DataWarning, match=f"'{name}' is used as a variable.*{notice}"):
        assert list(read_table(saved("\n".join(rows)))) == [name, "a", "b", "c"]


def test_one_stray_byte_does_not_turn_utf8_into_a_code_page(saved):
    content = b"Notes \xff\n" + CLEAN.replace("a", "Gro\u0308\u00dfe").encode()
    with pytest.warns(DataWarning, match="not UTF-8 and were read|title"):
        assert read_table(saved(content)).columns[0] == "Gr\u00f6\u00dfe"


def test_no_header(saved):
    with pytest.warns(DataWarning, match="named x1, x2"):
        table = read_table(saved(CLEAN[6:]))
    pd.testing.assert_frame_equal(table, TABLE.set_axis(["x1", "x2", "x3"], axis=1))


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Größe", "cp1252"),
        ("température", "cp1252"),
        ("Температура воздуха", "cp1251"),
        ("Рост", "cp1251"),
    ],
)
def test_windows_code_pages(saved, name, page):
    with pytest.warns(DataWarning, match=f"read as {page}"):
        assert read_table(saved(CLEAN.replace("a", name).encode(page))).columns[0] == name
    assert (
        read_table(
            saved(CLEAN.replace("a", "długość").encode("cp1250")), encoding="cp1250"
        ).columns[0]
        == "długość"
    )


@pytest.mark.parametrize(
    ("text", "message", "options", "first"),
    [
        ("a;b\n1,234;5\n2,500;6\n", "`decimal=", {"decimal": ","}, [1.234, 5]),
        ("a;b\n1.234;5\n2.500;6\n", "`decimal=", {"decimal": ","}, [1234, 5]),
        ('a,b\n"1,234",5\n"2,500",6\n', "`decimal=", {"decimal": "."}, [1234, 5]),
        ("2019,2020\n1.5,2.5\n3.5,4\n", "`header=True`", {"header": True}, [1.5, 2.5]),
        ("0,1\n1.5,2.5\n3.5,4\n", "`header=False`", {"header": False}, [0, 1]),
        ("x,y\na,b\n1,2\n3,4\n5,6\n", "`skip=1`", {"skip": 1}, [1, 2]),
        (
            "a,b\n1,NA\n3,4\n5,6\n",
            "missing in column 'b', first in row 2.*`drop_missing=True`",
            {"ignore": "b"},
            [1],
        ),
        ("a,b\n1,2%\n3,4%\n", "row 2 of column 'b' holds '2%'", {"columns": ["a"]}, [1]),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(saved, text, message, options, first):
    with pytest.raises(ValueError, match=message):
        read_table(saved(text))
    assert read_table(saved(text), **options).iloc[0].tolist() == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("900", "oops"), "row 3 of column 'b' holds 'oops'"),
        (CLEAN.replace("0.5,", "<0.1,", 1), "row 2 of column 'a' holds '<0.1'"),
        (CLEAN.replace("900", "inf"), "row 3 of column 'b'"),
        (CLEAN.replace("900", "1e999"), "row 3 of column 'b'"),
        (CLEAN.replace("900", "9_00"), "row 3 of column 'b'"),
        (CLEAN.replace("900", '"9,5"'), "row 3 of column 'b'.*`decimal`"),
        (CLEAN.replace("900", "9,5"), "row 3 has 4 cells"),
        (CLEAN.replace("900", '"900'), "row 3 cannot be split"),
        (CLEAN.replace("b", "a"), "more than one column is named 'a'"),
        (CLEAN[6:].replace("1200.25", "oops"), "row 1 could be a header or data"),
        ("a,b\n1,5,2,5\n3,5,4,5\n", "2 names for 4 columns"),
        ("a b c\n1 2 3\n4 5\n6 7 8\n9 1 2\n", "row 3 has 2 cells"),
        ("height,weight\n171,65,31\n182,80,45\n165,55,28\n", "2 names for 3 columns"),
        ("site,a,b\n,mm,kg\nx,1,2\ny,3,4\nz,5,6\n", "delete the row if it holds units"),
        ("", "no rows"),
        ("a,b\n", "no rows"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04junk", "not a readable xlsx"),
        (b"PAR1junk", "not a readable Parquet"),
    ],
)
def test_a_fault_is_an_error_with_its_place(saved, content, message):
    with (
        warnings.catch_warnings(action="ignore"),
        pytest.raises(ValueError, match=f"table.txt: .*{message}"),
    ):
        read_table(saved(content))


def test_dropping_rows_says_how_many_went(saved):
    with pytest.warns(DataWarning, match="dropped 2 of 5 rows"):
        table = read_table(saved(CLEAN + "1,,2\nNaN,3,4\n"), drop_missing=True)
    pd.testing.assert_frame_equal(table, TABLE)


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["A title"],
        [],
        ["a", "b", "c"],
        [0.5, "1200,25", -3],
        [2.25, 900, 4],
        [7, 15000.5, 0.125],
    ):
        book.active.append(row)
    book.create_sheet("Other").append(["x"])
    book["Other"].append([1.234])
    book.create_sheet("Notes", 0).append(["About these data"])
    book.save(path := tmp_path / "book.xlsx")
    with pytest.warns(DataWarning, match="one of 3|title above row 3"):
        pd.testing.assert_frame_equal(read_table(path), TABLE, check_exact=True)
    assert read_table(path, sheet="Other")["x"].tolist() == [1.234]
    with pytest.raises(ValueError, match="did you mean 'Other'"):
        read_table(path, sheet="othr")


def test_parquet(tmp_path):
    TABLE.assign(who=list("xyz")).set_axis([5, 9, 6]).to_parquet(path := tmp_path / "t.parquet")
    with pytest.warns(DataWarning, match="text or dates: 'who'"):
        pd.testing.assert_frame_equal(read_table(path), TABLE, check_exact=True)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
    pd.testing.assert_frame_equal(read_table("-"), TABLE)


@pytest.mark.parametrize("kind", ["csv", "parquet"])
def test_streaming_gives_the_same_moments_in_the_same_memory(
    monkeypatch, tmp_path, factor_data, kind
):
    monkeypatch.setattr(_pieces, "CELLS_IN_A_PIECE", 4_000)
    peaks = []
    for n in (4_000, 15_000, 60_000):
        table = pd.DataFrame(factor_data(4, n) + 1e9, columns=list("abcd"))
        options = {"row_group_size": 4_000} if kind == "parquet" else {}
        getattr(table, f"to_{kind}")(path := tmp_path / f"long.{kind}", index=False, **options)
        tracemalloc.start()
        moments = read_moments(path)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        assert moments.n == n
        np.testing.assert_allclose(moments.covariance, (table - 1e9).cov(), rtol=1e-12)
    assert peaks[2] < 1.2 * peaks[1]


def test_a_later_piece_cannot_change_the_meaning_of_a_column(monkeypatch, saved):
    monkeypatch.setattr(_pieces, "CELLS_IN_A_PIECE", 200)
    rows = [f"{i};{i % 7}" for i in range(500)]
    assert read_table(saved("\n".join(["a;b", *rows, "1,5;2"])))["a"].iloc[-1] == 1.5
    with pytest.raises(ValueError, match="row 502 of column 'b'"):
        read_table(saved("\n".join(["a;b", *rows, "1;oops"])))
    with (
        warnings.catch_warnings(action="ignore"),
        pytest.raises(ValueError, match="'c' starts empty"),
    ):
        read_table(saved("\n".join(["a;b;c", *rows, *(f"{row};1" for row in rows)])))


@pytest.mark.parametrize("delimiter", [",", " "])
def test_the_fast_way_loses_no_row_and_no_row_number(monkeypatch, saved, delimiter):
    monkeypatch.setattr(_pieces, "CELLS_IN_A_PIECE", 200)
    values = np.arange(6000).reshape(-1, 2) / 8
    lines = ["a,b", *(f"{a},{b}" for a, b in values)]
    lines[1500] = lines[1500].replace(",", "D0,") + "\n"

    def read(*foot):
        return read_table(saved("\n".join([*lines, *foot]).replace(",", delimiter)))

    with pytest.warns(DataWarning, match="summary from row 3003"):
        np.testing.assert_array_equal(read("Total,1"), values)
    lines[2500] = "1,inf"
    with pytest.raises(ValueError, match="row 2502 of column 'b'"):
        read()


def test_a_file_too_wide_is_refused_from_its_first_lines(saved):
    with pytest.raises(ValueError, match="exceed the limit"):
        read_moments(saved("\n".join([",".join(["1"] * 30_000)] * 4)))


MATRICES = {
    "whole": ("1,.5,-.2\n.5,1,.6\n-.2,.6,1", None),
    "lower": ("1\n.5 1\n-.2 .6 1", None),
    "upper": ("1 .5 −.2\n   1  .6\n       1", None),
    "header": ("a b c\n1\n.5 1\n-.2 .6 1", "abc"),
    "labels": ("a 1\nb .5 1\nc -.2 .6 1", "abc"),
    "both": (",a,b,c\na,1,.5,-.2\nb,,1,.6\nc,,,1", "abc"),
    "corner": ("var;a;b;c\na;1;;\nb;0,5;1;\nc;-0,2;0,6;1", "abc"),
    "zeros above": ("1 0 0\n.5 1 0\n-.2 .6 1", None),
    "journal": (
        "Variable 1 2 3\n1. Heart rate —\n2. b .5** —\n3. c −.2 .6* —",
        ["Heart rate", "b", "c"],
    ),
    "labels on the right": ("a,b,c,\n1,.5,-.2,a\n.5,1,.6,b\n-.2,.6,1,c", "abc"),
    "as.dist": ("a b\nb .5\nc -.2 .6", "abc"),
    "no diagonal": ("a b c\n.5\n-.2 .6", "abc"),
    "commas and spaces": ("1,\n.5, 1,\n-.2, .6, 1", None),
}


@pytest.mark.parametrize("form", MATRICES)
def test_each_form_of_a_matrix(saved, form):
    text, names = MATRICES[form]
    moments = read_matrix(saved(text), 20)
    assert moments.correlation.tolist() == [[1, 0.5, -0.2], [0.5, 1, 0.6], [-0.2, 0.6, 1]]
    assert (list(moments.names), moments.n) == (list(names or ["x1", "x2", "x3"]), 20)


@pytest.mark.parametrize("kind", ["csv", "excel", "parquet"])
def test_a_matrix_saved_by_pandas(tmp_path, swiss, kind):
    getattr(swiss.cov(), f"to_{kind}")(path := tmp_path / "cov.xlsx")
    moments = read_matrix(path)
    assert moments.names == tuple(swiss)
    np.testing.assert_allclose(moments.covariance, Moments.from_data(swiss).covariance, rtol=1e-13)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n.5 1\n.6 1\n.1 .2 .3 1", "row 3 has 2 entries, but 3"),
        ("1\n.5 1\n.2 x.6 1", "row 3 holds 'x.6'"),
        (",a,b\na,inf,.5\nb,.5,1", "row 2 holds 'inf'"),
        (",a,b\nb,1,.5\na,.5,1", "different orders"),
        ("a,b\n1,3\n3,4\n5,7\n2,2", "if the rows are observations"),
    ],
)
def test_a_faulty_matrix(saved, text, message):
    with pytest.raises(ValueError, match=message):
        read_matrix(saved(text))


def test_a_triangle_that_may_lack_its_diagonal_is_pointed_out(saved):
    with pytest.warns(DataWarning, match="add their diagonal"):
        assert read_matrix(saved(".5\n.3 .6\n.2 .1 .4")).covariance[2, 2] == pytest.approx(0.4)
