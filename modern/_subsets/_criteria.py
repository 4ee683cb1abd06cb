"""How well a subset stands for the targets as a whole: RM, RV, GCD and generalized variances.

With S for the targets' covariances and ``fitted' fitted`` for those of their fitted values, RM
compares the two traces, RV the two Frobenius norms, and GCD the span of the subset with that of
some principal components (Cadima, Cerdeira and Minhoto 2004).
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.linalg

from modern._data._numbers import DEPENDENT, Floats


class Targets:
    """The targets' correlations, with what has been computed from them so far.

    All is kept in `store`, a dict of arrays that the subsets of one search share and that can be
    pickled with them. It starts with ``matrix`` (correlations) or ``rows`` (standardized data,
    if those are the smaller), the targets' ``index`` in that, and their relative ``scale``.
    """

    def __init__(self, store: dict[str, Any]) -> None:
        self.store, self.scale = store, store["scale"]

    @classmethod
    def of_covariance(cls, covariance: Floats) -> "Targets":
        sd = np.sqrt(np.diagonal(covariance))
        return cls({"matrix": covariance / np.outer(sd, sd), "index": range(len(sd)), "scale": sd})

    @property
    def order(self) -> int:
        """The order of the largest matrix that has to be factored."""
        return min(len(self.scale), len(self.store.get("rows", self.scale)))

    def rm(self, basis: Floats) -> float:
        """Return RM, given the targets' correlations with an orthonormal basis of the subset."""
        return min(float(np.linalg.norm(basis * self.scale) / np.linalg.norm(self.scale)), 1.0)

    def rv(self, basis: Floats) -> float:
        """Return Escoufier's RV."""
        if "norm" not in self.store:
            self.store["norm"] = np.linalg.norm(self._products())
        fitted = basis * self.scale
        return min(float(np.linalg.norm(fitted @ fitted.T) / self.store["norm"]), 1.0)

    def gcd(self, basis: Floats, components: Sequence[int] | None = None) -> float:
        """Return Yanai's GCD: by default with as many leading components as the subset has."""
        weights = self._components()
        weights = weights[:, : len(basis)] if components is None else weights[:, list(components)]
        if not len(basis):
            return 0.0
        r2 = ((basis * self.scale) @ weights) ** 2
        return min(float(r2.sum() / np.sqrt(r2.size)), 1.0)

    def log_determinant(self) -> float:
        """Return the logarithm of the determinant of the correlations."""
        if "log_determinant" not in self.store:
            singular = self.order < len(self.scale)
            self.store["log_determinant"] = -np.inf if singular else _log_det(self._correlations())
        return self.store["log_determinant"]

    def log_partial_determinant(self, basis: Floats, left: Any) -> float:
        """The same, of the partial covariances of the targets that the mask `left` picks."""
        if np.count_nonzero(left) > self.order:
            return -np.inf
        return _log_det(self._correlations(left) - basis[:, left].T @ basis[:, left])

    def _correlations(self, among: Any = slice(None)) -> Floats:
        index = np.asarray(self.store["index"])[among]
        if "matrix" in self.store:
            return self.store["matrix"][np.ix_(index, index)]
        z = self.store["rows"][:, index]
        return z.T @ z

    def _scaled_rows(self) -> Floats:
        return self.store["rows"][:, self.store["index"]] * self.scale

    def _products(self) -> Floats:
        """Return S, or the smaller matrix that has the same nonzero eigenvalues."""
        if self.order == len(self.scale):
            return self._correlations() * np.outer(self.scale, self.scale)
        z = self._scaled_rows()
        return z @ z.T

    def _components(self) -> Floats:
        """Return the weights that make principal components of variance 1, the largest first."""
        if "components" not in self.store:
            values, vectors = np.linalg.eigh(self._products())
            kept = np.flatnonzero(values > 8 * len(values) * np.spacing(values[-1]))[::-1]
            values, vectors = values[kept], vectors[:, kept]
            if self.order < len(self.scale):
                vectors = self._scaled_rows().T @ vectors / np.sqrt(values)
            self.store["components"] = vectors / np.sqrt(values)
        return self.store["components"]


def rv(covariance: Floats, chosen: Sequence[int]) -> float:
    """Return the RV of the variables at the positions `chosen`."""
    targets = Targets.of_covariance(np.asarray(covariance, dtype=float))
    return targets.rv(_basis(targets, chosen))


def gcd(
    covariance: Floats, chosen: Sequence[int], components: Sequence[int] | None = None
) -> float:
    """Return their GCD with the principal components numbered, from 0, in `components`."""
    targets = Targets.of_covariance(np.asarray(covariance, dtype=float))
    return targets.gcd(_basis(targets, chosen), components)


def _basis(targets: Targets, chosen: Sequence[int]) -> Floats:
    rows = targets.store["matrix"][list(chosen)]
    root = np.linalg.cholesky(rows[:, list(chosen)])
    return scipy.linalg.solve_triangular(root, rows, lower=True)


def _log_det(matrix: Floats) -> float:
    if not len(matrix):
        return 0.0
    root, failed = scipy.linalg.lapack.dpotrf(matrix)
    pivots = root.diagonal() ** 2
    return -np.inf if failed or pivots.min() <= DEPENDENT else float(np.log(pivots).sum())
