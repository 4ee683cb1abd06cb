"""The compiled search: walk a subtree, and report the subsets that might earn a place.

See `_frames` for the data and `_bounds` for the mathematics. Every test errs, by its rounding
error, on the side of letting a subset through. The functions are in one file because numba
renews its cache only when the file of the function called from Python changes.
"""

from typing import Any

import numba

from modern._subsets.exact._frames import DEAD, SIEVED_AT_MOST, WIDTH, Frames, Rules, allocate
from modern._subsets.exact._jit import entry, inner
from modern._subsets.exact._vectors import any_nonnegative, load, store

# Rows of the scratch array. A fit's column is kept in two: for `square` and for `other`.
AHEAD, BEHIND, RATIO, COST, RISE, LARGEST = 0, 2, 4, 5, 6, 7


def compiled_sieve() -> Any:
    """Compile the sieve, or load it from the cache."""
    rules = Rules(False, False, 0, 0, 0.0, 0.0, 0.0, 0.0, 0.0)
    sieve.compile((numba.typeof(allocate(2, 0, 2, 0, 2)), numba.typeof(rules), numba.intp))
    return sieve


@entry
def sieve(f: Frames, rules: Rules, budget: int) -> None:
    """Search until the stack is empty, the budget is spent, or enough has been found."""
    d = f.cursor[0]
    f.cursor[1] = 0
    while d >= 0 and budget > 0 and f.cursor[1] < SIEVED_AT_MOST:
        n, keep = f.n_free[d], len(f.chosen) - rules.base - d
        if n < keep:
            d -= 1
            continue
        budget -= 200 + n * (n + f.targets[d])
        if rules.minimax:
            _forget_easy_targets(f, rules, d)
        if keep == 2:
            if _admits(f, rules, d, f.bound[d]):
                _sieve_pairs(f, rules, d)
            d -= 1
        else:
            d += _branch(f, rules, d, keep)
    f.cursor[0] = d


@inner
def _branch(f: Frames, rules: Rules, d: int, keep: int) -> int:
    """Split frame d on one variable. Return how the top of the stack moves."""
    n, behind = f.n_free[d] - 1, f.backward[d]
    v, if_dropped = 0, f.bound[d]
    if rules.bounded and n >= keep:
        v, least, if_dropped = _bound_worst(f, d, keep) if rules.minimax else _bound_sum(f, d, keep)
        f.bound[d] = max(f.bound[d], least - rules.margin)
        if_dropped = max(f.bound[d], if_dropped - rules.margin)
    if not _admits(f, rules, d, f.bound[d]):
        return -1
    v, passed_over = _first_twin(f, rules, d, v)

    f.chosen[rules.base + d], spread = f.free[d, v], f.spread[d, v]
    f.free[d, v], f.spread[d, v], f.n_free[d] = f.free[d, n], f.spread[d, n], n
    _take_out(f, rules.minimax, d, AHEAD, v, n, f.targets[d])
    pivot = f.work[AHEAD, n]
    choose = pivot > rules.least_pivot and passed_over < rules.top
    drop = n >= keep and _admits(f, rules, d, if_dropped)
    if rules.bounded and (drop or keep > 3):
        _take_out(f, rules.minimax, behind, BEHIND, v, n, f.targets[d])
    if choose:
        _eliminate(f, rules.minimax, d, d + 1, AHEAD, -1.0, n, f.targets[d])
        for i in range(n):
            f.free[d + 1, i] = f.free[d, i]
            f.spread[d + 1, i] = f.spread[d, i] + abs(f.work[RATIO, i]) * spread
        f.growth[d + 1] = f.growth[d] + spread * spread / pivot
        f.n_free[d + 1], f.targets[d + 1], f.bound[d + 1] = n, f.targets[d], f.bound[d]
        # Choosing leaves the backward fit as it is, so the new frame takes it over.
        f.backward[d], f.backward[d + 1] = f.backward[d + 1], behind
    if not drop:
        f.n_free[d] = DEAD
    elif rules.bounded:
        _eliminate(f, rules.minimax, behind, f.backward[d], BEHIND, 1.0, n, f.targets[d])
        f.bound[d] = if_dropped
    return 1 if choose else 0


@inner
def _bound_sum(f: Frames, d: int, keep: int) -> tuple[int, float, float]:
    """Return the costliest variable, a bound, and the bound if that variable is dropped."""
    n, fit = f.n_free[d], f.backward[d]
    v, total = 0, f.residuals[fit, 0]
    for i in range(n):
        j, gram, inverse = f.free[d, i], f.other[fit, i, i], 1.0 / f.square[fit, i, i]
        f.work[RISE, i] = gram * inverse
        f.work[COST, i] = f.weight[j] * inverse + f.share[j] * (gram - f.weight[j])
        total += f.work[COST, i]
        if f.work[RISE, i] > f.work[RISE, v]:
            v = i
    total -= _sum_of_largest(f, COST, n, keep + 1) - f.work[LARGEST, keep]
    if_dropped = total + max(f.work[COST, v] - f.work[LARGEST, keep], 0.0)
    return v, total, max(if_dropped, f.residuals[fit, 0] + f.work[RISE, v])


