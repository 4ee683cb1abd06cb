"""A file as lines of a label and entries, in each of the ways that it can be split."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from modern._data._tables import check_width
from modern._files._cells import Row, as_name
from modern._files._formats._lines import Lines
from modern._files._formats._text import SPACES, split, tokens
from modern._files._matrix._entries import NUMBER, Entry, entry_of, is_marks, plain_entry
from modern._files._matrix._lines import INDEX, Line, Word, has_decimals
from modern._files._matrix._markup import plain_lines
from modern._files._matrix._rewriting import (
    p_in_brackets,
    with_p_in_brackets,
    without_footnote_letters,
)
from modern._files._matrix._vocabulary import OTHER_TABLE
from modern._files._printed._markup import is_latex

_LINES_SAMPLED = 60
# Blanks find the numbers in labels too, and commas find two in each number with a decimal comma.
_WEIGHTS = {SPACES: 0.6, ",": 0.4}
_SURELY_COMMAS = re.compile(r",,|,[^\W\d]")
_INTERVAL = re.compile(r"[\[(]\s*[-−–]?\d?\.\d+\s*(?:[,;]|to)\s*[-−–]?\d?\.\d+\s*[\])]")
_PAIR = re.compile(r"(\S+)\s*(\(.+\))|(\S+)\s*±\s*(\S+)")


def splittings(
    text: list[str], skipped: int, delimiter: str | None, codes: set[str]
) -> Iterator[tuple[str, list[Line]]]:
    """Yield the lines as each delimiter splits them, the one that finds most entries first."""
    possible = "&\t;|" if is_latex(text) else "\t;|"
    text = plain_lines(text)
    present = [candidate for candidate in possible if any(candidate in line for line in text)]
    comma = [","] if any("," in line for line in text) else []
    ways = [delimiter] if delimiter else [*present, SPACES, *comma]
    sample = text[:_LINES_SAMPLED] + text[_LINES_SAMPLED:][-_LINES_SAMPLED // 3 :]
    sample = sample if sum(map(len, sample)) < 100_000 else [line[:400] for line in sample]
    scores = {way: _score(way, sample) for way in ways}
    weights = _WEIGHTS | ({",": 1} if _SURELY_COMMAS.search("".join(sample)) else {})
    best, *others = sorted(ways, key=lambda way: -scores[way].entries * weights.get(way, 1))
    # A way that finds fewer numbers could only succeed by taking some of them for words.
    rivals = [way for way in others if scores[way].decimals > scores[best].decimals]
    if not scores[best].decimals:
        rivals = [way for way in others if scores[way].entries > scores[best].entries]
    for way in (best, *rivals):
        for version in _with_mended(text) if way == SPACES else [text]:
            yield way, as_lines(list(_rows(version, skipped, way)), way != SPACES, codes)


def _with_mended(text: list[str]) -> Iterator[list[str]]:
    """Yield the text, and then each way of joining what a blank should not have parted."""
    yield text
    for mend in (_join_numbered_words, _join_minus_signs):
        if (mended := mend(text)) != text:
            yield mended


def _rows(text: list[str], skipped: int, delimiter: str) -> Iterator[Row]:
    if delimiter == SPACES:
        return _at_blanks(text, skipped)
    return split(Lines(text, skipped), delimiter)


def _at_blanks(text: list[str], skipped: int) -> Iterator[Row]:
    for number, line in enumerate(text, skipped + 1):
        line = _INTERVAL.sub(lambda found: re.sub(r"\s", "", found[0]), p_in_brackets(line))
        line = re.sub(r"(?<=[<>]) (?=0?\.\d)", "", re.sub(r"[^\S\t]|[|±]", " ", line))
        # An empty cell marks each wide gap, which may be all that parts the names in a header.
        phrases = re.split(r"(?<=\S)  +", line) if not re.search(r'"|\.\d', line) else [line]
        cells = [token for phrase in phrases for token in (*tokens(phrase, SPACES), "")]
        yield Row(number, [cell.replace("\0", " ") for cell in cells])


def _join_numbered_words(text: list[str]) -> list[str]:
    """Keep "Time 2" in one piece, if it comes more than once."""
    pair = re.compile(r"([^\W\d]+) (\d{1,4})(?=\s|$)")
    counts = Counter(found for line in text for found in pair.findall(line))
    joint = {found: "\0" if count > 1 else " " for found, count in counts.items()}
    return [pair.sub(lambda x: x[1] + joint[x[1], x[2]] + x[2], line) for line in text]


def _join_minus_signs(text: list[str]) -> list[str]:
    """Mend the "- .21" that comes of copying from a PDF file."""
    return [re.sub(r"(?<=[-−–])\s(?=0?[.,]\d)", "", line) for line in text]


class _Score(NamedTuple):
    entries: int
    decimals: int  # those of them that are no bare whole numbers


def _score(delimiter: str, sample: list[str]) -> _Score:
    rows: list[Row] = []
    with suppress(ValueError):  # the sample may end inside a quoted cell
        rows.extend(_rows(sample, 0, delimiter))
    entries = [x for line in as_lines(rows, delimiter != SPACES, set()) for x in line.entries]
    return _Score(len(entries), sum(bool(re.search(r"[.,]\d", x.number)) for x in entries))


def as_lines(rows: list[Row], delimited: bool, codes: set[str]) -> list[Line]:
    """`codes` are the user's for a missing value."""
    check_width(max((len(row.cells) for row in rows), default=0) - 1)
    if codes:
        rows = [
            Row(number, ["." if x.strip() in codes else x for x in cells]) for number, cells in rows
        ]
    rows = [without_footnote_letters(with_p_in_brackets(x)) for x in rows] if delimited else rows
    rows = _labels_to_the_left(_with_dashes_on_diagonal(rows))
    lines = [line for row in rows if (line := _line(row, delimited)).words or line.entries]
    for i, (above, line) in enumerate(pairwise(lines.copy()), 1):
        # What R prints beside a matrix, under `$n.obs` or `$center`, is a note.
        if OTHER_TABLE.fullmatch(above.label) and line.cells[0].text == "[1]":
            lines[i] = replace(line, words=[Word("Note:", 0), *line.cells], entries=(), places=())
    return _with_na_as_a_name(lines)


