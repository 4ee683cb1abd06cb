"""The private names that :mod:`conformance` uses. It reaches no others."""

from legacy import _programs as programs
from legacy._arguments import check_arguments, from_zero
from legacy._assumed import assuming
from legacy._bulk import assign, assign_block, block, restore, snapshot, vector
from legacy._floating import Floating
from legacy._machines import MACHINES
from legacy._numbers import SingularError, epsilon, f_tail, sqrt
from legacy.genstat._directives import SQRT
from legacy.genstat._theophania import STRUCTURES, check_requirements, read_repairs
from legacy.nag import _errors as errors
from legacy.nag._example import print_steps, read_data
