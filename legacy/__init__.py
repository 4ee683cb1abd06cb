"""Five historical procedures for choosing variables, statement by statement.

The ports keep the names, argument order, order of arithmetic and defects of their sources, and
compute in the number type that their arrays hold. For real work use :mod:`modern`.
"""

from legacy import iml
from legacy._machines import machine
from legacy._runtime import Array, BoundsError, Matrix, Ref, UnassignedError, observe
from legacy.algol import comb1, idep, idepstep, onestep, outrepr
from legacy.genstat import theophania
from legacy.nag import NagError, g02ddf, g02eef

__all__ = [
    "Array",
    "BoundsError",
    "Matrix",
    "NagError",
    "Ref",
    "UnassignedError",
    "comb1",
    "g02ddf",
    "g02eef",
    "idep",
    "idepstep",
    "iml",
    "machine",
    "observe",
    "onestep",
    "outrepr",
    "theophania",
]

# Classes name this module, so that a pickle outlives a move of the files behind it.
for _each in (Array, BoundsError, Matrix, NagError, Ref, UnassignedError):
    _each.__module__ = __name__
