"""Headers, labels, codes, summary rows and factors in tables of observations."""

import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from modern import DataWarning, read_moments, read_table
from modern._files._options import Options
from modern._files._table import _pieces, raw_table, whole_table

TABLE = pd.DataFrame(np.random.default_rng(0).normal(20, 5, (12, 3)).round(1), columns=list("abc"))
ROWS = [",".join(map(str, row)) for row in TABLE.to_numpy()]


def file(*lines):
    return io.BytesIO("\n".join(lines).encode())


def read(*lines, **options):
    """Return a table, and its notices as one text."""
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        table = read_table(file(*lines), **options)
    return table, " ".join(str(each.message) for each in notices)


def same(table, expected=TABLE):
    np.testing.assert_array_equal(table, expected)


def named(rows=range(12), label="S{}"):
    return [f"{label.format(i + 1)},{ROWS[i]}" for i in rows]


def summary(label, statistic, rows=range(12)):
    values = TABLE.iloc[list(rows)].agg(statistic)
    return ",".join([label, *(f"{x:.0f}" if statistic == "count" else f"{x:.2f}" for x in values)])


ONE, TWO = range(6), range(6, 12)
SUMMARIES = {
    "foot": [*named(), summary("N", "count"), summary("M", "mean"), summary("SD", "std")],
    "describe": [
        *named(),
        *(summary(x, x) for x in ("count", "mean", "std", "min", "median", "max")),
    ],
    "median alone": [*named(), summary("Median", "median")],
    "top": [summary("Mean", "mean"), summary("SD", "std"), *named()],
    "after groups": [
        *named(ONE),
        summary("Mean", "mean", ONE),
        *named(TWO),
        summary("Mean", "mean", TWO),
    ],
    "before groups": [
        summary("Total A", "sum", ONE),
        *named(ONE),
        summary("Total B", "sum", TWO),
        *named(TWO),
    ],
    "subtotals": [
        *named(ONE, "A"),
        summary("A Total", "sum", ONE),
        *named(TWO, "B"),
        summary("B Total", "sum", TWO),
        summary("Grand Total", "sum"),
    ],
    "without labels": [
        *named(ONE),
        summary("", "mean", ONE),
        *named(TWO),
        summary("", "mean", TWO),
    ],
    "among numbers": [
        *named(ONE, "{}"),
        summary("Mean", "mean", ONE),
        *named(TWO, "{}"),
        summary("Mean", "mean", TWO),
        summary("SD", "std", TWO),
    ],
    "a country": [summary("United States", "sum"), *named()],
    "a pivot table": [
        summary("East", "sum", ONE),
        *named(ONE),
        summary("West", "sum", TWO),
        *named(TWO),
        summary("Grand Total", "sum"),
    ],
    "unknown statistics": [*named(label="{}"), summary("Mean", "mean"), "CV%,25,24,26"],
    "with a percentage": [*named(), summary("Total", "sum").rpartition(",")[0] + ",100%"],
}


@pytest.mark.parametrize("form", SUMMARIES)
def test_summaries_are_skipped_wherever_they_stand(form):
    table, said = read("id,a,b,c", *SUMMARIES[form], ignore="id")
    same(table)
    assert "skipped the summary" in said
    if form != "with a percentage":
        assert len(read("id,a,b,c", *SUMMARIES[form], ignore="id", summaries="keep")[0]) > 12


@pytest.mark.parametrize("blank", [[], [""]])
def test_means_without_a_column_of_labels(blank):
    same(read("a,b,c", *ROWS, *blank, summary("", "mean")[1:])[0])


@pytest.mark.parametrize("at", [0, 5, 10, 11])
@pytest.mark.parametrize("label", ["SD", "Max", "N", "Total Recall", "Mean Streets", ""])
def test_a_label_never_costs_an_observation(label, at):
    rows = named()
    rows[at] = f"{label},{ROWS[at]}"
    same(read("id,a,b,c", *rows)[0])
    same(read("id,a,b,c", *rows, summary("Average", "mean"))[0])


def test_a_level_called_average_and_a_centre_point_are_observations():
    rng = np.random.default_rng(1)
    for _ in range(20):
        rows = [
            f"{rng.choice(['good', 'average', 'poor'])},{a},{b}"
            for a, b in rng.integers(1, 4, (20, 2))
        ]
        assert len(read("rating,a,b", *rows)[0]) == 20
    items = [",".join(map(str, row)) for row in [*rng.integers(1, 6, (30, 12)), [5] * 12]]
    lines = [f"{'Max' if i == 30 else f'P{i}'},{row}" for i, row in enumerate(items)]
    assert len(read(*lines)[0]) == 31
    assert len(read("t,p", "140,20", "160,20", "140,40", "160,40", "150,30")[0]) == 5


