"""Keep the compiled kernel on disk. A stale, damaged or unwritable cache costs only time."""

import hashlib
import logging
import os
import pickle
import sys
import uuid
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.serialize import dumps

from modern._data._numbers import DEPENDENT
from modern._subsets._problem import NOISE
from modern._subsets.exact._bounds import SINGULAR
from modern._subsets.exact._by_size import MIN_LOSS

_logger = logging.getLogger("modern")


class Cache(NullCache):
    """Stands in for numba's cache, in the folder that numba would use.

    numba's own looks only at the file of the function called from Python, and trusts what it
    reads. Here the file starts with a checksum of itself and of all that went into the code.
    """

    def __init__(self, function: Any) -> None:
        self._format = CompileResultCacheImpl(function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            context.refresh()
            content = self._file(context.codegen()).read_bytes()
            if content[:32] == _checksum(content[32:]):
                return self._format.rebuild(context, pickle.loads(content[32:]))
        except Exception:
            _logger.debug("The search kernel was not loaded from its cache.", exc_info=True)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            content = dumps(self._format.reduce(compiled))
            self._format.locator.ensure_cache_path()
            _write(self._file(compiled.codegen), _checksum(content) + content)
        except Exception as error:
            _logger.warning("The search kernel could not be saved for later runs: %s", error)

    def _file(self, codegen: Any) -> Path:
        """Name the file by the processor and Python, since several may share one folder."""
        machine = hashlib.sha256(repr(codegen.magic_tuple()).encode()).hexdigest()[:12]
        name = f"search-{sys.implementation.cache_tag}-{machine}.nbc"
        return Path(self._format.locator.get_cache_path(), name)


def _write(file: Path, content: bytes) -> None:
    """Write the whole file or nothing, since another process may be reading it."""
    draft = file.with_suffix(f".{uuid.uuid4().hex[:8]}.tmp")
    try:
        draft.write_bytes(content)
        os.replace(draft, file)
    finally:
        draft.unlink(missing_ok=True)


def _checksum(content: bytes) -> bytes:
    sources = [file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))]
    others = (numba.__version__, llvmlite.__version__, DEPENDENT, NOISE, SINGULAR, MIN_LOSS)
    return hashlib.sha256(b"".join([*sources, repr(others).encode(), content])).digest()
