"""What a publication says, and how to recompute it.

`_case` reads a case file into claims: `_data`, and the options and printed values that `_schema`
checks against one of the `methods`. A method drives either of the two `_engines`, legacy in any of
the `_word_lengths` or modern, and returns its outputs by the keys that the printed values have.
"""
