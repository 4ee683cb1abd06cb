"""R's step, drop1 and add1, which list every move that a model could make."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from conformance._claims.tables._spelling import outermost, response_of
from conformance._tables.grids._rows import table_at
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._tokens import number_pattern, printed
from conformance._tables.programs._r_commands import HABITS
from conformance._tables.readings.content._drafts import ReaderState, Selection, step_of
from modern._internals import parse

_OPENING = re.compile(r"\s*(?:Start|Step): +AIC= ?(\S+)")


def formula_at(rows: list[Row], at: int) -> tuple[str, int]:
    """Return the formula that begins on this line, and the line after it."""
    text = ""
    while at < len(rows) and rows[at].tokens:
        text += " " + rows[at].line.text.strip()
        rows[at].line.describe()
        at += 1
        if not re.search(r"[-+~*:,^/]$", text) and text.count("(") <= text.count(")"):
            break
    return text.strip(), at


def _same(term: str) -> frozenset[str]:
    return frozenset(outermost(term, ":"))


def _terms(formula: str) -> list[str]:
    right = re.sub(r"\s+- 1\b", "", formula.partition("~")[2])
    if len(outermost(right, "*^/-%")) > 1 or re.search(r"(^|[+:]) *\(", right):
        return list(parse(formula).terms)
    return [term for term in outermost(right, "+") if term not in ("0", "1", "")]


def read_step(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the trace of R's step, from its Start to the last table."""
    steps: list[dict[str, Any]] = []
    formulas: list[str] = []
    first = at
    while at < len(rows) and (opening := _OPENING.match(rows[at].line.text)):
        line = rows[at].line
        formula, at = formula_at(rows, at + 1)
        step, at = _candidates(rows, at)
        if re.fullmatch(number_pattern(line.comma), opening[1]):
            step["before"].setdefault("aic", []).insert(0, printed(line, *opening.span(1)))
        steps.append(step)
        formulas.append(formula)
        while at < len(rows) and not rows[at].values and not _OPENING.match(rows[at].line.text):
            if rows[at].tokens and not re.match(r"\s*Signif", rows[at].line.text):
                break
            at += 1
    if not steps or not all("~" in text for text in formulas):
        return None
    # R first drops any aliased terms, with no table: those are not choices by the criterion.
    skip = next((j for j, step in enumerate(steps) if step["candidates"]), 0)
    _path(first, formulas[skip:], steps[skip:], state)
    return at


def _candidates(rows: list[Row], at: int) -> tuple[dict[str, Any], int]:
    """Read the table of one step, in as many pieces as it was wrapped in."""
    step: dict[str, Any] = {"before": {}, "candidates": {}, "rows": {}}
    while True:
        start = next((j for j in range(at, min(at + 3, len(rows))) if rows[j].tokens), None)
        found = None if start is None else table_at(rows, start, start)
        if not found or not any(row.label == "<none>" for row in found[0].rows):
            return step, at
        table, at = found
        for row in table.rows:
            _candidate(table, row, step)


def _candidate(table: Table, row: Row, step: dict[str, Any]) -> None:
    if row.stub:
        step["rows"].setdefault(_same(re.sub("^[-+] ", "", row.label)), row.place(row.stub))
    if row.label == "<none>":
        keys = [key for key in table.keys if key in ("rss", "aic", "cp")]
        if len(keys) == len(row.values):
            step["before"] |= {
                k: [t.value] for k, t in zip(keys, row.values, strict=True) if t.values
            }
        step.setdefault("stays", not step["candidates"])
    elif row.values and (match := re.fullmatch(r"([-+] )?(.+)", row.label)):
        values = table.values_of(row, "df", "ss", "rss", "aic", "f", "p")
        step["candidates"].setdefault(match[2], {}).update(values)
        step |= {"searches": True} if match[1] else {}


