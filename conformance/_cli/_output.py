"""Where results go: standard output, or a file that is written whole or not at all."""

import errno
import html
import json
import os
import re
import secrets
import shutil
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from enum import StrEnum
from functools import partial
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
PAGE_START = '<!doctype html>\n<meta charset="utf-8">\n<title>interdep</title>\n<pre>'
PAGE_END = "</pre>\n"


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
        content = page or PAGE_START + html.escape(printable(text)) + PAGE_END
    else:
        content = printable(text) + "\n"
    if output is None:
        print_result(form, content)
    else:
        write_whole(output, utf8(content))


def print_result(form: Format, content: str) -> None:
    if form is Format.table or sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        send(sys.stdout, printable(content))
    else:  # for a file or a program: UTF-8, whatever the console's code page
        send(sys.stdout, utf8(content))


def utf8(text: str) -> bytes:
    """A file's name may hold bytes that are no characters. They are spelt as on the terminal."""
    return text.encode(errors="backslashreplace")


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


def check_destinations(
    outputs: list[Path | None],
    inputs: list[Any],
    is_replaceable: Callable[[Path], bool] = lambda path: False,
) -> None:
    """Refuse, before any work, a file that cannot be written or would overwrite another in use.

    An input that is a folder stands for every file in it and below it that is not replaceable.
    """
    taken = {file_identity(name) for name in inputs if name != "-"}
    if "-" in inputs:
        with suppress(OSError):
            taken |= {file_identity(sys.stdin.fileno())}
    for path in filter(None, outputs):
        if file_identity(path) in taken:
            raise ValueError(f"{path} is already read or written by this command: use another name")
        for folder in inputs if path.is_file() else ():
            if _holds(folder, path) and not is_replaceable(path):
                raise ValueError(
                    f"{path} is already read or written by this command, as one of the files in "
                    f"{folder}: use another name"
                )
        if path.suffix.lower() in _NOT_TEXT:
            raise ValueError(f"{path} would hold text under that name: end it in .csv or .json")
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"{path} cannot be written: give a file name in a folder that exists")
        if _is_protected(path):
            raise ValueError(f"{path} is write-protected: use another name, or allow writing to it")
        taken.add(file_identity(path))


def file_identity(path: Any) -> Any:
    """Return what all the names of one file have in common, hard links among them."""
    with suppress(OSError):
        found = os.stat(path)
        if stat.S_ISREG(found.st_mode) and found.st_ino:
            return found.st_dev, found.st_ino
    return path if isinstance(path, int) else os.path.normcase(os.path.realpath(path))


def _holds(folder: Any, path: Path) -> bool:
    files = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
    return file_identity(path) in map(file_identity, files)


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file in one step, so that a failure leaves what was there."""
    if standard_stream(path) or _is_device(path):
        with writing(path) as write:
            write(content)
    else:
        with _blaming(path), _draft(path) as draft:
            draft.write_bytes(content)


@contextmanager
def writing(path: Path) -> Iterator[Callable[[bytes], None]]:
    """As `write_whole`, a piece at a time. A new file grows under its own name, to be followed."""
    if stream := standard_stream(path):
        yield partial(send, stream)
        return

    def write(content: bytes) -> None:
        with _blaming(path), suppress(BrokenPipeError):
            while content:
                content = content[file.write(content) :]

    with ExitStack() as stack:
        with _blaming(path):
            place = path if _is_device(path) else stack.enter_context(_draft(path, in_view=True))
            file = stack.enter_context(place.open("ab", buffering=0))
        yield write


@contextmanager
def _draft(path: Path, *, in_view: bool = False) -> Iterator[Path]:
    """Yield a file that takes the place of `path`, or is removed after a failure or Ctrl-C."""
    if _is_protected(path):
        raise OSError(errno.EACCES, "It is write-protected")
    draft = target = Path(os.path.realpath(path))
    if target.exists() or not in_view:
        draft = target.with_name(f".interdep-{secrets.token_hex(6)}.tmp")
    try:
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Have an error name the file that the user asked for, and not its draft."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def standard_stream(path: Path) -> Any:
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
    if not path.is_file() or _is_device(path) or standard_stream(path):
        return False
    effective = os.access in os.supports_effective_ids
    return not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK, effective_ids=effective))


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula, or from starting a cell within it."""
    if not isinstance(value, str):
        return value
    return "'" * bool(_FORMULA.match(value)) + utf8(one_line(value)).decode()
