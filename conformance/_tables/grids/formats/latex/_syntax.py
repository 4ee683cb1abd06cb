"""Dividing LaTeX into tokens, groups and environments.

pylatexenc's own parser pairs dollar signs, which a column such as `>{$}c<{$}` or a label such as
"US$" throws out for the rest of the table. TeX divides an alignment first, and so do we.
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from conformance._tables.grids.formats._limits import MAX_NESTING

_LENGTH = r"[-−+]?[\d.]{0,9}[ ]?(?:pt|em|ex|mm|cm|in|bp|pc|mu|\\[a-zA-Z]+)"
_TOKEN = re.compile(
    rf"""(?mx)
    (?P<percent> (?<=\d)%(?=[^\n%]{{0,999}}\\\\) )  # as in "95% CI", which was meant to be printed
    | (?P<unseen> %.*\n?[ \t]* | ^\#[\#>]  # a comment, or what a notebook puts before output
        | \\(?:[hv]skip|m?kern|tabcolsep(?=\ ?[=\d]))\s?=?\s?{_LENGTH}
        | \\iffalse\b(?s:.*?)(?:\\fi\b|\\else\b|\Z) )
    | \\begin\s*\{{(?P<begin>[\w*]+)\}} | \\end\s*\{{(?P<end>[\w*]+)\}}
    | (?P<row> (?:\\\\\*?|\\tabularnewline\b|\\cr\b) (?:\s*\[\s*{_LENGTH}\s*\])? )
    | (?P<par> \n[ \t\r]*\n )
    | (?P<macro> \\[a-zA-Z]+ ) [ \t]* | \\(?s:.) | -{{2,3}} | [a-zA-Z]+ | \d+ | [ \t\r]+ | (?s:.)
    """
)
ROW_END = "\\\\"
_STANDS_FOR = {"row": ROW_END, "par": r"\par"}
_BRACKETS = {"o": ("[", "]"), "p": ("(", ")")}
_MAX_OPTION = 500  # tokens and groups between its brackets


@dataclass(slots=True)
class Node:
    """A token, or else a group in braces, whose `text` is "{", or an environment, by its name."""

    text: str
    start: int = 0
    children: list["Node"] = field(default_factory=list)
    is_environment: bool = False

    @property
    def is_blank(self) -> bool:
        return self.text.isspace() or self.text == r"\par"

    def descendants(self) -> Iterator["Node"]:
        for child in self.children:
            yield child
            yield from child.descendants()


def parse(text: str, start: int, end: int) -> list[Node]:
    """Parse a stretch of text. What is left open ends with whatever holds it."""
    stack = [Node("")]
    for token in _TOKEN.finditer(text, start, end):
        kind = token.lastgroup or ""
        if kind == "end" or token[0] == "}":
            names = [node.text for node in stack]
            if (closed := token["end"] or "{") in names:
                del stack[len(names) - 1 - names[::-1].index(closed) :]
        elif kind != "unseen":
            name = _STANDS_FOR.get(kind) or token[kind or 0]
            node = Node(name, token.start(), is_environment=kind == "begin")
            stack[-1].children.append(node)
            if node.is_environment or name == "{":
                stack.append(node)
            if len(stack) > MAX_NESTING:
                raise RecursionError
    return stack[0].children


def arguments(nodes: deque[Node], signature: str) -> list[list[Node]]:
    """Take a macro's arguments from the front of `nodes`.

    In the signature "m" is a mandatory one, "o" an optional one in brackets, "p" an optional one
    in parentheses, and "*" a star.
    """
    return [_argument(nodes, kind) for kind in signature]


def source(nodes: list[Node]) -> str:
    """Return the text of an argument that holds options, with no blanks."""
    return "".join(
        f"{{{source(node.children)}}}" if node.text == "{" else node.text.strip() for node in nodes
    )


def _argument(nodes: deque[Node], kind: str) -> list[Node]:
    opening, closing = _BRACKETS.get(kind, ("*", "*"))
    first = next((node.text for node in nodes if not node.text.isspace()), None)
    if first is None or (kind != "m" and first != opening):
        return []
    if kind in _BRACKETS and all(node.text != closing for node in islice(nodes, _MAX_OPTION)):
        return []
    while (node := nodes.popleft()).text.isspace():
        pass
    if kind not in _BRACKETS:
        return node.children if node.text == "{" else [node]
    inside = []
    while nodes and (node := nodes.popleft()).text != closing:
        inside.append(node)
    return inside
