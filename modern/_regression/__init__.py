"""Least squares for one response, on the data themselves and not their cross-products.

`_regress`, `_stepwise` and `_forward` turn a formula, a table or moments into a `_problem`. Its
terms enter and leave a `_model`, over the orthogonalized columns of `_projection`, as `_search` and
`_rules` decide. `_fit` solves the last model by `_least_squares`, which refines in the doubled
precision of `_doubled`. `_results` holds the answer, with `_summary` and `_predict` behind it.
"""

from modern._regression._forward import forward_regression
from modern._regression._regress import regress
from modern._regression._results import Regression, RegressionStep
from modern._regression._stepwise import stepwise_regression

__all__ = ["Regression", "RegressionStep", "forward_regression", "regress", "stepwise_regression"]
