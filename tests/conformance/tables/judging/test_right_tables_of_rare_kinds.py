"""Right tables that would be accused or questioned if they were read as one plain fit.

Their numbers are those of statsmodels.
"""

import re
from collections import Counter

import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy import stats

from conformance import verify_table


@pytest.fixture
def counted(survey):
    """Count the verdicts on a paste, which must have no conflict at all."""

    def run(text):
        findings = verify_table(text, survey, response="Fertility").findings
        assert [finding.name for finding in findings if finding.conflict] == []
        return Counter(str(finding.verdict) for finding in findings)

    return run


def coefficient_table(survey, heading, last_cell):
    fit = smf.ols("Fertility ~ Education + Catholic + Infant", survey).fit()
    rows = (f"{name}\t{b:.3f}\t{last_cell(fit, name):.3f}\n" for name, b in fit.params.items())
    return f"Variable\tB\t{heading}\n" + "".join(rows)


def test_one_absolute_t_is_allowed_if_a_note_declares_it(survey, counted):
    text = coefficient_table(survey, "t", lambda fit, name: abs(fit.tvalues[name]))
    assert counted(text + "Note. Absolute values of t are shown.\n") == {"reproduced": 8}


def test_an_estimate_in_brackets_is_negative_in_a_table_with_no_minus(survey, counted):
    text = coefficient_table(survey, "SE", lambda fit, name: fit.bse[name])
    assert counted(re.sub(r"-([\d.]+)", r"(\1)", text)) == {"reproduced": 8}


def test_each_row_may_be_a_step_that_adds_its_term(survey, counted):
    text, terms, before = "Predictor\tB\tSE\tR2\tΔR2\n", [], 0
    for term in ("Education", "Catholic", "Infant"):
        terms.append(term)
        fit = smf.ols(f"Fertility ~ {' + '.join(terms)}", survey).fit()
        cells = fit.params[term], fit.bse[term], fit.rsquared, fit.rsquared - before
        text += "\t".join([term, *(f"{cell:.3f}" for cell in cells)]) + "\n"
        before = fit.rsquared
    assert counted(text) == {"reproduced": 12}


def test_type_three_tests_that_depend_on_the_contrasts_are_left_out(survey, counted):
    tests = sm.stats.anova_lm(smf.ols("Fertility ~ C(faith, Sum) * Infant", survey).fit(), typ=3)
    tests.index = ["(Intercept)", "faith", "Infant", "faith:Infant", "Residuals"]
    text = "Anova Table (Type III tests)\n\nResponse: Fertility\n"
    text += "              Sum Sq Df F value    Pr(>F)\n"
    for name, (ss, df, f, p) in tests.iterrows():
        test = "" if name == "Residuals" else f" {f:7.3f} {p:.3e}"
        text += f"{name:12} {ss:7.2f} {df:2.0f}{test}\n"
    # Every df, the three tests of the interaction, and the residual sum of squares are judged.
    assert counted(text) == {"reproduced": 9, "not checkable": 9}


def test_stars_that_undeclared_robust_errors_would_give_are_only_a_question(survey):
    formula = "Fertility ~ Education + Catholic + Infant + Agriculture"
    fit = smf.ols(formula, survey).fit(cov_type="HC3", use_t=True)
    text = "Variable\tB\n"
    for name, b in fit.params.items():
        text += f"{name}\t{b:.3f}{'*' * sum(fit.pvalues[name] < p for p in (0.05, 0.01, 0.001))}\n"
    text += "* p < .05, ** p < .01, *** p < .001\n"
    found = verify_table(text, survey, response="Fertility")
    (question,) = (finding for finding in found.findings if finding.conflict)
    assert not found.problems
    assert "which kind of standard errors" in question.note


