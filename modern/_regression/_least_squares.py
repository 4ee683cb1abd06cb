"""Least squares to the last digit that the data allow, by iterative refinement.

Björck's method refines the coefficients b and the residuals r together, as the solution of
``r + X b = y`` and ``X' W r = 0``. The defects of both equations are computed in doubled precision,
and a QR decomposition in working precision solves for the corrections.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import scipy.linalg

from modern._data._numbers import Floats
from modern._data._scaling import power_of_two
from modern._regression._doubled import split, total, two_product, two_sum

_MAX_ITERATIONS = 12


@dataclass(frozen=True)
class Fit:
    """With an intercept, it is the first coefficient."""

    coef: Floats
    root: Floats  # the covariances of the coefficients are root @ root.T
    stderr: Floats
    rss: float
    residuals: Floats  # y less the fitted values, not weighted


def least_squares(
    x: Floats, y: Floats, weights: Floats | None, intercept: bool, *, df: int | None = None
) -> Fit:
    """Fit y on the independent columns of x, of shape (n, k). Weights must be positive.

    `df` gives the residual degrees of freedom, if the rows are not the observations themselves.
    """
    table = np.vstack([np.ones((int(intercept), len(y))), x.T, y])
    factor = power_of_two(table.T)
    factor[: int(intercept)] = 1.0
    table *= factor[:, None]
    w_factor = 1.0 if weights is None else float(power_of_two(weights))
    w = None if weights is None else weights * w_factor
    # Centre without error: what the subtraction rounds away is kept in `low`.
    centre = np.average(table, axis=1, weights=w) * intercept
    centre[:1] = 0.0
    pairs = [two_sum(row, -mean) for row, mean in zip(table, centre, strict=True)]
    b, b_low, r, inverse = _refine([high for high, _ in pairs], [low for _, low in pairs], w)

    if intercept:
        exact = [Fraction(high) + Fraction(low) for high, low in zip(b, b_low, strict=True)]
        moved = sum(
            Fraction(mean) * coefficient for mean, coefficient in zip(centre, exact, strict=False)
        )
        b[0] = float(exact[0] + Fraction(centre[-1]) - moved)
        inverse[0] -= centre[:-1] @ inverse
    rss, df = float(r @ (r if w is None else w * r)), len(y) - len(b) if df is None else df
    root = inverse * (np.sqrt(rss / df) if df else np.nan)
    with np.errstate(over="ignore", under="ignore"):
        units = factor[:-1] / factor[-1]
        return Fit(
            coef=b * units,
            root=root * units[:, None],
            stderr=np.linalg.norm(root, axis=1) * units,
            rss=float(rss / factor[-1] / factor[-1] / w_factor),
            residuals=r / factor[-1],
        )


def _refine(
    high: list[Floats], low: list[Floats], w: Floats | None
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return b in two parts, the residuals and the inverse of R. The last column is y."""
    k, n = len(high) - 1, len(high[0])
    if k == 0:
        return np.empty(0), np.empty(0), high[-1], np.empty((0, 0))
    root = np.ones(n) if w is None else np.sqrt(w)
    q, upper = np.linalg.qr((np.array(high[:k]) * root).T)
    inverse = scipy.linalg.lapack.dtrtri(upper)[0]
    length = np.linalg.norm(upper, axis=0)
    condition = np.linalg.norm(length[:, None] * inverse)
    halves = [split(column) for column in high[:k]]

    b, b_low, r = np.zeros(k), np.zeros(k), np.zeros(n)
    f, g, previous = high[-1], np.zeros(k), np.inf
    for iteration in range(_MAX_ITERATIONS):
        c = q.T @ (root * f) + g @ inverse
        step = scipy.linalg.solve_triangular(upper, c, check_finite=False)
        b, b_low = two_sum(b, b_low + step)
        r = r + f - q @ c / root
        size = float(np.linalg.norm(step * length))
        # The next step would be smaller than this one by about the condition times epsilon.
        if iteration and (
            size * condition <= 1e-10 * np.linalg.norm(b * length) or size >= previous
        ):
            break
        previous = size if iteration else np.inf
        f, g = _defects(halves, high[-1], low, w, b, b_low, r)
    return b, b_low, r, inverse


def _defects(
    halves: list[tuple[Floats, Floats, Floats]],
    y: Floats,
    low: list[Floats],
    w: Floats | None,
    b: Floats,
    b_low: Floats,
    r: Floats,
) -> tuple[Floats, Floats]:
    """Return ``y - r - X b`` and ``X' W r``, each rounded once."""
    f, f_low = two_sum(y, -r)
    f_low += low[-1]
    wr, wr_low = (r, np.zeros_like(r)) if w is None else two_product(split(w), split(r))
    weighted, g = split(wr), np.empty(len(b))
    for j, column in enumerate(halves):
        product, product_low = two_product(column, split(-b[j]))
        f, sum_low = two_sum(f, product)
        f_low += sum_low + product_low - (low[j] * b[j] + column[0] * b_low[j])
        product, product_low = two_product(column, weighted)
        g[j] = total(product, product_low.sum() + low[j] @ wr + column[0] @ wr_low)
    return f + f_low, g
