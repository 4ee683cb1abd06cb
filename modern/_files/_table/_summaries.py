"""Rows that only sum up others: at the top, at the foot, or before or after each group.

A label such as Mean only makes a row a candidate, for SD is also a state and Max a name. Its
numbers decide: they must be that statistic of the rows beside it, more closely than by chance.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from modern._data._messages import listing, option, warn
from modern._data._numbers import Floats
from modern._files._cells import tidy
from modern._files._table._statistics import Tally

FOOT_ROWS = 12
# For each statistic, labels that seldom mean anything else, and labels that often do.
_LABELS = {
    "total": (
        "(?:grand |sub-?)?(?:totals?|totale|totaal|sum|summe|somme|suma|gesamt|insgesamt)|overall",
        "all|σ|合計|合计|итого|всего",
    ),
    "mean": (
        "means?|average|avg|mittelwert|durchschnitt|moyenne|media|média|promedio",
        "m|mw|平均",
    ),
    "median": ("median|médiane|mediana", "mdn|50%"),
    "sd": (r"std|st(?:d|andard)?\.? ?dev(?:iation)?|stabw|écart[- ]type", r"s\.?d"),
    "se": (r"st(?:d|andard)?\.? ?err(?:or)?", r"s\.?e|sem"),
    "variance": ("variance|varianz", "var"),
    "count": ("count|anzahl|valid n", "n|obs"),
    "min": ("minimum", "min"),
    "max": ("maximum", "max"),
    "range": ("spannweite", "range"),
    "quantile": ("quartile", "[27]5%|q[13]|mode"),
}
_PLAIN = {
    statistic: re.compile(rf"(?<![^\W_])(?:{words})(?![^\W_])")
    for statistic, (words, _) in _LABELS.items()
}
_DOUBTFUL = {statistic: re.compile(words) for statistic, (_, words) in _LABELS.items()}
_ANY_PLAIN, _ANY_DOUBTFUL = map("|".join, zip(*_LABELS.values(), strict=True))
ANY_LABEL = re.compile(rf"\b(?:{_ANY_PLAIN})\b|^ *(?:{_ANY_DOUBTFUL})[.:]? *$", re.MULTILINE)
PLAIN, DOUBTFUL, WITHIN, UNLABELLED, LAST = "plain", "doubtful", "within", "unlabelled", "last"
PROVEN = "proven"  # by `_totals`
# By the kind of label: the share of its numbers that must match, and the greatest chance allowed.
_DEMANDS = {
    PLAIN: (0.5, 0.01),
    DOUBTFUL: (0.75, 1e-3),
    WITHIN: (0.6, 1e-3),
    UNLABELLED: (1, 1e-3),
    LAST: (1, 1),
}
_FURTHER = ("total", "sd", "se", "variance", "count", "min", "max")
_FAILURES_OF_A_LEVEL = 20
_NEAR_THE_END = 8


class Candidate(NamedTuple):
    """A row that may be a summary."""

    number: int
    label: str
    statistic: str
    kind: str  # of label
    rounding: Floats  # half a unit in the last place of each of its numbers
    among_names: bool = False  # the other labels all differ, so this is no level of a factor
    among_numbers: bool = False  # its label stands in a column of numbers


def statistic_of(label: str) -> tuple[str, str] | None:
    """Return the statistic that a label names, and what kind of label it is."""
    label = tidy(label).rstrip(".:")
    for kind, patterns in ((PLAIN, _PLAIN), (DOUBTFUL, _DOUBTFUL)):
        for statistic, pattern in patterns.items():
            if pattern.fullmatch(label):
                return statistic, kind
    within = (named for named, pattern in _PLAIN.items() if pattern.search(label))
    return next(((statistic, WITHIN) for statistic in within), None)


class Summaries:
    """Goes through a table piece by piece. `choice` is the option `summaries`."""

    def __init__(self, width: int, choice: str | None) -> None:
        self.choice = choice
        self.none = Tally.of(np.empty((0, width)))
        self.everything = self.group = self.none
        self.sections: dict[str, Tally] = {}  # the rows since each label last summed any up
        self.group_is_closed = False
        self.matches: Counter[tuple[str, str]] = Counter()
        self.failures: Counter[tuple[str, str]] = Counter()
        self.skipped: list[int] = []
        self.kept: Candidate | None = None  # the first whose label makes it doubtful

    def add(self, values: Floats, *, median: bool = False) -> None:
        """Count in some observations."""
        if len(values) and self.choice != "keep":
            more = Tally.of(values, median=median)
            self.group = more if self.group_is_closed else self.group + more
            self.everything, self.group_is_closed = self.everything + more, False
            self.sections = {label: tally + more for label, tally in self.sections.items()}

    def is_level(self, statistic: str, kind: str) -> bool:
        """Say whether such a label has failed so often that it need not be tried again."""
        key = statistic, kind
        return not self.choice and self.failures[key] > _FAILURES_OF_A_LEVEL + self.matches[key]

    def find(self, values: Floats, candidates: dict[int, Candidate], is_last: bool) -> set[int]:
        """Return the positions of the summaries in a piece, and count in the other rows."""
        found: set[int] = set()
        median, done = any(candidate.statistic == "median" for candidate in candidates.values()), 0
        foot = _foot(candidates, len(values)) if is_last else range(0)
        for i, candidate in candidates.items():
            if self.is_level(candidate.statistic, candidate.kind):
                continue
            self.add(values[done:i], median=median)
            references = [
                self.group,
                self.everything,
                self.sections.get(candidate.label, self.none),
            ]
            references += self._following(values, i, candidates, is_last)
            if self._is_summary(values, i, candidates, references, i - 1 in found, foot):
                found.add(i)
                self.group_is_closed = True
                if candidate.kind == PLAIN:
                    self.sections[candidate.label] = self.none
            (self.matches if i in found else self.failures)[
                candidate.statistic, candidate.kind
            ] += 1
            done = i + (i in found)
        self.add(values[done:])
        found = {i for i, suspect in candidates.items() if self._by_majority(suspect, i in found)}
        self._record(candidates, found, len(values) - _NEAR_THE_END if is_last else len(values))
        return found

    def notice(self, last_observation: int) -> None:
        foot = [number for number in self.skipped if number > last_observation]
        hint = f"if that is wrong, give {option('summaries', 'keep')}"
        if others := self.skipped[: len(self.skipped) - len(foot)]:
            warn(f"skipped the summary in row {listing(others)}: {hint}")
        if foot:
            warn(f"skipped the summary from row {foot[0]} on: {hint}")
        if self.kept:
            warn(
                f"row {self.kept.number}, labelled {self.kept.label!r}, is used as an observation: "
                f"if such rows only sum up others, give {option('summaries', 'skip')}"
            )

    def _is_summary(
        self,
        values: Floats,
        i: int,
        candidates: dict[int, Candidate],
        references: list[Tally],
        follows_one: bool,
        foot: range,
    ) -> bool:
        candidate = candidates[i]
        if self._is_certain(candidate):
            return True
        if i in foot and candidate.kind == UNLABELLED and follows_one:
            chances = (
                x.chance(values[i], candidate.rounding, name, 1)
                for x in references
                for name in _FURTHER
            )
            return min(chances) <= 1
        if i in foot and candidate.kind != LAST:
            is_new = not self.failures[candidate.statistic, candidate.kind]
            if follows_one or (is_new and _is_block(candidates, range(i, foot.stop))):
                return True
        chance = _chance(values[i], candidate, references)
        if chance <= _DEMANDS[candidate.kind][1]:
            return True
        if chance > 1 or candidate.kind not in (PLAIN, DOUBTFUL):
            return False
        after = candidates.get(i + 1)
        heads_one = (
            after is not None
            and after.statistic != candidate.statistic
            and _chance(values[i + 1], after, references) <= 1
        )
        return follows_one or heads_one or (candidate.kind == PLAIN and candidate.among_names)

    def _is_certain(self, candidate: Candidate) -> bool:
        if candidate.kind == PROVEN:
            return True
        if self.choice == "skip" and candidate.kind in (PLAIN, DOUBTFUL, WITHIN):
            return True
        return candidate.among_numbers and candidate.kind in (PLAIN, WITHIN)

    def _following(
        self, values: Floats, i: int, candidates: dict[int, Candidate], is_last: bool
    ) -> list[Tally]:
        """Return the rows that a summary may stand before: its group, or the whole table."""
        candidate, start, at_top = candidates[i], i, not self.everything.rows
        if candidate.kind == PROVEN:
            return []
        while start in candidates and start < i + FOOT_ROWS and candidates[start].kind != LAST:
            start += 1
        below = (k for k in range(start, len(values)) if k in candidates)
        end = next((k for k in below if candidates[k].kind == candidate.kind), len(values))
        runs_on = end == len(values) and not is_last
        if at_top and runs_on and candidate.kind == PLAIN and not self._is_certain(candidate):
            raise ValueError(
                f"row {candidate.number}, labelled {candidate.label!r}, may sum up the long table "
                f"below it: give {option('summaries', 'skip')} or {option('summaries', 'keep')}"
            )
        median = candidate.statistic == "median"
        following = [Tally.of(values[start:end], median=median)]
        if at_top:
            plain = [k for k, other in candidates.items() if other.kind == PLAIN and k >= start]
            rest = np.delete(values, [*range(start), *plain], axis=0)
            following.append(Tally.of(rest, median=median))
        return following

    def _by_majority(self, candidate: Candidate, matched: bool) -> bool:
        """Judge rows of one label alike: a level may match by chance, and a total be mistyped."""
        key = candidate.statistic, candidate.kind
        matches, failures = self.matches[key], self.failures[key]
        if self._is_certain(candidate):
            return True
        if failures > matches and not candidate.among_names:
            return False
        return matched or (candidate.kind == PLAIN and matches > max(failures, 1))

    def _record(self, candidates: dict[int, Candidate], found: set[int], near_end: int) -> None:
        for i, candidate in candidates.items():
            if i in found:
                self.skipped.append(candidate.number)
            elif _is_doubtful(candidate, i >= near_end):
                self.kept = self.kept or candidate


def _is_doubtful(candidate: Candidate, near_end: bool) -> bool:
    """Say whether to mention a row that is kept. "Average" among "good" and "poor" is a level."""
    if candidate.kind == PLAIN:
        return candidate.among_names or candidate.label.lower() not in ("average", "media", "count")
    return (
        candidate.kind == DOUBTFUL
        and candidate.among_names
        and near_end
        and len(candidate.label) > 1
    )


def _chance(row: Floats, candidate: Candidate, references: Sequence[Tally]) -> float:
    rounding = candidate.rounding
    if candidate.kind == PLAIN and candidate.among_names:  # it may come from data with more digits
        rounding = np.fmax(rounding, 0.051) + 0.02 * np.abs(row)
    share = _DEMANDS[candidate.kind][0]
    statistics = (
        ("sum", "mean", "count") if candidate.kind == UNLABELLED else (candidate.statistic,)
    )
    return min(tally.chance(row, rounding, x, share) for tally in references for x in statistics)


def _foot(candidates: dict[int, Candidate], count: int) -> range:
    """Return the candidates that end the table."""
    start = count
    while start - 1 in candidates and start > count - FOOT_ROWS:
        start -= 1
    return range(start, count)


def _is_block(candidates: dict[int, Candidate], rows: range) -> bool:
    """Say whether these rows, led by a plain label, name several statistics and nothing else."""
    block = [candidates[i] for i in rows]
    named = {candidate.statistic for candidate in block if candidate.kind in (PLAIN, DOUBTFUL)}
    return block[0].kind == PLAIN and len(named) == len(block) > 1
