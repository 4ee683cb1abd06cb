import json
import pickle
import re

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.formula.api as smf

from modern import DataWarning, Moments, forward_regression, regress


@pytest.mark.parametrize(
    "formula",
    [
        "np.log(mpg) ~ C(cyl, Treatment(reference=6)) * wt + I(hp ** 2)",
        "Q('mpg') ~ C(gear, Treatment(1)) + np.power(wt, 2) + center(hp) + standardize(qsec)",
        "mpg ~ C(cyl, Sum) + C(gear, Poly) + C(am, levels=[1, 0]) + I((hp > 100) & (wt < 3))",
        "mpg ~ (wt + hp + qsec) ** 2 + C(cyl, Helmert) + np.where(am == 1, disp, 0)",
        "mpg ~ C(cyl) + wt + 0",
    ],
)
def test_the_spellings_of_statsmodels(cars, formula):
    ours, theirs = regress(cars, formula), smf.ols(formula, cars).fit()
    found = ours.to_frame().sort_values("coef")
    expected = pd.concat([theirs.params, theirs.bse, theirs.conf_int()], axis=1).to_numpy()
    np.testing.assert_allclose(
        found[["coef", "stderr", "lower", "upper"]], expected[expected[:, 0].argsort()], rtol=1e-7
    )
    np.testing.assert_allclose(ours.predict(cars[4:9]), theirs.predict(cars[4:9]), rtol=1e-9)
    np.testing.assert_allclose(ours.residuals, theirs.resid, atol=1e-8)


@pytest.mark.parametrize("formula", ["y ~ x1 + x4", "y ~ . - 1", "y ~ 1"])
def test_moments_give_what_the_rows_give(cement, formula):
    rows = regress(cement, formula)
    printed = Moments.from_matrix(cement.corr(), 13, mean=cement.mean(), std=cement.std())
    for moments in (printed, Moments.from_data(cement[:5]) + Moments.from_data(cement[5:])):
        fit = regress(moments, formula)
        pd.testing.assert_frame_equal(fit.to_frame(), rows.to_frame(), rtol=1e-9)
        pd.testing.assert_frame_equal(fit.anova(), rows.anova(), rtol=1e-9)
        np.testing.assert_allclose(fit.covariance, rows.covariance, rtol=1e-9)
        assert (fit.r2, fit.aic, fit.n) == pytest.approx((rows.r2, rows.aic, 13))
        np.testing.assert_allclose(fit.predict(cement), rows.fitted)


def test_correlations_alone_give_standardized_coefficients(cement):
    matrix = Moments.from_matrix(cement.corr(), 13)
    fit, rows = regress(matrix, "y ~ x1 + x2"), regress(cement, "scale(y) ~ scale(x1) + scale(x2)")
    np.testing.assert_allclose(fit.to_frame(), rows.to_frame()[1:], rtol=1e-9)
    assert (fit.n, fit.adj_r2, fit.residuals) == (13, pytest.approx(rows.adj_r2), None)
    assert "intercept is unknown" in fit.summary()
    for message, run in {
        "intercept is unknown": lambda: fit.predict(cement),
        "plain names": lambda: regress(matrix, "y ~ log(x1)"),
        "without means": lambda: regress(matrix, "y ~ x1 - 1"),
        "`where` needs the raw data": lambda: regress(matrix, "y ~ x1", where="x1 > 0"),
        "number of observations": lambda: regress(Moments.from_matrix(cement.corr()), "y ~ x1"),
        "rank 5": lambda: regress(Moments.from_matrix(cement.corr(), 4), "y ~ ."),
    }.items():
        with pytest.raises(ValueError, match=message):
            run()


def test_moments_know_a_dependent_variable(swiss):
    moments = Moments.from_data(swiss.assign(both=swiss["Education"] / 3 + swiss["Catholic"]))
    with pytest.warns(DataWarning, match="terms before: 'both'"):
        assert regress(moments, "Fertility ~ .").df == 41


def test_the_summary(r_table, file_regression):
    with pytest.warns(DataWarning, match="incomplete: 37 of the 153 rows"):
        fit = regress(r_table("airquality"), "Ozone ~ Wind + Temp + I(Temp^2) + factor(Month)")
    file_regression.check(f"{fit}\n")
    assert json.loads(json.dumps(fit.to_dict()))["aic"] == fit.aic


def test_what_may_not_be_meant_is_pointed_out(cars):
    for message, formula in {
        r"for the power write I\(wt\^2\)": "mpg ~ wt^2",
        "the response 'mpg' is left out": "mpg ~ mpg + wt",
        r"only one level: 'factor\(wt > 0\)'": "mpg ~ wt + factor(wt > 0)",
        "the response is constant": "I(0 * mpg) ~ wt",
    }.items():
        with pytest.warns(DataWarning, match=message):
            assert regress(cars, formula).coef_names == ("wt",)
    with pytest.warns(DataWarning, match="no degree of freedom"):
        assert "nan" in regress(cars[1:3], "mpg ~ wt").summary()
    with pytest.raises(ValueError, match="only one row"):
        regress(cars, "mpg ~ wt", where="hp > 300")
    assert "mpg ~ wt - 1\n" in regress(cars, "mpg ~ 0 + wt").summary()
    assert "fit is exact" in regress(cars, "I(wt / 3) ~ wt").summary()
    assert "condition number is" in regress(cars, "mpg ~ poly(qsec, 3, raw = T)").summary()
    assert "condition number" not in regress(cars, "mpg ~ poly(qsec, 3)").summary()


