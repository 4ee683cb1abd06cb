"""Which subsets could still earn a place, and the proposals of those that might."""

from math import inf

from modern._subsets.exact._by_size import MIN_LOSS
from modern._subsets.exact.kernel._frames import Frames
from modern._subsets.exact.kernel._jit import inline, separate
from modern._subsets.exact.kernel._judge import judge
from modern._subsets.exact.kernel._quotas import meets_quotas


@inline
def admits(f: Frames, d: int, size: int, bound: float) -> bool:
    """As `Incumbents.admits`, for the subsets of one size below frame d."""
    if bound < f.floor[size]:
        return True
    if bound > f.ceiling[size]:
        return False
    return _precedes_last(f, size, f.status[0].base + d, d, f.nodes[d].n_free)


@separate
def propose(f: Frames, d: int, size: int, loss: float, error: float) -> None:
    """Propose the first `size` of `chosen`, unless their loss in frame d rules them out."""
    node, status = f.nodes[d], f.status[0]
    estimate = max(node.bound, (loss - error) * node.surcharge)
    if estimate > f.ceiling[size] or _has_earlier_images(f, size):
        return
    if estimate >= f.floor[size] and not _precedes_last(f, size, size, d, 0):
        return
    if not meets_quotas(f, size):
        return
    row = status.n_proposals
    _write_sorted(f, row, size)
    if f.setting.self_pruning:
        estimate, f.tolerances[row], f.columns[row] = judge(f, row, size)
        if not _wins(f, row, size, estimate):
            return
    f.sizes[row], f.estimates[row] = size, estimate
    status.n_proposals += 1


@inline
def _write_sorted(f: Frames, row: int, size: int) -> None:
    for i in range(size):
        place = 0
        for j in range(size):
            place += f.chosen[j] < f.chosen[i]
        f.proposals[row, place] = f.chosen[i]


@inline
def _has_earlier_images(f: Frames, size: int) -> bool:
    """Say whether symmetry maps the first `size` of `chosen` to `top` earlier subsets."""
    s = f.setting
    for place in range(max(size - 2, 0), size):
        j = f.chosen[place]
        passed_over = s.rank[j]
        for other in range(size if passed_over else 0):
            passed_over -= f.chosen[other] < j and s.orbit[f.chosen[other]] == s.orbit[j]
        if passed_over >= s.top:
            return True
    return False


@inline
def _wins(f: Frames, row: int, size: int, loss: float) -> bool:
    """Say whether a judged proposal beats the incumbent, and if so prune by it at once."""
    s, tolerance = f.setting, f.tolerances[row]
    if s.penalized:  # as in `IncumbentsBySize.offer`
        tolerance = min(tolerance, 1e-6 * loss) if loss else 1e-12 * MIN_LOSS
        surcharge = s.rate ** float(f.columns[row] - size)
        loss, tolerance = max(loss, MIN_LOSS) * surcharge, tolerance * surcharge
    # The incumbent's loss lies halfway between its floor and its ceiling.
    reach = (f.ceiling[size] - f.floor[size]) / 2
    excess = loss - (f.floor[size] + reach)
    is_tie = abs(excess) <= min(tolerance, reach)
    if not (_precedes_last(f, size, size, 0, 0) if is_tie else excess < 0):
        return False
    for other in range(len(f.ceiling)):
        if other == size or (s.penalized and f.ceiling[other] > -inf):
            factor = s.rate ** float(size - other)
            f.floor[other] = factor * (loss - tolerance)
            f.ceiling[other] = factor * (loss + tolerance)
            for place in range(other):
                f.last[other, place] = f.proposals[row, place] if other == size else len(s.orbit)
    return True


@separate
def _precedes_last(f: Frames, size: int, chosen: int, d: int, free: int) -> bool:
    """Say whether the first `chosen`, filled up with the lowest free, precede `last`."""
    p = len(f.setting.orbit)
    for j in range(p):
        f.marks[j] = 0
    for s in range(chosen):
        f.marks[f.chosen[s]] = 1
    for i in range(free):
        f.marks[f.setting.owner[f.free[d, i]]] = 2
    room, place = size - chosen, 0
    for j in range(p):
        if f.marks[j] == 1 or (f.marks[j] == 2 and room > 0):
            if j != f.last[size, place]:
                return j < f.last[size, place]
            place += 1
        room -= f.marks[j] == 2
    return False
