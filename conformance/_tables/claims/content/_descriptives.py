"""Means, standard deviations and correlations."""

import re

from conformance._tables.claims.content._drafts import Descriptives, Reading
from conformance._tables.grids._lines import BAR, Printed
from conformance._tables.grids._rows import Row, Table
from conformance._tables.grids._tokens import Token, magnitude, words

Pairs = dict[tuple[str, str, str], Printed]

_NOT_PEARSON = re.compile(
    r"(?i)spearman|kendall|partial|covarian|coefficients?\b|estimates|\brho\b|above the diagonal"
)
_KINDS = re.compile(r"(Pearson Correlation|Sig\. \(([12])-tailed\)|\bN\b)")
_NOT_VARIABLES = re.compile(r"(?i).*(predicted value|residual|distance|leverage|listwise)")


def is_descriptives(table: Table) -> bool:
    return {"mean", "sd"} <= set(table.keys)


def read_descriptives(table: Table, reading: Reading) -> None:
    """Read means and SDs, and in APA's layout the numbered columns of correlations beside them."""
    if table.keys.count("mean") > 1:
        return  # of several groups
    draft = Descriptives(reading.source, table.rows[0].line.number)
    numbered = {j: c.text.split()[-1].rstrip(".") for j, c in enumerate(table.columns) if not c.key}
    rows = [
        row
        for row in table.rows
        if row.values and row.label and not _NOT_VARIABLES.match(row.label)
    ]
    names = {m[1]: m[2] for row in rows if (m := re.fullmatch(r"(\d+)\.? (.+)", row.label))}
    if len(names) < len(rows):
        names = {}
    for row in rows:
        name = re.sub(r"^\d+\.? ", "", row.label) if names else row.label
        row.describe()
        if (
            not row.cells
            and names
            and _is_lower_triangle(table, row, list(names.values()).index(name))
        ):
            row.cells = dict(enumerate(row.values))
        for key, token in table.by_key(row).items():
            if key in ("mean", "sd", "n", "min", "median", "max"):
                draft.single[key, name] = token.value
        for j, number in numbered.items():
            cell = row.cells.get(j)
            if cell and cell.values and not cell.bracket and names.get(number, name) != name:
                token = cell
                draft.paired["r", name, names[number]] = token.value
                draft.paired |= {("stars", name, names[number]): token.stars} if token.stars else {}
    if _has_two_triangles(draft):
        draft.paired.clear()
    reading.drafts.append(draft)


def _is_lower_triangle(table: Table, row: Row, place: int) -> bool:
    named = [key for key in table.keys if key]
    return table.keys[: len(named)] == named and len(row.values) - len(named) in (place, place + 1)


def _has_two_triangles(draft: Descriptives) -> bool:
    """Say whether the two halves differ throughout, as when each is of another sample."""
    pairs = draft.paired
    alike = [v.text == pairs[k, b, a].text for (k, a, b), v in pairs.items() if (k, b, a) in pairs]
    return len(alike) > 2 and 2 * sum(alike) < len(alike)


def read_correlations(rows: list[Row], at: int, reading: Reading) -> int | None:
    """Read a matrix of correlations whose first row is on this line."""
    if not rows[at].values or not rows[at].stub or not _could_be(rows[at].values):
        return None
    above = [row for row in rows[max(0, at - 8) : at] if row.tokens and not row.cells]
    title = " ".join(words(row.tokens) for row in above[-3:] if not row.values)
    if "Pearson Correlation" in rows[at].label:
        body = _spss_rows(rows, at)
        found = _spss(body)
    else:
        body = _run(rows, at)
        header = [each.text for each in above[-1].tokens] if above else []
        found = None if _NOT_PEARSON.search(title) else _plain(header, body)
    if found is None:
        return None
    draft = Descriptives(reading.source, at, paired=found)
    for row in body:
        row.describe()
    if re.search(r"(?i)method *= *[\"'][sk]|spearman|ktau|vcov", reading.source.command):
        return body[-1].line.number + 1
    reading.drafts += [] if _has_two_triangles(draft) else [draft]
    return body[-1].line.number + 1


def _could_be(values: list[Token]) -> bool:
    return all(
        each.kind == "gap" or (each.values and abs(magnitude(each.value)) <= 1) for each in values
    )


def _run(rows: list[Row], at: int) -> list[Row]:
    end = at
    while end < len(rows) and rows[end].values and rows[end].stub and not rows[end].rest:
        end += 1
    return rows[at:end]


def _plain(header: list[str], body: list[Row]) -> Pairs | None:
    """Read a square or a triangle whose columns are headed by the names of its rows."""
    names, widths = [row.label for row in body], [len(row.values) for row in body]
    count, rising = len(body), list(range(1, len(body) + 1))
    if count < 2:
        return None
    if header[-count:] == names and widths in ([count] * count, rising, rising[::-1]):
        skipped = [j * (widths == rising[::-1]) for j in range(count)]
        diagonal = [row.values[j - skipped[j]] for j, row in enumerate(body)]
        if sum(bool(each.values) and magnitude(each.value) != 1 for each in diagonal) > 1:
            return None
        columns = [names[each:] for each in skipped]
    elif header[1:] == names[:-1] and widths == rising:  # no diagonal
        columns = [header] * count
    else:
        return None
    return {
        ("r", row.label, name): token.value
        for row, heads in zip(body, columns, strict=True)
        for name, token in zip(heads, row.values, strict=False)
        if token.kind == "number" and name != row.label
    }


def _spss_rows(rows: list[Row], at: int) -> list[Row]:
    body: list[Row] = []
    for row in rows[at:]:
        if row.values and not row.rest:
            body.append(row)
        elif not row.line.is_rule and not (BAR in row.line.text and not row.values):
            break
    return body


def _spss(body: list[Row]) -> Pairs | None:
    """Read SPSS's matrices, whether each variable or each statistic has its own band of rows."""
    cells: dict[str, list[tuple[str, Row]]] = {}
    name = kind = ""
    for row in body:
        match = _KINDS.search(row.label)
        name = _KINDS.sub("", row.label, count=1).strip() or name
        kind = {"P": "r", "S": "p", "N": "n"}[match[1][0]] + (match[2] or "") if match else kind
        cells.setdefault(kind, []).append((name, row))
    names = [name for name, _ in cells.get("r", [])]
    if len(set(names)) != len(names) or any(len(row.values) != len(names) for _, row in cells["r"]):
        return None
    found: Pairs = {}
    for key, kind in (("r", "r"), ("p", "p2")):
        for name, row in cells.get(kind, []):
            heads = names if len(row.values) == len(names) else [n for n in names if n != name]
            if name in names and len(heads) == len(row.values):
                pairs = zip(heads, row.values, strict=True)
                found |= {(key, name, n): t.value for n, t in pairs if t.values and n != name}
    return found
