"""Make a frame's fits from the correlations themselves.

All come from one Cholesky elimination in `Frames.factor`. It has a row for each chosen column and
then for each free one, and three blocks side by side::

    [ correlations with those columns | with the targets, weighted | identity ]

A ridge of the size of the rounding errors lets the elimination pass exact dependences. The result
is then exact for correlations within rounding of the true ones, which the margins allow for.
"""

from math import sqrt

from modern._data._numbers import DEPENDENT
from modern._subsets._problem import NOISE
from modern._subsets.exact._bounds import SINGULAR
from modern._subsets.exact.kernel._algebra import combine, largest_eigenvalues
from modern._subsets.exact.kernel._fits import MIN_PIVOT, gain
from modern._subsets.exact.kernel._frames import DIAGONAL, RATIO, SPARE, WIDTH, Frames
from modern._subsets.exact.kernel._jit import inline, separate
from modern._subsets.exact.kernel._vectors import load, repeat, store

_NEARLY_EXACT = 1e-8  # a loss so small that the usual allowance may hide what variables add
_MAX_MARGIN = 1e-3  # of the loss of one response, for a backward fit to be of use


@separate
def gather(f: Frames, d: int) -> int:
    """Fill `factor` for frame d. Return the number of chosen columns.

    Leave the root of each target's weight in SPARE, or 0 if the target is chosen.
    """
    s, c = f.setting, 0
    for place in range(f.status[0].base + d):
        for k in range(s.starts[f.chosen[place]], s.starts[f.chosen[place] + 1]):
            f.marks[c] = s.columns[k]
            c += 1
    rows, targets = c + f.nodes[d].n_free, len(s.targets)
    for i in range(c, rows):
        f.marks[i] = f.free[d, i - c]
    for t in range(targets):
        f.work[SPARE, t] = sqrt(s.weight[s.targets[t]])
        for i in range(c):
            f.work[SPARE, t] *= f.marks[i] != s.targets[t]
    for i in range(rows):
        for j in range(0, 2 * rows + targets + 2 * WIDTH, WIDTH):
            store(f.factor, (i, j), repeat(0.0))
        for j in range(i, rows):
            f.factor[i, j] = s.correlations[f.marks[i], f.marks[j]]
        for t in range(targets):
            f.factor[i, rows + t] = f.work[SPARE, t] * s.correlations[f.marks[i], s.targets[t]]
        f.factor[i, i] += _ridge(rows)
        f.factor[i, rows + targets + i] = 1.0
    return c


@inline
def _ridge(rows: int) -> float:
    return NOISE * (1 + rows / 32)


@separate
def factorize(f: Frames, first: int, last: int, rows: int, least: float, invert: bool) -> int:
    """Eliminate a range of rows from themselves and from those below.

    A row whose pivot is not above `least` is cleared. Return how many were. Without `invert` the
    identity block is left alone.
    """
    cleared, end = 0, rows + len(f.setting.targets)
    for i in range(first, rows):
        start = i - i % WIDTH
        width = end + (i + 1) * invert - start
        combine(f.factor, (i, start), f.factor, (first, min(i, last)), i, start, width, True)
        if i < last:
            pivot = f.factor[i, i]
            scale = 1 / sqrt(pivot) if pivot > least else 0.0
            cleared += scale == 0
            for j in range(start, start + width, WIDTH):
                store(f.factor, (i, j), scale * load(f.factor, (i, j)))
    return cleared


@separate
def transpose_targets(f: Frames, c: int, n: int) -> None:
    """Copy the free rows' block for the targets into `transposed`."""
    for t in range(len(f.setting.targets)):
        for i in range(n):
            f.transposed[t, i] = f.factor[c + i, c + n + t]
        store(f.transposed, (t, n), repeat(0.0))
        store(f.transposed, (t, n + WIDTH), repeat(0.0))


@separate
def _squares(f: Frames, first: int, last: int, start: int, width: int) -> None:
    """Put in DIAGONAL the sums of squares of some columns of `factor`, over a range of rows."""
    for k in range(0, width, WIDTH):
        total = repeat(0.0)
        for j in range(first, last):
            part = load(f.factor, (j, start + k))
            total = total + part * part
        store(f.work, (DIAGONAL, k), total)


@inline
def _inverse_squares(f: Frames, i: int, rows: int) -> float:
    """Return the sum of the squares of row i in the identity block."""
    total, start = 0.0, rows + len(f.setting.targets)
    for j in range(start, start + i + 1):
        total += f.factor[i, j] * f.factor[i, j]
    return total


