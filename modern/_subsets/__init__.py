"""Subset selection: the variables that best predict the others, or some responses.

`_problem` reduces the arguments to `_columns`, candidates and targets. The searches, `stepwise`,
`local` and `exact`, move through the partial covariances of `_partial` and keep their
`_incumbents`. `_describe` turns the last state into the `_results` that users see, which can make a
`_prediction`. `sizes` runs a search for many sizes, and chooses one. `_stability` repeats a search
on resamples. `_responses` lets each search take its responses as values or as a formula.
"""
