"""Squares, products and dummies: their places among the columns, and which a subset brings."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import comb

import numpy as np

from modern._data._arguments import check_option
from modern._data._moments import Moments
from modern._data._numbers import Floats, Indices, Names
from modern._data._tables import check_width

KINDS = ("linear", "squares", "products", "quadratic")
_HINT = "give raw data, or a matrix of the variables, then their squares, then their products"


class Terms:
    """Columns in idep's order: p variables, the squares of those `among`, then their products.

    A factor, whose number of columns is in `widths`, has no square or products. Its first dummy
    stands in its own place, and its further dummies come after everything else.

    Attributes
    ----------
    polynomial, grouped, linear : bool
        Whether there are squares or products; a variable with several dummies; neither.
    factors : list of pairs
        The two variables that are multiplied in each square and product.
    further : dict
        The columns of the further dummies of each variable that has some.
    widths : ndarray of shape (p,)
        How many columns each variable has of its own: 1, or the number of its dummies.
    """

    def __init__(
        self, kind: str, p: int, among: Sequence[int], widths: Mapping[int, int] | None = None
    ) -> None:
        self.kind = check_option(kind, "terms", KINDS)
        self.p, widths = p, widths or {}
        self.polynomial = kind != "linear"
        self._squares = kind in ("squares", "quadratic")
        self._products = kind in ("products", "quadratic")
        self._among = sorted(set(among) - set(widths)) if widths else sorted(among)
        self._rank = np.full(p, -1, dtype=np.intp)
        self._rank[self._among] = range(len(self._among))
        self.widths = np.ones(p, dtype=np.intp)
        self.widths[list(widths)] = list(widths.values())
        self._widest = max(widths.values(), default=1)
        self.grouped = self._widest > 1
        self.linear = not (self.polynomial or self.grouped)
        made = self._made(len(self._among))
        if not self.linear:
            check_width(int(self.widths.sum()) + made, "terms")
        self.factors = [(j, j) for j in self._among] if self._squares else []
        self.factors += combinations(self._among, 2) if self._products else []
        self._starts = p + made + np.cumsum(self.widths - 1) - (self.widths - 1)
        self.further = {
            j: list(range(self._starts[j], self._starts[j] + widths[j] - 1))
            for j in sorted(widths)
            if widths[j] > 1
        }
        self._made_of = self.factors + [(j,) for j, own in self.further.items() for _ in own]

    @classmethod
    def of_order(cls, kind: str, order: int) -> "Terms":
        """Return the layout of a matrix whose columns are already expanded."""
        sizer = cls(kind, 0, ())
        p = next(p for p in range(order + 1) if sizer.count(p) >= order)
        if sizer.count(p) != order:
            raise ValueError(
                f"no set of variables makes {order} columns with terms={kind!r}: {_HINT}"
            )
        return cls(kind, p, range(p))

    @classmethod
    def of_matrix(cls, kind: str, moments: Moments) -> "Terms":
        """As :meth:`of_order`, checking what can be checked."""
        terms = cls.of_order(kind, len(moments.names))
        if not terms._agree_with(moments):
            raise ValueError(f"the last columns are not the {kind} terms of the first: {_HINT}")
        return terms

    def count(self, size: int) -> int:
        """Return how many columns `size` variables bring: at most, if there are factors."""
        return size * self._widest + self._made(size)

    def of_each(self, subsets: Indices) -> Indices:
        """Return the :meth:`count` columns of each row of `subsets`.

        Each variable's own come first, then the squares and the products. Where a variable has no
        column to give, its first is repeated, and will be passed over as dependent.
        """
        if self.linear:
            return subsets
        parts, rank, among = [self._own(subsets)], self._rank[subsets], len(self._among)
        if self._squares:
            parts.append(np.where(rank < 0, subsets, self.p + rank))
        if self._products:
            first, second = np.triu_indices(subsets.shape[1], 1)
            i = np.minimum(rank[:, first], rank[:, second])
            j = np.maximum(rank[:, first], rank[:, second])
            product = self.p + among * self._squares + i * (2 * among - i - 3) // 2 + j - 1
            parts.append(np.where(i < 0, subsets[:, second], product))
        return np.hstack(parts)

    def of(self, subset: Sequence[int]) -> list[int]:
        """Return the columns of one subset, each once."""
        return list(self.owned(subset))

    def owned(self, subset: Sequence[int]) -> dict[int, int]:
        """Map each column of one subset, in order, to its entry in :meth:`owners`."""
        columns = self.of_each(np.array([subset], dtype=np.intp))[0].tolist()
        return dict(zip(columns, self.owners(len(subset)), strict=True))

    def owners(self, size: int) -> list[int]:
        """Return, for each column of :meth:`of_each`, the place of the last variable it needs."""
        places = list(range(size))
        own = [place for place in places for _ in range(self._widest)]
        later = np.triu_indices(size, 1)[1].tolist() if self._products else []
        return own + places * self._squares + later

    def own(self, variable: int) -> list[int]:
        """Return a variable's own column, or a factor's dummies."""
        return [variable, *self.further.get(variable, ())]

    def variables(self, term: int) -> tuple[int, ...]:
        """Return the variables that a column is made of."""
        return (term,) if term < self.p else self._made_of[term - self.p]

    def names(self, names: Names) -> Names:
        """Name the variables, their squares and their products."""
        made = (f"{names[i]}^2" if i == j else f"{names[i]}*{names[j]}" for i, j in self.factors)
        return (*names, *made)

    def expand(self, values: Floats) -> Floats:
        """Return the squares and products of the columns of `values`."""
        first, second = np.array(self.factors, dtype=np.intp).reshape(-1, 2).T
        return values[:, first] * values[:, second]

    def _made(self, size: int) -> int:
        return size * self._squares + comb(size, 2) * self._products

    def _own(self, subsets: Indices) -> Indices:
        if not self.grouped:
            return subsets
        members, place = subsets[:, :, None], np.arange(self._widest)
        is_further = (place > 0) & (place < self.widths[members])
        columns = np.where(is_further, self._starts[members] + place - 1, members)
        return columns.reshape(len(subsets), subsets.shape[1] * self._widest)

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
