"""The design matrix of a formula on a table, with the columns that R's ``lm`` would make."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from modern._data._arguments import check_unique
from modern._data._factors import Factor
from modern._data._formula import MAX_TERMS, Formula, bare, parse, parse_expression
from modern._data._formula_functions import Basis, Logical, to_factor
from modern._data._formula_syntax import Node, shorten, spell
from modern._data._formula_values import Evaluator
from modern._data._messages import hint, listing
from modern._data._numbers import Floats, Indices
from modern._data._response import refuse_gaps, take_out
from modern._data._tables import as_table

MAX_CELLS = 100_000_000
"""The most numbers that factors and interactions may add to those in the table."""


class Column(NamedTuple):
    """A column of a design: R's name for it, its term, and each variable in it with its level."""

    name: str
    term: str
    parts: tuple[tuple[str, str | None], ...]


@dataclass(frozen=True)
class Design:
    """The response and the columns of a model, on the rows that can be used."""

    response: str
    y: Floats
    x: Floats  # without the intercept; aliased columns included
    weights: Floats | None
    intercept: bool
    terms: tuple[str, ...]
    rows: Indices
    levels: dict[str, tuple[str, ...]]  # the reference first
    columns: tuple[Column, ...]
    formula: Formula = field(repr=False)
    incomplete: int  # rows that passed the filter, but were dropped for a gap
    memory: dict[str, Any] = field(repr=False)  # for `new_rows`

    def is_factor(self, variable: Node) -> bool:
        """Say whether one of the formula's variables is coded as a factor."""
        return f"levels of {spell(variable)}" in self.memory


def design(
    frame: pd.DataFrame,
    formula: str | Formula,
    *,
    weights: Any = None,
    where: str | None = None,
    references: dict[str, Any] | None = None,
    every_level: bool = False,
    missing: str | None = None,
) -> Design:
    """Return the design on the complete rows that pass the filter and have some weight.

    As in R, ``poly``, ``scale`` and ``mean`` see every row of the frame, and a factor has only the
    levels of the rows kept. With no intercept, `every_level` gives a column for each level to every
    factor that is a term alone, and not only to the first: a search may remove the first. With
    `missing` "raise", a gap in a row that passes the filter is refused.
    """
    names = known_columns(frame)
    model = formula if isinstance(formula, Formula) else parse(formula, names)
    evaluate = Evaluator(frame)
    y = _numeric(evaluate(model.left), f"the response {shorten(model.response)}")
    values = _variables(evaluate, model)
    w = _weights(frame, names, weights, missing)
    wanted = np.ones(len(frame), bool) if where is None else _filter(frame, names, where)
    found = _gaps_by_name(evaluate, model, {model.left: y, **values}, w)
    gappy = [name for name, is_missing in found.items() if np.any(wanted & is_missing)]
    if gappy and missing == "raise":
        refuse_gaps("the table", gappy)
    gaps = reduce(np.logical_or, found.values())
    rows = np.flatnonzero(wanted & ~gaps & (True if w is None else w != 0))
    if not len(rows):
        raise ValueError(_why_no_rows(wanted, gappy))
    values = _on_rows(values, rows, references or {})
    factors = {node: value for node, value in values.items() if isinstance(value, Factor)}
    evaluate.memory.update({f"levels of {spell(n)}": f.levels for n, f in factors.items()})
    evaluate.memory.update({f"contrast of {spell(n)}": f.contrast for n, f in factors.items()})
    evaluate.memory["every level"] = every_level
    x, columns = _matrix(model, values, len(rows), every_level)
    y, w = y[rows], None if w is None else _check_weights(w[rows], rows)
    _check_finite(y[:, None], [model.response], rows)
    _check_finite(x, [column.name for column in columns], rows)
    levels = {factor.name: factor.levels for factor in factors.values()}
    incomplete = int(np.count_nonzero(wanted & gaps))
    fields = (model.intercept, model.terms, rows, levels, columns, model, incomplete)
    return Design(model.response, y, x, w, *fields, evaluate.memory)


def _gaps_by_name(
    evaluate: Evaluator, model: Formula, values: dict[Node, Any], w: Floats | None
) -> dict[str, Any]:
    """Mark the rows that each variable lacks. A term that the formula removes still costs rows."""
    found = {bare(node): _gaps(value) for node, value in values.items()}
    for node in model.removed:
        is_column = node.kind == "name"
        found[bare(node)] = evaluate.gaps_in(node.value) if is_column else _gaps(evaluate(node))
    if w is not None:
        found["(weights)"] = np.isnan(w)
    return found


def known_columns(frame: pd.DataFrame) -> tuple[str, ...]:
    """Return the names that a formula may use, with those that a file's reader gave up on."""
    names = tuple(map(str, check_unique(map(str, frame.columns))))
    return (
        *names,
        *(column for column in frame.attrs.get("unreadable", ()) if column not in names),
    )


