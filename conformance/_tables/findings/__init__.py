"""Judging tables of least squares.

With data, `_evidence` makes the `_samples` that a claim's formulae name. `_values` computes each
entry from the `_statistics` of a model, the `_term_statistics`, a table of `_subsets` or the
`_steps` of a path. `_by_data` compares, asking `_limits` what rounding allows and `_causes` why a
value is off. With no data, `_by_relations` tests the `_relations` among the entries, under
the `_readings` that the table allows. `_run` finds
the `_conventions` under which a table fits best, and reports its `_findings`.
"""
