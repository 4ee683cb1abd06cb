"""Adjusted R^2, the log-likelihood, AIC and BIC of a least-squares fit, for scalars or arrays.

`parameters` counts the coefficients, the intercept among them.
"""

from typing import Any

import numpy as np


def adjusted_r2(rss: Any, tss: Any, n: Any, parameters: Any, intercept: Any = True) -> Any:
    """Return R^2 adjusted for the degrees of freedom, of which there must be one left."""
    return 1 - rss / tss * (n - intercept) / (n - parameters)


def log_likelihood(rss: Any, n: Any) -> Any:
    """Return the greatest normal log-likelihood, which is infinite for an exact fit."""
    with np.errstate(divide="ignore"):
        return -n * (np.log(2 * np.pi / n) + np.log(rss) + 1) / 2


def penalty(by: str, n: Any) -> Any:
    """Return what "aic" or "bic" charges for a parameter."""
    return 2.0 if by == "aic" else np.log(n)


def information_criterion(by: str, loglik: Any, n: Any, parameters: Any) -> Any:
    """Return "aic" or "bic" as R's ``AIC`` and ``BIC`` do, which count the variance too."""
    return penalty(by, n) * (parameters + 1) - 2 * loglik
