"""The Fortran input and output that the example program uses.

OURS: it stands in for a compiler's run-time library.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import repeat
from typing import Any

_BLANKS = re.compile(r"[^\S\n]*")
_ITEM = re.compile(r"""(?:(\d+)\*)?('(?:[^']|'')*+'|"(?:[^"]|"")*+"|[^\s,/]*)""")
_INTEGER = re.compile(r"[+-]?[0-9]+")
_REAL = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:(?:[EDQ]|(?=[+-]))([+-]?[0-9]+))?")


class ListReader:
    """List-directed READ: each statement starts a new line and reads on until it is satisfied.

    Fortran leaves a variable as it was after a null value or a slash. In the example program it
    was undefined, so both are refused. ASSUMED: names may go without quotes, as Fortran 90 allows.
    """

    def __init__(self, text: str) -> None:
        self._text = re.sub(r"\r\n?", "\n", text)
        self._at = 0

    def skip(self) -> None:
        """Pass over the rest of the line."""
        self._at = self._text.find("\n", self._at) + 1 or len(self._text)

    def read(self, what: str, kinds: Sequence[Callable[[str], Any]]) -> list[Any]:
        """Read one value of each kind; `what` names them in an error."""
        values = []
        for kind, item in zip(kinds, self._items(what), strict=False):
            try:
                values.append(kind(item))
            except ValueError:
                raise self._error(f"{item[:40]!r} cannot be read as part of {what}") from None
        self.skip()
        return values

    def _items(self, what: str) -> Iterator[str]:
        text, is_after_value = self._text, False
        while True:
            self._at = _BLANKS.match(text, self._at).end()  # type: ignore[union-attr]
            mark = text[self._at : self._at + 1]
            if not mark:
                raise ValueError(f"the file ends before {what}: check N and M on its second line")
            if mark == "\n" or (mark == "," and is_after_value):
                self._at, is_after_value = self._at + 1, is_after_value and mark == "\n"
                continue
            found: Any = _ITEM.match(text, self._at)
            count, item = found.groups("1")
            if not item:
                cause = "a slash" if mark == "/" else "an empty value"
                raise self._error(f"{cause} leaves part of {what} undefined")
            if len(count) > 9 or int(count) == 0:
                raise self._error(f"{count[:40]}* is no count of repetitions")
            if text[found.end() : found.end() + 1].strip() not in ("", ",", "/"):
                raise self._error(f"a blank or a comma must follow {item[:40]!r}")
            self._at, is_after_value = found.end(), True
            yield from repeat(item, int(count))

    def _error(self, fault: str) -> ValueError:
        line = self._text.count("\n", 0, self._at) + 1
        return ValueError(f"line {line}: {fault}; correct it")


def integer(item: str) -> int:
    """Read an INTEGER, which has no point and no exponent."""
    if not _INTEGER.fullmatch(item := item.replace("−", "-")):
        raise ValueError(item)
    return int(item)


def real(item: str) -> str:
    """Read a finite real, and spell it as Python does. Its exponent follows E, D, Q or a sign."""
    if not (found := _REAL.fullmatch(item.upper().replace("−", "-"))):
        raise ValueError(item)
    digits = f"{found[1]}e{found[2] or 0}"
    if not math.isfinite(value := float(digits)):
        raise ValueError(item)
    return digits if value else repr(value)


def character(item: str) -> str:
    """Read text. Within quotes, a doubled quote is one, and the end of a line is nothing."""
    if (quote := item[0]) not in "'\"":
        return item
    if len(item) < 2 or item[-1] != quote:
        raise ValueError(item)
    return item[1:-1].replace("\n", "").replace(quote * 2, quote)


def edit_f(value: float, width: int, decimals: int) -> str:
    """Format as Fw.d, with asterisks if the value does not fit."""
    text = f"{value:{width}.{decimals}f}"
    return text if len(text) == width else "*" * width


def edit_e(value: float, width: int, decimals: int) -> str:
    """Format as Ew.d, whose mantissa lies between 0.1 and 1."""
    if not math.isfinite(value):
        return "*" * width
    mantissa, exponent = f"{abs(value):.{decimals - 1}e}".split("e")
    power = int(exponent) + 1 if value else 0
    return f"{'-' * (value < 0)}0.{mantissa.replace('.', '')}E{power:+03d}".rjust(width)


def write(caption: str = "", items: Sequence[str] = ()) -> None:
    """WRITE under (1X,A,6(...)): after six items the format reverts to a new line."""
    print(f" {caption}{''.join(items[:6])}".rstrip())
    for start in range(6, len(items), 6):
        print("".join(items[start : start + 6]).rstrip())
