"""What a table may print, by the keys of a case file, and what a report calls each."""

from dataclasses import dataclass
from typing import Any

TERM = {
    "b": "coefficient",
    "se": "standard error",
    "t": "t",
    "abs_t": "absolute t",
    "z": "z",
    "p": "p-value",
    "stars": "stars",
    "bracket": "number in brackets",
    "lower": "lower confidence limit",
    "upper": "upper confidence limit",
    "beta": "beta",
    "beta_lower": "lower limit for beta",
    "beta_upper": "upper limit for beta",
    "r": "zero-order correlation",
    "partial": "partial correlation",
    "partial2": "squared partial correlation",
    "semipartial": "semipartial correlation",
    "semipartial2": "squared semipartial correlation",
    "vif": "VIF",
    "tolerance": "tolerance",
    "f": "partial F",
    "ss": "partial sum of squares",
    "ms": "partial mean square",
    "df": "degrees of freedom",
    "sequential_ss": "sequential sum of squares",
    "sequential_ms": "sequential mean square",
    "sequential_f": "sequential F",
    "sequential_p": "sequential p-value",
}
CHANGE = {
    "r2_change": "change in R2",
    "f_change": "F of the change",
    "p_change": "p-value of the change",
    "stars_change": "stars of the change",
    "df_change": "df of the change",
    "df_change_resid": "residual df of the change",
}
MODEL = {
    "n": "n",
    "n_dropped": "rows dropped",
    "r": "multiple R",
    "r2": "R2",
    "r2_centred": "centred R2",
    "adj_r2": "adjusted R2",
    "pred_r2": "predicted R2",
    "press": "PRESS",
    "sigma": "residual standard error",
    "rmse": "root mean square error",
    "f": "F",
    "p": "p-value of F",
    "stars": "stars of F",
    "df_model": "model df",
    "df_resid": "residual df",
    "df_total": "total df",
    "ss_model": "model sum of squares",
    "rss": "residual sum of squares",
    "ss_total": "total sum of squares",
    "ms_model": "model mean square",
    "ms_resid": "residual mean square",
    "ms_total": "total mean square",
    "cp": "Cp",
    "aic": "AIC",
    "bic": "BIC",
    "sbc": "SBC",
    "hqc": "Hannan-Quinn criterion",
    "loglik": "log-likelihood",
    "mean_y": "mean of the response",
    "sd_y": "SD of the response",
    "cv": "coefficient of variation",
    "durbin_watson": "Durbin-Watson statistic",
    "residual_min": "least residual",
    "residual_q1": "first quartile of the residuals",
    "residual_median": "median residual",
    "residual_q3": "third quartile of the residuals",
    "residual_max": "greatest residual",
    "skew": "skewness of the residuals",
    "kurtosis": "kurtosis of the residuals",
    "jarque_bera": "Jarque-Bera statistic",
    "jarque_bera_p": "Jarque-Bera p-value",
    "condition_number": "condition number",
}
VARIABLE = {
    "n": "n",
    "mean": "mean",
    "sd": "SD",
    "se": "standard error of the mean",
    "variance": "variance",
    "min": "minimum",
    "median": "median",
    "max": "maximum",
}
PAIR = {"r": "correlation", "p": "p-value of the correlation", "stars": "stars of the correlation"}
CHOICES = {
    "set": "chosen set",
    "rank": "rank",
    "added": "term added",
    "removed": "term removed",
    "stop": "end of the search",
}
COUNTS = (
    "n",
    "n_dropped",
    "df",
    "df_model",
    "df_resid",
    "df_total",
    "df_change",
    "df_change_resid",
)
MOVE_TEST = (
    "f",
    "p",
    "ss",
    "df",
    "ms",
    "t",
    "b",
    "se",
    "beta",
    "partial",
    "partial2",
    "tolerance",
    "vif",
)
"""A candidate's keys that are about the term itself. Its others are about the model it leads to."""


@dataclass(frozen=True)
class ByName:
    """A table whose keys are the names of terms or variables."""

    element: Any


def _numbers(*words: Any) -> dict[str, Any]:
    return {key: str if key.startswith("stars") else float for each in words for key in each}


_TERMS = ByName(_numbers(TERM))
_OTHER = {"other": ByName(object)}
PRINTED: dict[str, dict[str, Any]] = {
    "regression": {**_numbers(MODEL, CHANGE), "terms": _TERMS, "excluded": _TERMS, **_OTHER},
    "best-subsets": {
        "rows": [
            {**_numbers(MODEL), "terms": _TERMS, "set": list, "rank": float}
            | {"model": list, "size": int, "place": int}
        ],
        "best_size": _numbers(("adj_r2", "cp", "aic", "bic")),
        **_OTHER,
    },
    "stepwise": {
        "steps": [
            {**_numbers(MODEL, CHANGE), "terms": _TERMS, "before": _numbers(MODEL)}
            | {"candidates": ByName(_numbers(MODEL, MOVE_TEST))}
            | {"added": str, "removed": str, "stop": bool}
        ],
        **_OTHER,
    },
    "descriptives": {
        **{key: ByName(float) for key in VARIABLE},
        **{key: ByName(ByName(kind)) for key, kind in _numbers(PAIR).items()},
        **_OTHER,
    },
}
"""The shape of each method's `printed`. A float is a printed number, and an int says which row."""

DESCRIBING = ("model", "size", "place")
"""Keys that say which subset a row is about, and claim nothing."""

ERRORS = ("classical", "HC0", "HC1", "HC2", "HC3", "robust", "unstated", "clustered", "other")
_SHARED = {"weights": str, "where": str, "rounded_twice": bool, "stars": dict, "tails": (1, 2)}
OPTIONS: dict[str, dict[str, Any]] = {
    "regression": {
        **dict.fromkeys(("formula", "previous", "full"), str),
        **{
            "errors": ERRORS,
            "rescaled": bool,
            "bracket": ("se", "t", "abs_t", "p"),
            "level": float,
            "complete": bool,
            **_SHARED,
        },
    },
    "best-subsets": {
        **{"formula": str, "search": ("exhaustive", "forward", "backward", "other")},
        **{"include": list, "level": float, "complete": bool, "full": str, **_SHARED},
    },
    "stepwise": {
        **{"formula": str, "start": list, "include": list, "enter": float, "remove": float},
        **{"direction": ("forward", "backward", "both"), "by": ("f", "p", "aic", "bic")},
        **{"level": float, "complete": bool, "full": str, **_SHARED},
    },
    "descriptives": {"variables": list, **_SHARED},
}
"""Each method's options: a type, or the values allowed."""
