"""A convention is accepted and named. A mistake fails, and its cause is named."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.anova import anova_lm

FORMULA = "Fertility ~ Education + Examination + Infant + rural"


@pytest.fixture
def fit(survey):
    return smf.ols(FORMULA, survey).fit()


@pytest.fixture
def check(judged, survey, printed):
    def run(values, table=survey, **options):
        return judged(table, {"formula": FORMULA, **options, "printed": printed(values, 4)})

    return run


@pytest.mark.parametrize(
    ("values", "name"),
    [  # R 4.2 on lm(y ~ x1 + x2) and lm(y ~ x4); the others by their manuals' formulae
        (({"aic": "64.31239", "bic": "66.57219"}, {"aic": "97.74404"}), "R's AIC()"),
        (({"aic": "62.31239", "bic": "64.00724"}, {"aic": "95.74404"}), "Stata"),
        (({"aic": "25.42"}, {"aic": "58.85"}), "extractAIC"),
        (({"aic": "25.4200", "bic": "29.2437"}, {"sbc": "59.9815"}), "Sawa"),
        (({"bic": "-42.33"}, {"bic": "-9.463"}), "leaps"),
    ],
)
def test_information_criteria(judged, cement, verdicts, values, name):
    formulae = ("y ~ x1 + x2", "y ~ x4")
    claims = [
        {"formula": f, "full": "y ~ .", "printed": v} for f, v in zip(formulae, values, strict=True)
    ]
    assert list(verdicts(judged(cement, *claims))) == ["reproduced"]
    assert name in " ".join(judged.whole.notes)


def test_one_table_is_held_to_one_convention(judged, cement, verdicts):
    first = {"formula": "y ~ x1 + x2", "printed": {"aic": "64.31", "bic": "66.57"}}
    found = judged(cement, first, {"formula": "y ~ x4", "printed": {"aic": "95.74"}})
    assert verdicts(found)["FAILED"] == ["claim 2: aic"]
    assert "Stata" in found["claim 2: aic"].note
    assert judged(cement, first | {"printed": {"aic": "68.31"}})["aic"].verdict == "FAILED"
    unknown = judged(cement, first | {"printed": {"aic": "164.31", "bic": "166.57"}})
    assert list(verdicts(unknown)) == ["not checkable"]


def test_cp_whose_largest_model_is_not_named(judged, cement):
    for cp, verdict in (("2.678", "reproduced"), ("3.000", "reproduced"), ("2.9", "not checkable")):
        assert (
            judged(cement, {"formula": "y ~ x1 + x2", "printed": {"cp": cp}})["cp"].verdict
            == verdict
        )
    named = {"formula": "y ~ x1 + x2", "full": "y ~ .", "printed": {"cp": "2.9"}}
    assert judged(cement, named)["cp"].verdict == "FAILED"


def test_frequency_and_analytic_weights(check, judged, survey, verdicts, coefficients):
    repeated = smf.ols(FORMULA, survey.loc[survey.index.repeat(survey["w"])]).fit(cov_type="HC3")
    scaled = smf.wls(FORMULA, survey, weights=survey["w"] / survey["w"].mean()).fit()
    for each, errors, name in ((repeated, "HC3", "frequencies"), (scaled, "classical", "analytic")):
        values = {"terms": coefficients(each, "b", "se"), "rss": each.ssr, "n": int(each.nobs)}
        assert list(verdicts(check(values, weights="w", errors=errors))) == ["reproduced"]
        assert name in " ".join(judged.whole.notes)


def test_blocks_on_the_rows_that_are_complete_in_all(judged, survey, printed, verdicts):
    table = survey.assign(Infant=survey["Infant"].mask(survey.index % 9 == 0), w=np.nan)
    formulae = ("Fertility ~ Education", "Fertility ~ Education + Infant")
    for rows, is_named in ((table, False), (table.dropna(subset="Infant"), True)):
        fits = [smf.ols(each, rows).fit() for each in formulae]
        claims = [
            {"formula": f, "printed": printed({"r2": m.rsquared})}
            for f, m in zip(formulae, fits, strict=True)
        ]
        assert list(verdicts(judged(table, *claims))) == ["reproduced"]
        assert bool(judged.whole.notes) == is_named


def test_data_held_in_single_precision(judged, survey, printed, verdicts, coefficients):
    single = survey.select_dtypes("number").astype(np.float32).astype(float)
    values = printed({"terms": coefficients(smf.ols(FORMULA, single).fit(), "b", "se")}, 9)
    assert list(verdicts(judged(survey, {"formula": FORMULA, "printed": values}))) == ["reproduced"]
    assert "single precision" in judged.whole.notes[0]


def test_what_a_table_leaves_unsaid_is_found(check, judged, fit, verdicts):
    limits = fit.conf_int(0.1)
    terms = {
        name: {
            "bracket": abs(fit.tvalues[name]),
            "lower": limits[0][name],
            "upper": limits[1][name],
        }
        | {
            "stars": "*" * int(sum(fit.pvalues[name] < each for each in (0.1, 0.05, 0.01)))
            or "none"
        }
        for name in fit.params.index
    }
    assert list(verdicts(check({"terms": terms}))) == ["reproduced"]
    assert all(each in " ".join(judged.whole.notes) for each in ("absolute t", "90%", "*** .01"))


def test_normal_intervals_beside_t_tests(check, judged, fit, verdicts, coefficients, printed):
    terms = coefficients(fit)
    for each in terms.values():
        each |= {
            "lower": each["b"] - 1.959964 * each["se"],
            "upper": each["b"] + 1.959964 * each["se"],
        }
    assert list(verdicts(check({"terms": terms}))) == ["reproduced"]
    assert "FAILED" not in verdicts(
        judged(None, {"printed": printed({"terms": terms, "n": 47}, 4)})
    )
    assert "normal distribution" in " ".join(judged.whole.notes)


def test_sums_of_squares_of_type_2(judged, survey, printed, verdicts):
    formula = "Fertility ~ Education * faith"
    table = anova_lm(smf.ols(formula, survey).fit(), typ=2).drop("Residual")
    terms = table.set_axis(["ss", "df", "f", "p"], axis=1).to_dict("index")
    assert list(
        verdicts(judged(survey, {"formula": formula, "printed": printed({"terms": terms})}))
    ) == ["reproduced"]
    assert "type II" in judged.whole.notes[0]


def test_an_exact_fit_leaves_only_its_coefficients_to_judge(judged, cement):
    terms = {"x1": {"b": "2.100", "t": "3.1e+15"}, "x3": {"p": "0.042", "stars": "*"}}
    found = judged(
        cement.assign(y=2 * cement["x1"] + cement["x2"] / 3),
        {"formula": "y ~ .", "printed": {"terms": terms}},
    )
    assert [key for key, each in found.items() if each.verdict == "FAILED"] == ["terms.x1.b"]


def test_zeros_past_the_seventh_digit(judged, cement):
    """The total is 2715.763077."""
    for other, verdict in (("57.90448", "within rounding"), ("57.904483", "FAILED")):
        values = {"ss_total": "2715.76300", "rss": other}
        assert (
            judged(cement, {"formula": "y ~ x1 + x2", "printed": values})["ss_total"].verdict
            == verdict
        )


def test_clustered_errors_are_not_checkable(check, survey, verdicts, coefficients):
    fit = smf.ols(FORMULA, survey).fit(cov_type="cluster", cov_kwds={"groups": survey.index // 4})
    for errors in ("clustered", "robust"):
        found = verdicts(check({"terms": coefficients(fit, "b", "se")}, errors=errors))
        assert {verdict: {key[-2:] for key in keys} for verdict, keys in found.items()} == {
            "reproduced": {".b"},
            "not checkable": {"se"},
        }


@pytest.mark.parametrize(
    ("key", "mistake", "cause"),
    [
        ("p", lambda p: f"{p / 2:.3f}", "one-tailed"),
        ("b", lambda b: f"{-b:.3f}", "sign"),
        ("se", lambda se: f"{se:.7f}"[:-3], "truncated"),
        ("t", lambda t: (text := f"{t:.3f}")[:-2] + text[:-3:-1], "swapped digits"),
        ("b", lambda b: f"{b * 10:.3f}", "decimal point"),
    ],
)
def test_a_slip_is_named(check, fit, coefficients, key, mistake, cause):
    (found,) = check(
        {"terms": {"Examination": {key: mistake(coefficients(fit)["Examination"][key])}}}
    ).values()
    assert found.verdict == "FAILED"
    assert cause in found.note


def test_robust_errors_that_are_not_declared(check, survey, coefficients):
    terms = coefficients(smf.ols(FORMULA, survey).fit(cov_type="HC3", use_t=True))
    found = check({"terms": terms})["terms.Infant.se"]
    assert found.verdict == "FAILED"
    assert 'errors = "HC3"' in found.note


def test_swapped_rows(check, fit, coefficients):
    terms = coefficients(fit, "b")
    terms["Infant"], terms["Education"] = terms["Education"], terms["Infant"]
    assert (
        "swapped rows: this is the coefficient of Education"
        in check({"terms": terms})["terms.Infant.b"].note
    )


def test_another_reference_level(check, judged, survey, printed, coefficients):
    terms = coefficients(
        smf.ols(FORMULA, survey.assign(rural=1 - survey["rural"])).fit(), "b", "se"
    )
    assert "other value of rural as the reference" in check({"terms": terms})["terms.rural.b"].note
    b = smf.ols("Fertility ~ C(faith, Treatment('prot'))", survey).fit().params.tolist()
    terms = {
        name: {"b": each}
        for name, each in zip(("const", "faithmixed", "faithprot"), b, strict=True)
    }
    found = judged(survey, {"formula": "Fertility ~ faith", "printed": printed({"terms": terms})})
    assert "another reference level, faith = prot" in found["terms.const.b"].note


def test_another_n_is_one_failure_and_its_cure_works(check, survey, verdicts, coefficients):
    values = {
        "terms": coefficients(smf.ols(FORMULA, survey.query("Education < 50")).fit()),
        "n": 46,
    }
    found = check(values)
    assert verdicts(found)["FAILED"] == ["n"]
    assert "another n, 46 rows where these data give 47" in found["n"].note
    assert list(verdicts(check(values, where="Education < 50"))) == ["reproduced"]


@pytest.mark.parametrize(
    "wrong", [{"p": ".30"}, {"t": "1.10"}, {"se": "0.9"}, {"stars": "none"}, {"lower": "-0.3"}]
)
def test_an_error_that_crosses_05_says_so(check, fit, wrong):
    assert fit.pvalues["Infant"] < 0.01
    (found,) = check({"terms": {"Infant": wrong}}, stars={"*": 0.05}).values()
    assert "crosses .05" in found.note
    assert "crosses" not in check({"terms": {"Infant": {"t": "9.99"}}})["terms.Infant.t"].note


def test_only_a_program_known_to_round_twice_may(judged, cement):
    """The RSS is 57.9045."""
    claim = {"formula": "y ~ x1 + x2", "printed": {"rss": "57.905"}}
    assert "Rounding twice" in judged(cement, claim)["rss"].note
    assert judged(cement, claim)["rss"].verdict == "FAILED"
    assert judged(cement, claim | {"rounded_twice": True})["rss"].verdict == "within rounding"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (
            lambda t: t.assign(
                Education=t["Education"] - t["Education"].mean(),
                Infant=t["Infant"] - t["Infant"].mean(),
            ),
            "centred",
        ),
        (
            lambda t: t.assign(
                **{
                    k: (t[k] - t[k].mean()) / t[k].std()
                    for k in ("Education", "Infant", "Examination")
                }
            ),
            "standardized",
        ),
        (lambda t: t.assign(rural=t["rural"] + 1), "coded 1 and 2"),
    ],
)
def test_variables_that_were_centred_or_rescaled(
    judged, survey, printed, verdicts, coefficients, change, said
):
    formula = "Fertility ~ Education * Infant + Examination + rural"
    terms = coefficients(smf.ols(formula, change(survey)).fit())
    assert list(
        verdicts(judged(survey, {"formula": formula, "printed": printed({"terms": terms})}))
    ) == ["reproduced"]
    assert said in judged.whole.notes[0]


def test_a_variable_in_other_units(check, survey, verdicts, coefficients):
    found = check(
        {
            "terms": coefficients(
                smf.ols(FORMULA, survey.assign(Infant=survey["Infant"] / 100)).fit()
            )
        }
    )
    assert "FAILED" not in verdicts(found)
    assert "about 100 times" in found["terms.Infant.b"].note


def test_t_without_signs_a_kindred_statistic_and_a_lost_bound(check, fit, verdicts, coefficients):
    terms = {
        name: each | {"t": abs(each["t"])} for name, each in coefficients(fit, "b", "t").items()
    }
    assert list(verdicts(check({"terms": terms}))) == ["reproduced"]
    assert verdicts(check({"terms": {"Education": terms["Education"]}}))["FAILED"] == [
        "terms.Education.t"
    ]
    assert "is the adjusted R2" in check({"r2": fit.rsquared_adj})["r2"].note
    assert '"<" has been lost' in check({"p": ".001"})["p"].note


def test_intervals_of_no_known_kind_name_no_convention(check, judged, fit, verdicts, coefficients):
    terms = coefficients(fit)
    for each in terms.values():
        each |= {
            "lower": each["b"] - 2.2 * each["se"],
            "upper": each["b"] + 1.959964 * each["se"] * (each["b"] > 10 or 1.1),
        }
    assert "FAILED" not in verdicts(check({"terms": terms}, level=0.95))
    assert not judged.whole.notes


def test_errors_called_robust_that_are_not(check, judged, fit, coefficients):
    check({"terms": coefficients(fit)}, errors="robust")
    assert "but they are the classical ones" in judged.whole.notes[0]


def test_models_on_subsamples_are_not_accused(judged, survey, printed, verdicts, coefficients):
    fits = [
        smf.ols("Fertility ~ Infant", rows).fit() for rows in (survey, survey.query("rural == 1"))
    ]
    tables = (printed({"terms": coefficients(each), "n": int(each.nobs)}) for each in fits)
    found = judged(survey, *({"formula": "Fertility ~ Infant", "printed": each} for each in tables))
    assert {verdict: {key[:7] for key in keys} for verdict, keys in verdicts(found).items()} == {
        "reproduced": {"claim 1"},
        "not checkable": {"claim 2"},
    }
