"""The relations that hold among the values of any least-squares table."""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry, TableClaim, is_intercept
from conformance._claims.tables._vocabulary import COUNTS
from conformance._verify._network import ANYTHING, Interval, Known, Network, Scope
from conformance._verify.tables import _conventions as conventions
from conformance._verify.tables._conventions import Reading
from conformance._verify.tables._statistics import critical_t, f_tail, t_tails

_LARGE_DF = 1e9
_DOMAINS = {
    **dict.fromkeys(("r", "partial", "semipartial"), (-1.0, 1.0)),
    **dict.fromkeys(("p", "p_change", "sequential_p", "jarque_bera_p"), (0.0, 1.0)),
    **dict.fromkeys(("partial2", "semipartial2", "tolerance", "r2_change"), (0.0, 1.0)),
    **dict.fromkeys(
        ("se", "abs_t", "sigma", "sd", "sd_y", "variance", "f_change"), (0.0, math.inf)
    ),
    **dict.fromkeys(("f", "ss", "ms", "rss", "ms_resid", "ms_model", "ss_model"), (0.0, math.inf)),
    **dict.fromkeys(("ss_total", "ms_total", "sequential_ss", "sequential_f"), (0.0, math.inf)),
    **dict.fromkeys(COUNTS, (0.0, math.inf)),
    **dict.fromkeys(("r2", "adj_r2"), (-math.inf, 1.0)),
    "vif": (1.0, math.inf),
    "durbin_watson": (0.0, 4.0),
}
_SAME = {"stars": "p", "stars_change": "p_change", "z": "t", "df_change_resid": "df_resid"}


def domain(quantity: Any) -> Interval:
    return _DOMAINS.get(quantity[-1], ANYTHING)


def network_of(
    claims: Sequence[TableClaim], reading: Reading, unlisted: int = 0, without: Collection[Any] = ()
) -> Network:
    """Relate all the printed values. A model may be supposed to have some `unlisted` terms."""
    network, previous = Network(domain), None
    for claim in claims:
        scope = Scope(network, claim)
        for entry in claim.entries:
            if (claim, entry) not in without:
                _add_printed(scope, claim, entry, reading)
        if claim.method == "regression":
            _regression(scope, claim, reading, unlisted)
            if previous and set(previous.terms) < set(claim.terms):
                _change(scope, Scope(network, previous), scope)
            _test_of_change(scope)
            previous = claim
        elif claim.method == "stepwise":
            _steps(scope, claim)
        elif claim.method == "best-subsets":
            _rows(scope, claim)
        else:
            _descriptives(scope, claim)
    return network


def _add_printed(scope: Scope, claim: TableClaim, entry: Entry, reading: Reading) -> None:
    key, value = entry.statistic, entry.value
    found: Interval | None = None
    if isinstance(value, Number):
        is_count = key in COUNTS and not value.relation
        found = (value.value,) * 2 if is_count else conventions.as_displayed(value, claim)
        if key == "r2_change" and value.value < 0:  # a block was taken out
            found = -found[1], -found[0]
    elif key.startswith("stars") and not (
        value == "none" and (entry.term is None or is_intercept(entry.term))
    ):
        legend = claim.options.get("stars")
        found = (
            conventions.stars_interval(value, legend) if legend else conventions.any_legend(value)
        )
    if found and key != "other":
        key = reading.bracket if key == "bracket" else _SAME.get(key, key)
        place = entry.path[1:] if claim.method == "descriptives" else entry.path[:-1]
        scope.within(*place).add(key, Known(*found, frozenset([(claim, entry)]), is_printed=True))


def counts_terms(claim: TableClaim) -> bool:
    """Say whether a model's size is taken from the terms listed, on our own assumption."""
    has_slopes = any(not is_intercept(name) for name in claim.terms)
    return has_slopes and "complete" not in claim.options


