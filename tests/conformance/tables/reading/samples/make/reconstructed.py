"""Write reconstructed/: layouts of programs that were not at hand, with statsmodels' numbers.

Run it in the samples folder.
"""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf


def fit(data, y, terms, weights=None, **options):
    formula = f"{y} ~ {' + '.join(terms) or '1'}"
    return smf.wls(formula, data, weights=1.0 if weights is None else weights).fit(**options)


def betas(model):
    return model.params * model.model.exog.std(axis=0) / model.model.endog.std()


def short(value, digits=3):
    """Drop the zero before the point."""
    text = f"{value:.{digits}f}"
    return text.replace("0.", ".", 1) if text.lstrip("-").startswith("0.") else text


def stars(p, cuts=(0.05, 0.01, 0.001)):
    return "*" * sum(p < cut for cut in cuts)


def general(value, width=9):
    """Stata's %9.0g."""
    whole = len(str(int(abs(value)))) if abs(value) >= 1 else 0
    text = short(value, max(width - 2 - whole, 0))
    return text.rstrip("0").rstrip(".") if "." in text else text


def stata(command, model, y, rows, robust=False, beta=False):
    """`rows` pairs each printed label with statsmodels' name, or with None for a heading."""
    df, left = int(model.df_model), int(model.df_resid)
    side = [
        ("Number of obs", f"{model.nobs:,.0f}"),
        (f"F({df}, {left})", f"{model.fvalue:.2f}"),
        ("Prob > F", f"{model.f_pvalue:.4f}"),
        ("R-squared", f"{model.rsquared:.4f}"),
        *[("Adj R-squared", f"{model.rsquared_adj:.4f}")] * (not robust),
        ("Root MSE", general(model.scale**0.5, 7)),
    ]
    rule = "-" * 13 + "+" + "-" * 34
    sums = [("Model", model.ess, df), ("Residual", model.ssr, left)]
    sums += [("Total", model.centered_tss, df + left)]
    anova = [
        f"{s:>12} | {general(ss, 11):>11} {d:>9} {general(ss / d, 11):>11}" for s, ss, d in sums
    ]
    beside = ["      Source |       SS           df       MS", rule, *anova[:2], rule, anova[2]]
    beside = ["Linear regression", "", "", "", ""] if robust else beside
    lines = [f". {command}", ""]
    lines += [f"{a:<51}{k:<16}= {v:>9}" for a, (k, v) in zip(beside, side, strict=True)]
    last = " " * 20 + "Beta" if beta else "    [95% conf. interval]"
    lines += ["", "-" * 78, *["             |               Robust"] * robust]
    lines += [f"{y:>12} | Coefficient  std. err.      t    P>|t| {last}", "-" * 13 + "+" + "-" * 64]
    for label, name in rows:
        lines.append(f"{label:>12} |" + (_stata_cells(model, name, beta) if name else ""))
    return "\n".join([*lines, "-" * 78])


def _stata_cells(model, name, beta):
    if name == "omitted":
        return "          0  (omitted)"
    low, high = model.conf_int().loc[name]
    last = f"{general(low):>12}{general(high):>12}"
    if beta:
        last = f"{'.' if name == 'Intercept' else general(betas(model)[name]):>24}"
    return (
        f"{general(model.params[name]):>11}{general(model.bse[name]):>11}"
        f"{model.tvalues[name]:>9.2f}{model.pvalues[name]:>8.3f} {last}"
    )


