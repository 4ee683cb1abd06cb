"""Subset selection, least squares and level-consistency regression, as written today.

Variables go in and come out by column name, or by position from 0 for a bare array. Inputs are
never changed. Bad input raises ValueError; what is set aside is named in a :class:`DataWarning`.
"""

from modern._data._messages import DataWarning
from modern._data._moments import Moments
from modern._data._tables import MAX_VARIABLES
from modern._files._matrix import read_matrix
from modern._files._table import read_moments, read_table
from modern._level._fit import level_consistency
from modern._level._results import InconsistencyTest, LevelConsistency, PolynomialFit
from modern._regression._forward import forward_regression
from modern._regression._regress import regress
from modern._regression._results import Regression, RegressionStep
from modern._regression._stepwise import stepwise_regression
from modern._subsets._progress import Progress
from modern._subsets._results import Path, Step, Subset
from modern._subsets._stability import Stability, stability
from modern._subsets.exact._best_subset import best_subset
from modern._subsets.local._search import local_search
from modern._subsets.sizes._best_by_size import best_by_size
from modern._subsets.sizes._results import Sizes
from modern._subsets.stepwise._search import evaluate, stepwise

__all__ = [
    "MAX_VARIABLES",
    "DataWarning",
    "InconsistencyTest",
    "LevelConsistency",
    "Moments",
    "Path",
    "PolynomialFit",
    "Progress",
    "Regression",
    "RegressionStep",
    "Sizes",
    "Stability",
    "Step",
    "Subset",
    "best_by_size",
    "best_subset",
    "evaluate",
    "forward_regression",
    "level_consistency",
    "local_search",
    "read_matrix",
    "read_moments",
    "read_table",
    "regress",
    "stability",
    "stepwise",
    "stepwise_regression",
]

# Classes name this module, so that a pickle outlives a move of the files behind it.
for _each in map(globals().get, __all__):
    if isinstance(_each, type):
        _each.__module__ = __name__
