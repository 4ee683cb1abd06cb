from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from statsmodels.multivariate.manova import MANOVA

from legacy import Matrix, iml

SUBSET_1 = [
    [1, -0.4, -0.7, 0.45, 0.75],
    [-0.4, 1, 0.47, -0.21, -0.6],
    [-0.7, 0.47, 1, -0.67, -0.56],
    [0.45, -0.21, -0.67, 1, 0.59],
    [0.75, -0.6, -0.56, 0.59, 1],
]


def test_sweep_has_the_signs_of_formula_1_and_undoes_itself():
    p = np.array(SUBSET_1)
    inverse = np.linalg.inv(p[:2, :2])
    b = inverse @ p[:2, 2:]
    swept = iml.sweep(Matrix.of(SUBSET_1), [2, 1])
    np.testing.assert_allclose(
        list(swept), np.block([[inverse, b], [-b.T, p[2:, 2:] - p[2:, :2] @ b]]), atol=1e-14
    )
    np.testing.assert_allclose(list(iml.sweep(swept, [1, 2])), p, atol=1e-14)


def test_a_dependent_pivot_is_zeroed():
    assert list(iml.sweep(Matrix.of([[1.0, 1.0], [1.0, 1.0]]), [1, 2])) == [[1, 0], [0, 0]]


def test_the_recursion_is_exact_in_fractions(cement):
    rows = np.array([[Fraction(str(x)) for x in row] for row in cement.to_numpy()])
    c, mean = iml.sscp(Matrix.of(rows))
    centred = rows - rows.sum(axis=0) / len(rows)
    assert list(c) == (centred.T @ centred).tolist()
    assert list(mean) == (rows.sum(axis=0) / len(rows)).tolist()


def test_the_t2_test_equals_manova_and_the_variances_are_determinants(swiss):
    r, x = swiss.corr().to_numpy(), np.c_[np.ones(47), swiss.iloc[:, [3, 1]]]
    found = iml.statistics(Matrix.of(r.tolist()), [4, 2], [1, 3, 6], n=47)
    tests = MANOVA(swiss.iloc[:, [0, 2, 5]].to_numpy(), x).mv_test().results
    for i in (1, 2):
        wilks = tests[f"x{i}"]["stat"].iloc[0]
        assert (found.F[i], found.p[i]) == pytest.approx(
            (wilks["F Value"], wilks["Pr > F"]), rel=1e-9
        )
    own, joint = (np.linalg.det(r[np.ix_(s, s)]) for s in ([3, 1], [3, 1, 0, 2, 5]))
    assert (found.delta, found.Delta) == pytest.approx((own, joint / own), rel=1e-12)
    assert iml.statistics(Matrix.of(r.tolist()), [4, 2], n=6).p is None


def test_d2_a_2_tuple_switch_beats_the_printed_three():
    one, two = (iml.forward_selection(Matrix.of(SUBSET_1), 3, order=k)[-1] for k in (1, 2))
    assert (set(one.IX), round(one.redundancy, 3)) == ({2, 3, 5}, 0.641)
    assert (set(two.IX), round(two.redundancy, 3), two.switched) == ({1, 2, 4}, 0.714, 2)


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
@pytest.mark.parametrize("responses", [None, [7, 8]])
def test_switching_of_full_order_is_optimal(factor_data, criterion, responses):
    r, combine = np.corrcoef(factor_data(8).T), np.sum if criterion == "redundancy" else np.max
    y = np.array(responses or range(1, 9)) - 1

    def loss(s):
        return combine(
            1 - np.diag(r[np.ix_(y, s)] @ np.linalg.solve(r[np.ix_(s, s)], r[np.ix_(s, y)]))
        )

    steps = iml.forward_selection(
        Matrix.of(r.tolist()), 3, IY=responses, criterion=criterion, order=3
    )
    assert tuple(sorted(i - 1 for i in steps[-1].IX)) == min(
        combinations(range(6 if responses else 8), 3), key=loss
    )
