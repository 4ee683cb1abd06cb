"""gretl, and the steps of its omit."""

import re
from typing import Any

from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import number_pattern, printed
from conformance._tables.readings.content._drafts import (
    Model,
    ReaderState,
    Selection,
    step_of,
)
from conformance._tables.readings.content._program import Phrase, Program, says


def read_gretl_steps(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the lines of gretl's omit --auto, which starts from the model printed before it."""
    pattern = rf"\s*Dropping (\S+) +\(p-value ({number_pattern(rows[at].line.comma)})\)\s*"
    steps: list[dict[str, Any]] = []
    while at + len(steps) < len(rows):
        line = rows[at + len(steps)].line
        if not (match := re.fullmatch(pattern, line.text)):
            break
        tested = {"p": printed(line, *match.span(2))}
        steps.append(step_of(match[1], line.place(*match.span(1)), tested, removed=True))
    full = next((draft for draft in state.drafts[-1:] if isinstance(draft, Model)), None)
    if not steps or full is None or full.source.errors:
        return None
    names = full.slopes
    if {step["removed"] for step in steps} <= set(names) and len(names) < len(full.terms):
        options = {"start": names, "direction": "backward", "by": "p"}
        path = Selection("stepwise", full.source, at, names, {"steps": steps}, options)
        state.drafts += [] if re.search(r"\bD\w+_\d", " ".join(names)) else [path]  # not dummies
    return at + len(steps)


GRETL = Program(
    opens=r"(?:Model \d+: )?(?:Pooled )?[OW]LS, using",
    facts={"is_output": True, "legend": {"*": {0.1}, "**": {0.05}, "***": {0.01}}},
    phrases=(
        Phrase(r"^\s*(?:\? \w|Full data range:|Current sample:).*", is_title=True, is_taken=True),
        Phrase(r"using observations (?!1-)\d+-\d+ \(n = ", says(where="")),
    ),
    sentences=(r"using observations (?:[-\d:/]+ \([nT] = |1-(?=\d+\s*$))<n>",),
    line_readers=(read_gretl_steps,),
)