def _regression(scope: Scope, claim: TableClaim, reading: Reading, unlisted: int) -> None:
    slopes = [scope.within("terms", name) for name in claim.terms if not is_intercept(name)]
    has_intercept = len(slopes) < len(claim.terms) or not claim.options.get("complete")
    is_complete = (
        bool(slopes)
        and claim.options.get("complete", True)
        and not any(each["df"] for each in slopes)
    )
    if is_complete:
        k = len(slopes) + unlisted * counts_terms(claim)
        # Without an intercept, some programs still take the total about the mean.
        scope.add("df_model", Known(k - (not has_intercept), k))
        if not has_intercept:
            scope.relate("df_resid", lambda n: n - k, "n")
    is_classical = claim.options.get("errors", "classical") == "classical"
    _counts(scope, len(slopes), has_intercept)
    _anova(scope, has_intercept, is_classical)
    if has_intercept and "weights" not in claim.options:
        _likelihood(scope)
    if has_intercept:
        _information(scope, reading)
    printed = {entry.term for entry in claim.entries}
    for name in filter(printed.__contains__, claim.terms):
        _term(scope.within("terms", name), scope, claim, reading)
    for name in claim.layout.get("excluded", ()):
        term = scope.within("excluded", name)
        term.relate("p", lambda t, df: t_tails(df - 1, t), term.size("t"), scope["df_resid"])
        term.relate("partial", lambda t, df: t / np.sqrt(t * t + df - 1), "t", scope["df_resid"])
    if is_complete and has_intercept and not unlisted:
        _across_terms(scope, slopes, is_classical)


def _counts(scope: Scope, listed: int, has_intercept: bool) -> None:
    scope.relate("df_total", np.add, "df_model", "df_resid")
    if has_intercept:
        scope.relate("n", lambda df: df + 1, "df_total")
        printed_n = [each for each in scope["n"] if each.is_printed]
        if not scope["df_resid"]:
            scope.relate("df_resid", lambda n, k: n - k - 1, printed_n, "df_model")
        if not scope["df_model"]:
            scope.relate("df_model", lambda n, df: n - df - 1, printed_n, "df_resid")
        if not scope["df_total"]:
            scope.relate("df_total", lambda n: n - 1, printed_n)
    if not scope["df_resid"]:
        for n in scope["n"]:
            scope.add("df_resid", Known(1, n.high - listed, n.sources))


def _anova(scope: Scope, has_intercept: bool, is_classical: bool) -> None:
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
    scope.relate(
        "r2",
        lambda ms, df, mean_square, total: 1 - ms * df / mean_square / total,
        "ms_resid",
        df,
        "ms_total",
        total,
    )
    if has_intercept:
        scope.at_least("r2", [Known(0.0, 0.0)])
    # Without an intercept, programs adjust by n or by n - 1.
    lost = [Known(each.low - (not has_intercept), each.high, each.sources) for each in k]
    scope.relate("adj_r2", lambda r2, k, df: 1 - (1 - r2) * (df + k) / df, "r2", lost, df)
    if not (k and df):
        scope.at_most("adj_r2", scope["r2"])
    if is_classical:
        scope.relate("f", np.divide, "ms_model", "ms_resid")
        scope.relate("f", lambda r2, k, df: r2 / (1 - r2) * df / k, "r2", k, df)
    if scope.prefix[0].options.get("errors") not in ("clustered", "other"):
        scope.relate("p", f_tail, k, df, "f")
    scope.relate(
        "cv",
        lambda ms, mean: 100 * np.sqrt(ms) / mean,
        "ms_resid",
        [each for each in scope["mean_y"] if each.size.low],
    )
    scope.relate("jarque_bera_p", lambda test: np.exp(-test / 2), "jarque_bera")
    excess = [Known(each.low - 3, each.high - 3, each.sources).size for each in scope["kurtosis"]]
    scope.relate(
        "jarque_bera",
        lambda n, skew, excess: n / 6 * (skew**2 + excess**2 / 4),
        "n",
        scope.size("skew"),
        excess,
    )


def _likelihood(scope: Scope) -> None:
    def gaussian(ms: Any, df: Any, n: Any) -> Any:
        return -n / 2 * (np.log(2 * np.pi * ms * df / n) + 1)

    scope.relate("loglik", gaussian, "ms_resid", scope.exactly("df_resid"), scope.exactly("n"))


def _information(scope: Scope, reading: Reading) -> None:
    for key in ("aic", "bic", "hqc"):

        def criterion(loglik: Any, n: Any, k: Any, key: str = key) -> Any:
            rss = n * np.exp(-2 * loglik / n - 1) / (2 * np.pi)
            model = SimpleNamespace(loglik=loglik, n=n, parameters=k + 1, rss=rss)
            return conventions.INFORMATION[reading.information](
                model, conventions.penalty(key, n[0])
            )

        with suppress(AttributeError):  # the convention needs more than the table tells
            if scope[key]:
                scope.relate(
                    key, criterion, "loglik", scope.exactly("n"), scope.exactly("df_model")
                )


