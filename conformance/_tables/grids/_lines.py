"""From a paste to lines of cells without markup, and the same from a table that is stated."""

import re
from bisect import bisect_left
from itertools import groupby

from conformance._tables.grids import formats
from conformance._tables.grids._cells import BAR, Cell, Line, Role, is_rule
from conformance._tables.grids._roles import find_roles
from modern._internals import respell, strip_markdown, strip_unseen

_SAME_WIDTH = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("“”", '"')
    | dict.fromkeys(map(chr, range(0x2500, 0x2580)), "─")
    | dict.fromkeys("│┃║┆┊", BAR)
    | {"∆": "Δ"}
)


def plain_lines(texts: list[str]) -> list[Line]:
    """Return the lines of a paste. Tabs, Markdown's bars or a CSV file's commas divide them."""
    lines = [Cell(line, number) for number, line in enumerate(texts)]
    for line in lines:
        _characters(line)
    _margins(lines)
    for line in lines:
        strip_markdown(line)
    _bars(lines)
    _delimited(lines)
    return _finished([(list(line.divided()), 0) for line in lines], {})


def stated_lines(table: formats.Table, texts: list[str], top: int) -> list[Line]:
    """Return the lines of a table whose cells are `texts` from `top` on, above its notes."""
    # A column in which no cell begins is only there for the sake of spans.
    columns = sorted({cell.column for cell in table.cells})
    before = [bisect_left(columns, j) for j in range(max(columns, default=0) + 2)]
    rows: list[list[Cell]] = [[] for _ in range(table.cells[-1].row + 1 if table.cells else 0)]
    illegible = illegible_values(table)
    for source, cell in enumerate(table.cells, top):
        text = "—" if cell in illegible else texts[source]
        first, end = before[cell.column], before[min(cell.column + cell.columns, len(before) - 1)]
        rows[cell.row].append(Cell(text, source, first, end - first, cell.marks))
    alone = [([Cell(text, source)], 0) for source, text in enumerate(texts)]
    caption, notes = alone[:top], alone[top + len(table.cells) :]
    body = [(row or [Cell("", top)], len(columns)) for row in rows]
    for made in (made for cells, _ in (*caption, *body, *notes) for made in cells):
        made.rewrite("[\n\t]", "  " if made.column else " ")
        _characters(made)
    roles = dict.fromkeys(range(top), Role.CAPTION)
    roles |= dict.fromkeys(range(top, top + header_rows(table)), Role.HEADING)
    return _finished([*caption, *body, ([Cell("", top)], 0), *notes], roles)


def illegible_values(table: formats.Table) -> set[formats.Cell]:
    """Return the cells with a character in doubt. A label or a heading is still read."""
    headings = header_rows(table)
    return {
        cell for cell in table.cells if not cell.is_legible and cell.column and cell.row >= headings
    }


def header_rows(table: formats.Table) -> int:
    """Count the rows of the header. One that the document does not mark holds no results."""
    if table.header_rows:
        return table.header_rows
    results = (
        c.row for c in table.cells if c.column and re.match(r"\W*\d*[.,]\d+(?!\d* ?%)", c.text)
    )
    first = min(results, default=0)
    return max((c.row + 1 for c in table.cells if c.row < first and c.column and c.text), default=0)


def _finished(rows: list[tuple[list[Cell], int]], roles: dict[int, Role]) -> list[Line]:
    """Close up a cell that is one number, part what ± joins, and find the decimal mark."""
    cells = [cell for row, _ in rows for cell in row]
    is_error = any(re.search(r"± ?(S\.?[ED]M?\b|[Ss]td|[Ss]tandard)", cell.text) for cell in cells)
    for cell in cells:
        if cell.column and " " in cell.text:
            cell.rewrite(r"^( *-?\d+\.) (?=\d+\** *$)")
            cell.rewrite(r"^( *-?[1-9]\d{0,2}) (?=\d{3}(?:\.\d+)? *$)")
        if is_error:
            cell.rewrite(" ?± ?", " ")
    lines = [Line(number, *row) for number, row in enumerate(rows)]
    comma = _has_decimal_commas(lines)
    for line in lines:
        line.comma, line.role = comma, roles.get(line.number, Role.NOTE)
    find_roles(lines)
    return lines


