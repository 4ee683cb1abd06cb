"""What tables of subsets and stepwise paths share: models of some columns, and choices."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from conformance._claims.tables._read import Entry
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._statistics import Model
from conformance._tables.findings._term_statistics import Term
from conformance._tables.findings._terms import INTERCEPT, find_columns
from modern._internals import Floats


@dataclass(frozen=True)
class Contest:
    """A printed choice against the right one, by the criterion that decides between them."""

    right: str
    criterion: str
    theirs: Floats
    ours: Floats
    rival: str = ""  # what `ours` is the score of, if not of `right`
    threshold: str = ""  # "enter" or "remove", if `ours` is that threshold

    @property
    def gap(self) -> Floats:
        """How far apart the scores are, relative to their size. It is 0 for the right choice."""
        size = np.maximum(np.abs(self.theirs), np.abs(self.ours))
        return (self.theirs - self.ours) / np.where(size > 0, size, 1.0)


class Search:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.options, self.sample = evidence, evidence.options, evidence.sample
        self.every = frozenset(self.sample.every)
        self.forced = self.columns(self.options.get("include", ()))

    def columns(self, names: Iterable[str]) -> frozenset[int]:
        found = (find_columns(name, self.sample.columns, self.sample.levels) for name in names)
        return frozenset(j for columns in found for j in columns) - {INTERCEPT}

    def model(self, members: Iterable[int], *, refined: bool = False) -> Model:
        columns = tuple(sorted(members))
        kept = self.evidence.decide(
            ("independent", columns), lambda: self.sample.independent(columns)
        )
        if (key := ("model", kept, refined)) not in self.evidence.cache:
            self.evidence.cache[key] = Model(self.evidence, self.sample, kept, refined=refined)
        return self.evidence.cache[key]

    def of_model(self, members: Iterable[int], entry: Entry) -> Any:
        """Return a statistic of a model, or of one of its terms."""
        model = self.model(members, refined=True)
        if entry.term is None:
            return model.statistic(entry.statistic)
        term = find_columns(entry.term, self.sample.columns, self.sample.levels)
        if term != (INTERCEPT,) and not set(term) & set(members):
            raise ValueError(f"{entry.name}: the term is not in that row's model; check both")
        return Term(model, term).statistic(self.evidence.claim.meaning(entry, "se"))
