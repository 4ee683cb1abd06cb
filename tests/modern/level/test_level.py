import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import statsmodels.api as sm
from sklearn.cross_decomposition import PLSRegression

from modern import DataWarning, level_consistency


def test_level_consistency_equals_the_paper_as_computed_in_r(attitude, theophania_in_r):
    fit, r = level_consistency(*attitude), theophania_in_r["paper"]
    least, most = fit.least_squares, fit.max_covariance
    found = [fit.structures["level"], least.r, least.f, least.coef, least.stderr, least.p_values]
    found += [fit.criterion_correlations, most.coef, most.r]
    for name, value in zip(r, found, strict=True):
        np.testing.assert_allclose(value, r[name], rtol=1e-11, err_msg=name)


def test_the_two_regressions_are_least_squares_and_the_first_pls_component(attitude):
    x, y = attitude
    fit = level_consistency(x, y)
    level, spread = fit.scores.to_numpy().T
    terms = np.c_[level, spread, level**2, spread**2, level * spread]
    pls, ols = PLSRegression(1).fit(terms, y), sm.OLS(y, sm.add_constant(terms)).fit()
    np.testing.assert_allclose(fit.max_covariance.coef, pls.x_weights_[:, 0], rtol=1e-10)
    np.testing.assert_allclose(fit.predict(x, "max_covariance"), pls.predict(terms), rtol=1e-11)
    np.testing.assert_allclose(fit.predict(x), ols.fittedvalues, rtol=1e-11)
    both = np.c_[ols.fittedvalues, pls.predict(terms)]
    assert fit.relations["predictions"] == pytest.approx(np.corrcoef(both.T)[0, 1], rel=1e-11)
    assert fit.relations["errors"] == pytest.approx(
        np.corrcoef(y.to_numpy() - both.T)[0, 1], rel=1e-11
    )


def test_new_rows_are_scored_on_the_fitted_scales(attitude):
    x, y = attitude
    with pytest.warns(DataWarning, match="dependent on the columns before: 'twice'"):
        fit = level_consistency(x.assign(twice=2 * x["raises"]), y)
    pd.testing.assert_frame_equal(
        fit.transform(x.iloc[5:7, ::-1]), fit.scores.iloc[5:7], rtol=1e-11
    )
    with pytest.raises(ValueError, match="'raises'"):
        fit.transform(x.drop(columns="raises"))


def test_a_total_of_shares_is_constant(attitude):
    x, y = attitude
    total = x.div(x.sum(axis=1), axis=0).sum(axis=1)
    assert total.nunique() > 1
    with pytest.warns(DataWarning, match="constant: 'total'"):
        fit = level_consistency(x.assign(total=total), y)
    assert fit.least_squares.r == pytest.approx(level_consistency(x, y).least_squares.r, rel=1e-12)
    with pytest.raises(ValueError, match="y is constant"):
        level_consistency(x, total)


def test_float32_totals_and_differences_are_dependent(attitude):
    x, y = attitude
    x = (x / 7 + 3000).astype("float32")
    total = x["raises"] + x["learning"]
    rest = (total.astype(float) - x["raises"] - 3000).astype("float32")
    for name, column in {"total": total, "rest": rest}.items():
        with pytest.warns(DataWarning, match=f"columns before: '{name}'"):
            level_consistency(x.assign(**{name: column}), y)


@pytest.mark.parametrize("convert", [dict, pl.DataFrame, pa.table])
def test_other_tables_keep_their_names(attitude, convert):
    x, y = attitude
    expected = level_consistency(x, y).predict(x)
    fit = level_consistency(convert(x.to_dict("list")), y.tolist())
    assert fit.columns == tuple(x)
    np.testing.assert_allclose(fit.predict(convert(x.iloc[:, ::-1].to_dict("list"))), expected)
    np.testing.assert_allclose(fit.predict(x.iloc[3, ::-1]), expected[3:4])
