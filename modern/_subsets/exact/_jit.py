"""How the kernel's functions are compiled."""

from collections.abc import Callable
from typing import Any

import numba

# Infinities stay meaningful: only reordering and fused operations are allowed. The kernel
# allocates nothing, so it does without reference counts, which would double its time.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
    "no_cfunc_wrapper": True,
    "forceinline": True,
    "_nrt": False,
}


def inner(function: Callable[..., Any]) -> Any:
    """Compile a function that only compiled code calls."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def entry(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls, and cache it on disk if there is a place to."""
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)
