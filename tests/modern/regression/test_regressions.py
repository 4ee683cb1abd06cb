import re
from contextlib import nullcontext
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from modern import DataWarning, forward_regression, regress, stepwise_regression

ALLOWED_BY_DOUBLES = {
    "Norris": 14.1,
    "Pontius": 13.5,
    "NoInt1": 14.7,
    "NoInt2": 15,
    "Filip": 7.6,
    "Longley": 14.6,
}
ALLOWED_BY_DOUBLES |= {f"Wampler{k}": 13.2 if k == 2 else 15 for k in range(1, 6)}


def exact_least_squares(x, y, w):
    x, y, w = (np.vectorize(Fraction, otypes=[object])(each) for each in (x, y, w))
    system = (x.T * w) @ np.c_[x, y]
    for k in range(len(system)):
        row = system[k] / system[k, k]
        system = system - np.outer(system[:, k], row)
        system[k] = row
    return system[:, -1].astype(float)


@pytest.mark.parametrize("name", ALLOWED_BY_DOUBLES)
def test_nist_to_within_half_a_digit_of_what_doubles_allow(reference, name):
    file = reference / "nist" / f"{name}.dat"
    certified = np.array(
        re.findall(r"^\s*B(\d+)\s+(\S+)\s+(\S+)\s*$", file.read_text(), re.MULTILINE), float
    )
    table, intercept = np.loadtxt(file, skiprows=60), certified[0, 0] == 0
    k = len(certified) - intercept
    x = table[:, 1:] if table.shape[1] > k else table[:, 1:] ** np.arange(1, k + 1)
    y, options = table[:, 0], {"include": range(k), "intercept": intercept}
    frame = pd.DataFrame(table[:, 1:]).add_prefix("x").assign(y=y)
    terms = "." if table.shape[1] > k else f"poly(x0, {k}, raw = TRUE)"
    for run in (
        lambda: forward_regression(x, y, **options),
        lambda: stepwise_regression(x, y, direction="backward", **options),
        lambda: regress(frame, f"y ~ {terms} + {int(intercept)}"),
    ):
        # R's lm drops Filip's tenth power.
        with pytest.warns(DataWarning, match="would drop") if name == "Filip" else nullcontext():
            found = run().to_frame()
        np.testing.assert_allclose(
            found["coef"], certified[:, 1], rtol=10 ** (0.5 - ALLOWED_BY_DOUBLES[name])
        )
        np.testing.assert_allclose(found["stderr"], certified[:, 2], rtol=1e-6, atol=1e-13)


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("weighted", [True, False])
def test_an_ill_conditioned_fit_equals_exact_arithmetic(intercept, weighted):
    rng = np.random.default_rng(3)
    x, y = rng.uniform(4, 9, (40, 1)) ** np.arange(1, 9), 1e3 * rng.standard_normal(40)
    w = rng.uniform(0.1, 9, 40) if weighted else np.ones(40)
    fit = forward_regression(
        x, y, include=range(8), intercept=intercept, weights=w if weighted else None
    )
    exact = exact_least_squares(np.c_[np.ones((40, int(intercept))), x], y, w)
    np.testing.assert_allclose(fit.to_frame()["coef"], exact, rtol=1e-15)


@pytest.mark.parametrize("intercept", [True, False])
def test_weighted_selection_equals_statsmodels(swiss, intercept):
    x, y, w = swiss.iloc[:, 1:], swiss["Fertility"], np.resize([0, 1, 2.5], 47)
    fit = forward_regression(
        x, y, weights=w, intercept=intercept, include="Examination", f_enter=0, max_terms=4
    )

    def wls(names):
        design = sm.add_constant(x[list(names)]) if intercept else x[list(names)]
        return sm.WLS(y[w > 0], design[w > 0], w[w > 0]).fit()

    for k, step in enumerate(fit.steps, 1):
        before = fit.selected[:k]
        assert step.variable == min(set(x) - set(before), key=lambda name: wls([*before, name]).ssr)
        assert step.f == pytest.approx(
            wls([*before, step.variable]).compare_f_test(wls(before))[0], rel=1e-9
        )
    final = wls(fit.selected)
    expected = np.c_[final.params, final.bse, final.tvalues, final.pvalues]
    np.testing.assert_allclose(fit.to_frame().iloc[:, :4], expected, rtol=1e-9)
    assert (fit.rss, fit.df, fit.r2) == pytest.approx(
        (final.ssr, final.df_resid, final.rsquared), rel=1e-11
    )
    for rows in (x[w > 0], x[w > 0].to_numpy(), x[w > 0][sorted(fit.selected)]):
        np.testing.assert_allclose(fit.predict(rows), final.fittedvalues, rtol=1e-11)


def test_whole_numbers_as_labels_are_names_too(factor_data):
    table = pd.DataFrame(factor_data(2))
    y = table[0] + 5 * table[1]
    np.testing.assert_allclose(forward_regression(table, y).predict(table[[1, 0]]), y, atol=1e-12)


def test_the_f_test_ends_the_search(cement):
    fit = forward_regression(cement.iloc[:, :4], cement["y"], f_enter=4)
    assert (fit.selected, fit.refused.variable) == (("x4", "x1", "x2"), "x3")
    assert fit.rss == pytest.approx(47.9727294003871, rel=1e-13)  # leaps
    empty = forward_regression(cement.iloc[:, :4], cement["y"], f_enter=1e6)
    assert empty.predict(cement[:2]) == pytest.approx([cement["y"].mean()] * 2)


def test_exact_fits_duplicates_and_wide_data_end_cleanly(factor_data):
    x = factor_data(6) + 1e6
    exact = forward_regression(np.c_[x, x], 2 * x[:, 3] + 1, f_enter=0)
    assert (exact.selected, exact.coef.tolist()) == ((3,), [pytest.approx(2)])
    sums = forward_regression(np.c_[x[:, :2], x[:, 0] + x[:, 1]], x[:, 5], f_enter=0)
    assert len(sums.selected) == 2
    wide = factor_data(30, n=8)
    assert forward_regression(wide[:, 1:], wide[:, 0], f_enter=0).df == 1


def test_bad_arguments_are_named(cement):
    x, y = cement.iloc[:, :4], cement["y"]
    for message, options in {
        "negative": {"weights": -y},
        "zero": {"weights": 0 * y},
        "f_enter": {"f_enter": np.nan},
        "counts the included": {"max_terms": 1, "include": ["x1", "x2"]},
        "different row labels": {"weights": y[::-1]},
        "each of the 13 rows": {"weights": [1, 2]},
    }.items():
        with pytest.raises(ValueError, match=message):
            forward_regression(x, y, **options)
