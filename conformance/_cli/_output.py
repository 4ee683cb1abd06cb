"""Where results go: standard output, or a file that is written whole or not at all."""

import errno
import html
import json
import os
import re
import shutil
import sys
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from conformance._cli._terminal import one_line, printable, send
from modern._internals import to_plain

JSON_FORMAT = 1
_DESCRIPTOR = re.compile(r"/dev/(fd/|std)|/proc/\w+/fd/")
_NOT_TEXT = (".xlsx", ".xls", ".parquet")
_FORMULA = re.compile(r"\s*[=+\-@]")
_TEXT_PAGE = '<!doctype html>\n<meta charset="utf-8">\n<title>interdep</title>\n<pre>{}</pre>\n'


class Format(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


FormatOption = Annotated[Format, typer.Option("--format", help="How to write the result.")]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here instead.")
]
Html = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write one self-contained page.")
]


def emit(
    form: Format,
    output: Path | None,
    *,
    text: str,
    frame: pd.DataFrame,
    record: dict[str, Any],
    page: str | None = None,
) -> None:
    """Write one result in the form asked for. An HTML file gets `page`, or else the text."""
    form = format_for(form, output)
    if form is Format.json:
        content = json.dumps({"format": JSON_FORMAT, **to_plain(record)}, indent=2) + "\n"
    elif form is Format.csv:
        content = csv_text(frame)
    elif is_page(form, output):
        content = page or _TEXT_PAGE.format(html.escape(printable(text)))
    else:
        content = printable(text) + "\n"
    if output is not None:
        write_whole(output, content.encode())
    elif form is Format.table or sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        send(sys.stdout, printable(content))
    else:  # for a file or a program: UTF-8, whatever the console's code page
        send(sys.stdout, content.encode())


def format_for(form: Format, output: Path | None) -> Format:
    """Take the format from the file's name, unless one was asked for."""
    if output and form is Format.table and output.suffix.lower() in (".csv", ".json"):
        return Format(output.suffix[1:].lower())
    return form


def is_page(form: Format, output: Path | None) -> bool:
    """Say whether the file's name asks for HTML, and no other format was asked for."""
    return (
        form is Format.table and output is not None and output.suffix.lower() in (".html", ".htm")
    )


def csv_text(frame: pd.DataFrame, *, header: bool = True) -> str:
    inert = frame.apply(lambda x: x if pd.api.types.is_numeric_dtype(x) else x.map(_inert))
    return inert.rename(columns=_inert).to_csv(index=False, header=header, lineterminator="\n")


def check_destinations(outputs: list[Path | None], inputs: list[Any]) -> None:
    """Refuse, before any work, a file that cannot be written or would overwrite another in use."""
    taken = {Path(each).resolve() for each in inputs}
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise ValueError(f"{path} is already read or written by this command: use another name")
        if path.suffix.lower() in _NOT_TEXT:
            raise ValueError(f"{path} would hold text under that name: end it in .csv or .json")
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"{path} cannot be written: give a file name in a folder that exists")
        if _is_protected(path):
            raise ValueError(f"{path} is write-protected: use another name, or allow writing to it")
        taken.add(path.resolve())


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a failure leaves what was there."""
    try:
        if stream := _standard_stream(path):
            send(stream, content)
        elif _is_device(path):
            with suppress(BrokenPipeError), path.open("ab") as device:
                device.write(content)
        elif _is_protected(path):
            raise OSError(errno.EACCES, "It is write-protected")
        else:
            _replace(path.resolve(), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _standard_stream(path: Path) -> Any:
    """Return standard output or error if `path` is a name for it, such as /dev/stdout."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(stream.fileno())):
                return stream
    return None


def _is_device(path: Path) -> bool:
    """Say whether `path` is a pipe, a device or an open descriptor, which cannot be replaced."""
    return path.exists() and (not path.is_file() or bool(_DESCRIPTOR.match(str(path))))


def _is_protected(path: Path) -> bool:
    """Replacing a file needs only the folder's permission, so the file's own is tested here."""
    if not path.is_file() or _is_device(path) or _standard_stream(path):
        return False
    effective = os.access in os.supports_effective_ids
    return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK, effective_ids=effective))


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula, or from starting a cell within it."""
    if not isinstance(value, str):
        return value
    return "'" * bool(_FORMULA.match(value)) + one_line(value)
