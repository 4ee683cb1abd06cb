"""Stepwise search: one addition, exchange or elimination at a time.

`_bounds` bounds the loss after every possible move, `_moves` makes the few that might be best, and
`_search` strings the winners into a path.
"""
