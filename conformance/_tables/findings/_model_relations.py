"""The relations among the values of one regression, and between two blocks."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from conformance._claims.tables._read import TableClaim
from conformance._claims.tables._spelling import is_intercept, may_be_product
from conformance._tables.findings import _conventions as conventions
from conformance._tables.findings._common_df import FEW_DF, NORMAL_DF, common_df
from conformance._tables.findings._conventions import UNKNOWN_ERRORS, Conventions
from conformance._tables.findings._statistics import critical_t, f_tail, jarque_bera, t_tails
from conformance._verdicts._network import Known, Scope
from modern._internals import adjusted_r2, log_likelihood

_SOME_DF = 20  # a row of its own may have a tenth of the others' df, and never needs more than this
MIN_DF_SHARE = 1 / 3
"""The least share of the rows that a table's unlisted terms are taken to leave as df."""


def counts_terms(claim: TableClaim) -> bool:
    """Say whether a model's size is taken from the terms listed, on our own assumption."""
    has_slopes = any(not is_intercept(name) for name in claim.terms)
    may_absorb = claim.was_read and claim.errors in UNKNOWN_ERRORS
    return has_slopes and "complete" not in claim.options and not may_absorb


def relate_regression(scope: Scope, claim: TableClaim, assumed: Conventions) -> None:
    unlisted = claim.options.get("unlisted", 0)
    slopes = [scope.within("terms", name) for name in claim.terms if not is_intercept(name)]
    has_intercept = len(slopes) < len(claim.terms) or not claim.options.get("complete")
    is_complete = (
        bool(slopes)
        and claim.options.get("complete", counts_terms(claim))
        and not any(term["df"] for term in slopes)
    )
    if is_complete:
        k = len(slopes) + unlisted
        # Without an intercept, some programs still take the total about the mean.
        scope.add("df_model", Known(k - (not has_intercept), k))
        if not has_intercept:
            scope.relate("df_resid", lambda n: n - k, "n")
    is_classical = claim.errors == "classical"
    if "absorb" not in claim.options:  # some statistics count the effects, and some do not
        _counts(scope, len(slopes), has_intercept)
        relate_anova(scope, has_intercept, is_classical)
    if has_intercept and "weights" not in claim.options:
        df, n = scope.exactly("df_resid"), scope.exactly("n")
        scope.relate("loglik", lambda ms, df, n: log_likelihood(ms * df, n), "ms_resid", df, n)
    if has_intercept:
        _information(scope, assumed)
    _relate_terms(scope, claim, assumed)
    for name in claim.layout.get("excluded", ()):
        term = scope.within("excluded", name)
        term.relate("p", lambda t, df: t_tails(df - 1, t), term.size("t"), scope["df_resid"])
        term.relate("partial", lambda t, df: t / np.sqrt(t * t + df - 1), "t", scope["df_resid"])
    if is_complete and has_intercept and not unlisted:
        _across_terms(scope, slopes, is_classical)


def _relate_terms(scope: Scope, claim: TableClaim, assumed: Conventions) -> None:
    printed = {entry.term for entry in claim.entries}
    terms = [scope.within("terms", name) for name in claim.terms if name in printed]
    df = _df_of_tests(scope, terms, claim, assumed)
    # A beta may come from a fit to standardized variables, in which a product changes the others.
    signed = ("t",) if any(map(may_be_product, claim.terms)) else ("t", "beta")
    for term in terms:
        _signs(term, (*signed, "partial", "semipartial"))
        _term(term, claim, assumed, df)
        _sums_of_squares(term, scope, claim.errors == "classical")


def _counts(scope: Scope, listed: int, has_intercept: bool) -> None:
    scope.relate("df_total", np.add, "df_model", "df_resid")
    if has_intercept:
        scope.relate("n", lambda df: df + 1, "df_total")
        printed_n = [n for n in scope["n"] if n.is_printed]
        if not scope["df_resid"]:
            scope.relate("df_resid", lambda n, k: n - k - 1, printed_n, "df_model")
        if not scope["df_model"]:
            scope.relate("df_model", lambda n, df: n - df - 1, printed_n, "df_resid")
        if not scope["df_total"]:
            scope.relate("df_total", lambda n: n - 1, printed_n)
    if not scope["df_resid"]:
        for n in scope["n"]:
            scope.add(
                "df_resid",
                Known(max((n.low - listed) * MIN_DF_SHARE, 1), n.high - listed, n.sources),
            )


