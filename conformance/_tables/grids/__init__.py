"""Where things stand in a paste, whatever they mean.

`_lines` strips the markup and remembers where each character came from. `_tokens` splits a line
into words and values. `_headings` names the columns from the `_vocabulary`, and `_rows` puts each
value of a row under its heading, or under none if that is in doubt.
"""
