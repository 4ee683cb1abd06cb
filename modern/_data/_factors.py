"""Categorical variables, and the columns that stand for them in a regression.

Only the levels that occur count. The first is the reference, and each other has a column of zeros
and ones, named as R names it: the variable and then the level (treatment contrasts).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from modern._data._messages import hint, listing
from modern._data._numbers import Floats, Indices

MAX_LEVELS = 1000
MAX_ORDERED_LEVELS = 25  # beyond this, polynomial contrasts lose their orthogonality to rounding


@dataclass(frozen=True)
class Factor:
    """Each row's position among the levels, or -1 for a gap."""

    name: str
    codes: Indices
    levels: tuple[str, ...]
    contrast: str = "treatment"  # or "poly", "sum", "helmert"
    reference: str | None = None  # the level that `present` will put first

    def among(self, levels: Iterable[str]) -> "Factor":
        """Return the factor with these levels, each once. Rows of any other become gaps."""
        place = {level: j for j, level in enumerate(dict.fromkeys(levels))}
        moved = np.array([*(place.get(level, -1) for level in self.levels), -1], dtype=np.intp)
        return replace(self, codes=moved[self.codes], levels=tuple(place))

    def known(self, levels: Sequence[str]) -> "Factor":
        """As `among`, for new rows, in which any other level is refused."""
        known = self.among(levels)
        if (new := np.unique(self.codes[(known.codes < 0) & (self.codes >= 0)])).size:
            raise ValueError(
                f"{self.name!r} has the level {listing(self.levels[j] for j in new)}, "
                f"which the fit did not see: use {listing(levels)}"
            )
        return known

    def present(self, rows: Any = slice(None)) -> "Factor":
        """Return these rows with the levels that occur in them, the reference first."""
        codes = self.codes[rows]
        levels = [self.levels[j] for j in np.unique(codes[codes >= 0])]
        if len(levels) > MAX_LEVELS:
            raise ValueError(
                f"the factor {self.name!r} has {len(levels):,} levels, over the limit of "
                f"{MAX_LEVELS:,}: merge levels, or leave it out if it only labels the rows"
            )
        if self.reference in levels:
            levels.insert(0, levels.pop(levels.index(self.reference)))
        return replace(self, codes=codes).among(levels)

    def level(self, wanted: Any) -> str:
        """Return the level that a user means by a word or a number."""
        if (found := find_level(wanted, self.levels)) is None:
            raise ValueError(
                f"{self.name!r} has no level {label(wanted)!r}: "
                f"{hint(label(wanted), self.levels[:MAX_LEVELS])}"
            )
        return found

    def columns(self, every_level: bool = False) -> tuple[Floats, tuple[str, ...]]:
        """Return the contrasts, or a column for every level, and the ending of each name."""
        count = len(self.levels)
        if every_level or count < 2:
            skip = int(not every_level)
            matrix, endings = np.eye(count)[:, skip:], self.levels[skip:]
        elif self.contrast == "poly" and count > MAX_ORDERED_LEVELS:
            raise ValueError(
                f"the ordered factor {self.name!r} has {count} levels, over the limit of "
                f"{MAX_ORDERED_LEVELS} for polynomial contrasts: write C({self.name})"
            )
        else:
            matrix, endings = _contrasts(self.contrast, count), self._endings()
        return np.vstack([matrix, np.full(len(endings), np.nan)])[self.codes], endings

    def _endings(self) -> tuple[str, ...]:
        degrees = range(1, len(self.levels))
        if self.contrast == "poly":
            return tuple({1: ".L", 2: ".Q", 3: ".C"}.get(j, f"^{j}") for j in degrees)
        return self.levels[1:] if self.contrast == "treatment" else tuple(map(str, degrees))


def is_factor(column: Any) -> bool:
    """Say whether a column (or a dtype) is a pandas Categorical."""
    return isinstance(getattr(column, "dtype", column), pd.CategoricalDtype)


def as_factor(column: Any, name: Any) -> Factor:
    """Return any column as a factor. A Categorical keeps its order of levels; others are sorted."""
    values = pd.Categorical(column)
    labels = tuple(map(label, values.categories))
    factor = Factor(str(name), values.codes.astype(np.intp), labels)
    return factor.among(labels)  # levels that print alike are one


def label(value: Any) -> str:
    """Spell a level as R does: 6.0 is "6", and True is "TRUE"."""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    return f"{value + 0.0:.15g}" if isinstance(value, float | np.floating) else str(value)


def find_level(wanted: Any, levels: Sequence[str]) -> str | None:
    """As `find_levels`, for one."""
    return find_levels([wanted], levels)[0]


def find_levels(wanted: Sequence[Any], levels: Sequence[str]) -> list[str | None]:
    """Return each level as it is spelt; or else the only one in any case, or of that value."""
    texts, exact = list(map(label, wanted)), set(levels)
    if exact.issuperset(texts):
        return list(texts)
    loosely: dict[str | float, str | None] = {}
    for level in levels:
        for key in (level.casefold(), as_number(level)):
            if key == key:  # a dict would take one NaN for another
                loosely[key] = None if key in loosely else level
    return [
        text if text in exact else loosely.get(text.casefold()) or loosely.get(as_number(text))
        for text in texts
    ]


def as_number(level: str) -> float:
    """Return the number that a level spells, or NaN."""
    try:
        return float({"TRUE": "1", "FALSE": "0"}.get(level.upper(), level))
    except ValueError:
        return np.nan


@lru_cache(maxsize=32)
def _contrasts(kind: str, count: int) -> Floats:
    """Return the coding matrix. formulaic is given the number of levels, and never their names."""
    from formulaic.transforms.contrasts import ContrastsRegistry

    coding = getattr(ContrastsRegistry, kind)()
    return np.asarray(coding.get_coding_matrix(list(range(count))), dtype=float)
