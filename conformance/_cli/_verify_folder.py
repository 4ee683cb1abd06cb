"""Which files of a folder are read. Each of the others is left out for a reason that is shown."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from conformance._cli._output import file_identity, standard_stream

# The last four are not read, but are named with the way to convert them.
_DOCUMENTS = {
    *(".xml", ".nxml", ".html", ".htm", ".xhtml", ".docx", ".pdf", ".txt", ".log", ".smcl", ".lst"),
    *(".out", ".rout", ".sas", ".tex", ".md", ".rtf", ".doc", ".odt", ".spv"),
}
_DATA = {".csv", ".tsv", ".tab", ".dat", ".json", ".toml"}
_PACKED = {".gz", ".bz2", ".xz"}
# How our reports begin and end, as a page, CSV, JSON and text.
_REPORT = re.compile(
    rb"(?s)<!doctype html>\n.*<title>Verification of .*<footer>Made with interdep .{,200}</html>\s*"
    rb"|case,source,claim,key,printed,.*"
    rb'|\{\s*"format": \d+,\s*("findings": \[|"passed": \w+,\s*"problems": \[).*'
    rb"|(<!doctype html>\n.{,60}<pre>)?(Read |Passed over:\n|Not a pass|The data ).*\s"
    rb"(\d+ files?: \d+ judged, [\w\s,.:]+|\d+ printed values?: [\w\s,.]+)(</pre>\n)?"
)
_ENDS = 2_000  # bytes


@dataclass
class Listing:
    """The files to read, in order, and those that are left out, each with its reason.

    One that is only `tried` does not have a document's name. It counts if it has findings.
    """

    names: list[str] = field(default_factory=list)
    tried: set[str] = field(default_factory=set)
    left_out: dict[str, str] = field(default_factory=dict)


def documents_in(names: Iterable[str], data: str | None, outputs: Iterable[Any]) -> Listing:
    """List the files that are named, and those in the folders but for this run's own outputs."""
    found, own = Listing(), {file_identity(path) for path in outputs if path}
    for name in names:
        for path in _entries(name) if os.path.isdir(name) else ():
            if file_identity(path) in own or (standard_stream(path) and not path.stat().st_size):
                continue
            is_data = data and file_identity(path) == file_identity(data)
            if reason := "it is the data" if is_data else _why_left_out(path):
                found.left_out[str(path)] = reason
                continue
            found.names.append(str(path))
            if _suffix(path) not in _DOCUMENTS and not os.path.isdir(path):
                found.tried.add(str(path))
        found.names += [] if os.path.isdir(name) else [name]
    return found


def is_replaceable(path: Path) -> bool:
    """Say whether an output may take the place of this file in a folder that is being verified."""
    return bool(standard_stream(path)) or not path.stat().st_size or _is_report(path)


def _entries(folder: str | Path) -> Iterator[Path]:
    """Yield a folder's files, then those below it. A folder that is not entered is yielded too."""
    try:
        paths = sorted(Path(folder).iterdir(), key=lambda path: (os.path.isdir(path), path.name))
    except OSError:  # the attempt to read it as a document will give the cause
        yield Path(folder)
        return
    for path in paths:
        is_entered = os.path.isdir(path) and not _why_left_out(path)
        yield from _entries(path) if is_entered else [path]


def _why_left_out(path: Path) -> str:
    if path.name.startswith((".", "~$")):
        return "it is hidden; name it to have it read"
    if os.path.islink(path):
        return "it is a link; name it to have it read"
    if os.path.isdir(path):
        return ""
    if os.path.exists(path) and not os.path.isfile(path):
        return "it is a pipe or a device"
    if standard_stream(path):
        return "this run writes to it"
    if _is_report(path):
        return "it is an earlier report of ours"
    if _suffix(path) in _DATA:
        return "its name is that of data or of a case; name it to have it read"
    return ""


def _suffix(path: Path) -> str:
    """Return the suffix that tells the format, as ".log" does in run.log.gz."""
    return Path(path.stem if path.suffix.lower() in _PACKED else path).suffix.lower()


def _is_report(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        start = file.read(_ENDS)
        file.seek(max(len(start), path.stat().st_size - _ENDS))
        return bool(_REPORT.fullmatch(start + file.read(_ENDS)))
    return False
