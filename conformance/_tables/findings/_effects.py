"""Fixed effects, absorbed without a column for each level.

The effect with the most levels is taken out by subtracting its means. The others are then solved
for from their own normal equations, so that nothing is iterated and their rank is exact. By the
theorem of Frisch, Waugh and Lovell, what is left has the slopes and residuals of the whole model.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg
import scipy.sparse

from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._samples import Columns, Fit, Rows
from modern._internals import Floats

MAX_FURTHER_LEVELS = 3_000
"""The most levels that the effects may have together. Those of the largest are not counted."""

MAX_BASIS_CELLS = 5_000_000
"""The most rows times levels for which leverages are found, as HC2, HC3, CR2 and CR3 need."""


def level_codes(column: pd.Series) -> Any:
    """Number the levels that occur from 0, in their order."""
    return pd.factorize(column, sort=True)[0]


def indicators(codes: Any) -> Any:
    """Return a sparse matrix with a column of zeros and ones for each level."""
    return scipy.sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))


def without_singletons(effects: Sequence[Any]) -> Any:
    """Return the positions of the rows that are left when no level has a single row any more."""
    kept = np.arange(len(effects[0]))
    while len(kept):
        alone = np.any([np.bincount(codes[kept])[codes[kept]] == 1 for codes in effects], axis=0)
        if not alone.any():
            return kept
        kept = kept[~alone]
    raise ValueError("every row is alone in its level of a fixed effect")


class Effects:
    """The indicators of some factors, each given by its `level_codes`, on weighted rows."""

    def __init__(self, codes: Sequence[Any], weights: Floats) -> None:
        self.codes, self.weights = sorted(codes, key=np.max, reverse=True), weights
        self._largest, *others = map(indicators, self.codes)
        sizes = [block.shape[1] for block in others]
        if sum(sizes) > MAX_FURTHER_LEVELS:
            raise NotCheckable(
                f"apart from the largest, the fixed effects have {sum(sizes):,} levels, over the "
                f"limit of {MAX_FURTHER_LEVELS:,}"
            )
        self._totals = self._largest.T @ weights
        self._means = (self._largest * (weights / self._totals[self.codes[0]])[:, None]).T.tocsr()
        further = scipy.sparse.hstack([self._largest[:, :0], *others], format="csr")
        shares, own = self._means @ further, (further.T * weights) @ further
        normal = (own - (shares.T * self._totals) @ shares).toarray()
        # Pivoting finds the levels that the rest determine, such as those of a nested effect.
        upper, order, rank = normal, np.zeros(0, int), 0
        if (normal.diagonal() > (noise := 1e-11 * own.diagonal().max(initial=0))).any():
            upper, order, rank, _ = scipy.linalg.lapack.dpstrf(normal, tol=noise)
        self._further, self._upper = further[:, order[:rank] - 1], upper[:rank, :rank]
        self._is_first = np.isin(order[:rank] - 1, np.cumsum([0, *sizes]))
        self.rank = len(self._totals) + rank

    def _demeaned(self, values: Floats) -> Floats:
        return values - self._largest @ (self._means @ values)

    def _further_fit(self, sums: Floats) -> Floats:
        solved = scipy.linalg.cho_solve((self._upper, False), sums) if len(sums) else sums
        return self._demeaned(self._further @ solved)

    def residuals(self, values: Floats) -> Floats:
        """Return what the effects leave of some columns."""
        for _ in range(2):  # the second pass takes out the rounding error of the first
            values = self._demeaned(values)
            values = values - self._further_fit(self._further.T @ (self.weights[:, None] * values))
        return values

    def at_first_levels(self) -> Floats:
        """Return each row's share in the fitted value where every factor has its first level."""
        shares = self._means[[0]].toarray()[0]
        return shares + self.weights * self._further_fit(self._is_first - self._further.T @ shares)

    def rank_outside(self, clusters: Any) -> int:
        """Count the constant, and the other levels of the effects not nested in some clusters."""
        crossed = [
            codes
            for codes in self.codes
            if (indicators(codes).T @ indicators(clusters)).nnz > codes.max() + 1
        ]
        return min(self.rank, 1 + sum(int(codes.max()) for codes in crossed))

    @cached_property
    def basis(self) -> Floats:
        """Orthonormal columns that span the indicators, times the roots of the weights."""
        if len(self.weights) * self.rank > MAX_BASIS_CELLS:
            raise NotCheckable(
                f"it takes leverages, and the rows times the levels are over {MAX_BASIS_CELLS:,}"
            )
        further = self._demeaned(self._further.toarray())
        if further.size:
            further = scipy.linalg.solve_triangular(self._upper, further.T, trans="T").T
        largest = self._largest.toarray() / np.sqrt(self._totals)
        return np.c_[largest, further] * np.sqrt(self.weights)[:, None]


class Absorbed(Rows):
    """Raw data less their fixed effects.

    The constant is that of the average effect, or with `at_first_levels` the one that a fit with
    dummy variables has. Means and standard deviations remain those of the `whole` data.
    """

    def __init__(self, whole: Rows, effects: Effects, *, at_first_levels: bool) -> None:
        self.whole, self.effects = whole, effects
        average = whole.weights / whole.weights.sum()
        shares = effects.at_first_levels() if at_first_levels else average
        self._extra_influence = (shares - average) / np.sqrt(whole.weights)
        table = np.c_[whole.design.x, whole.design.y]
        within = effects.residuals(table) + shares @ table
        design = replace(whole.design, x=within[:, :-1], y=within[:, -1])
        super().__init__(design, frequencies=whole.frequencies, noisy=whole.noisy)
        self.absorbed, self._lengths = effects.rank - 1, whole._lengths

    def centred(self) -> tuple[Floats, Floats]:
        return self.whole.centred()

    def _by_modern(self, columns: Columns) -> Fit:
        fit = super()._by_modern(columns)
        fit.unscaled[:, 0, 0] += self._extra_influence @ self._extra_influence
        return fit

    def _influence(self, columns: Columns) -> Floats:
        influence = super()._influence(columns)
        influence[0] += self._extra_influence
        return influence

    def basis(self, columns: Columns) -> Floats:
        return np.c_[self.effects.basis, super().basis(columns)[:, 1:]]
