"""The backward bounds of `exact._bounds`, for each size that is open at a frame."""

from math import inf

from modern._subsets.exact.kernel._fits import gain
from modern._subsets.exact.kernel._frames import (
    COST,
    LEAST,
    RATIO,
    RISE,
    SORTED,
    SPARE,
    WIDTH,
    Frames,
)
from modern._subsets.exact.kernel._jit import inline, separate
from modern._subsets.exact.kernel._limits import admits
from modern._subsets.exact.kernel._vectors import count_above, load, repeat, store, where_positive

_WEIGHT_OF_GAIN = 0.25


@inline
def bound_sizes(f: Frames, d: int) -> int:
    """Close the sizes that the backward fit rules out. Return the column that matters most.

    Leave in RISE the loss without each variable, in COST its part in the joint bound, and in
    LEAST that bound for each number of variables kept.
    """
    node = f.nodes[d]
    n, keep = node.n_free, node.high - f.status[0].base - d
    base = _costs_by_target(f, d) if f.setting.by_target else _costs_of_sum(f, d)
    if node.n_variables < n:
        v = _merge_factors(f, d, base)
    elif len(f.setting.targets) == 1:
        for i in range(n):  # a column that others can stand in for may matter all the same
            f.work[SPARE, i] = f.work[RISE, i] + _WEIGHT_OF_GAIN * gain(f, d, i)
        v = _largest(f, SPARE, n)
    else:
        v = _largest(f, RISE, n)
    store(f.work, (COST, n), repeat(0.0))
    store(f.work, (RISE, n), repeat(0.0))
    total = base + _sort_costs(f, n, keep) - node.margin
    for kept in range(keep + 1):
        f.work[LEAST, kept] = total
        total -= f.work[SORTED, kept]
    close_sizes(f, d, LEAST, n)
    return v


@inline
def close_sizes(f: Frames, d: int, row: int, n: int) -> None:
    """Narrow a frame's sizes by a `row` of bounds, and by the first n numbers of RISE."""
    node, chosen = f.nodes[d], f.status[0].base + d
    for step in (-1, 1):
        while node.low <= node.high:
            size = node.low if step > 0 else node.high
            bound = max(node.bound, f.work[row, size - chosen] * node.surcharge)
            limit, needed = f.ceiling[size] / node.surcharge + node.margin, 0
            for j in range(0, n, WIDTH):
                needed += count_above(load(f.work, (RISE, j)), limit)
            if needed <= size - chosen and admits(f, d, size, bound):
                if step < 0:
                    node.bound = bound
                break
            node.low, node.high = node.low + (step > 0), node.high - (step < 0)


@inline
def highest_without(f: Frames, d: int, v: int) -> int:
    """Return the largest size that stays open if column v goes, just after `bound_sizes`."""
    node, chosen = f.nodes[d], f.status[0].base + d
    size = min(node.high, chosen + node.n_variables - 1)
    while size >= node.low:
        more = max(f.work[COST, v] - f.work[SORTED, size - chosen], 0.0)
        bound = max(f.work[LEAST, size - chosen] + more, f.work[RISE, v] - node.margin)
        if admits(f, d, size, max(node.bound, bound * node.surcharge)):
            break
        size -= 1
    return size


@inline
def _costs_of_sum(f: Frames, d: int) -> float:
    node, fit = f.nodes[d], f.backward[d]
    base = f.residuals[fit, 0]
    for i in range(node.n_free):
        j, gram, inverse = f.free[d, i], f.other[fit, i, i], 1.0 / f.square[fit, i, i]
        own = f.setting.weight[j]
        f.work[RISE, i] = base + gram * inverse
        f.work[COST, i] = max(own * inverse + f.share[node.shares, j] * (gram - own), 0.0)
    return base


@inline
def _costs_by_target(f: Frames, d: int) -> float:
    """As `_costs_of_sum`. The joint bound is that of the worst target."""
    node, fit, worst = f.nodes[d], f.backward[d], 0
    for i in range(node.n_free):
        f.work[RATIO, i] = 1.0 / f.square[fit, i, i]
    for t in range(node.n_targets):
        if f.residuals[fit, t] > f.residuals[fit, worst]:
            worst = t
    for j in range(0, node.n_free, WIDTH):
        inverses, most = load(f.work, (RATIO, j)), repeat(-inf)
        for t in range(node.n_targets):
            b = load(f.other, (fit, t, j))
            without = f.residuals[fit, t] + b * b * inverses
            most = where_positive(without - most, without, most)
        store(f.work, (RISE, j), most)
    for i in range(node.n_free):
        b = f.other[fit, worst, i]
        f.work[COST, i] = f.share[node.shares, f.free[d, i]] * b * b
    return f.residuals[fit, worst]


@separate
def _merge_factors(f: Frames, d: int, base: float) -> int:
    """Gather each factor's costs in its first column. Return the column that matters most."""
    n, owner = f.nodes[d].n_free, f.setting.owner
    for i in range(n - 1, -1, -1):
        f.first[owner[f.free[d, i]]], f.work[SPARE, i] = i, 0.0
    for i in range(n):
        first = f.first[owner[f.free[d, i]]]
        f.work[SPARE, first] += max(f.work[RISE, i] - base, 0.0)
        if first != i:
            f.work[COST, first] += f.work[COST, i]
            joint = max(f.work[RISE, i], base + f.work[COST, first])
            f.work[RISE, first] = max(f.work[RISE, first], joint)
            f.work[COST, i], f.work[RISE, i] = 0.0, 0.0
    return _largest(f, SPARE, n)


@inline
def _largest(f: Frames, row: int, n: int) -> int:
    v, most = 0, f.work[row, 0]
    for i in range(n):
        if f.work[row, i] > most:
            v, most = i, f.work[row, i]
    return v


@inline
def _sort_costs(f: Frames, n: int, keep: int) -> float:
    """Put the ``keep + 1`` largest costs in SORTED, in falling order. Return the sum of all."""
    for j in range(0, keep + 1, WIDTH):
        store(f.work, (SORTED, j), repeat(-1.0))
    total = f.work[SORTED, n] = 0.0
    for i in range(n):
        cost, place = f.work[COST, i], 0
        for j in range(0, n, WIDTH):
            place += count_above(load(f.work, (COST, j)), cost)
        f.work[SORTED, place] = cost
        total += cost
    for place in range(1, keep + 1):
        if f.work[SORTED, place] < 0:  # equal costs took one place
            f.work[SORTED, place] = f.work[SORTED, place - 1]
    return total
