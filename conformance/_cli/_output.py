"""Where results go: standard output, or a file that is written whole or not at all."""

import json
import os
import re
import shutil
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from conformance._cli._terminal import printable
from modern._internals import to_plain

JSON_FORMAT = 1
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


FormatOption = Annotated[Format, typer.Option("--format", help="How to write the result.")]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here instead.")
]


def emit(
    form: Format, output: Path | None, *, text: str, frame: pd.DataFrame, record: dict[str, Any]
) -> None:
    """Write one result in the form asked for."""
    if output and form is Format.table and output.suffix.lower() in (".csv", ".json"):
        form = Format(output.suffix[1:].lower())
    if form is Format.json:
        content = json.dumps({"format": JSON_FORMAT, **to_plain(record)}, indent=2) + "\n"
    elif form is Format.csv:
        inert = frame.map(_inert).rename(columns=_inert)
        content = inert.to_csv(index=False, lineterminator="\n")
    else:
        content = printable(text) + "\n"
    if output is None:
        sys.stdout.write(content)
    else:
        write_whole(output, content.encode())


def check_destinations(outputs: list[Path | None], inputs: list[Any]) -> None:
    """Refuse, before any work, a file that cannot be written or would overwrite another in use."""
    taken = {Path(each).resolve() for each in inputs}
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise ValueError(f"{path} is already read or written by this command: use another name")
        if path.suffix.lower() in (".xlsx", ".xls", ".parquet"):
            raise ValueError(f"{path} would hold text under that name: end it in .csv or .json")
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"{path} cannot be written: give a file name in a folder that exists")
        taken.add(path.resolve())


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a failure leaves what was there."""
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(content)
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


Html = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write one self-contained page.")
]
