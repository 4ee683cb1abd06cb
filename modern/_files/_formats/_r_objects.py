"""R's serialization format, as "R Internals" describes it. Nothing in it is run.

Vectors and lists are kept with their attributes. Functions, environments and the like are passed
over, so that a table can be read from a workspace that holds anything else.
"""

import codecs
import re
import struct
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np

SYMBOL, PAIRS, STRING, LOGICAL, INTEGER, REAL, COMPLEX = 1, 2, 9, 10, 13, 14, 15
STRINGS, LIST, RAW = 16, 19, 24
NA_INTEGER = -(2**31)
CELLS_IN_AN_OBJECT = 25  # a vector takes about this much time and memory, however short it is

_ENVIRONMENT, _EXPRESSIONS, _BYTECODE, _POINTER, _WEAK, _S4 = 4, 20, 21, 22, 23, 25
_ALTREP, _REPEAT, _REPEATED, _REFERENCE = 238, 243, 244, 255
_BUILT_IN = (7, 8)
_LINKED = (PAIRS, 3, 5, 6, 17)  # also a function, a promise, a call and the dots
_LINKED_IN_CODE = {PAIRS: False, 6: False, 239: True, 240: True}  # whether it has attributes
_NAMED_ENVIRONMENTS = (247, 248, 249)
_CONSTANTS = (0, 241, 242, 250, 251, 252, 253, 254)  # NULL, the global environment and so on
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN1, _UTF8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15
_TYPES = {LOGICAL: "i4", INTEGER: "i4", REAL: "f8", COMPLEX: "c16", RAW: "u1"}


@dataclass
class RObject:
    """A list has its members as `content`, and a vector its values or a function to make them."""

    type: int = 0
    content: Any = ()
    attributes: dict[str, "RObject"] = field(default_factory=dict)

    @property
    def values(self) -> Any:
        if callable(self.content):
            self.content = self.content()
        return self.content

    def get(self, name: str) -> Any:
        """Return the values of an attribute, or none."""
        return self.attributes[name].values if name in self.attributes else ()

    def texts(self) -> list[Any]:
        """Return the values as R's as.character does. NA is None."""
        if self.type not in (INTEGER, REAL):
            return list(self.values) if self.type == STRINGS else []
        gap = NA_INTEGER if self.type == INTEGER else None
        return [None if x != x or x == gap else f"{x:.15g}" for x in self.values.tolist()]


def unserialize(stream: IO[bytes], spend: Callable[[int], None], encoding: str | None) -> RObject:
    """Return the object of an .rds file, or those of an .RData file as a list with names.

    `spend` is told of cells before they are made. `encoding` is that of strings which have no mark.
    """
    if (form := stream.readline(8)).startswith(b"RD"):
        form = stream.readline(8)
    reader = (_TextReader if form.startswith(b"A") else _Reader)(stream, spend)
    reader.order = "<" if form.startswith(b"B") else ">"
    version, _, _ = reader.integer(), reader.integer(), reader.integer()
    native = reader.text(reader.integer()).decode() if version == 3 else None
    reader.encoding = encoding or native or "utf-8"
    return reader.item()


