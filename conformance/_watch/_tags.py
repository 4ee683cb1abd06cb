"""Finding a port's lines by their tags.

A tag is a comment such as ``# @update``, at the end of a statement or on the line above it. The
audit and the trace know lines only by these, so a statement can be reworded or moved.
"""

import ast
import linecache
from collections import defaultdict
from functools import cache

from conformance._reports._code import TAGS


def tagged(file: str, tag: str) -> list[int]:
    """Return the lines of the statements that have this tag. Of a block, that is its first line."""
    if tag not in (tags := tags_in(file)):
        raise LookupError(f"{file} has no line tagged {tag}")
    return tags[tag]


@cache
def tags_in(file: str) -> dict[str, list[int]]:
    lines = linecache.getlines(file)
    tags: dict[str, list[int]] = defaultdict(list)
    spans = sorted(
        (node.lineno, node.lineno if hasattr(node, "body") else node.end_lineno or node.lineno)
        for node in ast.walk(ast.parse("".join(lines)))
        if isinstance(node, ast.stmt)
    )
    for number, line in enumerate(lines, 1):
        if found := TAGS.search(line):
            first, last = next(span for span in spans if span[1] >= number)
            for tag in found[1].split():
                tags[tag] += range(first, last + 1)
    return dict(tags)
