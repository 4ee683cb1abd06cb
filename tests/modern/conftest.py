from itertools import combinations

import numpy as np
import pytest

from modern._subsets.exact import _batch, _loader, _search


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


@pytest.fixture(scope="module", params=["batches", "tree", "kernel"])
def engine(request):
    """Make even a small search take each of the three routes."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param != "batches":
            patch.setattr(_batch, "_CELLS", 1)
        patch.setattr(_loader, "is_loaded", lambda: request.param == "kernel")
        patch.setattr(_search, "NUMPY_ALONE", np.inf)
        patch.setattr(_search, "_FIRST_ROUND", 500)
        patch.setattr(
            _search._Search, "_start_well", lambda self: None
        )  # leave it all to the search
        yield request.param
