"""The grammar of formulae and filters: R's, with Python's spellings beside it.

Text becomes a tree of names, numbers, operators and calls, and the tree is spelt back as R would
label it. There is no syntax for attributes, subscripts or assignment, and Python never sees the
text.
"""

import re
from typing import Any, NamedTuple, NoReturn

MAX_LENGTH = 20_000
MAX_DEPTH = 40

_NAME = r"(?:[^\W\d]|\.(?!\d))[\w.]*"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)L?(?![\w.])
    |(?P<name>{_NAME}(?:\${_NAME})?)
    |(?P<quoted>`(?:[^`\\]|\\.)*`)
    |(?P<text>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')
    |(?P<sign>%in%|%/%|%%|\*\*|//|&&|\|\||[<>=!]=|[-+*/^:~()\[\],<>=!&|%])
    |(?P<other>\S).*)""",
    re.VERBOSE | re.DOTALL,
)
_SYNONYMS = {"**": "^", "&&": "&", "||": "|", "%": "%%", "//": "%/%"}
_WORDS = {"and": "&", "or": "|", "not": "not", "in": "in"}
_TRUTHS = {"TRUE": True, "True": True, "FALSE": False, "False": False}
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_POWER = {"|": 1, "&": 2, **dict.fromkeys((*COMPARISONS, "in", "not"), 4), "+": 5, "-": 5}
_POWER |= {"*": 6, "/": 6, "%in%": 7, "%%": 7, "%/%": 7, ":": 8, "^": 10}
_PREFIX = {"!": 3, "not": 3, "~": 9, "-": 9, "+": 9}


class Node(NamedTuple):
    """A piece of a formula.

    The kinds without `args` are "name", "quoted", "number", "text" and "truth". A "sum" has the
    signs of its `args` as its value; a "call" its function; "binary" and "prefix" their operator;
    a "keyword" its name. "group" is a pair of brackets.
    """

    kind: str
    value: Any = None
    args: tuple["Node", ...] = ()
    depth: int = 0


def read(text: Any, what: str, *, sides: int = 1) -> list[Node]:
    """Return the tree of an expression, or of both sides of a ``~``."""
    if not isinstance(text, str):
        raise ValueError(f"{what} is a {type(text).__name__}, but must be text")
    if len(text) > MAX_LENGTH:
        raise ValueError(
            f"{what} has {len(text):,} characters, over the limit of {MAX_LENGTH:,}: shorten it"
        )
    parser = _Parser(text, what)
    if sides == 2 and (("sign", "~") not in parser.tokens[1:] or parser.sign == "~"):
        parser.refuse("has no response: write it as in y ~ x1 + x2")
    trees = [parser.expression()]
    if sides == 2:
        parser.expect("~")
        trees.append(parser.expression())
    if parser.tokens[parser.at][0] != "end":
        parser.unexpected()
    return trees


def spell(node: Node) -> str:
    """Return an expression as R prints it."""
    kind, value, parts = node.kind, node.value, [spell(argument) for argument in node.args]
    if kind == "sum":
        rest = (f" {sign} {part}" for sign, part in zip(value[1:], parts[1:], strict=True))
        return parts[0] + "".join(rest)
    if kind == "binary":
        return (value if value in ("^", "/", ":", "%%", "%/%") else f" {value} ").join(parts)
    if kind in ("call", "group"):
        return f"{value or ''}({', '.join(parts)})"
    if kind in ("prefix", "keyword"):
        return f"{value}{' = ' * (kind == 'keyword')}{parts[0]}"
    if kind == "number":
        return f"{value:.15g}"
    if kind == "truth":
        return str(value).upper()
    return _enclosed(value, '"') if kind == "text" else quote(value)


def quote(name: str) -> str:
    """Return a column's name as it must be written in a formula."""
    bare = re.fullmatch(_NAME, name) and name not in (*_WORDS, *_TRUTHS, ".")
    return name if bare else _enclosed(name, "`")


def shorten(text: str) -> str:
    """Quote a user's text in a message."""
    return repr(text if len(text) <= 70 else text[:67] + "...")


def _enclosed(text: str, mark: str) -> str:
    return mark + text.replace("\\", "\\\\").replace(mark, "\\" + mark) + mark


