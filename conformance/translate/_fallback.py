"""Running the port where modern cannot honour a call, and saying so."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import modern

_PACKAGE = Path(__file__).parents[1]


class Refused(ValueError):
    """modern does not take this input. Nothing has been written, so the port can still be run."""


@contextmanager
def refusals() -> Iterator[None]:
    """Mark a ValueError as a refusal by modern, to tell it from one of a caller's procedure."""
    try:
        yield
    except ValueError as error:
        raise Refused(str(error)) from None


def warn(message: str | None) -> None:
    """If there is a message, warn the first caller outside this package."""
    if not message:
        return
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and Path(frame.f_code.co_filename).is_relative_to(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, modern.DataWarning, stacklevel=level)


def warn_of_port(reason: str) -> None:
    """Say that the port has taken over, and why."""
    warn(f"the port is run in place of modern, with its defects, because {reason}")


def or_port(translated: Callable[[], Any], port: Callable[[], Any]) -> Any:
    """Return what `translated` does, or what `port` does if modern refuses the input."""
    try:
        return translated()
    except Refused as refusal:
        reason = f"modern refuses this input ({refusal})"
    result = port()  # first, since the port may refuse it too
    warn_of_port(reason)
    return result
