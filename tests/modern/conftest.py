from itertools import combinations

import numpy as np
import pytest

from modern._subsets.exact import _breadth, _judge, _search, _traversal
from modern._subsets.exact.kernel._loader import Loader, loader


@pytest.fixture(scope="session")
def loss_by_least_squares():
    """The loss of a subset from the raw data by LAPACK, or None if the subset is dependent."""

    def loss(x, subset, criterion="redundancy", responses=None, terms="linear", standardize=True):
        z = x - x.mean(axis=0)
        sd = z.std(axis=0, ddof=1)
        chosen = (z / sd)[:, list(subset)]
        if terms == "linear" and (np.linalg.svd(chosen)[1][-1] < 1e-7 or len(subset) >= len(x)):
            return None
        pairs = [(j, j) for j in range(len(subset))] * (terms in ("squares", "quadratic"))
        pairs += list(combinations(range(len(subset)), 2)) * (terms in ("products", "quadratic"))
        design = np.column_stack(
            [np.ones(len(x)), chosen, *(chosen[:, i] * chosen[:, j] for i, j in pairs)]
        )
        y = (z / sd if standardize else z)[
            :, [j for j in responses or range(x.shape[1]) if j not in subset]
        ]
        left = (y - design @ np.linalg.lstsq(design, y, rcond=1e-10)[0]).var(axis=0, ddof=1)
        return left.sum() if criterion == "redundancy" else left.max()

    return loss


@pytest.fixture(scope="session")
def kernel():
    """The compiled kernel: from its cache, unless this is the first run after a change to it."""
    while loader.kernel is None and True not in loader._tried:
        loader.wait()
        loader.request(may_compile=True)
    loader.wait()
    assert loader.kernel is not None
    return loader.kernel


@pytest.fixture(scope="module", params=["batches", "tree", "kernel"])
def engine(request):
    """Make even a small search take each of the three routes, and leave it all to that route."""

    def no_local_search(self):
        while True:
            yield np.inf

    with pytest.MonkeyPatch.context() as patch:
        if request.param == "kernel":
            request.getfixturevalue("kernel")
        else:
            patch.setattr(_search, "loader", Loader())
            patch.setattr(_search, "_BEFORE_LOADING", np.inf)
        patch.setattr(_breadth, "_suits", lambda *_: False)  # it has tests of its own
        if request.param != "batches":
            patch.setattr(_judge, "_CELLS", 1)
            patch.setattr(_search, "_SMALL", 0)
        patch.setattr(_traversal, "_FIRST_ROUND", 500)
        patch.setattr(_search.Search, "_improve_incumbents", no_local_search)
        yield request.param
