"""Squares and products: where they stand among the columns, and which a subset brings along."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

import numpy as np

from modern._data._arguments import check_option
from modern._data._moments import Moments
from modern._data._numbers import Floats, Indices, Names
from modern._data._tables import check_width

KINDS = ("linear", "squares", "products", "quadratic")
_CURE = "give raw data, or a matrix of the variables, then their squares, then their products"


class Terms:
    """Columns in idep's order: p variables, the squares of those `among`, then their products."""

    def __init__(self, kind: str, p: int, among: Sequence[int]) -> None:
        self.kind = check_option(kind, "terms", KINDS)
        self.p = p
        self.linear = kind == "linear"
        self._squares = kind in ("squares", "quadratic")
        self._products = kind in ("products", "quadratic")
        self._among = sorted(among)
        self._rank = np.zeros(p, dtype=np.intp)
        self._rank[self._among] = range(len(self._among))
        if not self.linear:
            check_width(p + self.count(len(among)) - len(among), "terms")
        self.factors = [(j, j) for j in self._among] if self._squares else []
        self.factors += combinations(self._among, 2) if self._products else []

    @classmethod
    def of_order(cls, kind: str, order: int) -> "Terms":
        """Return the layout of a matrix whose columns are already expanded."""
        sizer = cls(kind, 0, ())
        p = next(p for p in range(order + 1) if sizer.count(p) >= order)
        if sizer.count(p) != order:
            raise ValueError(
                f"no set of variables makes {order} columns with terms={kind!r}: {_CURE}"
            )
        return cls(kind, p, range(p))

    @classmethod
    def of_matrix(cls, kind: str, moments: Moments) -> "Terms":
        """As :meth:`of_order`, checking what can be checked."""
        terms = cls.of_order(kind, len(moments.names))
        if not terms._agree_with(moments):
            raise ValueError(f"the last columns are not the {kind} terms of the first: {_CURE}")
        return terms

    def count(self, size: int) -> int:
        """Return how many terms `size` variables bring, themselves included."""
        return size + size * self._squares + comb(size, 2) * self._products

    def of_each(self, subsets: Indices) -> Indices:
        """Return the columns of each row of `subsets`, the variables themselves first."""
        if self.linear:
            return subsets
        parts, rank, among = [subsets], self._rank[subsets], len(self._among)
        if self._squares:
            parts.append(self.p + rank)
        if self._products:
            first, second = np.triu_indices(subsets.shape[1], 1)
            i = np.minimum(rank[:, first], rank[:, second])
            j = np.maximum(rank[:, first], rank[:, second])
            parts.append(self.p + among * self._squares + i * (2 * among - i - 3) // 2 + j - 1)
        return np.hstack(parts)

    def of(self, subset: Sequence[int]) -> list[int]:
        """Return the columns of one subset."""
        return self.of_each(np.array([subset], dtype=np.intp))[0].tolist()

    def owners(self, size: int) -> list[int]:
        """Return, for each column of a subset, the place of the last variable that it needs."""
        places = list(range(size))
        later = np.triu_indices(size, 1)[1].tolist()
        return places + places * self._squares + later * self._products

    def variables(self, term: int) -> tuple[int, ...]:
        """Return the variables that a column is made of."""
        return (term,) if term < self.p else self.factors[term - self.p]

    def names(self, names: Names) -> Names:
        """Name every column."""
        made = (f"{names[i]}^2" if i == j else f"{names[i]}*{names[j]}" for i, j in self.factors)
        return (*names, *made)

    def expand(self, values: Floats) -> Floats:
        """Return the squares and products of the columns of `values`."""
        first, second = np.array(self.factors, dtype=np.intp).reshape(-1, 2).T
        return values[:, first] * values[:, second]

    def _agree_with(self, moments: Moments) -> bool:
        """Where means are known, the mean of a product tells whether it is one."""
        mean, sd = moments.mean, moments._spread
        if mean is None or self.linear:
            return True
        return all(
            np.isclose(
                mean[term],
                moments.correlation[i, j] * sd[i] * sd[j] + np.array([mean[i] * mean[j], 0.0]),
                rtol=1e-6,
                atol=1e-6 * sd[term],
            ).any()
            for term, (i, j) in enumerate(self.factors, self.p)
        )
