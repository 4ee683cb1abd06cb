"""From the text of a formula to its terms (Wilkinson and Rogers, 1973), as R orders them.

`_formula_syntax` reads the text. Here each name must be a column and each function one of
`_formula_functions`, and the operators are expanded within limits. `_design` then makes the
columns.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from modern._data._formula_functions import CONTRASTS, FUNCTIONS, SPELLINGS
from modern._data._formula_syntax import Node, read, shorten, spell
from modern._data._messages import hint, listing

MAX_TERMS = 5000
_MAX_PRODUCTS = 500_000  # pairs of terms multiplied in the whole of one formula

_Term = frozenset[int]  # the positions of its variables, in order of first mention


@dataclass(frozen=True)
class Formula:
    """A model, with its names matched to columns."""

    text: str
    response: str
    terms: tuple[str, ...]
    intercept: bool
    variables: tuple[str, ...]  # the columns used, the response's first
    left: Node = field(repr=False)
    parts: tuple[tuple[Node, ...], ...] = field(repr=False)  # for each term, what it multiplies
    removed: tuple[Node, ...] = field(
        repr=False
    )  # named, but in no term: their gaps count, as in R
    notes: tuple[str, ...] = field(repr=False)  # what the writer may not have meant

    @property
    def plain(self) -> bool:
        """Whether the response and every term is just a column."""
        return all(len(t) == 1 and t[0].kind == "name" for t in ((self.left,), *self.parts))


def parse(text: str, columns: Iterable[Any] | None = None) -> Formula:
    """Read a formula on these columns, or on any names if there are none."""
    if not isinstance(text, str):
        raise ValueError(f"the formula is a {type(text).__name__}: give text, as in 'y ~ x1 + x2'")
    return _parse(text, None if columns is None else tuple(map(str, columns)))


def parse_expression(text: str, columns: Iterable[Any] | None, what: str) -> Node:
    """Read a filter, an expression for weights, or one variable of a formula."""
    return _Names(None if columns is None else tuple(map(str, columns)), what).bind(
        read(text, what)[0]
    )


def columns_in(*nodes: Node) -> tuple[str, ...]:
    """Return the columns that some expressions use, in order of first mention."""

    def walk(node: Node) -> Iterator[str]:
        if node.kind == "name":
            yield node.value
        for argument in node.args:
            yield from walk(argument)

    return tuple(dict.fromkeys(name for node in nodes for name in walk(node)))


def bare(node: Node) -> str:
    """Spell an expression, leaving a lone name without backticks."""
    return node.value if node.kind == "name" else spell(node)


@lru_cache(maxsize=128)
def _parse(text: str, columns: tuple[str, ...] | None) -> Formula:
    names = _Names(columns, "the formula")
    left, right = read(text, "the formula", sides=2)
    left = names.bind(left)
    if not columns_in(left):
        raise ValueError(f"the response {shorten(spell(left))} names no column: name one")
    algebra = _Algebra(names, left)
    terms = sorted(algebra.expand(right), key=len)
    if (itself := frozenset([0])) in terms:
        terms.remove(itself)
        algebra.notes.append(f"the response {bare(left)!r} is left out of the predictors")
    if any(0 in term for term in terms):
        algebra.notes.append(
            f"the response {bare(left)!r} is in an interaction, so predicts itself"
        )
    nodes, used = list(algebra.places), frozenset([0]).union(*terms)
    parts = tuple(tuple(nodes[j] for j in sorted(term)) for term in terms)
    return Formula(
        text=text,
        response=bare(left),
        terms=tuple(":".join(map(spell, term)) for term in parts),
        intercept=algebra.intercept,
        variables=columns_in(*nodes),
        left=left,
        parts=parts,
        removed=tuple(node for j, node in enumerate(nodes) if j not in used),
        notes=tuple(algebra.notes),
    )


class _Names:
    """The allow-list: every name is a column, and every call is to a listed function."""

    def __init__(self, columns: tuple[str, ...] | None, what: str) -> None:
        self.columns, self.what = columns, what
        self._exact = set(columns or ())

    def bind(self, node: Node) -> Node:
        """Return the tree with the columns' own names and R's names for the functions."""
        if node.kind in ("name", "quoted"):
            return Node("name", self._column(node.value))
        if node.kind == "call":
            return self._call(node)
        if node.kind == "keyword" and node.args[0] in (Node("name", "T"), Node("name", "F")):
            return Node("keyword", node.value, (Node("truth", node.args[0].value == "T"),))
        return Node(node.kind, node.value, tuple(map(self.bind, node.args)))

    def _call(self, node: Node) -> Node:
        name = node.value.removeprefix("np.").removeprefix("numpy.")
        name, args = SPELLINGS.get(name, name), node.args
        if name == "Q" and [argument.kind for argument in args] == ["text"]:
            return Node("name", self._column(args[0].value))
        if name == "offset":
            raise ValueError("offset() is not offered: take it from the response, as in y - z ~ x")
        if name not in FUNCTIONS:
            raise ValueError(
                f"{self.what} calls {shorten(node.value)}, which is not among the functions "
                f"allowed: {hint(name[:70], list(FUNCTIONS))}"
            )
        if name == "C":
            args = (*args[:1], *map(_called, args[1:]))
        return Node("call", name, tuple(map(self.bind, args)))

    def _column(self, name: str) -> str:
        if self.columns is None or name in self._exact:
            return name
        for wanted in (name, name.partition("$")[2] or name):  # R's data$column
            for spelling in (str, str.casefold, _dotted):
                key = spelling(wanted)
                found = [column for column in self.columns if spelling(column) == key]
                if len(found) == 1:
                    return found[0]
                if found:
                    raise ValueError(f"{name!r} may be any of {listing(found)}: spell it exactly")
        raise ValueError(
            f"{self.what} names {shorten(name)}, which is not a column: "
            f"{hint(name[:70], self.columns)}"
        )


def _called(node: Node) -> Node:
    """Read a bare ``Sum`` as ``Sum()``."""
    if node.kind == "keyword":
        return node._replace(args=(_called(node.args[0]),))
    return Node("call", node.value) if node.kind == "name" and node.value in CONTRASTS else node


def _dotted(name: str) -> str:
    """Return a heading as R's ``read.csv`` renames it, in lower case."""
    name = name if name[:1].isalpha() or name[:1] == "." else "X" + name
    return "".join(
        character if character.isalnum() or character == "_" else "." for character in name
    ).casefold()


