from dataclasses import replace

import numpy as np
import pytest

import legacy
import modern
from conformance import translate
from conformance._claims._case import load_case


def assert_alike(a, b):
    """Compare two results field by field."""
    if isinstance(a, dict):
        assert a.keys() == b.keys()
        a, b = [a[key] for key in a], [b[key] for key in a]
    if isinstance(a, list):
        for x, y in zip(a, b, strict=True):
            assert_alike(x, y)
    else:
        assert a == (pytest.approx(b, rel=1e-7, abs=1e-12) if isinstance(b, float) else b)


def assert_same_result(old, new):
    assert type(old) is type(new)
    assert_alike(old.to_dict(), new.to_dict())


@pytest.mark.parametrize("terms", ["linear", "squares", "products", "quadratic"])
def test_idep_returns_what_best_subset_does(swiss, terms):
    centred = swiss - swiss.mean()  # so that both test each variable's slope at the same place
    old, new = (
        translate.run_idep(centred, 2, terms=terms),
        modern.best_subset(centred, 2, criterion="minimax", terms=terms),
    )
    assert_same_result(old, new)


@pytest.mark.parametrize("standardize", [True, False])
def test_idepstep_returns_what_stepwise_does(swiss, standardize):
    options = {"start": ["Fertility", "Education"], "back_to": 2, "standardize": standardize}
    assert_same_result(
        translate.run_idepstep(swiss, 4, **options),
        modern.stepwise(swiss, 4, criterion="minimax", **options),
    )


@pytest.mark.parametrize(
    "options", [{"switch": 1}, {"responses": [0, 1], "criterion": "minimax", "switch": 2}]
)
def test_duncan_dunn_returns_what_stepwise_does(swiss, options):
    moments = modern.Moments.from_matrix(swiss.corr().to_numpy(), 47)
    assert_same_result(
        translate.run_duncan_dunn(moments, 3, **options), modern.stepwise(moments, 3, **options)
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"f_enter": 1e6},
        {"max_terms": 2, "include": "Agriculture", "exclude": "Education"},
        {"max_terms": 1, "include": "Agriculture"},
        {"intercept": False, "weights": np.resize([0, 1, 3], 47), "f_enter": 0},
    ],
)
def test_g02eef_returns_what_forward_regression_does(swiss, options):
    x, y = swiss.iloc[:, 1:], swiss["Fertility"]
    assert_same_result(
        translate.run_g02eef(x, y, **options), modern.forward_regression(x, y, **options)
    )


def test_theophania_returns_what_level_consistency_does(attitude, theophania_in_r):
    fit = modern.level_consistency(*attitude)
    most = fit.max_covariance
    most = replace(most, p_value=most.paper_p_value, stderr=most.paper_stderr)
    assert_same_result(
        translate.run_theophania(*attitude, repairs="all"), replace(fit, max_covariance=most)
    )
    printed = translate.run_theophania(*attitude)
    assert [printed.max_covariance.r] == pytest.approx(
        theophania_in_r["as_printed"]["ETA"], rel=1e-12
    )
    with pytest.raises(ValueError, match="no scales"):
        printed.predict(attitude[0])


def test_old_calling_code_prints_the_same_after_changing_the_import(capsys):
    matrix, outputs = load_case("idepstep").claims[0].job.data.values, []
    for side in (legacy, translate):
        a, ind = (
            side.Array.of(matrix[np.tril_indices(6)].tolist()),
            side.Array.of([2, 0, 0, 1, 0, 1, 0, 5, 2], 0),
        )
        side.idepstep(6, a, side.Array.of(range(11, 17)), ind, 1e-10, side.onestep, side.outrepr)
        outputs.append([capsys.readouterr().out, list(ind), list(a)])
    assert outputs[0][0].count("variable now") == 8
    assert_alike(*outputs)


@pytest.mark.parametrize("given", [[1, 1, 1, 0, 0, 1, 0, 4, 3], [1, 0, 0, 0, 0, 0, 0, 1, 1]])
def test_outrepr_is_shown_the_same_marks(swiss, given):
    def calls(side):
        seen, a = [], side.Array.of(swiss.corr().to_numpy()[np.tril_indices(6)].tolist())

        def record(p, nr, m, flag, ind, residuals):
            seen.append([m, flag, list(ind)[1:], list(residuals)])

        side.idepstep(6, a, None, side.Array.of(given, 0), 1e-10, side.onestep, record)
        return seen

    assert_alike(calls(legacy), calls(translate))


def test_a_printed_matrix_is_recognized_in_single_precision():
    c = load_case("idep-2").claims[0].job.data.values[np.tril_indices(6)].astype(np.float32)
    res = legacy.Array(0, 3)
    with pytest.warns(modern.DataWarning, match="rounding can explain"):
        translate.idep(3, 1, legacy.Array.of(c), True, False, None, legacy.Array(1, 1), res)
    assert res[1] == pytest.approx(0.7332, abs=5e-5)


def test_every_structure_of_the_macro_is_filled_in(attitude):
    arguments = attitude[0].T.to_numpy().tolist(), list(attitude[1]), list(attitude[0])
    old, new = (
        {
            key: list(each) if hasattr(each, "peek") else each
            for key, each in side.theophania(*arguments, repairs="all").items()
        }
        for side in (legacy, translate)
    )
    assert_alike(old, new)


def test_the_drop_ins_have_none_of_the_defects():
    optind, res = legacy.Array(1, 1), legacy.Array(0, 3)
    with pytest.warns(modern.DataWarning, match="I4"):
        translate.idep(3, 1, legacy.Array.of([1, 0.9, 1, 0, 0, 1]), False, False, None, optind, res)
    assert (list(optind), list(res)) == ([1], pytest.approx([1, 0, 0.19, 1]))
    with pytest.warns(modern.DataWarning, match="I5"):
        translate.idep(2, 1, legacy.Array.of([4, 3, 4]), False, False, None, optind, res)
    assert res[2] == pytest.approx(1.75 / 4)
    a, ind = legacy.Array.of([1] * 6), legacy.Array.of([0, 0, 0, 0, 1, 1], 0)
    with pytest.warns(modern.DataWarning, match="S4"):
        translate.idepstep(3, a, None, ind, 1e-10, None, lambda *_: None)
    assert list(ind)[:4] == [0, 1, 0, 0]


@pytest.mark.parametrize("criterion", ["redundancy", "minimax"])
@pytest.mark.parametrize("IY", [None, [2, 8]])
def test_back_switch_makes_the_same_exchange(factor_data, criterion, IY):
    P = legacy.Matrix.of(np.corrcoef(factor_data(8).T).tolist())
    found = [
        [
            side.iml.back_switch(P, IX, k, IY=IY, criterion=criterion)
            for IX in ([5, 1, 3], [7, 4], [6])
            for k in range(5)
        ]
        for side in (legacy, translate)
    ]
    assert any(found[0])
    assert found[0] == found[1]


def test_sscp_and_correlation(swiss):
    C, mean = translate.iml.sscp(legacy.Matrix.of(swiss.to_numpy().tolist()))
    np.testing.assert_allclose(list(C), swiss.cov() * 46)
    np.testing.assert_allclose(list(mean), swiss.mean())
    np.testing.assert_allclose(list(translate.iml.correlation(C)), swiss.corr())
    with pytest.raises(ValueError, match="variable 2 is constant"):
        translate.iml.correlation(legacy.Matrix.of([[1.0, 0.0], [0.0, 0.0]]))