def esttab(models, responses, rows):
    rule, cell = "-" * (12 + 16 * len(models)), "{:>13}{:<3}".format
    lines = [rule, " " * 12 + "".join(cell(f"({j + 1})", "") for j in range(len(models)))]
    lines += [" " * 12 + "".join(cell(each, "") for each in responses), rule]
    for label, name in rows:
        above, below = f"{label:<12}", " " * 12
        for model in models:
            if name in model.params:
                above += cell(f"{model.params[name]:.4g}", stars(model.pvalues[name]))
                below += cell(f"({model.tvalues[name]:.2f})", "")
            else:
                base = name.endswith("base") and name[:-4] in model.model.formula
                above, below = above + cell("0" * base, ""), below + cell("(.)" * base, "")
        lines += [above, below, ""]
    lines[-1:] = [rule, "N" + " " * 11 + "".join(cell(f"{m.nobs:.0f}", "") for m in models)]
    lines += ["adj. R-sq   " + "".join(cell(f"{m.rsquared_adj:.3f}", "") for m in models), rule]
    return "\n".join([*lines, "t statistics in parentheses", "* p<0.05, ** p<0.01, *** p<0.001"])


def sas_p(p):
    return "<.0001" if p < 1e-4 else f"{p:.4f}"


def sas_heading(y):
    lines = ["The REG Procedure", "Model: MODEL1", f"Dependent Variable: {y}", ""]
    return [each.center(78) for each in lines]


def sas_anova(model):
    df, left = model.df_model, model.df_resid
    return [
        "Analysis of Variance".center(78),
        "",
        "                                    Sum of           Mean",
        "Source                   DF        Squares         Square    F Value    Pr > F",
        "",
        f"Model           {df:>11.0f}{model.ess:>15.5f}{model.mse_model:>15.5f}"
        f"{model.fvalue:>11.2f}{sas_p(model.f_pvalue):>10}",
        f"Error           {left:>11.0f}{model.ssr:>15.5f}{model.scale:>15.5f}",
        f"Corrected Total {df + left:>11.0f}{model.centered_tss:>15.5f}",
        "",
    ]


def sas(model, y):
    mean, sigma = model.model.endog.mean(), model.scale**0.5
    vif = [0, *np.linalg.inv(np.corrcoef(model.model.exog[:, 1:].T)).diagonal()]
    lines = [*sas_heading(y), f"      Number of Observations Used {model.nobs:>11.0f}", ""]
    lines += [
        *sas_anova(model),
        f"      Root MSE       {sigma:>14.5f}    R-Square {model.rsquared:>10.4f}",
        f"      Dependent Mean {mean:>14.5f}    Adj R-Sq {model.rsquared_adj:>10.4f}",
        f"      Coeff Var      {100 * sigma / mean:>14.5f}",
        "",
        "Parameter Estimates".center(110),
        "",
        f"{'Parameter':>30}{'Standard':>13}{'Standardized':>35}{'Variance':>13}",
        "Variable      DF      Estimate        Error  t Value  Pr > |t|        Estimate"
        "    Inflation      95% Confidence Limits",
        "",
    ]
    for j, (name, (low, high)) in enumerate(model.conf_int().iterrows()):
        slope = f"{betas(model)[name]:>16.5f}{vif[j]:>13.5f}" if j else f"{0:>16}{0:>13}"
        lines.append(
            f"{name:<14} 1{model.params[name]:>14.5f}{model.bse[name]:>13.5f}"
            f"{model.tvalues[name]:>9.2f}{sas_p(model.pvalues[name]):>10}{slope}"
            f"{low:>14.5f}{high:>14.5f}"
        )
    return "\n".join(lines)


def cp(model, full):
    return model.ssr / full.scale - model.nobs + 2 * len(model.params)