@inline
def squared_coefficients(f: Frames, last: int, rows: int) -> float:
    """Return the sum of a single target's squared coefficients on the `last` first rows."""
    total = 0.0
    for j in range(last):
        b = 0.0
        for i in range(j, last):
            b += f.factor[i, rows] * f.factor[i, rows + 1 + j]
        total += b * b
    return total


@separate
def _store_targets(f: Frames, fit: int, n: int, last: int, rows: int) -> float:
    """Make a fit's `other` from `transposed`, and its residuals given the `last` first rows.

    Return the loss, with any negative residual of an indefinite matrix taken as positive.
    """
    targets, loss = len(f.setting.targets), 0.0
    _squares(f, 0, last, rows, targets)
    f.residuals[fit, 0] = 0.0
    for t in range(targets):
        residual = f.work[SPARE, t] * f.work[SPARE, t] - f.work[DIAGONAL, t]
        if f.setting.by_target:
            f.residuals[fit, t], loss = residual, max(loss, abs(residual))
            for j in range(0, n, WIDTH):
                store(f.other, (fit, t, j), load(f.transposed, (t, j)))
        else:
            f.residuals[fit, 0] += residual
            loss += abs(residual)
    for i in range(0 if f.setting.by_target else n):
        combine(f.product, (i, 0), f.transposed, (0, targets), i, 0, i + 1, False)
        for j in range(0, i + 1, WIDTH):
            store(f.other, (fit, i, j), load(f.product, (i, j)))
    return loss


@separate
def build(f: Frames, d: int, with_backward: bool) -> int:
    """Make frame d's forward fit, and if asked its backward fit, where there is one.

    Return the number of chosen columns, or -1 if the frame has changed and must be built again.
    """
    node, c = f.nodes[d], gather(f, d)
    rows = c + node.n_free
    cleared = factorize(f, 0, c, rows, MIN_PIVOT, True)
    if _chosen_are_dependent(f, c, rows):
        node.high = -1
        return -1
    if _drop_dependent(f, d, c):
        return -1
    growth = _build_forward(f, d, c)
    node.bounded = node.independent = node.by_gain = False
    if not with_backward:
        return c
    failed = factorize(f, c, rows, rows, 0.0, True)
    node.nullity, trace = 0, 0.0
    singular = SINGULAR
    if f.setting.one_response:
        singular = node.noise / (_MAX_MARGIN * node.built_loss)
    for i in range(c, rows):
        trace += _inverse_squares(f, i, rows)
        node.nullity += f.factor[i, i] * f.factor[i, i] < singular
    node.bounded = failed == 0 and trace * singular < 1
    node.independent = node.bounded and not cleared and (growth + trace) * f.setting.threshold < 1
    node.margin = node.slack + node.noise * trace
    if node.bounded:
        _build_backward(f, d, c)
    else:
        node.nullity = max(node.nullity, 1)
    return c


@inline
def _chosen_are_dependent(f: Frames, c: int, rows: int) -> bool:
    """Say whether the judge is sure to refuse the chosen, so that nothing below them counts.

    Their pivots may not show it, as when a small part of a total was chosen last. A dependent
    dummy says nothing, since the judge skips it and goes on.
    """
    s, largest, start = f.setting, 0.0, rows + len(f.setting.targets)
    for j in range(c):
        variable, inverse_diagonal = s.owner[f.marks[j]], 0.0
        for i in range(j, c if s.starts[variable + 1] == s.starts[variable] + 1 else 0):
            inverse_diagonal += f.factor[i, start + j] * f.factor[i, start + j]
        largest = max(largest, inverse_diagonal)
    return largest * DEPENDENT > 1.1  # the tenth allows for rounding, here and in the judge


@inline
def _drop_dependent(f: Frames, d: int, c: int) -> bool:
    """Remove the free columns that depend on the chosen, and count the variables that are left."""
    node, n, owner = f.nodes[d], 0, f.setting.owner
    for i in range(node.n_free):
        f.free[d, n], f.marks[owner[f.free[d, i]]] = f.free[d, i], 1
        n += f.factor[c + i, c + i] > MIN_PIVOT
    changed, node.n_free, node.n_variables = n < node.n_free, n, 0
    for i in range(n):
        node.n_variables += f.marks[owner[f.free[d, i]]]
        f.marks[owner[f.free[d, i]]] = 0
    node.built = not changed
    return changed


