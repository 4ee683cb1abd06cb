"""What the judges of the five methods and of other people's tables share.

A judge makes a `_judgement` of each printed value, which ends as one of the `_findings`. Those of
one conflict are one of the `_problems`. The `_outcome` of a run holds them all, `_text` and `_page`
lay it out, and the `_results` call on those to show themselves. `_data_use` finds where the user's
data contradict a table, which a report says first.

`_mismatch` holds a number against the right one and names `_slips` of the pen, `_corners` finds how
far rounded inputs can move it, `_precision` says when a double is not enough, and `_network` tests
printed numbers against each other.
"""
