"""The principal-component bound at a frame.

In an orthonormal basis of the free columns, let Z hold the targets' covariances. No m of those
columns lower the sum of the residuals by more than the m largest eigenvalues of Z Z'.
"""

from math import inf

from modern._data._numbers import DEPENDENT
from modern._subsets.exact.kernel._algebra import combine, largest_eigenvalues
from modern._subsets.exact.kernel._bounds import close_sizes
from modern._subsets.exact.kernel._build import transpose_targets
from modern._subsets.exact.kernel._frames import (
    SPARE,
    Frames,
)
from modern._subsets.exact.kernel._jit import inline

_PRECISION = 1e-4  # of an eigenvalue, relative to the ceiling


@inline
def bound_by_components(f: Frames, d: int, c: int) -> None:
    """Close the sizes that the bound rules out. `factor` must hold the frame, eliminated."""
    node, chosen = f.nodes[d], f.status[0].base + d
    n, keep = node.n_free, node.high - chosen
    transpose_targets(f, c, n)
    for i in range(n):
        if f.factor[c + i, c + i] == 0:  # the matrix is indefinite
            node.shortfall = inf
            return
        combine(f.product, (i, 0), f.transposed, (0, len(f.setting.targets)), i, 0, n, False)
    largest_eigenvalues(f, n, keep, _PRECISION * f.ceiling[node.high])
    # An independent subset's own error is bounded, however dependent the free columns are.
    bound = f.residuals[d, 0] - min(node.margin, node.slack + node.noise * keep / DEPENDENT)
    for kept in range(keep + 1):
        f.work[SPARE, kept], bound = bound, bound - f.work[SPARE, kept]
    close_sizes(f, d, SPARE, 0)
    node.shortfall = inf
    for size in range(node.low, node.high + 1):
        node.shortfall = min(node.shortfall, f.ceiling[size] - f.work[SPARE, size - chosen])
