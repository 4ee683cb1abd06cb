"""What every result can do: print, render in a notebook, and turn into a table or a dict."""

import dataclasses
import html
import math
import re
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import pandas as pd

_ROWS_SHOWN = 60
# All but the new line, and the marks that turn the direction of writing.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")


class Result(ABC):
    """A frozen dataclass with a headline and a table."""

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Return the main table."""

    @abstractmethod
    def _headline(self) -> str:
        """Return the lines that stand above the table."""

    def to_dict(self) -> dict[str, Any]:
        """Return the contents as plain values fit for JSON. NaN and infinity become None."""
        return to_plain(self._fields())

    def _fields(self) -> dict[str, Any]:
        return _public_fields(self)

    def _shown(self) -> pd.DataFrame:
        """Return the table as it is printed."""
        return self.to_frame()

    def __repr__(self) -> str:
        text = f"{self._headline()}\n\n{table_text(self._shown(), _ROWS_SHOWN)}"
        return printable(text.rstrip())

    def _repr_html_(self) -> str:
        headline = html.escape(self._headline()).replace("\n", "<br>")
        table = self._shown().to_html(float_format=figure, na_rep="", max_rows=_ROWS_SHOWN)
        return f"<p>{headline}</p>\n{table}"


def figure(value: float) -> str:
    """Spell a number to about the digits that a reader compares."""
    return f"{value:.4f}" if value == 0 or 0.01 <= abs(value) < 1e6 else f"{value:.3e}"


def printable(text: str) -> str:
    """Keep a name from steering the terminal."""
    return _CONTROL.sub("?", text)


def joined(names: Any) -> str:
    """Spell a set of variables."""
    return ", ".join(map(str, names)).replace("\n", " ")


def table_text(frame: pd.DataFrame, most_rows: int | None = None) -> str:
    """Lay out a table for a terminal."""
    if frame.empty:
        return ""
    flat = frame.rename_axis(index=[None] * frame.index.nlevels, columns=frame.index.name)
    text = flat.to_string(float_format=figure, na_rep="", max_rows=most_rows)
    return "\n".join(line.rstrip() for line in printable(text).splitlines())


def to_plain(value: Any) -> Any:
    """Convert results, tables and arrays to dicts, lists and scalars."""
    if isinstance(value, Result):
        return value.to_dict()
    if dataclasses.is_dataclass(value):
        return to_plain(_public_fields(value))
    if isinstance(value, pd.DataFrame | pd.Series | dict):
        return {str(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return to_plain(value.tolist())
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)


def _public_fields(value: Any) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(value))
    return {name: getattr(value, name) for name in names if not name.startswith("_")}
