"""What a log's own form does to a program's output, and the programs' own rules for their rows."""

import numpy as np
import pytest
import statsmodels.formula.api as smf

from conformance import verify_table


def stata(fit, command, *, robust=False):
    """Lay a statsmodels fit out as Stata's `regress` does, without its header."""
    names = [*fit.params.index[1:], "Intercept"]
    limits = fit.conf_int()
    rows = [
        f"{name.replace('Intercept', '_cons').replace(':', '#'):>12} | {fit.params[name]:10.7g} "
        f"{fit.bse[name]:10.7g} {fit.tvalues[name]:8.2f} {fit.pvalues[name]:7.3f} "
        f"{limits[0][name]:12.7g} {limits[1][name]:11.7g}"
        for name in names
    ]
    head = f"{fit.model.endog_names:>12} |      Coef.   Std. Err.      t    P>|t|"
    head += "     [95% Conf. Interval]"
    rule = "-" * 78
    above = [f"{'|':>14}               Robust"] * robust
    return "\n".join(
        [f". {command}", "", rule, *above, head, f"{'-' * 13}+{'-' * 64}", *rows, rule, ""]
    )


@pytest.fixture
def regress(cars):
    return stata(smf.ols("mpg ~ wt + hp", cars).fit(), "regress mpg wt hp")


@pytest.fixture
def summary(named):
    """What R printed for one fit."""
    text = named("r/airquality-knitr").text.replace("## ", "")
    return text[text.index("Call:") : text.index("confint")]


def count(text, *data, verdict="consistent", **options):
    found = verify_table(text, *data, **options)
    assert not found.problems + found.questions
    return sum(each.verdict == verdict for each in found.findings)


def test_smcl(regress):
    marked = "{smcl}\n{com}" + regress.replace(" | ", " {c |}{res} ").replace(
        "-" * 78, "{hline 78}"
    )
    assert count(marked) == count(regress) == 18


def test_lines_that_stata_has_wrapped(regress):
    lines = [f"{x[:60]}\n> {x[60:]}" if len(x) > 60 else x for x in regress.splitlines()]
    assert count("\n".join(lines)) == 18


def test_a_sum_of_squares_that_touches_its_degrees_of_freedom():
    text = (
        "      Source |       SS       df       MS\n"
        "       Model |  20000.0000     2  10000.0000\n"
        "    Residual |  150000.000300000         0.5\n"
        "       Total |  170000.000300002  .566662889\n"
    )
    printed = {f.key: f.printed for f in verify_table(text).findings}
    assert (printed["rss"], printed["df_resid"]) == ("150000.000", "300000")


def test_another_model_in_a_log_costs_the_others_nothing(regress):
    panel = regress.replace("regress mpg", "xtreg mpg").replace(" 0.000", " 0.900")
    found = verify_table(panel + regress)
    assert [each.reason[:22] for each in found.passed_over] == ["it is of a panel model"]
    assert count(panel + regress) == 18


@pytest.mark.parametrize(
    "before", ["26 Logistic regression\n\n", "Quantile      Estimate\n100% Max   33.9\n\n"]
)
def test_a_word_above_a_fit_does_not_refuse_it(summary, before):
    assert count(before + summary) == count(summary)


@pytest.mark.parametrize("margin", ["# ", "## ", "#> "])
def test_output_in_comments(summary, margin):
    assert count("".join(margin + x for x in summary.splitlines(True))) == count(summary)


@pytest.mark.parametrize(
    "line", [" " * 40 + "17", "The SAS System   15:17 Friday, May 3, 2024   4"]
)
def test_a_break_between_pages_is_no_row(summary, line):
    lines = ["## " + each for each in summary.splitlines()]
    at = next(j for j, each in enumerate(lines) if "(Intercept)" in each) + 1
    assert count("\n".join([*lines[:at], "", line, "", *lines[at:]])) == count(summary)


def test_two_fits_share_nothing(summary, named):
    other = named("r/mtcars-weighted").text
    assert count(summary + other) == count(summary) + count(other)


def test_a_variable_may_be_called_ns(regress, cars):
    data = cars.rename(columns={"hp": "ns"})
    assert count(regress.replace(" hp", " ns"), data, verdict="reproduced") == 18


def test_stata_takes_a_gap_for_a_large_number(cars):
    data = cars.assign(carb=cars["carb"].mask(cars.index[:].isin(cars.index[:4])))
    kept = data[~(data["carb"] <= 2)]
    text = stata(smf.ols("mpg ~ wt", kept).fit(), "regress mpg wt if carb > 2")
    assert count(text, data, verdict="reproduced") == 12


def test_stata_multiplies_its_single_precision_columns_in_double(cars):
    stored = cars.assign(
        **{k: cars[k].astype(np.float32).astype(float) for k in ("mpg", "wt", "drat")}
    )
    text = stata(smf.ols("mpg ~ wt * drat", stored).fit(), "regress mpg c.wt##c.drat")
    assert count(text.replace("wt#drat", "c.wt#c.drat"), cars, verdict="reproduced") == 24


def test_statas_weighted_hc3_is_left_unchecked(cars):
    fit = smf.wls("mpg ~ wt", cars, weights=cars["cyl"]).fit()
    found = verify_table(stata(fit, "regress mpg wt [aweight=cyl], vce(hc3)", robust=True), cars)
    assert found.passed
    assert {f.key[-2:] for f in found.findings if f.verdict == "reproduced"} == {".b"}


