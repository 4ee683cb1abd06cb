"""Duncan and Dunn's tables against themselves, for when their data are not printed.

The mean R^2 lies between the least and what the least leaves room for. A forward step adds one
variable and lowers no R^2, and a switch improves the criterion. Wilks's ratio for a new variable is
at most the share of any one response's residual that it leaves, which bounds its p-value.
"""

import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import scipy.special

from conformance._claims._case import Case, Claim
from conformance._claims._numbers import Number
from conformance._claims.methods import Pick
from conformance._verdicts._findings import Verdict
from conformance._verdicts._network import Known, Network, Scope
from conformance._verify._explain import spell

_MEASURES = ("redundancy", "min_r2")
_ALONE = "Not checked: the source does not print the data, and no other printed value can test it."


def judge_unpublished(case: Case, claim: Claim) -> dict[str, tuple[Verdict, str, str]]:
    """Return a verdict, a note and any conflict for each printed value of a claim without data."""
    table = _Table(claim)
    if claim.job.method.name in ("duncan-dunn", "subset"):
        table.relate()
    found = dict.fromkeys(claim.printed, (Verdict.NOT_CHECKABLE, _ALONE, ""))
    blamed = table.network.suspects(lambda key, test: False)
    for test in table.network.agreements:
        if not test.sources & blamed.keys():
            found |= dict.fromkeys(test.sources, (Verdict.CONSISTENT, "", ""))
    for key, test in blamed.items():
        word = claim.job.method.words.get(test.quantity[-1], test.quantity[-1])
        said = test.contradiction(word, table.listed)
        found[key] = Verdict.FAILED, said, " ".join(sorted(test.sources))
    return found | dict(_unfinished_switching(case, claim))


@dataclass
class _Table:
    claim: Claim
    network: Network = field(default_factory=lambda: Network(_domain))

    def listed(self, keys: Collection[str]) -> list[str]:
        job, printed = self.claim.job, self.claim.printed
        return [
            f"the {job.method.describe(job, key)} ({spell(value, value, job)})"
            for key, value in printed.items()
            if key in keys
        ]

    def members(self, row: str) -> frozenset[int] | None:
        printed = self.claim.printed.get(f"{row}set")
        given = (
            printed.value if isinstance(printed, Pick) else self.claim.job.options.get("selected")
        )
        return None if given is None else frozenset(given)

    def responses(self, row: str) -> int | None:
        job, members = self.claim.job, self.members(row)
        return len(job["responses"]) or (len(job.data.names) - len(members) if members else None)

    def scope(self, row: str) -> Scope:
        return Scope(self.network, row)

    def exactly(self, value: float, *keys: str) -> Known:
        return Known(value, value, frozenset(keys))

    def relate(self) -> None:
        rows: dict[str, None] = {}
        for key, printed in self.claim.printed.items():
            row, name = re.fullmatch(r"(steps\[\d+\]\.)?(.*)", key).groups("")  # type: ignore[union-attr]
            rows[row] = None
            if isinstance(printed, Number):
                self.scope(row).add(name, Known(*printed.interval, frozenset([key]), True))
            elif name in ("switched", "replaced"):
                value = float(printed.value)
                self.scope(row).add(name, Known(value, value, frozenset([key]), True))
        for row in rows:
            self._within(row)
            number = int(row[6:-2]) if row else 0
            if number == 1:
                self._test(row, "p_value", None)
            if (before := f"steps[{number - 1}].") in rows:
                self._between(before, row)

    def _within(self, row: str) -> None:
        here, least = self.scope(row), self.scope(row)["min_r2"][:1]
        here.at_least("redundancy", least)
        if q := self.responses(row):
            bounds = [Known(0, (bound.high + q - 1) / q, bound.sources) for bound in least]
            here.at_most("redundancy", bounds)

    def _between(self, before: str, row: str) -> None:
        old, new, here = self.members(before), self.members(row), self.scope(row)
        if old is None or new is None:
            return
        sets, earlier = (f"{before}set", f"{row}set"), self.scope(before)
        is_switch, criterion = len(new) == len(old), _criterion(self.claim)
        here.add("switched", self.exactly(len(old - new), *sets))
        earlier.add("replaced", self.exactly(is_switch, *sets))
        growth = (0, 0) if old - new else (1, 1)
        here.add("number of variables gained", Known(*growth, frozenset(sets[:1])))
        here.add("number of variables gained", self.exactly(len(new) - len(old), sets[1]))
        if is_switch:
            here.at_least(criterion, earlier[criterion][:1])
            # Either of two variables, alone, does no better than the one that was chosen first.
            for variable in new if len(new) == 2 and "steps[1].set" in self.claim.printed else ():
                name = f"p_values.{self.claim.job.data.spell([variable])}"
                self._test(row, name, self.scope("steps[1]."), [criterion])
        elif self.claim.job["responses"]:  # otherwise the responses change, and all R2 with them
            for measure in _MEASURES:
                here.at_least(measure, earlier[measure][:1])
            self._test(row, "p_value", earlier)

    def _test(self, row: str, name: str, without: Scope | None, measures: Any = _MEASURES) -> None:
        """Bound the p-value of a variable, from the fit `without` it, or from a better one."""
        here, members, n = self.scope(row), self.members(row), self.claim.job.data.n
        q = len(self.claim.job["responses"])
        if not (members and n and q and here[name]) or (df := n - len(members) - q) < 1:
            return
        printed = here[name][0]
        for measure in measures:
            for after in here[measure][:1]:
                for before in without[measure][:1] if without else [Known(0, 0)]:
                    ratio = np.clip((1 - after.low) / max(1 - before.high, 1e-300), 0, 1)
                    bound = float(scipy.special.betainc(df / 2, q / 2, ratio))
                    if bound < 1 - (printed.high - printed.low):  # or it rules nothing out
                        here.add(name, Known(0, bound, after.sources | before.sources))


def _domain(quantity: Any) -> tuple[float, float]:
    is_share = quantity[-1].startswith((*_MEASURES, "p_value", "r2", "rm"))
    return (0.0, 1.0) if is_share else (-math.inf, math.inf)


def _criterion(claim: Claim) -> str:
    return "min_r2" if claim.job["criterion"] == "minimax" else "redundancy"


def _unfinished_switching(case: Case, claim: Claim) -> Iterator[tuple[str, Any]]:
    """Point out a final set that another printed one beats, within the switches claimed."""
    if claim.job.method.name != "duncan-dunn":
        return
    job, key = claim.job, _criterion(claim)
    own, members = claim.printed.get(key), _Table(claim).members("")
    if not (isinstance(own, Number) and members):
        return
    others = (
        other_claim
        for other_claim in case.claims
        if isinstance(other_claim, Claim) and other_claim.job.data is job.data
    )
    for other in others:
        for name, value in other.printed.items():
            rival = _Table(other).members(name.removesuffix(key)) if name.endswith(key) else None
            if not (rival and isinstance(value, Number)):
                continue
            is_near = len(rival) == len(members) and 0 < len(rival - members) <= job["switch"]
            is_better = value.interval[0] > own.interval[1]
            if is_near and is_better and other.job["responses"] == job["responses"]:
                named = "".join(f" ({id})" for id in claim.errata)
                note = (
                    f"Not checked: {{{job.data.spell(sorted(rival))}}} is printed with "
                    f"{value.text} against {own.text}, and is a {len(rival - members)}-tuple "
                    "switch away. So this search did not make such switches until none "
                    f"helped{named}."
                )
                yield "set", (Verdict.NOT_CHECKABLE, note, "")
