"""Pasted tables with their data, whose columns differ in rows, terms, effects or kind of errors."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from typer.testing import CliRunner

from conformance import verify_table
from conformance._cli import app

DATA = Path(__file__).parent / "peers/panel.csv"
PANEL = pd.read_csv(DATA)


def ols(terms="x + z", rows=PANEL, **options):
    if column := options.pop("cluster", None):
        options = {"cov_type": "cluster", "cov_kwds": {"groups": pd.factorize(rows[column])[0]}}
    return smf.ols(f"y ~ {terms}", rows).fit(**options)


def table(*fits, labels=None, note="", r2="rsquared"):
    """Print some fits side by side, with standard errors below the estimates."""
    lines = ["Dependent variable: y", "".join(f"\t({j + 1})" for j in range(len(fits)))]
    for term, label in (labels or {"x": "x", "z": "z"}).items():
        stars = ["*" * int((fit.pvalues[term] < np.array([0.1, 0.05, 0.01])).sum()) for fit in fits]
        cells = (f"{fit.params[term]:.4f}{marks}" for fit, marks in zip(fits, stars, strict=True))
        lines += ["\t".join([label, *cells]), "".join(f"\t({fit.bse[term]:.4f})" for fit in fits)]
    lines.append("Observations" + "".join(f"\t{fit.nobs:.0f}" for fit in fits))
    lines.append("R2" + "".join(f"\t{getattr(fit, r2):.3f}" for fit in fits))
    legend = "* p<0.1; ** p<0.05; *** p<0.01"
    return "\n".join([*lines, f"Note: Standard errors{note} in parentheses. {legend}\n"])


def verdicts(found):
    return {finding.verdict for finding in found.findings if not finding.key.startswith("other")}


def questions(found):
    return {f.key: f.note for f in found.findings if f.conflict and f.verdict == "not checkable"}


def test_each_column_has_its_own_kind_of_errors():
    found = verify_table(table(ols(), ols(cov_type="HC3"), ols(cluster="state")), PANEL)
    notes = " ".join(found.notes)
    assert verdicts(found) == {"reproduced"}
    assert "Column 2: The standard errors are HC3, though the table does not say so" in notes
    assert "Column 3: The standard errors are clustered by state" in notes
    assert "our guess, which matched" in notes


def test_errors_of_an_unknown_kind_make_their_stars_a_question_too():
    other = ols(cov_type="HAC", cov_kwds={"maxlags": 3, "use_correction": True}, use_t=True)
    assert ols().pvalues["x"] < 0.01 < other.pvalues["x"]
    found = verify_table(table(ols(), other), PANEL)
    assert not found.problems
    assert "of no kind that we know" in questions(found)["terms.x.stars"]


def test_a_slip_in_one_robust_error_is_still_found():
    fit = ols("x + z + w", cov_type="HC1")
    text = table(fit, labels={name: name for name in fit.params.index})
    found = verify_table(text.replace(f"({fit.bse['z']:.4f})", "(0.9000)"), PANEL)
    assert [f.printed for f in found.findings if f.verdict == "FAILED"] == ["0.9000"]


def test_options_for_a_whole_table_leave_alone_the_models_that_do_without():
    fits = ols(), ols("x + z + C(year)", cluster="state")
    text = table(*fits, ols("x + z + C(year) + C(firm)", cluster="state"))
    found = verify_table(text, PANEL, absorb=["firm", "year"], cluster="state")
    assert verdicts(found) == {"reproduced"}
    assert "Column 2: The fixed effects are year." in found.notes


def test_an_option_for_one_column_binds_it():
    text = table(ols(), ols("x + z + C(year)"))
    assert verdicts(verify_table(text, PANEL, absorb=[[], ["year"]])) == {"reproduced"}
    assert "terms.x.b" in questions(verify_table(text, PANEL, absorb=[["year"], ["year"]]))


def test_subsamples_and_transformed_terms_from_the_command_line(tmp_path):
    terms = {"np.log(z / 10 + 1)": "ln(Z)", "I(x / w)": "Ratio"}
    fits = [ols(" + ".join(terms), PANEL.query(rows)) for rows in ("firm > 0", "firm > 8")]
    (file := tmp_path / "table.txt").write_text(table(*fits, labels=terms))
    command = ["verify", "--table", str(file), "--data", str(DATA), "--format", "json"]
    command += ["--formula", "y ~ log(z/10 + 1) + I(x/w)", "--where", "", "--where", "firm > 8"]
    findings = json.loads(CliRunner().invoke(app, command).stdout)["findings"]
    assert [finding["verdict"] for finding in findings] == ["reproduced"] * 16


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"where": ["x > 0"] * 3}, "`where` has 3 values, but the table has 2 models"),
        ({"absorb": "frim"}, "`absorb` names 'frim', which the data lack: did you mean 'firm'"),
        ({"cluster": [1, 2]}, "`cluster` has 1: give text"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        verify_table(table(ols(), ols()), PANEL, **options)


def test_a_factor_with_other_contrasts_is_a_question():
    labels = {f"C(w, Sum)[S.{level}]": f"w={level}" for level in (1, 2, 3)} | {"x": "x", "z": "z"}
    found = verify_table(table(ols("C(w, Sum) + x + z"), labels=labels), PANEL)
    assert not found.problems
    assert "may be coded otherwise" in questions(found)["terms.w=1.b"]


def test_a_reference_level_printed_as_zero_is_no_coefficient():
    fit = ols("C(w)")
    rows = [f"w={j}\t{fit.params.iloc[j - 1]:.3f}\t{fit.bse.iloc[j - 1]:.3f}" for j in (2, 3, 4)]
    found = verify_table("\n".join(["\tB\tSE", "w=1\t0.000\t", *rows]), PANEL, response="y")
    judged = [f.verdict for f in found.findings if f.printed != "0.000"]
    assert (judged, found.problems) == (["reproduced"] * 6, ())


def test_standardized_terms_above_the_fit_of_the_raw_data():
    numbers = PANEL[["x", "y", "z"]]
    text = table(ols(rows=(numbers - numbers.mean()) / numbers.std()))
    text = text.replace("Observations", f"Log Likelihood\t{ols().llf:.3f}\nObservations")
    assert verdicts(verify_table(text, PANEL)) == {"reproduced"}


def test_a_standardized_constant_beside_the_test_of_the_raw_one():
    numbers = PANEL[["x", "y", "z"]]
    fit, raw = ols(rows=(numbers - numbers.mean()) / numbers.std()), ols()
    rows = [f"{x}\t{b:.3f}\t{fit.bse[x]:.3f}\t{raw.pvalues[x]:.3f}" for x, b in fit.params.items()]
    found = verify_table("\n".join(["\tB\tSE\tp", *rows]), PANEL, response="y")
    assert not found.problems
    assert list(questions(found)) == ["terms.(Intercept).p"]


def test_an_intercept_that_is_not_shown_may_be_absent():
    assert verdicts(verify_table(table(ols("x + z - 1")), PANEL)) == {"reproduced"}


def test_a_statistic_that_differs_in_every_model_is_a_question():
    found = verify_table(table(ols(), ols(cov_type="HC1"), r2="rsquared_adj"), PANEL)
    assert not found.problems
    assert "is the adjusted R2" in questions(found)["r2"]


def test_data_that_were_rounded_since_the_fit_are_a_question():
    found = verify_table(table(ols()), PANEL.round(1))
    assert not found.problems
    assert "`rounded=True`" in questions(found)["terms.x.b"]


def test_a_number_may_have_been_rounded_twice():
    line = pd.DataFrame({"x": [0, 1, 2, 3] * 2, "y": [1.0, -1, -1, 1] * 2})
    line["y"] += 0.047346 * line["x"]
    text = "Dependent variable: y\n\tB\tSE\nConstant\t0.000\t0.683\nx\t{}\t0.365\n"
    slopes = [verify_table(text.format(b), line).findings[2] for b in ("0.0474", "0.0472")]
    assert [slope.verdict for slope in slopes] == ["within rounding", "FAILED"]


@pytest.mark.parametrize("weights", [None, PANEL["w"]])
def test_the_rmse_of_a_weighted_fit_may_be_a_plain_or_a_weighted_mean(weights, judged):
    residuals = smf.wls("y ~ x", PANEL, weights=PANEL["w"]).fit().resid
    printed = {"rmse": f"{np.average(residuals**2, weights=weights) ** 0.5:.6f}"}
    found = judged(PANEL, {"formula": "y ~ x", "weights": "w", "printed": printed})
    assert found["rmse"].verdict == "reproduced"


def test_criteria_may_be_those_of_the_response_before_its_logarithm(judged):
    fit = smf.ols("np.log(w) ~ x", PANEL).fit()
    aic = fit.aic + 2 + 2 * np.log(PANEL["w"]).sum()
    found = judged(PANEL, {"formula": "log(w) ~ x", "printed": {"aic": f"{aic:.4f}"}})
    assert found["aic"].verdict == "reproduced"


@pytest.mark.parametrize(
    ("term", "label"),
    [("I(x / w)", "x/w"), ("np.log(w)", "w [log]"), ("I(x ** 2)", "x square")],
)
def test_the_makers_spellings_of_a_transformed_term(term, label):
    assert verdicts(verify_table(table(ols(term), labels={term: label}), PANEL)) == {"reproduced"}
