"""The claims of a whole paste in one piece, for the tests of reading."""

from types import SimpleNamespace

from conformance._tables.grids._grid import grids_of_text
from conformance._tables.readings._formulas import Given
from conformance._tables.readings._names import Names
from conformance._tables.readings._printout import NoRegression, Reader


def read_printout(text, *, table=None, names=None, **given):
    """A model that does not match the data raises, and so does a paste with nothing to read."""
    variables = None if table is None and names is None else Names(table, names)
    reader = Reader(variables, Given(**given), is_paste=True)
    whole = SimpleNamespace(text="", claims=[], places={}, described=[])
    for grid in grids_of_text(text, is_paste=True):
        try:
            found = reader.read(grid)
        except NoRegression:
            lines = whole.text.count("\n")
            whole.described += [(lines + n, 0, 999) for n in range(grid.text.count("\n") + 1)]
            whole.text += grid.text + "\n"
            continue
        for reason in found.unmatched.values():
            raise ValueError(reason)
        lines, claims = whole.text.count("\n"), len(whole.claims)
        for (j, key), places in found.places.items():
            whole.places[claims + j, key] = [(lines + n, *columns) for n, *columns in places]
        whole.described += [(lines + n, *columns) for n, *columns in found.described]
        whole.claims += found.claims
        whole.text += grid.text + "\n"
    if not whole.claims:
        raise ValueError("no table")
    return whole
