import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import modern
from modern import DataWarning, Moments


def assert_as_in_statsmodels(found, response, formula, table, new, weights=1.0, new_weights=1.0):
    fit = smf.wls(f"{response} ~ {formula}", table, weights=weights).fit()
    expected = fit.get_prediction(new, weights=new_weights).summary_frame(alpha=0.1)
    for ours, theirs in (("fit", "mean"), ("lower", "obs_ci_lower"), ("upper", "obs_ci_upper")):
        assert found[ours][response].tolist() == pytest.approx(expected[theirs].tolist(), rel=1e-8)


@pytest.mark.parametrize(
    ("options", "formula"),
    [
        ({}, "x1 + x4"),
        ({"intercept": False}, "0 + x1 + x4"),
        ({"terms": "quadratic"}, "x1 * x4 + I(x1**2) + I(x4**2)"),
        ({"terms": "products", "intercept": False}, "0 + x1 * x4"),
    ],
)
def test_predictions_and_intervals_are_those_of_least_squares(cement, options, formula):
    old, new = cement[:10], cement[10:]
    subset = pickle.loads(pickle.dumps(modern.evaluate(old, ["x4", "x1"], **options)))
    found = subset.predict(new[["x1", "x4"]], 0.9)
    assert found["fit"].equals(subset.predict(new))
    assert (list(found["fit"]), list(found.index)) == (["x2", "x3", "y"], [10, 11, 12])
    for response in found["fit"]:
        assert_as_in_statsmodels(found, response, formula, old, new)


@pytest.mark.parametrize("intercept", [True, False])
def test_factors_and_weights(birthwt, intercept):
    options = {"responses": "bwt", "weights": "age", "intercept": intercept}
    subset, new = modern.evaluate(birthwt, ["race", "lwt", "ftv"], **options), birthwt[5:9]
    found = subset.predict(new.astype({"race": str, "ftv": float}), 0.9, weights=new["age"])
    formula = f"{int(intercept)} + race + lwt + ftv"
    assert_as_in_statsmodels(found, "bwt", formula, birthwt, new, birthwt["age"], new["age"])
    with pytest.raises(ValueError, match="level '7', which the fit did not see"):
        subset.predict(new.assign(race=7))


def test_a_row_with_gaps_is_predicted_from_what_it_has(cement):
    new = pd.DataFrame({"x1": [5, np.nan, 5, np.nan], "x2": [50, 50, np.nan, np.nan]})
    with pytest.warns(DataWarning, match="1 of the rows hold no selected variable"):
        found = modern.best_subset(cement, 2, responses="y").predict(new, 0.9)
    for row, formula in enumerate(["x1 + x2", "x2", "x1", "1"]):
        assert_as_in_statsmodels(found.loc[[row]], "y", formula, cement, new.loc[[row]])


def test_after_em_a_response_has_only_its_own_rows(swiss):
    table = swiss[["Education", "Fertility"]].copy()
    table.loc[::3, "Fertility"] = np.nan
    found = modern.evaluate(table, ["Education"], missing="em").predict(table[:3], 0.9)
    expected = smf.ols("Fertility ~ Education", table).fit().get_prediction(table[:3])
    assert found["fit", "Fertility"].tolist() == pytest.approx(expected.predicted_mean)
    widths = np.diff(expected.conf_int(obs=True, alpha=0.1)).ravel()
    assert (found["upper"] - found["lower"])["Fertility"].tolist() == pytest.approx(
        widths, rel=0.01
    )


def test_arrays_matrices_single_rows_and_no_rows(cement):
    expected = modern.best_subset(cement, 2).predict(cement, 0.9)
    bare = modern.best_subset(cement.to_numpy(), 2).predict(cement.to_numpy(), 0.9)
    assert bare.to_numpy() == pytest.approx(expected.to_numpy())
    subset = modern.best_subset(Moments.from_matrix(cement.cov(), 13, mean=cement.mean()), 2)
    assert subset.predict(cement.iloc[4], 0.9).iloc[0].tolist() == pytest.approx(expected.iloc[4])
    assert subset.predict(cement[:0]).shape == (0, 3)
    nothing = modern.best_by_size(cement, [0, 1], responses="y")[0]
    assert nothing.predict(cement)["y"].tolist() == pytest.approx([cement["y"].mean()] * 13)


def test_refusals(cement):
    subset = modern.evaluate(cement, ["x1"])
    with pytest.raises(ValueError, match="'x1', which is not a column"):
        subset.predict(cement[["x2"]])
    with pytest.raises(ValueError, match="between 0 and 1"):
        subset.predict(cement, 95)
    with pytest.raises(ValueError, match="means are unknown"):
        modern.evaluate(Moments.from_matrix(cement.corr(), 13), ["x1"]).predict(cement)
    uncounted = Moments.from_matrix(cement.cov(), mean=cement.mean())
    with pytest.raises(ValueError, match="need the number of rows"):
        modern.evaluate(uncounted, ["x1"]).predict(cement, 0.9)
