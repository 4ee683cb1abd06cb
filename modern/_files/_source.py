"""Opening a file, a folder or standard input, and unpacking it."""

import io
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from modern._files._formats._archives import ARCHIVES, unpacked
from modern._files._formats._kinds import Source, kind_of
from modern._files._formats._limits import check_length
from modern._files._formats._text import text_lines

MAX_TEXT_BYTES = 20_000_000
_MAX_NESTING = 2


@contextmanager
def opened(
    path: Any,
    sheet: str | None = None,
    facts: dict[str, Any] | None = None,
    limit: int | None = None,
) -> Iterator[Source]:
    """Open a path, or "-" for standard input, and put its name before any error in it.

    `sheet` may name a member of an archive. What is learnt of the file is put in `facts`.
    `limit` is the most bytes that it may have, packed or unpacked.
    """
    facts = {} if facts is None else facts
    with ExitStack() as stack:
        try:
            if not isinstance(path, io.BytesIO) and os.path.isdir(path):
                source = Source(io.BytesIO(), "Parquet", sheet, facts, folder=os.fspath(path))
            else:
                source = _unpacked(_stream(path, stack, limit), sheet, facts, stack, limit)
            facts["format"] = source.kind
            yield source
        except ValueError as error:
            raise ValueError(f"{prefix(path)}{error}") from None


def prefix(path: Any) -> str:
    """Return what an error in this file begins with."""
    if isinstance(path, io.BytesIO):
        return ""
    return "standard input: " if os.fspath(path) == "-" else f"{path}: "


def read_text(path: Any, encoding: str | None = None, *, limit: int = MAX_TEXT_BYTES) -> str:
    """Return the whole of a text file, which may have `limit` bytes once it is unpacked."""
    with opened(path, limit=limit) as source:
        if source.kind != "text":
            raise ValueError("this is not a text file: give one")
        text = io.StringIO()
        text.writelines(text_lines(source, encoding))
        return text.getvalue()


def _stream(path: Any, stack: ExitStack, limit: int | None) -> IO[bytes]:
    """Return the bytes of a file, in a form that can be read more than once."""
    if isinstance(path, io.BytesIO):
        return path
    piped = os.fspath(path) == "-"
    stream = sys.stdin.buffer if piped else stack.enter_context(open(path, "rb"))  # noqa: SIM115
    if not piped and stream.seekable():
        return stream
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    while block := stream.read(1 << 20):
        check_length(copy.tell() + len(block), limit)
        copy.write(block)
    copy.seek(0)
    return copy


def _unpacked(
    stream: IO[bytes], sheet: str | None, facts: dict[str, Any], stack: ExitStack, limit: int | None
) -> Source:
    packed_size = stream.seek(0, os.SEEK_END)
    check_length(packed_size, limit)
    for _ in range(_MAX_NESTING + 1):
        source = Source(stream, kind_of(stream), sheet, facts, packed_size)
        if source.kind not in ARCHIVES:
            return source
        stream = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        sheet = unpacked(source, stream, limit)
    raise ValueError(f"this is packed more than {_MAX_NESTING} times over: unpack it")
