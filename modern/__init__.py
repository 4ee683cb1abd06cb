"""Subset selection, forward regression and level-consistency regression, as written today.

Variables go in and come out by column name, or by position from 0 for a bare array. Inputs are
never changed. Bad input raises ValueError; what is set aside is named in a :class:`DataWarning`.
"""

from modern import _files, _regression, _subsets
from modern._data._messages import DataWarning
from modern._data._moments import Moments
from modern._data._tables import MAX_VARIABLES
from modern._files import *
from modern._level._fit import level_consistency
from modern._level._results import LevelConsistency, PolynomialFit
from modern._regression import *
from modern._subsets import *
from modern._subsets import exact as _exact
from modern._subsets.exact import *
from modern._subsets.stepwise._search import stepwise

__all__ = [
    "MAX_VARIABLES",
    "DataWarning",
    "LevelConsistency",
    "Moments",
    "PolynomialFit",
    "level_consistency",
    "stepwise",
]
__all__ += [*_files.__all__, *_regression.__all__, *_subsets.__all__, *_exact.__all__]

# Classes name this module, so that a pickle outlives a move of the files behind it.
for _each in map(globals().get, __all__):
    if isinstance(_each, type):
        _each.__module__ = __name__
