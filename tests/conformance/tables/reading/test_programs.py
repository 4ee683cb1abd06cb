"""Each program's own habits, on one fit that is typed out in its layout.

The fit is that of y on x1 and x2 in the cement data. Its numbers are statsmodels'.
"""

import pytest
import statsmodels.formula.api as smf

from conformance import verify_table

LAYOUTS = {
    "Minitab, with single blanks": (
        17,
        "Regression Analysis: y versus x1, x2\n\nPredictor Coef SE Coef T\n"
        "Constant {b0:.3f} {se0:.3f} {t0:.2f}\nx1 {b1:.4f} {se1:.4f} {t1:.2f}\n"
        "x2 {b2:.4f} {se2:.4f} {t2:.2f}\n\nAnalysis of Variance\n\nSource DF SS MS F P\n"
        "Regression 2 {ssm:.0f} {msm:.0f} {f:.2f} 0.000\nResidual Error 10 {rss:.0f} {mse:.0f}\n",
    ),
    "SPSS, with rules between some columns": (
        12,
        "Model               B   │  Std. Error         t   Sig. │\n"
        "────────────────────────┼──────────────────────────────┤\n"
        "1     (Constant)  {b0:6.3f}│      {se0:6.3f}    {t0:6.3f}   .000 │\n"
        "      x1          {b1:6.3f}│      {se1:6.3f}    {t1:6.3f}   .000 │\n"
        "      x2          {b2:6.3f}│      {se2:6.3f}    {t2:6.3f}   .000 │\n"
        "a. Dependent Variable: y\n",
    ),
    "SAS, in a box of comments": (
        11,
        "/* Dependent Variable: y */\n/* Parameter Estimates */\n"
        "/*                Parameter   Standard          */\n"
        "/* Variable   DF   Estimate      Error  t Value */\n"
        "/* Intercept   1   {b0:8.4f}   {se0:8.4f}    {t0:.2f} */\n"
        "/* x1          1   {b1:8.4f}   {se1:8.4f}    {t1:.2f} */\n"
        "/* x2          1   {b2:8.4f}   {se2:8.4f}    {t2:.2f} */\n/* */\n"
        "/* Correlation of Estimates */\n/* Variable    Intercept       x1       x2 */\n"
        "/* Intercept      1.0000  -0.1800  -0.8700 */\n",
    ),
    "a step of SAS's selection": (
        6,
        "Dependent Variable: y\n\n               Parameter     Standard\n"
        "  Variable      Estimate        Error\n  Intercept    {b0:9.5f}    {se0:9.5f}\n"
        "  x1           {b1:9.5f}    {se1:9.5f}\n  x2           {b2:9.5f}    {se2:9.5f}\n\n"
        "       Bounds on condition number: 1.0551, 4.2205\n",
    ),
    "PROC GLM, with a label": (
        17,
        "The GLM Procedure\n\nDependent Variable: y Heat given off\n\n"
        "Source   DF   Sum of Squares   Mean Square   F Value\n"
        "Model     2   {ssm:14.5f}   {msm:11.5f}    {f:.2f}\n"
        "Error    10   {rss:14.5f}   {mse:11.5f}\n\n"
        "Source   DF    Type III SS    Mean Square   F Value   Pr > F\n"
        "x1        1    {ss1:11.5f}    {ss1:11.5f}    {f1:.2f}   <.0001\n"
        "x2        1    {ss2:11.5f}    {ss2:11.5f}    {f2:.2f}   <.0001\n",
    ),
    "Julia": (
        6,
        "y ~ 1 + x1 + x2\n\nCoefficients:\n                  Coef.  Std. Error\n"
        "(Intercept)  {b0:10.5f}  {se0:10.5f}\nx1           {b1:10.5f}  {se1:10.5f}\n"
        "x2           {b2:10.5f}  {se2:10.5f}\n",
    ),
    "MATLAB": (
        10,
        "Linear regression model:\n    y ~ 1 + x1 + x2\n\nEstimated Coefficients:\n"
        "                   Estimate       SE\n    (Intercept)    {b0:8.5g}    {se0:8.5g}\n"
        "    x1             {b1:8.5g}    {se1:8.5g}\n    x2             {b2:8.5g}    {se2:8.5g}\n\n"
        "Number of observations: 13, Error degrees of freedom: 10\n"
        "F-statistic vs. constant model: {f:.0f}, p-value = {p:.2e}\n",
    ),
    "esttab's wide CSV": (
        7,
        '="",="(1)",=""\n="",="y",=""\n="x1",="{b1:.3f}",="({t1:.2f})"\n'
        '="x2",="{b2:.3f}",="({t2:.2f})"\n="_cons",="{b0:.2f}",="({t0:.2f})"\n="N",="13",=""\n'
        '="t statistics in parentheses"\n',
    ),
}
EVIEWS = (
    "Dependent Variable: Y\nMethod: Least Squares\n{sample}\nIncluded observations: 13\n"
    "Variable  Coefficient Std. Error t-Statistic\nC  {b0:.5f} {se0:.5f} {t0:.4f}\n"
    "X1  {b1:.5f} {se1:.5f} {t1:.4f}\nX2  {b2:.5f} {se2:.5f} {t2:.4f}\n"
)


