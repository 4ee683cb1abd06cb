"""The names of :mod:`legacy.nag`, on the modern engine."""

from collections.abc import Callable
from typing import Any

import legacy
from conformance._constants import g02eef_notice
from conformance.translate import _g02eef
from conformance.translate._fallback import or_port, warn
from conformance.translate._g02ddf import g02ddf
from legacy import Array, Matrix, NagError, Ref
from legacy._internals import check_arguments, errors, print_steps, read_data

__all__ = ["NagError", "example_program", "g02ddf", "g02eef"]


def g02eef(
    istep: Ref,
    mean: str,
    weight: str,
    n: int,
    m: int,
    x: Matrix,
    ldx: int,
    name: Array,
    isx: Array,
    maxip: int,
    y: Array,
    wt: Array,
    fin: Any,
    addvar: Ref,
    newvar: Ref,
    chrss: Ref,
    f: Ref,
    model: Array,
    nterm: Ref,
    rss: Ref,
    idf: Ref,
    ifr: Ref,
    free: Array,
    exss: Array,
    q: Matrix,
    ldq: int,
    p: Array,
    wk: Array,
    ifail: Ref,
) -> None:
    """As :func:`legacy.g02eef`, by :func:`modern.forward_regression`.

    Each call starts again from `x`. `q` and `p` are filled in from LAPACK's decomposition, so that
    either side can go on from the other's call. The workspace `wk` is not needed.

    Warns
    -----
    modern.DataWarning
        On the first call, naming a variable or a response that is constant beside a mean.
    """
    arguments = dict(locals())
    check_arguments(legacy.g02eef, arguments, () if errors.is_weighted(weight) else ("wt",))
    warn(g02eef_notice(arguments))
    or_port(lambda: _g02eef.g02eef(**arguments), lambda: legacy.g02eef(**arguments))


def example_program(text: str, number: Callable[[float], Any] = float) -> None:
    """As :func:`legacy.nag.example_program`, calling this module's :func:`g02eef`."""
    print_steps(*read_data(text, number), g02eef)
