"""Minitab's best subsets, and its stepwise regression in the old and the new layout."""

import re
from collections.abc import Iterable
from itertools import takewhile
from typing import Any

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._placer import Placer
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token
from conformance._tables.grids._vocabulary import plain, statistic
from conformance._tables.readings.content._drafts import Model, ReaderState, Selection
from conformance._tables.readings.content._notes import names_response
from conformance._tables.readings.content._program import Phrase, Program

_BESIDE_A_TERM = {"tvalue": "t", "pvalue": "p"}


def _value(key: str, token: Token) -> Printed:
    """Minitab gives each R2 as a percentage, with the sign or without."""
    is_bare = key.endswith("r2") and not token.value.text.endswith("%")
    return token.value._replace(text=f"{token.value.text}%") if is_bare else token.value


def _printed(cells: Iterable[tuple[str, Token]]) -> dict[str, Printed]:
    return {key: token.value for key, token in cells if token.values}


def _lines_above(rows: list[Row], at: int) -> str:
    return "\n".join(row.line.text for row in rows[max(0, at - 40) : at])


def read_best_subsets(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the table whose variables are written downwards, above the X's that choose them."""
    at += "R-Sq" in rows[at].line.text and "Vars" not in rows[at].line.text and at + 1 < len(rows)
    header = re.match(r"\s*Vars +R-Sq\b.* S(?= )", rows[at].line.text)
    if not header:
        return None
    body = list(takewhile(lambda row: len(row.values) > 3, rows[at + 1 :]))
    keys = ["size", "r2", "adj_r2", *(["pred_r2"] if "pred" in header[0] else []), "cp", "sigma"]
    if not body or any(len(row.values) != len(keys) for row in body):
        return None
    names = _written_downwards(rows[: at + 1], header.end())
    subsets: list[dict[str, Any]] = []
    for row in body:
        size, *values = row.values
        row.describe([size])
        chosen = [names.get(token.start, "") for token in row.rest]
        if not all(chosen) or str(len(chosen)) != size.text:
            return None  # the blanks have been lost
        statistics = {k: _value(k, t) for k, t in zip(keys[1:], values, strict=True) if t.values}
        subsets.append({"size": len(chosen), "set": chosen, "places": [row.place(row.rest)]})
        subsets[-1] |= statistics
    state.source.knows_candidates = True
    options, candidates = {"search": "exhaustive"}, list(names.values())
    state.drafts.append(
        Selection("best-subsets", state.source, at, candidates, {"rows": subsets}, options)
    )
    return at + 1 + len(body)


def _written_downwards(rows: list[Row], margin: int) -> dict[int, str]:
    """Return the name that ends at each letter of the last line, by its column."""
    is_letters = re.compile(r"( +\S)* *").fullmatch
    above = list(takewhile(lambda r: r.tokens and is_letters(r.line.text[margin:]), rows[::-1]))
    for row in above:
        row.line.describe(margin)
    columns = [
        margin + letter.start() for letter in re.finditer(r"\S", rows[-1].line.text[margin:])
    ]
    return {
        j: "".join(row.line.text[j : j + 1] or " " for row in above[::-1]).strip() for j in columns
    }


def read_steps(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the models of the steps, which stand side by side."""
    text = rows[at].line.text
    is_old = re.fullmatch(r"\s*Step(\s+\d+)+\s*", text) and "Constant" in _lines_above(rows, at + 3)
    numbers = re.findall(r"\d+", text) if is_old else re.findall(r"-Step +(\d+)-", text)
    if not numbers or not (is_old or "Coef" in _lines_above(rows, at + 2)[-200:]):
        return None
    rows[at].line.describe()
    below = takewhile(lambda row: row.values or not row.tokens, rows[at + (1 if is_old else 2) :])
    body = [row for row in below if row.values and row.label and not row.rest]
    if not body or not is_intercept(body[0].label) or len(body[0].values) != len(numbers):
        return None
    models = [state.model("column b", at, number) for number in numbers]
    _read_rows(body, models, 1 if is_old else 2)
    _note_the_search(_lines_above(rows, at), models, state)
    state.block = None
    return body[-1].line.number + 1


def _read_rows(body: list[Row], models: list[Model], width: int) -> None:
    """A term has `width` numbers in a step: its coefficient, and in the new layout its p-value."""
    placer = Placer.lined_up(len(models), body, [body[0].values], None)
    is_aligned = all(placer.place(row.values[:1]) for row in body[1:2])
    term, steps, entered = "", list[int](), 0
    for row in body:
        key = "sigma" if row.label == "S" else statistic(row.label)
        if key and len(row.values) == len(models):
            for model, token in zip(models, row.values, strict=True):
                model.values |= {key: [_value(key, token)]} if token.values else {}
        elif beside := _BESIDE_A_TERM.get(plain(row.label)):
            for j, token in zip(steps, row.values, strict=False):
                models[j].terms[term] |= _printed([(beside, token)])
        elif row is body[0] or not (key or len(row.values) % width or row.label == "AICc"):
            term, size = row.label, 1 if row is body[0] else width
            estimates = row.values[::size]
            # Without the blanks, the order of the rows tells the step at which each term entered.
            first = min(entered, len(models) - len(estimates))
            steps = list(placer.place(estimates)) if is_aligned else []
            steps = steps or list(range(max(first, 0), len(models)))[: len(estimates)]
            entered += row is not body[0]
            for j, at in zip(steps, range(0, len(row.values), size), strict=False):
                cells = zip(("b", "p"), row.values[at : at + size], strict=False)
                models[j].terms[term] = _printed(cells)


def _note_the_search(above: str, models: list[Model], state: ReaderState) -> None:
    source = state.source
    way = re.search(r"(?i)(forward) selection|(backward) elimination", above)
    source.search = (way[1] or way[2]).lower() if way else "both"
    if listed := re.search(r"(?:Candidate terms:| versus) (?!.*\.\.\.)(.+)", above):
        source.consider(name.strip() for name in listed[1].split(","))
        source.knows_candidates = True
    for model in models:
        model.title = f"Step {model.block}"
    if models[0].block != "1":  # the rest of a wide table, whose path began above
        source.search = "mixed"


MINITAB = Program(
    opens=r"(?i:Regression Analysis: |(?:Best Subsets|Stepwise) Regression: )",
    own="Model Summary",
    phrases=(
        Phrase(r"(?i)Regression(?: Analysis)?: (.+) versus", names_response),
        Phrase(r"^\s*Response is (.+?) on \d+ predictors", names_response, is_taken=True),
    ),
    line_readers=(read_best_subsets, read_steps),
)
