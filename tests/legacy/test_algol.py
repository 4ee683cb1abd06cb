import json
from itertools import combinations

import numpy as np
import pytest

from legacy import Array, Ref, UnassignedError, comb1, idep, idepstep, onestep, outrepr

TABLE1 = [1.0, 0.5353, 1.0, 0.6346, 0.7075, 1.0, 0.7037, 0.6785, 0.8902, 1.0, 0.3851, 0.0971,
          0.0853, 0.2263, 1.0, -0.5425, -0.4333, -0.5389, -0.5830, -0.5606, 1.0]  # fmt: skip
TABLE1_IND = [2, 0, 0, 1, 0, 1, 0, 5, 2]


def run_idep(n, r, c, sq=False, prod=False, combi=comb1):
    optind, res = Array.of([-1] * r), Array.of([-1.0] * (n + 1), 0)
    idep(n, r, Array.of(c), sq, prod, combi, optind, res)
    return {"optind": list(optind), "res": list(res)}


def run_idepstep(p, a, ind, eps=1e-10, step=onestep, **keywords):
    a, ind, calls = Array.of(a), Array.of(ind, 0), []

    def record(p, nr, m, flag, ind, residuals):
        calls.append([flag, 0 if flag == 3 else m])

    idepstep(p, a, Array.of(range(1, p + 1)), ind, eps, step, record, **keywords)
    return {"calls": calls, "ind": list(ind)[:-2], "a": list(a)}


@pytest.mark.parametrize(("file", "count"), [("vectors.json", 40), ("vectors-awkward.json", 60)])
def test_the_ports_equal_a_real_compiler_bit_for_bit(data, file, count):
    cases = json.loads((data / file).read_text())
    assert len(cases) == count
    for case in cases:
        run, expected = (
            {"idep": run_idep, "idepstep": run_idepstep}[case.pop("routine")],
            case.pop("result"),
        )
        assert repr(run(**case)) == repr(expected)  # repr tells 0.0 from -0.0


@pytest.mark.parametrize(("n", "r"), [(1, 1), (5, 1), (5, 3), (6, 6)])
def test_comb1_is_lexicographic_and_sets_first_after_the_last(n, r):
    ind, first, seen = Array(1, r), Ref(True), []
    while comb1(n, r, ind, first) or not first.value:
        seen.append(tuple(ind))
    assert seen == list(combinations(range(1, n + 1), r))


def test_idep_tries_only_what_combi_offers():
    def only_the_last(n, r, ind, first):
        ind[1], ind[2], first.value = 2, 3, not first.value

    found = run_idep(3, 2, [1.0, 0.5, 1.0, 0.2, 0.6, 1.0], combi=only_the_last)
    assert found["optind"] == [2, 3]
    assert found["res"][1] == pytest.approx(
        1 - (0.25 + 0.04 - 2 * 0.5 * 0.2 * 0.6) / 0.64, rel=1e-14
    )


@pytest.mark.parametrize("r", [1, 3])
def test_i4_the_results_can_stay_unassigned(r):
    optind, res = Array(1, r), Array(0, 3)
    idep(3, r, Array.of([1, 0.9, 1, 0, 0, 1]), False, False, comb1, optind, res)
    for output in (optind, res):
        with pytest.raises(UnassignedError):
            output[1]


def test_i5_covariances_and_indefinite_matrices_give_negative_residuals():
    assert run_idep(2, 1, [4.0, 3.0, 4.0])["res"] == [0.0, 0.0, -1.25]  # the true residual is 1.75
    assert run_idep(3, 2, [1.0, 0.9, 1.0, 0.9, -0.9, 1.0])["res"][3] < 0


def test_s1_the_listing_does_not_give_table_1_but_the_sign_error_does():
    listing, table = (run_idepstep(6, TABLE1, TABLE1_IND, table1=each) for each in (False, True))
    assert [m for _, m in listing["calls"]] == [3, 5, 0, 2, 4, 1, 1, 3, 2]
    assert [m for _, m in table["calls"]] == [3, 5, 0, 2, 4, 1, 3, 4, 1]
    assert table["ind"] == [1, 0, 1, 0, 0, 1, 0]
    assert table["a"][:3] == pytest.approx([0.60142716, 0.50264594, -1.0095182], abs=5e-8)
    assert table["a"][-1] == pytest.approx(0.54082216, abs=5e-9)


def test_s4_a_perfect_predictor_and_the_last_variable_are_never_chosen():
    assert run_idepstep(3, [1.0] * 6, [0, 0, 0, 0, 1, 1])["calls"] == []
    assert sum(run_idepstep(6, TABLE1, [0] * 7 + [6, 6])["ind"][1:]) == 5


def test_idepstep_pivots_only_through_its_parameter():
    pivots = []
    found = run_idepstep(
        6, TABLE1, [*TABLE1_IND[:7], 2, 2], step=lambda q, v, p, c: pivots.append((q, v))
    )
    assert pivots == [(3, 1.0), (5, 1.0)]
    assert found["a"] == TABLE1


def test_onestep_inverts_and_is_reversible():
    square = np.zeros((6, 6))
    square[np.tril_indices(6)] = TABLE1
    a = Array.of(TABLE1)
    for q in range(1, 7):
        onestep(q, 1.0, 6, a)
    inverse = np.linalg.inv(square + np.tril(square, -1).T)
    assert list(a) == pytest.approx(-inverse[np.tril_indices(6)], rel=1e-12)
    for q in range(1, 7):
        onestep(q, -1.0, 6, a)
    assert list(a) == pytest.approx(TABLE1, rel=1e-12)


def test_the_printout_of_table_1(capsys, file_regression):
    nr = Array.of(range(1, 7))
    idepstep(6, Array.of(TABLE1), nr, Array.of(TABLE1_IND, 0), 1e-10, onestep, outrepr, table1=True)
    printed = capsys.readouterr().out
    assert "[   1]       0.60143 (maxres)" in printed
    file_regression.check(printed)


def test_outrepr_breaks_the_line_before_the_21st_representative(capsys):
    outrepr(22, Array.of(range(1, 23)), 22, 1.0, Array.of([0] + [1] * 22, 0), Array(1, 22))
    assert "  20\n  21  22\n" in capsys.readouterr().out
