"""The work of ``interdep select``: which sizes to search, and how to choose among them."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from conformance._cli._select_report import RULE_NAMES, Selection
from modern import Progress, Sizes, Subset, evaluate, stepwise
from modern._internals import (
    OPTIONS,
    Goal,
    Method,
    Resampling,
    all_sizes,
    check_count,
    check_option,
    draw_by_group,
    pose,
    quietly,
    search_by_size,
    warn,
)


@dataclass(frozen=True)
class Choice:
    """The sizes to search, None for all, and the rule or goal that is to choose among them."""

    sizes: range | None
    auto: bool
    by: str | None
    goal: Goal | None
    folds: int
    seed: int
    one_se: bool

    @classmethod
    def of(
        cls,
        size: str | None,
        by: str | None,
        goal: Goal | None,
        has_criteria: bool,
        folds: int | None,
        seed: int | None,
        one_se: bool,
    ) -> "Choice":
        """Read the flags. `has_criteria` says whether BIC suits the problem."""
        _check_size_is_settled(size, by, goal)
        word = "auto" if size is None else size.strip().lower()
        if by is not None:
            by = check_option(by.lower(), "--by", list(RULE_NAMES))
        elif word == "auto" and goal is None:
            by = "bic" if has_criteria and folds is None and not one_se else "cv"
        if by != "cv" and (one_se or folds is not None):
            raise ValueError(f"{'--one-se' if one_se else '--folds'} needs --by cv: add that")
        sizes = None if word in ("auto", "all") else _sizes(word)
        if by and sizes and len(sizes) == 1:
            raise ValueError(f"--by needs sizes to choose from: give --size 1-{max(sizes[0], 2)}")
        folds = 10 if folds is None else folds
        return cls(sizes, word == "auto", by, goal, folds, seed or 0, one_se)


def _check_size_is_settled(size: str | None, by: str | None, goal: Goal | None) -> None:
    if size is None and by is None and goal is None:
        raise ValueError(
            "say how many to keep: --size 6, --size 1-6, --smallest 0.8, or --size auto"
        )
    if by is not None and goal is not None:
        raise ValueError("--by and --smallest each choose the size: give only one")


@dataclass(frozen=True)
class Job:
    """The data, and all that is settled about the search but its sizes."""

    data: Any  # rows that have been read, or moments
    options: dict[str, Any]
    method: Method
    block: int | None
    progress: Callable[[Progress], None]

    def select(self, choice: Choice, *, every_size: bool) -> Selection:
        """Search, and choose a size if asked. `every_size` asks for more than the winner."""
        by = choice.by
        if choice.goal:
            return self._reach(choice.goal, choice)
        if by is None and self.method.name == "stepwise" and choice.sizes:
            return self._walk(choice.sizes)
        if choice.auto and by in ("aic", "bic") and self.method.name == "exact":
            winner = self._search(None, by)
            sizes = self._search(None) if every_size and not winner._interrupted else winner
            return Selection([*sizes.subsets.values()], None, sizes, by, winner.choose(by))
        folds = self._folds(choice)
        sizes = self._search(choice.sizes)
        found = Selection([*sizes.subsets.values()], None, sizes, by, one_se=choice.one_se)
        if by == "cv":
            if (table := self._cross_validate(sizes, folds, choice.seed)) is None:
                warn("no size is chosen, as the search was interrupted before every fold was done")
                return replace(found, by=None)
            found = replace(found, validated=table)
        if by is None:
            return found
        chosen = sizes.choose(by, folds=folds, seed=choice.seed, one_se=choice.one_se)
        return replace(found, chosen=chosen)

    def with_curve(self, found: Selection) -> Selection:
        """Search the smaller sizes too, if only one was asked for, so that a page can draw them."""
        smaller = range(self._all_sizes().start, len(found.subject.selected))
        if len(found.subsets) > 1 or not smaller or _was_interrupted(found):
            return found
        if found.path:
            held = {len(step.selected): step.selected for step in found.path.steps}
            return replace(found, smaller=[self._evaluate(held[k]) for k in smaller if k in held])
        with quietly():
            return replace(found, smaller=[*self._search(smaller).subsets.values()])

    def with_stability(self, found: Selection, resampling: Resampling) -> Selection:
        """Repeat the search on resamples. If that fails or is interrupted, the rest is kept."""
        method = self.method
        if method.back_to is not None:  # each resample must turn back where this search did
            walked = found.path.steps if found.path else found.subsets
            turn = found.sizes._method["up_to"] if found.sizes else 0
            method = replace(method, up_to=max(turn, *(len(subset.selected) for subset in walked)))
        why = "the search was interrupted before every resample was done"
        try:
            if not _was_interrupted(found):
                repeated = resampling.repeat(found.subject, self.options, method, self.progress)
                return replace(found, stability=repeated)
        except KeyboardInterrupt:
            pass
        except ValueError as error:
            why = str(error)
        warn(f"the stability is not given: {why}")
        return found

    def _reach(self, goal: Goal, choice: Choice) -> Selection:
        """Find the smallest subset that reaches a goal. No larger size is searched unless asked."""
        if not choice.auto or self.method.name == "stepwise":
            sizes = self._search(choice.sizes)
        else:
            subsets: dict[int, Subset] = {}
            for size in self._all_sizes() or [1]:
                sizes = self._search(range(size, size + 1))
                subsets |= sizes.subsets
                if size not in subsets or goal.is_met_by(subsets[size]) or sizes._interrupted:
                    break
            sizes = replace(sizes, subsets=subsets, _unsearched=sizes._unsearched - {*subsets})
        found = Selection([*sizes.subsets.values()], None, sizes, goal=goal)
        if sizes._interrupted and not any(map(goal.is_met_by, found.subsets)):
            warn("no size is chosen, as the search was interrupted before any reached the value")
            return found
        return replace(found, chosen=sizes.smallest(goal.value, goal.of))

    def _all_sizes(self) -> range:
        with quietly():
            return all_sizes(pose(self.data, **self.options))

    def _folds(self, choice: Choice) -> Any:
        """Return the number of folds, or each row's fold if runs of rows must stay together."""
        if self.block is None or choice.by != "cv":
            return choice.folds
        n = len(self.data.kept)
        length = check_count(self.block, "--block", 1, max(n // 2, 1))
        return draw_by_group(np.arange(n) // length, n, choice.folds, choice.seed)

    def _cross_validate(self, sizes: Sizes, folds: Any, seed: int) -> Any:
        """Return the errors by size, or None once the user has interrupted."""
        with suppress(KeyboardInterrupt):
            if not sizes._interrupted:
                return sizes.cross_validate(folds, seed, progress=self.progress)
        return None

    def _search(self, sizes: range | None, by: str | None = None) -> Sizes:
        if sizes and not sizes[0]:
            raise ValueError("size is 0, but must be a whole number of at least 1")
        return search_by_size(
            self.data, sizes, self.options, self.method, by=by, progress=self.progress
        )

    def _walk(self, sizes: range) -> Selection:
        """Walk to the largest size, and describe the set last held at each of the others."""
        if "groups" in self.options:
            raise ValueError("--groups does not apply to the stepwise search: change --method")
        roles = {role: self.options[role] for role in ("include", "exclude")}
        moves = {name: getattr(self.method, name) for name in OPTIONS["stepwise"]}
        path = stepwise(
            self.data, sizes[-1], progress=self.progress, **self._scoring(), **roles, **moves
        )
        held = {len(step.selected): step.selected for step in path.steps}
        others = [size for size in sizes if size in held and size != len(path.final.selected)]
        subsets = [self._evaluate(held[size]) for size in others if len(sizes) > 1]
        return Selection(
            sorted([*subsets, path.final], key=lambda subset: len(subset.selected)), path
        )

    def _evaluate(self, selected: Any) -> Subset:
        return evaluate(self.data, selected, **self._scoring())

    def _scoring(self) -> dict[str, Any]:
        names = ("criterion", "responses", "terms", "intercept")
        scoring = {name: self.options[name] for name in names}
        return scoring | {"standardize": self.options["standardized"]}


def _was_interrupted(found: Selection) -> bool:
    return found.sizes is not None and found.sizes._interrupted


def _sizes(text: str) -> range:
    match = re.fullmatch(r"(\d{1,9})\s*(?:(?:-|–|:|\.\.)\s*(\d{1,9}))?", text)
    if not match or not (sizes := range(int(match[1]), int(match[2] or match[1]) + 1)):
        raise ValueError(
            f"--size cannot be {text!r}: give a number, a rising range such as 1-4, all or auto"
        )
    return sizes
