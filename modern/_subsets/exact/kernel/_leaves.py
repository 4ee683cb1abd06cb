"""Screen the subsets that have only one or two more variables than a node."""

from modern._subsets.exact.kernel._fits import MIN_PIVOT, copy_up, decide
from modern._subsets.exact.kernel._frames import BACKWARD, FORWARD, WIDTH, Frames
from modern._subsets.exact.kernel._jit import inline, separate
from modern._subsets.exact.kernel._limits import propose
from modern._subsets.exact.kernel._vectors import load, nonnegative

_VARIANCE, _GAIN = FORWARD, BACKWARD  # rows of scratch that are not in use meanwhile


@separate
def screen_singles(f: Frames, d: int) -> None:
    """Try every last variable, which may be a factor, by itself in the frame above."""
    node, size, owner = f.nodes[d], f.status[0].base + d + 1, f.setting.owner
    for i in range(node.n_free):
        f.first[owner[f.free[d, i]]] = -1
    for i in range(node.n_free - 1, -1, -1):
        f.following[i], f.first[owner[f.free[d, i]]] = f.first[owner[f.free[d, i]]], i
    for i in range(node.n_free):
        variable, count, j = owner[f.free[d, i]], 0, i
        if f.first[variable] != i:
            continue
        while j >= 0:
            f.marks[count], count, j = j, count + 1, f.following[j]
        copy_up(f, d, count, False)
        if decide(f, d + 1, variable, True):
            loss = f.residuals[d + 1, 0]
            for t in range(node.n_targets):
                loss = max(loss, f.residuals[d + 1, t])
            f.chosen[size - 1] = variable
            propose(f, d + 1, size, loss, 2 * node.margin if node.bounded else f.nodes[d + 1].slack)


@inline
def screen_pairs(f: Frames, d: int) -> None:
    """Try every last two columns. Their gain is a ratio, compared here without dividing."""
    node, by_target = f.nodes[d], f.setting.by_target
    n, slack, error = node.n_free, 2 * node.margin, 0.0
    if not node.bounded:  # otherwise no subset's error exceeds that of the fit on them all
        for i in range(n):
            error = max(error, f.spread[d, i])
        slack, error = node.slack, 3 * node.noise * error * error
    need = f.residuals[d, 0] - slack - f.ceiling[f.status[0].base + d + 2] / node.surcharge
    for i in range(n):
        gain = f.other[d, 0, i] * f.other[d, 0, i] if by_target else f.other[d, i, i]
        f.work[_VARIANCE, i] = f.square[d, i, i]
        f.work[_GAIN, i] = gain + error - 0.5 * need * f.square[d, i, i]
    for j in range(0, n - 1, WIDTH):
        variances, gains = load(f.work, (_VARIANCE, j)), load(f.work, (_GAIN, j))
        for i in range(j + 1, n):
            source, twice = (0, 2 * f.other[d, 0, i]) if by_target else (i, 2.0)
            c = load(f.square, (d, i, j))
            mixed = need * c - twice * load(f.other, (d, source, j))
            excess = f.work[_GAIN, i] * variances + f.work[_VARIANCE, i] * gains + c * mixed
            if nonnegative(excess, i - j):
                _try_pairs(f, d, i, j, nonnegative(excess, i - j), slack, error)


@separate
def _try_pairs(f: Frames, d: int, i: int, j: int, bits: int, slack: float, error: float) -> None:
    """Try column i with those from j on that `bits` marks, on the other targets too."""
    a, c = f.square[d, i, i], load(f.square, (d, i, j))
    b, ceiling = load(f.work, (_VARIANCE, j)), f.ceiling[f.status[0].base + d + 2]
    determinant, errors = a * b - c * c, error * (a + b)
    for t in range(1, f.nodes[d].n_targets):
        x, y = f.other[d, t, i], load(f.other, (d, t, j))
        gain = x * x * b + y * (a * y - 2 * x * c) + errors
        bits &= nonnegative(gain - (f.residuals[d, t] - slack - ceiling) * determinant, WIDTH)
        if not bits:
            return
    for k in range(WIDTH):
        if bits >> k & 1:
            _try_pair(f, d, i, j + k, slack, error)


@inline
def _try_pair(f: Frames, d: int, i: int, j: int, slack: float, error: float) -> None:
    a, b, c = f.square[d, i, i], f.square[d, j, j], f.square[d, i, j]
    determinant, size = a * b - c * c, f.status[0].base + d + 2
    if min(a, b) <= MIN_PIVOT or determinant <= MIN_PIVOT * max(a, b):
        return
    loss, slack = 0.0, slack + error * (a + b) / determinant
    for t in range(f.nodes[d].n_targets):
        if f.setting.by_target:
            x, y = f.other[d, t, i], f.other[d, t, j]
            gain = x * x * b - 2 * x * y * c + y * y * a
        else:
            gain = f.other[d, i, i] * b - 2 * f.other[d, i, j] * c + f.other[d, j, j] * a
        loss = max(loss, f.residuals[d, t] - gain / determinant)
    owner = f.setting.owner
    f.chosen[size - 2], f.chosen[size - 1] = owner[f.free[d, i]], owner[f.free[d, j]]
    propose(f, d, size, loss, slack)
