"""Means, standard deviations and correlations. The reader of matrices places the last."""

import re
from itertools import takewhile

from conformance._tables.grids._cells import BAR, Printed
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._tokens import Token, magnitude
from conformance._tables.readings.content._drafts import Descriptives, ReaderState
from modern._internals import Options, RowOfCells, matrix_in

Values = dict[tuple[str, ...], Printed]

_OF_ONE = ("mean", "sd", "n", "min", "median", "max")
_NOT_PEARSON = re.compile(
    r"(?i)spearman|kendall|partial|covarian|coefficients?\b|estimates|\brho\b|above the diagonal"
    r"|method *= *[\"'][sk]|ktau|vcov"
)
_NOT_VARIABLES = re.compile(r"(?i).*(predicted value|residual|distance|leverage|listwise)")
_NUMBERING = re.compile(r"^\(?\d+[.)]? ")


class _Cell(str):
    """The text of a token, by which the token is found again in a matrix."""

    token: Token


def is_descriptives(table: Table) -> bool:
    return {"mean", "sd"} <= set(table.keys)


def read_descriptives(table: Table, state: ReaderState) -> None:
    """Read means and SDs, and in APA's layout the numbered columns of correlations beside them."""
    if table.keys.count("mean") > 1:
        return  # of several groups
    rows = [r for r in table.rows if r.values and r.label and not _NOT_VARIABLES.match(r.label)]
    is_numbered = all(_NUMBERING.match(row.label) for row in rows)
    paired = (_correlations([*table.header[-1:], *rows]) if is_numbered else None) or {}
    values: Values = {}
    for row in rows:
        if paired and not row.cells and None not in table.keys[:2]:
            row.cells = dict(enumerate(row.values))  # a triangle's row lacks its last cells
        name = _NUMBERING.sub("", row.label) if is_numbered else row.label
        values |= {(key, name): x.value for key, x in table.by_key(row).items() if key in _OF_ONE}
    state.drafts.append(Descriptives(state.source, table.rows[0].line.number, values | paired))


def read_correlations(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read a matrix of correlations whose first row is on this line."""
    first = rows[at]
    above = [row for row in rows[max(0, at - 8) : at] if row.tokens][-3:]
    if not (above and first.stub and first.values) or not all(map(_could_be, first.values)):
        return None
    is_pearson = "Pearson Correlation" in first.label
    body = [row for row in takewhile(_goes_on, rows[at : at + 1000]) if row.values]
    if len(above) > 1 and re.match(r"1[.)]? [^\W\d]", above[-1].text):
        body.insert(0, above.pop())  # a triangle's first row has only its label
    if len(body) < 2 or not (is_pearson or _is_headed(above[-1], first, body[0])):
        return None
    title = " ".join(row.text for row in above if not row.values)
    if (found := _correlations([above[-1], *body])) is None:
        return None
    if not _NOT_PEARSON.search(("" if is_pearson else title) + state.source.command):
        state.drafts.append(Descriptives(state.source, at, found | _p_values(found, body)))
    return body[-1].line.number + 1


def _is_headed(header: Row, first_with_values: Row, first: Row) -> bool:
    """Say whether the columns have the names or the numbers of the rows."""
    heads, label = [token.text for token in header.tokens], first_with_values.label
    is_numbered = bool(_NUMBERING.match(label)) and "2" in heads
    return label in heads or is_numbered or [first.label] == heads[1:2]


def _could_be(token: Token) -> bool:
    return token.kind == "gap" or (bool(token.values) and abs(magnitude(token.value)) <= 1)


def _goes_on(row: Row) -> bool:
    return not row.rest if row.values else row.line.is_rule or BAR in row.line.text


def _cell(token: Token) -> _Cell:
    text = token.value.text if token.kind == "number" else token.text
    cell = _Cell(f"({text})" if token.bracket else text)
    cell.token = token
    return cell


def _correlations(rows: list[Row]) -> Values | None:
    """Return each correlation, and its stars. One misprint may spoil the symmetry."""
    cells = [RowOfCells(row.line.number, list(map(_cell, row.tokens))) for row in rows]
    read = (matrix_in(cells, False, Options(triangle=triangle)) for triangle in (None, "lower"))
    found = next(filter(None, read), None)
    if not found or not found.matrix.names or found.facts["entries"] != "correlations":
        return None
    names, pairs = [_NUMBERING.sub("", name) for name in found.matrix.names], Values()
    for a, entries in zip(names, found.entries, strict=True):
        for b, entry in zip(names, entries, strict=True):
            if a != b and isinstance(entry.text, _Cell) and (token := entry.text.token).values:
                pairs["r", a, b] = token.value
                pairs |= {("stars", a, b): token.marks} if token.marks else {}
    return pairs


def _p_values(correlations: Values, body: list[Row]) -> Values:
    """Read the two-tailed tests, of which each variable has one row."""
    names = list(dict.fromkeys(name for _, name, _ in correlations))
    tests = [row for row in body if "Sig. (2-tailed)" in row.label]
    found: Values = {}
    for name, row in zip(names, tests, strict=True) if len(tests) == len(names) else ():
        heads = names if len(row.values) == len(names) else [n for n in names if n != name]
        if len(heads) == len(row.values):
            pairs = zip(heads, row.values, strict=True)
            found |= {("p", name, n): t.value for n, t in pairs if t.values and n != name}
    return found
