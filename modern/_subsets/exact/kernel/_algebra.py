"""Products and eigenvalues of small matrices. Calling LAPACK would take longer than they do."""

from math import sqrt
from typing import Any

from modern._subsets.exact.kernel._frames import (
    BACKWARD,
    BESIDE,
    DIAGONAL,
    FORWARD,
    SPARE,
    WIDTH,
    Frames,
)
from modern._subsets.exact.kernel._jit import inline, separate
from modern._subsets.exact.kernel._vectors import load, repeat, store, where_positive


@separate
def combine(
    out: Any, at: tuple[int, int], source: Any, rows: tuple[int, int], column: int,
    start: int, width: int, subtract: bool,
) -> None:  # fmt: skip
    """Sum ``source[j, column] * source[j, start : start + width]`` over a range of rows j.

    Store the sum at ``out[at]``, or subtract it from what is there. Up to 15 more are written.
    """
    for k in range(0, width, 2 * WIDTH):
        left = right = repeat(0.0)
        for j in range(rows[0], rows[1]):
            left = left + source[j, column] * load(source, (j, start + k))
            right = right + source[j, column] * load(source, (j, start + k + WIDTH))
        if subtract:
            left = load(out, (at[0], at[1] + k)) - left
            right = load(out, (at[0], at[1] + k + WIDTH)) - right
        store(out, (at[0], at[1] + k), left)
        store(out, (at[0], at[1] + k + WIDTH), right)


@inline
def _tridiagonalize(f: Frames, n: int) -> None:
    """Reduce `product`, leaving its diagonal in DIAGONAL and the squares next to it in BESIDE."""
    k, work, v, w = f.product, f.work, FORWARD, BACKWARD
    f.work[BESIDE, 0] = 0.0
    for m in range(n - 1, 0, -1):
        squares = 0.0
        for j in range(m):
            work[v, j] = k[m, j]
            squares += k[m, j] * k[m, j]
        work[DIAGONAL, m], work[BESIDE, m] = k[m, m], squares
        if squares < 1e-280:
            continue
        norm = sqrt(squares) if k[m, m - 1] > 0 else -sqrt(squares)
        work[v, m - 1] += norm
        store(work, (v, m), repeat(0.0))
        for j in range(m):
            k[j, m] = work[v, j]
        combine(work, (w, 0), k, (0, m), m, 0, m, False)
        beta, inner_product = 1 / (norm * work[v, m - 1]), 0.0
        for j in range(m):
            inner_product += work[v, j] * work[w, j]
        store(work, (w, m), repeat(0.0))
        for j in range(0, m, WIDTH):
            along = 0.5 * beta * inner_product * load(work, (v, j))
            store(work, (w, j), beta * (load(work, (w, j)) - along))
        for j in range(0, m, WIDTH):
            vs, ws = load(work, (v, j)), load(work, (w, j))
            for i in range(m):
                store(k, (i, j), load(k, (i, j)) - work[v, i] * ws - work[w, i] * vs)
    work[DIAGONAL, 0] = k[0, 0]


@separate
def largest_eigenvalues(f: Frames, n: int, count: int, precision: float) -> None:
    """Put in SPARE upper bounds on the largest eigenvalues of the semidefinite `product`.

    Householder's reduction is followed by bisection (Golub and Van Loan, Matrix Computations).
    The matrix is overwritten.
    """
    trace = 0.0
    for i in range(n):
        trace += f.product[i, i]
    _tridiagonalize(f, n)
    for i in range(count + WIDTH):
        f.work[SPARE, i] = i + 0.5
    for first in range(0, count, WIDTH):
        places, high, step = load(f.work, (SPARE, first)), repeat(trace), trace
        while step > precision and step > 1e-13 * trace:
            step *= 0.5
            trial, pivots, above = high - repeat(step), repeat(1.0), repeat(0.0)
            for i in range(n):
                pivots = (f.work[DIAGONAL, i] - trial) - (f.work[BESIDE, i] + 1e-290) / pivots
                above = where_positive(pivots, 1.0 + above, above)
            high = where_positive(above - places, high, trial)
        store(f.work, (SPARE, first), high)
