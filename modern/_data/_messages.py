"""Warnings, and the parts that messages are made of."""

import difflib
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any


class DataWarning(UserWarning):
    """Something in the data was set aside or assumed."""


def warn(message: str) -> None:
    """Issue a DataWarning that points at the first caller outside this package."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "modern":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


def listing(names: Iterable[Any], most: int = 8) -> str:
    """Spell names for a message."""
    spelt = [repr(name) for name in names]
    rest = f" and {len(spelt) - most:,} more" if len(spelt) > most else ""
    return ", ".join(spelt[:most]) + rest


def hint(word: Any, known: Sequence[Any]) -> str:
    """Name the nearest known word, or list them all."""
    by_text = {str(each).casefold(): each for each in known}
    nearest = difflib.get_close_matches(str(word).casefold(), by_text, n=1)
    if nearest:
        return f"did you mean {by_text[nearest[0]]!r}?"
    return f"choose from {listing(known, most=14)}"
