"""Real tables, which are not shipped. Their labels are model-labelled.

What is judged of each is pinned, so that a refusal cannot pass for a table that is not accused.
"""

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


def outcome(path):
    """Return how many values are judged, and how many problems there are. A refusal judges none."""
    try:
        found = verify_table(path)
    except ValueError:
        return 0, 0
    return sum(f.verdict != "not checkable" for f in found.findings), len(found.problems)


def pinned(tables):
    outcomes = {path.stem: outcome(path) for path in tables}
    return {name: f"{judged} judged, {wrong} FAILED" for name, (judged, wrong) in outcomes.items()}


def test_tables_that_were_falsely_accused_are_not_accused(labelled, data_regression):
    tables = labelled("journal-tables", lambda row: row["label"] == "false FAILED")
    tables += labelled("printouts", lambda row: row["at_b12733b"].startswith("false"))
    found = pinned(tables)
    assert len(found) == 25
    assert all(said.endswith(" 0 FAILED") for said in found.values())
    data_regression.check(found)


def test_nine_of_ten_known_errors_are_caught(labelled, data_regression):
    tables = labelled("journal-tables", lambda row: (row["kind"], row["label"]) == ("ols", "error"))
    found = pinned(tables)
    assert len(found) == 10
    assert sum(not said.endswith(" 0 FAILED") for said in found.values()) >= 9
    data_regression.check(found)
