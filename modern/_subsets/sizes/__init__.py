"""How many variables to keep.

`_best_by_size` runs one of the searches of `_method` over many sizes and returns the `Sizes` of
`_results`, which chooses among them by the criteria of `_information` or by `_cross_validation`
on `_folds`.
"""
