"""Subset selection: the variables that best predict the others, or some responses.

`_problem` reduces the arguments to correlations, candidates and targets. The searches, `stepwise`
and `exact`, move through the partial covariances of `_partial` and keep their `_incumbents`.
`_describe` turns the last state into the `_results` that users see.
"""

from modern._subsets._progress import Progress
from modern._subsets._results import Path, Step, Subset
from modern._subsets.stepwise._search import evaluate

__all__ = ["Path", "Progress", "Step", "Subset", "evaluate"]
