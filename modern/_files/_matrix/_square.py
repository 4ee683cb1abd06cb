"""From placed entries to a symmetric square of numbers, without gaps."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from modern._data._messages import option
from modern._data._numbers import Floats
from modern._files._cells import canonical
from modern._files._matrix._entries import BRACKETED, NUMBER, OTHER, Entry
from modern._files._matrix._reading import VALUES, Misfit
from modern._files._matrix._shapes import Placed

_SINGLE_PRECISION = 1e-6


@dataclass(frozen=True)
class Square:
    """The variables `kept`. Where no diagonal is printed, `cells` has "" and `values` NaN."""

    kept: list[int]
    cells: list[list[str]]
    values: Floats
    diagonal: list[Entry]
    printed: list[Entry]  # below or above the diagonal, whichever is used
    part: str
    constant: list[int]

    @property
    def has_diagonal(self) -> bool:
        return any(x.text for x in self.diagonal)

    @property
    def diagonal_numbers(self) -> Floats:
        """The values on the diagonal, without its gaps."""
        return self.values.diagonal()[~np.isnan(self.values.diagonal())]

    @property
    def starred(self) -> bool:
        return any(x.starred for x in self.printed)

    @property
    def largest(self) -> float:
        """The greatest size of an entry off the diagonal."""
        return float(np.abs(self.values[~np.eye(len(self.kept), dtype=bool)]).max(initial=0))


def square_of(
    placed: Placed, names: Sequence[str], mark: str, triangle: str | None, unwanted: Collection[str]
) -> Square:
    cells = [
        [_spelt(x, i, j, mark, placed, triangle) for j, x in enumerate(row)]
        for i, row in enumerate(placed.entries)
    ]
    values = np.array([[cell or "nan" for cell in row] for row in cells], dtype=float)
    present = ~np.isnan(values) & ~np.eye(len(values), dtype=bool)
    known = (present | present.T).sum(axis=0)
    constant = [j for j in range(len(values)) if not known[j] and known.any()]
    complete = known.max() + (known.max() < len(names) - len(constant) - 1)
    incomplete = [j for j, name in enumerate(names) if name in unwanted and known[j] < complete]
    kept = sorted(set(range(len(values))) - {*constant, *incomplete})
    values = values[np.ix_(kept, kept)]
    part = triangle or _part(values)
    _check_triangles(values, part, [names[j] for j in kept])
    if not triangle and part != "whole":
        _check_filler(placed, kept, part)
    cells = _mirrored(np.array(cells, dtype=object)[np.ix_(kept, kept)], part).tolist()
    diagonal = [placed.entries[j][j] for j in kept]
    printed = _entries_of_triangle(placed, kept, part)
    return Square(kept, cells, _mirrored(values, part), diagonal, printed, part, constant)


def _entries_of_triangle(placed: Placed, kept: list[int], part: str) -> list[Entry]:
    """Return one entry for each pair of variables, from the triangle that holds the matrix."""
    below = ((i, j) for k, i in enumerate(kept) for j in kept[:k])
    return [placed.entries[j][i] if part == "upper" else placed.entries[i][j] for i, j in below]


def _mirrored(square: np.ndarray, part: str) -> np.ndarray:
    """Fill the other triangle from the one that holds the matrix."""
    if part == "whole":
        return square
    return np.where(np.tri(len(square), dtype=bool) == (part == "lower"), square, square.T)


def _spelt(entry: Entry, i: int, j: int, mark: str, placed: Placed, triangle: str | None) -> str:
    if entry.kind == NUMBER or (entry.kind == BRACKETED and i == j):
        if number := canonical(entry.number, mark):
            return number
    elif entry.kind not in (BRACKETED, OTHER) or (
        i != j and triangle == ("lower" if i < j else "upper")
    ):
        return ""
    row = placed.rows[i]
    hint = (
        f"give {option('decimal')}"
        if entry.kind == NUMBER
        else f"give {option('triangle')} if only one triangle is the matrix"
    )
    if entry.kind == BRACKETED:
        hint = f"give it a minus sign if the brackets stand for one, or {hint}"
    raise Misfit(
        f"row {row and row.number} holds {entry.text[:40]!r}, which is not a plain number: correct "
        f"it, or {hint}",
        VALUES,
    )


def _part(values: Floats) -> str:
    """Return the triangle that holds the matrix. The other may be empty, or filled with zeros."""
    lower, upper = (side[np.tril_indices(len(values), -1)] for side in (values, values.T))
    if np.isnan(lower).all() and len(lower):
        return "upper"
    if not np.nan_to_num(upper).any():
        return "lower"
    return "whole" if np.nan_to_num(lower).any() else "upper"


def _check_filler(placed: Placed, kept: list[int], part: str) -> None:
    """The unused triangle is all empty or all filled, unless a row has slipped sideways."""
    rows = [i for i in kept if placed.rows[i]]
    columns = [j for j in kept if any(placed.entries[i][j].text for i in rows)]
    pairs = [(i, j) for i in rows for j in columns if (i < j if part == "lower" else i > j)]
    filled = [bool(placed.entries[i][j].text) for i, j in pairs]
    if any(filled) and not all(filled):
        row = placed.rows[pairs[filled.index(2 * sum(filled) <= len(filled))][0]]
        raise Misfit(
            f"row {row and row.number} is out of line with the others: look for an entry too many "
            "or too few",
            VALUES,
        )


def _check_triangles(values: Floats, part: str, names: Sequence[str]) -> None:
    below = np.tri(len(values), k=-1, dtype=bool)
    gaps = np.isnan(values) & {"lower": below, "upper": below.T, "whole": below | below.T}[part]
    if gaps.any():
        i, j = np.argwhere(gaps)[0]
        worst = names[int((gaps | gaps.T).sum(axis=0).argmax())]
        raise Misfit(
            f"there is no number for {names[i]!r} and {names[j]!r}: "
            f"fill it in, or leave a variable out, as with {option('ignore', [worst])}",
            VALUES + 0.5 * (1 - gaps.mean()),
        )
    with np.errstate(all="ignore"):
        scale = np.sqrt(np.abs(np.nan_to_num(values.diagonal(), nan=1.0)))
        unequal = np.abs(values - values.T) > _SINGLE_PRECISION * np.outer(scale, scale)
    if part == "whole" and unequal.any():
        i, j = np.argwhere(unequal)[0]
        raise Misfit(
            f"the matrix is not symmetric: {names[i]!r} and {names[j]!r} have both "
            f"{values[i, j]:g} and {values[j, i]:g}; correct one of them, or give "
            f"{option('triangle', 'lower')} or {option('triangle', 'upper')} if the two triangles "
            "hold different things",
            VALUES + 0.5 * (1 - unequal.mean()),
        )
