"""Where the rows of the matrix may begin and end. A row of numbers is never a title or a note."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from modern._data._messages import option
from modern._files._matrix._entries import DASH
from modern._files._matrix._lines import INDEX, Line, has_decimals
from modern._files._matrix._reading import COUNTS, Misfit, no_matrix
from modern._files._matrix._vocabulary import NO_LABEL

_DOUBTFUL_LINES = 3
_WORDS_IN_A_LABEL = 12


@dataclass(frozen=True)
class Body:
    """The lines of a file, each taken either as a row or as text."""

    is_row: dict[Line, bool]  # in the order of the file
    notices: list[str] = field(default_factory=list)
    sizes: frozenset[int] = frozenset()  # from rows of N

    @cached_property
    def lines(self) -> list[Line]:
        return list(self.is_row)

    @cached_property
    def rows(self) -> list[Line]:
        return [line for line in self.lines if self.is_row[line]]

    @cached_property
    def text(self) -> list[Line]:
        return [line for line in self.lines if not self.is_row[line]]

    def with_rows(self, rows: Mapping[Line, Line | None]) -> "Body":
        """Replace some lines by rows, or take them out."""
        is_row = {}
        for line in self.lines:
            if new := rows.get(line, line):
                is_row[new] = self.is_row[line] or line in rows
        return replace(self, is_row=is_row)


def bodies(lines: list[Line], header: bool | None) -> Iterator[Body]:
    """Yield each choice for the doubtful lines at either end, such as "Age 1" or "Study 1"."""
    top = 1 if header else 0
    first, last = _first_and_last_row(lines, top, _certain_rows(lines, top, header))
    starts = [0] if header is False else _reach(lines, first, range(first - 1, top - 1, -1))
    for start in starts:
        for end in _reach(lines, last, range(last + 1, len(lines))):
            body = Body(_roles(lines, start, end))
            if start < end and not body.is_row[lines[start + 1]]:
                if not (lines[start].entries or lines[start].index):
                    continue  # words alone, with more words below them, are a title
                if lines[start + 1].numbering[1:]:
                    continue  # so is anything just above a header
            numbered = _labelled_by_numbers(body)
            if numbered:
                yield numbered
            if not (numbered and [row.label for row in numbered.rows[:4]] == list("1234")):
                yield body


def _certain_rows(lines: list[Line], top: int, header: bool | None) -> list[int]:
    """Return the positions of the lines, from `top` on, that can only be rows."""
    labels = {line.label for line in lines if len(line.entries) > 1 and not _may_be_text(line)}
    return [
        i
        for i, line in enumerate(lines[top:], top)
        if (not _may_be_text(line) or (line.entries and line.label in labels - {""}))
        and (header is False or not _names_the_rows(lines, i))
    ]


def _first_and_last_row(lines: list[Line], top: int, certain: list[int]) -> tuple[int, int]:
    """Return the ends of the stretch that every choice includes, or refuse if there is no row."""
    holding = [i for i in range(top, len(lines)) if lines[i].entries and not lines[i].is_prose]
    if not holding and (worded := [x for x in lines if not x.entries and x.count_of_numbers > 1]):
        raise Misfit(
            f"row {worded[0].number} ends in {worded[0].words[-1].text[:40]!r}, not in a number: "
            f"put nothing to the right of the matrix, or give {option('delimiter')}",
            COUNTS,
        )
    if not certain and not holding:
        raise no_matrix()
    first, last = (certain[0], certain[-1]) if certain else (holding[-1], holding[-1])
    while last + 1 < len(lines) and _ends_the_rows(lines[last + 1], lines[last]):
        last += 1
    return first, last


def _may_be_text(line: Line) -> bool:
    if line.is_prose or len(line.numbering) > 1:
        return True
    if line.strays and (line.count_of_numbers > 1 or has_decimals(line.words[0].text)):
        return False
    if len(line.entries) < 2:
        return bool(line.words)
    # "Survey of 1990 - 2000", or a header that ends in "Wave 2"
    plain = all(entry.is_bare or entry.kind == DASH for entry in line.entries)
    return (
        plain
        and len(line.words) > 2
        and line.index is None
        and len(line.entries) < 4
        and line.entries[-1].is_bare
        and not line.delimited
    )


def _ends_the_rows(line: Line, above: Line) -> bool:
    """Say whether a line goes straight on from a row with a number, and so is no note."""
    numbers = line.strays or any(x.number and not x.is_bare for x in line.entries)
    follows = line.number == above.number + 1
    return bool(numbers) and follows and not line.is_prose and len(line.words) < 5


def _may_be_row(line: Line) -> bool:
    if line.is_prose or len(line.words) > _WORDS_IN_A_LABEL:
        return False
    if len(line.numbering) > 2 and line.cells[line.numbering[0]].text.strip("(.)") in ("0", "1"):
        return False
    one_name = not line.delimited or len(line.words) <= 2  # with its number, perhaps
    return bool(line.entries) or (one_name and not NO_LABEL.search(line.label))


def _names_the_rows(lines: list[Line], i: int) -> bool:
    """Say whether a line's numbers, such as wavelengths, each begin one of the lines below."""
    names, below = lines[i].entries, lines[i + 1 : i + 1 + len(lines[i].entries)]
    if len(below) < max(len(names), 2) or any(line.words for line in below):
        return False
    return all(name.text == line.entries[0].text for name, line in zip(names, below, strict=True))