def sas_stepwise(data, y, moves):
    full, inside, summary = fit(data, y, data.columns.drop(y)), [], []
    lines, before = sas_heading(y), fit(data, y, [])
    for step, name in enumerate(moves, 1):
        leaves = name in inside
        inside = sorted(set(inside) ^ {name})
        model = fit(data, y, inside)
        holder = before if leaves else model
        lines += [f"Stepwise Selection: Step {step}".center(78), ""]
        lines += [
            f"Variable {name} {'Removed' if leaves else 'Entered'}: R-Square = "
            f"{model.rsquared:.4f} and C(p) = {cp(model, full):.4f}",
            "",
            *sas_anova(model),
            "                Parameter     Standard",
            "Variable         Estimate        Error   Type II SS  F Value  Pr > F",
            "",
        ]
        for each, t in model.tvalues.items():
            lines.append(
                f"{each:<12}{model.params[each]:>13.5f}{model.bse[each]:>13.5f}"
                f"{t * t * model.scale:>13.5f}{t * t:>9.2f}{sas_p(model.pvalues[each]):>8}"
            )
        lines += ["-" * 78, ""]
        summary.append(
            f"{step:>3}   {' ' * 10 * leaves + name:<20}{len(inside):>4}"
            f"{abs(model.rsquared - before.rsquared):>12.4f}{model.rsquared:>10.4f}"
            f"{cp(model, full):>10.4f}{holder.tvalues[name] ** 2:>9.2f}"
            f"{sas_p(holder.pvalues[name]):>8}"
        )
        before = model
    lines += ["All variables left in the model are significant at the 0.1500 level.", ""]
    lines += ["Summary of Stepwise Selection".center(78), ""]
    lines += ["      Variable  Variable  Number    Partial    Model"]
    lines += [
        "Step  Entered   Removed   Vars In   R-Square  R-Square    C(p)   F Value  Pr > F",
        "",
    ]
    return "\n".join(lines + summary)


def sas_subsets(data, y):
    names = list(data.columns.drop(y))
    full = fit(data, y, names)
    lines = [*sas_heading(y), "R-Square Selection Method".center(78), ""]
    lines += ["Number in              Adjusted"]
    lines += ["  Model     R-Square   R-Square       C(p)        AIC   Variables in Model", ""]
    for size in range(1, len(names) + 1):
        models = sorted((fit(data, y, s) for s in combinations(names, size)), key=lambda m: m.ssr)
        for model in models[:2]:
            aic = model.nobs * np.log(model.ssr / model.nobs) + 2 * (size + 1)
            lines.append(
                f"{size:>8}{model.rsquared:>12.4f}{model.rsquared_adj:>11.4f}"
                f"{cp(model, full):>11.4f}{aic:>11.4f}   {' '.join(model.params.index[1:])}"
            )
        lines.append("-" * 78)
    return "\n".join(lines)


def change(model, before):
    f, p, df = model.compare_f_test(before)
    return model.rsquared - before.rsquared, f, df, p


def spss(data, y, blocks):
    """Return SPSS's tables as they are copied: with a tab between cells."""
    data = data[[y, *blocks[-1]]].dropna()
    models = [fit(data, y, each) for each in ([], *blocks)]
    summary = [
        "Model Summary",
        "Model\tR\tR Square\tAdjusted R Square\tStd. Error of the Estimate\tChange Statistics",
        "\t\t\t\t\tR Square Change\tF Change\tdf1\tdf2\tSig. F Change",
    ]
    anova = ["ANOVAa", "Model\t\tSum of Squares\tdf\tMean Square\tF\tSig."]
    for j, model in enumerate(models[1:], 1):
        r2, f, df, p = change(model, models[j - 1])
        k, left = model.df_model, model.df_resid
        summary.append(
            f"{j}\t{short(model.rsquared**0.5)}{'abcd'[j - 1]}\t{short(model.rsquared)}\t"
            f"{short(model.rsquared_adj)}\t{short(model.scale**0.5, 5)}\t{short(r2)}\t{short(f)}\t"
            f"{df:.0f}\t{left:.0f}\t{short(p)}"
        )
        anova += [
            f"{j}\tRegression\t{short(model.ess)}\t{k:.0f}\t{short(model.mse_model)}\t"
            f"{short(model.fvalue)}\t{short(model.f_pvalue)}{'abcde'[j]}",
            f"\tResidual\t{short(model.ssr)}\t{left:.0f}\t{short(model.scale)}\t\t",
            f"\tTotal\t{short(model.centered_tss)}\t{k + left:.0f}\t\t\t",
        ]
    listed = [f"Predictors: (Constant), {', '.join(each)}" for each in blocks]
    summary += [f"{letter} {each}" for letter, each in zip("abcd", listed, strict=False)]
    note = f"a Dependent Variable: {y}"
    anova += [note, *(f"{letter} {each}" for letter, each in zip("bcde", listed, strict=False))]
    tables = [summary, anova, [*_spss_coefficients(models[1:]), note]]
    return "\n\n".join(map("\n".join, [*tables, [*_spss_excluded(data, y, blocks), note]]))


