"""Right tables that would be accused or questioned if they were read as one plain fit.

Their numbers are those of statsmodels.
"""

import re
from collections import Counter

import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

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
