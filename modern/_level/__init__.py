"""Regression on level and consistency.

`_fit` scores each row and fits the polynomial twice, with a p-value from `_significance`.
`_cautions` finds what would mislead in the scores, and `_results` keeps the scales for new rows.
"""