class _Algebra:
    """Expands ``+ - : * / ^ %in%`` and ``.`` into a list of terms."""

    def __init__(self, names: _Names, response: Node) -> None:
        self.names = names
        self.places = {response: 0}
        self.intercept = True
        self.notes: list[str] = []
        self._in_response = columns_in(response)
        self._products = 0

    def expand(self, node: Node, adding: bool = True) -> list[_Term]:
        if node.kind == "group":
            return self.expand(node.args[0], adding)
        if node.kind == "sum" or (node.kind == "prefix" and node.value != "!"):
            return self._sum(node, adding)
        if node.kind == "number" and node.value in (0, 1):
            self.intercept = bool(node.value) == adding
            return []
        if node == Node("name", "."):
            return self._others()
        if node.kind == "binary" and node.value == "^":
            return self._power(node, adding)
        if node.kind == "binary" and node.value in (":", "*", "/", "%in%"):
            return self._join(node, *(self.expand(argument, adding) for argument in node.args))
        if node.kind == "binary" and node.value == "|":
            raise ValueError(
                f"{shorten(spell(node))} is a random effect or an instrument, and only linear "
                "least squares is offered: for a logical or, write it inside I()"
            )
        bound = self.names.bind(node)
        if not columns_in(bound):
            raise ValueError(
                f"{shorten(spell(bound))} is not a term: put arithmetic inside I(), "
                "and an odd name in `backticks`"
            )
        return [self._variable(bound)]

    def _variable(self, node: Node) -> _Term:
        return frozenset([self.places.setdefault(node, len(self.places))])

    def _others(self) -> list[_Term]:
        if self.names.columns is None:
            raise ValueError("the formula has a dot, but there are no data: name the variables")
        self._spend(len(self.names.columns))
        others = (name for name in self.names.columns if name not in self._in_response)
        return _distinct(self._variable(Node("name", name)) for name in others)

    def _sum(self, node: Node, adding: bool) -> list[_Term]:
        terms: dict[_Term, None] = {}
        for sign, part in zip(node.value, node.args, strict=True):
            for term in self.expand(part, adding == (sign == "+")):
                if sign == "+":
                    terms[term] = None
                else:
                    terms.pop(term, None)
        return _distinct(terms)

    def _join(self, node: Node, left: list[_Term], right: list[_Term]) -> list[_Term]:
        """A number has no terms. As in R, nothing that is joined to it on its right has any."""
        if not (left and right):
            effect = "adds no term" if not left or node.value == ":" else "is no arithmetic"
            self.notes.append(
                f"in a formula {spell(node)} {effect}: for arithmetic write I({spell(node)})"
            )
        if not left:
            return []
        sign = node.value
        if sign == "%in%":
            return self._cross(left, [frozenset().union(*right)])
        if sign == "/":
            return _distinct([*left, *self._cross([frozenset().union(*left)], right)])
        products = self._cross(left, right)
        return products if sign == ":" else _distinct([*left, *right, *products])

    def _power(self, node: Node, adding: bool) -> list[_Term]:
        base, power = self.expand(node.args[0], adding), node.args[1]
        if power.kind != "number" or power.value < 1 or power.value % 1 != 0:
            raise ValueError(
                f"in {shorten(spell(node))} the power must be a whole number, the order of the "
                "interactions: for arithmetic write it inside I()"
            )
        if len(base) == 1 and power.value > 1:
            self.notes.append(
                f"in a formula {spell(node)} is only {spell(node.args[0])}: "
                f"for the power write I({spell(node)})"
            )
        terms = base
        for _ in range(min(int(power.value), len(base)) - 1):
            terms = self._cross(base, terms)
        return terms

    def _cross(self, left: list[_Term], right: list[_Term]) -> list[_Term]:
        self._spend(len(left) * len(right))
        return _distinct(a | b for a in left for b in right)

    def _spend(self, products: int) -> None:
        self._products += products
        if self._products > _MAX_PRODUCTS:
            raise _too_many()


def _distinct(terms: Iterable[_Term]) -> list[_Term]:
    found: dict[_Term, None] = {}
    for term in terms:
        found[term] = None
        if len(found) > MAX_TERMS:
            raise _too_many()
        if len(term) > 30:
            raise ValueError("the formula has an interaction of over 30 variables: use fewer")
    return list(found)


def _too_many() -> ValueError:
    return ValueError(
        f"the formula expands too far (the limit is {MAX_TERMS:,} terms): "
        "use fewer variables or interactions"
    )
