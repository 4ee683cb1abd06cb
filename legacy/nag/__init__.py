"""G02EEF (forward selection by QR updates) and G02DDF (coefficients from that QR).

Written from the routines' public descriptions alone, never from NAG's source. This project is
not NAG's, and NAG has not endorsed it.
"""

from legacy.nag._errors import NagError
from legacy.nag._example import example_program
from legacy.nag._g02ddf import g02ddf
from legacy.nag._g02eef import g02eef

__all__ = ["NagError", "example_program", "g02ddf", "g02eef"]
