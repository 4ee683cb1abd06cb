"""Judging tables of least squares.

With data, `_evidence` makes the `_samples` that a claim's formulae name, less any fixed `_effects`.
`_values` computes each entry from the `_statistics` of a model and its `_clusters`, the
`_term_statistics`, a table of `_subsets` or the `_steps` of a path. `_by_data` compares, asking
`_limits` what rounding allows and `_causes` why a value is off. `_search` finds the `_conventions`
and the kind of `_errors` under which a table fits best, and `_doubts` takes back what rests on a
guess. With no data, `_by_relations` tests the `_relations` among the entries, under the
`_readings` that the table allows. `_run` does either, and reports its `_findings`.
"""
