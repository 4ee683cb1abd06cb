"""How numbers and tables are printed, for the readers of matrices and of regression tables alike.

`_numbers` knows the spellings of a number and the marks beside it, `_notes` the lines that are no
rows, and `_markup` takes LaTeX and Markdown off a `_line` that remembers its source.
"""