def test_statistics_as_levels_and_a_row_after_the_mean_are_observations():
    same(read("stat,a,b,c", *(f"{('mean', 'max')[i % 2]},{x}" for i, x in enumerate(ROWS)))[0])
    first = range(11)
    same(read("id,a,b,c", *named(first), "", summary("Mean", "mean", first), "", *named([11]))[0])


def test_the_user_has_the_last_word_on_summaries():
    lines = ["id,a,b,c", *named(ONE), "Mean,1,2,3", *named(TWO)]
    assert "row 8, labelled 'Mean', is used as an observation" in read(*lines)[1]
    same(read(*lines, summaries="skip")[0])


def test_summaries_across_pieces(monkeypatch):
    monkeypatch.setattr(_pieces, "CELLS_IN_A_PIECE", 200)
    groups = np.random.default_rng(2).normal(50, 9, (40, 9, 3)).round(1)
    rows = [[f"g,{a},{b},{c}" for a, b, c in group] for group in groups]
    means = ["Mean,{:.2f},{:.2f},{:.2f}".format(*group.mean(axis=0)) for group in groups]
    for order in (1, -1):
        lines = [x for each, mean in zip(rows, means, strict=True) for x in [*each, mean][::order]]
        assert len(read("id,a,b,c", *lines)[0]) == 360
    lines = ["id,a,b,c", "Total,1,2,3", *(x for each in rows for x in each)]
    with pytest.raises(ValueError, match="may sum up the long table.*`summaries='skip'`"):
        read(*lines)
    assert len(read(*lines, summaries="skip")[0]) == 360


HEADERS = {
    "years": (["Source,Made up", "", "land,2019,2020,2021", *named()], ["2019", "2020", "2021"]),
    "Qualtrics": (
        ["id,a,b,c", "ID,Calm,Tense,Upset", ",".join(['"{""ImportId"":""Q""}"'] * 4), *named()],
        "abc",
    ),
    "units": (["a,b,c", "(mm),(kg),[s]", *ROWS], "abc"),
    "joined files": (["a,b,c", *ROWS[:6], "a,b,c", *ROWS[6:]], "abc"),
    "Markdown": (["|a|b|c|", "|--|-:|:-|", *(f"|{x.replace(',', '|')}|" for x in ROWS)], "abc"),
    "years as row names": (
        ["a b c", *(f"{1947 + i} {x.replace(',', ' ')}" for i, x in enumerate(ROWS))],
        "abc",
    ),
    "savetxt": (["# a b c", *(row.replace(",", " ") for row in ROWS)], "abc"),
    "Site 1": (["name a b c", *(x.replace(",", " ") for x in named(label="Site {}"))], "abc"),
    "Site 1, no header": (
        [x.replace(",", "   ") for x in named(label="Site {}")],
        ["x2", "x3", "x4"],
    ),
    "blanks and tabs": (
        ["a b\tc", *(x.replace(",", " ", i % 3).replace(",", "\t") for i, x in enumerate(ROWS))],
        "abc",
    ),
    "blanks, then a tab": ([x.replace(",", "  ") + '\t"a car"' for x in ROWS], ["x1", "x2", "x3"]),
    "repeated text columns": (["note,a,b,c,note", *(x + ",ok" for x in named())], "abc"),
}


@pytest.mark.parametrize("form", HEADERS)
def test_headers_and_labels(form):
    lines, names = HEADERS[form]
    table = read(*lines)[0]
    same(table)
    assert list(table) == list(names)


@pytest.mark.parametrize(
    ("top", "message", "options", "name"),
    [
        (["id,a,b,c", "ID,Calm,Tense,Upset"], "`header_rows=2`", {"header_rows": 2}, "a"),
        (["id,a,b,c", ",mm,kg,s"], "`header_rows=2`", {"header_rows": 2}, "a"),
        (["land,GDP,GDP,GDP", ",2019,2020,2021"], "`skip=1`", {"skip": 1}, "2019"),
        (["A title", "dose,10,20,30"], "`header=True`", {"header": True}, "10"),
        (["gain,1.5,,2.5", "id,a,b,c"], "row 1 holds numbers.*`skip=1`", {"skip": 1}, "a"),
    ],
)
def test_a_doubtful_header_is_asked_about(top, message, options, name):
    with pytest.raises(ValueError, match=message):
        read(*top, *named())
    table = read(*top, *named(), **options)[0]
    same(table)
    assert table.columns[0] == name


