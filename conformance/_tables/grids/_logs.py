"""Undoing what a log's own form does to its lines: SMCL, wrapping, and the breaks between pages."""

import re
from collections.abc import Iterable, Iterator

Numbered = tuple[int, str]
"""A line with its number in the file, from 0."""

_DIRECTIVE = re.compile(r"\{(\w+|\.\.\.|\.-|\*)(?: ([^{}:]{0,40}))?(?::([^{}]{0,500}))?\}")
_CHARACTERS = {"|": "|", "+": "+", "-(": "{", ")-": "}", "S|": "$", "'g": "`"}
_CHARACTERS |= dict.fromkeys(("-", "TT", "BT"), "-")
_CHARACTERS |= dict.fromkeys(("LT", "RT"), "|") | dict.fromkeys(("TLC", "TRC", "BLC", "BRC"), "+")
_WIDEST = 300

_STATA = re.compile(r"(?m)^[ \t]*+\. [a-z]+ \w|Number of obs +=|P>\|t\|")
_R = re.compile(r"(?m)^[ \t]*+Call:|\A\s*+>")  # its prompt is Stata's mark of a continued line
_CONTINUED = re.compile(r"\s*>(?: |$)")
_WEEKDAY = r"(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day"
_PAGE = re.compile(
    rf"\b{_WEEKDAY},? (?:\w+ \d+,|\d+ \w+) \d{{4}}\b.{{0,60}}\d\s*$|^\s*Page \d+(?: of \d+)?\s*$"
)
_PAGE_NUMBER = re.compile(r" {20,}\d{1,4}\s*")
# With n of 100,000 or more, older Stata leaves no blank between a sum of squares and its df.
_FUSED = re.compile(r"^( *(?:Residual|Total) \| [ \d.e+]{10}\d)(?=\d{6,} )")


def log_lines(text: str) -> Iterator[Numbered]:
    lines: Iterable[Numbered] = enumerate(x[0] for x in re.finditer(r"(?m)^.*$", text))
    if re.search(r"\{(?:smcl|com|txt|res)\}", text):
        lines = _from_smcl(lines)
    if "\\hlkwd{" in text:  # knitr's colours for the commands in LaTeX
        lines = ((number, re.sub(r"\\hl\w+\{([^{}]*)\}", r"\1", line)) for number, line in lines)
    lines = _without_page_breaks(lines)
    if _STATA.search(text) and not _R.search(text):
        lines = _unwrapped(lines)
    return ((number, _FUSED.sub(r"\1 ", line)) for number, line in lines)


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
    width = min(int(argument), _WIDEST) if argument.isdecimal() and len(argument) < 9 else 0
    if name in ("c", "char"):
        return _CHARACTERS.get(argument, "?")
    if name in ("hline", ".-"):
        return "-" * (width or max(78 - column, 0))
    if name in ("col", "space"):
        return " " * (width - 1 - column if name == "col" else width)
    return {"ralign": text.rjust, "center": text.center}.get(name, text.ljust)(width)


def _without_page_breaks(lines: Iterable[Numbered]) -> Iterator[Numbered]:
    """Take out a page's heading or number. One blank line at most is left in its place."""
    blanks: list[Numbered] = []
    is_break = False
    for number, line in lines:
        if _PAGE.search(line[-200:]) or (blanks and _PAGE_NUMBER.fullmatch(line)):
            is_break = True
        elif not line.strip():
            blanks.append((number, line))
        else:
            goes_on = is_break and re.match(r"\s*(?:##|>)", line)
            yield from [] if goes_on else blanks[: 1 if is_break else None]
            yield number, line
            blanks, is_break = [], False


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