def new_rows(frame: pd.DataFrame, model: Formula, memory: dict[str, Any], terms: Any) -> Floats:
    """Return the columns of the `terms` (positions) on new rows, coded as in the fit."""
    if any(model.left in model.parts[j] for j in terms):  # R would drop it from the interaction
        raise ValueError(
            f"the response {shorten(model.response)} is in an interaction, so new rows cannot be "
            "predicted: take it out of the formula's right side"
        )
    evaluate = Evaluator(frame, dict(memory))
    values = _variables(evaluate, replace(model, parts=tuple(model.parts[j] for j in terms)))
    for node, value in values.items():
        if isinstance(value, Factor):
            known = value.known(memory[f"levels of {spell(node)}"])
            values[node] = replace(known, contrast=memory[f"contrast of {spell(node)}"])
    factors = {n for term in model.parts for n in term if f"levels of {spell(n)}" in memory}
    full = _uncontrasted(model, factors, memory["every level"])
    blocks = [_term(model.parts[j], "", values, full[j])[0] for j in terms]
    return np.hstack([np.empty((len(frame), 0)), *blocks])


def _variables(evaluate: Evaluator, model: Formula) -> dict[Node, Any]:
    nodes = dict.fromkeys(node for term in model.parts for node in term)
    values, width = {}, 0
    for node in nodes:
        value = evaluate(node)
        if isinstance(value, Logical) and value.values.ndim:
            value = replace(to_factor(value), name=bare(node))
        if not isinstance(value, Factor | Basis):
            value = _numeric(value, f"the term {shorten(spell(node))}")
        width += value.values.shape[1] if isinstance(value, Basis) else node.kind != "name"
        check_size(len(evaluate.frame), width, 0)
        values[node] = value
    return values


def _numeric(value: Any, what: str) -> Floats:
    value = value.values if isinstance(value, Logical) else value
    if isinstance(value, Factor):
        raise ValueError(f"{what} is text or a factor, but must be numbers: name another column")
    if not isinstance(value, np.ndarray) or value.ndim != 1:
        raise ValueError(f"{what} does not give one number for each row: rewrite it")
    return value


def _gaps(value: Any) -> Any:
    if isinstance(value, Factor):
        return value.codes < 0
    if isinstance(value, Basis):
        return np.isnan(value.values).any(axis=1)
    value = value.values if isinstance(value, Logical) else value
    return np.isnan(value) if isinstance(value, np.ndarray) else False


def _weights(
    frame: pd.DataFrame, names: tuple[str, ...], weights: Any, missing: str | None
) -> Floats | None:
    if weights is None:
        return None
    if not isinstance(weights, str):
        column = take_out(frame, weights=weights)[1]["weights"]
        w, known = np.full(len(frame), np.nan), column.notna().to_numpy() | (missing != "drop")
        w[known] = as_table(column[known], "weights", least_rows=1)[0][:, 0]
        return w
    node = Node("name", weights) if weights in names else None
    node = node or parse_expression(weights, names, "weights")
    return _numeric(Evaluator(frame)(node), f"weights {shorten(weights)}")


def _check_weights(w: Floats, rows: Indices) -> Floats:
    if (bad := (w < 0) | np.isinf(w)).any():
        raise ValueError(
            f"the weight in row {rows[np.argmax(bad)]} (from 0) is negative or infinite: "
            "use a finite weight of 0 or more"
        )
    return w


def _filter(frame: pd.DataFrame, names: tuple[str, ...], where: str) -> Any:
    value = Evaluator(frame)(parse_expression(where, names, "the filter"))
    values = value.values if isinstance(value, Logical) else value
    if not isinstance(values, np.ndarray) or not np.isin(np.nan_to_num(values), (0, 1)).all():
        raise ValueError(f"the filter {shorten(where)} is not true or false: compare, as in x > 0")
    return np.broadcast_to(values == 1, len(frame))


def _why_no_rows(wanted: Any, gappy: list[str]) -> str:
    if not wanted.any():
        return "no row passes the filter: loosen it" if len(wanted) else "the table has no rows"
    if gappy:
        return f"no row is complete, for the gaps in {listing(gappy)}: leave some of them out"
    return "no row is both complete and of some weight: check the weights and the gaps"


def _on_rows(values: dict[Node, Any], rows: Indices, references: dict[str, Any]) -> dict[Node, Any]:
    factors = [value.name for value in values.values() if isinstance(value, Factor)]
    if odd := [name for name in references if name not in factors]:
        advice = hint(odd[0], factors) if factors else f"write factor({odd[0]})"
        raise ValueError(
            f"{odd[0]!r} has a reference level, but is no factor of the model: {advice}"
        )
    kept: dict[Node, Any] = {}
    for node, value in values.items():
        if not isinstance(value, Factor):
            kept[node] = Basis(value.values[rows]) if isinstance(value, Basis) else value[rows]
            continue
        if value.name in references:
            reference = value.present(rows).level(references[value.name])
            value = replace(value, contrast="treatment", reference=reference)
        kept[node] = value.present(rows)
    return kept