def _characters(line: Cell) -> None:
    strip_unseen(line)
    line.text = line.text.translate(_SAME_WIDTH)
    line.rewrite("R[\u0304\u0305]", "Adj. R")
    respell(line)


def _margins(lines: list[Cell]) -> None:
    """Strip knitr's comment marks, code fences, and a margin that every line has."""
    for line in lines:
        line.rewrite(r"^\s*(?:```|~~~).*")
    for margin in (r"^#(?: |$)", r"^\t"):
        filled = [line for line in lines if line.text.strip()]
        if all(re.match(margin, line.text) for line in filled):
            for line in filled:
                line.rewrite(margin)
    for line in lines:
        line.rewrite(r"^ *(?:##|#>)(?: |$)")
        if line.text.rstrip().endswith("*/"):  # a box of SAS's comments
            line.rewrite(r"^\s*/\*+|\*+/\s*$")


def _bars(lines: list[Cell]) -> None:
    """Make tabs of bars that only separate cells, and keep those that are drawn in line."""
    for line in lines:
        if "|" in line.text and not re.match(
            r"\s*[>.] |.*(?:~|\w\().*[^|\s]\s*[,)]\s*$", line.text
        ):
            line.rewrite(r"(?<=[>(|\s])\|(?=[tzT]\|)|(?<=[>(|\s]\|[tzT])\|", "¦")
            line.text = line.text.replace("|", BAR)
    for is_ruled, group in groupby(lines, lambda line: BAR in line.text or is_rule(line.text)):
        run = list(group) if is_ruled else []
        rows = [line.text for line in run if not is_rule(line.text)]
        if max((row.count(BAR) for row in rows), default=0) < 2:
            continue
        for line in () if _is_drawn(run, rows) else run:
            line.rewrite(rf"^\s*{BAR}|{BAR}\s*$")
            line.text = line.text.replace(BAR, "\t")


def _is_drawn(run: list[Cell], rows: list[str]) -> bool:
    has_corners = any(is_rule(line.text) and re.search("[+─]", line.text) for line in run)
    return has_corners and len({row.rfind(BAR) for row in rows}) == 1 and "\t" not in "".join(rows)


def _delimited(lines: list[Cell]) -> None:
    """Make tabs of the commas or semicolons of a CSV file."""
    for line in lines:
        if "\t" in line.text and '"*"' not in line.text:  # not the marks of regsubsets
            line.rewrite(r'(?<![^\t])"([^"\t]*)"(?![^\t])')
        if line.text.startswith('="'):  # esttab's, which a spreadsheet is not to convert
            line.rewrite(r'=?"([^"]*)"|[,;]', lambda m: "\t" if len(m[0]) == 1 else "")
    number = r'=?"?[-<(]?[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?\)?\**"?'
    for mark in ";,":
        row = re.compile(
            rf'(?:"\d*"{mark})?(?:"[^"]*"|="[^"]*"|(?:(?!  )[^{mark}\t])*'
            rf"[^{mark}\t\s0-9-]\d*)(?:{mark}+{number})+"
        )
        ends = [row.fullmatch(line.text.rstrip(f"{mark} ")) for line in lines]
        if sum(bool(match and (mark == ";" or "." in match[0])) for match in ends) < 2:
            continue
        for line in lines:
            bare = re.sub(r'"[^"]*"', "", line.text)
            if f"{mark} " not in bare:
                line.rewrite(rf'=?"([^"]*)"|{mark}', lambda m: "\t" if len(m[0]) == 1 else "")
        return


def _has_decimal_commas(lines: list[Line]) -> bool:
    """Say which mark most decimals have. Beside any point, 14,703 is taken for thousands."""
    text = re.sub(r"\w\(.{3,9}\)", "", "\n".join(line.text for line in lines))  # not F(2,29)
    points = re.findall(r"(?<![\w.])[0-9,]{0,30}\.[0-9]+(?![.\d])", text)
    commas = re.findall(r"(?<![\w.,])[0-9]*,[0-9]+(?![.,\d])", text)
    grouped = all(re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", number) for number in commas)
    return len(commas) > len(points) and not (points and grouped)