def _spss_coefficients(models):
    yield "Coefficientsa"
    yield (
        "Model\t\tUnstandardized Coefficients\t\tStandardized Coefficients\tt\tSig.\t"
        "95.0% Confidence Interval for B\t\tCorrelations"
    )
    yield "\t\tB\tStd. Error\tBeta\t\t\tLower Bound\tUpper Bound\tZero-order\tPartial\tPart"
    for number, model in enumerate(models, 1):
        for j, (name, t) in enumerate(model.tvalues.items()):
            cells = [model.params[name], model.bse[name], betas(model)[name] if j else None]
            cells += [t, model.pvalues[name], *model.conf_int().loc[name]]
            if j:
                cells += [np.corrcoef(model.model.exog[:, j], model.model.endog)[0, 1]]
                cells += [t / np.hypot(t, model.df_resid**0.5)]
                cells += [t * ((1 - model.rsquared) / model.df_resid) ** 0.5]
            start = ["", name] if j else [str(number), "(Constant)"]
            yield "\t".join(start + ["" if each is None else short(each) for each in cells])


def _spss_excluded(data, y, blocks):
    yield "Excluded Variablesa"
    yield "Model\t\tBeta In\tt\tSig.\tPartial Correlation\tCollinearity Statistics"
    yield "\t\t\t\t\t\tTolerance"
    for number, block in enumerate(blocks[:-1], 1):
        for j, name in enumerate(each for each in blocks[-1] if each not in block):
            model = fit(data, y, [*block, name])
            t = model.tvalues[name]
            cells = [t, model.pvalues[name], t / np.hypot(t, model.df_resid**0.5)]
            cells += [1 - fit(data, name, block).rsquared]
            start = ["" if j else str(number), name, short(betas(model)[name]) + "b"]
            yield "\t".join(start + list(map(short, cells)))


def apa_p(p):
    return "< .001" if p < 0.001 else short(p)


def apa(model, y):
    lines = ["Table 2", f"Regression Coefficients for Predicting {y}", ""]
    lines += ["Predictor\tB\tSE B\t95% CI\t\tβ\tt\tp", "\t\t\tLL\tUL\t\t\t"]
    for name, (low, high) in model.conf_int().iterrows():
        cells = [f"{each:.2f}" for each in (model.params[name], model.bse[name], low, high)]
        cells += [short(betas(model)[name], 2) * (name != "Intercept")]
        cells += [f"{model.tvalues[name]:.2f}", apa_p(model.pvalues[name])]
        lines.append("\t".join([name.title(), *cells]).replace("-", "−"))
    p = apa_p(model.f_pvalue)
    lines.append(
        f"Note. N = {model.nobs:.0f}. R² = {short(model.rsquared, 2)}, F({model.df_model:.0f}, "
        f"{model.df_resid:.0f}) = {model.fvalue:.2f}, p {p if '<' in p else '= ' + p}. "
        "CI = confidence interval; LL = lower limit; UL = upper limit."
    )
    return "\n".join(lines)


def apa_steps(data, y, blocks):
    data = data[[y, *blocks[-1]]].dropna()
    models = [fit(data, y, each) for each in ([], *blocks)]
    lines = [f"**Table 3.** Hierarchical regression predicting {y}", ""]
    lines += ["| Variable | *B* | 95% CI [LL, UL] | *SE B* | β | *R*² | Δ*R*² |", "|---" * 7 + "|"]
    for j, model in enumerate(models[1:], 1):
        r2, _, _, p = change(model, models[j - 1])
        lines.append(
            f"| **Step {j}** | | | | | {short(model.rsquared, 2)} | {short(r2, 2)}{stars(p)} |"
        )
        for name, (low, high) in model.conf_int().iterrows():
            beta = short(betas(model)[name], 2) * (name != "Intercept")
            lines.append(
                f"| {name.replace('Intercept', 'Constant')} | {model.params[name]:.2f}"
                f"{stars(model.pvalues[name])} | [{low:.2f}, {high:.2f}] | {model.bse[name]:.2f} | "
                f"{beta} | | |"
            )
    return "\n".join([*lines, "", f"*Note.* *N* = {len(data)}. *p < .05. **p < .01. ***p < .001."])


