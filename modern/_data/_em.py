"""The normal maximum-likelihood means and covariances of rows with gaps, by the EM algorithm.

A. P. Dempster, N. M. Laird and D. B. Rubin, J. R. Statist. Soc. B 39 (1977), 1-38. The steps are
extrapolated as in R. Varadhan and C. Roland, Scand. J. Statist. 35 (2008), 335-353 (SQUAREM).
"""

from typing import NamedTuple

import numpy as np

from modern._data._numbers import EPS, Floats
from modern._data._scaling import reciprocal, standardize

MAX_COLUMNS = 1000
"""The most columns. Each step takes a time that grows as the cube of their number."""

MAX_CYCLES = 300
"""The most cycles, of about three EM steps each."""

TOLERANCE = 1e-9
"""EM has converged when a step moves no standardized mean or covariance by more than this."""

_MIN_EIGENVALUE = 1e-11  # smaller ones are raised to it, so that dependent columns can be inverted
_SINGULAR_BELOW = 1e-8
_MAX_BATCH = 4_000_000  # numbers in one stack of small matrices


class Estimate(NamedTuple):
    """The mean is ``origin + shift``, and `spread` is the standard deviation with divisor n."""

    correlation: Floats
    spread: Floats
    origin: Floats
    shift: Floats
    converged: bool
    singular: bool


def estimate(values: Floats) -> Estimate:
    """Estimate the moments of columns that have NaN for a gap. An empty one has a mean of NaN."""
    p, gaps = values.shape[1], np.isnan(values)
    first = values[gaps.argmin(axis=0), range(p)]
    z, origin, shift, spread = standardize(np.where(gaps, np.nan_to_num(first), values))
    varies = spread > 0
    z = np.where(gaps, np.nan, z * np.sqrt(len(z)))[:, varies]
    correlation, converged, singular = np.zeros((p, p)), True, False
    if varies.any():
        centre, scale = np.nanmean(z, axis=0), np.nanstd(z, axis=0)
        found, converged = _maximize((z - centre) / scale)
        mean, covariance = found[0], found[1:]
        sd = np.sqrt(covariance.diagonal())
        shift[varies] += spread[varies] * (centre + scale * mean)
        spread[varies] *= scale * sd
        correlation[np.ix_(varies, varies)] = covariance * np.outer(reciprocal(sd), reciprocal(sd))
        singular = bool(np.linalg.eigvalsh(covariance)[0] < _SINGULAR_BELOW)
    np.fill_diagonal(correlation, varies)
    shift[np.isnan(first)] = np.nan
    return Estimate(correlation, spread, origin, shift, converged, singular)


class Gaps:
    """The gaps of a table, gathered so that rows with equally many are filled together."""

    def __init__(self, values: Floats) -> None:
        self.mask = np.isnan(values)
        self.batches = []
        counts = self.mask.sum(axis=1)
        for count in np.unique(counts[counts > 0]):
            alike = np.flatnonzero(counts == count)
            for rows in np.array_split(alike, 1 + len(alike) * count**2 // _MAX_BATCH):
                columns = np.nonzero(self.mask[rows])[1].reshape(len(rows), count)
                patterns, pattern_of = np.unique(columns, axis=0, return_inverse=True)
                self.batches.append((rows[:, None], columns, patterns, pattern_of.ravel()))

    def fill(self, deviations: Floats, covariance: Floats) -> tuple[Floats, Floats, float]:
        """Put in each gap its expected value, given the rest of its row.

        Return the filled rows, the sum of the covariances that their gaps still have, and the
        deviance (-2 log L, less a constant) of the observed values. With K for the inverse of
        `covariance`, the gaps m of a row x have covariance ``inv(K[m, m])``, and expected value
        ``-inv(K[m, m]) K[m] x`` if x has zeros in them.
        """
        p = len(covariance)
        eigenvalues, vectors = np.linalg.eigh(covariance)
        eigenvalues = np.maximum(eigenvalues, _MIN_EIGENVALUE)
        root = vectors / np.sqrt(eigenvalues)
        precision = root @ root.T
        filled, unexplained = np.where(self.mask, 0.0, deviations), np.zeros(p * p)
        products, deviance = filled @ precision, len(filled) * np.log(eigenvalues).sum()
        for rows, columns, patterns, pattern_of in self.batches:
            cells, repeats = patterns[:, :, None] * p + patterns[:, None], np.bincount(pattern_of)
            blocks = precision.take(cells)
            left = np.linalg.inv(blocks)
            filled[rows, columns] = -np.einsum(
                "rij,rj->ri", left[pattern_of], products[rows, columns]
            )
            unexplained += np.bincount(cells.ravel(), (left.T * repeats).T.ravel(), p * p)
            deviance += repeats @ np.linalg.slogdet(blocks)[1]
        deviance += np.sum((filled @ root) ** 2)
        return filled, unexplained.reshape(p, p), float(deviance)


def _maximize(z: Floats) -> tuple[Floats, bool]:
    """Return the means, as a row above the covariances, and whether they converged."""
    gaps = Gaps(z)
    now = np.vstack([np.zeros(z.shape[1]), np.eye(z.shape[1])])
    for _ in range(MAX_CYCLES):
        once, _ = _step(z, gaps, now)
        # Dependent columns magnify the rounding error of a step beyond the tolerance.
        rounding = EPS / max(np.linalg.eigvalsh(now[1:])[0], _MIN_EIGENVALUE)
        if np.abs(once - now).max() <= max(TOLERANCE, rounding):
            return once, True
        now = _extrapolate(z, gaps, now, once)
    return now, False


def _step(z: Floats, gaps: Gaps, now: Floats) -> tuple[Floats, float]:
    """Return the result of one EM step, and the deviance before it."""
    filled, unexplained, deviance = gaps.fill(z - now[0], now[1:])
    shift = filled.mean(axis=0)
    filled -= shift
    covariance = (filled.T @ filled + (unexplained + unexplained.T) / 2) / len(z)
    return np.vstack([now[0] + shift, covariance]), deviance


def _extrapolate(z: Floats, gaps: Gaps, now: Floats, once: Floats) -> Floats:
    """Leap along the path of two steps, and step once more. A leap that does harm is shortened."""
    twice, deviance = _step(z, gaps, once)
    move, bend = once - now, twice - 2 * once + now
    length = np.linalg.norm(move) / (np.linalg.norm(bend) + EPS)
    while length > 1.5:
        leap = now + 2 * length * move + length**2 * bend
        if np.linalg.eigvalsh(leap[1:])[0] > 0:
            settled, reached = _step(z, gaps, leap)
            if reached <= deviance:
                return settled
        length /= 2
    return twice
