"""The results of a grid that no claim holds. They are listed, so that none is lost in silence."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from textwrap import shorten

from conformance._tables.grids._cells import BAR, Line, Place, Printed, Role

_DECIMAL = re.compile(r"\d*[.,]\d+(?:[eE][-+]?\d+)?%?")
_NUMBER = re.compile(
    r"(?<![\w.^)])(?:[<>] ?)?-?(?:[0-9]+(?:[.,][0-9]+)*|[.,][0-9]+)(?:[eE][-+]? ?[0-9]+)?%?"
    r"|(?<=[A-Za-z_^.)])(?<![0-9]\.)[0-9]*\.[0-9]+"
)


def unread(
    lines: list[Line], taken: Iterable[Place], reasons: Mapping[Place, str]
) -> Iterator[tuple[int, str, Printed]]:
    """Yield the line of each result that is not `taken`, a name for it, and the result."""
    covered = defaultdict[int, set[int]](set)
    for source, start, end in taken:
        covered[source].update(range(start, end))
    for line in lines:
        for match in _NUMBER.finditer(line.printed):
            place = source, _, end = line.place(*match.span())
            is_described = any(match.end() - 1 in stretch for stretch in line.described)
            if end - 1 in covered[source] or is_described:
                continue
            if place in reasons or place in line.names or _is_result(match, line):
                label = line.names.get(place) or _label(line.printed[: match.start()])
                label = label.replace("¦", "|") or f"line {line.number + 1}"
                why = f" ({reasons[place]})" if place in reasons else ""
                yield line.number, label + why, Printed(match[0], place)


def gaps_in_reading(lines: list[Line], taken: Iterable[Place]) -> Iterator[str]:
    """Say where rows like those that were read have been left, and why."""
    left = _rows_left(lines, taken)
    if unplaced := [line for line in left if line.in_table and not line.names]:
        yield (
            f"{_rows(unplaced)} not read, since we could not tell in which columns "
            "the values stand, or what they are."
        )
    last = max((line.number for line in lines if line.in_table), default=0)
    if below := [line for line in left if line.number > last]:
        end = next(line for line in lines[last + 1 :] if line.printed.strip() and not line.is_rule)
        yield (
            f"The reading stopped at “{_shown(end.printed)}”, which we took for the end of the "
            f"table. {_rows(below)} not read: paste that part alone, with its headings."
        )


def _rows_left(lines: list[Line], taken: Iterable[Place]) -> list[Line]:
    """Return the unread rows that have as many decimals as one that was read."""
    places = {place[::2] for place in taken}
    read, left = list[int](), dict[Line, int]()
    for line in (line for line in lines if line.role is Role.RESULTS and not line.described):
        decimals = _DECIMAL.finditer(line.printed, line.label_end)
        own = {line.place(*match.span())[::2] for match in decimals}
        if not own & places:
            left[line] = len(own)
        elif line.in_table:
            read.append(len(own))
    return [line for line, count in left.items() if read and count >= max(2, min(read))]


def _rows(lines: list[Line]) -> str:
    first = _shown(lines[0].printed[: lines[0].label_end] or lines[0].printed)
    return f"{len(lines)} rows, from “{first}” on, were" if lines[1:] else f"The row “{first}” was"


def _shown(text: str) -> str:
    return shorten(text.replace(BAR, " "), 50, placeholder=" ...")


def _is_result(number: re.Match[str], line: Line) -> bool:
    """In words, such as "aged 3 to 12", a number is a result only if it is given as one."""
    before, after = line.printed[: number.start()], line.printed[number.end() :]
    if number.end() <= line.label_end:
        return False
    has_decimals = re.search(r"[.,]\d" if line.in_table else r"\.\d{3}", number[0])
    if has_decimals or line.role is Role.RESULTS:
        return True
    if re.match(r"[/:-]\d| ?[A-Za-z]{3,}\b|, \d{4}", after) or re.search(r"\d[/:]$", before):
        return False  # a date, a time, a range or an amount
    is_set_apart = (
        re.search(rf"[^\W\d].*(?:[\t{BAR}] *|  )$", before) and line.role is not Role.HEADING
    )
    return bool(is_set_apart or re.search(r"[=:]\s*$", before))


def _label(before: str) -> str:
    pieces = re.split(rf"\s\s+|[\t{BAR}]|(?<!\S)[-(<\[]*[0-9.][0-9.,eE+%*)\]-]*(?!\S)", before)
    named = [piece for piece in pieces if re.search(r"[^\W\d]", piece)]
    label = re.split(r"[.;] (?=[A-Z][a-z]+ [a-z(])", named[-1] if named else "")[-1]
    label = label.strip().rstrip(" :=(<[,;")
    return label if len(label) <= 60 else "... " + label[-60:].partition(" ")[2]
