"""The claims of a whole paste in one piece, for the tests of reading."""

from types import SimpleNamespace

from conformance._tables.grids._grid import grids_of_text
from conformance._tables.grids._sections import Cutter
from conformance._tables.programs import PROGRAMS
from conformance._tables.readings._formulas import Given
from conformance._tables.readings._names import Names
from conformance._tables.readings._printout import NoRegression, Reader

_CUTTER = Cutter(PROGRAMS)


def read_printout(text, *, table=None, names=None, programs=PROGRAMS, **given):
    """A model that does not match the data raises, and so does a paste with nothing to read."""
    variables = None if table is None and names is None else Names(table, names)
    reader = Reader(programs, variables, Given(**given), is_paste=True)
    whole = SimpleNamespace(texts=[], claims=[], places={}, is_stated=False)
    for grid in grids_of_text(text, _CUTTER, is_paste=True):
        above, claims = len(whole.texts), len(whole.claims)
        whole.texts += grid.texts
        whole.is_stated |= grid.stated is not None
        try:
            found = reader.read(grid)
        except NoRegression:
            continue
        for reason in found.unmatched.values():
            raise ValueError(reason)
        for (j, key), places in found.places.items():
            whole.places[claims + j, key] = [(above + n, *columns) for n, *columns in places]
        whole.claims += found.claims
    if not whole.claims:
        raise ValueError("no table")
    return whole
