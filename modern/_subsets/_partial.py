"""The core of the searches: the covariances that are left once some variables are given."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.linalg

from modern._data._numbers import Floats
from modern._subsets._correlations import Index
from modern._subsets._growing import with_row
from modern._subsets._problem import NOISE, Problem, settle

_REBUILD_ABOVE = 1e6


@dataclass(frozen=True, eq=False)
class Partial:
    """The partial covariances ``A = R - basis' basis`` given the `chosen` variables.

    A is never formed, so adding or removing a variable costs O(k p) and one product with R.
    With W for the problem's weights, and k `pivots` (the chosen variables' independent terms):

    Attributes
    ----------
    basis : ndarray of shape (k, p)
        Correlations of every column with an orthonormal basis of the pivots.
    factor : ndarray of shape (k, k)
        ``basis = factor @ R[pivots]``, so that ``factor' factor`` inverts their correlations.
    variance : ndarray of shape (p,)
        The diagonal of A.
    squares : ndarray of shape (p,)
        The sum of each column's squared coefficients, by which its rounding error has grown.
    basis_products, norms : ndarray of shape (k, p) and (p,), or None
        ``basis W R``, and the squared norms of A's columns: the diagonal of ``A W A``. Adding j
        lowers the sum of the weighted residuals by ``norms[j] / variance[j]``. Kept if asked for.
    """

    problem: Problem
    chosen: tuple[int, ...]
    pivots: tuple[int, ...]
    basis: Floats
    factor: Floats
    variance: Floats
    squares: Floats
    basis_products: Floats | None = None
    norms: Floats | None = None

    @classmethod
    def empty(cls, problem: Problem, *, with_norms: bool = False) -> "Partial":
        """Return the covariances given nothing."""
        r = problem.correlations
        none = np.empty((0, len(r.diagonal)))
        start = cls(problem, (), (), none, np.empty((0, 0)), r.diagonal, np.zeros(len(r.diagonal)))
        return replace(start, basis_products=none, norms=problem.norms) if with_norms else start

    @classmethod
    def given(cls, problem: Problem, variables: Sequence[int]) -> "Partial":
        """As ``empty(problem).add_each(variables)``, in one step if they are far from dependent."""
        r, chosen = problem.correlations, tuple(variables)
        if chosen and not problem.terms.polynomial:
            pivots = tuple(term for j in chosen for term in problem.terms.own(j))
            rows = r.rows(pivots)
            root, failed = scipy.linalg.lapack.dpotrf(rows.take(pivots, axis=1), lower=True)
            factor = root if failed else scipy.linalg.lapack.dtrtri(root, lower=True)[0]
            inverse_diagonal = np.einsum("ij,ij->j", factor, factor)
            if not failed and (inverse_diagonal * problem.thresholds.take(pivots)).max() < 1e-3:
                basis = scipy.linalg.blas.dtrsm(1.0, root, rows, lower=True)
                basis = np.ascontiguousarray(basis)
                b, variance = factor.T @ basis, r.diagonal - np.einsum("ij,ij->j", basis, basis)
                squares = np.einsum("ij,ij->j", b, b)
                return cls(problem, chosen, pivots, basis, factor, variance, squares)
        return cls.empty(problem).add_each(chosen)

    def add(self, variable: int) -> "Partial | None":
        """Return the covariances given one more variable, or None if it is dependent."""
        chosen = (*self.chosen, variable)
        if self.problem.terms.linear:
            return self._pivot(variable, chosen)
        # Dependent terms are skipped. A variable is dependent only if all that it brings is.
        terms = self.problem.terms
        if not terms.polynomial:
            grown = self
            for term in terms.own(variable):
                grown = grown._pivot(term, chosen) or grown
            return None if grown is self else grown
        grown, useful = Partial.empty(self.problem), set()
        for term, owner in terms.owned(chosen).items():
            if pivoted := grown._pivot(term, chosen):
                grown = pivoted
                useful.add(owner)
        return grown if len(useful) == len(chosen) else None

    def add_each(self, variables: Iterable[int]) -> "Partial":
        """Add the variables in turn, passing over the dependent ones."""
        grown = self
        for variable in variables:
            grown = grown.add(variable) or grown
        return grown

    def remove(self, variable: int) -> "Partial":
        """Return the covariances given one variable fewer."""
        chosen = tuple(j for j in self.chosen if j != variable)
        if not self.problem.terms.linear or self.growth > _REBUILD_ABOVE:
            return Partial.empty(self.problem, with_norms=self.norms is not None).add_each(chosen)
        # Reflect the basis so that its last vector is the part that this variable alone brings.
        i = self.pivots.index(variable)
        mirror = self.factor[:, i] / np.linalg.norm(self.factor[:, i])
        mirror[-1] += np.copysign(1.0, mirror[-1])
        reflection = np.eye(len(mirror)) - np.outer(mirror, mirror / abs(mirror[-1]))
        basis, factor = reflection @ self.basis, np.delete(reflection[:-1] @ self.factor, i, axis=1)
        basis, last = basis[:-1], basis[-1]
        b = factor.T @ basis
        variance, squares = self.variance + last * last, np.einsum("ij,ij->j", b, b)
        fewer = Partial(self.problem, chosen, chosen, basis, factor, variance, squares)
        if self.basis_products is None or self.norms is None:
            return fewer
        basis_products = reflection @ self.basis_products
        norms = self.norms + fewer._norms_downdate(last, basis_products[-1])
        return replace(fewer, basis_products=basis_products[:-1], norms=norms)

    def rows(self, index: Index) -> Floats:
        """Return A[index]."""
        return self.problem.correlations.rows(index) - self.basis.take(index, axis=1).T @ self.basis

    def block(self, rows: Index, columns: Index) -> Floats:
        """Return A[rows, columns]."""
        left, right = self.basis.take(rows, axis=1), self.basis.take(columns, axis=1)
        return self.problem.correlations.block(rows, columns) - left.T @ right

    def coefficients(self, index: Index) -> Floats:
        """Return the standard coefficients of the columns `index` on the pivots."""
        return self.factor.T @ self.basis.take(index, axis=1)

    @cached_property
    def inverse_diagonal(self) -> Floats:
        """The diagonal of the inverse of the pivots' correlations."""
        return np.einsum("ij,ij->j", self.factor, self.factor)

    @cached_property
    def growth(self) -> float:
        """A bound on 1 + the squared coefficients of any column, by which errors have grown."""
        return 1.0 + float(self.inverse_diagonal.sum())

    @cached_property
    def noise(self) -> Floats:
        """The rounding error to allow for in each target's residual."""
        return NOISE * (1.0 + self.squares[self.problem.targets]) * self.unchosen

    @cached_property
    def unchosen(self) -> np.ndarray:
        """Which of the targets are not themselves chosen."""
        mask = np.ones(len(self.variance), dtype=bool)
        mask[list(self.chosen)] = False
        return mask[self.problem.targets]

    @cached_property
    def residuals(self) -> Floats:
        """Each target's share of variance left, 1 - R^2."""
        return settle(self.variance[self.problem.targets] * self.unchosen, self.noise)

    @cached_property
    def score(self) -> tuple[float, float]:
        """The loss, and the distance within which another ties with it."""
        loss, tolerance = self.problem.judge(self.residuals, self.noise)
        return float(loss), float(tolerance)

    def _pivot(self, term: int, chosen: tuple[int, ...]) -> "Partial | None":
        row, b = self.rows([term])[0], self.factor.T @ self.basis[:, term]
        pivot, thresholds = row[term], self.problem.thresholds
        room = 1 / thresholds.take(self.pivots) - self.inverse_diagonal
        if pivot <= thresholds[term] or (b * b >= pivot * room).any():
            return None
        root, k = np.sqrt(pivot), len(b)
        new = row / root
        factor = np.zeros((k + 1, k + 1))
        factor[:k, :k], factor[k, :k], factor[k, k] = self.factor, -b / root, 1 / root
        basis, variance = with_row(self.basis, new), self.variance - new * new
        slope = row / pivot
        squares = np.abs(
            self.squares + slope * (slope * (1 + b @ b) - 2 * (self.factor @ b) @ self.basis)
        )
        grown = Partial(
            self.problem, chosen, (*self.pivots, term), basis, factor, variance, squares
        )
        if self.basis_products is None or self.norms is None:
            return grown
        product = self.problem.correlations.times(self.problem.weights * new)
        norms = self.norms - self._norms_downdate(new, product)
        return replace(grown, basis_products=with_row(self.basis_products, product), norms=norms)

    def _norms_downdate(self, new: Floats, product: Floats) -> Floats:
        """Return what `norms` fall by when the basis gains `new`, with ``product = R W new``."""
        weighted = self.problem.weights * new
        cross = product - (self.basis @ weighted) @ self.basis
        return new * (2 * cross - new * (new @ weighted))
