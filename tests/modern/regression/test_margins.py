"""The model that a search ends with is the one that its formula describes."""

import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from modern import DataWarning, regress, stepwise_regression


@pytest.mark.parametrize(
    ("forced", "selected"),
    [("race:age", ("age", "race:age")), ("age:lwt", ("age:lwt",))],
)
def test_a_forced_interaction_brings_only_the_margins_that_its_contrasts_need(
    births, forced, selected
):
    fit = stepwise_regression(births, "bwt ~ race*age + age*lwt", include=forced, f_enter=1e6)
    expected = smf.ols(f"bwt ~ {forced}", births).fit()
    assert fit.selected == selected
    assert (fit.df, fit.rss) == (expected.df_resid, pytest.approx(expected.ssr))


def test_a_needed_margin_cannot_be_kept_out(births):
    with pytest.raises(ValueError, match="needs 'age', which is in exclude"):
        stepwise_regression(births, "bwt ~ race*age", start="race:age", exclude="age")
    with pytest.raises(ValueError, match="at least 2, since it counts the included and their"):
        stepwise_regression(births, "bwt ~ race*age", include="race:age", max_terms=1)


def test_a_margin_that_repeats_another_term_stays(births):
    births["months"] = 12 * births["age"]
    fit = stepwise_regression(births, "bwt ~ months + race*age", start="all", f_enter=0)
    assert fit.selected == ("race", "age", "race:age")
    assert fit.rss == pytest.approx(smf.ols("bwt ~ race*age", births).fit().ssr)


def test_an_interaction_that_is_coded_against_another_is_pointed_out(births):
    with pytest.warns(DataWarning, match="'age:race', which is therefore coded against 'age:lwt'"):
        stepwise_regression(births, "bwt ~ age:lwt + age:race")


@pytest.mark.filterwarnings("ignore::modern.DataWarning")
def test_the_printed_formula_gives_the_same_fit():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({name: rng.choice([*"abc"], 120) for name in "fg"})
    terms = [":".join(each) for k in (1, 2, 3) for each in itertools.combinations("fgxz", k)]
    for trial in range(40):
        data[[*"xzy"]] = rng.normal(size=(120, 3))
        scope = rng.choice(terms, 6, replace=False).tolist()
        role = {["include", "start", "exclude"][trial % 3]: scope[0]}
        formula = "y ~ " + " + ".join(scope)
        fit = stepwise_regression(data, formula, f_enter=0.9, intercept=trial % 4 > 0, **role)
        again = regress(data, str(fit).splitlines()[0].removeprefix("Least squares: "))
        assert (fit.df, fit.rss) == (again.df, pytest.approx(again.rss)), (formula, role)
