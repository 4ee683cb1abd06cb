"""The names of the variables, from labels and headings that must agree with each other."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from modern._data._messages import listing, option
from modern._files._matrix._headings import Header, name_of
from modern._files._matrix._lines import INDEX, Line
from modern._files._matrix._reading import NAMES, ROWS, Misfit
from modern._files._matrix._shapes import FIRST, LAST, Placed
from modern._files._matrix._vocabulary import NO_LABEL
from modern._files._printed._numbers import FOOTNOTE

# How a footnote differs from a name: it has a mark, explains a word, or is a sentence.
_FOOTNOTE = re.compile(
    rf"^(?:{FOOTNOTE}|[*†‡+]|[a-e][.)]? ?[A-Z][a-z]{{2}})|^[^(]*(?:[;=<]|[A-Z]s?[:,] [A-Za-z])"
    r"|[a-z]{5}\.$|(?i:\b(?:abbreviations?|bold\w*|tailed|are|were|denotes?|indicates?)\b)"
)


class Names(NamedTuple):
    names: list[str] | None
    row_is_known: bool  # that the row left off exists
    column_is_known: bool  # that the header leaves off the same column
    header_is_used: bool
    header_differs: bool = False  # it has names, but not those of the rows


def names_of(placed: Placed, header: Header, text: Sequence[Line]) -> Names:
    rows = [row for row in placed.rows if row]
    _check_no_header_among(rows)
    _check_ends(rows, header)
    numbers = _row_numbers(placed, header, text)
    labels = [
        _label(row, ending, bool(numbers)) if row else ""
        for row, ending in zip(placed.rows, placed.endings, strict=True)
    ]
    if header.numbers:
        names = _under_numbers(placed, header, labels, numbers)
    elif rows[0].words and not (
        numbers
        and all(len(row.words) == 1 and INDEX.fullmatch(row.label) for row in rows)
        and _from_header(placed, header).names
    ):
        names = _under_names(placed, header, labels, bool(numbers))
    else:
        names = _from_header(placed, header)
    if names.names is None:
        return names
    filled = [name or f"x{j + 1}" for j, name in enumerate(names.names)]
    if repeated := [name for name, count in Counter(filled).items() if count > 1]:
        raise Misfit(
            f"more than one variable is named {listing(repeated)}: rename them, or keep one matrix "
            "in the file",
            NAMES + 0.5,
        )
    return names._replace(names=filled)


def _check_no_header_among(rows: list[Line]) -> None:
    """Refuse a row of words alone that names at least half of the other rows."""
    others = {row.label for row in rows if row.entries}
    phrases = [row.label for row in rows if row.words[1:] and not row.entries and row.index is None]
    if any(2 * len(others.intersection(phrase.split())) >= len(others) for phrase in phrases):
        raise Misfit("a header stands among the rows: delete it", ROWS)


def _check_ends(rows: list[Line], header: Header) -> None:
    """A triangle's first or last row may be words alone, and so may a title or a footnote."""
    heads = set() if header.numbers else set(header.names)
    for row in (rows[0], rows[-1]):
        others = [other.label for other in rows if other is not row]
        is_words = row.words and row.index is None and not any(x.text for x in row.entries)
        if is_words and others and row.label not in heads and _is_note(row.label, others, heads):
            raise Misfit(f"row {row.number} seems to be a note, not a variable: delete it", ROWS)


def _is_note(label: str, others: list[str], heads: set[str]) -> bool:
    """Say whether a label is unlike the `others`, or alone in having no heading."""
    if heads > set(others):
        return not any(_alike(label, head) for head in heads.difference(others))
    is_long = len(label.split()) > 3 + max(len(other_label.split()) for other_label in others)
    return is_long or (bool(_FOOTNOTE.search(label)) and not any(map(_FOOTNOTE.search, others)))


def _alike(one: str, other: str) -> bool:
    """Say whether a name begins like another or could be short for it, as SE for Self-efficacy."""
    short, long = sorted((re.sub(r"[\W_]", "", x.casefold()) for x in (one, other)), key=len)
    rest = iter(long)
    abbreviates = bool(short) and short[0] == long[0] and all(letter in rest for letter in short)
    return abbreviates or short[:5] == long[:5]


def _label(row: Line, ending: str, numbered: bool) -> str:
    """A number in a cell of its own is no part of the name."""
    apart = numbered and len(row.words) > 1 and INDEX.fullmatch(row.words[0].text)
    return " ".join([*(word.text for word in row.words[bool(apart) :]), ending]).strip()


def _row_numbers(placed: Placed, header: Header, text: Sequence[Line]) -> range | None:
    """Return the number of each variable, if the rows are numbered."""
    rows = [row for row in placed.rows if row]
    found = [row.index for row in rows if row.index is not None]
    if len(found) < min(2, len(rows)) or found != list(range(found[0], found[0] + len(found))):
        return None
    if len(found) < len(rows):
        if 2 * len(found) < len(rows):
            return None
        odd = next(row for row in rows if row.index is None)
        raise Misfit(
            f"row {odd.number} is not numbered, as the others are: number it, or delete it", NAMES
        )
    beyond = ((found[0] - 1, rows[0].number - 1), (found[-1] + 1, rows[-1].number + 1))
    for line in text:
        if (line.index, line.number) in beyond and len(line.numbering) < 2 and len(line.cells) > 1:
            raise Misfit(
                f"row {line.number} has too few entries for its place in the matrix: correct it",
                NAMES,
            )
    first = found[0] - (placed.shape.no_row == FIRST)
    start = min(found[0], header.numbers[0]) if header.numbers else found[0] if found[0] != 2 else 1
    if first != start:
        raise Misfit(
            f"the rows are numbered from {found[0]}, which does not suit their entries: give "
            f"every row, or {option('header', False)} if the first line is one",
            NAMES,
        )
    return range(first, first + len(placed.rows))