def test_new_rows_are_coded_as_the_fitted_ones(births):
    formula = "bwt ~ poly(age, 2) + scale(lwt) * relevel(race, 'white') + ftv + as.numeric(race)"
    with pytest.warns(DataWarning, match="as.numeric"):
        stored = pickle.dumps(regress(births, formula))
    assert not re.search(rb"modern\._|formulaic", stored)
    fit, new = pickle.loads(stored), births[["ftv", "race", "lwt", "age"]][:2].to_dict("list")
    for rows in (new, pl.DataFrame(new), pa.table(new), births[:2].to_numpy()):
        np.testing.assert_allclose(fit.predict(rows), fit.fitted[:2])
    assert np.isnan(fit.predict(new | {"race": [None, "white"]})).tolist() == [True, False]
    assert fit.predict(births[:0]).shape == (0,)
    with pytest.raises(ValueError, match="'ftv' has the level '5'"):
        fit.predict(new | {"ftv": [5, 0]})
    with pytest.raises(ValueError, match="'age'"):
        fit.predict(births.drop(columns="age"))


def test_a_series_is_a_row_or_the_only_column(cars):
    for fit in (regress(cars, "mpg ~ wt"), forward_regression(cars[["wt"]], cars["mpg"])):
        np.testing.assert_allclose(fit.predict(cars["wt"]), fit.fitted)
        np.testing.assert_allclose(fit.predict(cars.iloc[2]), fit.fitted[2:3])


@pytest.mark.parametrize("convert", [dict, pl.DataFrame, pa.table])
def test_other_tables_keep_their_names(cement, convert):
    x, y = cement.drop(columns="y"), cement["y"]
    fit = forward_regression(convert(x.to_dict("list")), y.tolist())
    assert fit.selected == ("x4", "x1", "x2")
    np.testing.assert_allclose(fit.predict(convert(x.iloc[:, ::-1].to_dict("list"))), fit.fitted)
    assert regress(convert(cement.to_dict("list")), "y ~ x4 + x1 + x2").rss == pytest.approx(
        fit.rss
    )


def test_an_excluded_column_may_hold_anything(cement):
    x = cement.drop(columns="y").assign(note="text", gaps=np.nan)
    fit = forward_regression(x, cement["y"], exclude=["note", "gaps"])
    assert (fit.selected, fit.columns) == (("x4", "x1", "x2"), tuple(x))


def test_a_total_of_shares_is_constant(cement):
    x, y = cement.drop(columns="y"), cement["y"]
    total = sum(x[name] / 7 / (x.sum(axis=1) / 7) for name in x)
    assert total.nunique() > 1
    with pytest.warns(DataWarning, match="constant: 'total'"):
        assert len(forward_regression(x.assign(total=total), y, f_enter=0).selected) == 4
    with pytest.warns(DataWarning, match="y is constant"):
        assert forward_regression(x, total, f_enter=0).selected == ()
    with pytest.warns(DataWarning, match="constant, or dependent.*'total'"):
        assert regress(cement.assign(total=total), "y ~ total + x1").coef_names == ("x1",)


@pytest.mark.parametrize("offset", [0, 20, 3000])
def test_a_float32_total_is_dependent(factor_data, offset):
    for seed in range(10):
        table = pd.DataFrame(factor_data(4, seed=seed) + offset, columns=list("abcy"), dtype="f4")
        table["t"] = table["a"] + table["b"] + table["c"]
        for x in (table.drop(columns="y"), table.drop(columns="y").to_numpy()):
            assert len(forward_regression(x, table["y"], f_enter=0).selected) == 3
        for data in (table, Moments.from_data(table)):
            with pytest.warns(DataWarning, match="terms before: 't'"):
                regress(data, "y ~ .")


def test_a_near_dependence_that_lm_would_drop_is_pointed_out(cement):
    wobble = np.resize([1.0, -1, 0], 13)
    for size, dropped in {1e-7: ("t",), 1e-4: ()}.items():  # as R's lm does, at tolerance 1e-7
        table = cement.assign(t=cement["x1"] + cement["x2"] + size * wobble)
        if dropped:
            with pytest.warns(DataWarning, match="before: 't'. R's lm would drop"):
                fit = regress(table, "y ~ x1 + x2 + t")
        else:
            fit = regress(table, "y ~ x1 + x2 + t")
        assert (fit.nearly_dependent, fit.df) == (dropped, 9)
