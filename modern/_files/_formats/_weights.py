"""The column that an SPSS or Stata file declares to be its weight, which pyreadstat leaves out."""

import mmap
import re
import struct
from collections.abc import Sequence
from pathlib import Path

from modern._files._formats._stored import Column

# Record 6, before the count of the variables or before the first of them.
_PORTABLE = re.compile(rb"6[1-8]/([A-Z@][^/]{0,7})(?:4[0-9A-T]+/5[0-9A-T]+/|7[0-9A-T]+/[1-8]/)")
# A name has a field of 33 bytes, or of 129 since Stata 14.
_SURVEY = [
    re.compile(rb"_svy_wvar\0.{%d}([^\0]+)" % (width - 10), re.DOTALL) for width in (129, 33)
]


def declared_weight(kind: str, path: Path, columns: Sequence[Column]) -> str | None:
    """Return the variable of SPSS's WEIGHT BY or of Stata's svyset."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if kind == "SPSS":
            numeric = [column.name for column in columns if column.values.dtype.kind == "f"]
            place = _place_among_numbers(content)
            found = [] if place is None else numeric[place : place + 1]
        elif kind == "SPSS portable":
            record = _PORTABLE.search(re.sub(rb"[\r\n]", b"", content[:1000]))
            found = [record[1].decode("latin-1")] if record else []
        else:
            matches = (pattern.search(content) for pattern in _SURVEY if kind == "Stata")
            found = [match[1].decode(errors="replace") for match in matches if match]
    return next((column.name for column in columns if column.name in found), None)


def _place_among_numbers(content: mmap.mmap) -> int | None:
    """The header counts the weight's place in records, of which a long string takes several."""
    order = "<" if content[64] else ">"
    (weight,) = struct.unpack_from(order + "i", content, 76)
    at, numbers = 176, 0
    for place in range(1, weight + 1):
        record, width, has_label, missing = struct.unpack_from(order + "4i", content, at)
        if record != 2:
            break
        if place == weight and not width:
            return numbers
        numbers, at = numbers + (not width), at + 32
        if has_label:
            at += 4 + (struct.unpack_from(order + "i", content, at)[0] + 3) // 4 * 4
        at += 8 * abs(missing)
    return None