def apa_side_by_side(data, y, blocks):
    data = data[[y, *blocks[-1]]].dropna()
    models = [fit(data, y, each) for each in ([], *blocks)]
    row = lambda label, cells: f"{label:<22}" + "".join(f"{c:<10}" for c in cells)  # noqa: E731
    lines = [f"Summary of Regression Analyses Predicting {y} (N = {len(data)})", ""]
    lines += [row("", [c for j in range(len(blocks)) for c in ("", f"Model {j + 1}", "")])]
    lines += [row("Variable", ["B", "SE B", "β"] * len(blocks))]
    for name in blocks[-1]:
        cells = []
        for m in models[1:]:
            if name in m.params:
                cells += [f"{m.params[name]:.2f}", f"{m.bse[name]:.2f}"]
                cells += [short(betas(m)[name], 2) + stars(m.pvalues[name], (0.05, 0.01))]
            else:
                cells += [""] * 3
        lines.append(row(name, cells))
    tests = [change(b, a) for a, b in zip(models, models[1:], strict=False)]  # noqa: RUF007
    lines += [row("R2", [c for m in models[1:] for c in ("", short(m.rsquared, 2), "")])]
    tested = [f"{f:.2f}{stars(p, (0.05, 0.01))}" for _, f, _, p in tests]
    lines += [row("F for change in R2", [c for each in tested for c in ("", each, "")])]
    return "\n".join([*lines, "*p < .05. **p < .01."])


def apa_correlations(data):
    names, r = list(data), data.corr()
    lines = ["\t".join(["Variable", "M", "SD", *map(str, range(1, len(names) + 1))])]
    for j, name in enumerate(names):
        cells = [f"{j + 1}. {name}", f"{data[name].mean():.2f}", f"{data[name].std():.2f}"]
        lines.append("\t".join([*cells, *(short(r[name][each], 2) for each in names[:j]), "—"]))
    return "\n".join(lines)


def modelsummary(models, y):
    rows = [[" ", *(f"({j + 1})" for j in range(len(models)))], [":---", *[":---:"] * len(models)]]
    for name in models[-1].params.index:
        above, below = [name.replace("Intercept", "(Intercept)").replace(":", " × ")], [""]
        for m in models:
            p = m.pvalues.get(name)
            above += ["" if p is None else f"{m.params[name]:.3f}{stars(p) or '+' * int(p < 0.1)}"]
            below += ["" if p is None else f"({m.bse[name]:.3f})"]
        rows += [above, below]
    statistics = {
        "Num.Obs.": lambda m: f"{m.nobs:.0f}",
        "R2": lambda m: f"{m.rsquared:.3f}",
        "R2 Adj.": lambda m: f"{m.rsquared_adj:.3f}",
        "AIC": lambda m: f"{m.aic + 2:.1f}",
        "BIC": lambda m: f"{m.bic + np.log(m.nobs):.1f}",
        "Log.Lik.": lambda m: f"{m.llf:.3f}",
        "F": lambda m: f"{m.fvalue:.3f}",
        "RMSE": lambda m: f"{(m.ssr / m.nobs) ** 0.5:.2f}",
    }
    rows += [[label, *map(spell, models)] for label, spell in statistics.items()]
    lines = [f"Dependent variable: {y}", "", *(f"| {' | '.join(row)} |" for row in rows), ""]
    return "\n".join([*lines, "__Note:__ + p < 0.1, * p < 0.05, ** p < 0.01, *** p < 0.001"])


