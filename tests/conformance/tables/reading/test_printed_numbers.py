"""A matrix and a pasted table are read by the same rules, so each takes what the other does."""

import io

import pytest

import conformance
import modern
from conformance._claims.tables._spelling import is_intercept
from modern._internals import half_unit

CELLS = ["0·35", "·35", "０.３５", ".35⋆", ".35§", ".35[a]", ".35ns", "3.5×10⁻¹", "3.5D-01", ".35†"]
LAYOUTS = {
    "tabs": lambda rows: "\n".join("\t".join(row) for row in rows),
    "Markdown": lambda rows: "\n".join(f"| *{row[0]}* | {' | '.join(row[1:])} |" for row in rows),
    "LaTeX": lambda rows: "\n".join(
        " % a remark\n & \\cellcolor{gray}".join(row) + r" \tabularnewline" for row in rows
    ),
}


def both(cell, layout):
    matrix = layout([["Variable", "a", "b"], ["a", "1", cell], ["b", cell, "1"]])
    table = layout(
        [["Term", "B", "SE", "t"], ["a", cell, "0.10", "3.50"], ["b", "1.0", ".5", "2.0"]]
    )
    found = {each.key: each for each in conformance.verify_table(table).findings}
    read = modern.read_matrix(io.BytesIO(matrix.encode()))
    return read.covariance[0, 1], float(found["terms.a.b"].printed), found["terms.a.b"].verdict


@pytest.mark.parametrize("cell", CELLS)
def test_the_spellings_of_a_number(cell):
    assert both(cell, LAYOUTS["tabs"]) == (0.35, 0.35, "consistent")


@pytest.mark.parametrize("cell", ["- -0.2", "- <0.2", "- +0.2"])
def test_a_dash_before_a_signed_number_is_no_minus(cell):
    table = f"Term\tB\tSE\tt\na\t{cell}\t0.10\t2.00\nb\t- 1.0\t.5\t-2.0"
    found = {each.key: each.printed for each in conformance.verify_table(table).findings}
    assert found["terms.b.b"] == "-1.0"
    assert "terms.a.b" not in found


@pytest.mark.parametrize("layout", LAYOUTS)
def test_markup(layout):
    assert both("0.35", LAYOUTS[layout]) == (0.35, 0.35, "consistent")


@pytest.mark.parametrize(("number", "half"), [("1.2e3", 50), ("1200", 0.5), (".35", 0.005)])
def test_half_a_unit_of_the_last_place(number, half):
    assert half_unit(number) == half


@pytest.mark.parametrize("name", ["Konstante", "(Constant)", "_cons", "CONST", "constante"])
def test_the_names_of_the_intercept(name):
    assert is_intercept(name)
    assert not is_intercept(f"{name} rate")


@pytest.mark.parametrize(
    "rows",
    [
        ["Variable\t1\t2\t3", "1. mpg\t—", "2. wt\t−·87\t—", "3. hp\t−·78\t·66\t—"],
        ["\tmpg\twt\thp", "mpg\t1\t-.87\t-.78", "wt\t\t1\t.66", "hp\t\t\t1"],
    ],
)
def test_a_pasted_matrix_is_read_by_the_reader_of_matrices(cars, rows):
    assert cars[["mpg", "wt", "hp"]].corr().round(2).iloc[0, 1:].tolist() == [-0.87, -0.78]
    found = conformance.verify_table("\n".join(rows), cars).findings
    assert [each.verdict for each in found if each.key.startswith("r.")] == ["reproduced"] * 3


def test_one_misprint_in_a_square_is_found(cars):
    text = "\tmpg\twt\thp\nmpg\t1\t-.87\t-.78\nwt\t-.87\t1\t.66\nhp\t-.78\t.56\t1"
    found = conformance.verify_table(text, cars).findings
    assert [each.key for each in found if each.verdict == "FAILED"] == ["r.hp.wt"]


@pytest.mark.parametrize("row", ["1e300 .5 1e299 1e301", "1.2 1e-901 0.2 2.2"])
def test_a_number_at_the_edge_of_a_double_leaves_the_other_rows_alone(row):
    table = f"Term B SE LL UL\na {row}\nb 1.00 .50 0.02 1.98\nc 2.00 .50 1.02 2.98"
    found = conformance.verify_table(table).findings
    assert {x.verdict for x in found if x.key.startswith("terms.c")} == {"consistent"}
