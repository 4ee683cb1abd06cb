"""Which subsets could still earn a place, and the proposals of those that might."""

from modern._subsets.exact.kernel._frames import Frames
from modern._subsets.exact.kernel._jit import inline, separate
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
    for s in range(size):
        f.proposals[status.n_proposals, s] = f.chosen[s]
    f.sizes[status.n_proposals], f.estimates[status.n_proposals] = size, estimate
    status.n_proposals += 1
    if node.independent and f.setting.self_pruning:
        _lower_ceiling(f, size, (max(loss, 0.0) + 2 * error) * node.surcharge * (1 + 1e-11))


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
def _lower_ceiling(f: Frames, size: int, most: float) -> None:
    """Prune by a proposal at once, as it is sure to be judged no worse than `most`."""
    for s in range(len(f.ceiling)):
        if s == size or f.setting.penalized:
            f.ceiling[s] = min(f.ceiling[s], most * f.setting.rate ** float(size - s))
            f.floor[s] = min(f.floor[s], f.ceiling[s])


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
