"""Paths that show only the moves made: those of SAS, Stata, gretl and SPSS."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from conformance._claims.tables._read import is_intercept
from conformance._tables.claims.content._drafts import Model, Reading, Selection
from conformance._tables.grids._rows import Row, Table
from conformance._tables.grids._tokens import number_pattern, printed, words

_STATA = r"\s*p = ({0}) +(?:>=|<) +([0-9.]+),? +(removing|adding) +(\S+)\s*"


def is_sas_entry(table: Table) -> bool:
    return {"tolerance", "r2", "f"} <= set(table.keys)


def read_sas_entry(table: Table, reading: Reading) -> None:
    """Note the candidates that the Statistics for Entry list."""
    reading.source.consider(row.label for row in table.rows if row.cells)
    reading.source.knows_candidates = True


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
    unnamed = int(sizes[0].text) + 1 - len(start) if backward and not final and sizes[0] else 0
    inside, steps = set(start), []
    for row, name, size in zip(rows, moved, sizes, strict=True):
        row.describe([*row.stub, size] if size else None)
        steps.append(_sas_step(table, row, name, name in inside))
        inside ^= {name}
        if size and len(inside) + unnamed != int(size.text):
            return  # variables were forced in, or the models are not shown
    direction = "backward" if backward else "both" if "Removed" in str(table.stubs) else "forward"
    source = reading.source
    source.knows_candidates |= backward
    source.consider([*start, *moved])
    options: dict[str, Any] = {"start": start, "direction": direction, "by": "p"}
    options |= {"size": len(start) + unnamed} if unnamed else {}
    line = rows[0].line.number
    path = Selection("stepwise", source, line, list(source.candidates), {"steps": steps}, options)
    reading.drafts.append(path)


def _sas_step(table: Table, row: Row, name: str, leaves: bool) -> dict[str, Any]:
    cells = {key: token.value for key, token in table.by_key(row).items()}
    step = {"candidates": {name: {key: cells[key] for key in ("f", "p") if key in cells}}}
    after = {key: cells[key] for key in ("r2", "cp", "r2_change") if key in cells}
    move = {"removed" if leaves else "added": name, "places": [row.place(row.stub[1:2])]}
    return step | move | after


def read_stata_steps(rows: list[Row], at: int, reading: Reading) -> int | None:
    """Read the lines of Stata's stepwise, which its table of the final model follows."""
    pattern = re.compile(_STATA.format(number_pattern(False)))
    steps: list[dict[str, Any]] = []
    options, first = {"by": "p"}, at
    while at < len(rows) and (match := pattern.fullmatch(rows[at].line.text)):
        move = "removed" if match[3] == "removing" else "added"
        p = printed(rows[at].line, *match.span(1))
        steps.append(
            {
                "candidates": {match[4]: {"p": p}},
                move: match[4],
                "places": [rows[at].line.place(*match.span(4))],
            }
        )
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
        reading.source.consider(names)
        path = Selection("stepwise", reading.source, first, names, {"steps": steps}, options)
        reading.drafts.append(path)
    return at


def read_gretl_steps(rows: list[Row], at: int, reading: Reading) -> int | None:
    """Read the lines of gretl's omit --auto, which starts from the model printed before it."""
    pattern = rf"\s*Dropping (\S+) +\(p-value ({number_pattern(rows[at].line.comma)})\)\s*"
    steps: list[dict[str, Any]] = []
    while at + len(steps) < len(rows):
        line = rows[at + len(steps)].line
        if not (match := re.fullmatch(pattern, line.text)):
            break
        tested = {match[1]: {"p": printed(line, *match.span(2))}}
        steps.append(
            {"candidates": tested, "removed": match[1], "places": [line.place(*match.span(1))]}
        )
    full = next((each for each in reading.drafts[-1:] if isinstance(each, Model)), None)
    if not steps or full is None or full.source.errors:
        return None
    names = [each for each in full.terms if not is_intercept(each)]
    if {step["removed"] for step in steps} <= set(names) and len(names) < len(full.terms):
        options = {"start": names, "direction": "backward", "by": "p"}
        path = Selection("stepwise", full.source, at, names, {"steps": steps}, options)
        reading.drafts += [] if re.search(r"\bD\w+_\d", " ".join(names)) else [path]  # not dummies
    return at + len(steps)


def paths_of_blocks(models: list[Model]) -> Iterator[Selection]:
    """Yield the path of each of SPSS's selections, whose steps are the models of its tables."""
    for source in {id(each.source): each.source for each in models}.values():
        blocks = [each for each in models if each.source is source]
        sets = [[term for term in each.terms if not is_intercept(term)] for each in blocks]
        source.consider(
            name
            for each in blocks
            for name in (*each.terms, *each.excluded)
            if each.excluded and not is_intercept(name)
        )
        start = sets.pop(0) if source.search == "backward" else []
        moves = [(set(a) ^ set(b), b) for a, b in pairwise([start, *sets])]
        if (
            source.search in (None, "mixed", "exhaustive")
            or not moves
            or any(len(m) != 1 for m, _ in moves)
        ):
            continue
        steps = [{"added" if m <= set(now) else "removed": min(m)} for m, now in moves]
        names = list(
            dict.fromkeys([*start, *source.candidates, *(n for each in sets for n in each)])
        )
        options = {"start": start, "direction": source.search, "by": "p"}
        yield Selection("stepwise", source, blocks[-1].line, names, {"steps": steps}, options)
