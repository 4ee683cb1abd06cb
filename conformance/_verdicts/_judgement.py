"""A verdict on a printed value, before it is written as a finding."""

from collections.abc import Hashable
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
    rounding: str = ""
    has_cause: bool = False  # whether another convention has been named that would mend it
    severity: str = ""
    conflict: Hashable = None  # shared by the values of one problem or question
    confirmed_by: str = ""

    @property
    def failed(self) -> bool:
        return self.verdict is Verdict.FAILED

    @property
    def is_checked(self) -> bool:
        return self.verdict is not Verdict.NOT_CHECKABLE

    def saying(self, *more: str) -> "Judgement":
        return replace(self, said=(*self.said, *filter(None, more)))

    def forgiven(self, rounding: str, *instead: str) -> "Judgement":
        """Put a mismatch down to some rounding, which may be explained in other words."""
        said = (*self.said[:1], *instead) if instead else self.said
        return replace(self, verdict=Verdict.WITHIN_ROUNDING, said=said, rounding=rounding)

    def doubted(self, reason: str) -> "Judgement":
        """Make a question of an accusation that may come of something that we guessed."""
        said = self.said if self.has_cause else self.said[:1]
        question = Judgement(Verdict.NOT_CHECKABLE, said, self.value, conflict=reason)
        return question.saying(f"Not checked: {reason}.")


def not_checkable(reason: str) -> Judgement:
    return Judgement(Verdict.NOT_CHECKABLE, (f"Not checked: {reason}.",))
