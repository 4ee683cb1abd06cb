"""Subset selection, forward regression and level-consistency regression, as written today.

Variables go in and come out by column name, or by position from 0 for a bare array. Inputs are
never changed. Bad input raises ValueError; what is set aside is named in a :class:`DataWarning`.
"""

from modern._best_subset import best_subset
from modern._files import read_matrix, read_moments, read_table
from modern._forward import forward_regression
from modern._inputs import MAX_VARIABLES, DataWarning
from modern._level import level_consistency
from modern._level_results import LevelConsistency, PolynomialFit
from modern._moments import Moments
from modern._progress import Progress
from modern._regression import Regression, RegressionStep
from modern._stepwise import evaluate, stepwise
from modern._subset import Path, Step, Subset

__all__ = [
    "MAX_VARIABLES",
    "DataWarning",
    "LevelConsistency",
    "Moments",
    "Path",
    "PolynomialFit",
    "Progress",
    "Regression",
    "RegressionStep",
    "Step",
    "Subset",
    "best_subset",
    "evaluate",
    "forward_regression",
    "level_consistency",
    "read_matrix",
    "read_moments",
    "read_table",
    "stepwise",
]
