"""Tables as journals print them, with statsmodels' numbers: each must verify as it stands."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

import conformance


def verdicts(text, data, **options):
    found = conformance.verify_table(text, data, **{"response": "mpg", **options}).findings
    assert not [each for each in found if each.verdict == "FAILED"]
    return {each.key: each.verdict for each in found}, found


def reproduced(text, data, **options):
    return sum(each.verdict == "reproduced" for each in verdicts(text, data, **options)[1])


def rows(fit, factor=1.0):
    cells = zip(
        fit.params.index, fit.params, fit.bse, np.minimum(fit.pvalues * factor, 1), strict=True
    )
    return "Term\tB\tSE\tp\n" + "".join(
        f"{a}\t{b:.3f}\t{se:.3f}\t{p:.3f}\n" for a, b, se, p in cells
    )


@pytest.fixture
def fit(cars):
    return lambda right, data=cars, left="mpg": smf.ols(f"{left} ~ {right}", data).fit()


@pytest.mark.parametrize("final", [False, True])
def test_steps_that_list_only_what_they_add(cars, fit, final):
    z = (cars - cars.mean()) / cars.std()
    names, text, before = ["am", "wt", "qsec"], "Predictor\tΔR²\tβ\n", 0
    for j, name in enumerate(names, 1):
        own = fit(" + ".join(names[:j]), z)
        beta = (fit(" + ".join(names), z) if final else own).params[name]
        text += f"Step {j}\t{own.rsquared - before:.2f}\t\n{name}\t\t{beta:.2f}\n"
        before = own.rsquared
    assert reproduced(text + "* p < .05. ** p < .01. *** p < .001.", cars) == 6


def test_a_crude_column_has_a_model_in_each_row(cars, fit):
    text = "\tCrude\t\tAdjusted\t\nVariable\tB\tSE\tB\tSE\n"
    for name in ("wt", "qsec"):
        cells = [f"{m.params[name]:.2f}\t{m.bse[name]:.2f}" for m in (fit(name), fit("wt + qsec"))]
        text += "\t".join([name, *cells]) + "\n"
    assert reproduced(text, cars) == 8


def test_rows_with_different_fits_are_different_models(cars, fit):
    cells = [f"{x}\t{fit(x).params[x]:.3f}\t{fit(x).rsquared:.2f}" for x in ("wt", "hp", "qsec")]
    assert reproduced("\n".join(["Predictor\tB\tR²", *cells]), cars) == 6


def test_centring_and_rescaling_are_found(cars, fit):
    centred = cars.assign(wt=cars.wt - cars.wt.mean(), hp=cars.hp - cars.hp.mean())
    text = rows(fit("wt * hp + qsec", centred)) + "Note. Predictors were mean-centered."
    assert reproduced(text, cars) == 15
    standard = (cars - cars.mean()) / cars.std()
    text = rows(fit("wt + qsec", standard)) + "Note. All variables were standardized."
    assert reproduced(text, cars) == 9


def test_a_rescaling_that_is_not_found_is_no_error(cars, fit):
    text = (
        rows(fit("wt * hp", cars.assign(wt=cars.wt - 3))) + "Note. Predictors were mean-centered."
    )
    assert verdicts(text, cars)[0]["terms.hp.b"] == "not checkable"


@pytest.mark.parametrize(
    ("factor", "note"),
    [
        (3, "p values are Bonferroni-corrected."),
        (0.5, "One-tailed for hypotheses, else two-tailed."),
    ],
)
def test_other_tests_are_not_claimed(cars, fit, factor, note):
    assert reproduced(rows(fit("wt + am"), factor) + f"Note. {note}", cars) == 6


def test_resampled_intervals_are_not_claimed_and_the_report_says_why(cars):
    text = "Term\tB\t95% CI\nwt\t-5.34\t[-7.01, -4.17]\nNote. Intervals are percentile bootstrap."
    assert "other.95% CI of wt (resampled)" in verdicts(text, cars)[0]


def test_a_logged_response_is_asked_for(cars, fit):
    text = rows(fit("wt", left="np.log(mpg)")) + "Note. The outcome was log-transformed."
    with pytest.raises(ValueError, match=r"log\(mpg\)"):
        verdicts(text, cars)
    assert reproduced(text, cars, response="log(mpg)") == 6


def test_panels_name_their_responses_or_are_questioned(cars, fit):
    text = "\t(1)\n"
    for letter, y in (("A", "mpg"), ("B", "qsec")):
        made = fit("wt", left=y)
        cells = (f"{k}\t{b:.3f}\n\t({made.bse[k]:.3f})\n" for k, b in made.params.items())
        text += f"Panel {letter}: {y}\n{''.join(cells)}"
    assert reproduced(text, cars) == 8
    found = conformance.verify_table(text.replace(": qsec", ": Speed"), cars, response="mpg")
    assert [each.findings[0].claim for each in found.questions] == ["Speed, Model 1"]
    assert not found.problems


@pytest.mark.parametrize("label", ["R̄² = {}", "R² = {} (adjusted)", "Adj. R2: {}"])
def test_the_spellings_of_adjusted_r2(cars, fit, label):
    made = fit("wt + hp")
    text = f"{rows(made)}Note. {label.format(f'{made.rsquared_adj:.3f}')}"
    assert verdicts(text, cars)[0]["adj_r2"] == "reproduced"


def test_estimates_plus_or_minus_their_errors(cars, fit):
    made = fit("wt")
    cells = [f"{name}  {b:.2f} ± {made.bse[name]:.2f}" for name, b in made.params.items()]
    assert reproduced("\n".join(["Term  Estimate ± SE", *cells]), cars) == 4


@pytest.mark.parametrize(
    ("header", "lists", "models"),
    [
        ("Model\tPredictors", ["hp", "wt, am"], ["hp", "wt + am"]),
        ("Step\tVariable entered", ["hp", "wt, am"], ["hp", "hp + wt + am"]),
        ("Size\tVariables", ["hp", "wt, am"], ["hp", "wt + am"]),
    ],
)
def test_a_list_of_models_claims_no_choice(cars, fit, header, lists, models):
    cells = enumerate(zip(lists, map(fit, models), strict=True), 1)
    text = "".join(f"\n{j}\t{names}\t{m.rsquared:.3f}\t{m.aic:.1f}" for j, (names, m) in cells)
    assert reproduced(f"{header}\tR²\tAIC{text}", cars) == 4


def test_a_title_of_best_subsets_does_claim_the_choice(cars):
    text = "Best subsets\n\nSize\tVariables\tR²\n1\thp\t0.602\n2\twt, hp\t0.827"
    found = conformance.verify_table(text, cars, response="mpg").findings
    assert [each.key for each in found if each.verdict == "FAILED"] == ["rows[1].set"]


def test_statas_value_labels_follow_the_codes_that_lack_them(cars, fit):
    made = fit("wt + am")
    cells = [f"{made.params[k]:.4f}   {made.bse[k]:.4f}" for k in ("wt", "am", "Intercept")]
    table = "mpg | Coef.   Std. Err.\nwt | {}\nam |\nManual | {}\n_cons | {}".format(*cells)
    assert reproduced(f". regress mpg wt i.am\n\n{table}", cars) == 6
    assert reproduced(f". regress mpg wt ib1.am\n\n{table}", cars) == 2


def test_a_likelihood_with_no_r2_is_not_taken_for_least_squares():
    with pytest.raises(ValueError, match="maximum likelihood"):
        conformance.verify_table("wt  -4.024\n   (1.436)\nLog Likelihood  -9.588")


def test_stars_on_both_r2_and_f_are_claimed():
    found = conformance.verify_table("Model Summary\nModel\tR\tR2\tF\n1\t.33\t.11***\t6.13*\n")
    assert [x.printed for x in found.findings if x.key.startswith("stars")] == ["***", "*"]


def test_a_row_of_robust_cluster_errors_says_that_they_are_clustered(cars):
    text = (
        "\t(1)\t(2)\nwt\t-5.34\t-3.88\n\t(0.91)\t(0.82)\nhp\t\t-0.032\n\t\t(0.005)\n"
        "Constant\t37.29\t37.23\n\t(3.77)\t(3.06)\nRobust cluster SE\tYes\tYes\n"
    )
    errors = [x for x in verdicts(text, cars)[1] if x.key.endswith("bracket")]
    assert len(errors) == 5
    assert all("name it with `cluster`" in each.note for each in errors)