def _term(term: Scope, model: Scope, claim: TableClaim, reading: Reading) -> None:
    errors, exact_df = claim.options.get("errors", "classical"), model.exactly("df_resid")
    df = model["df_resid"] or [Known(1, _LARGE_DF)]
    if any(each.statistic == "z" for each in claim.entries):
        df = [Known(_LARGE_DF, _LARGE_DF)]
    elif errors != "classical":  # some programs then use the normal distribution, or fewer df
        df = [
            Known(1 if errors in ("clustered", "other") else each.low, _LARGE_DF, each.sources)
            for each in df
        ]
    level = claim.options.get("level", reading.level)
    limit_df = df if reading.quantiles != "normal" else [Known(_LARGE_DF, _LARGE_DF)]
    printed_b, printed_se = term["b"], term["se"]
    term.relate("b", lambda lower, upper: (lower + upper) / 2, "lower", "upper")
    term.relate("beta", lambda lower, upper: (lower + upper) / 2, "beta_lower", "beta_upper")
    if printed_b and printed_se:
        term.relate(
            "lower",
            lambda b, se, df: b - critical_t(df, level) * se,
            printed_b,
            printed_se,
            limit_df,
        )
        term.relate(
            "upper",
            lambda b, se, df: b + critical_t(df, level) * se,
            printed_b,
            printed_se,
            limit_df,
        )
    term.relate(
        "se",
        lambda lower, upper, df: (upper - lower) / 2 / critical_t(df, level),
        "lower",
        "upper",
        limit_df,
    )
    term.relate("t", np.divide, "b", "se")
    if errors == "classical" and term["vif"] + term["tolerance"]:
        term.relate("tolerance", np.reciprocal, "vif")
        term.relate(
            "semipartial", lambda beta, tolerance: beta * np.sqrt(tolerance), "beta", "tolerance"
        )
    for each in term["t"] or term["b"]:  # every measure of a term's effect has its sign
        for key in ("beta", "partial", "semipartial") if each.size.low else ():
            limits = (0.0, math.inf) if each.low > 0 else (-math.inf, 0.0)
            term.add(key, Known(*limits, each.sources))
    if not term["abs_t"] or term["t"]:
        term.relate("abs_t", np.abs, term.size("t"))
    term.relate("f", np.square, "abs_t")
    tails = 2 if reading.one_tailed or claim.options.get("tails") == 1 else 1
    if is_intercept(term.prefix[-1]):  # PSPP gives its test one more
        df = [Known(each.low, each.high + 1, each.sources) for each in df]
    term.relate("p", lambda t, df: t_tails(df, t) / tails, "abs_t", df)
    own_df = term.exactly("df") or [Known(1, 1)] * bool(term["abs_t"])
    for prefix in ("", "sequential_"):
        term.relate(f"{prefix}ms", np.divide, f"{prefix}ss", own_df)
        if errors == "classical":
            term.relate(f"{prefix}f", np.divide, f"{prefix}ms", model["ms_resid"])
            if prefix or not term["abs_t"]:
                term.relate(f"{prefix}p", f_tail, own_df, exact_df, f"{prefix}f")
    if errors == "classical":
        for key in ("partial", "semipartial"):
            term.relate(f"{key}2", np.square, term.size(key))
        if term["partial2"]:
            term.relate(
                "partial2", lambda f, q, df: 1 - 1 / (1 + f * q / df), "f", own_df, exact_df
            )
        if term["semipartial2"]:
            term.relate(
                "semipartial2",
                lambda f, q, r2, df: f * q * (1 - r2) / df,
                "f",
                own_df,
                model["r2"],
                exact_df,
            )
            term.at_most("semipartial2", model["r2"])


