"""How a running search reports to its caller, and notices that its time is up."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from math import inf

from modern._data._arguments import check_amount
from modern._data._numbers import Names

_REPORT_EVERY = 0.1


@dataclass(frozen=True)
class Progress:
    """A search under way, as given to its `progress` callback about ten times a second.

    Attributes
    ----------
    done : float
        From 0 to 1: the share of the subsets ruled on, or of the size reached.
    selected : tuple
        The best subset so far.
    loss : float
        Its loss.
    """

    done: float
    selected: Names
    loss: float


class OutOfTime(Exception):
    """The time limit has passed."""


class Clock:
    """Call :meth:`poll` often: it reports progress when that is due, and enforces the limit."""

    def __init__(self, limit: float | None, report: Callable[[Progress], None] | None) -> None:
        now = time.monotonic()
        self.limit = inf if limit is None else check_amount(limit, "time_limit")
        self._deadline = now + self.limit
        self._report, self._due = report, now + _REPORT_EVERY
        self.status: Callable[[], Progress] | None = None

    @property
    def expired(self) -> bool:
        """Whether the time limit has passed."""
        return time.monotonic() >= self._deadline

    def poll(self) -> None:
        now = time.monotonic()
        if self._report and self.status and now >= self._due:
            self._due = now + _REPORT_EVERY
            self._report(self.status())
        if now >= self._deadline:
            raise OutOfTime
