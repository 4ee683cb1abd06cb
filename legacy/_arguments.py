"""Refusing an argument that a port would misread.

A list or a numpy array counts from 0, and a port from 1, so it would skip the first element in
silence. A plain number cannot be written to.
"""

from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any

import numpy as np

from legacy._runtime import Array, Matrix, Ref


def check_arguments(
    port: Callable[..., Any], given: Mapping[str, Any], unchecked: Collection[str] = ()
) -> None:
    """Check each argument that `port` declares as an Array, a Matrix or a Ref.

    Those that this call will not read or write, or that count from 0, are left `unchecked`.
    """
    for name, kind in _declared(port):
        value = given[name]
        if isinstance(value, kind) or name in unchecked:
            continue
        if hint := _hint(name, kind, value):
            raise TypeError(
                f"the argument `{name}` of {port.__name__} has the type {type(value).__name__}, "
                f"where it should have {kind.__name__}: pass {hint}"
            )


def from_zero(values: Any) -> Any:
    """Return an array whose subscripts start at 0, as those of a list or a numpy array do."""
    return Array.over(values, lower=0) if isinstance(values, list | np.ndarray) else values


@cache
def _declared(port: Callable[..., Any]) -> list[tuple[str, type]]:
    kinds = port.__annotations__.items()
    return [item for item in kinds if item[0] != "return" and item[1] in (Array, Matrix, Ref)]


def _hint(name: str, kind: type, value: Any) -> str | None:
    """Return the argument that would work, or None if `value` may serve as it is."""
    if kind is Ref:
        return None if "value" in dir(value) else f"Ref({name}), and read the result from .value"
    if isinstance(value, np.ndarray) or (isinstance(value, list) and kind is Array):
        return f"{kind.__name__}.over({name}), which counts from 1 and writes results back into it"
    if hasattr(value, "to_numpy"):
        return f"{kind.__name__}.of({name}.to_numpy()), a copy that counts from 1"
    if isinstance(value, list | tuple | range):
        return f"{kind.__name__}.of({name}), a copy that counts from 1 and receives any results"
    return None