def test_aligned_labels_may_hold_numbers_and_cells_be_empty(swiss):
    table = read((Path(__file__).parent / "data" / "r-swiss.txt").read_text("utf-8"))[0]
    same(table, swiss)
    assert "V. De Geneve" in table.index
    labels = ["Site 1", "Control", "Old Mill 22", "Plot 4 b"] * 3
    frame = TABLE.mask(TABLE["b"].iloc[4] == TABLE).set_axis(["a", "Life exp", "c"], axis=1)
    for text in (
        frame.set_axis(labels).to_string(na_rep=""),
        frame.assign(name=labels).to_string(na_rep="", index=False),
    ):
        found = raw_table(file(text), Options())
        pd.testing.assert_frame_equal(found.iloc[:, :3].reset_index(drop=True), frame)


def test_names_may_repeat_among_columns_not_asked_for():
    lines = ["a,b,c,x,x", *(row + ",1,2" for row in ROWS)]
    with pytest.raises(ValueError, match="named 'x'.*`ignore`"):
        read(*lines)
    same(read(*lines, ignore="x")[0])
    same(read(*lines, columns=list("abc"))[0])


@pytest.mark.parametrize(
    ("cell", "codes"),
    [("*", ()), ("#NULL!", ()), (".a", ()), ("-999.0", -999), ("n.d.", "n.d."), ("99", ["b=99"])],
)
def test_codes_for_missing_values(cell, codes):
    table, said = read("a,b,c", f"1,{cell},2", *ROWS, missing=codes, drop_missing=True)
    same(table)
    assert said == "dropped 1 of 13 rows for missing values"


def test_a_code_far_from_its_column_is_pointed_out(monkeypatch):
    assert "`missing=['-999']`" in read("a,b,c", "1,-999,2", *ROWS)[1]
    assert "`missing=['item=99']`" in read("item,age", "1,99", "99,20", "3,104", "5,50")[1]
    assert not read("score,b", "99,1", "40,2", "75,4", "88,3")[1]
    monkeypatch.setattr(_pieces, "CELLS_IN_A_PIECE", 200)
    long = ["a,b,c", *ROWS * 50, "1,9999,2", *ROWS * 50]
    assert "9999 stands far from the rest of column 'b'" in read(*long)[1]
    with pytest.warns(DataWarning, match="dropped 1"):
        assert read_moments(file(*long), missing=9999, drop_missing=True).n == 1200


PEOPLE = [
    "who,age,sex,union,cyl,dose",
    "A,31,m,TRUE,8,1",
    "B,45,f,false,10,oops",
    "C,,None,,4,2",
    "D,52,NA,True,8,3",
]


def test_true_and_false_are_1_and_0():
    same(read(*PEOPLE[:3], columns=["age", "union"])[0], [[31, 1], [45, 0]])
    same(read("a,b", "TRUE,FALSE", "FALSE,TRUE")[0], [[1, 0], [0, 1]])


def test_factors():
    table, said = read(
        *PEOPLE, factors=["sex", "cyl"], ignore=["dose", "age", "union"], drop_missing=True
    )
    assert "text or dates: 'who'; to read one as a factor, name it in `factors`" in said
    assert table["sex"].tolist() == ["m", "f", "None"]
    assert table["cyl"].cat.categories.tolist() == [4, 8, 10]
    assert list(read(*PEOPLE[:3], factors="all", ignore="dose")[0].select_dtypes("category")) == [
        "who",
        "sex",
    ]
    with pytest.raises(ValueError, match=r"`factors=\['sex'\]`"):
        read(*PEOPLE, columns=["cyl", "sex"])
    assert (
        "'Low' and 'low' are two levels" in read("g,x", "low,1", "Low,2", "low,4", factors="g")[1]
    )


def test_factors_across_pieces(monkeypatch):
    monkeypatch.setattr(_pieces, "CELLS_IN_A_PIECE", 200)
    levels = [level for level in ("z", "m", "a") for _ in range(300)]
    table = read("g,x", *(f"{level},{i % 7}" for i, level in enumerate(levels)), factors="g")[0]
    assert (table["g"].tolist(), list(table["g"].cat.categories)) == (levels, ["a", "m", "z"])


def test_the_raw_table_keeps_every_row_and_defers_a_stray_cell():
    table = raw_table(file(*PEOPLE), Options())
    assert table.isna().sum().to_dict() == {"who": 0, "age": 1, "sex": 1, "union": 1, "cyl": 0}
    assert table.attrs["logical"] == ["union"]
    assert "row 3 of column 'dose' holds 'oops'" in table.attrs["unreadable"]["dose"]


def test_gaps_in_an_unused_column_cost_no_rows():
    options = Options(ignore=["who", "sex"], unused=["age", "union", "dose"])
    assert whole_table(file(*PEOPLE), options)["cyl"].tolist() == [8, 10, 4, 8]
