"""The translation layer: the one place that knows both conventions.

**Old calls, new engine.** Every public name of :mod:`legacy` and of its subpackages is here, and
so are the subpackages, so old code moves over by changing an import. The routines take the old
argument lists and fill in the old outputs, computed by :mod:`modern` in double precision. Where a
repair changes the answer, a :class:`modern.DataWarning` names the erratum.

**New calls, old engine.** The ``run_`` functions run a port on an array, a DataFrame or
:class:`modern.Moments`, defects and all, and return :mod:`modern`'s result objects.
"""

from conformance.translate import algol, genstat, iml, nag
from conformance.translate._run_regression import run_g02eef, run_theophania
from conformance.translate._run_selection import run_duncan_dunn, run_idep, run_idepstep
from conformance.translate.algol import comb1, idep, idepstep, onestep, outrepr
from conformance.translate.genstat import REPAIRS, print_theophania, theophania
from conformance.translate.iml import (
    Statistics,
    Step,
    back_switch,
    correlation,
    f_test,
    forward_selection,
    sscp,
    sscp_update,
    statistics,
    sweep,
)
from conformance.translate.nag import NagError, example_program, g02ddf, g02eef
from legacy import Array, BoundsError, Matrix, Ref, UnassignedError, machine, observe

__all__ = [
    "REPAIRS",
    "Array",
    "BoundsError",
    "Matrix",
    "NagError",
    "Ref",
    "Statistics",
    "Step",
    "UnassignedError",
    "algol",
    "back_switch",
    "comb1",
    "correlation",
    "example_program",
    "f_test",
    "forward_selection",
    "g02ddf",
    "g02eef",
    "genstat",
    "idep",
    "idepstep",
    "iml",
    "machine",
    "nag",
    "observe",
    "onestep",
    "outrepr",
    "print_theophania",
    "run_duncan_dunn",
    "run_g02eef",
    "run_idep",
    "run_idepstep",
    "run_theophania",
    "sscp",
    "sscp_update",
    "statistics",
    "sweep",
    "theophania",
]
