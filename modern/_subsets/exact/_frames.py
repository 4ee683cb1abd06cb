"""The memory in which the kernel keeps its stack of nodes.

Frame d is a node with d more variables chosen than the subtree's root. Branching on a variable
turns it into two: the frame above chooses the variable, and frame d itself goes on without it.

A frame has a forward and a backward *fit*, which one elimination updates alike. Each is a pair of
matrices over the free variables, and a row of residuals:

=========  ============================  ===========================
..         forward (given the chosen)    backward (given all)
=========  ============================  ===========================
square     partial covariances A         their inverse P
other      minimax: the targets' rows    minimax: their coefficients
           redundancy: its Gram matrix   redundancy: its Gram matrix
residuals  minimax: one for each target; redundancy: only their sum
=========  ============================  ===========================

Of a symmetric matrix only the lower triangle is kept.
"""

from math import prod
from typing import NamedTuple

import numpy as np

from modern._data._numbers import Floats, Indices

DEAD = -1
WIDTH = 8  # rows are padded to a multiple of this; the padding is computed on, but never read
SIEVED_AT_MOST = 256  # finds after which a round ends early, so that the ceiling can fall


class Frames(NamedTuple):
    """With D frames, n free variables at the root, t targets and p variables in all."""

    square: Floats  # (2 D, n, n): frame d's forward fit is number d
    other: Floats  # (2 D, t or n, n)
    residuals: Floats  # (2 D, t or 1)
    backward: Indices  # (D,): the number of each frame's backward fit
    free: Indices  # (D, n)
    n_free: Indices  # (D,): how many are free, or DEAD
    targets: Indices  # (D,): minimax: how many could still exceed the floor
    bound: Floats  # (D,)
    spread: Floats  # (D, n): as in Forward
    growth: Floats  # (D,)
    chosen: Indices  # (size,): the root's, then one for each frame
    share: Floats  # (p,): as in Backward
    weight: Floats  # (p,)
    family: Indices  # (p,): as in Twins
    rank: Indices  # (p,)
    last: Indices  # (p,): 1 for the members of the last incumbent
    marks: Indices  # (p,): scratch
    work: Floats  # (8, at least n and t): scratch
    finds: Indices  # (room, size)
    estimates: Floats  # (room,): lower bounds on their losses
    cursor: Indices  # (2,): the top frame, and the number of finds


class Rules(NamedTuple):
    """What stays the same during a round."""

    minimax: bool
    bounded: bool
    base: int  # variables chosen at the root
    top: int
    floor: float
    ceiling: float
    margin: float  # rounding error of a backward bound
    noise: float  # rounding error of a forward loss, before growth
    least_pivot: float  # any set with a smaller pivot is dependent


def allocate(size: int, base: int, n: int, targets: int, p: int) -> Frames:
    """Return empty frames. `targets` is 0 for redundancy."""
    depth, room = size - base - 1, SIEVED_AT_MOST + n * (n - 1) // 2

    def whole(*shape: int) -> Indices:
        return np.zeros(shape, dtype=np.intp)

    return Frames(
        square=_padded(2 * depth, n, n),
        other=_padded(2 * depth, targets or n, n),
        residuals=np.zeros((2 * depth, targets or 1)),
        backward=np.arange(depth, 2 * depth, dtype=np.intp),
        free=whole(depth, n),
        n_free=whole(depth),
        targets=whole(depth),
        bound=np.zeros(depth),
        spread=np.zeros((depth, n)),
        growth=np.zeros(depth),
        chosen=whole(size),
        share=np.zeros(p),
        weight=np.zeros(p),
        family=whole(p),
        rank=whole(p),
        last=whole(p),
        marks=whole(p),
        work=_padded(8, max(n, targets) + 1),
        finds=whole(room, size),
        estimates=np.zeros(room),
        cursor=whole(2),
    )


def _padded(*shape: int) -> Floats:
    """Return zeros whose rows each start a cache line."""
    shape = (*shape[:-1], -(-shape[-1] // WIDTH) * WIDTH)
    memory = np.zeros(prod(shape) + WIDTH)
    start = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[start : start + prod(shape)].reshape(shape)
