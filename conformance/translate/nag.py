"""The names of :mod:`legacy.nag`, on the modern engine."""

from collections.abc import Callable
from typing import Any

from conformance.translate._nag import g02ddf, g02eef
from legacy import NagError
from legacy._internals import print_steps, read_data

__all__ = ["NagError", "example_program", "g02ddf", "g02eef"]


def example_program(text: str, number: Callable[[float], Any] = float) -> None:
    """As :func:`legacy.nag.example_program`, calling this module's :func:`g02eef`."""
    print_steps(*read_data(text, number), g02eef)
