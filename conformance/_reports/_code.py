"""Lines of code, coloured for a page."""

import linecache
import re
import textwrap
from collections.abc import Collection
from functools import lru_cache

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

TAGS = re.compile(r"\s*# (@[a-z-]+(?: @[a-z-]+)*)$")
"""The comment by which the audit and the trace find a line. A reader is not shown it."""

_LINE = Markup('<{tag} class="line" data-line="{number}" style="--indent:{indent}">{code}</{tag}>')


def coloured_lines(filename: str, first: int, last: int, marked: Collection[int] = ()) -> Markup:
    """Return the lines from `first` to `last`, numbered. The `marked` ones get a pointer.

    The range is cut to the file's length, and the indentation that its lines share is dropped.
    """
    plain, coloured = linecache.getlines(filename), _coloured(tuple(linecache.getlines(filename)))
    numbers = [
        number
        for number in range(max(first, 1), min(last, len(plain)) + 1)
        if not TAGS.fullmatch(plain[number - 1].rstrip())
    ]
    dedented = textwrap.dedent("".join(plain[number - 1] for number in numbers)).splitlines()
    lines = [
        _LINE.format(
            tag=Markup("mark" if number in marked else "span"),
            number=number,
            indent=len(line) - len(line.lstrip()),
            code=coloured[number - 1],
        )
        for number, line in zip(numbers, dedented, strict=True)
    ]
    return Markup('<pre class="code">{}</pre>').format(Markup().join(lines))


@lru_cache(32)
def _coloured(lines: tuple[str, ...]) -> list[Markup]:
    """Colour the whole file, unindented, since a range may begin inside a docstring."""
    text = "\n".join(TAGS.sub("", line).strip() for line in lines)
    html = highlight(text, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    return [Markup(line) for line in html.split("\n")]
