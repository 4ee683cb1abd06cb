"""Least squares for one response, on the data themselves and not their cross-products.

`_forward` chooses columns by the gains that `_projection` reports. `_least_squares` then fits them,
refining in the doubled precision of `_doubled`.
"""

from modern._regression._forward import forward_regression
from modern._regression._results import Regression, RegressionStep

__all__ = ["Regression", "RegressionStep", "forward_regression"]