def r_table(fit, call):
    rows = [
        f"{name.replace('Intercept', '(Intercept)'):14} {b:9.5f} {fit.bse[name]:9.5f}"
        for name, b in fit.params.items()
    ]
    footer = (
        f"Residual standard error: {fit.scale**0.5:.4g} on {fit.df_resid:.0f} degrees of freedom"
    )
    head = "                Estimate Std. Error"
    return "\n".join(["Call:", call, "", "Coefficients:", head, *rows, "", footer, ""])


def test_r_leaves_rows_of_weight_zero_out_of_its_degrees_of_freedom(cars):
    data = cars.assign(w=cars["carb"] - 1)
    kept = data[data["w"] > 0]
    fit = smf.wls("mpg ~ wt", kept, weights=kept["w"]).fit()
    text = r_table(fit, "lm(formula = mpg ~ wt, data = d, weights = w)")
    assert count(text, data, verdict="reproduced") == 6


@pytest.mark.parametrize("is_first", [True, False])
def test_r_scales_before_its_subset_argument_and_after_its_subset_function(cars, is_first):
    kept = cars[cars["am"] == 1]
    base = (kept if is_first else cars)["wt"]
    fit = smf.ols("mpg ~ z", kept.assign(z=(kept["wt"] - base.mean()) / base.std())).fit()
    rows = "subset(d, am == 1)" if is_first else "d, subset = am == 1"
    text = r_table(fit, f"lm(formula = mpg ~ scale(wt), data = {rows})")
    assert count(text.replace("\nz        ", "\nscale(wt)"), cars, verdict="reproduced") == 6


def test_other_rows_than_the_data_have_are_a_question(cars):
    fit = smf.ols("mpg ~ wt", cars.iloc[:20]).fit()
    found = verify_table(r_table(fit, "lm(formula = mpg ~ wt, data = d)"), cars)
    assert not found.problems
    assert not found.passed
    assert "20 rows where these data give 32" in found.questions[0].text


def test_excel_without_a_constant():
    text = "\tCoefficients\tStandard Error\tt Stat\nIntercept\t0\t#N/A\t#N/A\nx\t1.5\t0.3\t5.0\n"
    assert count(text) == 3


def test_statas_table_of_estimates(cars):
    fit = smf.ols("mpg ~ wt", cars).fit()
    rows = "".join(
        f"{name:>12} | {fit.params[key]:10.7f}\n{'|':>14} {fit.bse[key]:10.7f}\n"
        for name, key in (("wt", "wt"), ("_cons", "Intercept"))
    )
    text = f". estimates table, se\n\n    Variable |   Active\n{'-' * 13}+{'-' * 12}\n{rows}"
    assert count(text, cars, response="mpg", verdict="reproduced") == 4


def test_a_missing_error_in_statas_estimates_table():
    rows = [
        ("Variable", "a", "b"),
        ("x", "1.52", "1.48"),
        ("", ".", "0.21"),
        ("_cons", "3.1", "2.9"),
    ]
    text = "\n".join(f"{name:>12} | {a:>10} {b:>10}" for name, a, b in rows)
    found = verify_table(f". estimates table a b, se\n\n{text}")
    errors = {(x.claim, x.printed) for x in found.findings if x.key == "terms.x.se"}
    assert errors == {("Column 2", "0.21")}


def test_minitabs_best_subsets(cement):
    def row(size, names):
        fit = smf.ols(f"y ~ {' + '.join(names)}", cement).fit()
        cp = fit.ssr / full.scale - 13 + 2 * (size + 1)
        marks = " ".join("X" if each in names else " " for each in columns)
        fits = f"{100 * fit.rsquared:5.1f} {100 * fit.rsquared_adj:6.1f}"
        return f"{size:4} {fits} {cp:8.1f} {fit.scale**0.5:7.4f}  {marks}"

    columns = ["x1", "x2", "x3", "x4"]
    full = smf.ols("y ~ x1 + x2 + x3 + x4", cement).fit()
    lines = [
        "Best Subsets Regression: y versus x1, x2, x3, x4\n\nResponse is y\n",
        "             R-Sq  Mallows          x x x x",
        "Vars  R-Sq  (adj)       Cp       S  1 2 3 4",
        row(1, ["x4"]),
        row(2, ["x1", "x2"]),
        row(3, ["x1", "x2", "x4"]),
    ]
    assert count("\n".join(lines), cement, verdict="reproduced") >= 15


def test_minitabs_steps(cement):
    first, second = (smf.ols(f"y ~ {x}", cement).fit() for x in ("x4", "x4 + x1"))

    def row(label, key):
        shown = (
            f"{f.params[key]:9.4f} {f'{f.pvalues[key]:.3f}' * (key != 'Intercept'):>8}"
            if key in f.params
            else " " * 18
            for f in (first, second)
        )
        return f"{label:10}" + "  ".join(shown)

    lines = [
        "Regression Analysis: y versus x1, x2, x3, x4\n\nStepwise Selection of Terms\n",
        "Candidate terms: x1, x2, x3, x4\n",
        "            -----Step 1-----    -----Step 2-----",
        "               Coef        P       Coef        P",
        row("Constant", "Intercept"),
        row("x4", "x4"),
        row("x1", "x1"),
    ]
    assert count("\n".join(lines), cement, verdict="reproduced") == 10
