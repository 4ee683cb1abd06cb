"""The names of :mod:`legacy.genstat`, with THEOPHANIA on the modern engine."""

from collections.abc import Iterable
from typing import Any

import legacy
from conformance.translate import _genstat, _repairs
from conformance.translate._fallback import or_port, refusals, warn
from legacy._internals import read_repairs
from legacy.genstat import REPAIRS, print_theophania

__all__ = ["REPAIRS", "print_theophania", "theophania"]


class _Default(str):
    """A default that can be told from the same word given by the caller."""


_ALL = _Default("all")


def theophania(
    v: Iterable[Iterable[Any]], k: Iterable[Any], vnm: Iterable[str], *, repairs: Any = _ALL
) -> dict[str, Any]:
    """As :func:`legacy.theophania` with every repair, by :func:`modern.level_consistency`.

    modern has only the repaired method, so `repairs` says which repairs you expect. A variate that
    modern sets aside has missing values in HL and HCON.

    Warns
    -----
    modern.DataWarning
        Naming each of T1 to T6 that `repairs` does not. If it is left out that is all six, since
        the same call of the port makes no repair.
    """
    asked = set() if repairs is _ALL else read_repairs(repairs)
    variates, criterion, names = [list(variate) for variate in v], list(k), list(vnm)

    def translated() -> dict[str, Any]:
        with refusals():
            structures = _genstat.theophania(variates, criterion, names)
        warn(_repairs.of_theophania(asked))
        return structures

    return or_port(translated, lambda: legacy.theophania(variates, criterion, names, repairs=asked))
