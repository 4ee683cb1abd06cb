"""The tables and the printout of a Regression."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
import scipy.special

from modern._data._messages import listing
from modern._results import figure, table_text

_ILL_CONDITIONED = 30  # Belsley, Kuh and Welsch, Regression Diagnostics, 1980
_STARS = ((0.001, "***"), (0.01, "**"), (0.05, "*"), (0.1, "."))
_RULE_NAMES = {"f": "F", "p": "p-value", "aic": "AIC", "bic": "BIC"}


def anova(fit: Any) -> pd.DataFrame:
    """Return a row for each term that has degrees of freedom, and one for the residuals."""
    if len(fit.sequential) != len(fit.selected):
        raise ValueError("this fit has no sequential sums of squares: refit with modern.regress")
    counts = Counter(fit.coef_terms)
    terms = [(t, ss) for t, ss in zip(fit.selected, fit.sequential, strict=True) if counts[t]]
    df = np.array([*(counts[term] for term, _ in terms), fit.df])
    ss = np.array([*(term_ss for _, term_ss in terms), fit.rss])
    with np.errstate(all="ignore"):
        ms = np.where(df > 0, ss / df, np.nan)
        f = np.r_[ms[:-1] / ms[-1], np.nan]
    table = {"df": df, "ss": ss, "ms": ms, "f": f, "p_value": scipy.special.fdtrc(df, fit.df, f)}
    return pd.DataFrame(table, pd.Index([*(term for term, _ in terms), "(residuals)"], name="term"))


def path(fit: Any) -> pd.DataFrame:
    """Return the steps, numbered from 1."""
    keys = ["action", "variable", "term_df", "change", "f", "p_value", "rss", "df"]
    keys += ["criterion"] * (fit.by in ("aic", "bic"))
    rows = [[getattr(step, key) for key in keys] for step in fit.steps]
    table = pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="step"), keys)
    return table.rename(columns={"criterion": fit.by})


def headline(fit: Any) -> str:
    """Return the fit in a line, and the term that was refused."""
    line = f"RSS {figure(fit.rss)} on {fit.df} degrees of freedom, R2 {fit.r2:.4f}"
    return "\n".join([line, *_refusal(fit)])


def brief(fit: Any, most_rows: int | None = None) -> str:
    """Return the headline and the coefficients."""
    table = fit.to_frame().drop(columns=["lower", "upper"])
    return f"{headline(fit)}\n\n{table_text(table, most_rows)}".rstrip()


def summary(fit: Any, level: float) -> str:
    """Return all that is known of a fit."""
    parts = [_model(fit), _selection(fit), _residuals(fit), _coefficients(fit, level), _fit(fit)]
    if fit.sequential:
        parts.append(f"Analysis of variance, terms added in order\n{table_text(anova(fit))}")
    return "\n\n".join(filter(None, [*parts, "\n".join(_cautions(fit))]))


def _refusal(fit: Any) -> list[str]:
    if not (step := fit.refused):
        return []
    value = {"f": step.f, "p": step.p_value}.get(fit.by, step.criterion)
    return [f"Not entered: {step.variable}, with {_RULE_NAMES[fit.by]} {figure(value)}"]


def _model(fit: Any) -> str:
    terms = " + ".join(t if isinstance(t, str) else f"`{t}`" for t in fit.selected)
    terms = (terms or "1") if fit._has_intercept else f"{terms} - 1".lstrip()
    model = f"{'y' if fit.response is None else fit.response} ~ {terms}"
    weighted = bool(fit._rows) and fit._rows[3] is not None
    lines = [
        f"{'Weighted least' if weighted else 'Least'} squares: {model}",
        f"{fit.n:,} observations"
        + f"; {fit.incomplete:,} incomplete left out" * bool(fit.incomplete),
    ]
    return "\n".join(lines)


def _selection(fit: Any) -> str:
    if not fit.by:
        return ""
    kind = {"forward": "Forward selection", "backward": "Backward elimination"}
    title = f"{kind.get(fit.direction, 'Stepwise selection')} by {_RULE_NAMES[fit.by]}"
    return "\n".join([title, table_text(path(fit)) or "No step was taken.", *_refusal(fit)])


def _residuals(fit: Any) -> str:
    if not fit._rows:
        return ""
    _, _, residuals, weights = fit._rows
    values = np.quantile(residuals * np.sqrt(1 if weights is None else weights), np.arange(5) / 4)
    names = ("min", "Q1", "median", "Q3", "max")
    spelt = ", ".join(f"{name} {figure(value)}" for name, value in zip(names, values, strict=True))
    return f"{'Residuals' if weights is None else 'Weighted residuals'}: {spelt}"


def _coefficients(fit: Any, level: float) -> str:
    table = fit.to_frame(level).drop(columns=["f_to_enter", "rss"], errors="ignore")
    if table.empty:
        return "No coefficients"
    stars = (next((mark for bound, mark in _STARS if p < bound), "") for p in table["p_value"])
    table[""] = [mark.ljust(3) for mark in stars]
    legend = ", ".join(f"{mark} p < {bound}" for bound, mark in _STARS)
    return (
        f"Coefficients, with {100 * level:g}% confidence intervals\n{table_text(table)}\n{legend}"
    )


def _fit(fit: Any) -> str:
    lines = [
        f"Residual standard error {figure(fit.sigma)} on {fit.df} degrees of freedom",
        f"R2 {fit.r2:.4f}, adjusted {fit.adj_r2:.4f}" + " (about 0)" * (not fit._has_intercept),
    ]
    if k := len(fit.coef):
        lines.append(
            f"F {figure(fit.f)} on {k} and {fit.df} degrees of freedom, p {figure(fit.p_value)}"
        )
    if not np.isnan(fit.loglik):
        lines.append(
            f"Log-likelihood {figure(fit.loglik)}, AIC {figure(fit.aic)}, BIC {figure(fit.bic)}"
        )
    return "\n".join(lines)


def _cautions(fit: Any) -> list[str]:
    found = []
    if fit.aliased:
        found.append(f"Not estimated, being dependent on the terms before: {listing(fit.aliased)}.")
    if fit.condition > _ILL_CONDITIONED:
        found.append(
            f"The condition number is {fit.condition:.3g}: the predictors are strongly collinear, "
            "and the coefficients sensitive."
        )
    if fit.nearly_dependent:
        found.append(f"R's lm would drop as nearly dependent: {listing(fit.nearly_dependent)}.")
    if fit.exact:
        found.append("The fit is exact, so the standard errors and tests mean nothing.")
    if np.isnan(fit.intercept):
        found.append("The intercept is unknown, since the matrix came without means.")
    if fit.steps:
        found.append("The p-values and intervals ignore the selection, so they flatter the model.")
    return found
