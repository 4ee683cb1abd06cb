"""The drop-ins give the ports' answers, or warn and name the reason."""

import re
import warnings
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import conformance
import legacy
import modern
from conformance import translate
from conformance._claims._case import load_case
from conformance._compare._problems import _table
from conformance.translate import _engine, _repairs
from conformance.translate._calling_sequences import expand
from legacy import Array, Matrix

FAMILIES = ("plain", "rescaled", "ill-conditioned", "duplicate", "collinear", "uncorrelated")


def packed(matrix):
    return Array.of(matrix[np.tril_indices(len(matrix))].tolist())


def with_errata(run, *arguments, **options):
    """Return the result, and the errata that its warnings name."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = run(*arguments, **options)
    assert {each.category for each in caught} <= {modern.DataWarning}
    return result, re.findall(r"\b[IST]\d\b", " ".join(str(each.message) for each in caught))


def offering(subsets):
    remaining = iter(subsets)

    def combi(n, r, ind, first):
        subset = next(remaining, ())
        first.value = not subset
        for i, j in enumerate(subset, 1):
            ind[i] = j

    return combi


def idep(side, matrix, n, r, sq=False, prod=False, subsets=None):
    optind, res = Array(1, r), Array(0, n)
    combi = side.comb1 if subsets is None else offering(subsets)
    side.idep(n, r, packed(matrix), sq, prod, combi, optind, res)
    return None if res.peek(0) is None else (list(optind), list(res))


def idepstep(
    side, matrix, up_to, down_to, obligatory=(), eps=1e-10, onestep=legacy.onestep, **more
):
    p, a, calls = len(matrix), packed(matrix), []
    marks = [int(i in obligatory) for i in range(1, p + 1)]
    ind = Array.of([len(obligatory), *marks, up_to, down_to], 0)

    def record(p, nr, m, flag, ind, residuals):
        calls.append([m, flag, *ind, *residuals, *a])

    side.idepstep(p, a, None, ind, eps, onestep, record, **more)
    return list(ind), list(a), calls


def test_idep_warns_exactly_where_the_port_differs():
    tally = Counter()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        n, (sq, prod) = int(rng.integers(3, 6)), rng.random(2) < 0.25
        r, rows = int(rng.integers(1, n)), _table(rng, FAMILIES[seed % 6], 40, n).tolist()
        matrix = (np.cov if seed % 7 == 0 else np.corrcoef)(np.transpose(expand(rows, sq, prod)))
        some = [each for each in combinations(range(1, n + 1), r) if rng.random() < 0.5]
        problem = matrix, n, r, sq, prod, some if seed % 5 < 2 else None
        old, (new, errata) = idep(legacy, *problem), with_errata(idep, translate, *problem)
        if old is None or new is None:
            assert bool(errata) == (old != new), seed
        elif old[0] == new[0]:
            assert errata == ["I5"] * (old[1] != pytest.approx(new[1], abs=1e-8)), seed
        else:
            assert errata == ["I5"] or old[1][0] == pytest.approx(new[1][0], abs=1e-8), seed
        tally[" ".join(errata)] += 1
    assert min(tally[each] for each in ("", "I4", "I5")) >= 5


def test_a_restricting_combi_is_honoured(swiss):
    matrix, best = swiss.corr().to_numpy(), idep(legacy, swiss.corr().to_numpy(), 6, 2)[0]
    others = [each for each in combinations(range(1, 7), 2) if list(each) != best]
    old, new = (idep(side, matrix, 6, 2, subsets=others) for side in (legacy, translate))
    assert new[0] == old[0] != best
    assert new[1] == pytest.approx(old[1])
    assert idep(translate, matrix, 6, 2, subsets=[]) is None
    with pytest.raises(ValueError, match=r"combi gave \[1, 7\]"):
        idep(translate, matrix, 6, 2, subsets=[(1, 7)])
    translate.idep(6, 2, packed(matrix), False, False, None, optind := Array(1, 2), Array(0, 6))
    assert list(optind) == best


def test_the_negative_residual_of_example_3_is_named():
    matrix = load_case("idep-3").claims[0].job.data.doubles
    (_, res), errata = with_errata(idep, translate, matrix, 3, 2, True, True)
    assert (min(res), errata) == (0, ["I5"])


@pytest.mark.parametrize("most_work", [_repairs.MAX_WORK, 0], ids=["port run", "too large"])
def test_adding_every_variable_warns_exactly_where_the_port_differs(most_work, monkeypatch):
    monkeypatch.setattr(_repairs, "MAX_WORK", most_work)
    warned = 0
    for seed in range(50):
        rng = np.random.default_rng(seed)
        p = int(rng.integers(3, 8))
        problem = np.corrcoef(_table(rng, "plain", 30, p).T), p, int(rng.integers(2, p + 1))
        old, (new, errata) = idepstep(legacy, *problem), with_errata(idepstep, translate, *problem)
        assert errata == ["S4"] * (old[0] != new[0]), seed
        assert errata or new[1] == pytest.approx(old[1])
        warned += bool(errata)
    assert 10 < warned < 50


def test_eps_is_honoured_at_every_kind_of_step():
    changed = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        matrix = np.cov(_table(rng, "rescaled", 30, 7).T)
        problem = matrix, 6, int(rng.integers(0, 7)), rng.permutation(7)[: seed % 4] + 1
        eps = 10 ** rng.uniform(-2, 1)
        old, new = (idepstep(side, *problem, eps) for side in (legacy, translate))
        assert new[0] == old[0], seed
        np.testing.assert_allclose(new[1], old[1], rtol=1e-8)
        np.testing.assert_allclose(new[2], old[2], rtol=1e-8)
        changed += old[0] != idepstep(legacy, *problem)[0]
    assert changed > 30


def test_an_eps_too_small_to_refuse_a_dependent_variable_is_named():
    matrix = np.array([[1, 1 - 1e-13, 0.5], [1 - 1e-13, 1, 0.5], [0.5, 0.5, 1]])
    assert idepstep(legacy, matrix, 2, 2, (1, 2), 0)[0][1:4] == [1, 1, 0]
    with pytest.warns(modern.DataWarning, match=r"end with \{1, 2\}, not \{1, 3\}: raise eps"):
        idepstep(translate, matrix, 2, 2, (1, 2), 0)


def test_an_onestep_of_ones_own_is_called_as_the_port_calls_it(swiss):
    def run(side):
        seen = []

        def onestep(q, v, p, c):
            seen.append((q, v, p, list(c)))
            legacy.onestep(q, v, p, c)

        return idepstep(side, swiss.corr().to_numpy(), 5, 2, (3,), onestep=onestep)[:2], seen

    assert len(run(legacy)[1]) == 8
    assert run(translate) == run(legacy)


def test_table1_gives_the_printed_table():
    matrix = load_case("idepstep").claims[0].job.data.doubles
    assert idepstep(translate, matrix, 5, 2, (3, 5), table1=True)[0][:7] == [1, 0, 1, 0, 0, 1, 0]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "T1 T2 T3 T4 T5 T6"),
        ({"repairs": ()}, "T1 T2 T3 T4 T5 T6"),
        ({"repairs": ["T1", "T2", "T3", "T5", "T6"]}, "T4"),
        ({"repairs": "all"}, ""),
    ],
)
def test_theophania_names_the_repairs_that_were_not_asked_for(attitude, options, expected):
    arguments = attitude[0].T.to_numpy().tolist(), list(attitude[1]), list(attitude[0])
    found, errata = with_errata(translate.theophania, *arguments, **options)
    assert errata == expected.split()
    assert found["ETA"] == pytest.approx(legacy.theophania(*arguments, repairs="all")["ETA"])


def test_a_warning_points_at_the_call():
    with pytest.warns(modern.DataWarning, match="S4") as caught:
        idepstep(translate, np.ones((3, 3)), 1, 1)
    assert [each.filename for each in caught] == [__file__]


def test_covariances_in_place_of_correlations_are_not_rescaled_in_silence():
    with pytest.warns(modern.DataWarning, match="not a correlation matrix"):
        found = translate.iml.statistics(Matrix.of([[4.0, 1.0], [1.0, 1.0]]), [1])
    assert found.redundancy == pytest.approx(0.25)


def test_the_checks_neither_run_a_port_as_modern_nor_warn_of_repairs(monkeypatch):
    with warnings.catch_warnings(record=True, action="always") as caught:
        conformance.verify("theophania")
        conformance.audit("idep-3", flips=False)
    assert not [each for each in caught if "repaired" in str(each.message)]
    for name in ("idep", "idepstep", "theophania"):
        monkeypatch.setattr(legacy, name, None)
    assert idepstep(_engine, np.ones((3, 3)), 1, 1)[0][1:4] == [1, 0, 0]
    assert idep(_engine, np.eye(3), 3, 1) == ([1], [1, 0, 1, 1])
