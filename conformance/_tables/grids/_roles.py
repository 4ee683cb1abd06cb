"""Which lines of a table are its caption, its headings, its rows and its notes."""

import re

from conformance._tables.grids._cells import BAR, Line, Role
from conformance._tables.grids._headings import is_header
from conformance._tables.grids._tokens import tokens

CAPTION = re.compile(
    r"[\s*#_]*(?:(?:Table)?: [*_]*)?"
    r"(?i:(?:supplement\w+ |appendix )?table [A-Z]?\d[\d.]*[a-z]?|table (?-i:[IVX]+))\b"
    r"(?![\d.]*\S* +[-(\d.]|.*\bcont(?:inued|'d|\.)|[,)]| [a-z]{2})"
)
_DECIMAL = rf"[-+(\[<]{{0,3}}[\d,]*[.,]\d+[^\s{BAR}]*"
_RESULTS = re.compile(
    rf"(?<![^\s{BAR}]){_DECIMAL}(?<![,;.])[\s{BAR}*]+[-(\[<]*\.?\d"  # followed by another value
    rf"|(?<=[\t{BAR}]) *{_DECIMAL}(?<![,;])(?![^\s{BAR}])"  # or in a cell of its own
    rf"|(?<=  ){_DECIMAL} *(?:$|  )"  # or set apart
)
_MAX_SUBHEADING_WORDS = 8


def label_end(text: str) -> int | None:
    """Return where the results of a row begin, or None if the line is no row of results."""
    for match in _RESULTS.finditer(text):
        if not text[: match.start()].rstrip().endswith((":", "=", "<", ">")):
            return match.start()
    return None


def find_roles(lines: list[Line]) -> None:
    """Give a role to each line that has none from its document."""
    free = [line for line in lines if line.role is Role.NOTE]
    for line in free:
        if CAPTION.match(line.text):
            line.role = Role.CAPTION
        elif (end := label_end(line.text)) is not None:
            line.role, line.label_end = Role.RESULTS, end
    for line in free:
        if line.role is Role.NOTE and not line.is_rule:
            line.role = _role_among(line, _neighbours(lines, line, -1), _neighbours(lines, line, 1))
            line.label_end = len(line.cells[0].text) if line.role is Role.RESULTS else 0


def _role_among(line: Line, above: list[Role], below: list[Role]) -> Role:
    """Return the role of a line without decimals, from those of the lines near it."""
    is_divided = sum(bool(cell.text.strip()) for cell in line.cells) > 1
    if Role.RESULTS in below and is_header(tokens(line)):
        return Role.HEADING
    if is_divided and Role.RESULTS in above and not line.cells[0].text.strip().endswith(":"):
        return Role.RESULTS  # of counts, or of words
    if Role.RESULTS not in below:
        return Role.NOTE
    if is_divided:
        return Role.HEADING
    is_inside = above[:1] in ([Role.RESULTS], [Role.SUBHEADING], [Role.HEADING])
    is_short = len(line.text.split()) <= _MAX_SUBHEADING_WORDS
    return Role.SUBHEADING if is_inside and is_short else Role.NOTE


def _neighbours(lines: list[Line], line: Line, step: int) -> list[Role]:
    """Return the roles of the next few lines in one direction, up to a blank one."""
    found: list[Role] = []
    for number in range(line.number + step, line.number + 5 * step, step):
        if not 0 <= number < len(lines) or not (lines[number].text or lines[number].is_stated):
            break
        found.append(lines[number].role)
    return found
