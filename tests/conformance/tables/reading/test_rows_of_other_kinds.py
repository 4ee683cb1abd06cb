"""Medical journals put ratios, ranges and other tests among their coefficients.

The numbers are made up. In each ordinary row, the estimate is the middle of its interval, and the
p-value is the one that a large sample gives.
"""

import pytest

from conformance import verify_table

ROWS = [
    ("rain", "0.44 (0.12 to 0.76)", ".007"),
    ("shade", "0.20 (0.04 to 0.36)", ".014"),
    ("wind", "-0.23 (-0.43 to -0.03)", ".024"),
    ("mulch", "0.05 (-0.11 to 0.21)", ".540"),
    ("frost", "-0.14 (-0.30 to 0.02)", ".086"),
]


def checked(rows, note="", heading="Estimate (95% CI)"):
    lines = map("\t".join, [("Outcome", heading, "P value"), *rows])
    return verify_table("\n".join(["Table 1. Linear regression", *lines, note]))


@pytest.mark.parametrize(
    ("label", "said", "cells"),
    [
        ("yield", "yield, median (range)", ("3.00 (1.00 to 16.00)", ".300")),
        ("yield", "yield [IQR]", ("3.00 (1.00 to 16.00)", ".300")),
        ("yield", "yield (ratio of the groups)", ("1.11 (1.00 to 1.23)", ".048")),
    ],
)
def test_a_label_may_say_that_its_row_is_no_coefficient(label, said, cells):
    assert checked([*ROWS, (label, *cells)]).problems
    assert not checked([*ROWS, (said, *cells)]).problems


@pytest.mark.parametrize(
    "note", ["Note. Yield was log transformed for the test.", "Note. P values are Tukey's."]
)
def test_a_note_may_say_that_the_test_is_another(note):
    rows = [*ROWS, ("yield", "0.04 (-0.06 to 0.14)", ".989")]
    assert checked(rows).problems
    assert not checked(rows, note).problems


def test_a_transformed_variable_leaves_a_coefficient_its_test():
    rows = [*ROWS, ("yield", "0.04 (-0.06 to 0.14)", ".989")]
    assert checked(rows, "Note. Yield was log transformed.", "β (95% CI)").problems


def test_a_mark_for_near_significance_has_no_level():
    marks = ("†", "†", "†", "", "‡")
    rows = [(*row[:2], f"{row[2]} {mark}") for row, mark in zip(ROWS, marks, strict=True)]
    found = checked(rows, "† Significant (p ≤ 0.05) ‡ Approaches significance (p ~ 0.05)")
    assert not found.problems + found.questions
    assert [f.verdict for f in found.findings if f.printed == "†"] == ["consistent"] * 3


def test_a_mark_may_follow_the_interval():
    def marked(*marks):
        rows = [(x, cell + mark, p) for (x, cell, p), mark in zip(ROWS, marks, strict=True)]
        return checked(rows, "* P < .05. ** P < .01.")

    assert not marked("**", "*", "*", "", "").problems
    (problem,) = marked("**", "*", "*", "**", "").problems
    assert "mulch" in problem.text


def test_a_full_stop_after_an_interval_is_no_mark():
    rows = [("rain", ROWS[0][1] + ".", ROWS[0][2]), *ROWS[1:]]
    assert not [f for f in checked(rows).findings if f.statistic == "stars"]


def test_a_run_without_data_says_how_little_it_shows(interdep):
    text = "\n".join(map("\t".join, [("", "B (95% CI)", "P"), *ROWS]))
    assert "may still be wrong" in interdep("verify", "--table", "-", input=text).stdout
