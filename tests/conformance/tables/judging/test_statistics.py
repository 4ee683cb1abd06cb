"""Each statistic that a table can print, against statsmodels."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from statsmodels.stats.anova import anova_lm
from statsmodels.stats.outliers_influence import variance_inflation_factor
from statsmodels.stats.stattools import durbin_watson, jarque_bera

from conformance._claims.tables._vocabulary import CHANGE, MODEL, TERM

FORMULA = "Fertility ~ Education + np.log(Catholic) + Infant"


def whole_table(table, coefficients):
    fit, smaller = (smf.ols(each, table).fit() for each in (FORMULA, "Fertility ~ Infant"))
    full = smf.ols(f"{FORMULA} + Agriculture", table).fit()
    x, y, n, k = fit.model.exog, fit.model.endog, fit.nobs, len(fit.params)
    terms, second, first = coefficients(fit), anova_lm(fit, typ=2), anova_lm(fit, typ=1)
    for j, name in enumerate(fit.params.index[1:], 1):
        rest = np.delete(x, j, axis=1)
        own, left = (each - rest @ np.linalg.lstsq(rest, each)[0] for each in (x[:, j], y))
        scale, term = x[:, j].std() / y.std(), terms[name]
        term |= {"beta": term["b"] * scale, "r": np.corrcoef(x[:, j], y)[0, 1]}
        term |= {f"beta_{key}": term[key] * scale for key in ("lower", "upper")}
        for key, other in (("partial", left), ("semipartial", y)):
            term |= {
                key: np.corrcoef(own, other)[0, 1],
                f"{key}2": np.corrcoef(own, other)[0, 1] ** 2,
            }
        term |= {"vif": (vif := variance_inflation_factor(x, j)), "tolerance": 1 / vif}
        term |= {"abs_t": abs(term["t"]), "bracket": term["se"], "df": 1, "f": second["F"][name]}
        term |= dict.fromkeys(("ss", "ms"), second["sum_sq"][name])
        for key, column in (("ss", "sum_sq"), ("ms", "mean_sq"), ("f", "F"), ("p", "PR(>F)")):
            term[f"sequential_{key}"] = first[column][name]
    press = float((fit.get_influence().resid_press ** 2).sum())
    model = {
        **{"n": int(n), "n_dropped": 0, "df_model": 3, "df_resid": 43, "df_total": 46},
        **{"r": fit.rsquared**0.5, "r2": fit.rsquared, "r2_centred": fit.rsquared},
        **{"adj_r2": fit.rsquared_adj, "press": press, "pred_r2": 1 - press / fit.centered_tss},
        **{
            "sigma": fit.scale**0.5,
            "rmse": (fit.ssr / n) ** 0.5,
            "f": fit.fvalue,
            "p": fit.f_pvalue,
            "loglik": fit.llf,
        },
        **{"ss_model": fit.ess, "rss": fit.ssr, "ss_total": fit.centered_tss},
        **{"ms_model": fit.mse_model, "ms_resid": fit.mse_resid, "ms_total": fit.mse_total},
        **{"aic": fit.aic, "bic": fit.bic, "hqc": fit.info_criteria("hqic")},
        **{"cp": fit.ssr / full.scale - n + 2 * k, "sbc": n * np.log(fit.ssr / n) + k * np.log(n)},
        **{"mean_y": y.mean(), "sd_y": y.std(ddof=1), "cv": 100 * fit.scale**0.5 / y.mean()},
        **{"durbin_watson": durbin_watson(fit.resid), "condition_number": fit.condition_number},
        **dict(
            zip(
                ("jarque_bera", "jarque_bera_p", "skew", "kurtosis"),
                jarque_bera(fit.resid),
                strict=True,
            )
        ),
        **{
            f"residual_{key}": np.quantile(fit.resid, j / 4)
            for j, key in enumerate(("min", "q1", "median", "q3", "max"))
        },
        **dict(zip(("f_change", "p_change"), fit.compare_f_test(smaller), strict=False)),
        **{"r2_change": fit.rsquared - smaller.rsquared, "df_change": 2, "df_change_resid": 43},
    }
    options = {
        "formula": FORMULA,
        "previous": "Fertility ~ Infant",
        "full": f"{FORMULA} + Agriculture",
    }
    return options, {"terms": terms, **model}


def test_every_statistic_is_reproduced(judged, survey, printed, verdicts, coefficients):
    options, values = whole_table(survey, coefficients)
    elsewhere = {"stars", "stars_change", "within_r2", "adj_within_r2", "clusters"}
    assert set(values) == {*MODEL, *CHANGE, "terms"} - elsewhere
    assert set(values["terms"]["Infant"]) == set(TERM) - {"z", "stars"}
    found = judged(survey, options | {"printed": printed(values)})
    assert list(verdicts(found)) == ["reproduced"]
    assert found["terms.Infant.se"].legacy_verdict == "reproduced"
    assert found["terms.Infant.se"].name == "standard error of Infant"


def test_an_error_in_any_statistic_is_caught(judged, survey, printed, verdicts, coefficients):
    """One term and the lone members of a convention stay right, so that it can be told."""
    options, values = whole_table(survey, coefficients)

    def off(table, kept=()):
        return {
            k: v if k in kept else v + 1 if isinstance(v, int) else v * 1.0001
            for k, v in table.items()
        }

    terms = values.pop("terms")
    kept = ("hqc", "n", "df_total", "df_resid")
    wrong = off(values, kept) | {"terms": terms | {"Infant": off(terms["Infant"])}}
    found = verdicts(judged(survey, options | {"printed": printed(wrong)}))
    assert set(found["FAILED"]) == {*values, *(f"terms.Infant.{k}" for k in terms["Infant"])} - {
        *kept
    }


@pytest.mark.parametrize(
    ("formula", "options", "kind"),
    [
        ("Fertility ~ Education * faith", {}, "nonrobust"),
        ("Fertility ~ C(faith, Treatment('prot')) + I(Education ** 2)", {}, "nonrobust"),
        ("Fertility ~ Education + Infant - 1", {}, "nonrobust"),
        ("Fertility ~ faith + Infant - 1", {}, "nonrobust"),
        ("np.log(Fertility) ~ Education", {"where": "Agriculture > 30"}, "nonrobust"),
        ("Fertility ~ Education + faith", {"weights": "w"}, "nonrobust"),
        *(
            ("Fertility ~ Education + faith", {"errors": hc}, hc)
            for hc in ("HC0", "HC1", "HC2", "HC3")
        ),
        ("Fertility ~ Education + Infant", {"weights": "w", "errors": "robust"}, "HC2"),
    ],
)
def test_models_of_every_kind(
    judged, survey, printed, verdicts, coefficients, formula, options, kind
):
    rows = survey.query(options.get("where", "w > 0"))
    fit = smf.wls(formula, rows, weights=rows["w"] if "weights" in options else 1.0).fit(
        cov_type=kind
    )
    values = {"terms": coefficients(fit), "r2": fit.rsquared, "adj_r2": fit.rsquared_adj}
    values |= {"f": fit.fvalue, "p": float(fit.f_pvalue), "loglik": fit.llf, "n": int(fit.nobs)}
    found = judged(survey, {"formula": formula, **options, "printed": printed(values)})
    assert list(verdicts(found)) == ["reproduced"]


@pytest.mark.parametrize(
    "spelling", ["faith{}", "faith[T.{}]", "C(faith)[T.{}]", "FAITH={}", "factor(faith){}"]
)
def test_the_reference_level_is_the_one_left_out(judged, survey, printed, verdicts, spelling):
    means = survey.groupby("faith")["Fertility"].mean()
    terms = {
        spelling.format(each): {"b": means[each] - means["mixed"]} for each in ("cath", "prot")
    }
    terms |= {
        "_cons": {"b": means["mixed"]},
        "faith": {
            "df": 2,
            "f": stats.f_oneway(*(g for _, g in survey.groupby("faith")["Fertility"]))[0],
        },
    }
    found = judged(survey, {"formula": "Fertility ~ faith", "printed": printed({"terms": terms})})
    assert list(verdicts(found)) == ["reproduced"]


@pytest.mark.filterwarnings("ignore:The design matrix is rank-deficient")
def test_the_aliased_column_is_the_one_not_listed(judged, survey, printed, verdicts, coefficients):
    table = survey.assign(both=survey["Education"] + survey["Examination"])
    terms = coefficients(smf.ols("Fertility ~ Examination + both", table).fit())
    claim = {"formula": "Fertility ~ Education + Examination + both"}
    assert list(verdicts(judged(table, claim | {"printed": printed({"terms": terms})}))) == [
        "reproduced"
    ]
    every = coefficients(smf.ols(claim["formula"], table).fit(), "b")
    assert list(verdicts(judged(table, claim | {"printed": printed({"terms": every})}))) == [
        "not checkable"
    ]


def test_a_zero_printed_as_rounding_noise_is_no_error(judged, swiss):
    z = (swiss - swiss.mean()) / swiss.std()
    terms = {"(Intercept)": {"b": "-3.204e-16", "t": "0.000", "p": "1"}}
    found = judged(z, {"formula": "Fertility ~ .", "printed": {"terms": terms}})
    assert [str(each.verdict) for each in found.values()] == [
        "within rounding",
        *["reproduced"] * 2,
    ]


def test_descriptives_and_terms_not_entered(judged, survey, printed, verdicts, coefficients):
    a, b = survey["Fertility"], survey["Infant"].mask(survey.index < 5)
    test = stats.pearsonr(a[5:], b[5:])
    values = {"mean": a.mean(), "sd": a.std(), "se": a.sem(), "variance": a.var(), "n": 47}
    values |= {"min": a.min(), "median": a.median(), "max": a.max()}
    described = {key: {"fertility": each} for key, each in values.items()}
    described |= {
        key: {"Fertility": {"Infant": each}} for key, each in zip("rp", test, strict=True)
    }
    larger = coefficients(smf.ols("Fertility ~ Education + Catholic", survey).fit(), "t", "p")
    found = judged(
        survey.assign(Infant=b),
        {"method": "descriptives", "printed": printed(described)},
        {
            "formula": "Fertility ~ Education",
            "printed": printed({"excluded": {"Catholic": larger["Catholic"]}}),
        },
    )
    assert list(verdicts(found)) == ["reproduced"]


def test_a_level_with_a_lone_bracket(survey, judged, printed):
    data = survey.assign(g=survey["rural"].map({0: "a) town", 1: "b) farm"}))
    b = float(smf.ols("Fertility ~ g", data).fit().params.iloc[1])
    claim = {"formula": "Fertility ~ g", "printed": printed({"terms": {"g[T.b) farm]": {"b": b}}})}
    assert [each.verdict for each in judged(data, claim).values()] == ["reproduced"]


@pytest.mark.parametrize("key", ["vif", "tolerance", "beta"])
def test_a_wrong_value_of_an_excluded_variable(survey, judged, key):
    """It sets off the search for another convention, which fits the larger model to other data."""
    z = survey[["Fertility", "Education", "Catholic"]].apply(stats.zscore)
    tolerance = 1 - z["Education"].corr(z["Catholic"]) ** 2
    beta = smf.ols("Fertility ~ Education + Catholic", z).fit().params["Catholic"]
    right = {"vif": 1 / tolerance, "tolerance": tolerance, "beta": beta}[key]
    excluded = {"excluded": {"Catholic": {key: f"{0.8 * right:.3f}"}}}
    (found,) = judged(survey, {"formula": "Fertility ~ Education", "printed": excluded}).values()
    assert (found.verdict, found.right) == ("FAILED", f"{right:.3f}")


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"formula": "Fertility ~ __import__('os').system('true')"}, "formula"),
        ({"formula": "Fertility ~ Infant", "where": "open('x')"}, "not among the functions"),
        ({"formula": "Fertility ~ Infnt"}, "did you mean 'Infant'"),
        (
            {"formula": "Fertility ~ Infant", "printed": {"terms": {"Infnt": {"b": "1"}}}},
            "not in the model",
        ),
        ({"formula": "Fertility ~ Infant", "printed": {"r2": 0.2}}, "in quotes"),
        ({"formula": "Fertility ~ Infant", "printed": {"rsq": "0.2"}}, "no such key"),
        ({"formula": "Fertility ~ Infant", "level": 95}, "probability"),
        ({"formula": "Fertility ~ Infant", "r2": "0.2"}, "move it into"),
        ({"formula": "Fertility ~ Infant", "weights": ""}, "empty"),
        ({}, "formula: this key is missing"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(judged, survey, claim, message):
    with pytest.raises(ValueError, match=message):
        judged(survey, {"printed": {"r2": ".2"}, **claim})


def test_the_test_of_a_term_that_another_can_replace(judged, survey):
    """R's drop1 gives each of three dependent terms 0 df."""
    table = survey.assign(both=survey["Education"] + survey["Examination"])
    terms = {"Education": {"df": 0, "ss": "0.00"}, "Infant": {"df": 0}}
    found = judged(
        table,
        {
            "formula": "Fertility ~ Education + Examination + both + Infant",
            "printed": {"terms": terms},
        },
    )
    assert [str(each.verdict) for each in found.values()] == ["not checkable"] * 2 + ["FAILED"]


def test_hc3_with_a_row_that_has_a_term_to_itself(judged, survey):
    claim = {"formula": "Fertility ~ Infant + I(Education > 50)", "errors": "HC3"}
    (found,) = judged(survey, claim | {"printed": {"terms": {"Infant": {"se": "0.5"}}}}).values()
    assert "leverage of 1" in found.note
