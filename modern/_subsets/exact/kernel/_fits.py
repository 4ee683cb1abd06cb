"""Update a frame's fits as a column is chosen or dropped."""

from typing import Any

from modern._data._numbers import DEPENDENT
from modern._subsets.exact.kernel._frames import BACKWARD, FORWARD, RATIO, WIDTH, Frames
from modern._subsets.exact.kernel._jit import inline, separate
from modern._subsets.exact.kernel._vectors import load, store

MIN_PIVOT = DEPENDENT / 2  # any set with a smaller pivot is dependent


@inline
def gain(f: Frames, d: int, i: int) -> float:
    """Return how far the loss, or the worst target's, falls if free column i is chosen."""
    squares = f.other[d, 0, i] * f.other[d, 0, i] if f.setting.by_target else f.other[d, i, i]
    return squares / max(f.square[d, i, i], MIN_PIVOT)


@inline
def take_out(f: Frames, fit: int, row: int, v: int, n: int, targets: int) -> None:
    """Move column v of a fit to scratch, and put the last, number n, in its place."""
    _take_out_symmetric(f.square, fit, f.work, row, v, n)
    if f.setting.by_target:
        for t in range(targets):
            f.work[row + 1, t], f.other[fit, t, v] = f.other[fit, t, v], f.other[fit, t, n]
    else:
        _take_out_symmetric(f.other, fit, f.work, row + 1, v, n)


@inline
def _take_out_symmetric(a: Any, fit: int, work: Any, row: int, v: int, n: int) -> None:
    diagonal = a[fit, v, v]
    for j in range(v):
        work[row, j], a[fit, v, j] = a[fit, v, j], a[fit, n, j]
    for i in range(v + 1, n):
        work[row, i], a[fit, i, v] = a[fit, i, v], a[fit, n, i]
    work[row, v], a[fit, v, v] = a[fit, n, v], a[fit, n, n]
    work[row, n] = diagonal


@inline
def eliminate(f: Frames, old: int, new: int, row: int, n: int, targets: int) -> None:
    """Pivot a fit on the column that was taken out: residuals fall going forward, else rise."""
    square, other, work, by_target = f.square, f.other, f.work, f.setting.by_target
    inverse = 1.0 / work[row, n]
    for j in range(0, n, WIDTH):
        ratios = inverse * load(work, (row, j))
        store(work, (RATIO, j), ratios)
        if by_target:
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
    signed = -inverse if row == FORWARD else inverse
    if by_target:
        for t in range(targets):
            change = work[row + 1, t]
            f.residuals[new, t] = f.residuals[old, t] + signed * change * change
    else:
        f.residuals[new, 0] = f.residuals[old, 0] + signed * work[row + 1, n]


@separate
def copy_up(f: Frames, d: int, count: int, with_backward: bool) -> None:
    """Copy frame d to the one above, with only the `count` free columns listed in `marks`."""
    f.nodes[d + 1] = f.nodes[d]
    child = f.nodes[d + 1]
    child.n_free, child.bounded = count, with_backward
    for i in range(count):
        f.free[d + 1, i], f.spread[d + 1, i] = f.free[d, f.marks[i]], f.spread[d, f.marks[i]]
    for side in range(1 + with_backward):
        old, new = (f.backward[d], f.backward[d + 1]) if side else (d, d + 1)
        for t in range(child.n_targets):
            f.residuals[new, t] = f.residuals[old, t]
        for i in range(count):
            for j in range(i + 1):
                f.square[new, i, j] = f.square[old, f.marks[i], f.marks[j]]
        for i in range(child.n_targets if f.setting.by_target else count):
            source = i if f.setting.by_target else f.marks[i]
            for j in range(count if f.setting.by_target else i + 1):
                f.other[new, i, j] = f.other[old, source, f.marks[j]]


@separate
def decide(f: Frames, d: int, variable: int, choose: bool) -> bool:
    """Choose or drop all of a variable's columns in frame d. Say whether one was independent."""
    node, useful = f.nodes[d], False
    for v in range(node.n_free - 1, -1, -1):
        if f.setting.owner[f.free[d, v]] != variable:
            continue
        node.n_free = n = node.n_free - 1
        spread = f.spread[d, v]
        f.free[d, v], f.spread[d, v] = f.free[d, n], f.spread[d, n]
        take_out(f, d, FORWARD, v, n, node.n_targets)
        if node.bounded:
            take_out(f, f.backward[d], BACKWARD, v, n, node.n_targets)
        pivot = f.work[FORWARD, n]
        if choose and pivot > MIN_PIVOT:
            eliminate(f, d, d, FORWARD, n, node.n_targets)
            for i in range(n):
                f.spread[d, i] += abs(f.work[RATIO, i]) * spread
            node.slack += node.noise * spread * spread / pivot
            if useful and (node.independent or pivot > f.setting.threshold * spread * spread):
                node.surcharge *= f.setting.rate
                node.bound *= f.setting.rate
            useful = True
        elif not choose and node.bounded:
            eliminate(f, f.backward[d], f.backward[d], BACKWARD, n, node.n_targets)
        node.nullity -= not (choose and pivot > MIN_PIVOT)
        f.status[0].work += 50 + n * n / 8
    node.n_variables -= 1
    node.shortfall = 0.0
    return useful


@inline
def forget_easy_targets(f: Frames, d: int) -> None:
    """A target already below the floor stays there. Keep the worst first, and at least one."""
    node, worst = f.nodes[d], 0
    for t in range(node.n_targets):
        if f.residuals[d, t] > f.residuals[d, worst]:
            worst = t
    _swap_targets(f, d, 0, worst)
    floor = min(f.floor[node.low], f.floor[node.high])
    for t in range(node.n_targets - 1, 0, -1):
        if f.residuals[d, t] < floor:
            node.n_targets -= 1
            _swap_targets(f, d, t, node.n_targets)


@separate
def _swap_targets(f: Frames, d: int, s: int, t: int) -> None:
    if s != t:
        for fit in (d, f.backward[d]):
            f.residuals[fit, s], f.residuals[fit, t] = f.residuals[fit, t], f.residuals[fit, s]
            for j in range(f.nodes[d].n_free):
                f.other[fit, s, j], f.other[fit, t, j] = f.other[fit, t, j], f.other[fit, s, j]
