"""The translation layer: the one place that knows both conventions.

**Old calls, new engine.** :func:`idep`, :func:`idepstep`, :func:`g02eef`, :func:`g02ddf`,
:func:`theophania`, :func:`forward_selection` and :func:`statistics` take the argument lists of
:mod:`legacy` and fill in its outputs, computed by :mod:`modern` in double precision. The runtime
and the procedures passed as arguments are here too, so old code moves over by changing an import.

**New calls, old engine.** The ``run_`` functions run a port on an array, a DataFrame or
:class:`modern.Moments`, defects and all, and return :mod:`modern`'s result objects.
"""

from conformance.translate._algol import idep, idepstep
from conformance.translate._genstat import theophania
from conformance.translate._iml import forward_selection, statistics
from conformance.translate._nag import g02ddf, g02eef
from conformance.translate._run_regression import run_g02eef, run_theophania
from conformance.translate._run_selection import run_duncan_dunn, run_idep, run_idepstep
from legacy import Array, Matrix, NagError, Ref, comb1, onestep, outrepr

__all__ = [
    "Array",
    "Matrix",
    "NagError",
    "Ref",
    "comb1",
    "forward_selection",
    "g02ddf",
    "g02eef",
    "idep",
    "idepstep",
    "onestep",
    "outrepr",
    "run_duncan_dunn",
    "run_g02eef",
    "run_idep",
    "run_idepstep",
    "run_theophania",
    "statistics",
    "theophania",
]
