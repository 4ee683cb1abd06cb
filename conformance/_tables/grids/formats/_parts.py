"""What a document consists of, whatever its format."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Cell:
    """A cell at its place in a table, counted from 0.

    Its text keeps stars and daggers, has "\\n" for a line break and "^" before an exponent, as in
    "10^-5" and "R^2". The raised letters and figures that point to footnotes are its `marks`.
    """

    text: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1
    marks: str = ""
    is_legible: bool = True  # if not, a character is in doubt, and no number is taken from it
    page: int | None = None  # in a PDF, where a table may go on over several


@dataclass(frozen=True)
class Table:
    """A table whose cells the document states, or shows by their places on a page."""

    cells: tuple[Cell, ...]  # row by row; none if it is only a picture
    header_rows: int = 0  # 0 if the document does not say
    name: str = ""  # as "Table 4"
    caption: str = ""
    notes: tuple[str, ...] = ()
    page: int | None = None
    unread: str = ""  # why it has no cells, as "it is only a picture"

    def extended(self, below: "Table", repeated: int = 0) -> "Table":
        """Add the rows and notes of another table, less its first rows if they are `repeated`."""
        shift = self.cells[-1].row + 1 - repeated
        cells = (
            replace(cell, row=cell.row + shift) for cell in below.cells if cell.row >= repeated
        )
        return replace(self, cells=(*self.cells, *cells), notes=self.notes + below.notes)


@dataclass(frozen=True)
class Listing:
    """Preformatted text: a program's commands and output, with their blanks."""

    text: str
    pages: tuple[int, ...] = ()  # of each line, if the document has pages


Part = Table | Listing