@inner
def _bound_worst(f: Frames, d: int, keep: int) -> tuple[int, float, float]:
    """As `_bound_sum`, for minimax."""
    n, fit = f.n_free[d], f.backward[d]
    v, worst = 0, 0
    for i in range(n):
        f.work[RATIO, i], f.work[RISE, i] = 1.0 / f.square[fit, i, i], 0.0
    for t in range(f.targets[d]):
        residual = f.residuals[fit, t]
        for i in range(n):
            b = f.other[fit, t, i]
            f.work[RISE, i] = max(f.work[RISE, i], residual + b * b * f.work[RATIO, i])
        if residual > f.residuals[fit, worst]:
            worst = t
    total = f.residuals[fit, worst]
    for i in range(n):
        f.work[COST, i] = f.share[f.free[d, i]] * f.other[fit, worst, i] * f.other[fit, worst, i]
        total += f.work[COST, i]
        if f.work[RISE, i] > f.work[RISE, v]:
            v = i
    total -= _sum_of_largest(f, COST, n, keep)
    _sum_of_largest(f, RISE, n, keep + 1)
    return v, max(total, f.work[LARGEST, keep]), f.work[RISE, v]


@inner
def _sum_of_largest(f: Frames, row: int, n: int, count: int) -> float:
    """Put the `count` largest of a row in LARGEST, in falling order, and return their sum."""
    for s in range(count):
        f.work[LARGEST, s] = 0.0
    for i in range(n):
        value = f.work[row, i]
        for s in range(count):
            held = f.work[LARGEST, s]
            f.work[LARGEST, s], value = max(held, value), min(held, value)
    total = 0.0
    for s in range(count):
        total += f.work[LARGEST, s]
    return total


@inner
def _take_out(f: Frames, minimax: bool, fit: int, row: int, v: int, n: int, targets: int) -> None:
    """Move variable v's column of a fit to scratch, and put the last, number n, in its place."""
    _take_out_symmetric(f.square, fit, f.work, row, v, n)
    if minimax:
        for t in range(targets):
            f.work[row + 1, t], f.other[fit, t, v] = f.other[fit, t, v], f.other[fit, t, n]
    else:
        _take_out_symmetric(f.other, fit, f.work, row + 1, v, n)


@inner
def _take_out_symmetric(a: Any, fit: int, work: Any, row: int, v: int, n: int) -> None:
    diagonal = a[fit, v, v]
    for j in range(v):
        work[row, j], a[fit, v, j] = a[fit, v, j], a[fit, n, j]
    for i in range(v + 1, n):
        work[row, i], a[fit, i, v] = a[fit, i, v], a[fit, n, i]
    work[row, v], a[fit, v, v] = a[fit, n, v], a[fit, n, n]
    work[row, n] = diagonal


@inner
def _eliminate(
    f: Frames, minimax: bool, old: int, new: int, row: int, sign: float, n: int, targets: int
) -> None:
    """Pivot a fit on the column that was taken out: residuals fall going forward, else rise."""
    square, other, work = f.square, f.other, f.work
    inverse = 1.0 / work[row, n]
    for j in range(0, n, WIDTH):
        ratios = inverse * load(work, (row, j))
        store(work, (RATIO, j), ratios)
        if minimax:
            for i in range(j, n):
                store(square, (new, i, j), load(square, (old, i, j)) - work[row, i] * ratios)
            for t in range(targets):
                store(other, (new, t, j), load(other, (old, t, j)) - work[row + 1, t] * ratios)
            continue
        grams = load(work, (row + 1, j)) - work[row + 1, n] * ratios
        scaled = inverse * grams
        for i in range(j, n):
            column = work[row, i]
            store(square, (new, i, j), load(square, (old, i, j)) - column * ratios)
            store(
                other,
                (new, i, j),
                load(other, (old, i, j)) - column * scaled - work[row + 1, i] * ratios,
            )
    if minimax:
        for t in range(targets):
            f.residuals[new, t] = f.residuals[old, t] + sign * work[row + 1, t] ** 2 * inverse
    else:
        f.residuals[new, 0] = f.residuals[old, 0] + sign * work[row + 1, n] * inverse


@inner
def _forget_easy_targets(f: Frames, rules: Rules, d: int) -> None:
    """A target already below the floor stays there. Keep the worst first, and at least one."""
    worst = 0
    for t in range(f.targets[d]):
        if f.residuals[d, t] > f.residuals[d, worst]:
            worst = t
    _swap_targets(f, d, 0, worst)
    for t in range(f.targets[d] - 1, 0, -1):
        if f.residuals[d, t] < rules.floor:
            f.targets[d] -= 1
            _swap_targets(f, d, t, f.targets[d])


