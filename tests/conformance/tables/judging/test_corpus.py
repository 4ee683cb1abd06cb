"""Real tables, which are not shipped. Their labels are model-labelled."""

import csv

import pytest

from conformance import verify_table


@pytest.fixture
def labelled(reference):
    def tables(folder, keep):
        if not (index := reference.parent / "corpus" / folder / "index.tsv").exists():
            pytest.skip("there is no corpus beside the reference data")
        with index.open(encoding="utf-8") as file:
            return [
                index.with_name(x["file"]) for x in csv.DictReader(file, delimiter="\t") if keep(x)
            ]

    return tables


def is_accused(path):
    try:
        return not verify_table(path).passed
    except ValueError:
        return False


def test_no_table_that_was_falsely_accused_is_accused(labelled):
    tables = labelled("journal-tables", lambda row: row["label"] == "false FAILED")
    assert len(tables) == 10
    assert not list(filter(is_accused, tables))


def test_nine_of_ten_known_errors_are_caught(labelled):
    tables = labelled("journal-tables", lambda row: (row["kind"], row["label"]) == ("ols", "error"))
    assert len(tables) == 10
    assert sum(map(is_accused, tables)) >= 9


def test_no_printout_that_was_falsely_accused_is_accused(labelled):
    tables = labelled("printouts", lambda row: row["at_b12733b"].startswith("false"))
    assert len(tables) == 15
    assert not list(filter(is_accused, tables))
