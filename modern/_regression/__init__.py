"""Least squares for one response, on the data themselves and not their cross-products.

`_regress`, `_stepwise` and `_forward` turn a formula, a table or moments into a `_problem`. Its
terms enter and leave a `_model`, over the orthogonalized columns of `_projection`, as `_search` and
`_rules` decide. `_fit` solves the last model by `_least_squares`, which refines in the doubled
precision of `_doubled`. `_results` holds the answer, with `_summary`, `_predict` and the
formulae of `_information` behind it.
"""
