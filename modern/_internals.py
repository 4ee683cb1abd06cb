"""The private names that :mod:`conformance` uses. It reaches no others."""

from modern._data._arguments import check_apart, check_count, check_option, check_unique, positions
from modern._data._definite import already_checked
from modern._data._messages import by_place, called_from, hint, listing, option, warn
from modern._data._numbers import EPS, Floats, Names
from modern._data._scaling import reciprocal, standardize
from modern._data._tables import as_table, as_vector
from modern._extras import require
from modern._files._cells import canonical
from modern._files._matrix import PrintedMatrix, matrix_moments, printed_matrix
from modern._files._options import Options
from modern._files._source import read_text
from modern._files._table import summary, whole_table
from modern._level._results import TERMS
from modern._results import Result, figure, joined, table_text, to_plain
from modern._subsets._describe import Describer
from modern._subsets._partial import Partial
from modern._subsets._problem import CRITERIA, Problem, pose
from modern._subsets._terms import KINDS, Terms
from modern._subsets.stepwise._moves import begin
