"""A quick share of the study that `make bench` runs in full."""

import runpy
from pathlib import Path

import pytest

STUDY = runpy.run_path(str(Path(__file__).with_name("verdicts.py")))


@pytest.mark.parametrize("first", range(4), ids=STUDY["EVIDENCE"])
def test_no_right_table_fails_and_errors_are_caught(first):
    outcomes = [STUDY["trial"](number) for number in range(first, 60, 4)]
    assert not [each for each in outcomes if each.accused or each.unread]
    assert sum(each.caught for each in outcomes) >= (
        len(outcomes) if first == 0 else len(outcomes) / 3
    )


def test_a_matrix_that_agrees_with_most_of_a_small_table_confirms_its_reading():
    """This table has too few rows to confirm its own reading, and its error is within rounding."""
    assert STUDY["trial"](418).caught
