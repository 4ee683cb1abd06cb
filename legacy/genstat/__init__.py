"""The GENSTAT 4.04 macro THEOPHANIA of Momirović, Matečić and Knap (1989)."""

from legacy.genstat._printout import print_theophania
from legacy.genstat._theophania import REPAIRS, theophania

__all__ = ["REPAIRS", "print_theophania", "theophania"]