def relate_anova(scope: Scope, has_intercept: bool, is_classical: bool) -> None:
    k, df, total = (scope.exactly(key) for key in ("df_model", "df_resid", "df_total"))
    scope.relate("ss_total", np.add, "ss_model", "rss")
    scope.relate("ms_model", np.divide, "ss_model", k)
    scope.relate("ms_resid", np.divide, "rss", df)
    scope.relate("ms_resid", np.square, "sigma")
    scope.relate("ms_total", np.divide, "ss_total", total)
    if has_intercept and "weights" not in scope.prefix[0].options:
        scope.relate("ms_total", np.square, "sd_y")
    scope.relate("r2", np.square, scope.size("r"))
    scope.relate("r2", lambda rss, tss: 1 - rss / tss, "rss", "ss_total")
    scope.relate("r2", _r2_of_mean_squares, "ms_resid", df, "ms_total", total)
    if has_intercept:
        scope.at_least("r2", [Known(0.0, 0.0)])
    # Without an intercept, programs adjust by n or by n - 1.
    lost = [replace(count, low=count.low - (not has_intercept)) for count in k]
    scope.relate(
        "adj_r2", lambda r2, k, df: adjusted_r2(1 - r2, 1, df + k + 1, k + 1), "r2", lost, df
    )
    if not (k and df):
        scope.at_most("adj_r2", scope["r2"])
    if is_classical:
        scope.relate("f", np.divide, "ms_model", "ms_resid")
        scope.relate("f", lambda r2, k, df: r2 / (1 - r2) * df / k, "r2", k, df)
    if scope.prefix[0].errors not in UNKNOWN_ERRORS:
        scope.relate("p", f_tail, k, df, "f")
    means = [mean for mean in scope["mean_y"] if mean.size.low]
    scope.relate("cv", lambda ms, mean: 100 * np.sqrt(ms) / mean, "ms_resid", means)
    scope.relate("jarque_bera_p", lambda test: np.exp(-test / 2), "jarque_bera")
    excess = [(kurtosis - Known(3, 3)).size for kurtosis in scope["kurtosis"]]
    scope.relate("jarque_bera", jarque_bera, "n", scope.size("skew"), excess)


def _r2_of_mean_squares(residual: Any, df: Any, total: Any, df_total: Any) -> Any:
    return 1 - residual * df / total / df_total


def _information(scope: Scope, assumed: Conventions) -> None:
    def criterion(key: str, loglik: Any, n: Any, k: Any) -> Any:
        rss = n * np.exp(-2 * loglik / n - 1) / (2 * np.pi)
        model = SimpleNamespace(loglik=loglik, n=n, parameters=k + 1, rss=rss)
        return conventions.INFORMATION[assumed.information](model, conventions.penalty(key, n[0]))

    counts = scope.exactly("n"), scope.exactly("df_model")
    for key in ("aic", "bic", "hqc"):
        if scope[key]:
            with suppress(AttributeError):  # the convention needs more than the table tells
                scope.relate(key, partial(criterion, key), "loglik", *counts)


def _df_of_tests(
    model: Scope, terms: Sequence[Scope], claim: TableClaim, assumed: Conventions
) -> list[Known]:
    """Return the degrees of freedom that the terms' tests and intervals may have."""
    supposed, is_classical = claim.options.get("df_of_tests"), claim.errors == "classical"
    if supposed == "normal" or any(entry.statistic == "z" for entry in claim.entries):
        return [Known(NORMAL_DF, NORMAL_DF)]
    ways = model["df_resid"]
    if not ways or claim.errors in UNKNOWN_ERRORS:
        ways = [Known(1, NORMAL_DF)]
    if not is_classical:  # some programs then use the normal distribution
        ways = [Known(df.low, NORMAL_DF, df.sources) for df in ways]
    if claim.was_read and len(ways) == 1 and ways[0].low < ways[0].high:
        level, tails = assumed.level_of(claim), assumed.halving(claim)
        ways = [common_df(terms, ways[0], level, tails, assumed.quantiles == "normal")]
    is_stated = claim.number("df_resid") or claim.options.get("reading") == "layout"
    if supposed == "own" and not (is_stated and is_classical):
        common = min(df.low for df in ways)
        fewest = max(min(common / 10, _SOME_DF), min(common / 2, FEW_DF), 1)
        return [Known(1 if claim.errors in UNKNOWN_ERRORS else fewest, NORMAL_DF)]
    return ways


def _signs(term: Scope, keys: Sequence[str]) -> None:
    """Every measure of a term's effect has its sign. To agree in that alone bears out no value."""
    for effect in (term["b"] or term["t"])[:1]:
        for key in keys if effect.size.low else ():
            limits = (0.0, math.inf) if effect.low > 0 else (-math.inf, 0.0)
            term.require(key, Known(*limits, effect.sources))
    for lower in term["lower"]:
        term.require("upper", Known(lower.low, math.inf, lower.sources))


