"""SPSS, Stata and SAS files, through pyreadstat. Their declared missing values become gaps."""

import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

from modern._data._messages import option
from modern._extras import require
from modern._files._formats._kinds import Source
from modern._files._formats._stored import MOST_CELLS, Stored, from_columns

_READERS = {
    "SPSS": "read_sav",
    "SPSS portable": "read_por",
    "Stata": "read_dta",
    "SAS": "read_sas7bdat",
    "SAS transport": "read_xport",
}


def statistical_table(source: Source, encoding: str | None) -> Stored:
    """Read the whole file. Values that have labels keep their codes."""
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "data")).open("wb") as copy:  # the library wants a name
            shutil.copyfileobj(source.stream, copy)
        _, about = _read(source.kind, path, encoding, metadataonly=True)
        if (about.number_rows or 0) * about.number_columns > MOST_CELLS:
            raise ValueError(
                f"it exceeds the limit of {MOST_CELLS:,} cells: save it as CSV or Parquet"
            )
        frame, about = _read(source.kind, path, encoding)
    labels = {name: label for name, label in about.column_names_to_labels.items() if label}
    return from_columns(
        frame.columns,
        [column for _, column in frame.items()],
        value_labels={
            name: {_code(code): label for code, label in codes.items()}
            for name, codes in about.variable_value_labels.items()
        },
        variable_labels=labels,
        single=[name for name, x in about.readstat_variable_types.items() if x == "float"],
    )


def _read(kind: str, path: Path, encoding: str | None, **settings: Any) -> Any:
    library = require("pyreadstat", "stat", f"reading {kind} files")
    if encoding and kind != "SPSS portable":
        settings["encoding"] = encoding
    try:
        with warnings.catch_warnings(action="ignore"):  # about the library's own dependencies
            return getattr(library, _READERS[kind])(str(path), **settings)
    except MemoryError:
        raise
    except Exception as error:  # damage fails in many ways
        raise ValueError(
            f"this is not a readable {kind} file ({error}): "
            f"save it again, or as CSV, or give {option('encoding')} if its text is at fault"
        ) from None


def _code(code: Any) -> Any:
    return int(code) if isinstance(code, float) and code.is_integer() else code
