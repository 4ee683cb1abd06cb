import pickle
import tracemalloc

import numpy as np
import pytest

from modern import Moments, evaluate, stepwise
from modern._subsets._criteria import gcd, rv


@pytest.mark.parametrize(
    ("standardize", "expected"),
    [  # rm.coef, rv.coef, gcd.coef and gcd.coef(pcindices = c(1, 3, 4)) of subselect 0.15.5
        (True, [0.801640855075346, 0.838966914718787, 0.848702561791973, 0.415681656758145]),
        (False, [0.637298577666110, 0.503795557922476, 0.358058823617750, 0.373308108385054]),
    ],
)
def test_against_subselect(swiss, standardize, expected):
    found = evaluate(swiss, ["Examination", "Infant.Mortality"], standardize=standardize)
    found, matrix = pickle.loads(pickle.dumps(found)), swiss.corr() if standardize else swiss.cov()
    assert [found.rm, found.rv, found.gcd, gcd(matrix, [2, 5], [0, 2, 3])] == pytest.approx(
        expected
    )
    assert rv(matrix, [2, 5]) == pytest.approx(expected[1])
    assert found.to_dict()["gcd"] == found.gcd


@pytest.mark.parametrize("responses", [None, [0, 1, 2]])
@pytest.mark.parametrize("terms", ["linear", "squares"])
def test_generalized_variances_are_determinants(factor_data, responses, terms):
    x = factor_data(7) * np.arange(1, 8)
    z = (x - x.mean(axis=0)) / x.std(axis=0)
    design = np.hstack([z[:, 4:6], z[:, 4:6] ** 2 - 1]) if terms == "squares" else z[:, 4:6]
    y = z[:, responses or [0, 1, 2, 3, 6]]
    left = y - design @ np.linalg.lstsq(design, y)[0]
    found = evaluate(x, [4, 5], responses=responses, terms=terms)
    assert found.residual_generalized_variance == pytest.approx(np.linalg.det(left.T @ left / 60))
    assert found.selected_generalized_variance == pytest.approx(
        np.linalg.det(np.corrcoef(design.T))
    )


@pytest.mark.parametrize("standardize", [True, False])
def test_wide_data_give_what_their_matrix_gives(factor_data, standardize):
    x = factor_data(90, n=12)
    a, b = (evaluate(each, [3, 8], standardize=standardize) for each in (x, Moments.from_data(x)))
    assert (a.rm, a.rv, a.gcd) == pytest.approx((b.rm, b.rv, b.gcd))
    assert a.residual_generalized_variance == b.residual_generalized_variance == 0


def test_wide_data_need_no_square_matrix(factor_data):
    x = factor_data(3000, n=10)
    tracemalloc.start()
    record = stepwise(x, 2).final.to_dict()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 0 < record["gcd"] < 1
    assert peak < 3000 * 3000 * 8 / 10