def _term(term: Scope, claim: TableClaim, assumed: Conventions, df: list[Known]) -> None:
    level, tails = assumed.level_of(claim), assumed.halving(claim)
    is_normal = assumed.quantiles == "normal" and claim.options.get("df_of_tests") != "own"
    limit_df = [Known(NORMAL_DF, NORMAL_DF)] if is_normal else df
    printed_b, printed_se, lower, upper = (term[key] for key in ("b", "se", "lower", "upper"))
    term.relate("b", lambda lower, upper: (lower + upper) / 2, "lower", "upper")
    term.relate("beta", lambda lower, upper: (lower + upper) / 2, "beta_lower", "beta_upper")
    critical = partial(critical_t, level=level)
    if lower or upper:
        given = printed_b, printed_se, limit_df
        term.relate("lower", lambda b, se, df: b - critical(df) * se, *given)
        term.relate("upper", lambda b, se, df: b + critical(df) * se, *given)
    term.relate("se", lambda low, high, df: (high - low) / 2 / critical(df), lower, upper, limit_df)
    term.relate("t", np.divide, "b", "se")
    if not term["abs_t"] or term["t"]:
        term.relate("abs_t", np.abs, term.size("t"))
    term.relate("f", np.square, "abs_t")
    if claim.was_read and not printed_se and assumed.quantiles != "normal":
        # The interval and the test have the same df, whatever they are.
        sizes = [b.size for b in printed_b]
        widths = [high - low for low, high in zip(lower, upper, strict=False)]
        widths = [replace(width, low=max(width.low, 0.0)) for width in widths]
        term.relate(
            "p", lambda b, w, df: t_tails(df, 2 * b / w * critical(df)) / tails, sizes, widths, df
        )
    if is_intercept(term.prefix[-1]):  # PSPP gives its test one more
        df = [Known(count.low, count.high + 1, count.sources) for count in df]
    term.relate("p", lambda t, df: t_tails(df, t) / tails, "abs_t", df)
    if claim.errors == "classical":
        _covers_zero(term, (1 - level) / tails, assumed.quantiles == "normal")


def _sums_of_squares(term: Scope, model: Scope, is_classical: bool) -> None:
    own_df = term.exactly("df") or ([Known(1, 1)] if term["abs_t"] else [])
    exact_df = model.exactly("df_resid")
    for prefix in ("", "sequential_"):
        term.relate(f"{prefix}ms", np.divide, f"{prefix}ss", own_df)
        if is_classical:
            term.relate(f"{prefix}f", np.divide, f"{prefix}ms", model["ms_resid"])
            if prefix or not term["abs_t"]:
                term.relate(f"{prefix}p", f_tail, own_df, exact_df, f"{prefix}f")
    if not is_classical:
        return
    term.relate("tolerance", np.reciprocal, "vif")
    term.relate("semipartial", lambda beta, share: beta * np.sqrt(share), "beta", "tolerance")
    for key in ("partial", "semipartial"):
        term.relate(f"{key}2", np.square, term.size(key))
    if term["partial2"]:
        term.relate("partial2", lambda f, q, df: 1 - 1 / (1 + f * q / df), "f", own_df, exact_df)
    if term["semipartial2"]:
        inputs = "f", own_df, model["r2"], exact_df
        term.relate("semipartial2", lambda f, q, r2, df: f * q * (1 - r2) / df, *inputs)
        term.at_most("semipartial2", model["r2"])


def _covers_zero(term: Scope, alpha: float, is_normal: bool) -> None:
    """Whatever the df, an interval covers 0 just when the test is not significant.

    A normal interval is narrower than t's: at 95% and 3 df it leaves out 0 up to p = .145.
    """
    for lower, upper in zip(term["lower"][:1], term["upper"][:1], strict=False):
        sources = lower.sources | upper.sources
        if lower.high < 0 < upper.low:
            term.require("p", Known(alpha, 1.0, sources))
        elif lower.low > 0 or upper.high < 0:
            term.require("p", Known(0.0, 3 * alpha if is_normal else alpha, sources))


def _across_terms(model: Scope, slopes: Sequence[Scope], is_classical: bool) -> None:
    claim = model.prefix[0]
    if len(slopes) == 1 and (not counts_terms(claim) or model.exactly("df_model")):
        model.relate("r2", np.square, [x for x in slopes[0].size("beta") if x.high < math.inf])
        # Many tables put robust errors beside the classical F without a word.
        if is_classical and claim.options.get("reading") != "guessed":
            model.relate("f", np.square, slopes[0]["abs_t"])
    products = [(term["beta"][:1], term["r"][:1]) for term in slopes]
    if all(beta and r and beta[0].is_printed for beta, r in products):
        corners = [[a * b for a in x.limits for b in y.limits] for (x,), (y,) in products]
        sources = frozenset[Any]().union(*(x.sources | y.sources for (x,), (y,) in products))
        model.add("r2", Known(sum(map(min, corners)), sum(map(max, corners)), sources))


def relate_change(step: Scope, before: Scope, after: Scope) -> None:
    """Relate the change statistics to the two models, of which `after` is the larger."""
    step.relate("r2_change", np.subtract, after["r2"], before["r2"])
    step.relate("df_change", np.subtract, after.exactly("df_model"), before.exactly("df_model"))


def relate_test_of_change(scope: Scope) -> None:
    q, df = scope.exactly("df_change"), scope.exactly("df_resid")
    if scope["f_change"] or scope["p_change"]:
        scope.relate(
            "f_change", lambda gain, r2, q, df: gain / q / (1 - r2) * df, "r2_change", "r2", q, df
        )
        scope.relate("p_change", f_tail, q, df, "f_change")
