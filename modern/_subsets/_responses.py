"""Responses that are given as values or as a formula, turned into the names that searches take."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Set
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
import pandas as pd

from modern._data._arguments import one_or_several, positions
from modern._data._frames import as_frame, is_dask
from modern._data._moments import Moments
from modern._data._numbers import Names
from modern._data._pairing import check_paired
from modern._data._response import is_formula, plain_formula, read_once
from modern._data._tables import names_of
from modern._subsets._columns import Rows

P = ParamSpec("P")
R = TypeVar("R")


def takes_any_response(search: Callable[P, R]) -> Callable[P, R]:
    """Let `responses` have the forms of a regression's, and pair all rows that are given apart."""

    can_exclude = "exclude" in inspect.signature(search).parameters

    @wraps(search)
    def call(data: Any, *args: Any, **options: Any) -> Any:
        responses = options.get("responses")
        apart = {name: options.get(name) for name in ("weights", "block")}
        if _are_values(responses, data):
            data, options["responses"] = _join(read_once(data, y=responses, **apart), responses)
        else:
            check_paired(data, **apart)
            if isinstance(responses, str) and "~" in responses:
                data, options = _by_formula(data, responses, options, can_exclude)
        return cast(Any, search)(data, *args, **options)

    return cast(Any, call)


def _are_values(responses: Any, data: Any) -> bool:
    """What can be read as the names of columns is so read."""
    if responses is None or np.isscalar(responses) or isinstance(responses, Iterator | Set):
        return False
    if isinstance(data, Moments | Rows):
        return False
    if is_dask(responses) or hasattr(type(responses), "collect"):
        return True
    given, is_table = one_or_several(responses), isinstance(responses, pd.DataFrame | Mapping)
    if not is_table and all(isinstance(response, str) for response in given):
        return False
    try:
        positions(given, names := _names(data), "responses")
    except ValueError:  # a few entries are mistaken names, unless the rows are as few
        return is_table or len(as_frame(responses)) >= min(len(names) + 1, len(as_frame(data)))
    return False


def _names(data: Any) -> Names:
    if is_dask(data):
        return tuple(data.columns if hasattr(data, "columns") else range(data.shape[1]))
    return data.names if isinstance(data, Moments | Rows) else names_of(as_frame(data))


def _join(frame: pd.DataFrame, values: Any) -> tuple[pd.DataFrame, Names]:
    """Return the table with the responses as its last columns, and their names."""
    table = pd.DataFrame(as_frame(values, "responses"))
    if len(table) != len(frame):
        raise ValueError(f"responses has {len(table)} rows: give the {len(frame)} of the data")
    names = names_of(table)
    if not all(isinstance(name, str) for name in names):
        names = ("y",) if len(names) == 1 else tuple(f"y{j}" for j in range(len(names)))
    if both := [name for name in names if name in frame.columns]:
        raise ValueError(
            f"{both[0]!r} is the name of both a response and a column of the data: "
            "if they are the same, give only the name, and otherwise rename one"
        )
    table = table.set_axis(frame.index).set_axis(names, axis=1)
    return pd.concat([frame, table], axis=1), names


def _by_formula(
    data: Any, formula: str, options: dict[str, Any], can_exclude: bool
) -> tuple[Any, dict[str, Any]]:
    """Return the data and the options that a formula stands for."""
    if not is_formula(formula, names := _names(data)):
        return data, options
    refusal = "subsets are made of whole columns: use a formula of plain names, and `terms`"
    response, terms, intercept = plain_formula(formula, names, refusal)
    options = options | {"responses": response}
    options["intercept"] = intercept and options.get("intercept", True)
    weights = options.get("weights")
    used = {response, *terms, weights if np.isscalar(weights) else response}
    others = [name for name in names if name not in used]
    if isinstance(data, Moments | Rows):
        excluded = dict.fromkeys([*one_or_several(options.get("exclude")), *others])
        return data, options | ({"exclude": list(excluded)} if can_exclude else {})
    frame = pd.DataFrame(as_frame(data)).drop(columns=others)
    text = [name for name in terms if pd.api.types.infer_dtype(frame[name]) == "string"]
    options["missing"] = options.get("missing") or "drop"
    return frame.astype(dict.fromkeys(text, "category")), options
