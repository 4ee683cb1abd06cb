"""A small search with a known answer, which a kernel must pass before it is used.

The kernel leans on parts of numba that are not public. If a release changes their meaning, and
not only their names, nothing else would show it.
"""

from typing import Any

import numpy as np

from modern._subsets.exact.kernel._frames import Frames, Setting, allocate

# In a Markov chain the two neighbours of a variable tell all that the others do, so that larger
# subsets tie. With correlation r they leave (1 - r^2) / (1 + r^2), and one alone 1 - r^2.
_LENGTH, _TARGET, _R = 9, 4, 0.5
_BEST = [[3], [3, 5], [0, 3, 5], [0, 1, 3, 5]]
_LOSSES = [0.75, 0.6, 0.6, 0.6]


def trial_frames() -> Frames:
    """Return the frames for that search. Their types are those that all frames have."""
    every, none = np.arange(_LENGTH, dtype=np.intp), np.zeros(0, dtype=np.intp)
    matrix = _R ** np.abs(every - every[:, None])
    matrix.flags.writeable = False
    setting = Setting(
        correlations=matrix,
        targets=every[[_TARGET]],
        weight=1.0 * (every == _TARGET),
        owner=every,
        starts=np.append(every, _LENGTH),
        columns=every,
        orbit=every,
        rank=0 * every,
        group=none,
        least=none,
        most=none,
        thresholds=np.full(_LENGTH, 1e-10),
        by_target=True,
        one_response=True,
        top=1,
        rate=1.0,
        penalized=False,
        self_pruning=True,
        threshold=2e-10,
    )
    n, largest = _LENGTH - 1, len(_BEST)
    f = allocate(setting, largest + 1, n, n, largest)
    f.nodes[["low", "high", "n_free", "n_variables"]][0] = 1, largest, n, n
    f.free[0], f.floor[:], f.ceiling[:] = np.delete(every, _TARGET), 1.0, 1.0
    return f


def check(kernel: Any) -> None:
    """Raise a RuntimeError unless the kernel finds the known answer."""
    f = trial_frames()
    kernel(f, 1e7)
    found = [f.last[size, :size].tolist() for size in range(1, len(f.last))]
    if found != _BEST or not np.allclose(f.ceiling[1:], _LOSSES, rtol=1e-10, atol=0):
        raise RuntimeError("it gave a wrong answer in its trial")
