"""Which kind of file this is, by its contents and not its name."""

import re
import zipfile
from dataclasses import dataclass
from typing import IO, Any

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "Parquet": rb"PAR1",
    "SPSS": rb"\$FL[23]",
    "SPSS portable": rb".{0,200}SPSS PORT FILE.*SPSSPORT",
    "Stata": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "SAS": rb"\0{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
    "R": rb"RD[XAB][23]\r?\n|X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0"
    rb"|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n",
}
_NOT_READ = {
    "a PDF file: copy the table into a text file": rb"%PDF-",
    "a web page: copy the table into a text file": rb"(?i)\W{0,9}<(!doctype html|html|table)",
    "a Feather file: save it as Parquet or CSV": rb"ARROW1\0|FEA1.{0,4}\0",
    "a tar archive: unpack it": rb".{257}ustar[\0 ]",
    "an archive of a kind that is not read: unpack it": rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    "a picture: type the table into a text file": rb"\x89PNG|\xff\xd8\xff",
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass(frozen=True)
class Source:
    """An open file. `facts` gathers what is learnt of it, for `interdep show`."""

    stream: IO[bytes]
    kind: str
    sheet: str | None
    facts: dict[str, Any]
    packed_size: int = 0  # the bytes on disk, by which its expansion is limited
    folder: str | None = None  # of Parquet files


def kind_of(stream: IO[bytes]) -> str:
    """Return "text", or a key of `_SIGNATURES`."""
    stream.seek(0)
    start = stream.read(512)
    for what, signature in _NOT_READ.items():
        if re.match(signature, start, re.DOTALL):
            raise ValueError(f"this is {what}")
    kinds = (kind for kind, pattern in _SIGNATURES.items() if re.match(pattern, start, re.DOTALL))
    kind = next(kinds, "text")
    if kind == "zip" and _is_workbook(stream):
        kind = "workbook"
    stream.seek(0)
    return kind


def _is_workbook(stream: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(stream) as archive:
            names = set(archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, OSError) as error:
        raise ValueError(
            f"this is not a readable xlsx workbook or zip archive ({error}): save it again"
        ) from None
    if "word/document.xml" in names:
        raise ValueError("this is a Word document: copy the table into a text file")
    return bool(names & _WORKBOOK_PARTS)
