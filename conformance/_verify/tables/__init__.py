"""Judging tables of least squares.

With data, `_evidence` makes the `_samples` that a claim's formulae name, and `_values` computes
each entry from the `_statistics` of a model or from a `_selection`. `_by_data` compares, asking
`_limits` what rounding allows and `_causes` why a value is off. With no data, `_by_relations` puts
the entries and their `_relations` in a network of intervals. `_run` finds the `_conventions`
under which a table fits best.
"""
