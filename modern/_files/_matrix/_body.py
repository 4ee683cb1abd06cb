"""Where the rows of the matrix may begin and end. A row of numbers is never a title or a note."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from modern._data._messages import option
from modern._files._cells import as_name
from modern._files._matrix._entries import DASH
from modern._files._matrix._lines import INDEX, Line, Word, has_decimals
from modern._files._matrix._reading import COUNTS, ROWS, Misfit
from modern._files._matrix._vocabulary import NO_LABEL

_DOUBTFUL_LINES = 3
_WORDS_IN_A_LABEL = 12


@dataclass(frozen=True)
class Body:
    """The lines of a file, each taken either as a row or as text."""

    lines: Sequence[Line]
    is_row: Sequence[bool]
    notices: list[str] = field(default_factory=list)
    sizes: frozenset[int] = frozenset()  # from rows of N

    @property
    def rows(self) -> list[Line]:
        return [line for line, is_row in zip(self.lines, self.is_row, strict=True) if is_row]

    @property
    def text(self) -> list[Line]:
        return [line for line, is_row in zip(self.lines, self.is_row, strict=True) if not is_row]

    def with_rows(self, rows: dict[Line, Line | None]) -> "Body":
        """Replace some lines by rows, or take them out."""
        pairs = [
            (rows.get(line, line), is_row or line in rows)
            for line, is_row in zip(self.lines, self.is_row, strict=True)
        ]
        kept = [(line, is_row) for line, is_row in pairs if line is not None]
        return replace(
            self, lines=[line for line, _ in kept], is_row=[is_row for _, is_row in kept]
        )


def bodies(lines: list[Line], header: bool | None) -> Iterator[Body]:
    """Yield each choice for the doubtful lines at either end, such as "Age 1" or "Study 1"."""
    labels = {line.label for line in lines if len(line.entries) > 1 and not _may_be_text(line)}
    certain = [
        i
        for i, line in enumerate(lines)
        if (not _may_be_text(line) or (line.entries and line.label in labels - {""}))
        and not (header is not False and _names_the_rows(lines, i))
        and not (header and i == 0)
    ]
    holding = [
        i
        for i, line in enumerate(lines)
        if line.entries and not line.is_prose and i >= bool(header)
    ]
    if not holding and (worded := [line for line in lines if line.count_of_numbers > 1]):
        raise Misfit(
            f"row {worded[0].number} ends in {worded[0].words[-1].text[:40]!r}, not in a number: "
            f"put nothing to the right of the matrix, or give {option('delimiter')}",
            COUNTS,
        )
    if not certain and not holding:
        raise Misfit(f"no matrix was found: check the file, or give {option('delimiter')}", ROWS)
    first, last = (certain[0], certain[-1]) if certain else (holding[-1], holding[-1])
    while last + 1 < len(lines) and _ends_the_rows(lines[last + 1], lines[last]):
        last += 1
    starts = (
        [0] if header is False else _reach(lines, first, range(first - 1, bool(header) - 1, -1))
    )
    for start in starts:
        for end in _reach(lines, last, range(last + 1, len(lines))):
            body = Body(lines, _roles(lines, start, end))
            top = lines[start]
            if start < end and not (top.entries or top.index or body.is_row[start + 1]):
                continue  # words alone, with more words below them, are a title
            if start < end and not body.is_row[start + 1] and lines[start + 1].numbering[1:]:
                continue  # so is anything just above a header
            numbered = _labelled_by_numbers(body)
            if numbered:
                yield numbered
            if not (numbered and [row.label for row in numbered.rows[:4]] == list("1234")):
                yield body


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
    return (
        bool(numbers)
        and line.number == above.number + 1
        and not line.is_prose
        and len(line.words) < 5
    )


def _may_be_row(line: Line) -> bool:
    if line.is_prose or len(line.words) > _WORDS_IN_A_LABEL:
        return False
    if len(line.numbering) > 2 and line.cells[line.numbering[0]].text.strip("(.)") in ("0", "1"):
        return False
    one_name = not line.delimited or len(line.words) <= 1 + (line.index is not None)
    return bool(line.entries) or (
        not NO_LABEL.search(line.label) and (one_name or len(line.words) == 2)
    )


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


def _roles(lines: list[Line], start: int, end: int) -> list[bool]:
    """Between the ends, a line is a row unless it is a heading or the header of another block."""
    labels = {line.label for line in lines[start : end + 1] if line.entries}
    names = {word.text for line in lines[:start][-1:] if line.words[1:] for word in line.words}
    unseen = {name for name in names - labels if not NO_LABEL.search(name)}
    roles, heading = [], None  # the last number above a column
    for i, line in enumerate(lines):
        numbers = [int(line.cells[k].text.strip("([.])")) for k in line.numbering]
        if i in (start, end) or not start < i < end:
            is_row = start <= i <= end
        elif line.is_prose or (
            numbers and line.index in (None, numbers[0]) and _goes_on(line, numbers, heading)
        ):
            is_row = False
        elif line.entries:
            lone = (
                len(line.entries) == 1 and line.entries[0].is_bare and line.entries[0].text != "1"
            )
            is_row = not (lone and line.index is None and len(line.words) > 2)
        else:
            is_row = line.index is not None or not _may_be_text(line) or line.label in unseen
        if not is_row and not line.is_prose and len(numbers) > 1:
            heading = numbers[-1]
        roles.append(is_row)
    return roles


def _goes_on(line: Line, numbers: list[int], heading: int | None) -> bool:
    """Say whether a line numbers the columns that follow those numbered so far."""
    if line.index is not None and len(numbers) == 1:
        return False
    return numbers[0] == (heading or 0) + 1 and (heading is not None or len(numbers) > 2)


def _labelled_by_numbers(body: Body) -> Body | None:
    """Take each row's first number as its label, if they count up or are those of the header."""
    rows = [row for row in body.rows if not row.words]
    firsts = [row.entries[0].text for row in rows]
    above = [line for line in body.text if rows and line.number < rows[0].number]
    named = bool(above) and firsts == [entry.text for entry in above[-1].entries]
    numbers = [int(found[1]) for text in firsts if (found := INDEX.fullmatch(text))]
    distinct = list(dict.fromkeys(numbers))
    counts = (
        len(numbers) == len(firsts)
        and len(distinct) > 1
        and distinct == list(range(distinct[0], distinct[0] + len(distinct)))
    )
    if not rows or not (named or counts):
        return None
    return body.with_rows({row: _first_as_label(row) for row in rows})


def _first_as_label(row: Line) -> Line:
    words = [Word(as_name(row.entries[0].text), row.places[0])]
    return replace(row, words=words, entries=row.entries[1:], places=row.places[1:])
