"""Duncan and Dunn's stepwise selection for interdependence analysis and multivariate regression.

The paper prints no SAS/IML listing. This is RECONSTRUCTED from its numbered steps and formulae,
in its notation: P is the correlation matrix, and IX, IZ and IY list, from 1, the chosen
predictors, the remaining candidates and the responses.
"""

from legacy.iml._selection import Step, back_switch, forward_selection
from legacy.iml._statistics import Statistics, f_test, statistics
from legacy.iml._sweep import correlation, sscp, sscp_update, sweep

__all__ = [
    "Statistics",
    "Step",
    "back_switch",
    "correlation",
    "f_test",
    "forward_selection",
    "sscp",
    "sscp_update",
    "statistics",
    "sweep",
]

Statistics.__module__ = Step.__module__ = __name__
