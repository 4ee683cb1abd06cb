"""Judge a subset for one response from the original correlations, as `exact._judge` does.

Where many subsets tie, no bound can tell them apart, and there are too many to hand to numpy.
"""

from math import inf, sqrt

from modern._subsets._problem import NOISE
from modern._subsets.exact.kernel._algebra import combine
from modern._subsets.exact.kernel._build import squared_coefficients
from modern._subsets.exact.kernel._frames import DIAGONAL, WIDTH, Frames
from modern._subsets.exact.kernel._jit import inline, separate
from modern._subsets.exact.kernel._vectors import load, repeat, store


@separate
def judge(f: Frames, row: int, size: int) -> tuple[float, float, int]:
    """Return the loss, the tolerance of a tie and the independent columns of a row of `proposals`.

    The loss is infinite if some variable adds nothing to the others.
    """
    k, columns, loss = _gather(f, row, size), 0, 1.0
    f.status[0].work += 100 + k * k * (k + 40) / 24
    for i in range(k):
        columns += _take(f, i, k)
        loss -= f.factor[i, k] * f.factor[i, k]
    first = 0
    for place in range(size if columns < k else 0):
        variable = f.proposals[row, place]
        last = first + f.setting.starts[variable + 1] - f.setting.starts[variable]
        if not _adds(f, first, last, k):
            return inf, 0.0, columns
        first = last
    noise = NOISE * (1 + squared_coefficients(f, k, k))
    loss = 0.0 if loss <= noise else loss
    return loss, 1e-12 * loss + min(noise, 1e-10), columns


@inline
def _gather(f: Frames, row: int, size: int) -> int:
    """Fill `factor` as `_build` does, but without a ridge. Return the number of columns."""
    s, k = f.setting, 0
    for place in range(size):
        variable = f.proposals[row, place]
        for i in range(s.starts[variable], s.starts[variable + 1]):
            f.marks[k] = s.columns[i]
            k += 1
    for i in range(k):
        for j in range(0, 2 * k + 1 + 2 * WIDTH, WIDTH):
            store(f.factor, (i, j), repeat(0.0))
        for j in range(i, k):
            f.factor[i, j] = s.correlations[f.marks[i], f.marks[j]]
        f.work[DIAGONAL, i] = 0.0
        f.factor[i, k], f.factor[i, k + 1 + i] = s.correlations[f.marks[i], s.targets[0]], 1.0
    return k


@inline
def _take(f: Frames, i: int, k: int) -> bool:
    """Eliminate the rows before row i from it, and say whether they all stay independent.

    If not, the row keeps only its identity block, which holds its coefficients on the others.
    DIAGONAL has the diagonal of the inverse of the rows taken.
    """
    a, start, thresholds = f.factor, i - i % WIDTH, f.setting.thresholds
    combine(a, (i, start), a, (0, i), i, start, k + i + 2 - start, True)
    pivot, is_sound = a[i, i], True
    for j in range(i + 1):
        room = 1 - f.work[DIAGONAL, j] * thresholds[f.marks[j]]
        is_sound &= a[i, k + 1 + j] * a[i, k + 1 + j] * thresholds[f.marks[j]] < pivot * room
    if not is_sound:
        for j in range(k + 1):
            a[i, j] = 0.0
        return False
    scale = 1 / sqrt(pivot)
    for j in range(start, k + i + 2, WIDTH):
        store(a, (i, j), scale * load(a, (i, j)))
    for j in range(i + 1):
        f.work[DIAGONAL, j] += a[i, k + 1 + j] * a[i, k + 1 + j]
    return True


@inline
def _adds(f: Frames, first: int, last: int, k: int) -> bool:
    """Say whether the variable with the columns from `first` up to `last` adds to the others.

    It adds nothing if the others' dependent columns can stand in for all of its own. Their
    coefficients on its own then have full rank, as the Gram-Schmidt process shows.
    """
    a = f.factor
    for j in range(first, last):
        if a[j, j] == 0:
            continue
        squares = _inner(f, j, j, last, k)
        if squares <= 1e-10:
            return True
        for later in range(j + 1, last):
            slope = _inner(f, j, later, last, k) / squares
            for i in range(last, k):
                a[i, k + 1 + later] -= slope * a[i, k + 1 + j] if a[i, i] == 0 else 0.0
    return False


@inline
def _inner(f: Frames, j: int, other: int, last: int, k: int) -> float:
    """Multiply the coefficients on two columns, and sum over the dependent rows from `last` on."""
    total = 0.0
    for i in range(last, k):
        if f.factor[i, i] == 0:
            total += f.factor[i, k + 1 + j] * f.factor[i, k + 1 + other]
    return total