def _under_numbers(
    placed: Placed, header: Header, labels: list[str], numbers: range | None
) -> Names:
    p, heads = len(labels), list(header.numbers)
    first = numbers[0] if numbers else 1 if heads[0] == 2 else heads[0]
    every = list(range(first, first + p))
    used = [number for j, number in enumerate(every) if any(row[j].text for row in placed.entries)]
    if not set(used) <= set(heads) <= set(every) or len(heads) < p - 1:
        raise Misfit(
            f"the columns are numbered {heads[0]} to {heads[-1]}, but the rows hold {p} variables: "
            "look for a lost row or column",
            NAMES + 0.2,
        )
    known = bool(numbers and placed.shape.no_row == FIRST) or (
        every[0 if placed.shape.no_row == FIRST else -1] in heads
        and (len(heads) == p or placed.shape.no_row == LAST)
    )
    unlabelled = not any(labels)
    numbered = header.names if len(heads) == p else None
    return Names(numbered if unlabelled else labels, known, len(heads) < p, True)


def _from_header(placed: Placed, header: Header) -> Names:
    heads, p = header.names, len(placed.rows)
    _check_width(header, p)
    if len(heads) > p and not header.lines[0].delimited:
        phrases = groupby(enumerate(header.heads), lambda pair: pair[1].place - pair[0])
        heads = [" ".join(word.text for _, word in phrase) for _, phrase in phrases]
    if len(heads) == p:
        return Names(heads, True, False, True)
    return Names(None, False, False, False)


def _check_width(header: Header, p: int) -> None:
    if header.placed and (count := len(header.heads)) > p:
        raise Misfit(f"there are {count} names for {p} rows: look for a lost row", NAMES + 0.2)


def _under_names(placed: Placed, header: Header, labels: list[str], numbered: bool) -> Names:
    """A heading may be short for its label, but those that match must be in the same order."""
    heads, shape = header.names, placed.shape
    matched = _matches(placed, heads, labels)
    if 2 * len(matched) < len(labels) - 2 or not matched:
        return _under_other_names(placed, header, labels, numbered)
    if (order := [i for _, i in matched]) != sorted(set(order)):
        raise Misfit(
            "the rows and the columns are in different orders: give both the same", NAMES + 0.9
        )
    lead, tail = heads[: matched[0][0]], heads[matched[-1][0] + 1 :]
    first, last, labels = order[0], order[-1], list(labels)
    if shape.no_row == FIRST and first == 1 and lead:
        labels[0] = lead[-1] if header.lines[0].delimited else " ".join(lead)
    if shape.no_row == LAST and last == len(labels) - 2 and tail:
        labels[-1] = " ".join(tail)
    if beyond := tail * (last == len(labels) - 1) or lead * (first == 0 and header.placed):
        raise Misfit(
            f"the header names {beyond[0]!r}, which has no row: look for a lost row", NAMES + 0.2
        )
    headless = _headless_columns(placed, labels, order, lead, tail)
    known = all(labels) or (numbered and shape.no_row == FIRST)
    differs = not header.placed and len(matched) < len(labels) < len(heads)
    return Names(labels, known, bool(headless), True, differs)


def _matches(placed: Placed, heads: list[str], labels: list[str]) -> list[tuple[int, int]]:
    """Pair the position of each heading that names a row with the position of that row."""
    position = {name_of(row): i for i, row in enumerate(placed.rows) if row}
    position |= {label: i for i, label in enumerate(labels) if label}
    position |= {row.label: i for i, row in enumerate(placed.rows) if row and not placed.endings[i]}
    return [(k, position[head]) for k, head in enumerate(heads) if head in position]


def _headless_columns(
    placed: Placed, labels: list[str], headed: list[int], lead: list[str], tail: list[str]
) -> list[int]:
    """Return which of the two outer columns have no heading, and refuse one that has entries."""
    headless = [j for j, more in ((0, lead), (len(labels) - 1, tail)) if not (more or j in headed)]
    if any(row[j].text for row in placed.entries for j in headless):
        raise Misfit(
            f"the header has no name for the column of {labels[headless[0]]!r}: add it", NAMES + 0.1
        )
    return headless


def _under_other_names(placed: Placed, header: Header, labels: list[str], numbered: bool) -> Names:
    p, count, shape = len(labels), len(header.heads), placed.shape
    _check_width(header, p)
    known, used = numbered and shape.no_row == FIRST, count in (p - 1, p, p + 1)
    if not (header.placed and used):
        is_title = any(line.entries or NO_LABEL.search(line.label) for line in header.lines)
        return Names(labels, known, False, used, count >= max(p - 1, 2) and not is_title)
    start = int(count < p and (shape.part == "upper" or shape.no_column == FIRST))
    here, *shifted = (_agreeing(header.names, labels, start + k) for k in (0, -1, 1))
    if max(shifted) > here and 2 * max(shifted) >= count:
        raise Misfit("the header is out of step with the rows: look for a lost row", NAMES)
    differs = 2 * here < count or here <= max(shifted)
    rowless = {FIRST: 0, LAST: p - 1}.get(shape.no_row or "", -1)
    if start <= rowless < start + count:
        labels = [*labels[:rowless], header.names[rowless - start], *labels[rowless + 1 :]]
        known = known or not differs
    return Names(labels, known, count == p - 1, True, differs)


def _agreeing(heads: list[str], labels: list[str], start: int) -> int:
    """Count the headings that are like their labels, if the first heads the column `start`."""
    return sum(0 <= j < len(labels) and _alike(x, labels[j]) for j, x in enumerate(heads, start))
