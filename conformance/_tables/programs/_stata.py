"""Stata: its labels of factors, its stepwise, and its table of stored estimates."""

import re
from typing import Any

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._cells import BAR
from conformance._tables.grids._scope import Kind, OutOfScope
from conformance._tables.grids._table import Row, Table
from conformance._tables.grids._tokens import number_pattern, printed
from conformance._tables.programs import _stata_commands, _stata_log
from conformance._tables.programs._stata_commands import HABITS
from conformance._tables.readings.content._drafts import ReaderState, Selection, step_of
from conformance._tables.readings.content._program import Phrase, Program

_STEP = r"\s*p = ({0}) +(?:>=|<) +([0-9.]+),? +(removing|adding) +(\S+)\s*"


def read_stata_steps(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the lines of Stata's stepwise, which its table of the final model follows."""
    pattern = re.compile(_STEP.format(number_pattern(False)))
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


def _tidy(table: Table, state: ReaderState) -> None:
    """The labels stand before a bar, with the response above them."""
    last = table.header[-1]
    has_bar = last.line.text.count(BAR) == 1
    by_likelihood = any(column.text == "P>¦z¦" for column in table.columns)
    if by_likelihood and (has_bar or state.source.habits is HABITS) and not state.source.errors:
        raise OutOfScope(Kind.LIKELIHOOD, "P>|z|")
    if has_bar and last.stub and "b" in table.keys:
        state.say(habits=HABITS, response=last.line.text.partition(BAR)[0].strip())
    factor, was_level = "", False
    for row in (row for row in table.rows if row.line.text.count(BAR) == 1):
        is_level = f"  {BAR}" in row.line.text  # one blank further from the bar than a variable
        row.term, factor = _labelled(row, "" if was_level and not is_level else factor)
        was_level = is_level


def _labelled(row: Row, factor: str) -> tuple[str, str]:
    """A factor has a line of its own, and its levels stand below. Return the term and factor."""
    label = row.label
    if factor.endswith("#"):
        label, factor = factor + label, ""
    if not row.values:
        return "", label
    if not factor or is_intercept(label):
        return label, ""
    levels = iter(label.split("#") if "#" in factor else [label])
    pieces = [
        piece if piece.startswith("c.") else f"{piece}={next(levels, '').strip()}"
        for piece in factor.split("#")
    ]
    return "#".join(pieces), factor


STATA = Program(
    opens=r"Source *[|│]? +SS +df +MS|Linear regression +Number of obs",
    prompt=_stata_commands.PROMPT,
    goes_on=lambda text, section: (
        section.has_results and bool(re.match(r"\s*\. +(estat|vif|test|predict)\b", text))
    ),
    mend=_stata_log.mended,
    other_models=_stata_commands.OTHER_MODELS,
    command=_stata_commands.command,
    phrases=(
        Phrase(
            r"absorbing indicators|HDFE Linear regression",
            lambda _, state: state.say(absorbed=state.source.absorbed or ["absorbed"]),
        ),
    ),
    line_readers=(read_stata_steps, read_estimates_table),
    tidy=_tidy,
)
