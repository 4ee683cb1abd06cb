"""Stata's stepwise, and its table of stored estimates."""

import re
from typing import Any

from conformance._tables.grids._lines import BAR
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import number_pattern, printed
from conformance._tables.readings.content._drafts import ReaderState, Selection, step_of
from conformance._tables.readings.content._layouts import from_line

_STATA = r"\s*p = ({0}) +(?:>=|<) +([0-9.]+),? +(removing|adding) +(\S+)\s*"


@from_line
def read_stata_steps(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the lines of Stata's stepwise, which its table of the final model follows."""
    pattern = re.compile(_STATA.format(number_pattern(False)))
    steps: list[dict[str, Any]] = []
    options, first = {"by": "p"}, at
    while at < len(rows) and (match := pattern.fullmatch(rows[at].line.text)):
        line, removed = rows[at].line, match[3] == "removing"
        tested = {"p": printed(line, *match.span(1))}
        steps.append(step_of(match[4], line.place(*match.span(4)), tested, removed=removed))
        line.describe(match.start(2))
        at += 1
    if not steps:
        return None
    names = list(dict.fromkeys(name for step in steps for name in step["candidates"]))
    begun = " ".join(row.line.text for row in rows[max(0, first - 2) : first])
    if re.search("begin with (full|empty) model", begun) and not re.search("[.#]", "".join(names)):
        options |= {"direction": "both", "from": "full" if "full" in begun else "empty"}
        state.source.consider(names)
        path = Selection("stepwise", state.source, first, names, {"steps": steps}, options)
        state.drafts.append(path)
    return at


@from_line
def read_estimates_table(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Put in brackets what `estimates table` prints below each estimate, as other tables do."""
    asked = re.match(r"est\w* +tab.*,(.*)", state.source.command)
    if not asked or not re.match(rf"\s*Variable {BAR}", rows[at].line.text):
        return None
    keys, below = [key for key in ("se", "t", "p") if re.search(rf"\b{key}\b", asked[1])], 0
    for row in rows[at + 1 :]:
        below = 0 if row.stub or not row.values else below + 1
        if 0 < below <= len(keys):
            key = keys[below - 1]
            row.values = [x._replace(bracket=key) if x.values else x for x in row.values]
    return None
