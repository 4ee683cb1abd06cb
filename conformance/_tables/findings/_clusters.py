"""The covariances of coefficients, where errors may be correlated within clusters of rows."""

from functools import cached_property
from typing import Any

import numpy as np

from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._effects import Absorbed, indicators
from conformance._tables.findings._samples import Columns, Rows
from modern._internals import Floats


class Clusters:
    """One model's rows, in clusters that are given by their `level_codes`."""

    def __init__(self, rows: Rows, columns: Columns, codes: Any) -> None:
        self.rows, self.columns, self.codes = rows, columns, codes
        self.count, self._members = int(codes.max()) + 1, indicators(codes).T.tocsr()
        self._sandwiches: dict[float, Floats] = {}
        if self.count < 2:
            raise NotCheckable("all the rows are in one cluster: name another in `cluster`")

    def covariance(self, correction: str) -> Floats:
        """Return the covariances, with one of the `CORRECTIONS` for small samples."""
        n, slopes = self.rows.n, len(self.columns)
        every = slopes + self.rows.intercept + self.rows.absorbed
        usual = self.count / (self.count - 1)
        factors = {
            "CR1": usual * np.divide(n - 1, n - every),
            "nested": usual * np.divide(n - 1, n - self._parameters_not_nested),
            "within": usual * np.divide(n - 1, n - slopes - 1),
            "slopes": usual * np.divide(n - 1, n - slopes),
            "clusters": usual,
            "rows": np.divide(n, n - slopes - (self.rows.intercept and not self.rows.absorbed)),
            "jackknife": 1 / usual,
        }
        power = {"CR2": 0.5, "CR3": 1.0, "jackknife": 1.0}.get(correction, 0.0)
        return self._sandwich(power) * factors.get(correction, 1.0)

    @cached_property
    def _parameters_not_nested(self) -> int:
        if isinstance(self.rows, Absorbed):
            return len(self.columns) + self.rows.effects.rank_outside(self.codes)
        return len(self.columns) + self.rows.intercept

    def _sandwich(self, power: float) -> Floats:
        if power not in self._sandwiches:
            versions = np.sqrt(self.rows.weights) * self.rows.fit(self.columns).residuals
            influence = self._inflated(power)
            scores = [self._members @ (influence * residuals[:, None]) for residuals in versions]
            self._sandwiches[power] = np.array([score.T @ score for score in scores])
        return self._sandwiches[power]

    @cached_property
    def _blocks(self) -> list[tuple[Any, Floats, Floats]]:
        """Each cluster's rows, and the eigenvectors and eigenvalues of its block of I - H."""
        basis, blocks = self.rows.basis(self.columns), []
        for members in np.split(self._members.indices, self._members.indptr[1:-1]):
            vectors, values, _ = np.linalg.svd(basis[members], full_matrices=False)
            blocks.append((members, vectors, 1 - values**2))
        return blocks

    def _inflated(self, power: float) -> Floats:
        """Return each row's influence, times its cluster's block of I - H to minus a power."""
        influence = self.rows.influence(self.columns).T.copy()
        for members, vectors, values in self._blocks if power else ():
            factors = np.where(values > 1e-9, np.maximum(values, 1e-9) ** -power, 0.0)
            influence[members] += vectors * (factors - 1) @ (vectors.T @ influence[members])
        return influence

    @cached_property
    def satterthwaite(self) -> Floats:
        """Each coefficient's degrees of freedom under CR2 (Bell and McCaffrey, 2002)."""
        basis, found = self.rows.basis(self.columns), []
        for influence in self._inflated(0.5).T:
            own, shared = self._members @ influence**2, self._members @ (basis * influence[:, None])
            lost = (shared**2).sum(axis=1)
            squares = own @ own - 2 * own @ lost + ((shared.T @ shared) ** 2).sum()
            found.append((own - lost).sum() ** 2 / squares)
        return np.array(found)
