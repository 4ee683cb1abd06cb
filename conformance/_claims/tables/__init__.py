"""Claims about tables of least squares: regressions, subsets, stepwise paths and descriptives.

`_vocabulary` lists which of the `_statistics` each kind of table may print. `_read` checks a claim
against it, and flattens the printed values into entries, each with its place and a name.
`_spelling` is how programs write terms.
"""
