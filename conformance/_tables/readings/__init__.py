"""From a grid to the claims of a case.

`content` and `programs` read the cells into drafts, in the table's own names. `_names` and
`_formulas` match those to the data, `_regressions` and `_selections` make the claims, and
`_printout` lists every number that is left. A number whose meaning is in doubt is never claimed.
"""
