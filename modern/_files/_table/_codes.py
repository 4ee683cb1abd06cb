"""Codes for missing values: those that the user declares, and those that look undeclared."""

from collections.abc import Sequence

import numpy as np

from modern._data._messages import listing, option, warn
from modern._data._numbers import Floats
from modern._files._cells import canonical

_NINES = [10.0**digits - less for digits in range(2, 10) for less in (1, 2, 3)]
_FURTHER = [77, 88, 777, 888, 7777, 8888, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99]
_USUAL = np.array([-9, -32768, *(sign * x for x in _NINES + _FURTHER for sign in (1, -1))])


class Codes:
    """Each code holds for every column or, if written NAME=CODE, for that one."""

    def __init__(self, given: Sequence[str | float]) -> None:
        parts = [str(code).rpartition("=") for code in given]
        self._codes = [(name.strip(), code.strip()) for name, _, code in parts]
        self._words = {code for _, code in self._codes if _value(code) is None}
        self.columns = [name for name, _ in self._codes if name]

    def is_word(self, cell: str) -> bool:
        """Say whether a cell is one of the codes that are not numbers."""
        return cell.strip() in self._words

    def of(self, name: str) -> set[str]:
        return {code for column, code in self._codes if column in ("", name)}

    def blank_cells(self, cells: Sequence[str], name: str) -> Sequence[str]:
        codes = self.of(name)
        return ["" if cell.strip() in codes else cell for cell in cells] if codes else cells

    def blank_values(self, values: Floats, names: Sequence[str]) -> None:
        """Put NaN for the codes, however spelt, and even if stored in single precision."""
        for j, name in enumerate(names if self._codes else ()):
            numbers = [x for x in map(_value, self.of(name)) if x is not None]
            numbers += [float(np.float32(x)) for x in numbers if x % 1]
            values[np.isin(values[:, j], numbers), j] = np.nan


def _value(code: str) -> float | None:
    number = canonical(code) or canonical(code, ",")
    return None if number is None else float(number)


class Suspects:
    """Watches for a usual code, such as -999, that stands far from the rest of its column."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.low, self.high = np.full(len(names), np.inf), np.full(len(names), -np.inf)
        self.seen: dict[int, set[float]] = {}

    def add(self, values: Floats) -> None:
        low = np.fmin.reduce(values, axis=0, initial=np.inf)
        high = np.fmax.reduce(values, axis=0, initial=-np.inf)
        for j in np.flatnonzero(np.isin(low, _USUAL) | np.isin(high, _USUAL)).tolist():
            is_code = np.isin(values[:, j], _USUAL)
            self.seen.setdefault(j, set()).update(np.unique(values[is_code, j]).tolist())
            low[j] = np.fmin.reduce(values[~is_code, j], initial=np.inf)
            high[j] = np.fmax.reduce(values[~is_code, j], initial=-np.inf)
        self.low, self.high = np.minimum(self.low, low), np.maximum(self.high, high)

    def notice(self) -> None:
        far = [
            (j, x) for j, codes in self.seen.items() for x in sorted(codes) if self._is_far(j, x)
        ]
        if not far:
            return
        codes = sorted({x for _, x in far})
        if any(((self.low <= x) & (x <= self.high)).any() for x in codes):  # real in another column
            hint = [f"{self.names[j]}={x:.10g}" for j, x in far[:8]]
        else:
            hint = [f"{x:.10g}" for x in codes]
        warn(
            f"{' or '.join(f'{x:.10g}' for x in codes)} stands far from the rest of column "
            f"{listing(dict.fromkeys(self.names[j] for j, _ in far))}, and is used as a value: "
            f"if it marks a missing one, give {option('missing', hint)}"
        )

    def _is_far(self, j: int, code: float) -> bool:
        """A code is further from the rest than they are wide, or the only negative value."""
        low, high = float(self.low[j]), float(self.high[j])
        return low < high and (max(low - code, code - high) > high - low or code < 0 <= low)
