"""Is each printed value right?

`_run` takes a claim about one of the old methods to `_check`, which recomputes it, asks `_rounding`
about any mismatch and has `_explain` put it in words; with no data, `_unpublished` tests it against
itself. Claims about least squares go to the judge in `_tables`.
"""
