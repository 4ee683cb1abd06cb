"""A grade as text, and for a notebook: the verdict, then the smallest failure, then the rest."""

import html
import json
from collections import Counter
from typing import Any

import numpy as np

from conformance._grade._marks import Graded, Marks
from conformance._reports._text import WIDTH, columns, counted, in_words, wrap

_MAX_ARGUMENTS = 60  # values, beyond which a problem is not printed
_MAX_LINES = 12


def verdict(grade: Marks) -> str:
    """Say whether the implementation passed, what it is, and what may be wrong with it."""
    count, failed = len(grade.problems), sum(not problem.passed for problem in grade.problems)
    if failed:
        said = f"{grade.task}: FAILED {failed} of {counted(count, 'problem')}."
    else:
        kinds = Counter(problem.kind for problem in grade.problems)
        listed = in_words([f"{number} {kind}" for kind, number in kinds.items()])
        said = f"{grade.task}: passed {'all ' * (count > 1)}{counted(count, 'problem')} ({listed})."
    return " ".join(filter(None, [said, grade.cause, _traits(grade)]))


def _traits(grade: Marks) -> str:
    if convention := grade.traits.get("convention"):
        return f"Its sign convention, where d is the pivot, is: {convention}."
    if not (grade.traits and grade.passed):
        return ""
    states = set(grade.traits.values())
    kind = (
        "a faithful port"
        if states == {"kept"}
        else "repaired"
        if states == {"repaired"}
        else "partly repaired"
    )
    defects = in_words([f"{id} is {state}" for id, state in sorted(grade.traits.items())])
    return f"It is {kind}: of the source's defects, {defects}."


def grade_text(grade: Marks, *, every: bool = False) -> str:
    lines = wrap(verdict(grade))
    if failure := grade.smallest_failure:
        lines += ["", *_failure(failure)]
    shown = [problem for problem in grade.problems if every or not problem.passed]
    if len(shown) > 1:
        most = len(shown) if every else _MAX_LINES
        rows: list[tuple[str, ...]] = [
            ("problem", "", "digits", "needed"),
            *map(_row, shown[:most]),
        ]
        if not any(row[2] for row in rows[1:]):
            rows = [row[:2] for row in rows[1:]]
        rest = [f"and {len(shown) - most} more"] * (len(shown) > most)
        lines += ["", *columns(rows, "<<>>"), *rest]
    return "\n".join(lines)


def _row(problem: Graded) -> tuple[str, ...]:
    """Digits are shown for a failure only if they are what failed."""
    digits, needed = problem.digits, problem.needed
    if digits is None or needed is None or (not problem.passed and digits > needed):
        return problem.name, "passed" if problem.passed else "FAILED", "", ""
    return problem.name, "passed" if problem.passed else "FAILED", f"{digits:.1f}", f"{needed:.1f}"


def _failure(problem: Graded) -> list[str]:
    lines = wrap(
        f'The smallest problem that fails is "{problem.name}": {problem.failure.rstrip(".")}.'
    )
    values = dict(problem.arguments) if problem.size <= _MAX_ARGUMENTS else {}
    if problem.expected is not None:
        values |= {"expected": problem.expected, "got": problem.got}
    width = max(map(len, values), default=0) + 4
    for name, value in values.items():
        first, *rest = _spelt(value, WIDTH - width)
        lines += [f"  {name}".ljust(width) + first, *(" " * width + line for line in rest)]
    return lines


def _spelt(value: Any, width: int) -> list[str]:
    """Lay out numbers as numpy does, and anything else as JSON."""
    try:
        array = np.array(value) if isinstance(value, list) else None
    except ValueError:
        array = None
    if array is not None and array.dtype.kind in "if":
        spell = {"float_kind": lambda number: f"{number:.15g}"}
        lines = np.array2string(array, width, separator=", ", formatter=spell).splitlines()  # type: ignore[arg-type]
    else:
        lines = wrap(json.dumps(value)[:1000], width=width)
    return lines if len(lines) <= _MAX_LINES else [*lines[:_MAX_LINES], "..."]


def grade_html(grade: Marks) -> str:
    failure = grade.smallest_failure
    details = f"<pre>{html.escape(chr(10).join(_failure(failure)))}</pre>" if failure else ""
    table = grade.to_frame().to_html(float_format="{:.1f}".format, na_rep="")
    return (
        f"<p><strong>{html.escape(verdict(grade))}</strong></p>{details}"
        f"<details><summary>Every problem</summary>{table}</details>"
    )
