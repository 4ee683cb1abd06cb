"""What comes of one way of reading a file: a matrix, or the reason why it does not fit."""

from dataclasses import dataclass
from typing import NamedTuple

from modern._data._messages import option
from modern._files._matrix._entries import Entry

# How far a reading got before it failed. The user is told of the one that got furthest.
ROWS, COUNTS, NAMES, VALUES, MEANING = range(5)


@dataclass(frozen=True)
class PrintedMatrix:
    """Every cell of a square, spelt as Python reads numbers but with the printed digits.

    So are the means and the standard deviations, if they were printed for every variable.
    """

    cells: list[list[str]]
    names: list[str] | None
    means: list[str] | None = None
    sds: list[str] | None = None
    n: int | None = None


class Support(NamedTuple):
    """What speaks for or against a reading, where a file has more than one."""

    skipped_numbers: int  # lines that end in a number, and were taken as titles or notes
    skipped_lines: int
    numbers_in_labels: int
    unit_diagonal: bool  # ones or dashes are printed there
    named_by_header: bool  # so that the header has one name for each variable
    lone_statistic: bool  # one row or column is taken as means or the like, and no other


class MatrixReading(NamedTuple):
    matrix: PrintedMatrix
    notices: list[str]
    facts: dict[str, str]
    sizes: frozenset[int]  # every number of observations that is printed
    left_out: tuple[str, ...]
    doubt: str | None  # what the user must say before this reading can be accepted
    support: Support
    entries: list[list[Entry]]  # as printed, in both triangles


class Misfit(ValueError):
    def __init__(self, message: str, progress: float) -> None:
        super().__init__(message)
        self.progress = progress


def no_matrix() -> Misfit:
    return Misfit(f"no matrix was found: check the file, or give {option('delimiter')}", ROWS)
