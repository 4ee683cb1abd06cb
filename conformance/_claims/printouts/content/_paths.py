"""Paths of a selection: R's step, drop1 and add1, SAS's summaries, and Stata's stepwise."""

import re
from typing import Any

from conformance._claims.printouts.content._commands import outermost
from conformance._claims.printouts.content._drafts import Reading, Selection
from conformance._claims.printouts.layout._tables import Row, Table, table_at
from conformance._claims.printouts.layout._tokens import number_pattern, printed, words
from modern._data._formula import parse

_OPENING = re.compile(r"\s*(Start|Step): +AIC= ?(\S+)")
_STATA = r"\s*p = ({0}) +(?:>=|<) +([0-9.]+),? +(removing|adding) +(\S+)\s*"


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
    return [each for each in outermost(right, "+") if each not in ("0", "1", "")]


def read_step(rows: list[Row], at: int, reading: Reading) -> int | None:
    """Read the trace of R's step, from its Start to the last table."""
    steps: list[dict[str, Any]] = []
    formulas: list[str] = []
    first = at
    while at < len(rows) and (opening := _OPENING.match(rows[at].line.text)):
        if steps and opening[1] == "Start":
            break
        line = rows[at].line
        formula, at = formula_at(rows, at + 1)
        step, at = _candidates(rows, at)
        if re.fullmatch(number_pattern(line.comma), opening[2]):
            step["before"]["aic"] = [
                printed(line, *opening.span(2)),
                *step["before"].get("aic", []),
            ]
        steps.append(step)
        formulas.append(formula)
        while at < len(rows) and not rows[at].values and not _OPENING.match(rows[at].line.text):
            if rows[at].tokens and not re.match(r"\s*Signif", rows[at].line.text):
                break
            at += 1
    if not steps or not all("~" in each for each in formulas):
        return None
    # R first drops any aliased terms, with no table: those are not choices by the criterion.
    skip = next((j for j, step in enumerate(steps) if step["candidates"]), 0)
    _path(first, formulas[skip:], steps[skip:], reading)
    return at


def _candidates(rows: list[Row], at: int) -> tuple[dict[str, Any], int]:
    """Read the table of one step, in as many pieces as it was wrapped in."""
    step: dict[str, Any] = {"before": {}, "candidates": {}, "signs": {}}
    while True:
        start = next((j for j in range(at, min(at + 3, len(rows))) if rows[j].tokens), None)
        found = None if start is None else table_at(rows, start, start)
        if not found or not any(row.label == "<none>" for row in found[0].rows):
            return step, at
        table, at = found
        for row in table.rows:
            if _OPENING.match(row.line.text):
                return step, row.line.number
            _candidate(table, row, step)


def _candidate(table: Table, row: Row, step: dict[str, Any]) -> None:
    row.describe()
    if row.label == "<none>":
        keys = [key for key in table.keys if key in ("rss", "aic", "cp")]
        if len(keys) == len(row.values):
            step["before"] |= {
                k: [t.value] for k, t in zip(keys, row.values, strict=True) if t.values
            }
        step.setdefault("stays", not step["signs"])
    elif row.values and (match := re.fullmatch(r"([-+] )?(.+)", row.label)):
        cells = table.by_key(row)
        values = {
            key: cells[key].value for key in ("df", "ss", "rss", "aic", "f", "p") if key in cells
        }
        step["candidates"].setdefault(match[2], {}).update(values)
        step["signs"][match[2]] = (match[1] or "").strip()


def _path(line: int, formulas: list[str], steps: list[dict[str, Any]], reading: Reading) -> None:
    models = [_terms(each) for each in formulas]
    names: dict[frozenset[str], str] = {}
    for terms, step in zip(models, steps, strict=True):
        for term in (*terms, *step["candidates"]):
            names.setdefault(_same(term), term)
    signs = {sign for step in steps for sign in step["signs"].values()}
    options: dict[str, Any] = {"start": [names[_same(each)] for each in models[0]]}
    if signs - {""}:
        options |= {"by": "aic"}
        options["direction"] = (
            "both" if len(signs) > 1 else "forward" if "+" in signs else "backward"
        )
    if "-" in signs and (forced := _forced(models, steps)):
        options["include"] = [names[each] for each in forced]
    for j, step in enumerate(steps):
        now = set(map(_same, models[j]))
        moved = now ^ set(map(_same, models[j + 1])) if j + 1 < len(steps) else set()
        if moved and (len(moved) > 1 or not step["candidates"]):
            del steps[j + 1 :]  # the models that follow are not those that the moves lead to
        elif moved:
            (term,) = moved
            step["removed" if term in now else "added"] = names[term]
        elif step.get("stays") and signs - {""} and j + 1 == len(steps):
            step["stop"] = True
        step["candidates"] = {names[_same(k)]: v for k, v in step["candidates"].items()}
    kept = [{k: v for k, v in step.items() if k not in ("signs", "stays") and v} for step in steps]
    source = reading.source.same_fit(formula=formulas[-1], dialect="r")
    source.response = formulas[0].partition("~")[0].strip()
    source.intercept = not re.search(r"- 1\b|[~+] 0\b", formulas[0])
    path = Selection("stepwise", source, line, list(names.values()), {"steps": kept}, options)
    reading.drafts.append(path)
    reading.begin()


