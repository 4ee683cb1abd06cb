"""How many variables to keep.

`_best_by_size` runs one of the searches of `_method` over many sizes and returns the `Sizes` of
`_results`, which chooses among them by the criteria of `_information`, by a `_goal` for the fit, or
by `_cross_validation`, which `_repeats` the search on `_folds`.
"""
