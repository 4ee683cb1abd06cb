"""The memory in which the kernel keeps its stack of nodes.

Frame d holds a node with d more variables chosen than frame 0. Branching on a variable turns it
into two: the frame above chooses the variable, and frame d itself goes on without it.

A frame has a forward and a backward *fit*, which one elimination updates alike. Each is a pair of
matrices over the free columns, and a row of residuals. For minimax, and for a single target, they
are kept *by target*. Otherwise only sums over the targets are needed.

=========  ==============================  ==============================
..         forward (given the chosen)      backward (given all)
=========  ==============================  ==============================
square     partial covariances A           their inverse P
other      by target: the targets' rows    by target: their coefficients
           else: the Gram matrix of those  else: the Gram matrix of those
residuals  by target: one each; else: only their sum
=========  ==============================================================

Of a symmetric matrix only the lower triangle is kept.
"""

from math import prod
from typing import Any, NamedTuple

import numpy as np

from modern._data._numbers import Floats, Indices

WIDTH = 8  # rows are padded to a multiple of this; the padding is computed on, but never read
MAX_PROPOSALS = 512  # after which a round ends early, so that the ceiling can fall

# The rows of `Frames.work`. A column taken out of a fit fills two: for `square` and for `other`.
FORWARD, BACKWARD, RATIO, COST, RISE, SORTED, LEAST, DIAGONAL, BESIDE, SPARE = 0, 2, *range(4, 12)

NODE = np.dtype(
    [
        ("low", np.intp),  # the sizes that are still open; none if low > high
        ("high", np.intp),
        ("n_free", np.intp),  # columns
        ("n_variables", np.intp),  # to which those belong
        ("n_targets", np.intp),  # by target: how many could still exceed the floor
        ("nullity", np.intp),  # about how many free columns must go before it can be bounded
        ("shares", np.intp),  # its row of `Frames.share`
        ("bound", float),  # on the loss of every open size, times the surcharge
        ("surcharge", float),  # the penalty for the chosen factors' further dummies, as a factor
        ("slack", float),  # the rounding error of the forward residuals
        ("built_slack", float),  # what that was when the fit was last built
        ("built_loss", float),  # the loss at that time
        ("bias", float),  # the ridge's part in a residual, where it is taken out again
        ("zero", float),  # the part of the slack that is there in case a fit counts as exact
        ("noise", float),  # that of a gain, times its pivot, over the square of its spread
        ("margin", float),  # that of a backward bound
        ("shortfall", float),  # the least by which the principal components fail to close a size
        ("built", bool),  # whether it has a forward fit
        ("bounded", bool),  # whether it has a backward fit
        ("by_gain", bool),  # whether to branch on the largest gain, and not the largest rise
        ("independent", bool),  # whether every subset below it surely is
    ],
    align=True,
)

STATUS = np.dtype(
    [
        ("top", np.intp),  # the frame at the top of the stack
        ("base", np.intp),  # how many variables frame 0 has chosen
        ("n_proposals", np.intp),
        ("work", float),  # done so far, in units of about a nanosecond
    ],
    align=True,
)


class Setting(NamedTuple):
    """What stays the same during a search, of p variables with q columns and t targets."""

    correlations: Floats  # (q, q), read-only
    targets: Indices  # (t,)
    weight: Floats  # (q,)
    owner: Indices  # (q,): the variable that a column belongs to
    starts: Indices  # (p + 1,): where each variable's columns start in `columns`
    columns: Indices
    orbit: Indices  # (p,): as in Symmetry
    rank: Indices  # (p,)
    group: Indices  # (p,): as in Quotas, or empty if there are none
    least: Indices  # (groups,)
    most: Indices
    thresholds: Floats  # (q,): as in Columns
    by_target: bool
    one_response: bool
    top: int
    rate: float  # as in IncumbentsBySize
    penalized: bool
    self_pruning: bool  # as in Tree
    threshold: float  # no column with a larger share of variance left is dependent


class Frames(NamedTuple):
    """With D frames, n free columns in the first, and sizes up to K."""

    setting: Setting
    status: Any  # (1,) of STATUS
    nodes: Any  # (D,) of NODE
    chosen: Indices  # (K,): frame 0's variables, then one for each frame
    free: Indices  # (D, n): columns
    square: Floats  # (2 D, n, n): frame d's forward fit is number d
    other: Floats  # (2 D, t or n, n)
    residuals: Floats  # (2 D, t or 1)
    backward: Indices  # (D,): the number of each frame's backward fit
    spread: Floats  # (D, n): as in Forward
    share: Floats  # (D, q): as in Backward
    floor: Floats  # (K + 1,): as in IncumbentsBySize
    ceiling: Floats  # (K + 1,)
    last: Indices  # (K + 1, K)
    credit: Floats  # (K + 1,): the work that principal components have saved, less their cost
    proposals: Indices  # (room, K)
    sizes: Indices  # (room,): their sizes
    estimates: Floats  # (room,): lower bounds on their losses, times the surcharge
    # A self-pruning kernel judges its proposals. The estimates are then the losses themselves.
    tolerances: Floats  # (room,): as in Scores
    columns: Indices  # (room,)
    # Scratch.
    marks: Indices  # (q,)
    first: Indices  # (q,): each variable's first free column
    following: Indices  # (n,): the next free column of the same variable
    counts: Indices  # (2, groups)
    work: Floats  # (12, at least t and the columns)
    factor: Floats  # see _build
    transposed: Floats  # (t, n)
    product: Floats  # (n, n)


def allocate(setting: Setting, depth: int, n: int, columns: int, size: int) -> Frames:
    """Return empty frames, for nodes with up to `columns` chosen and free columns together."""
    t, q, room = len(setting.targets), len(setting.weight), MAX_PROPOSALS + n * (n + 1) // 2

    def whole(*shape: int) -> Indices:
        return np.zeros(shape, dtype=np.intp)

    return Frames(
        setting=setting,
        status=np.zeros(1, STATUS),
        nodes=np.zeros(depth, NODE),
        chosen=whole(size),
        free=whole(depth, n),
        square=_padded(2 * depth, n, n),
        other=_padded(2 * depth, t if setting.by_target else n, n),
        residuals=np.zeros((2 * depth, t if setting.by_target else 1)),
        backward=np.arange(depth, 2 * depth, dtype=np.intp),
        spread=np.zeros((depth, n)),
        share=np.zeros((depth, q)),
        floor=np.zeros(size + 1),
        ceiling=np.zeros(size + 1),
        last=whole(size + 1, size),
        credit=np.zeros(size + 1),
        proposals=whole(room, size),
        sizes=whole(room),
        estimates=np.zeros(room),
        tolerances=np.zeros(room),
        columns=whole(room),
        marks=whole(q),
        first=whole(q),
        following=whole(n),
        counts=whole(2, len(setting.least)),
        work=_padded(SPARE + 1, max(columns, t) + 2 * WIDTH),
        factor=_padded(columns, 2 * columns + t + 4 * WIDTH),
        transposed=_padded(t, n + 2 * WIDTH),
        product=_padded(n, n + 2 * WIDTH),
    )


def _padded(*shape: int) -> Floats:
    """Return zeros whose rows each start a cache line."""
    shape = (*shape[:-1], -(-shape[-1] // WIDTH) * WIDTH)
    memory = np.zeros(prod(shape) + WIDTH)
    start = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[start : start + prod(shape)].reshape(shape)
