"""The distribution of the maximum-covariance correlation when the criterion is normal noise.

With q the terms' correlations with the criterion and C their own, the squared correlation is
(q'q)^2 / q'Cq. Write q = rho C^(1/2) u, where rho is the least-squares correlation and u has length
1. The squared correlation is then rho^2 g(u), with g(u) = (u'Cu)^2 / u'CCu. For noise, rho^2 has
the beta distribution of the usual F test, and u is uniform on the sphere and independent of it. So
the p-value is the mean over the sphere of the chance that rho^2 exceeds r^2 / g(u).
"""

from functools import cache

import numpy as np
import scipy.special

from modern._data._numbers import Floats

_NODES = 16  # for each of the sphere's angles
_GRID = 256  # values of g at which the beta distribution is evaluated


def max_covariance_p_value(error: float, correlations: Floats, n: int) -> float:
    """Return the chance that noise leaves an `error`, the root of 1 - r^2, as small as this.

    The quadrature is good to about 1% of the value. Below 1e-6 it may do worse, and even give 0.
    """
    k, left = len(correlations), min(error * error, 1.0)
    if not left > 0:  # an exact fit, or none at all
        return left
    values = np.linalg.eigvalsh(correlations)
    squares, weights = _sphere(k)
    g = (values @ squares) ** 2 / (values**2 @ squares)
    # The chance is 0 until g exceeds r^2. It is smooth in the logarithm of the excess.
    excess = g - (1 - left)
    if not (possible := excess > 0).any():
        return 0.0
    excess = np.log(excess[possible] / g[possible])  # which is log(1 - r^2 / g)
    grid = np.linspace(excess.min(), excess.max(), _GRID)
    chance = scipy.special.betainc((n - k - 1) / 2, k / 2, np.exp(grid))
    logs = np.interp(excess, grid, np.log(np.maximum(chance, 1e-308)))
    return min(float(weights[possible] @ np.exp(logs)), 1.0) if chance[-1] else 0.0


@cache
def _sphere(k: int) -> tuple[Floats, Floats]:
    """Return the squared coordinates of points on the sphere, and Gauss's weights for a mean."""
    nodes, weight = np.polynomial.legendre.leggauss(_NODES)
    sine = np.sin((nodes + 1) * np.pi / 4)
    squares, weights = np.ones((1, 1)), np.ones(1)
    for power in range(k - 1):  # each angle adds a dimension
        first = np.repeat(1 - sine**2, len(weights))
        squares = np.vstack([first, np.kron(sine**2, squares)])
        weights = np.kron(weight * sine**power, weights)
    return squares, weights / weights.sum()
