"""Undoing what Stata's logs do to their lines: SMCL, and wrapping."""

import re
from collections.abc import Iterable, Iterator

from conformance._tables.grids._logs import Numbered

_DIRECTIVE = re.compile(r"\{(\w+|\.\.\.|\.-|\*)(?: ([^{}:]{0,40}))?(?::([^{}]{0,500}))?\}")
_CHARACTERS = {"|": "|", "+": "+", "-(": "{", ")-": "}", "S|": "$", "'g": "`"}
_CHARACTERS |= dict.fromkeys(("-", "TT", "BT"), "-")
_CHARACTERS |= dict.fromkeys(("LT", "RT"), "|") | dict.fromkeys(("TLC", "TRC", "BLC", "BRC"), "+")
_MAX_WIDTH = 300

_STATA = re.compile(r"(?m)^[ \t]*+\. [a-z]+ \w|Number of obs +=|P>\|t\|")
_R = re.compile(r"(?m)^[ \t]*+Call:|\A\s*+>")  # its prompt is Stata's mark of a continued line
_CONTINUED = re.compile(r"\s*>(?: |$)")
# With n of 100,000 or more, older Stata leaves no blank between a sum of squares and its df.
_FUSED = re.compile(r"^( *(?:Residual|Total) \| [ \d.e+]{10}\d)(?=\d{6,} )")


def mended(text: str, lines: Iterable[Numbered]) -> Iterable[Numbered]:
    if re.search(r"\{(?:smcl|com|txt|res)\}", text):
        lines = _from_smcl(lines)
    if _STATA.search(text) and not _R.search(text):
        lines = _unwrapped(lines)
    if "Residual |" in text:
        lines = ((number, _FUSED.sub(r"\1 ", line)) for number, line in lines)
    return lines


def _from_smcl(lines: Iterable[Numbered]) -> Iterator[Numbered]:
    """Write Stata's markup as its text log would have it. No directive is followed."""
    shown = ""
    for number, line in lines:
        done = 0
        for match in _DIRECTIVE.finditer(line):
            shown += line[done : match.start()]
            shown += _drawn(match[1], match[2] or "", match[3] or "", len(shown))
            done = match.end()
        shown += line[done:]
        if not line.endswith("{...}"):
            yield number, shown
            shown = ""


def _drawn(name: str, argument: str, text: str, column: int) -> str:
    width = min(int(argument), _MAX_WIDTH) if argument.isdecimal() and len(argument) < 9 else 0
    if name in ("c", "char"):
        return _CHARACTERS.get(argument, "?")
    if name in ("hline", ".-"):
        return "-" * (width or max(78 - column, 0))
    if name in ("col", "space"):
        return " " * (width - 1 - column if name == "col" else width)
    return {"ralign": text.rjust, "center": text.center}.get(name, text.ljust)(width)


def _unwrapped(lines: Iterable[Numbered]) -> Iterator[Numbered]:
    """Join the lines that Stata continues after "> ". A command's are read with the command."""
    number, pieces = 0, list[str]()
    for at, line in lines:
        rest = _CONTINUED.match(line)
        if rest and pieces and not pieces[0].lstrip().startswith((". ", ">")):
            pieces.append(line[rest.end() :])
            continue
        yield from [(number, "".join(pieces))] if pieces else ()
        number, pieces = at, [line]
    yield from [(number, "".join(pieces))] if pieces else ()
