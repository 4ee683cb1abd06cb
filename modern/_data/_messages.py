"""Warnings, and the parts that messages are made of."""

import difflib
import json
import shlex
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal

Place = Literal["python", "command", "case"]
_place: ContextVar[Place] = ContextVar("place", default="python")
_quiet = ContextVar("quiet", default=False)


class DataWarning(UserWarning):
    """Something in the data was set aside or assumed."""


def warn(message: str) -> None:
    """Issue a DataWarning that points at the first caller outside this package."""
    if _quiet.get():
        return
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "modern":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DataWarning, stacklevel=level)


@contextmanager
def quietly() -> Iterator[None]:
    """Issue no DataWarning, in this thread alone, while work that was warned of is repeated."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def listing(names: Iterable[Any], most: int = 8) -> str:
    """Spell names for a message."""
    spelt = [repr(name) for name in names]
    rest = f" and {len(spelt) - most:,} more" if len(spelt) > most else ""
    return ", ".join(spelt[:most]) + rest


def hint(word: Any, known: Sequence[Any]) -> str:
    """Name the nearest known word, or list them all."""
    by_text = {str(candidate).casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(word).casefold(), by_text, n=1)
    if nearest:
        return f"did you mean {by_text[nearest[0]]!r}?"
    return f"choose from {listing(known, most=14)}"


@contextmanager
def called_from(place: Place) -> Iterator[None]:
    """Make the hints in messages ones that work at the command line, or in a case file."""
    token = _place.set(place)
    try:
        yield
    finally:
        _place.reset(token)


def by_place(*, python: str, command: str, case: str) -> str:
    """Return the wording for the place that the user is in."""
    return {"python": python, "command": command, "case": case}[_place.get()]


def option(name: str, value: Any = None) -> str:
    """Spell an option, and any value for it, as an argument, a flag or a key of a case file."""
    flag = name.replace("_", "-")
    if value is None:
        return by_place(python=f"`{name}`", command=f"--{flag}", case=f"`{name}`")
    if isinstance(value, bool):
        command = f"--{flag}" if value else f"--no-{flag}"
    else:
        words = ",".join(map(str, value)) if isinstance(value, list) else str(value)
        command = f"--{flag} {shlex.quote(words)}"
    in_toml = json.dumps(value, ensure_ascii=False)
    return by_place(python=f"`{name}={value!r}`", command=command, case=f"`{name} = {in_toml}`")
