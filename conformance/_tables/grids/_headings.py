"""From the lines of a header to the columns beneath it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from conformance._tables.grids._tokens import Token, overlap, phrases, words
from conformance._tables.grids._vocabulary import CHILDREN, STUBS, heading, headings_in, plain

_NO_HEADING = r"[.,][0-9]|~|^(?:and|are|for|from|in|is|of|on|the|to|with)$"  # a value, or prose
_VALUE = r"^[-<>(\[ ]*[0-9]*[.,][0-9]+(?![0-9]* ?[%A-Za-z])"
# Headings that may stand alone on a line. Others, such as "Size", are more likely a factor's name.
_ALONE = {"b", "over_b", "se", "beta", "t", "z", "p", "f", "upper", "interval", "vif", "tolerance"}
_ALONE |= {"aic", "max"}
_MAX_WORDS = 7  # words in a heading


@dataclass(frozen=True)
class Column:
    """A heading. Its key is None if the vocabulary lacks it."""

    key: str | None
    text: str
    left: int
    right: int

    @property
    def extent(self) -> tuple[int, int]:
        return self.left, self.right

    @property
    def holds_values(self) -> bool:
        return self.key not in STUBS


def split(found: list[Token], joined: bool = True) -> list[Column]:
    """Split one line into headings."""
    return [column for phrase in phrases(found) for column in _segments(phrase, joined)]


def _segments(phrase: list[Token], joined: bool) -> list[Column]:
    """Cut a phrase so that the fewest words are unknown. A cell may have any words besides."""
    columns = _known_words(phrase, joined)
    is_clear = (
        all(column.key for column in columns) and sum(x.key in ("b", "beta") for x in columns) < 2
    )
    if is_clear or not phrase[0].in_cell:
        return columns
    text = words(phrase)
    keys = headings_in(text) if phrase[0].left else []
    return [Column(key, text, phrase[0].left, phrase[-1].right) for key in keys or [None]]


def _known_words(phrase: list[Token], joined: bool) -> list[Column]:
    best: list[tuple[int, int, list[Column]]] = [(0, 0, [])]
    for end in range(1, len(phrase) + 1):
        options = []
        for start in range(max(0, end - _MAX_WORDS), end):
            text = words(phrase[start:end])
            key = heading(text, joined or end - start == 1)
            if key or end - start == 1:
                unknown, count, columns = best[start]
                column = Column(key, text, phrase[start].left, phrase[end - 1].right)
                options.append((unknown + (key is None), count + 1, [*columns, column]))
        best.append(min(options, key=lambda option: option[:2]))
    return best[-1][2]


def is_header(found: list[Token]) -> bool:
    """Say whether a line is mostly headings of the vocabulary."""
    if not found or len(found) > 80 or sum(token.kind == "number" for token in found) > 12:
        return False
    columns = split(found)
    keys = [column.key for column in columns if column.key]
    unknown = [column.text for column in columns if not column.key]
    in_cells = found[-1].in_cell and found[-1].left > 0
    if any(re.search(_VALUE if in_cells else _NO_HEADING, text) for text in unknown):
        return False
    return _are_enough(keys, unknown, in_cells) and (len(keys) > 1 or found[-1].text[-1:] != ":")


def _are_enough(keys: list[str], unknown: list[str], in_cells: bool) -> bool:
    valued = [key for key in keys if key not in STUBS]
    if len(valued) == 1:
        may_stand_alone = valued[0] in _ALONE or len(keys) > 1
        return (may_stand_alone and not unknown) or (in_cells and valued == ["interval"])
    named = [text for text in unknown if not text.rstrip(".").isdigit()]
    return len(valued) > 1 and (in_cells or len(named) <= len(keys))


def readings(header: list[list[Token]], first: int) -> Iterator[list[Column]]:
    """Yield the ways to read a header, the likeliest first.

    The lines before `first` are not known to be headings: they may be a title.
    """
    in_cells = any(line and line[0].in_cell for line in header)
    for top in range(first + 1) if in_cells else ():
        if columns := _wrapped_in_cells(header[top:]):
            yield _finish(columns, in_cells)
            break
    for joined in (True, False):
        for top in range(first + 1):
            if (columns := _in_reading_order(header[top:], joined)) is not None:
                yield _finish(columns, in_cells)
                break
        yield _finish(_stacked(header, first, joined), in_cells)


def _wrapped_in_cells(header: list[list[Token]]) -> list[Column] | None:
    """Read a header copied from a web page, where a line break in a cell has broken the row."""
    if len(header) < 2 or not header[0][-1].left or any(line[0].left for line in header[1:]):
        return None
    cells: dict[int, str] = {}
    for line in header:
        first = max(cells, default=0)
        for token in line:
            cell = first + token.left
            cells[cell] = f"{cells.get(cell, '')} {token.text}".strip()
    columns = [Column(heading(text), text, j, j + 1) for j, text in cells.items()]
    return columns if all(column.key for column in columns) else None


def _in_reading_order(header: list[list[Token]], joined: bool) -> list[Column] | None:
    """Read a header whose lines do not stand above each other, as when copied from a PDF."""
    if len(header) < 2:
        return None
    aligned = any(token.apart for line in header for token in line[1:])
    flat = [token for line in header for token in line]
    if not aligned:  # a heading may run on to the next line
        flat = [t._replace(apart=False, start=2 * j, end=2 * j + 1) for j, t in enumerate(flat)]
    columns = split(flat, joined)
    if plain(columns[-1].text) == "llul":
        columns[-1:] = [replace(columns[-1], key=key) for key in CHILDREN["interval"]]
    last = split(header[-1], joined) if aligned else None
    return _under_their_spans(columns) if _is_in_reading_order(columns, last) else None


def _is_in_reading_order(columns: list[Column], last_line: list[Column] | None) -> bool:
    """`last_line` is given if the header has kept its blanks."""
    keys = [column.key for column in columns]
    children = {child for key in keys for child in CHILDREN.get(key or "", ())}
    if None in keys:
        return False
    if last_line is None:
        return not children.isdisjoint(keys) or "adj_r2" in keys
    # If the last line has headings of its own, the lines do stand above each other.
    return not children.isdisjoint(keys) and {x.key for x in last_line} <= {*children, "beta"}


def _under_their_spans(columns: list[Column]) -> list[Column]:
    """Put the headings that one spans in the place of that one."""
    ordered: list[Column] = []
    while columns:
        column = columns.pop(0)
        wanted = ("beta",) if column.key == "beta" else CHILDREN.get(column.key or "", ())
        found = [next((c for c in columns if c.key == key), None) for key in wanted]
        under = [member for member in found if member]
        for child in under:
            columns.remove(child)
        ordered += [replace(member, text=f"{column.text} {member.text}") for member in under]
        ordered += [] if under else [column]
    return ordered


def _stacked(header: list[list[Token]], first: int, joined: bool) -> list[Column]:
    """Join each heading of the last line to the words above it."""
    stacks = [(column, [column.text]) for column in _bottom(header, joined)]
    aligned = any(token.apart for line in header for token in line[1:])
    for j in range(len(header) - 2, -1, -1) if aligned else ():
        for phrase in phrases(header[j]):
            extent = phrase[0].left, phrase[-1].right
            below = [texts for column, texts in stacks if overlap(column.extent, extent)]
            for texts in below:
                texts.insert(0, words(phrase))
            if not below and j >= first:
                stacks += [(column, [column.text]) for column in _segments(phrase, joined)]
    stacks.sort(key=lambda stack: stack[0].left)
    return [_named(column, texts) for column, texts in stacks]


def _bottom(header: list[list[Token]], joined: bool) -> list[Column]:
    """Split the last line. In a table with wide gaps, a phrase with unknown words stays whole."""
    groups, columns = phrases(header[-1]), []
    for phrase in groups:
        parts = _segments(phrase, joined)
        known = sum(bool(column.key) for column in parts)
        in_cell = phrase[0].left == phrase[-1].left
        if known < len(parts) and (in_cell or (joined and len(groups) > 2 and known < 2)):
            parts = [Column(None, words(phrase), phrase[0].left, phrase[-1].right)]
        columns += parts
    return columns


def _named(column: Column, texts: list[str]) -> Column:
    whole = " ".join(texts)
    for start in range(len(texts) - 1):
        key = heading(" ".join(texts[start:]))
        if key and column.text != "B" and not (key == "over_b" and column.key):
            return replace(column, key=key, text=whole)
    return replace(column, text=whole)


def _finish(columns: list[Column], in_cells: bool) -> list[Column]:
    """Give an interval its two columns, and take a first unknown heading for the stub's."""
    done = [
        replace(column, key=key)
        for column in columns
        for key in expanded([column.key], column.text)
    ]
    if len(columns) > 2 and done[0].key is None and not (in_cells and done[0].left):
        done[0] = replace(done[0], key="stub")
    return done


def expanded(keys: Sequence[str | None], text: str) -> list[str | None]:
    """Return a key for each value under a heading. An interval has two."""
    found: list[str | None] = []
    for key in keys:
        if key in ("interval", "beta_interval"):
            found += [key.removesuffix("interval") + limit for limit in CHILDREN["interval"]]
        elif key == "percent":
            is_low = float(re.findall(r"[0-9.]+(?=%$)", plain(text))[0]) < 50
            found.append("lower" if is_low else "upper")
        else:
            is_twice = key == "unused" and re.search("ci(llul)?$", plain(text)) and len(keys) == 1
            found += ["b" if key == "over_b" else key] * (2 if is_twice else 1)
    return found


def level(columns: list[Column]) -> float | None:
    """Return the confidence level that the heading of the lower limit gives."""
    for column in columns:
        if column.key != "lower":
            continue
        text = column.text.replace(",", ".")
        if percent := re.findall(r"([0-9]{1,2}(?:\.[0-9]+)?)[ _]?%", text):
            share = float(percent[-1]) / 100
        elif tail := re.search(r"\[(0\.[0-9]+)", text):
            share = float(tail[1])
        else:
            continue
        return round(share if share >= 0.5 else 1 - 2 * share, 10) if share else None
    return None
