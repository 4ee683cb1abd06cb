"""SPSS, Stata and SAS files, through pyreadstat. Their declared missing values become gaps."""

import re
import shutil
import tempfile
import unicodedata
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from modern._data._messages import listing, option, warn
from modern._extras import require
from modern._files._formats._dates import dating_of
from modern._files._formats._kinds import Source
from modern._files._formats._limits import capped, check_cells
from modern._files._formats._stored import Column, Stored, from_columns
from modern._files._formats._weights import declared_weight

MAX_CELLS = 250_000_000
_READERS = {
    "SPSS": "read_sav",
    "SPSS portable": "read_por",
    "Stata": "read_dta",
    "SAS": "read_sas7bdat",
    "SAS transport": "read_xport",
}
# In these the library's decoder waits for an accent, and moves each text's last letter to the next.
_COMBINING = re.compile(r"(?i)(?:cp|windows-?)(125[58])")
_HINT = "unpack it if it is packed, or save it as CSV or Parquet"


def statistical_table(source: Source, encoding: str | None) -> Stored:
    """Read the whole file. Values that have labels keep their codes."""
    library = require("pyreadstat", "stat", f"reading {source.kind} files")
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "data")).open("wb") as copy:  # the library wants a name
            shutil.copyfileobj(source.stream, copy)
        read = partial(_read, getattr(library, _READERS[source.kind]), source.kind, path)
        columns = capped(lambda: _columns(read, source, encoding), source.packed_size, _HINT)
        weight = declared_weight(source.kind, path, columns)
    if renamed := [column.name for column in columns if column.name.endswith("_duplicated1")]:
        warn(f"where columns share a name, the second is read as {listing(renamed)}")
    return from_columns(columns, weight=weight)


def _columns(read: Callable[..., Any], source: Source, encoding: str | None) -> list[Column]:
    _, about = read(encoding, metadataonly=True)
    if (cells := (about.number_rows or 0) * about.number_columns) > MAX_CELLS:
        raise ValueError(f"it exceeds the limit of {MAX_CELLS:,} cells: save it as CSV or Parquet")
    check_cells(cells, source.packed_size, _HINT)
    if page := _COMBINING.fullmatch(encoding or about.file_encoding or ""):
        encoding = "ISO-8859-1"
        _, about = read(encoding, metadataonly=True)
    # If the rows are not counted, the library starts each column with room for 100,000.
    names, step = about.column_names, 200 + source.packed_size // 10_000
    groups = [names[j : j + step] for j in range(0, len(names), step)] if not cells else []
    columns = []
    for group in groups if len(groups) > 1 else [None]:
        frame, about = read(encoding, usecols=group)
        columns += [_column(name, x, about, source.kind.split()[0]) for name, x in frame.items()]
    if len(columns) != len(names):
        raise ValueError("three or more columns share a name: rename them")
    return [_recoded(column, f"cp{page[1]}") for column in columns] if page else columns


def _column(name: str, values: pd.Series, about: Any, program: str) -> Column:
    return Column(
        str(name),
        values,
        about.column_names_to_labels.get(name),
        about.variable_value_labels.get(name, {}),
        dating_of(program, about.original_variable_types.get(name)),
        about.readstat_variable_types.get(name) == "float",
    )


def _recoded(column: Column, encoding: str) -> Column:
    """Decode what was read byte for byte."""

    def decoded(text: Any) -> Any:
        if not isinstance(text, str):
            return text
        return unicodedata.normalize("NFC", text.encode("latin-1").decode(encoding, "replace"))

    return column._replace(
        name=decoded(column.name),
        values=column.values.map(decoded) if column.values.dtype == object else column.values,
        label=decoded(column.label),
        value_labels={decoded(code): decoded(x) for code, x in column.value_labels.items()},
    )


def _read(reader: Any, kind: str, path: Path, encoding: str | None, **settings: Any) -> Any:
    if encoding and kind != "SPSS portable":
        settings["encoding"] = encoding
    try:
        with (
            warnings.catch_warnings(action="ignore"),  # about the library's own dependencies
            pd.option_context("future.infer_string", False),  # Arrow would reserve a gigabyte
        ):
            return reader(str(path), disable_datetime_conversion=True, **settings)
    except MemoryError:
        raise
    except Exception as error:  # damage fails in many ways
        raise ValueError(
            f"this is not a readable {kind} file ({error}): "
            f"save it again, or as CSV, or give {option('encoding')} if its text is at fault"
        ) from None
