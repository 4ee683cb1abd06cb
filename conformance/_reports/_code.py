"""A port's lines, coloured for a page."""

import linecache
import textwrap
from collections.abc import Collection
from functools import cache

from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

_LINE = Markup('<{tag} class="line" data-line="{number}" style="--indent:{indent}">{code}</{tag}>')


def coloured_lines(filename: str, first: int, last: int, marked: Collection[int] = ()) -> Markup:
    """Return the lines from `first` to `last`, numbered. The `marked` ones get a pointer.

    The range is cut to the file's length, and the indentation that its lines share is dropped.
    """
    plain, coloured = linecache.getlines(filename), _coloured(filename)
    numbers = range(max(first, 1), min(last, len(plain)) + 1)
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


@cache
def _coloured(filename: str) -> list[Markup]:
    """Colour the whole file, unindented, since a range may begin inside a docstring."""
    text = "\n".join(line.strip() for line in linecache.getlines(filename))
    html = highlight(text, PythonLexer(stripnl=False), HtmlFormatter(nowrap=True))
    return [Markup(line) for line in html.split("\n")]
