"""Keep a frame to the subsets that meet the groups' quotas, as `Quotas` does for a node."""

from modern._subsets.exact.kernel._fits import decide
from modern._subsets.exact.kernel._frames import Frames
from modern._subsets.exact.kernel._jit import inline, separate

_CHOSEN, _FREE = 0, 1  # the rows of `Frames.counts`


@inline
def _count_chosen(f: Frames, size: int) -> None:
    for g in range(len(f.setting.least)):
        f.counts[_CHOSEN, g] = f.counts[_FREE, g] = 0
    for place in range(size):
        f.counts[_CHOSEN, f.setting.group[f.chosen[place]]] += 1


@separate
def meets_quotas(f: Frames, size: int) -> bool:
    """Say whether the first `size` of `chosen` do."""
    if len(f.setting.group):
        _count_chosen(f, size)
    for g in range(len(f.setting.least)):
        if not f.setting.least[g] <= f.counts[_CHOSEN, g] <= f.setting.most[g]:
            return False
    return True


@separate
def apply_quotas(f: Frames, d: int) -> None:
    """Close the sizes that the quotas rule out, and drop the variables that have no place."""
    node, s = f.nodes[d], f.setting
    _count_chosen(f, f.status[0].base + d)
    for i in range(node.n_free):  # a factor counts for each dummy, which only weakens the test
        f.counts[_FREE, s.group[s.owner[f.free[d, i]]]] += 1
    smallest = largest = 0
    for g in range(len(s.least)):
        fewest = max(f.counts[_CHOSEN, g], s.least[g])
        most = min(f.counts[_CHOSEN, g] + f.counts[_FREE, g], s.most[g])
        smallest, largest = smallest + fewest, largest + most
        if fewest > most:
            node.high = -1
    node.low, node.high = max(node.low, smallest), min(node.high, largest)
    if node.low > node.high or not node.built:
        return
    i = node.n_free - 1
    while i >= 0:
        variable = s.owner[f.free[d, i]]
        g = s.group[variable]
        if f.counts[_CHOSEN, g] >= (s.most[g] if smallest < node.high else s.least[g]):
            decide(f, d, variable, False)
        i = min(i, node.n_free) - 1