def test_betas_may_come_from_a_fit_to_standardized_variables(survey, counted):
    numbers = survey.select_dtypes("number")
    formula = "Fertility ~ Education * Agriculture + Catholic + Infant"
    raw = smf.ols(formula, survey).fit().params
    betas = smf.ols(formula, (numbers - numbers.mean()) / numbers.std()).fit().params
    rows = (f"{name}\t{raw[name]:.4f}\t{betas[name]:.3f}\n" for name in raw.index[1:])
    assert counted("Variable\tB\tBeta\n" + "".join(rows)) == {"reproduced": 10}


def test_the_far_tails_of_the_normal_distribution_are_exact():
    rows = (f"x{z}\t{z}.000000\t1.000000\t{2 * stats.norm.sf(z):.6e}\n" for z in (1, 2, 3, 7, 12))
    found = verify_table("term\testimate\tstd.error\tp.value\n" + "".join(rows))
    assert [finding.name for finding in found.findings if finding.conflict] == []
    assert sum(finding.verdict == "consistent" for finding in found.findings) == 15


def test_in_a_very_small_study_a_row_may_have_lost_a_few_cases():
    text = "Outcome\tB\t95% CI\tp\n"
    for row, df in enumerate([7, 7, 7, 7, 7, 4]):
        b, half = 0.6 + row / 10, stats.t.isf(0.025, df)
        p = 2 * stats.t.sf(b, df)
        text += f"x{row}\t{b:.3f}\t({b - half:.3f}, {b + half:.3f})\t{p:.3f}\n"
    found = verify_table(text)
    assert not found.problems
    assert "degrees of freedom of its own" in found.questions[0].text


def test_intervals_headed_as_a_bootstraps_are_left_out(survey, counted):
    fit = smf.ols("Fertility ~ Education + Catholic + Infant", survey).fit()
    limits = fit.conf_int()
    limits.loc["Infant"] *= 1.1
    rows = (f"{k}\t{fit.params[k]:.3f}\t[{a:.3f}, {b:.3f}]\n" for k, a, b in limits.itertuples())
    verdicts = counted("Variable\tB\tBootstrap 95% CI\n" + "".join(rows))
    assert verdicts == {"reproduced": 4, "not checkable": 8}


def test_a_base_level_that_is_printed_as_zero_is_no_term(survey):
    fit = smf.ols("Fertility ~ Education + rural", survey).fit()
    names = {"Education": "Education", "rural": "1.rural", "Intercept": "_cons"}
    rows = (f"{new}\t{fit.params[k]:.3f}\n\t({fit.bse[k]:.3f})\n" for k, new in names.items())
    text = "\t(1)\n0.rural\t0\n\t(.)\n" + "".join(rows)
    text += f"N\t47\nR-sq\t{fit.rsquared:.3f}\nadj. R-sq\t{fit.rsquared_adj:.3f}\n"
    verdicts = {finding.key: finding.verdict for finding in verify_table(text).findings}
    assert verdicts["adj_r2"] == "consistent"


def only_question(text, survey, **options):
    found = verify_table(text, survey, **options)
    assert not found.problems
    (question,) = found.questions
    return question.text


def test_an_rmse_may_be_in_the_units_of_the_response_before_its_logarithm(survey):
    fit = smf.ols("np.log(Fertility) ~ Education + Catholic", survey).fit()
    rmse = np.sqrt(np.mean((survey["Fertility"] - np.exp(fit.fittedvalues)) ** 2))
    rows = "".join(f"{name}\t{b:.4f}\t{fit.bse[name]:.4f}\n" for name, b in fit.params.items())
    text = f"Term\tB\tSE\n{rows}RMSE\t{rmse:.2f}\t\n"
    assert "undo the transformation" in only_question(text, survey, response="log(Fertility)")


def test_the_constant_beside_fixed_effects_may_be_that_of_any_level(survey):
    fit = smf.ols("Fertility ~ Education + Infant + C(faith, Treatment('prot'))", survey).fit()
    names = ("Intercept", "Education", "Infant")
    text = "Term\tB\tSE\n" + "".join(f"{k}\t{fit.params[k]:.3f}\t{fit.bse[k]:.3f}\n" for k in names)
    said = only_question(text, survey, response="Fertility", absorb="faith")
    assert "which levels are the reference" in said