class _Reader:
    def __init__(self, stream: IO[bytes], spend: Callable[[int], None]) -> None:
        self.stream, self.spend = stream, spend
        self.order, self.encoding = ">", "utf-8"
        start, self.size = stream.tell(), stream.seek(0, 2)
        stream.seek(start)
        self.seen: list[RObject] = []  # symbols and environments, which are written only once

    def integer(self) -> int:
        return struct.unpack(self.order + "i", self.stream.read(4))[0]

    def text(self, length: int) -> bytes:
        if not 0 <= length <= self.size or len(found := self.stream.read(length)) != length:
            raise EOFError("it is cut short")
        return found

    def numbers(self, kind: str, count: int) -> Any:
        stored = np.dtype(self.order + kind)
        return np.frombuffer(self.text(count * stored.itemsize), stored).astype(kind)

    def item(self, flags: int | None = None) -> RObject:
        flags = self.integer() if flags is None else flags
        kind = flags & 255
        self.spend(CELLS_IN_AN_OBJECT)
        if kind in _CONSTANTS:
            return RObject()
        if kind == _REFERENCE:
            return self.seen[(flags >> 8 or self.integer()) - 1]
        if kind in _LINKED:
            return self._linked(flags)
        if kind == _ALTREP:
            return self._compact()
        found = RObject(kind)
        if kind in (SYMBOL, _ENVIRONMENT, _POINTER, _WEAK, *_NAMED_ENVIRONMENTS):
            self.seen.append(found)
        found.content = self._content(kind, flags)
        if flags & _HAS_ATTRIBUTES:
            found.attributes = self._attributes()
        return found

    def _content(self, kind: int, flags: int) -> Any:
        if kind in _TYPES:
            return self.numbers(_TYPES[kind], self._length())
        if kind in (LIST, _EXPRESSIONS):
            return [self.item() for _ in range(self._length(CELLS_IN_AN_OBJECT))]
        if kind in _NAMED_ENVIRONMENTS:
            self.integer()
        if kind in (STRINGS, *_NAMED_ENVIRONMENTS):
            return [self._string(self.integer()) for _ in range(self._length(2))]
        if kind in (SYMBOL, STRING, *_BUILT_IN):
            return [self._string(self.integer() if kind == SYMBOL else flags)]
        if kind in (_ENVIRONMENT, _BYTECODE):
            self.integer()  # whether it is locked; how many of its calls come again
        if kind == _BYTECODE:
            self._pass_code()
        elif kind not in (_ENVIRONMENT, _POINTER, _WEAK, _S4):
            raise ValueError(f"it holds an object of the unknown type {kind}")
        for _ in range({_ENVIRONMENT: 4, _POINTER: 2}.get(kind, 0)):
            self.item()
        return ()

    def _length(self, cells_each: int = 1) -> int:
        if (length := self.integer()) < 0:
            length = (self.integer() % 2**32 << 32) + self.integer() % 2**32
        self.spend(length * cells_each)
        return length

    def _string(self, flags: int) -> str | None:
        if (length := self.integer()) < 0:
            return None
        content = self.text(length)
        try:
            return content.decode(
                "cp1252" if flags & _LATIN1 else "utf-8" if flags & _UTF8 else self.encoding
            )
        except (UnicodeError, LookupError):
            return content.decode("utf-8", "surrogateescape")  # for the table's reader to settle

    def _attributes(self) -> dict[str, RObject]:
        pairs = self.item()
        return dict(zip(pairs.get("names"), pairs.values, strict=False))

    def _linked(self, flags: int) -> RObject:
        """Read a chain of pairs in a loop, since a workspace has one for each of its objects."""
        kind, names, members = flags & 255, [], []
        while flags & 255 in _LINKED:
            if flags & _HAS_ATTRIBUTES:
                self.item()
            tag = self.item() if flags & _HAS_TAG else RObject()
            names.append(tag.values[0] if tag.type == SYMBOL else "")
            members.append(self.item())
            flags = self.integer()
        self.item(flags)
        return RObject(kind, members, {"names": RObject(STRINGS, names)})

    def _compact(self) -> RObject:
        """Read a vector that R stores as a recipe. It is made only if a table needs it."""
        name, state = self.item().values[0].values[0], self.item()
        attributes = self._attributes()
        if name.startswith("wrap_"):
            return RObject(state.values[0].type, lambda: state.values[0].values, attributes)
        if name == "deferred_string":
            return RObject(STRINGS, lambda: self._spelt(state.values[0]), attributes)
        if name in ("compact_intseq", "compact_realseq"):
            kind = INTEGER if name == "compact_intseq" else REAL
            return RObject(kind, lambda: self._sequence(_TYPES[kind], *state.values), attributes)
        return RObject()

    def _sequence(self, kind: str, count: float, start: float, step: float) -> Any:
        self.spend(max(int(count), 0))
        return (start + step * np.arange(int(count))).astype(kind)

    def _spelt(self, numbers: RObject) -> list[Any]:
        self.spend(len(numbers.values) * CELLS_IN_AN_OBJECT)
        return numbers.texts()

    def _pass_code(self) -> None:
        self.item()
        for _ in range(self.integer()):
            if (kind := self.integer()) == _BYTECODE:
                self._pass_code()
            else:
                self._pass_constant(kind)

    def _pass_constant(self, kind: int) -> None:
        while kind in (*_LINKED_IN_CODE, _REPEATED):
            if kind == _REPEATED:
                _, kind = self.integer(), self.integer()
            for _ in range(1 + _LINKED_IN_CODE[kind]):
                self.item()
            self._pass_constant(self.integer())
            kind = self.integer()
        if kind == _REPEAT:
            self.integer()
        else:
            self.item()


class _TextReader(_Reader):
    """What ``save(ascii = TRUE)`` writes: a line for each number, and strings with C's escapes."""

    def integer(self) -> int:
        line = self.stream.readline().strip()
        return NA_INTEGER if line == b"NA" else int(line)

    def text(self, length: int) -> bytes:
        line = re.sub(rb"\\(\?)|(\\.)", rb"\1\2", self.stream.readline().rstrip(b"\r\n"))
        return codecs.decode(line, "unicode_escape").encode("latin-1")

    def numbers(self, kind: str, count: int) -> Any:
        if kind == "i4":
            return np.array([self.integer() for _ in range(count)], kind)
        lines = (self.stream.readline().strip() for _ in range(count * (1 + (kind == "c16"))))
        if kind == "u1":
            return np.array([int(line, 16) for line in lines], kind)
        spelt = (line.decode().replace("NA", "nan") for line in lines)
        return np.array([float.fromhex(x) if "x" in x else float(x) for x in spelt]).view(kind)