def _reach(lines: list[Line], certain: int, beyond: range) -> list[int]:
    """Return the positions at which the rows may stop, the furthest first."""
    reach = [certain]
    for i in beyond:
        ruled = lines[i].delimited and lines[i].cells[0].place > 0  # as Markdown's first row is
        apart = abs(lines[i].number - lines[reach[-1]].number) > 1 + ruled
        words_alone = sum(not lines[k].entries for k in reach[1:])
        if not _may_be_row(lines[i]) or words_alone >= _DOUBTFUL_LINES or len(reach) > 12:
            break
        if (
            apart
            and not lines[i].entries
            and lines[i].index is None
            and not _is_spaced(lines, certain)
            and not (i and lines[i - 1].numbering[1:])
        ):
            break
        reach.append(i)
    return reach[::-1]


def _is_spaced(lines: list[Line], i: int) -> bool:
    """Say whether blank lines or rules part all the rows near this one."""
    near = [line.number for line in lines[max(i - 1, 0) : i + 2]]
    return near[-1] - near[0] >= 2 * (len(near) - 1)


def _roles(lines: list[Line], start: int, end: int) -> dict[Line, bool]:
    """Between the ends, a line is a row unless it is a heading or the header of another block."""
    labels = {line.label for line in lines[start : end + 1] if line.entries}
    names = {word.text for line in lines[:start][-1:] if line.words[1:] for word in line.words}
    unseen = {name for name in names - labels if not NO_LABEL.search(name)}
    roles, heading = {}, 0  # the last number above a column
    for i, line in enumerate(lines):
        if not start < i < end:
            is_row = i in (start, end)
        elif line.is_prose or _numbers_next_block(line, heading):
            is_row = False
        elif line.entries:
            is_row = line.index is not None or not _is_heading(line)
        else:
            is_row = line.index is not None or not _may_be_text(line) or line.label in unseen
        if not is_row and not line.is_prose and len(line.numbering) > 1:
            heading = line.column_numbers[-1]
        roles[line] = is_row
    return roles


def _is_heading(line: Line) -> bool:
    """Say whether a line's only entry just ends a phrase, as in "Measures at Time 2"."""
    lone = len(line.entries) == 1 and line.entries[0].is_bare
    return lone and line.entries[0].text != "1" and len(line.words) > 2


def _numbers_next_block(line: Line, heading: int) -> bool:
    """Say whether a line numbers the columns that follow the column `heading`."""
    numbers = line.column_numbers
    if numbers[:1] != [heading + 1] or line.index not in (None, numbers[0]):
        return False
    return len(numbers) > 2 or (heading > 0 and (len(numbers) == 2 or line.index is None))


def _labelled_by_numbers(body: Body) -> Body | None:
    """Take each row's first number as its label, if they count up or are those of the header."""
    rows = [row for row in body.rows if not row.words]
    firsts = [row.entries[0].text for row in rows]
    above = [line for line in body.text if rows and line.number < rows[0].number]
    named = bool(above) and firsts == [entry.text for entry in above[-1].entries]
    numbers = [int(found[1]) for text in firsts if (found := INDEX.fullmatch(text))]
    distinct = list(dict.fromkeys(numbers))
    counts = len(numbers) == len(firsts) and {b - a for a, b in pairwise(distinct)} == {1}
    if not rows or not (named or counts):
        return None
    return body.with_rows({row: row.first_as_word() for row in rows})
