"""R's serialization format, as "R Internals" describes it. Nothing in it is run.

Vectors and lists are kept with their attributes. Functions, environments and the like are passed
over, so that a table can be read from a workspace that holds anything else.
"""

import codecs
import os
import re
import struct
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import partial
from typing import IO, Any

import numpy as np

SYMBOL, PAIRS, STRING, LOGICAL, INTEGER, REAL, COMPLEX = 1, 2, 9, 10, 13, 14, 15
STRINGS, LIST, RAW, ALTREP = 16, 19, 24, 238
NA_INTEGER = -(2**31)
CELLS_IN_AN_OBJECT = 25  # a vector takes about this much time and memory, however short it is
MAX_DEPTH = 100_000  # far more than R's own stack allows
_CELLS_IN_A_STRING = 4

_ENVIRONMENT, _EXPRESSIONS, _BYTECODE, _POINTER, _WEAK, _S4 = 4, 20, 21, 22, 23, 25
_REPEAT, _REPEATED, _REFERENCE = 243, 244, 255
_BUILT_IN = (7, 8)
_LINKED = (PAIRS, 3, 5, 6, 17)  # also a function, a promise, a call and the dots
_LINKED_IN_CODE = {PAIRS: False, 6: False, 239: True, 240: True}  # whether it has attributes
_NAMED_ENVIRONMENTS = (247, 248, 249)
_CONSTANTS = (0, 241, 242, 250, 251, 252, 253, 254)  # NULL, the global environment and so on
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN1, _UTF8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15
_NA_REAL = bytes.fromhex("7ff80000000007a2")  # a NaN that is known by its lower half
_TYPES = {LOGICAL: "i4", INTEGER: "i4", REAL: "f8", COMPLEX: "c16", RAW: "u1"}

# A step of reading yields each step whose result it needs, where a function would call it.
_Step = Generator[Any, Any, Any]


@dataclass
class RObject:
    """A list has its members as `content`, and a vector its values or a function to make them.

    One that is still of the type ALTREP has only the name of the package that could make it.
    """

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

    def texts(self, scipen: int = 0) -> list[Any]:
        """Return the values as R's as.character does. NA is None."""
        if self.type == INTEGER:
            return [None if x == NA_INTEGER else str(x) for x in self.values.tolist()]
        if self.type == REAL:
            return [_as_character(x, scipen) for x in self.values.tolist()]
        return list(self.values) if self.type == STRINGS else []


def _as_character(number: float, scipen: int) -> str | None:
    """R shows up to 15 digits, with an exponent if that saves more than `scipen` characters."""
    if number != number:
        return None if struct.pack(">d", number)[4:] == _NA_REAL[4:] else "NaN"
    if abs(number) == np.inf:
        return "Inf" if number > 0 else "-Inf"
    digits, _, exponent = f"{number + 0.0:.14e}".partition("e")
    digits = digits.rstrip("0").rstrip(".")
    decimals = max(len(digits.partition(".")[2]) - int(exponent), 0)
    fixed, scientific = f"{number + 0.0:.{decimals}f}", f"{digits}e{exponent}"
    return fixed if len(fixed) <= len(scientific) + scipen else scientific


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
    return _finish(reader.item())


def _finish(step: _Step) -> Any:
    """Run steps on a stack of our own: a dendrogram or a formula may be too deep for Python's."""
    stack, result = [step], None
    while stack:
        try:
            stack.append(stack[-1].send(result))
            result = None
        except StopIteration as end:
            stack.pop()
            result = end.value
        if len(stack) > MAX_DEPTH:
            raise RecursionError
    return result


