"""The Fortran input and output that the example program uses."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

_ITEM = re.compile(r"""(?:(\d+)\*)?(?:'([^']*)'|"([^"]*)"|([^\s,]+))""")


class ListReader:
    """List-directed READ: each statement starts a new line and reads on until it is satisfied."""

    def __init__(self, text: str) -> None:
        self._lines = text.splitlines()
        self._line = 0

    def skip(self) -> None:
        """Pass over one line."""
        self._line += 1

    def read(self, what: str, kinds: Sequence[Callable[[str], Any]]) -> list[Any]:
        """Read one value of each kind; `what` names them in an error."""
        values: list[Any] = []
        while len(values) < len(kinds):
            if self._line >= len(self._lines):
                raise ValueError(f"the file ends before {what}: check N and M on its second line")
            self._line += 1
            for repeat, *forms in _ITEM.findall(self._lines[self._line - 1]):
                for kind in kinds[len(values) : len(values) + int(repeat or 1)]:
                    values.append(self._convert("".join(forms), kind, what))
        return values

    def _convert(self, item: str, kind: Callable[[str], Any], what: str) -> Any:
        try:
            return kind(item)
        except ValueError:
            raise ValueError(
                f"line {self._line}: {item!r} cannot be read as part of {what}; correct it"
            ) from None


def real(item: str) -> float:
    """Read a finite real, whose exponent may be written with D."""
    value = float(item.upper().replace("D", "E").replace("−", "-"))
    if not math.isfinite(value):
        raise ValueError(item)
    return value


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
