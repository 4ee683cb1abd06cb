from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_breast_cancer, load_digits

from modern import DataWarning, local_search, stepwise
from modern._subsets.local import _restarts


@pytest.fixture(params=["tabu", "iterated"])
def method(request, monkeypatch):
    if request.param == "iterated":
        monkeypatch.setattr(_restarts, "MAX_CELLS", 0)


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
@pytest.mark.parametrize("responses", [None, [0], [0, 1]])
def test_it_finds_what_enumeration_finds(
    method, factor_data, loss_by_least_squares, criterion, responses
):
    x = factor_data(12, seed=3)
    x[:, 5] = x[:, 6] - x[:, 7]
    scoring = {"criterion": criterion, "responses": responses}
    free = [j for j in range(12) if j not in [2, 3, *(responses or ())]]
    losses = [loss_by_least_squares(x, (2, *rest), **scoring) for rest in combinations(free, 3)]
    found = local_search(x, 4, include=[2], exclude=[3], restarts=20, **scoring)
    assert found.loss == pytest.approx(min(filter(None, losses)), rel=1e-9)
    assert 2 in found.selected
    assert not found.optimal


def test_it_gets_past_where_single_exchanges_stop():
    x = load_breast_cancer().data
    assert stepwise(x, 10, criterion="minimax", switch=1).final.loss > 0.3
    assert local_search(x, 10, criterion="minimax", restarts=10).loss < 0.22


def test_the_gap_is_that_of_the_principal_components():
    x = load_digits().data
    x = x[:, x.std(axis=0) > 0]
    found = local_search(x, 10, restarts=0)
    assert found.loss < 32.97  # the best of subselect 0.15.5's anneal
    least = np.linalg.eigvalsh(np.corrcoef(x.T))[:-10].sum()
    assert found.gap == pytest.approx((found.loss - least) / 51)


def test_the_seed_decides_the_course(method, factor_data):
    x = factor_data(60, n=30, seed=1)  # wide, so no matrix is formed
    found = [local_search(x, 8, restarts=2, seed=seed) for seed in (1, 1, 2)]
    assert found[0].selected == found[1].selected
    assert max(each.loss for each in found) <= stepwise(x, 8, switch=1).final.loss + 1e-12
    least = np.linalg.eigvalsh(np.corrcoef(x.T))[:-8].sum()
    assert found[0].gap == pytest.approx((found[0].loss - least) / 52)


def test_factors_weights_and_squares(factor_data):
    table = pd.DataFrame(factor_data(5), columns=list("abcde"))
    table["f"] = pd.Categorical(np.arange(60) % 4)
    table["y"] = table["c"] ** 2 + 3.0 * (np.arange(60) % 4 == 2) + 0.01 * table["a"]
    options = {"responses": "y", "terms": "squares", "weights": np.arange(60) % 3}
    assert local_search(table, 2, restarts=2, **options).selected == ("c", "f")


def test_limits_and_bad_arguments(factor_data):
    x, seen = factor_data(40), []
    assert len(local_search(x, 9, time_limit=0).selected) == 9
    local_search(x, 9, restarts=10**9, time_limit=0.3, progress=seen.append)
    assert len(seen[-1].selected) == 9
    assert local_search(x, 2, include=[4, 1]).selected == (1, 4)
    with pytest.warns(DataWarning, match="only 4 of 6"):
        assert len(local_search(x[:5], 6, restarts=1).selected) == 4
    with pytest.raises(ValueError, match="seed"):
        local_search(x, 2, seed=-1)
