"""What comes of one way of reading a file: a matrix, or the reason why it does not fit."""

from dataclasses import dataclass, field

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


@dataclass(frozen=True)
class Reading:
    matrix: PrintedMatrix
    notices: list[str]
    facts: dict[str, str] = field(default_factory=dict)
    sizes: frozenset[int] = frozenset()  # every number of observations that is printed
    left_out: tuple[str, ...] = ()
    doubt: str | None = None  # what the user must say before this reading can be accepted
    unit_diagonal: bool = False  # ones or dashes are printed there
    skipped_numbers: int = 0  # lines that end in a number, and were taken as titles or notes
    numbers_in_labels: int = 0
    skipped_lines: int = 0
    named_by_header: bool = False


class Misfit(ValueError):
    def __init__(self, message: str, progress: float) -> None:
        super().__init__(message)
        self.progress = progress