def _across_terms(model: Scope, slopes: Sequence[Scope], is_classical: bool) -> None:
    if (len(slopes) == 1 and not counts_terms(model.prefix[0])) or (
        len(slopes) == 1 and model.exactly("df_model")
    ):
        model.relate(
            "r2", np.square, [each for each in slopes[0].size("beta") if each.high < math.inf]
        )
        if is_classical:
            model.relate("f", np.square, slopes[0]["abs_t"])
    products = [(term["beta"][:1], term["r"][:1]) for term in slopes]
    if all(beta and r and beta[0].is_printed for beta, r in products):
        corners = [
            [a * b for a in (x.low, x.high) for b in (y.low, y.high)] for (x,), (y,) in products
        ]
        sources = frozenset[Any]().union(*(x.sources | y.sources for (x,), (y,) in products))
        model.add("r2", Known(sum(map(min, corners)), sum(map(max, corners)), sources))


def _change(step: Scope, before: Scope, after: Scope) -> None:
    """Relate the change statistics to the two models, of which `after` is the larger."""
    step.relate("r2_change", np.subtract, after["r2"], before["r2"])
    step.relate("df_change", np.subtract, after.exactly("df_model"), before.exactly("df_model"))


def _test_of_change(scope: Scope) -> None:
    q, df = scope.exactly("df_change"), scope.exactly("df_resid")
    if scope["f_change"] or scope["p_change"]:
        scope.relate(
            "f_change", lambda gain, r2, q, df: gain / q / (1 - r2) * df, "r2_change", "r2", q, df
        )
        scope.relate("p_change", f_tail, q, df, "f_change")


def _steps(scope: Scope, claim: TableClaim) -> None:
    """A step's candidates, the model after it and the start of the next step tell of one model."""
    steps = claim.layout.get("steps", ())
    for number, step in enumerate(steps, 1):
        here, before = scope.within("steps", number), scope.within("steps", number, "before")
        earlier, moved = scope.within("steps", number - 1), step.get("added", step.get("removed"))
        chosen = here.within("candidates", moved) if moved else before
        for key in ("rss", "r2", "aic", "bic", "cp"):
            before.relate(key, np.positive, earlier[key])
            here.relate(key, np.positive, chosen[key])
        for name in step.get("candidates", ()):
            other = here.within("candidates", name)
            for rss in other["rss"]:
                for start in before["rss"]:
                    change = Known(
                        rss.low - start.high, rss.high - start.low, rss.sources | start.sources
                    )
                    other.add("ss", change.size)
            if (
                claim.options.get("by") in ("aic", "bic")
                and name != moved
                and (moved or "stop" in step)
            ):
                other.at_least(claim.options["by"], chosen[claim.options["by"]])
        if "added" in step:
            here.relate("r2_change", np.subtract, "r2", before["r2"])
        if "removed" in step:
            here.relate("r2_change", np.subtract, before["r2"], "r2")
        _anova(here, has_intercept=True, is_classical=True)


def _rows(scope: Scope, claim: TableClaim) -> None:
    """All the subsets share a total, and the best of each size fits no worse than a smaller one."""
    best: dict[int, Scope] = {}
    for number, row in enumerate(claim.layout.get("rows", ()), 1):
        here = scope.within("rows", number)
        size = int(row.get("size", len(row.get("set", row.get("model", ())))))
        _anova(here, has_intercept=True, is_classical=True)
        scope.relate("ss_total", lambda rss, r2: rss / (1 - r2), here["rss"][:1], here["r2"][:1])
        if "model" not in row and claim.options.get("search") != "other":
            if size in best:
                here.at_most("r2", best[size]["r2"][:1])
            elif size - 1 in best:
                here.at_least("r2", best[size - 1]["r2"][:1])
                here.at_most("rss", best[size - 1]["rss"][:1])
            best.setdefault(size, here)


def _descriptives(scope: Scope, claim: TableClaim) -> None:
    for place in dict.fromkeys(
        each.path[1:] for each in claim.entries if each.statistic != "other"
    ):
        here = scope.within(*place)
        if len(place) == 1:
            here.relate("variance", np.square, "sd")
            here.relate("se", lambda variance, n: np.sqrt(variance / n), "variance", "n")
            for key in ("mean", "median"):
                here.at_least(key, here["min"])
                here.at_most(key, here["max"])
        elif place[0] != place[1]:
            here.relate("r", np.positive, scope.within(*place[::-1])["r"][:1])
            n = claim.dataset.data.n
            tails = 2 if claim.options.get("tails") == 1 else 1
            here.relate(
                "p",
                lambda r, n, tails=tails: (
                    t_tails(n - 2, r * np.sqrt((n - 2) / (1 - r * r))) / tails
                ),
                here.size("r"),
                [Known(n, n)] if n else [],
            )