def _with_dashes_on_diagonal(rows: list[Row]) -> list[Row]:
    """Put dashes for a diagonal of X's, which stand in a different place in each row."""
    found = [(row, row.cells.index(x)) for row in rows for x in "Xx×" if x in row.cells[1:]]
    places = {j for _, j in found} | {len(row.cells) - j for row, j in found}  # from either end
    if len(found) < 3 or len(places) < len(found):
        return rows
    crossed = {row.number: j for row, j in found}
    return [
        Row(n, ["-" if crossed.get(n) == j else x for j, x in enumerate(cells)])
        for n, cells in rows
    ]


def _labels_to_the_left(rows: list[Row]) -> list[Row]:
    """Move the labels if they all stand on the right, as gretl's do."""
    ends = [[x.strip() for x in row.cells[:2] + row.cells[2:][-2:] if x.strip()] for row in rows]
    right = {i for i, cells in enumerate(ends) if _ends_in_label(cells)}
    left = sum(has_decimals(cells[-1]) for cells in ends if cells)
    if len(right) < max(2, 3 * left) or any(is_marks(ends[i][-1]) for i in right):
        return rows
    return [_rotated(row) if i in right else row for i, row in enumerate(rows)]


def _ends_in_label(cells: list[str]) -> bool:
    """Say whether some cells begin as a row of a matrix does, and end in a word."""
    if not cells or entry_of(cells[-1]):
        return False
    first, *rest = cells
    return has_decimals(first) or (first == "1" and (len(rest) == 1 or has_decimals(rest[0])))


def _rotated(row: Row) -> Row:
    cells = [cell for cell in row.cells if cell.strip()]
    first_word = next(k for k, cell in enumerate(cells) if entry_of(cell.strip()) is None)
    return Row(row.number, cells[first_word:] + cells[:first_word])


def _line(row: Row, delimited: bool) -> Line:
    entries: list[Entry] = []
    places: list[int] = []
    starred, end = False, len(row.cells)
    while end:
        cell = row.cells[end - 1]
        if not starred and (plain := plain_entry(cell)):
            end -= 1
            entries.append(plain)
            places.append(end)
            continue
        cell = cell if cell == cell.strip() else cell.strip()  # a stored number must stay one
        found = _entries_in(cell)
        if found is None and not (is_marks(cell) and end > 1):
            break
        end -= 1
        for entry in reversed(found or []):
            entries.append(entry._replace(starred=True) if starred else entry)
            places.append(end)
        starred = found is None or (starred and not found)
    end = end if entries else len(row.cells)
    words = [
        Word(as_name(cell), j)
        for j, cell in enumerate(row.cells[:end])
        if cell.strip() and not _INTERVAL.fullmatch(cell.strip())
    ]
    return Line(row.number, words, entries[::-1], places[::-1], delimited)


def _entries_in(cell: str) -> list[Entry] | None:
    """Return no entry, one, or a pair such as "3.71 (0.82)". Return None for a word."""
    if not cell:
        return []
    if entry := entry_of(cell):
        return [entry]
    if (rest := _INTERVAL.sub("", cell).strip()) != cell:
        return _entries_in(rest)
    if len(cell) < 60 and (pair := _PAIR.fullmatch(cell)):
        both = [entry for part in pair.groups() if part and (entry := entry_of(part))]
        if len(both) == 2 and both[0].kind == NUMBER:
            return both
    return None


def _with_na_as_a_name(lines: list[Line]) -> list[Line]:
    """NA is also negative affect, if it stands where the other rows have their labels."""
    named = [line for line in lines if line.entries and _has_name(line) and not line.is_prose]
    if not named:
        return lines
    if 2 * sum(line.index is not None for line in named) > len(named):
        lines = [line.first_as_word() if _is_numbered_na(line) else line for line in lines]
    last_place = max(line.words[-1].place for line in named)
    labelled = [line for line in lines if _has_na_for_label(line, last_place)]
    if not labelled or len(labelled) > len(named):
        return lines
    lines = [line.first_as_word() if line in labelled else line for line in lines]
    return _with_na_as_a_heading(lines)


def _has_na_for_label(line: Line, last_place: int) -> bool:
    """Say whether a line with no name begins with NA, no further right than the labels reach."""
    if not line.entries or line.entries[0].text != "NA" or _has_name(line):
        return False
    return line.places[0] <= last_place or not line.delimited


def _with_na_as_a_heading(lines: list[Line]) -> list[Line]:
    """Take the NA that ends a header as the name of the last column."""
    ending = [line for line in lines if [entry.text for entry in line.entries] == ["NA"]]
    is_gap = any(x.text == "NA" for line in lines if line not in ending for x in line.entries)
    headers = [x for x in ending if x.index is None and (len(x.words) > 1 or not is_gap)]
    return [line.first_as_word() if line in headers else line for line in lines]


def _is_numbered_na(line: Line) -> bool:
    texts = [entry.text for entry in line.entries[:2]]
    return not line.words and texts[1:] == ["NA"] and bool(INDEX.fullmatch(texts[0]))


def _has_name(line: Line) -> bool:
    return any(map(str.isalpha, line.label))
