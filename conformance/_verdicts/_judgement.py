"""A verdict on a printed value, before it is written as a finding."""

from dataclasses import dataclass, replace

from conformance._verdicts._findings import Verdict
from conformance._verdicts._network import Interval


@dataclass(frozen=True)
class Judgement:
    """`value` is the right number, and `right` the right choice. `limits` allow for rounding."""

    verdict: Verdict
    said: tuple[str, ...] = ()
    value: float | None = None
    limits: Interval | None = None
    right: str = ""

    @property
    def failed(self) -> bool:
        return self.verdict is Verdict.FAILED

    def saying(self, *more: str) -> "Judgement":
        return replace(self, said=(*self.said, *filter(None, more)))

    def doubted(self, reason: str) -> "Judgement":
        """Withdraw an accusation that may come of something that we guessed."""
        return replace(not_checkable(reason), value=self.value)


def not_checkable(reason: str) -> Judgement:
    return Judgement(Verdict.NOT_CHECKABLE, (f"Not checked: {reason}.",))
