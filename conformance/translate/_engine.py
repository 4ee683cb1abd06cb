"""modern's side of verify, compare and audit: the old argument lists, computed by modern alone.

The public functions of the same names add the warnings that name an erratum, and may run a port to
learn whether one is due, or because modern refuses the input. These do none of that. They run a
port only for a procedure of the caller's that steers the choice.
"""

from conformance.translate._g02ddf import g02ddf
from conformance.translate._g02eef import g02eef
from conformance.translate._genstat import theophania
from conformance.translate._idep import idep
from conformance.translate._idepstep import idepstep
from conformance.translate._iml import forward_selection, statistics
from legacy import comb1, onestep

__all__ = [
    "comb1",
    "forward_selection",
    "g02ddf",
    "g02eef",
    "idep",
    "idepstep",
    "onestep",
    "statistics",
    "theophania",
]