@inline
def _build_forward(f: Frames, d: int, c: int) -> float:
    """Make the forward fit. Return the growth of rounding errors that the chosen have caused."""
    node = f.nodes[d]
    n, rows, targets = node.n_free, c + node.n_free, len(f.setting.targets)
    for i in range(n):
        f.spread[d, i] = sqrt(_inverse_squares(f, c + i, rows))
        for j in range(i + 1):
            f.square[d, i, j] = f.factor[c + j, c + i]
    growth, scale, further = 1.0, 0.0, -f.status[0].base - d
    for i in range(c):
        growth += _inverse_squares(f, i, rows)
        further += f.factor[i, i] > 0 and growth * f.setting.threshold < 1
    node.surcharge = f.setting.rate ** float(max(further, 0))
    for t in range(targets):
        weight = f.work[SPARE, t] * f.work[SPARE, t]
        scale = max(scale, weight) if f.setting.by_target else scale + weight
    transpose_targets(f, c, n)
    node.n_targets = targets if f.setting.by_target else 1
    node.built_loss = _store_targets(f, d, n, c, rows)
    _allow_for_rounding(f, d, c, growth, scale)
    return growth


@inline
def _allow_for_rounding(f: Frames, d: int, c: int, growth: float, scale: float) -> None:
    """Set the allowances of a new forward fit, whose `built_loss` is known.

    An error E in the correlations changes a residual by ``b' E b``, where b holds the coefficients
    and -1. Below the frame b is that of the chosen plus a change, whose square is at most the loss
    times the trace of the inverse. `slack` allows for the first part and `noise` for the second.
    """
    node, rows = f.nodes[d], c + f.nodes[d].n_free
    ridge, node.bias, node.zero = _ridge(rows), 0.0, 0.0
    slack, noise = 4 * ridge * growth * scale, 4 * ridge
    if f.setting.one_response and growth * ridge < 0.01:
        squares = squared_coefficients(f, c, rows)
        slack, zero = 4 * ridge * (1 + squares), NOISE * (1 + squares)
        if zero < node.built_loss - ridge * squares < _NEARLY_EXACT:
            # Here b hardly changes, so all subsets share the ridge's effect, which can be undone.
            # They also share the rounding error, for which the tolerance of a tie allows.
            slack, noise, node.bias = slack / 64, noise * 16, ridge * squares
            # Under a penalty, a loss that the judge takes for 0 does not tie with any other.
            node.zero = zero if f.setting.penalized else 0.0
    f.residuals[d, 0] -= node.bias
    node.built_slack = node.slack = slack + node.zero
    node.built_loss += node.slack
    node.noise = noise * node.built_loss


@inline
def _build_backward(f: Frames, d: int, c: int) -> None:
    node, fit = f.nodes[d], f.backward[d]
    n, rows, targets = node.n_free, c + node.n_free, len(f.setting.targets)
    inverse = rows + targets + c
    for t in range(targets):
        combine(f.transposed, (t, 0), f.factor, (c, rows), rows + t, inverse, n, False)
    _store_targets(f, fit, n, rows, rows)
    f.residuals[fit, 0] -= node.bias
    if f.residuals[fit, 0] > node.margin:  # then no subset below is taken for an exact fit
        node.slack, node.margin = node.slack - node.zero, node.margin - node.zero
        node.built_slack = node.slack
    for i in range(n):
        combine(f.product, (i, 0), f.factor, (c + i, rows), inverse + i, inverse, n, False)
        for j in range(0, i + 1, WIDTH):
            store(f.square, (fit, i, j), load(f.product, (i, j)))
    _find_shares(f, d, n)


@inline
def _find_shares(f: Frames, d: int, n: int) -> None:
    """Find the shares of `exact._bounds`, for the P in `product`."""
    p, work = f.product, f.work
    for i in range(n):
        work[RATIO, i] = 1 / sqrt(p[i, i])
    for i in range(n):
        for j in range(0, n, WIDTH):
            store(p, (i, j), work[RATIO, i] * load(work, (RATIO, j)) * load(p, (i, j)))
    largest_eigenvalues(f, n, 1, 1e-3)
    f.nodes[d].shares = d
    for i in range(n):
        f.share[d, f.free[d, i]] = work[RATIO, i] * work[RATIO, i] / work[SPARE, 0]


@separate
def most_dependent(f: Frames, d: int, c: int) -> int:
    """Return the most useful free column of those in a dependence, just after `build`."""
    n = f.nodes[d].n_free
    _squares(f, c, c + n, 2 * c + n + len(f.setting.targets), n)
    v, most, best = 0, 0.0, -1.0
    for i in range(n):
        if f.factor[c + i, c + i] == 0:  # the matrix is indefinite here
            return i
        most = max(most, f.work[DIAGONAL, i])
    for i in range(n):
        if f.work[DIAGONAL, i] >= 1e-3 * most and gain(f, d, i) > best:
            v, best = i, gain(f, d, i)
    return v