def holders_of_margins(
    parts: Sequence[tuple[Node, ...]], factors: Container[Node]
) -> list[dict[Node, int]]:
    """Return, for each factor of each interaction, the first earlier term that holds the rest."""
    found: list[dict[Node, int]] = []
    holders: dict[Node, set[int]] = {}
    for j, term in enumerate(parts):
        found.append({})
        for node in (node for node in term if node in factors and len(term) > 1):
            rest = [holders.get(other, set()) for other in term if other != node]
            if common := set.intersection(*rest):
                found[-1][node] = min(common)
        for node in term:
            holders.setdefault(node, set()).add(j)
    return found


def _uncontrasted(model: Formula, factors: set[Node], every_level: bool) -> list[set[Node]]:
    """Return for each term the factors that need a column for every level.

    Contrasts suffice if an earlier term holds the rest of this one. With no intercept, the first
    factor stands in for it (Chambers and Hastie, 1992, section 2.4.1).
    """
    full: list[set[Node]] = []
    constant = model.intercept
    for term, held in zip(model.parts, holders_of_margins(model.parts, factors), strict=True):
        own = [node for node in term if node in factors]
        full.append({node for node in own if len(term) > 1 and node not in held})
        if own and (not constant or (every_level and not model.intercept and len(term) == 1)):
            full[-1].add(own[0])
            constant = True
    return full


def _matrix(
    model: Formula, values: dict[Node, Any], n: int, every_level: bool
) -> tuple[Floats, tuple[Column, ...]]:
    factors = {node for node, value in values.items() if isinstance(value, Factor)}
    full = _uncontrasted(model, factors, every_level)
    width = sum(
        math.prod(max(_width(values[node], node in every), 1) for node in term)
        for term, every in zip(model.parts, full, strict=True)
    )
    check_size(n, width, sum(node.kind == "name" for node in values))
    blocks, columns = [np.empty((n, 0))], []
    for term, name, every in zip(model.parts, model.terms, full, strict=True):
        block, described = _term(term, name, values, every)
        blocks.append(block)
        columns += described
    return np.hstack(blocks), tuple(columns)


def _width(value: Any, every_level: bool) -> int:
    if isinstance(value, Factor):
        return len(value.levels) - (not every_level)
    return value.values.shape[1] if isinstance(value, Basis) else 1


def check_size(n: int, width: int, given: int) -> None:
    """Refuse `width` columns of n rows, if too many more than the `given` ones."""
    if width > MAX_TERMS or n * (width - given) > MAX_CELLS:
        raise ValueError(
            f"the terms make {width:,} columns of {n:,} rows, over the limit of {MAX_TERMS:,} "
            f"columns or {MAX_CELLS:,} new numbers: use fewer levels or interactions"
        )


def _term(
    term: tuple[Node, ...], name: str, values: dict[Node, Any], full: set[Node]
) -> tuple[Floats, list[Column]]:
    """Return every product of one column from each variable, the first varying fastest."""
    coded = [_coded(node, values[node], node in full) for node in term]
    block = coded[0][0]
    with np.errstate(all="ignore"):
        for more, _ in coded[1:]:
            shape = len(block), more.shape[1] * block.shape[1]
            block = (more[:, :, None] * block[:, None, :]).reshape(shape)
    choices = [
        combination[::-1] for combination in product(*(sides for _, sides in reversed(coded)))
    ]
    return block, [
        Column(":".join(side[0] for side in sides), name, tuple(side[1] for side in sides))
        for sides in choices
    ]


def _coded(node: Node, value: Any, every_level: bool) -> tuple[Floats, list[tuple[str, Any]]]:
    text = spell(node)
    if isinstance(value, Factor):
        block, endings = value.columns(every_level)
        return block, [(text + ending, (value.name, ending)) for ending in endings]
    block = value.values if isinstance(value, Basis) else value[:, None]
    if block.shape[1] == 1:
        return block, [(text, (bare(node), None))]
    return block, [(f"{text}{j}", (text, str(j))) for j in range(1, block.shape[1] + 1)]


def _check_finite(values: Floats, names: list[str], rows: Indices) -> None:
    if not np.isfinite(values).all():
        i, j = np.argwhere(~np.isfinite(values))[0]
        raise ValueError(
            f"{shorten(names[j])} is infinite in row {rows[i]} (from 0): "
            "change the term, or leave such rows out"
        )
