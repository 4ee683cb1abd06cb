"""What can be graded: a file for each task, with its problems and its judge.

`_base` has what they share, `_exact` the arithmetic of the right answers, and `_data` the inputs.
No judge runs a port, so the ports can be graded like any other implementation.
"""

from conformance._grade.tasks._base import Task
from conformance._grade.tasks._g02eef import G02eef
from conformance._grade.tasks._idep import Idep
from conformance._grade.tasks._idepstep import Idepstep
from conformance._grade.tasks._regression import Regression
from conformance._grade.tasks._subsets import Subsets
from conformance._grade.tasks._sweep import Sweep

TASKS: dict[str, Task] = {
    "regression": Regression(),
    "sweep": Sweep(),
    "redundancy": Subsets("redundancy"),
    "minimax": Subsets("minimax"),
    "idep": Idep(),
    "idepstep": Idepstep(),
    "g02eef": G02eef(),
}