class _Reader:
    def __init__(self, stream: IO[bytes], spend: Callable[[int], None]) -> None:
        self.stream, self.spend = stream, spend
        self.order, self.encoding = ">", "utf-8"
        start, self.size = stream.tell(), stream.seek(0, 2)
        stream.seek(start)
        self.seen: list[RObject] = []  # symbols and environments, which are written only once

    def integer(self) -> int:
        return struct.unpack(self.order + "i", self.text(4))[0]

    def text(self, length: int) -> bytes:
        if not 0 <= length <= self.size or len(found := self.stream.read(length)) != length:
            raise EOFError("it is cut short")
        return found

    def numbers(self, kind: str, count: int) -> Any:
        """A long vector is left unread, since it may not belong to the table."""
        stored = np.dtype(self.order + kind)

        def read(start: int | None = None) -> Any:
            self.spend(count)
            if start is not None:
                self.stream.seek(start)
            return np.frombuffer(self.text(count * stored.itemsize), stored).astype(kind)

        if count <= CELLS_IN_AN_OBJECT or count * stored.itemsize > self.size:
            return read()
        later = partial(read, self.stream.tell())
        self.stream.seek(count * stored.itemsize, os.SEEK_CUR)
        return later

    def item(self, flags: int | None = None, cells: int = CELLS_IN_AN_OBJECT) -> _Step:
        flags = self.integer() if flags is None else flags
        kind = flags & 255
        self.spend(cells)
        if kind in _CONSTANTS:
            return RObject()
        if kind == _REFERENCE:
            return self.seen[(flags >> 8 or self.integer()) - 1]
        if kind in _LINKED:
            return (yield from self._linked(flags))
        if kind == ALTREP:
            return (yield from self._altrep())
        found = RObject(kind)
        if kind in (SYMBOL, _ENVIRONMENT, _POINTER, _WEAK, *_NAMED_ENVIRONMENTS):
            self.seen.append(found)
        found.content = yield from self._content(kind, flags)
        if flags & _HAS_ATTRIBUTES:
            found.attributes = yield from self._attributes()
        return found

    def _content(self, kind: int, flags: int) -> _Step:
        if kind in _TYPES:
            return self.numbers(_TYPES[kind], self._length(0))
        if kind in (LIST, _EXPRESSIONS):
            members = []
            for _ in range(self._length(CELLS_IN_AN_OBJECT)):
                members.append((yield self.item(cells=0)))
            return members
        if kind in _NAMED_ENVIRONMENTS:
            self.integer()
        if kind in (STRINGS, *_NAMED_ENVIRONMENTS):
            return [self._string(self.integer()) for _ in range(self._length(_CELLS_IN_A_STRING))]
        if kind in (SYMBOL, STRING, *_BUILT_IN):
            return [self._string(self.integer() if kind == SYMBOL else flags)]
        if kind in (_ENVIRONMENT, _BYTECODE):
            self.integer()  # whether it is locked; how many of its calls come again
        if kind == _BYTECODE:
            yield self._pass_code()
        elif kind not in (_ENVIRONMENT, _POINTER, _WEAK, _S4):
            raise ValueError(f"it holds an object of the unknown type {kind}")
        for _ in range({_ENVIRONMENT: 4, _POINTER: 2}.get(kind, 0)):
            yield self.item()
        return ()

    def _length(self, cells_each: int) -> int:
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

    def _attributes(self) -> _Step:
        pairs = yield self.item()
        return dict(zip(pairs.get("names"), pairs.values, strict=False))

    def _linked(self, flags: int) -> _Step:
        """Read a chain of pairs in a loop, since a workspace has one for each of its objects."""
        kind, names, members = flags & 255, [], []
        while flags & 255 in _LINKED:
            if flags & _HAS_ATTRIBUTES:
                yield self.item()
            tag = (yield self.item()) if flags & _HAS_TAG else RObject()
            names.append(tag.values[0] if tag.type == SYMBOL else "")
            members.append((yield self.item()))
            flags = self.integer()
        if (tail := (yield self.item(flags))).type:  # a pair of two values, as a recipe has
            members.append(tail)
        return RObject(kind, members, {"names": RObject(STRINGS, names)})

    def _altrep(self) -> _Step:
        """Read a vector that R stores as a recipe. It is made only if a table needs it."""
        name, package = (symbol.values[0] for symbol in (yield self.item()).values[:2])
        state = yield self.item()
        attributes = yield from self._attributes()
        if name.startswith("wrap_") or package == "arrow":
            vector = state if package == "arrow" else state.values[0]
            return RObject(vector.type, lambda: vector.values, attributes)
        if name == "deferred_string":
            return RObject(STRINGS, lambda: self._spelt(*state.values), attributes)
        if name in ("compact_intseq", "compact_realseq"):
            kind = INTEGER if name == "compact_intseq" else REAL
            return RObject(kind, lambda: self._sequence(_TYPES[kind], *state.values), attributes)
        return RObject(ALTREP, package)

    def _sequence(self, kind: str, count: float, start: float, step: float) -> Any:
        self.spend(max(int(count), 0))
        return (start + step * np.arange(int(count))).astype(kind)

    def _spelt(self, numbers: RObject, scipen: RObject) -> list[Any]:
        cells_each = _CELLS_IN_A_STRING if numbers.type == INTEGER else CELLS_IN_AN_OBJECT
        self.spend(len(numbers.values) * cells_each)
        return numbers.texts(int(scipen.values[0]))

    def _pass_code(self) -> _Step:
        yield self.item()
        for _ in range(self.integer()):
            kind = self.integer()
            yield self._pass_code() if kind == _BYTECODE else self._pass_constant(kind)

    def _pass_constant(self, kind: int) -> _Step:
        while kind in (*_LINKED_IN_CODE, _REPEATED):
            if kind == _REPEATED:
                _, kind = self.integer(), self.integer()
            for _ in range(1 + _LINKED_IN_CODE[kind]):
                yield self.item()
            yield self._pass_constant(self.integer())
            kind = self.integer()
        if kind == _REPEAT:
            self.integer()
        else:
            yield self.item()


class _TextReader(_Reader):
    """What ``save(ascii = TRUE)`` writes: a line for each number, and strings with C's escapes."""

    def integer(self) -> int:
        line = self.stream.readline().strip()
        return NA_INTEGER if line == b"NA" else int(line)

    def text(self, length: int) -> bytes:
        line = re.sub(rb"\\(\?)|(\\.)", rb"\1\2", self.stream.readline().rstrip(b"\r\n"))
        return codecs.decode(line, "unicode_escape").encode("latin-1")

    def numbers(self, kind: str, count: int) -> Any:
        self.spend(count)
        if kind == "i4":
            return np.array([self.integer() for _ in range(count)], kind)
        lines = (self.stream.readline().strip() for _ in range(count * (1 + (kind == "c16"))))
        if kind == "u1":
            return np.array([int(line, 16) for line in lines], kind)
        return np.array([_real(line.decode()) for line in lines]).view(kind)


def _real(text: str) -> float:
    if text == "NA":
        return struct.unpack(">d", _NA_REAL)[0]
    return float.fromhex(text) if "x" in text else float(text)
