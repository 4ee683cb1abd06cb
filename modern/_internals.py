"""The private names that :mod:`conformance` uses. It reaches no others."""

from modern._data._arguments import check_apart, check_count, check_option, check_unique, positions
from modern._data._definite import already_checked
from modern._data._design import Column, design, known_columns
from modern._data._factors import as_factor, find_level, is_factor, label
from modern._data._formula import Formula, bare, columns_in, parse, parse_expression
from modern._data._formula_syntax import quote, spell
from modern._data._messages import by_place, called_from, hint, listing, option, quietly, warn
from modern._data._numbers import EPS, Floats, Names
from modern._data._scaling import reciprocal, standardize
from modern._data._tables import as_table, as_vector
from modern._extras import require
from modern._files._cells import Row as RowOfCells
from modern._files._cells import canonical
from modern._files._matrix import (
    PrintedMatrix,
    matrix_in,
    matrix_moments,
    matrix_reading,
    moments_of,
    printed_matrix,
)
from modern._files._matrix._vocabulary import statistic_of
from modern._files._options import Options
from modern._files._printed._line import SourceLine
from modern._files._printed._markup import strip_markdown, strip_unseen
from modern._files._printed._notes import NOTE
from modern._files._printed._numbers import digits_pattern, half_unit, respell
from modern._files._source import read_text
from modern._files._table import overview, raw_table, summary, whole_table
from modern._level._fit import fit_level
from modern._level._results import TERMS
from modern._regression._information import adjusted_r2, log_likelihood
from modern._regression._information import penalty as information_penalty
from modern._regression._least_squares import least_squares
from modern._results import Result, figure, joined, printable, table_text, to_plain
from modern._subsets._criteria import gcd, rv
from modern._subsets._describe import Describer
from modern._subsets._partial import Partial
from modern._subsets._problem import CRITERIA, Problem, pose, read
from modern._subsets._results import as_r2
from modern._subsets._stability import Resampling
from modern._subsets._terms import KINDS, Terms
from modern._subsets.exact._all_sizes import cores
from modern._subsets.sizes._best_by_size import all_sizes, search_by_size
from modern._subsets.sizes._folds import draw_by_group
from modern._subsets.sizes._goal import Goal
from modern._subsets.sizes._method import OPTIONS, Method
from modern._subsets.stepwise._moves import begin, best_exchange