def _path(line: int, formulas: list[str], steps: list[dict[str, Any]], state: ReaderState) -> None:
    models = [_terms(formula) for formula in formulas]
    names: dict[frozenset[str], str] = {}
    for terms, step in zip(models, steps, strict=True):
        for term in (*terms, *step["candidates"]):
            names.setdefault(_same(term), term)
    # Each move is judged against the printed candidates, so the scope need not be known.
    searches = any("searches" in step for step in steps)
    options: dict[str, Any] = {"start": [names[_same(name)] for name in models[0]]}
    options |= {"by": "aic"} if searches else {}
    source = state.source.same_fit(formula=formulas[-1], habits=HABITS)
    source.response = response_of(formulas[0])
    source.intercept = not re.search(r"- 1\b|[~+] 0\b", formulas[0])
    moves = {"steps": list(_moves(models, steps, names, searches))}
    state.drafts.append(Selection("stepwise", source, line, list(names.values()), moves, options))
    state.begin()


def _moves(
    models: list[list[str]],
    steps: list[dict[str, Any]],
    names: dict[frozenset[str], str],
    searches: bool,
) -> Iterator[dict[str, Any]]:
    """Yield each step with its move, which the next formula shows."""
    sets = [set(map(_same, terms)) for terms in models]
    for step, now, after in zip(steps, sets, [*sets[1:], sets[-1]], strict=True):
        candidates = {names[_same(term)]: values for term, values in step["candidates"].items()}
        found = {"before": step["before"], "candidates": candidates}
        moved = list(now ^ after)
        if followed := len(moved) == 1 and moved[0] in step["rows"]:
            found["removed" if moved[0] in now else "added"] = names[moved[0]]
            found["places"] = [step["rows"][moved[0]]]
        elif searches and step.get("stays") and not moved:
            found |= {"stop": True, "places": [step["rows"][_same("<none>")]]}
        yield {key: value for key, value in found.items() if value}
        if not followed:
            return


def read_single_terms(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the table of R's drop1 or add1, as one step with no move."""
    if rows[at].line.text.strip() != "Model:" or at + 1 == len(rows):
        return None
    if "~" not in rows[at + 1].line.text:
        return None
    formula, end = formula_at(rows, at + 1)
    step, end = _candidates(rows, end)
    if step["candidates"]:
        _path(at, [formula], [step], state)
    return end


def read_summary(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the path that stepAIC keeps as `anova`: its first formula, and a row for each move."""
    if rows[at].line.text.strip() != "Initial Model:":
        return None
    formula, end = formula_at(rows, at + 1)
    heads = ["Step", "Df", "Deviance", "Resid.", "Df", "Resid.", "Dev", "AIC"]
    near = rows[end : end + 20]
    header = next((row.line.number for row in near if row.line.text.split() == heads), None)
    if header is None or "~" not in formula or re.search(r"\b(k|scale) *=", state.source.command):
        return None
    body = list(takewhile(lambda row: len(row.values) >= 3, rows[header + 1 :]))
    if not body or not all(token.values for row in body for token in row.values):
        return None
    names = {_same(term): term for term in _terms(formula)}
    start, steps = list(names.values()), list[dict[str, Any]]()
    for row in body[1:]:
        if not (move := re.fullmatch(r"\d+ ([-+]) (.+)", row.label)):
            return None
        name = names.setdefault(_same(move[2]), move[2])
        tested = dict(zip(("df", "ss"), (token.value for token in row.values[:-3]), strict=False))
        steps.append(step_of(name, row.place(row.stub), tested, removed=move[1] == "-") | _fit(row))
    if steps:
        body[0].describe(body[0].values[:-3])
        steps[0]["before"] = _fit(body[0])
        source = state.source.same_fit(response=response_of(formula), habits=HABITS)
        listed = list(names.values())
        state.drafts.append(
            Selection("stepwise", source, at, listed, {"steps": steps}, {"start": start})
        )
    return body[-1].line.number + 1


def _fit(row: Row) -> dict[str, Any]:
    return dict(zip(("df_resid", "rss", "aic"), (x.value for x in row.values[-3:]), strict=True))
