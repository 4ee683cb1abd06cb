"""From a file to its tables, each a `_grid` of cells with its caption and notes.

The `formats` state their cells. A text has only blanks and tabs: `_logs` mends its lines,
`_sections` cuts it into tables, and `_lines` strips the markup. `_scope` knows other models.
Then for both, `_tokens` splits a line into words and values, `_headings` names the columns from the
`_vocabulary`, and each value is put under its heading: by its `_cells` if the header has as many,
and otherwise by lining the `_rows` up.
"""
