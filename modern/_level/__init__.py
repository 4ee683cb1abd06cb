"""Regression on level and consistency.

`_fit` scores each row and fits the polynomial twice; `_results` keeps the scales for new rows.
"""
