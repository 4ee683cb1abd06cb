"""Is each printed value right?

`_run` takes each claim to `_check`, which recomputes it, asks `_rounding` about any mismatch and
has `_explain` put it in words. `_text` and `_page` lay out the `_findings`.
"""