def _token(match: re.Match[str]) -> tuple[str, Any]:
    kind = str(match.lastgroup)
    text = match[kind]
    if kind in ("quoted", "text"):
        return kind, re.sub(r"""\\([\\`'"])""", r"\1", text[1:-1])
    if kind == "name" and text in _WORDS:
        return "sign", _WORDS[text]
    if kind == "name" and text in _TRUTHS:
        return "truth", _TRUTHS[text]
    return kind, float(text) if kind == "number" else _SYNONYMS.get(text, text)


class _Parser:
    """Precedence climbing (Pratt, 1973), with R's precedences."""

    def __init__(self, text: str, what: str) -> None:
        self.text, self.what = text, what
        self.tokens = [*map(_token, _TOKEN.finditer(text.strip())), ("end", None)]
        self.at = self.nesting = 0

    @property
    def sign(self) -> Any:
        kind, value = self.tokens[self.at]
        return value if kind == "sign" else None

    def take(self) -> Any:
        self.at += 1
        return self.tokens[self.at - 1][1]

    def expect(self, sign: str) -> None:
        if self.sign != sign:
            self.unexpected()
        self.take()

    def refuse(self, why: str) -> NoReturn:
        raise ValueError(f"{self.what} {shorten(self.text)} {why}")

    def unexpected(self) -> NoReturn:
        kind, value = self.tokens[self.at]
        if kind == "end":
            self.refuse("ends too soon: finish it, and close its brackets")
        hint = "use names, numbers, arithmetic and functions, with `backticks` round any odd name"
        found = shorten(f"{value:g}" if kind == "number" else str(value))
        self.refuse(f"cannot be read at {found}: {'compare with ==' if value == '=' else hint}")

    def check_depth(self, depth: int) -> int:
        if depth > MAX_DEPTH:
            self.refuse(f"is nested more than {MAX_DEPTH} deep: simplify it")
        return depth

    def node(self, kind: str, value: Any, *args: Node) -> Node:
        depth = 1 + max((argument.depth for argument in args), default=0)
        return Node(kind, value, args, self.check_depth(depth))

    def expression(self, least: int = 0) -> Node:
        self.nesting = self.check_depth(self.nesting + 1)
        left = self.operand()
        while _POWER.get(self.sign, 0) > least:
            left = self.sum(left) if self.sign in ("+", "-") else self.binary(left)
        self.nesting -= 1
        return left

    def sum(self, first: Node) -> Node:
        signs, parts = ["+"], [first]
        while self.sign in ("+", "-"):
            signs.append(self.take())
            parts.append(self.expression(_POWER["+"]))
        return self.node("sum", tuple(signs), *parts)

    def binary(self, left: Node) -> Node:
        sign = self.take()
        if sign == "not":
            self.expect("in")
        right = self.expression(_POWER[sign] - (sign == "^"))
        if sign in COMPARISONS and self.sign in COMPARISONS:
            self.refuse("chains comparisons: write a < x & x < b")
        both = self.node("binary", "%in%" if sign in ("in", "not") else sign, left, right)
        return self.node("prefix", "!", both) if sign == "not" else both

    def operand(self) -> Node:
        kind = self.tokens[self.at][0]
        if self.sign in _PREFIX:
            sign = self.take()
            inner = self.expression(_PREFIX[sign])
            return self.node("prefix", sign if sign in "+-" else "!", inner)
        if self.sign in ("(", "["):
            closing = ")" if self.take() == "(" else "]"
            items = self.arguments(closing)
            if closing == ")" and len(items) == 1 and items[0].kind != "keyword":
                return self.node("group", None, *items)
            return self.node("call", "c", *items)
        if kind in ("sign", "other", "end"):
            self.unexpected()
        value = self.take()
        if kind == "name" and self.sign == "(":
            self.take()
            return self.node("call", value, *self.arguments(")"))
        return Node(kind, value)

    def arguments(self, closing: str) -> list[Node]:
        items = []
        while self.sign != closing:
            if self.tokens[self.at][0] == "name" and self.tokens[self.at + 1] == ("sign", "="):
                name, _ = self.take(), self.take()
                items.append(self.node("keyword", name, self.expression()))
            else:
                items.append(self.expression())
            if self.sign != closing:
                self.expect(",")
        self.take()
        return items
