"""Unpacking gzip, bzip2, xz and zip into a temporary file, within limits."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from typing import IO, Any

from modern._data._messages import hint, listing, option, warn
from modern._files._formats._kinds import Source
from modern._files._formats._limits import check_length, check_unpacked

_OPENERS: dict[str, Any] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
ARCHIVES = (*_OPENERS, "zip")
# A password or an unknown method of compression gives a RuntimeError.
_DAMAGE = (EOFError, OSError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$)|/$")
_PAPERWORK = re.compile(
    r"(?i)(^|/)(readme|licen[cs]e|codebook|metadata_)[^/]*$|\.(pdf|docx?|html?)$"
)


def unpacked(source: Source, target: IO[bytes], limit: int | None) -> str | None:
    """Unpack into `target`. Return the name of the sheet, unless it served to choose a member."""
    sheet = source.sheet
    source.facts.setdefault("unpacked from", source.kind)
    try:
        if source.kind == "zip":
            archive = zipfile.ZipFile(source.stream)
            source.facts["member"] = member = _member(archive.namelist(), sheet)
            sheet = None if sheet in (member, member.rpartition("/")[2]) else sheet
            content = archive.open(member)
        else:
            content = _OPENERS[source.kind](source.stream)
        with content:
            while block := content.read(1 << 20):
                check_length(size := target.tell() + len(block), limit)
                check_unpacked(size, source.packed_size, "unpack it yourself")
                target.write(block)
    except _DAMAGE as error:
        if getattr(error, "errno", None):  # the fault is the disk's
            raise
        raise ValueError(
            f"this {source.kind} file cannot be unpacked ({error}): get it again, or unpack it "
            "yourself"
        ) from None
    return sheet


def _member(names: list[str], asked: str | None) -> str:
    names = [name for name in names if not _LITTER.search(name)]
    if not names:
        raise ValueError("this zip archive is empty: check the file")
    if asked in names:
        return asked
    if len(named := [name for name in names if name.rpartition("/")[2] == asked]) == 1:
        return named[0]
    data = [name for name in names if not _PAPERWORK.search(name)] or names
    if len(data) > 1 and asked is not None:
        raise ValueError(f"the archive has no file {asked!r}: {hint(asked, names)}")
    if len(data) > 1:
        raise ValueError(
            f"the archive holds {listing(data)}: choose one, as with {option('sheet', data[0])}"
        )
    if len(names) > 1:
        warn(f"read {data[0]!r}, one of {len(names)} files: choose another with {option('sheet')}")
    return data[0]
