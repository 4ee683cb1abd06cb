"""From a file to its tables, each a `_grid` of cells with its caption and notes.

The `formats` state their cells. A text has only blanks and tabs: `_logs` mends its lines,
`_sections` cuts it into tables, and `_lines` strips the markup. `_scope` knows other models.
Then for both, `_roles` says what each line of `_cells` is, and `_tokens` splits it into words,
values and `_marks`. `_rows` finds a `_table`, whose columns `_headings` or `_stacks` names from the
`_vocabulary`, and the `_placer` puts each value in its column.
"""
