"""Subset selection: the variables that best predict the others, or some responses.

`_problem` reduces the arguments to `_columns`, candidates and targets. The searches, `stepwise`
and `exact`, move through the partial covariances of `_partial` and keep their `_incumbents`.
`_describe` turns the last state into the `_results` that users see. `sizes` runs a search for many
sizes, and chooses one.
"""

from modern._subsets._progress import Progress
from modern._subsets._results import Path, Step, Subset
from modern._subsets.sizes._best_by_size import best_by_size
from modern._subsets.sizes._results import Sizes
from modern._subsets.stepwise._search import evaluate

__all__ = ["Path", "Progress", "Sizes", "Step", "Subset", "best_by_size", "evaluate"]
