"""Taking LaTeX, Markdown, boxes and the brackets of an array off a matrix, line for line."""

import re

from modern._files._formats._text import is_rule
from modern._files._printed._line import SourceLine
from modern._files._printed._markup import (
    is_latex,
    strip_latex,
    strip_markdown,
    strip_unseen,
    whole_rows,
)

_BARS = str.maketrans("│┃║┆┊", "|||||")


def plain_lines(lines: list[str]) -> list[str]:
    """Return as many lines, so that their numbers hold. A rule becomes an empty one."""
    if is_latex(lines):
        return list(map(_from_latex, whole_rows(lines)))
    if re.match(r"\s*(?:(?:np\.)?(?:array|matrix)\()?\[\s*\[", "".join(lines[:3])):
        return [re.sub(r"(?:np\.)?(?:array|matrix)\(|[\[\])]", " ", line) for line in lines]
    return ["" if is_rule(line) else _from_markdown(line) for line in lines]


def _from_markdown(text: str) -> str:
    line = SourceLine(text.translate(_BARS))
    if not text.isascii():
        strip_unseen(line)
    if "|" in line.text:
        strip_markdown(line)
    return line.text


def _from_latex(text: str) -> str:
    """Keep LaTeX's ampersands between the cells, and so none within them."""
    line = SourceLine(text.replace(r"\&", "and"))
    strip_latex(line)
    return line.text.replace("\t", "&").replace("^", "").strip()
