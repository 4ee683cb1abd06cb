"""All the findings of a run, with their problems, their counts and whether it has passed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import pandas as pd

from conformance._reports._text import counted
from conformance._verdicts._data_use import (
    about_contradictions,
    about_unused_data,
    contradicted_models,
    is_compared,
)
from conformance._verdicts._findings import Finding, PassedOver, Verdict
from conformance._verdicts._problems import Problem, problems_of
from modern._internals import Result


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(Result):
    """What the reports are written from. `Verification` says what each field is."""

    findings: tuple[Finding, ...]
    citations: dict[str, tuple[str, str]]
    seed: int
    notes: tuple[str, ...] = ()
    passed_over: tuple[PassedOver, ...] = ()
    files: tuple[str, ...] = ()
    without_data: tuple[PassedOver, ...] = ()
    _tables: tuple[dict[str, Any], ...] = field(default=(), kw_only=True)  # as printed, for a page
    _is_document: bool = field(default=False, kw_only=True)
    _has_data: bool = field(default=False, kw_only=True)  # given beside a paste or a document
    _n_left_out: int = field(default=0, kw_only=True)  # tables that the user did not ask for

    @property
    def passed(self) -> bool:
        """Whether no value FAILED, and the data, if given, could be used and contradict no model.

        A document passes only if something in it was judged.
        """
        is_empty = self._is_document and not self.has_judged
        return not (self.problems or self.contradictions or self._data_went_unused or is_empty)

    @property
    def _data_went_unused(self) -> bool:
        return self._has_data and not any(map(is_compared, self.findings))

    @property
    def has_judged(self) -> bool:
        """Whether any value got another verdict than "not checkable"."""
        return any(finding.verdict is not Verdict.NOT_CHECKABLE for finding in self.findings)

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        """One for each conflict that FAILED, the worst first."""
        return self._gathered(f for f in self.findings if f.verdict is Verdict.FAILED)

    @cached_property
    def questions(self) -> tuple[Problem, ...]:
        """The conflicts that may come of our reading, and so accuse nobody."""
        return self._gathered(finding for finding in self.findings if finding.is_question)

    @cached_property
    def contradictions(self) -> tuple[tuple[Finding, ...], ...]:
        """For each model that the data contradict, the values that show it.

        These are questions too, since the data or our model may not be the authors'.
        """
        return contradicted_models(self.findings)

    @property
    def cautions(self) -> tuple[str, ...]:
        """What a report says first: that the data contradict a table, or could not be used."""
        said = []
        if self.contradictions:
            said.append(about_contradictions(self.contradictions, is_case=not self._has_data))
        if self.without_data or (self._data_went_unused and self.findings):
            said.append(about_unused_data(self.without_data, is_total=self._data_went_unused))
        return tuple(said)

    def _gathered(self, findings: Iterable[Finding]) -> tuple[Problem, ...]:
        claims = {(finding.case, finding.table, finding.claim) for finding in self.findings}
        return problems_of(findings, name_claims=len(claims) > len({claim[:2] for claim in claims}))

    def counts(self) -> dict[str, dict[str, Counter[Verdict]]]:
        """Return for each source, and for "legacy" and "modern", the count of each verdict."""
        counts: dict[str, dict[str, Counter[Verdict]]] = {}
        for finding in self.findings:
            sides = counts.setdefault(finding.source, {"legacy": Counter(), "modern": Counter()})
            sides["legacy"][finding.legacy_verdict] += 1
            sides["modern"][finding.modern_verdict] += 1
        return counts

    def tally(self, *, supporting: bool = False) -> dict[str, Counter[Verdict]]:
        """Return for each source the count of each verdict: on its results, or else the rest."""
        counts: dict[str, Counter[Verdict]] = {}
        for finding in self.findings:
            if finding.supporting == supporting:
                counts.setdefault(finding.source, Counter())[finding.verdict] += 1
        return counts

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each finding."""
        rows = [vars(finding) | {"errata": " ".join(finding.errata)} for finding in self.findings]
        frame = pd.DataFrame(rows, columns=[column.name for column in fields(Finding)])
        return frame.astype({"port_digits": "Int64", "page": "Int64"})

    def _fields(self) -> dict[str, Any]:
        tallies = {"results": self.tally(), "supporting": self.tally(supporting=True)}
        place = {id(finding): number for number, finding in enumerate(self.findings)}
        conflicts = {
            key: [
                {"severity": conflict.severity, "table": conflict.table, "text": conflict.text}
                | {"findings": [place[id(finding)] for finding in conflict.findings]}
                for conflict in listed
            ]
            for key, listed in (("problems", self.problems), ("questions", self.questions))
        }
        conflicts["contradictions"] = [
            {"table": model[0].table, "claim": model[0].claim}
            | {"findings": [place[id(finding)] for finding in model]}
            for model in self.contradictions
        ]
        summary = {"passed": self.passed, "cautions": self.cautions, **conflicts}
        summary |= {"counts": self.counts(), **tallies}
        return summary | super()._fields()

    def _headline(self) -> str:
        return "\n".join([*self.cautions, *self._totals()])

    def _table_counts(self) -> tuple[int, int]:
        """Count the tables in which some value was judged, and those in which none was."""
        judged = {f.table for f in self.findings if f.verdict is not Verdict.NOT_CHECKABLE}
        checked = sum(table["name"] in judged for table in self._tables)
        passed_over = sum(bool(table.table) for table in self.passed_over)
        return checked, len(self._tables) - checked + passed_over + self._n_left_out

    def _totals(self) -> list[str]:
        checked, unchecked = self._table_counts()
        is_worth_saying = checked + unchecked > (0 if self._is_document else 1)
        lines = [tables_checked(checked, unchecked)] if is_worth_saying else []
        for supporting, noun in ((False, "printed value"), (True, "supporting check")):
            tally = sum(self.tally(supporting=supporting).values(), Counter[Verdict]())
            parts = ", ".join(
                f"{tally[verdict]} {verdict}" for verdict in Verdict if tally[verdict]
            )
            if count := sum(
                problem.findings[0].supporting == supporting for problem in self.problems
            ):
                parts += f" in {counted(count, 'problem')}"
            lines += [f"{counted(tally.total(), noun)}: {parts}."] if tally else []
        if not self.has_judged:
            lines.append("Nothing was judged, so this is not a pass.")
        elif self.contradictions:
            lines.append("The data contradict a table, so this is not a pass.")
        elif self._data_went_unused:
            lines.append("The data could not be used, so this is not a pass.")
        return lines


def tables_checked(checked: int, unchecked: int) -> str:
    total = counted(checked + unchecked, "table")
    return f"{total} of results: {checked} checked, {unchecked} not checked."