def test_a_robust_error_may_have_another_small_correction(survey):
    fit = smf.ols("Fertility ~ Education + Catholic + Infant", survey).fit(cov_type="HC1")
    errors = fit.bse * [1, 1, 1, 1.01]
    rows = "".join(f"{name}\t{b:.3f}\t{errors[name]:.4f}\n" for name, b in fit.params.items())
    said = only_question(f"Term\tB\tRobust SE\n{rows}", survey, response="Fertility")
    assert "as small as those between programs" in said


def test_a_note_may_say_that_the_estimates_are_betas(survey, counted):
    fit = smf.ols("Fertility ~ Education * Agriculture", survey).fit()
    betas = fit.params * fit.model.exog.std(axis=0) / fit.model.endog.std()
    rows = "".join(f"{k}\t{betas[k]:.3f}\n\t({fit.tvalues[k]:.2f})\n" for k in betas.index[1:])
    text = f"\t(1)\n{rows}N\t47\nbeta coefficients; t statistics in parentheses\n"
    assert counted(text) == {"reproduced": 7}


def test_one_of_several_models_may_absorb_effects_without_a_word(survey):
    models = [f"{y} ~ Agriculture" for y in ("Fertility", "Infant", "Education")]
    fits = [smf.ols(model, survey).fit() for model in (*models, f"{models[0]} + C(faith)")]
    rows = [["", "(1)", "(2)", "(3)", "(4)"]]
    for term in ("Agriculture", "Intercept"):
        rows.append([term, *(f"{fit.params[term]:.3f}" for fit in fits)])
        rows.append(["", *(f"({fit.bse[term]:.3f})" for fit in fits)])
    tests = (f"{fit.tvalues['Agriculture'] ** 2:.3f} (df = 1; {fit.df_resid:.0f})" for fit in fits)
    rows += [["Observations", *["47"] * 4], ["F Statistic", *tests]]
    found = verify_table("".join("\t".join(row) + "\n" for row in rows))
    assert not found.problems
    assert "absorbed effects" in found.questions[0].text


def test_a_note_of_one_tailed_tests_may_not_mean_the_constant(survey, counted):
    fit = smf.ols("Fertility ~ Infant + Catholic + Agriculture", survey).fit()
    p = fit.pvalues / [1, 2, 2, 2]
    rows = "".join(f"{k}\t{b:.3f}\t{fit.bse[k]:.3f}\t{p[k]:.3f}\n" for k, b in fit.params.items())
    verdicts = counted(f"Term\tB\tSE\tp\n{rows}Note. The tests are one-tailed.\n")
    assert verdicts == {"reproduced": 11, "not checkable": 1}


def test_patsy_tests_an_interaction_of_factors_before_any_measure(survey, counted):
    fit = smf.ols("Fertility ~ faith * C(rural) + Education", survey).fit()
    verdicts = counted(f"{sm.stats.anova_lm(fit)}\n")
    assert verdicts["reproduced"] >= 12


def test_beside_fixed_effects_a_table_may_hide_a_control_that_matters_little(survey):
    names = ["Education", "Infant", "Agriculture", "Examination"]
    right = " + ".join(names)
    fit = smf.ols(f"Fertility ~ {right} + C(faith) + I(w == 2)", survey).fit()
    rows = "".join(f"{name}\t{fit.params[name]:.2f}\n\t({fit.bse[name]:.1f})\n" for name in names)
    text = f"\t(1)\n{rows}Controls\tYes\n"
    found = verify_table(text, survey, response="Fertility", absorb="faith")
    assert not found.problems
    assert "does not show every term" in found.questions[0].text


def test_unstandardized_coefficients_may_head_their_column_alone(survey, counted):
    text = coefficient_table(survey, "SE", lambda fit, name: fit.bse[name])
    assert counted(text.replace("\tB\t", "\tUnstandardized coefficients\t")) == {"reproduced": 8}
