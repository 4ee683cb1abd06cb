"""How a search shares its work, which is counted in units of about a nanosecond."""

from dataclasses import dataclass
from math import inf

_EARLY = 5e7  # the local search's work while it is at full strength
_BOUND_FROM = 2e8  # the main traversal's work, before which nothing is spent on the lower bound
_LOCAL_SHARE, _BOUND_SHARE = 1 / 24, 1 / 10  # of the main traversal's work, in the long run
_SHORT_LIMIT = 0.5  # seconds, within which a good subset matters more than a proof
# Numbers of subsets, above which a proof is likely to take some time, long, or for ever.
_LARGE, _VAST, _HOPELESS = 1e6, 1e10, 1e18


@dataclass(frozen=True)
class Schedule:
    """The work allowed to the local search and to the lower bound, for that of the proof."""

    head_start: float  # the main traversal's, before there is any local search
    first: float  # the local search's, before the main traversal starts
    early_share: float
    local_share: float
    bound_share: float

    @classmethod
    def of(
        cls, *, subsets: int, sizes: int, targets: int, self_pruning: bool, limit: float
    ) -> "Schedule":
        hurried = limit <= _SHORT_LIMIT and subsets > _LARGE and sizes == 1
        shares = (0.5, 0.5) if subsets > _HOPELESS and targets > 1 else (_LOCAL_SHARE, _BOUND_SHARE)
        if limit == inf and subsets <= _HOPELESS:  # the search is most likely left to finish
            shares = shares[0] / 4, shares[1] / 4
        early_share = 2.0 if subsets > _VAST and not (self_pruning and sizes > 1) else _LOCAL_SHARE
        # A kernel that lowers its own ceilings finds good subsets on its first descent.
        head_start = (_EARLY if sizes > 1 else _EARLY / 10) * (self_pruning and not hurried)
        return cls(head_start, hurried * min(_EARLY, limit * 1e9), early_share, *shares)

    def local(self, work: float) -> float:
        work -= self.head_start
        return self.first + min(self.early_share * work, _EARLY) + self.local_share * work

    def bound(self, work: float) -> float:
        return self.bound_share * (work - _BOUND_FROM)
