"""What users pass in, checked and reduced to numbers.

`_tables` turns an array or a frame into doubles and names; `_arguments` turns names into positions.
`_moments` summarizes rows, or a printed matrix that `_definite` has accepted, as correlations.
"""
