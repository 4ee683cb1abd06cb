"""What a table may print, by the keys of a case file, and what a report calls each."""

from dataclasses import dataclass
from typing import Any

from conformance._claims.tables._statistics import OF_CHANGE, OF_MODEL, OF_TERM

TERM, CHANGE, MODEL = (
    {key: statistic.name for key, statistic in statistics.items()}
    for statistics in (OF_TERM, OF_CHANGE, OF_MODEL)
)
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
SIGNED = ("b", "beta", "t", "z", "lower", "upper")
COUNTS = tuple(
    key for key, statistic in (OF_TERM | OF_CHANGE | OF_MODEL).items() if statistic.is_count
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
    return {key: str if key.startswith("stars") else float for group in words for key in group}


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
_SHARED: dict[str, Any] = {
    "weights": str,
    "where": str,
    "rounded_twice": bool,
    "stars": dict,
    "tails": (1, 2),
}
_SHARED |= {"table": str, "reading": ("guessed", "layout", "confirmed"), "filter_first": bool}
OPTIONS: dict[str, dict[str, Any]] = {
    "regression": {
        **dict.fromkeys(("formula", "previous", "full", "cluster"), str),
        **dict.fromkeys(("absorb", "if_needed"), list),
        **{
            "errors": ERRORS,
            "rescaled": bool,
            "bracket": ("se", "t", "abs_t", "p"),
            "level": float,
            "complete": bool,
            "column": int,
            "nested": bool,
            "may_be_negative": list,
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
