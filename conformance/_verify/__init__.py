"""Is each printed value right?

`_run` takes a claim about one of the old methods to `_check`, which recomputes it, asks `_rounding`
about any mismatch and has `_explain` put it in words; with no data, `_unpublished` tests it in a
`_network` of intervals. Least-squares `tables` have their own judge, and `_pasted` makes a case of
a printout. `_text` and `_page` lay out the `_findings`.
"""