def stata_samples(cars, air):
    own = lambda *names: [(each, each) for each in names]  # noqa: E731
    constant = ("_cons", "Intercept")
    factors = fit(cars, "mpg", ["C(cyl)", "wt", "I(wt ** 2)", "hp", "C(am):hp"])
    rows = [("cyl", None), ("6 ", "C(cyl)[T.6]"), ("8 ", "C(cyl)[T.8]"), ("", None), *own("wt")]
    rows += [("", None), ("c.wt#c.wt", "I(wt ** 2)"), ("", None), *own("hp"), ("", None)]
    rows += [("am#c.hp", None), ("1 ", "C(am)[T.1]:hp"), ("", None), constant]
    yield (
        "mtcars-stata-factors",
        stata("regress mpg i.cyl c.wt##c.wt hp i.am#c.hp", factors, "mpg", rows),
    )
    sunny = air[~(air["Solar.R"] <= 100)]
    robust = fit(sunny, "Ozone", ["Wind", "Temp"], cov_type="HC1", use_t=True)
    rows = [("wind", "Wind"), ("temp", "Temp"), constant]
    command = "reg ozone wind temp if solar_r > 100, vce(robust)"
    yield "airquality-stata-robust", stata(command, robust, "ozone", rows, robust=True)
    weighted = fit(cars, "mpg", ["wt", "qsec"], cars.hp / cars.hp.mean())
    rows = [*own("wt", "qsec"), constant]
    yield "mtcars-stata-weights", stata("regress mpg wt qsec [aweight=hp]", weighted, "mpg", rows)
    models = [
        fit(cars, "mpg", ["wt"]),
        fit(cars, "mpg", ["wt", "C(cyl)"]),
        fit(cars, "qsec", ["hp"]),
    ]
    rows = [*own("wt"), ("4.cyl", "C(cyl)base"), ("6.cyl", "C(cyl)[T.6]"), ("8.cyl", "C(cyl)[T.8]")]
    yield "mtcars-esttab", esttab(models, ["mpg", "mpg", "qsec"], [*rows, *own("hp"), constant])


def main():
    cars, air = pd.read_csv("data/mtcars.csv"), pd.read_csv("data/airquality.csv")
    swiss, cement, attitude = (
        pd.read_csv(f"../../../data/{name}.csv") for name in ("swiss", "cement", "attitude")
    )
    infants = fit(swiss, "Fertility", ["Education", "Q('Infant.Mortality')"])
    rows = [("education", "Education"), ("infantmort~y", "Q('Infant.Mortality')")]
    rows += [("_cons", "Intercept")]
    command = "regress fertility education infantmortality, beta"
    blocks = [["complaints"], ["complaints", "learning", "advance"]]
    nested = [fit(cars, "mpg", each) for each in (["wt"], ["wt * hp", "qsec"])]
    texts = dict(stata_samples(cars, air)) | {
        "swiss-stata-beta": stata(command, infants, "fertility", rows, beta=True),
        "attitude-sas": sas(fit(attitude, "rating", blocks[1]), "rating"),
        "cement-sas-stepwise": sas_stepwise(cement, "y", ["x4", "x1", "x2", "x4"]),
        "cement-sas-subsets": sas_subsets(cement, "y"),
        "attitude-spss": spss(attitude, "rating", blocks),
        "airquality-spss": spss(air, "Temp", [["Wind"], ["Wind", "Ozone"]]),
        "attitude-apa": apa(fit(attitude, "rating", blocks[1]), "Rating"),
        "attitude-apa-steps": apa_steps(attitude, "rating", blocks),
        "attitude-apa-models": apa_side_by_side(attitude, "rating", blocks),
        "attitude-apa-correlations": apa_correlations(attitude[["rating", *blocks[1]]]),
        "mtcars-modelsummary": modelsummary(nested, "mpg"),
    }
    for name, text in texts.items():
        Path(f"reconstructed/{name}.txt").write_text(text.rstrip() + "\n", "utf-8")


if __name__ == "__main__":
    main()
