"""The principal-component bound: no m columns explain more than the first m components do.

See C. R. Rao, The use and interpretation of principal component analysis in applied research,
Sankhya A 26 (1964).
"""

from collections.abc import Sequence

import numpy as np
import scipy.linalg

from modern._data._numbers import DEPENDENT, Floats
from modern._subsets._correlations import Factored
from modern._subsets._partial import Partial
from modern._subsets._problem import NOISE
from modern._subsets.exact._bounds import Forward

_MAX_TARGETS = 1_500  # more would take too long a step


def root_bounds(root: Partial, sizes: Sequence[int]) -> dict[int, float]:
    """Bound the loss of each size by the eigenvalues of the targets' partial covariances."""
    problem, terms = root.problem, root.problem.terms
    values = _eigenvalues(root)
    margin = NOISE * root.growth * len(values) * problem.weights.sum()
    unexplained = _loss_given_all(root)
    widest_first = np.sort(terms.widths[problem.candidates])[::-1]
    bounds = {}
    for size in sizes:
        keep = size - len(root.chosen)
        columns = terms.count(size) if terms.polynomial else int(widest_first[:keep].sum())
        total = max(float(values[columns:].sum()) - margin, 0.0)
        if problem.criterion == "minimax":  # the largest residual is at least their mean
            total /= max(len(problem.targets) - size * problem.interdependence, 1)
        bounds[size] = max(total, unexplained)
    return bounds


def _loss_given_all(root: Partial) -> float:
    """Bound the loss by that of the fit on every candidate, dependent or not."""
    problem, r = root.problem, root.problem.correlations
    variables = [*root.chosen, *problem.candidates.tolist()]
    if problem.interdependence or len(problem.sd) > _MAX_TARGETS:
        return 0.0
    columns = np.array(problem.terms.of(variables), dtype=np.intp)
    factor, order, rank, _ = scipy.linalg.lapack.dpstrf(r.block(columns, columns), tol=1e-13)
    cross = r.block(columns[order[:rank] - 1], problem.targets)
    basis = scipy.linalg.solve_triangular(factor[:rank, :rank], cross, trans="T")
    b = scipy.linalg.solve_triangular(factor[:rank, :rank], basis)
    left = 1 - (basis * basis).sum(axis=0) - 1e-6 - NOISE * rank * (b * b).sum(axis=0)
    if rank < len(columns):  # the others must depend on these, and not make the matrix indefinite
        rest = factor[:rank, rank:]
        if (rest * rest).sum(axis=0).max() > 1 + 1e-10:
            return 0.0
    return float(problem.combine(np.maximum(left, 0.0)))


def node_bounds(forward: Forward) -> Floats:
    """Bound the sum of the residuals for each number of free columns kept.

    Only what lies in the span of the free columns can be explained, so the components are those
    of the targets' projections on it. `kernel._build` says why a ridge is harmless.
    """
    n, total = len(forward.terms), forward.residuals.sum()
    ridge = NOISE * (1 + n / 32)
    root, failed = scipy.linalg.lapack.dpotrf(
        forward.covariance + np.diag(ridge * forward.spread**2), lower=True
    )
    if failed:
        return np.zeros(n + 1)
    z = scipy.linalg.blas.dtrsm(1.0, root, forward.cross.T, lower=True)
    gains = np.r_[0.0, np.linalg.eigvalsh(z @ z.T)[::-1].cumsum()]
    margin = 4 * ridge * (forward.growth * forward.scale + gains * np.arange(n + 1) / DEPENDENT)
    return total - gains - margin


def _eigenvalues(root: Partial) -> Floats:
    """Return them in falling order, or none if there are too many."""
    problem, targets = root.problem, root.problem.targets
    scale, r = np.sqrt(problem.weights[targets]), problem.correlations
    if isinstance(r, Factored) and len(r.z) < min(len(targets), _MAX_TARGETS):
        z = (r.z[:, targets] - r.z[:, list(root.pivots)] @ root.coefficients(targets)) * scale
        return np.linalg.eigvalsh(z @ z.T)[::-1]
    if len(targets) > _MAX_TARGETS:
        return np.zeros(0)
    return np.linalg.eigvalsh(root.block(targets, targets) * np.outer(scale, scale))[::-1]
