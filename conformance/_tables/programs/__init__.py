"""The one place that knows programs. Each is one declaration, of a `Program`.

A program knows its own output by its own fixed words, so no two take the same lines, and their
order is free. The judges search for conventions without knowing which program printed a table.
"""

from conformance._tables.programs._gretl import GRETL
from conformance._tables.programs._leaps import LEAPS
from conformance._tables.programs._minitab import MINITAB
from conformance._tables.programs._others import OTHERS
from conformance._tables.programs._r import R
from conformance._tables.programs._sas import SAS
from conformance._tables.programs._spss import SPSS
from conformance._tables.programs._stata import STATA

PROGRAMS = (R, LEAPS, STATA, SAS, SPSS, MINITAB, GRETL, *OTHERS)
