"""`regress` and `stepwise_regression` against R's lm and step, as stored by r/answers.R."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest

from modern import DataWarning, regress, stepwise_regression

ANSWERS = json.loads((Path(__file__).parent / "r" / "answers.json").read_text())


def close(found, expected):
    np.testing.assert_allclose(np.asarray(found, dtype=float), expected, rtol=1e-8, atol=1e-300)


def as_in_r(names):
    """R spells a contrast without brackets."""
    return [name.replace("()", "").replace("(intercept)", "(Intercept)") for name in names]


@pytest.mark.parametrize("r", ANSWERS["fits"], ids=lambda r: r["formula"])
def test_regress_equals_lm(r_table, r):
    table = r_table(r["data"])
    with warnings.catch_warnings(record=True, action="always") as said:
        fit = regress(table, r["formula"], weights=r["weights"], where=r["where"])
    assert len(said) == bool(r["aliased"]) + (r["data"] == "airquality")
    found, anova = fit.to_frame(level=0.9), fit.anova()
    assert as_in_r(fit.selected) == r["terms"]
    assert (as_in_r(found.index), list(fit.aliased)) == (r["names"], r["aliased"])
    for ours, theirs in {
        "coef": "coef",
        "stderr": "stderr",
        "p_value": "p",
        "lower": "lower",
    }.items():
        close(found[ours], r[theirs])
    for key in ("n", "sigma", "r2", "adj_r2", "f", "loglik", "aic", "bic"):
        close(getattr(fit, key), np.nan if r[key] is None else r[key])
    close(anova["df"], r["anova_df"])
    close(anova["ss"], r["anova_ss"])
    close(anova["p_value"][:-1], r["anova_p"])
    close(fit.fitted[r["rows"]], r["fitted"])
    close(fit.predict(table.loc[r["rows"]]), r["fitted"])
    close(fit.predict(table.loc[r["rows"][0]]), r["fitted"][:1])


def unordered(term):
    """R orders the sides of an interaction as they entered the model."""
    return sorted(term.split(":"))


@pytest.mark.parametrize(
    "r", ANSWERS["paths"], ids=lambda r: f"{r['formula']} {r['direction']} {r['by']} {r['start']}"
)
def test_stepwise_regression_equals_step(r_table, r):
    table = r_table(r["data"]).dropna()
    terms = {key: [] if r[key] == "1" else r[key].split(" + ") for key in ("start", "include")}
    options = {key: r[key] for key in ("direction", "by", "weights")} | terms
    options |= {"start": "all"} if r["start"] == "all" else {}
    steps = [(each[0], unordered(each[2:])) for each in r["steps"]]
    with warnings.catch_warnings(record=True, action="always", category=DataWarning) as said:
        fit = stepwise_regression(table, r["formula"], **options)
    # R removes a constant or wholly dependent term in a step of its own; here it is set aside.
    aside = [str(each.message).split("'")[1] for each in said] * (r["start"] == "all")
    assert [steps.pop(0) for _ in aside] == [("-", unordered(term)) for term in aside]
    ours = [("+-"[step.action == "remove"], unordered(step.variable)) for step in fit.steps]
    assert ours == steps
    for key, field in {"df": "term_df", "rss": "rss", "criterion": "criterion"}.items():
        close([getattr(step, field) for step in fit.steps], r[key][len(aside) :])
    assert list(map(unordered, fit.selected)) == list(map(unordered, r["terms"]))
    close(np.sort(fit.to_frame()["coef"]), r["coef"])
    close(fit.predict(table), fit.fitted)
