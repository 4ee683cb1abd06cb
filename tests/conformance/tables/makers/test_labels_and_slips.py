"""A maker's table as an author edits it: with labels in words, and now and then a slip."""

from pathlib import Path

import pytest

from conformance import verify_document, verify_table

SAMPLES = Path(__file__).parent / "samples"
CARS = SAMPLES.parents[1] / "reading" / "samples" / "data" / "mtcars.csv"


@pytest.mark.parametrize("label", ["Hp of the engine", "hp, gross", "Power"])
def test_a_formula_gives_a_label_its_column(label):
    """The values are those of R's lm(mpg ~ wt + hp, mtcars)."""
    rows = [("", "B", "SE"), ("Constant", "37.227", "1.599"), ("wt", "-3.878", "0.633")]
    text = "\n".join(map("\t".join, [*rows, (label, "-0.032", "0.009")]))
    found = verify_table(text, CARS, formula="mpg ~ wt + hp")
    assert [finding.verdict for finding in found.findings] == ["reproduced"] * 6


def test_the_words_of_a_heading_are_not_dealt_to_its_columns():
    table = r"""\begin{tabular}{lcc} & \multicolumn{2}{c}{Economy qsec} \\ & (1) & (2) \\
        wt & -5.344 & -3.878 \\ & (0.559) & (0.633) \\ hp & & -0.032 \\ & & (0.009) \\
        \end{tabular}"""
    found = verify_table(table, CARS, formula="mpg ~ wt + hp")
    assert [finding.verdict for finding in found.findings] == ["reproduced"] * 6


def test_a_gross_slip_does_not_choose_the_correction(tmp_path):
    right = verify_document(SAMPLES / "etable.txt", CARS)
    *_, error = (f for f in right.findings if f.key in ("terms.wt.se", "terms.wt.bracket"))
    text = (SAMPLES / "etable.txt").read_text("utf-8").replace(error.printed, "0.1111")
    (path := tmp_path / "etable.txt").write_text(text, "utf-8")
    (problem,) = verify_document(path, CARS).problems
    assert f"but the data give {error.printed}" in problem.text


def test_an_indicator_may_be_standardized_in_a_way_of_its_own():
    """All but the beta of am are those of R's lm(mpg ~ wt + hp + am, mtcars)."""
    rows = [("", "B", "SE", "Beta"), ("wt", "-2.879", "0.905", "-0.467")]
    rows += [("hp", "-0.037", "0.010", "-0.426"), ("am", "2.084", "1.376", "0.260")]
    found = verify_table("\n".join(map("\t".join, rows)), CARS, response="mpg")
    assert not found.problems
    assert "standardize an indicator in many ways" in found.questions[0].text
