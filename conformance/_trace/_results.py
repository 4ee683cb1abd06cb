"""A trace as Python gets it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from conformance._reports._html import for_notebook
from conformance._trace._page import trace_page
from conformance._trace._steps import Panel, Part, Result, Step
from conformance._trace._text import trace_text


@dataclass(frozen=True, eq=False)
class TraceStep:
    """A pivot, a choice, a stage of THEOPHANIA, or the result of a run.

    Attributes
    ----------
    title, text : str
    tables : tuple of DataFrame
        The numbers that the page draws, in its order. After a pivot, that is the new matrix.
    scores : dict
        For a choice, each candidate's score, or None if it was passed over.
    chosen : str or None
    alerts : tuple of str
        A defect that acts here, or a publication that has another choice.
    """

    title: str
    text: str
    tables: tuple[pd.DataFrame, ...]
    scores: dict[str, float | None]
    chosen: str | None
    alerts: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """A port's steps. It prints as text, and shows itself in a notebook as a page.

    Attributes
    ----------
    steps : tuple of TraceStep
    results : tuple of TraceStep
        How each run ended: what it found, and why it stopped. A case has a run for each claim.
        They are not among the `steps`, so the last step is still the port's last.
    """

    steps: tuple[TraceStep, ...]
    _text: str
    _page: str
    results: tuple[TraceStep, ...] = ()

    def to_html(self) -> str:
        """Return the page, which needs no other file."""
        return self._page

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return for_notebook(self._page)


def trace_of(parts: Sequence[Part]) -> Trace:
    steps = tuple(_public(step) for part in parts for step in part.steps)
    results = tuple(_public_result(part.result) for part in parts)
    return Trace(steps, trace_text(parts), trace_page(parts), results)


def _public_result(result: Result) -> TraceStep:
    tables = tuple(map(_frame, result.panels))
    return TraceStep("Result", " ".join(result.paragraphs), tables, {}, None, tuple(result.alerts))


def _public(step: Step) -> TraceStep:
    return TraceStep(
        title=step.title,
        text=f"{step.text} {step.answer}".strip(),
        tables=tuple(map(_frame, step.panels)),
        scores={
            candidate.name: candidate.score.value if candidate.score else None
            for candidate in step.candidates
        },
        chosen=step.decision.chosen if step.decision else None,
        alerts=tuple(step.alerts),
    )


def _frame(panel: Panel) -> pd.DataFrame:
    values = [[cell.value if cell else None for cell in row] for row in panel.cells]
    return pd.DataFrame(values, panel.rows, panel.columns, dtype=float)


Trace.__module__ = TraceStep.__module__ = "conformance"
