"""The tests hold their level, and scores that would mislead are pointed out."""

import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.stats
import statsmodels.api as sm

from modern import DataWarning, Moments, level_consistency
from modern._level._significance import max_covariance_p_value
from modern.sklearn import LevelConsistencyRegressor


def terms_of(fit):
    level, spread = fit.scores.to_numpy().T
    return scipy.stats.zscore(np.c_[level, spread, level**2, spread**2, level * spread])


@pytest.fixture
def alike():
    """Six measures that correlate .9, and a criterion of noise."""
    rng = np.random.default_rng(0)
    return rng.normal(size=(60, 1)) + 0.3 * rng.normal(size=(60, 6)), rng.normal(size=60)


def test_the_p_value_equals_a_simulation_in_r(attitude):
    """Of 2,000,000 normal criteria in R 4.2, 1,445 did as well as the rating."""
    most = level_consistency(*attitude).max_covariance
    assert most.p_value == pytest.approx(1445 / 2e6, abs=3 * 1445**0.5 / 2e6)
    assert most.paper_p_value == pytest.approx(scipy.stats.f.sf(most.f, 1, 28))


@pytest.mark.filterwarnings("ignore::modern.DataWarning")
@pytest.mark.parametrize("rows", [7, 30, None])
def test_the_p_value_holds_its_level(attitude, alike, rows):
    x = attitude[0].iloc[:rows, :3] if rows else alike[0]
    n, rng = len(x), np.random.default_rng(1)
    terms = terms_of(level_consistency(x, rng.normal(size=n)))
    noise = scipy.stats.zscore(rng.normal(size=(n, 50_000)))
    r = (scipy.stats.zscore(terms @ (terms.T @ noise)) * noise).mean(axis=0)
    for level in (0.5, 0.05, 0.01):
        error = np.sqrt(1 - np.quantile(r, 1 - level) ** 2)
        found = max_covariance_p_value(error, terms.T @ terms / n, n)
        assert found == pytest.approx(level, abs=4 * np.sqrt(level * (1 - level) / len(r)))


def test_with_uncorrelated_terms_it_is_the_f_test_of_least_squares():
    expected = scipy.stats.f.sf(0.36 / 0.64 * 34 / 5, 5, 34)
    assert max_covariance_p_value(0.8, np.eye(5), 40) == pytest.approx(expected, rel=1e-10)


def test_each_standard_error_is_that_of_the_weight_beside_it(attitude):
    fit = level_consistency(*attitude)
    most, q = fit.max_covariance, fit.criterion_correlations
    alone = [scipy.stats.linregress(term, attitude[1]) for term in terms_of(fit).T]
    assert most.coef / most.stderr == pytest.approx([each.slope / each.stderr for each in alone])
    assert most.paper_stderr == pytest.approx((1 - q**2) / np.sqrt(30))


@pytest.mark.parametrize("measure", ["paper", "sd", "raw_sd"])
def test_what_inconsistency_adds_is_the_comparison_of_two_models(attitude, measure):
    fit = level_consistency(*attitude, inconsistency=measure)
    terms, test = sm.add_constant(terms_of(fit)), fit.inconsistency_test
    full, level = (sm.OLS(attitude[1], each).fit() for each in (terms, terms[:, [0, 1, 3]]))
    assert (test.f, test.p_value, test.df[0]) == pytest.approx(full.compare_f_test(level))
    assert test.r2_change == pytest.approx(full.rsquared - level.rsquared)
    assert fit.to_dict()["inconsistency_test"]["df"] == [3, 24]
    assert f"F(3, 24) {test.f:.4f}" in repr(fit).splitlines()[0]
    again = pickle.loads(pickle.dumps(fit))
    assert again.predict(attitude[0]) == pytest.approx(full.fittedvalues.to_numpy())


def test_in_an_exact_fit_rounding_error_decides_nothing(attitude):
    scores = level_consistency(*attitude).scores
    found = [level_consistency(attitude[0], scores[name] + 1).inconsistency_test for name in scores]
    assert [test.p_value for test in found] == [1, 0]


@pytest.mark.parametrize("measure", ["sd", "raw_sd"])
def test_a_standard_deviation_is_zero_for_an_even_profile(attitude, measure):
    x, y = attitude
    mean, sd = (x.mean(), x.std(ddof=0)) if measure == "sd" else (0 * x.mean(), 1)
    fit = LevelConsistencyRegressor(inconsistency=measure).fit(x, y).result_
    found = fit.transform(x, standardize=False)["inconsistency"]
    assert found.tolist() == pytest.approx(((x - mean) / sd).std(axis=1).tolist())
    even = pd.DataFrame([mean + height * sd for height in (-2, 0, 50)])
    assert fit.transform(even, standardize=False)["inconsistency"].abs().max() < 1e-13


def test_an_inconsistency_that_repeats_the_level_is_pointed_out(alike):
    with pytest.warns(DataWarning, match="size of the level.* `inconsistency='sd'`"):
        fit = level_consistency(*alike)
    assert "Caution: inconsistency correlates 0.9" in repr(fit)
    assert level_consistency(*alike, inconsistency="sd").cautions == ()


def test_a_reverse_keyed_measure_is_named(attitude):
    x, y = attitude
    with pytest.warns(DataWarning, match="negatively with 'raises', so"):
        level_consistency(x.assign(raises=100 - x["raises"]), y)


def test_the_criterion_may_be_named_and_gaps_dropped(attitude):
    x, y = attitude
    table = x.assign(rating=y.mask(y.index == 4))
    expected = level_consistency(x.drop(4), y.drop(4))
    with pytest.warns(DataWarning, match="incomplete: 1 of the 30 rows"):
        fits = [
            level_consistency(table, "rating", missing="drop"),
            level_consistency(x, table["rating"], missing="drop"),
            level_consistency(table.assign(note=None), "rating ~ . - note"),
        ]
    for fit in fits:
        pd.testing.assert_frame_equal(fit.scores, expected.scores)
        assert fit.least_squares.r == pytest.approx(expected.least_squares.r)
    for message, (data, criterion, options) in {
        "pass missing='drop'": (table, "rating", {}),
        "missing values": (table, "rating ~ .", {"missing": "raise"}),
        "name only the criterion": (table, "rating ~ raises * critical", {}),
        "always has an intercept": (table, "rating ~ . - 1", {}),
        "row by row": (Moments.from_data(x), "raises", {}),
        "did you mean 'sd'": (x, y, {"inconsistency": "SD"}),
    }.items():
        with pytest.raises(ValueError, match=message):
            level_consistency(data, criterion, **options)


@pytest.mark.parametrize(("times", "plus"), [(10, 0), (1, 5)])
def test_raw_sd_on_unequal_scales_is_pointed_out(alike, times, plus):
    x, y = alike
    assert not level_consistency(x, y, inconsistency="raw_sd").cautions
    x[:, 0] = x[:, 0] * times + plus
    with pytest.warns(DataWarning, match="not on one scale"):
        level_consistency(x, y, inconsistency="raw_sd")


def test_one_of_two_measures_reversed_is_named_though_nothing_can_be_fitted(alike):
    x, y = alike
    with pytest.raises(ValueError, match="correlates negatively"):
        level_consistency(x[:, :2] * [1, -1], y, inconsistency="sd")