@inner
def _swap_targets(f: Frames, d: int, s: int, t: int) -> None:
    if s != t:
        for fit in (d, f.backward[d]):
            f.residuals[fit, s], f.residuals[fit, t] = f.residuals[fit, t], f.residuals[fit, s]
            for j in range(f.n_free[d]):
                f.other[fit, s, j], f.other[fit, t, j] = f.other[fit, t, j], f.other[fit, s, j]


@inner
def _sieve_pairs(f: Frames, rules: Rules, d: int) -> None:
    """Try every last two variables. Their gain is a ratio, compared here without dividing."""
    n, widest = f.n_free[d], 0.0
    for i in range(n):
        widest = max(widest, f.spread[d, i])
        f.work[RATIO, i] = f.square[d, i, i]
        f.work[COST, i] = f.other[d, 0, i] * f.other[d, 0, i] if rules.minimax else f.other[d, i, i]
    slack, error = rules.noise * f.growth[d], 3 * rules.noise * widest * widest
    if rules.bounded:  # then no subset's error exceeds that of the fit on them all
        slack, error = 2 * rules.margin, 0.0
    need = f.residuals[d, 0] - slack - rules.ceiling
    for i in range(n):
        f.work[COST, i] += error - 0.5 * need * f.work[RATIO, i]
    for j in range(0, n - 1, WIDTH):
        variances, gains = load(f.work, (RATIO, j)), load(f.work, (COST, j))
        for i in range(j + 1, n):
            source, twice = (0, 2 * f.other[d, 0, i]) if rules.minimax else (i, 2.0)
            c = load(f.square, (d, i, j))
            mixed = need * c - twice * load(f.other, (d, source, j))
            if any_nonnegative(
                f.work[COST, i] * variances + f.work[RATIO, i] * gains + c * mixed, i - j
            ):
                for each in range(j, min(j + WIDTH, i)):
                    _try_pair(f, rules, d, i, each, slack, error)


@inner
def _try_pair(f: Frames, rules: Rules, d: int, i: int, j: int, slack: float, error: float) -> None:
    a, b, c = f.square[d, i, i], f.square[d, j, j], f.square[d, i, j]
    determinant, estimate = a * b - c * c, f.bound[d]
    if min(a, b) <= rules.least_pivot or determinant <= rules.least_pivot * max(a, b):
        return
    for t in range(f.targets[d] if rules.minimax else 1):
        if rules.minimax:
            x, y = f.other[d, t, i], f.other[d, t, j]
            gain = x * x * b - 2 * x * y * c + y * y * a
        else:
            gain = f.other[d, i, i] * b - 2 * f.other[d, i, j] * c + f.other[d, j, j] * a
        estimate = max(estimate, f.residuals[d, t] - slack - (gain + error * (a + b)) / determinant)
        if estimate > rules.ceiling:
            return
    size = len(f.chosen)
    f.chosen[size - 2], f.chosen[size - 1] = f.free[d, i], f.free[d, j]
    if estimate < rules.floor or _precedes_last(f, size, d, 0):
        for s in range(size):
            f.finds[f.cursor[1], s] = f.chosen[s]
        f.estimates[f.cursor[1]] = estimate
        f.cursor[1] += 1


@inner
def _first_twin(f: Frames, rules: Rules, d: int, v: int) -> tuple[int, int]:
    """Return the earliest free twin of v, and how many earlier ones are not chosen."""
    if f.rank[f.free[d, v]] == 0:
        return v, 0
    family = f.family[f.free[d, v]]
    for i in range(f.n_free[d]):
        if f.family[f.free[d, i]] == family and f.free[d, i] < f.free[d, v]:
            v = i
    passed_over = f.rank[f.free[d, v]]
    for s in range(rules.base + d):
        passed_over -= f.family[f.chosen[s]] == family
    return v, passed_over


@inner
def _admits(f: Frames, rules: Rules, d: int, bound: float) -> bool:
    """As `Incumbents.admits`, for frame d."""
    if bound < rules.floor:
        return True
    return bound <= rules.ceiling and _precedes_last(f, rules.base + d, d, f.n_free[d])


@inner
def _precedes_last(f: Frames, chosen: int, d: int, free: int) -> bool:
    """Say whether the first `chosen`, filled up with the lowest free, precede `last`."""
    for j in range(len(f.marks)):
        f.marks[j] = 0
    for s in range(chosen):
        f.marks[f.chosen[s]] = 1
    for i in range(free):
        f.marks[f.free[d, i]] = 2
    room = len(f.chosen) - chosen
    for j in range(len(f.marks)):
        member = f.marks[j] == 1 or (f.marks[j] == 2 and room > 0)
        room -= f.marks[j] == 2
        if member != (f.last[j] == 1):
            return member
    return False
