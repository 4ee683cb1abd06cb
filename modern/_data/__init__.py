"""What users pass in, checked and reduced to numbers.

`_tables` turns an array or one of the `_frames` into doubles and names; `_arguments` turns names
into positions. `_response` takes a response in any of its forms, if `_pairing` finds its rows in
order. `_formula` parses a model formula, and `_design` makes its columns, with `_factors` as
contrasts. `_moments` summarizes rows, or a matrix that `_definite` has accepted, as correlations.
"""
