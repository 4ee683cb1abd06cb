"""Where programs differ, and a table does not say which way it went."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry, TableClaim
from conformance._claims.tables._spelling import is_intercept
from conformance._claims.tables._statistics import IN_UNITS
from conformance._verdicts._network import Interval
from modern._internals import information_penalty

UNKNOWN_STATISTIC = "we do not compute it, or cannot be sure what it is"


class NotCheckable(Exception):
    """A value cannot be computed. The argument says why, and what would settle it."""


def deviance(model: Any) -> Any:
    return model.n * np.log(model.rss / model.n)


def _sawa(model: Any) -> Any:
    q = model.n * model.full_variance / model.rss
    return deviance(model) + 2 * (model.parameters + 2) * q - 2 * q * q


def _per_row(model: Any, penalty: Any) -> Any:
    return (model.rss + penalty * model.df_model * model.full_variance) / model.n


FROM_EMPTY_MODEL = "R's leaps, which measures from the empty model"
INFORMATION: dict[str, Callable[[Any, Any], Any]] = {
    "R's AIC() and BIC(), which count the variance as a parameter": lambda m, penalty: (
        -2 * m.loglik + penalty * (m.parameters + 1)
    ),
    "R's insight and modelsummary, which undo a logarithm of the response": lambda m, penalty: (
        -2 * (m.loglik + m.log_jacobian) + penalty * (m.parameters + 1)
    ),
    "Stata, statsmodels and gretl": lambda m, penalty: -2 * m.loglik + penalty * m.parameters,
    "R's step() and extractAIC(), SAS and SPSS": lambda m, penalty: (
        deviance(m) + penalty * m.parameters
    ),
    "R's step() with k = log(n), which calls its BIC an AIC": lambda m, _: (
        deviance(m) + np.log(m.n) * m.parameters
    ),
    "SAS's PROC REG, whose BIC is Sawa's": lambda m, penalty: (
        deviance(m) + 2 * m.parameters if penalty == 2 else _sawa(m)
    ),
    "SAS's PROC GLMSELECT": lambda m, penalty: (
        deviance(m) + penalty * m.parameters + (m.n + 2 if penalty == 2 else 0)
    ),
    FROM_EMPTY_MODEL: lambda m, penalty: m.n * np.log(m.rss / m.ss_total) + penalty * m.parameters,
    "EViews, which divides by n": lambda m, penalty: (-2 * m.loglik + penalty * m.parameters) / m.n,
    "James et al., second edition": _per_row,
    "James et al., first edition": lambda m, penalty: _per_row(m, penalty) / m.full_variance,
}
"""An information criterion from a model and the penalty for each parameter, by whose it is."""

CP: dict[str, Callable[[Any], Any]] = {
    "Mallows": lambda m: m.rss / m.full_variance - m.n + 2 * m.parameters,
    "James et al., in the units of the mean square": lambda m: _per_row(m, 2),
    "R's add1() and drop1(), in the units of the RSS": lambda m: (
        m.rss + 2 * m.parameters * m.full_variance
    ),
}

_TENTH = dict.fromkeys(".+†", 0.1)
LEGENDS: dict[str, Mapping[str, float]] = {
    "* .05, ** .01, *** .001": {"*": 0.05, "**": 0.01, "***": 0.001},
    "a mark for .1, * .05, ** .01, *** .001": _TENTH | {"*": 0.05, "**": 0.01, "***": 0.001},
    "* .1, ** .05, *** .01": {"*": 0.1, "**": 0.05, "***": 0.01},
    "* .05, ** .01": {"*": 0.05, "**": 0.01},
    "a mark for .1, * .05, ** .01": _TENTH | {"*": 0.05, "**": 0.01},
    "* .05": {"*": 0.05},
    "* .01, ** .001": {"*": 0.01, "**": 0.001},
}

_ROUNDED_P = 0.0005
_R_DIGITS = 7
_FLOORS = (1e-3, 1e-4, 1e-5, 2e-16, 2.2e-16)  # p-values that are often bounds with no "<"
ROBUST = ("HC1", "HC3", "HC0", "HC2")
RESCALED_ROBUST = ("HC2 times n/(n-k)", "HC3 times n/(n-k)")
UNKNOWN_ERRORS = ("clustered", "other")
_USUAL = "with the correction G/(G-1) * (n-1)/(n-k)"
CORRECTIONS = {
    "CR1": f"{_USUAL}, as in Stata's regress and areg, sandwich's HC1 and statsmodels",
    "nested": f"{_USUAL}, where k leaves out the effects nested in the clusters, as in fixest, "
    "pyfixest, reghdfe and xtreg",
    "within": f"{_USUAL}, where k counts the slopes and a constant, as in lfe",
    "slopes": f"{_USUAL}, where k counts only the slopes, as in plm's sss",
    "CR0": "with no correction (CR0)",
    "clusters": "with the correction G/(G-1), as in sandwich's HC0",
    "rows": "with the correction n/(n-k), as in plm's HC1",
    "CR2": "with Bell and McCaffrey's correction (CR2), as in estimatr and clubSandwich",
    "CR3": "with the correction CR3",
    "jackknife": "by the jackknife, which is CR3 times (G-1)/G",
}
"""The corrections of errors in G clusters, for a model of n rows and k parameters."""


def penalty(statistic: str, n: Any) -> Any:
    """Return what an information criterion charges for each parameter."""
    return 2 * np.log(np.log(n)) if statistic == "hqc" else information_penalty(statistic, n)


@dataclass(frozen=True)
class Conventions:
    """One choice for each convention. The last four only ever explain a mismatch."""

    rows: str = "each model's own complete rows"
    weights: str = "precisions, as in R"
    storage: str = "double"
    scaling: tuple[str, str] = ("", "")  # what was done, and to which variables
    fit_units: str = "rescaled"
    other_intercept: bool = False  # whether it is there, unlike in the formula, or the reverse
    count: str = "n"
    unabsorbed: tuple[str, ...] = ()  # those of the effects `if_needed` that a model does without
    singletons: str = "kept"
    constant: str = "average"
    explained: str = "whole"
    within_df: str = "n less the effects"
    tested: str = "slopes"
    errors: str = ""  # if it is not the usual one of the kinds that the claim allows
    cluster: str = ""  # a column that we guessed
    distribution: str = "t"
    quantiles: str = "as the tests"
    intercept_df: int = 0
    sums: str = "III"
    overall_f: str = "robust"
    total: str = "zero"
    beta: str = "standard deviations"
    bracket: str = "se"
    rmse: str = "df"
    rounded_up: bool = False  # whether every p-value is
    level: float = 0.95
    legend: str = next(iter(LEGENDS))
    information: str = next(iter(INFORMATION))
    full: str = "own"
    cp: str = next(iter(CP))
    one_tailed: bool = False
    recoded: tuple[str, str] | None = None  # a variable, and the level that becomes its reference
    n: int | None = None

    def level_of(self, claim: TableClaim) -> float:
        return claim.options.get("level", self.level)

    def halving(self, claim: TableClaim) -> int:
        """Return what a two-tailed p-value is divided by."""
        return 2 if self.one_tailed or claim.options.get("tails") == 1 else 1


@dataclass(frozen=True)
class Convention:
    """A field of :class:`Conventions`: its choices, and the values that it affects.

    `hint` is what settles it. If it has one, a table that fits none of the choices is not blamed.
    """

    choices: Mapping[Any, str]  # each with a sentence that names it, or "" if that is idle
    statistics: tuple[str, ...]  # none means all
    is_open: Callable[[TableClaim], bool] = lambda claim: True
    hint: str = ""
    shown_by: str = ""  # it is tried only if such a value fails
    by_model: bool = False  # whether the models of one table may differ in it

    def affects(self, claim: TableClaim, entry: Entry) -> bool:
        if entry.statistic == "other":
            return False
        if entry.statistic in ("added", "removed", "stop"):
            return not self.statistics or claim.options.get("by") in set(self.statistics) & {"aic"}
        return not self.statistics or entry.statistic in self.statistics


OWN_ROWS, CLAIM_ROWS, TABLE_ROWS, FILE_ROWS = (
    Conventions.rows,
    "the rows that are complete in all the variables described",
    "the rows that are complete in all of the table's variables",
    "the rows that are complete in every column of the data",
)
PRECISIONS, ANALYTIC, FREQUENCIES, UNWEIGHTED_MEANS = (
    Conventions.weights,
    "Stata's analytic weights, scaled to average 1",
    "frequencies",
    "precisions, as in gretl",
)
MEASURES, PREDICTORS, MODERATED, INDICATORS, BOTH_SIDES, EVERYTHING = (
    "the predictors other than indicators",
    "all the predictors",
    "the measures in interactions and powers",
    "the indicators",
    "the response and the predictors other than indicators",
    "the response and all the predictors",
)
CENTRED, STANDARDIZED, RECODED = "centred", "standardized", "coded 1 and 2"
BY_TWO_SDS = "centred and divided by two standard deviations"
_SCALINGS = (
    *((CENTRED, which) for which in (MEASURES, MODERATED, PREDICTORS)),
    *((STANDARDIZED, which) for which in (MEASURES, PREDICTORS, BOTH_SIDES, EVERYTHING)),
    (BY_TWO_SDS, MEASURES),
    (RECODED, INDICATORS),
)
_BRACKETS = {"se": "standard errors", "t": "t statistics"}
_BRACKETS |= {"abs_t": "absolute t statistics", "p": "p-values"}
LIMITS = ("lower", "upper", "beta_lower", "beta_upper")
_TESTS = ("p", "stars", "bracket", *LIMITS)
INFERENCE = ("se", "t", "abs_t", "z", "f", *_TESTS)


def _has_rows(claim: TableClaim) -> bool:
    return claim.dataset.table is not None


def has_open_errors(claim: TableClaim) -> bool:
    """Say whether the kind of errors must be found. Robust ones often go undeclared."""
    is_silent = "errors" not in claim.options and claim.options.get("reading") == "guessed"
    is_open = is_silent or claim.errors in ("robust", "unstated", "clustered")
    return is_open and claim.method == "regression" and _has_rows(claim)


def _may_be_robust(claim: TableClaim) -> bool:
    return has_open_errors(claim) or (claim.has_data and claim.errors != "classical")


def _hides_intercept(claim: TableClaim) -> bool:
    is_guessed = claim.method == "regression" and claim.options.get("reading") == "guessed"
    return is_guessed and not any(map(is_intercept, claim.terms))


def _absorbs(claim: TableClaim) -> bool:
    return _has_rows(claim) and "absorb" in claim.options


def _named(choices: Any, sentence: str, *, usual: Any = None) -> dict[Any, str]:
    return {choice: "" if choice == usual else sentence.format(choice) for choice in choices}


CONVENTIONS = {
    # The choices for this, and for the errors, depend on the model.
    "unabsorbed": Convention(
        {}, (), lambda claim: "absorb" in claim.options.get("if_needed", ()), by_model=True
    ),
    "singletons": Convention(
        {"kept": "", "dropped": "Rows that are alone in their level of an effect are left out."},
        (),
        _absorbs,
    ),
    "constant": Convention(
        {"average": "", "first": "The constant is that of the first level of each fixed effect."},
        (),
        lambda claim: _absorbs(claim) and any(map(is_intercept, claim.terms)),
        shown_by="b",
        by_model=True,
    ),
    "explained": Convention(
        {
            "whole": "",
            "within": "R2 is that within the fixed effects, as in Stata's xtreg and in plm.",
            "demeaned": "R2 is that within the fixed effects, and is adjusted for the slopes only.",
            "zero": "R2 is taken about zero, as for dummy variables with no intercept.",
        },
        ("r", "r2", "adj_r2", "ss_model", "ss_total", "ms_model", "ms_total"),
        _absorbs,
        by_model=True,
    ),
    "rows": Convention(
        _named((OWN_ROWS, CLAIM_ROWS, TABLE_ROWS, FILE_ROWS), "The table uses {}.", usual=OWN_ROWS),
        (),
        lambda claim: _has_rows(claim) and bool(claim.dataset.table.isna().any(axis=None)),  # type: ignore[union-attr]
    ),
    "weights": Convention(
        _named((PRECISIONS, ANALYTIC, FREQUENCIES, UNWEIGHTED_MEANS), "The weights are {}."),
        (),
        lambda claim: _has_rows(claim) and "weights" in claim.options,
    ),
    "within_df": Convention(
        {"n less the effects": ""}
        | _named(("n - 1", "n"), "The adjusted within R2 gives the total {} degrees of freedom."),
        ("adj_within_r2",),
        _absorbs,
    ),
    "count": Convention(
        {"n": "", "df_resid": "The sample size is taken from the degrees of freedom."},
        (),
        lambda claim: claim.has_data and claim.dataset.data.n is None,
    ),
    "other_intercept": Convention(
        {
            False: "",
            True: "The table does not show whether there is an intercept: the data decide.",
        },
        (),
        lambda claim: _has_rows(claim) and _hides_intercept(claim),
        shown_by="b",
        by_model=True,
    ),
    "scaling": Convention(
        {("", ""): ""}
        | {
            scaling: f"The table fits only if {scaling[1]} are {scaling[0]}."
            for scaling in _SCALINGS
        },
        (),
        lambda claim: claim.has_data and claim.method == "regression",
        shown_by="b",
        by_model=True,
    ),
    "fit_units": Convention(
        {"rescaled": "", "given": "The statistics of the fit are those before the rescaling."},
        (*sorted(IN_UNITS), "aic", "bic", "hqc"),
        lambda claim: claim.has_data and claim.method == "regression",
        by_model=True,
    ),
    "errors": Convention({}, INFERENCE, has_open_errors, by_model=True),
    "legend": Convention(
        _named(LEGENDS, "The table has no legend, and its stars are read as {}."),
        ("stars", "stars_change"),
        lambda claim: claim.has_data and "stars" not in claim.options,
    ),
    "distribution": Convention(
        {
            "t": "",  # with clusters, on one df fewer than their number; for CR2, Satterthwaite's
            "normal": "The tests use the normal distribution, not t.",
            "residual": "The tests use t on the residual degrees of freedom, not on the clusters'.",
            "clusters": "The tests use t on one degree of freedom fewer than there are clusters.",
        },
        _TESTS,
        _may_be_robust,
        by_model=True,
    ),
    "quantiles": Convention(
        {"as the tests": "", "normal": "The intervals use the normal distribution, not t."},
        LIMITS,
        hint="the intervals follow neither t nor the normal distribution, and may be a bootstrap's",
    ),
    "intercept_df": Convention(
        {0: "", 1: "The intercept is tested with one degree of freedom too many, as in PSPP 1.6."},
        ("p",),
        lambda claim: claim.has_data and any(map(is_intercept, claim.terms)),
    ),
    "sums": Convention(
        {"III": "", "II": "A term is tested without the interactions that contain it (type II)."},
        ("f", "ss", "ms", "p"),
        lambda claim: ":" in "".join(claim.terms) and claim.has_data,
    ),
    "overall_f": Convention(
        {"robust": "", "classical": "The overall F is the classical one, not a robust test."},
        ("f", "p", "stars"),
        _may_be_robust,
        by_model=True,
    ),
    "tested": Convention(
        {
            "slopes": "",
            "effects": "The overall F is the classical test of the slopes and the fixed effects.",
        },
        ("f", "p", "stars", "df_model", "ms_model"),
        _absorbs,
        by_model=True,
    ),
    "total": Convention(
        {
            "zero": "",
            "mean": "There is no intercept, but the total is taken about the mean.",
            "zero, n - 1": "There is no intercept, and R2 is adjusted with n - 1, as in gretl.",
        },
        (
            "r",
            "r2",
            "adj_r2",
            "f",
            "p",
            "stars",
            "df_model",
            "df_total",
            "ss_model",
            "ss_total",
            "ms_model",
            "ms_total",
        ),
        lambda claim: _has_rows(claim) and claim.method == "regression",
    ),
    "beta": Convention(
        {
            "standard deviations": "",
            "indicators": "The betas leave indicators as 0 and 1.",
            "refit": "The betas are those of a fit to standardized variables.",
            "zero": "The betas are scaled by sums of squares about zero.",
        },
        ("beta", "beta_lower", "beta_upper"),
        _has_rows,
    ),
    "rmse": Convention(
        {
            "df": "",
            "n": "The root mean square error divides by n, not by the residual df.",
            "weights": "The root mean square error divides by the sum of the weights.",
            "unweighted": "The root mean square error is that of the residuals, not weighted.",
        },
        ("rmse",),
        lambda claim: claim.has_data,
        by_model=True,
    ),
    "bracket": Convention(
        {key: f"The numbers in brackets are {words}." for key, words in _BRACKETS.items()},
        ("bracket",),
        lambda claim: "bracket" not in claim.options,
        'the table does not say what the brackets hold; if standard errors, say `bracket = "se"`',
    ),
    "level": Convention(
        _named((0.95, 0.9, 0.99), "The intervals are at the level of {:.0%}."),
        LIMITS,
        lambda claim: "level" not in claim.options,
        "the intervals are not those of 90, 95 or 99%; give their `level`",
    ),
    "information": Convention(
        _named(INFORMATION, "The information criteria follow {}."),
        ("aic", "bic", "hqc"),
        lambda claim: claim.has_data or claim.method == "regression",
        "the information criteria follow none of the conventions that we know",
    ),
    "full": Convention(
        {"own": "", "every": "Cp takes its variance from the model of all the numeric columns."},
        ("cp",),
        lambda claim: claim.has_data and "full" not in claim.options,
    ),
    "cp": Convention(
        _named(CP, "Cp is that of {}."),
        ("cp",),
        lambda claim: claim.has_data,
        "Cp follows none of the conventions that we know; it may take its variance from another "
        "model, which `full` names",
    ),
    "storage": Convention(
        {"double": "", "single": "The data were held in single precision, as Stata holds them."},
        (),
        lambda claim: _has_rows(claim) and not claim.dataset.rounded,
    ),
}


def stars_interval(stars: str, legend: Mapping[str, Any]) -> Interval | None:
    """Return the p-values that a legend marks so, or None if it has no such mark.

    A mark that the legend defines twice has both meanings.
    """
    levels = {mark: np.atleast_1d(level).tolist() for mark, level in legend.items()}
    own = [1.0] if stars == "none" else levels.get(stars)
    if own is None:
        return None
    below = (min(other) for other in levels.values() if max(other) < min(own))
    return max(below, default=0.0), max(own)


def may_go_unmarked(entry: Entry) -> bool:
    """Say whether this is a lack of stars beside the intercept or the model, which is common."""
    return entry.value == "none" and (entry.term is None or is_intercept(entry.term))


def marked_levels(stars: str, claim: TableClaim) -> Interval | None:
    """Return the p-values that a mark may stand for. Some programs round p before they mark it.

    That allowance is not added to a reading that supposes other degrees of freedom.
    """
    legend = claim.options.get("stars")
    found = stars_interval(stars, legend) if legend else any_legend(stars)
    if found is None or not claim.was_read or "df_of_tests" in claim.options:
        return found
    low, high = found
    return low - min(_ROUNDED_P, low / 2), high + min(_ROUNDED_P, high / 2)


def any_legend(stars: str) -> Interval | None:
    """Return the p-values that some usual legend marks so."""
    found = [levels for legend in LEGENDS.values() if (levels := stars_interval(stars, legend))]
    return (min(low for low, _ in found), max(high for _, high in found)) if found else None


def as_displayed(
    number: Number, claim: TableClaim, *, is_p: bool = False, rounded_up: bool = False
) -> Interval:
    """Return the values that a program could display so, by its habits beyond plain rounding.

    R's console writes its bound of 2.2e-16 as 2e-16.
    Some makers of tables round every p-value up. With no data, the other p-values must show that.
    """
    low, high = number.interval
    twice = claim.options.get("rounded_twice", False)
    if claim.was_read and number.relation == "<" and number.value < 0:
        return low, 0.0  # "<-0.01" may mean negative, and smaller than that in size
    if claim.was_read and not claim.has_data and is_p and number.value in _FLOORS:
        return 0.0, high
    if number.relation:
        return low, high + (number.half_unit if twice and number.value < 1e-15 else 0)
    if is_p and (rounded_up or (claim.has_data and claim.options.get("reading") == "guessed")):
        return (
            number.value - 2 * number.half_unit,
            number.value if rounded_up and number.value else high,
        )
    half = _widest_rounding(number, claim)
    return min(low, number.value - half), max(high, number.value + half)


def _widest_rounding(number: Number, claim: TableClaim) -> float:
    """Return how far a value may be from its display, if that is padded or rounded twice.

    The zeros that end a long whole number may only hold places, and so may those past the seventh
    digit in a table that never shows more. R's console also rounds twice, and pads a mantissa.
    Whoever copies a program's output may round twice too.
    """
    twice, digits = claim.options.get("rounded_twice", False), number.digits
    kept, is_copied = len(digits), claim.was_read and not claim.has_data
    if number.text.lstrip("-−").isdigit():
        kept = max(len(digits.rstrip("0")), 4)
    elif twice and "e" in number.text:
        kept = len(digits.rstrip("0"))
    elif claim.most_digits <= _R_DIGITS:
        kept = _R_DIGITS
    # Some makers of tables round to significant digits first, and then to decimals.
    twice = twice or is_copied or claim.options.get("reading") == "guessed"
    return number.half_unit * 10.0 ** max(len(digits) - kept, 0) * (1.1 if twice else 1.0)
