"""The parts of a docx archive, and the attributes of their elements."""

import lzma
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from urllib.parse import unquote

from lxml.etree import _Element as Element

from conformance._tables.grids.formats._limits import MAX_MARKUP, check_size
from conformance._tables.grids.formats._markup import name_of, parse_xml

# A password or an unknown method of compression gives a RuntimeError.
_DAMAGE = (EOFError, OSError, RuntimeError, UnicodeError)
_UNPACKING = (zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_MAX_RATIO = 200  # of a part's size to its packed size, once it is past _ANY_RATIO_UP_TO
_ANY_RATIO_UP_TO = 10_000_000
_GONE = {"del", "moveFrom", "Fallback", "pPr", "rPr", "rt", "phant"}


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.unpacked = 0

    def content(self, name: str) -> bytes:
        """Unpack a part, which Python does no further than its listed size, if there is one."""
        if (member := self.archive.NameToInfo.get(name)) is None:
            return b""
        limit = max(_ANY_RATIO_UP_TO, _MAX_RATIO * member.compress_size)
        self.unpacked += member.file_size
        check_size(member.file_size, limit, "what it unpacks to")
        check_size(self.unpacked, MAX_MARKUP, "what it unpacks to")
        with _damage_refused():
            return self.archive.read(member)

    def xml(self, name: str) -> Element:
        return parse_xml(self.content(name) or b"<none/>")

    def named(self, pattern: str) -> list[str]:
        return sorted(name for name in self.archive.namelist() if re.fullmatch(pattern, name))

    def related(self, name: str) -> dict[str, str]:
        """Return the parts that one part refers to, both by their ids and by their types."""
        folder, file = posixpath.split(name)
        found: dict[str, str] = {}
        for link in self.xml(posixpath.join(folder, "_rels", f"{file}.rels")):
            target = posixpath.join("/", folder, unquote(link.get("Target", "")))
            keys = link.get("Id", ""), link.get("Type", "").rpartition("/")[2]
            found |= dict.fromkeys(keys, posixpath.normpath(target).lstrip("/"))
        return found


@contextmanager
def opened(file: Path | IO[bytes]) -> Iterator[Package]:
    with _damage_refused():
        archive = zipfile.ZipFile(file)
    with archive:
        yield Package(archive)


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except _DAMAGE + _UNPACKING as error:
        raise ValueError(f"this docx file is damaged ({error}): save it again") from None


def value(element: Element, path: str, name: str = "val") -> str | None:
    """Return an attribute of the element at `path`: "" if it has none, None if there is none."""
    found = element.find("/".join("{*}" + step for step in path.split("/")))
    return None if found is None else attribute(found, name)


def attribute(element: Element, name: str) -> str:
    return next((str(text) for key, text in element.items() if str(key).endswith("}" + name)), "")


def is_on(stated: str | None) -> bool:
    return stated not in (None, "0", "false", "off")


def shown_children(parent: Element) -> Iterator[Element]:
    """Leave out what is deleted or only describes, and all but the first of alternatives."""
    children = list(parent)[:1] if name_of(parent) == "AlternateContent" else parent
    return (child for child in children if name_of(child) not in _GONE)


def members(parent: Element, *names: str) -> Iterator[Element]:
    """Yield the nearest elements of these names, through whatever wraps them."""
    for child in shown_children(parent):
        if name_of(child) in names:
            yield child
        else:
            yield from members(child, *names)
