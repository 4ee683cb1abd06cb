"""Unedited output of table makers is right by construction. `samples/make.R` wrote these."""

import re
from pathlib import Path

import pytest

from conformance import verify_document

HERE = Path(__file__).parent
CARS = HERE.parent / "reading" / "samples" / "data" / "mtcars.csv"
TABLES = sorted(path for path in (HERE / "samples").iterdir() if path.suffix != ".R")


@pytest.fixture(params=TABLES, ids=lambda path: path.name)
def table(request):
    return request.param


def estimates(found):
    return [f for f in found.findings if f.statistic in ("b", "se", "bracket", "lower", "upper")]


def test_it_is_not_accused_without_its_data(table):
    assert not verify_document(table).problems


def test_its_data_reproduce_every_estimate_and_error(table):
    found = verify_document(table, CARS, response="mpg")
    assert found.passed
    assert not found.questions
    assert {finding.verdict for finding in estimates(found)} == {"reproduced"}
    assert 3 * sum(f.verdict == "reproduced" for f in found.findings) > 2 * len(found.findings)


def test_a_changed_coefficient_is_caught(table, tmp_path):
    """The coefficient of wt lies between -2 and -6 in every model."""
    text = table.read_text("utf-8")
    label = re.search(r"(?<!~ )\bwt\b", text)
    digit = re.compile(r"(?<![\w.])[2-5](?=\.\d|</td>)").search(text, label.end())
    changed = text[: digit.start()] + "9" + text[digit.end() :]
    (path := tmp_path / table.name).write_text(changed, "utf-8")
    (problem,) = verify_document(path, CARS, response="mpg").problems
    assert [finding.name for finding in problem.findings] == ["coefficient of wt"]
