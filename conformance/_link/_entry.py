"""The Python side of the library: from the addresses of a call to the routine of one engine.

Libraries that users have already built import `call` from here, so its name and its arguments
must stay.
"""

import inspect
import sys
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np

import legacy
from conformance._constants import g02eef_notice
from conformance._link._memory import INTEGER, Characters, Scalar, matrix, numbers, vector
from legacy import Array, NagError
from legacy._internals import block, errors
from legacy._internals import vector as doubles

RETURNED, HARD_FAILURE, FAULT = 1, 2, 3
"""The outcomes that ``bridge.c`` knows. After either of the last two it ends the program."""

_ENGINES = {"legacy": "legacy", "modern": "conformance.translate"}
_REALS = {"double": np.float64, "single": np.float32}
_CHECKED = inspect.signature(errors.g02eef_fault).parameters


def call(engine: str, precision: str, routine: str, addresses: Sequence[int], lengths: Any) -> int:
    """Make one call, and say on standard error whatever goes wrong."""
    names = inspect.signature(getattr(legacy, routine)).parameters
    try:
        function = getattr(import_module(_ENGINES[engine]), routine)
        at = {name: addresses[i] for i, name in enumerate(names)}
        with warnings.catch_warnings(action="always"):
            warnings.showwarning = lambda message, *_, **__: _say(f"Note: {message}.")
            if routine == "g02eef":
                _g02eef(function, at, _REALS[precision], [lengths[i] for i in range(6)])
            else:
                _g02ddf(function, at, _REALS[precision])
    except NagError:  # the routine has printed its message
        return HARD_FAILURE
    except (ValueError, ArithmeticError, LookupError, MemoryError) as error:
        _say(f"{routine.upper()} cannot go on: {error or type(error).__name__}.")
        return FAULT
    except Exception:
        _say(f"{routine.upper()} failed within Python:\n{traceback.format_exc()}")
        return FAULT
    finally:
        sys.stderr.flush()
    return RETURNED


def _g02eef(routine: Any, at: dict[str, int], real: Any, lengths: list[int]) -> None:
    length = dict(zip(("mean", "weight", "name", "newvar", "model", "free"), lengths, strict=True))

    def text(name: str, count: int) -> Array:
        return Array.over(Characters(at[name], length[name], count))

    given: dict[str, Any] = {
        **{name: vector(at[name], INTEGER, 1)[1] for name in ("n", "m", "ldx", "maxip", "ldq")},
        **_scalars(at, INTEGER, "istep", "addvar", "nterm", "idf", "ifr", "ifail"),
        **_scalars(at, real, "chrss", "f", "rss"),
        **{name: Characters(at[name], min(length[name], 1), 1)[0] for name in ("mean", "weight")},
    }
    n, m, maxip = given["n"], given["m"], given["maxip"]
    given |= {
        "x": matrix(at["x"], real, given["ldx"], n, m),
        "name": text("name", m),
        "isx": vector(at["isx"], INTEGER, m),
        "y": vector(at["y"], real, n),
        "wt": vector(at["wt"], real, n if errors.is_weighted(given["weight"]) else 0),
        "fin": vector(at["fin"], real, 1)[1],
        "newvar": Scalar(text("newvar", 1)),
        "model": text("model", maxip),
        "free": text("free", maxip),
        "exss": vector(at["exss"], real, maxip),
        "q": matrix(at["q"], real, given["ldq"], n, maxip + 2),
        "wk": vector(at["wk"], real, 2 * maxip),
    }
    if not errors.g02eef_fault(*(given[name] for name in _CHECKED)):
        _check_range(given, real)
        if routine is legacy.g02eef and (notice := g02eef_notice(given)):
            warnings.warn(notice, stacklevel=1)
    given["p"] = Array.over(_ShortP(numbers(at["p"], real, m)))
    routine(**given)


class _ShortP:
    """P as the document declares it, with M elements, though M + 1 may be assigned (N1).

    G02EEF never reads P, and nor does G02DDF, so the last is dropped.
    """

    def __init__(self, supplied: Any) -> None:
        self.supplied = supplied

    def __len__(self) -> int:
        return len(self.supplied) + 1

    def __setitem__(self, k: int, value: Any) -> None:
        self.supplied[k : k + 1] = value


def _g02ddf(routine: Any, at: dict[str, int], real: Any) -> None:
    n, ip, ldq = (vector(at[name], INTEGER, 1)[1] for name in ("n", "ip", "ldq"))
    sizes = {"b": ip, "se": ip, "cov": ip * (ip + 1) // 2, "p": ip * (ip + 2), "wk": 0}
    is_sound = 0 < ip <= n
    tol, whole = (
        vector(at["tol"], real, 1)[1],
        _scalars(at, INTEGER, "idf", "svd", "irank", "ifail"),
    )
    routine(
        n=n,
        ip=ip,
        q=matrix(at["q"], real, ldq, n, ip + 1),
        ldq=ldq,
        tol=tol,
        **{name: vector(at[name], real, size if is_sound else 0) for name, size in sizes.items()},
        **whole,
        **_scalars(at, real, "rss"),
    )
    if not whole["ifail"].value and whole["svd"].value and (rank := whole["irank"].value) < ip:
        warnings.warn(
            f"at TOL = {tol:.3g}, G02DDF finds a rank of {rank} for {ip} terms, so B is a solution "
            "of least length. If the variables are independent but differ greatly in size, B is "
            "not the least-squares fit: rescale them, or lower TOL",
            stacklevel=1,
        )


def _scalars(at: dict[str, int], dtype: Any, *names: str) -> dict[str, Scalar]:
    return {name: Scalar(vector(at[name], dtype, 1)) for name in names}


def _check_range(given: dict[str, Any], real: Any) -> None:
    """Refuse data whose sums of squares the precision cannot hold: the port would not notice."""
    n, used = given["n"], [j for j, mark in enumerate(given["isx"], 1) if mark > 0]
    root = np.sqrt(doubles(given["wt"], n))[:, None] if len(given["wt"]) else 1.0
    with np.errstate(all="ignore"):
        columns = np.c_[block(given["x"], n, used), doubles(given["y"], n)] * root
        squares, is_zero = (columns * columns).sum(axis=0), ~columns.any(axis=0)
    limits = np.finfo(real)
    is_held = is_zero | ((limits.tiny <= squares) & (squares <= limits.max))
    labels = [*(f"column {j} of X" for j in used), "Y"]
    wrong = [label for label, held in zip(labels, is_held, strict=True) if not held]
    if wrong or np.isnan(given["fin"]):
        declared = "DOUBLE PRECISION" if real is np.float64 else "REAL"
        raise ValueError(
            f"{(wrong or ['FIN'])[0]} is not a number, or its sum of squares is out of range. "
            f"This library takes {declared}: check that the program declares so, or rescale"
        )


def _say(message: str) -> None:
    print(f" ** interdep: {message}", file=sys.stderr)