@pytest.fixture
def numbers(cement):
    fit = smf.ols("y ~ x1 + x2", cement).fit()
    columns = {"b": fit.params, "se": fit.bse, "t": fit.tvalues, "f": fit.tvalues**2}
    columns["ss"] = columns["f"] * fit.scale
    found = {f"{key}{j}": each.iloc[j] for key, each in columns.items() for j in range(3)}
    found |= {"ssm": fit.ess, "msm": fit.mse_model, "rss": fit.ssr, "mse": fit.scale}
    return found | {"f": fit.fvalue, "p": fit.f_pvalue}


def reproduced(found):
    assert not found.problems + found.questions
    return sum(each.verdict == "reproduced" for each in found.findings)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout(name, numbers, cement):
    count, layout = LAYOUTS[name]
    data = cement.assign(batch="A", plant=1)  # constant columns choose no rows
    assert reproduced(verify_table(layout.format(**numbers), data)) == count


def test_eviews_asks_for_the_rows_of_its_sample(numbers, cement):
    assert reproduced(verify_table(EVIEWS.format(sample="Sample: 1 13", **numbers), cement)) == 10
    with pytest.raises(ValueError, match="only some of the rows"):
        verify_table(
            EVIEWS.format(sample="Sample: 1978 1990", **numbers), cement.iloc[[*range(13)] * 2]
        )


def test_the_weighted_statistics_of_eviews_are_its_own(numbers):
    text = EVIEWS.format(sample="Weighting series: W", **numbers)
    found = verify_table(text + "Weighted Statistics\nR-squared  0.50    F-statistic  474.52\n")
    assert not found.problems + found.questions


def test_esttab_with_one_term_in_each_model():
    text = "\t(1)\t(2)\na\t0.50**\t\n\t(0.18)\t\nb\t\t0.70*\n\t\t(0.30)\nN\t90\t90\n"
    found = verify_table(text + "Standard errors in parentheses\n* p<0.05, ** p<0.01\n")
    assert sum(each.verdict == "consistent" for each in found.findings) == 6


def test_rtf_is_named():
    with pytest.raises(ValueError, match="is RTF"):
        verify_table("{\\rtf1\\ansi\n{\\trowd x\\cell 0.5\\cell\\row}\n}")


def test_minitabs_older_steps(cement):
    fits = [smf.ols(f"y ~ {x}", cement).fit() for x in ("x4", "x4 + x1")]

    def row(label, values, name):
        cells = (f"{getattr(f, values)[name]:9.2f}" if name in f.params else " " * 9 for f in fits)
        return f"{label:9}{''.join(cells)}"

    lines = ["Stepwise Regression: y versus x1, x2, x3, x4", "", f"{'Step':9}{1:9}{2:9}"]
    lines.append(row("Constant", "params", "Intercept"))
    for name in ("x4", "x1"):
        lines += ["", row(name, "params", name), row("T-Value", "tvalues", name)]
    assert reproduced(verify_table("\n".join(lines), cement)) == 10


def test_leaps_forces_in_what_its_call_says(cement):
    # With x3 first, leaps prints TRUE beside whatever stands third.
    text = (
        "Subset selection object\nCall: regsubsets.formula(y ~ x1 + x2 + x3 + x4, data = d, "
        "nvmax = 2, force.in = 3)\n4 Variables  (and intercept)\n   Forced in Forced out\n"
        "x3     FALSE      FALSE\nx1     FALSE      FALSE\nx2      TRUE      FALSE\n"
        "x4     FALSE      FALSE\n1 subsets of each size up to 2\nSelection Algorithm: exhaustive\n"
        '         x3  x1  x2  x4 \n2  ( 1 ) "*" " " " " "*"\n'
    )
    assert reproduced(verify_table(text, cement)) == 1


def test_an_spss_paste_that_has_lost_a_line_is_only_questioned(named):
    lines = named("reconstructed/attitude-spss").text.splitlines()
    del lines[[j for j, each in enumerate(lines) if "Regression" in each and "." in each][1]]
    assert not verify_table("\n".join(lines)).problems


def test_long_runs_of_blanks_in_a_command():
    commands = f"model a = {' ' * 900}x\n" * 10
    with pytest.raises(ValueError, match="over the limit of 1,000 characters"):
        verify_table(commands.replace("  ", "    "))
    assert verify_table(
        commands + "\n        B     SE     t\ndose  0.52   0.21   2.48\n"
    ).has_judged


def test_an_unknown_label_is_not_taken_for_the_only_level_that_is_no_number(cement):
    with pytest.raises(ValueError, match="'height', which the data lack"):
        verify_table("\tB\tSE\nheight\t1.5\t0.1\n", cement.assign(batch="A"), response="y")