def _forced(models: list[list[str]], steps: list[dict[str, Any]]) -> list[frozenset[str]]:
    """Return the terms that could have been offered for removal, but never were."""
    offered = {_same(term) for step in steps for term in step["candidates"]}
    free = [
        term
        for terms, step in zip(models, steps, strict=True)
        for term in map(_same, terms)
        if step["candidates"] and not any(term < _same(other) for other in terms)
    ]
    return list(dict.fromkeys(term for term in free if term not in offered))


def read_single_terms(rows: list[Row], at: int, reading: Reading) -> int | None:
    """Read the table of R's drop1 or add1, as one step with no move."""
    if rows[at].line.text.strip() != "Model:" or at + 1 == len(rows):
        return None
    if "~" not in rows[at + 1].line.text:
        return None
    formula, end = formula_at(rows, at + 1)
    step, end = _candidates(rows, end)
    if step["candidates"]:
        _path(at, [formula], [step], reading)
    return end


def is_sas_summary(table: Table) -> bool:
    return {"size", "r2_change"} <= set(table.keys)


def read_sas_summary(table: Table, reading: Reading) -> None:
    """Read a Summary of Stepwise Selection, Forward Selection or Backward Elimination."""
    rows = [row for row in table.rows if row.cells and len(row.stub) > 1 and row.stub[0].is_whole]
    sizes = [table.by_key(row).get("size") for row in rows]
    if not rows or not all(each and each.is_whole for each in sizes):
        return
    backward = "Entered" not in " ".join(words(row.tokens) for row in table.header)
    moved = [row.stub[1].text for row in rows]
    last = [m for m in reading.group.values() if m.terms]
    final = [each for model in last[-1:] for each in model.terms if each != "Intercept"]
    start = list(dict.fromkeys([*final, *moved])) if backward else []
    inside, steps = set(start), []
    for row, name, size in zip(rows, moved, sizes, strict=True):
        row.describe([*row.stub, size] if size else None)
        steps.append(_sas_step(table, row, name, name in inside))
        inside ^= {name}
        if size and len(inside) != int(size.text):
            return  # variables were forced in, or the models are not shown
    direction = "backward" if backward else "both" if "Removed" in str(table.stubs) else "forward"
    source = reading.source
    candidates = list(dict.fromkeys([*(source.candidates or start), *moved]))
    known = backward or bool(source.candidates)
    options = {"start": start, "direction": direction, "by": "p"}
    line = rows[0].line.number
    reading.drafts.append(
        Selection("stepwise", source, line, candidates, {"steps": steps}, options, known)
    )


def _sas_step(table: Table, row: Row, name: str, leaves: bool) -> dict[str, Any]:
    cells = {key: token.value for key, token in table.by_key(row).items()}
    step = {"candidates": {name: {key: cells[key] for key in ("f", "p") if key in cells}}}
    after = {key: cells[key] for key in ("r2", "cp", "r2_change") if key in cells}
    return step | {"removed" if leaves else "added": name} | after


def read_stata_steps(rows: list[Row], at: int, reading: Reading) -> int | None:
    """Read the lines of Stata's stepwise, which its table of the final model follows."""
    pattern = re.compile(_STATA.format(number_pattern(False)))
    steps, options, first = [], {"by": "p"}, at
    while at < len(rows) and (match := pattern.fullmatch(rows[at].line.text)):
        move = "removed" if match[3] == "removing" else "added"
        p = printed(rows[at].line, *match.span(1))
        steps.append({"candidates": {match[4]: {"p": p}}, move: match[4]})
        rows[at].line.describe(match.start(2))
        at += 1
    if not steps:
        return None
    names = list(dict.fromkeys(name for step in steps for name in step["candidates"]))
    begun = " ".join(row.line.text for row in rows[max(0, first - 2) : first])
    if re.search("begin with (full|empty) model", begun) and not re.search("[.#]", "".join(names)):
        moves = {key for step in steps for key in step} - {"candidates"}
        direction = "both" if len(moves) > 1 else "forward" if "added" in moves else "backward"
        options |= {"direction": direction, "from": "full" if "full" in begun else "empty"}
        path = Selection("stepwise", reading.source, first, names, {"steps": steps}, options)
        reading.drafts.append(path)
    return at
