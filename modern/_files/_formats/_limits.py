"""How far a file may expand. A large file may take much memory, but a small one may not."""

import faulthandler
import os
import pickle
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, NoReturn, TypeVar

MAX_UNPACKED_BYTES = 10_000_000_000
ANY_RATIO_UP_TO = 100_000_000
MAX_RATIO = 200
ANY_CELLS_UP_TO = 20_000_000
CELLS_PER_BYTE = 25  # as doubles, they take MAX_RATIO times the size
ANY_MEMORY_UP_TO = 500_000_000
MEMORY_PER_BYTE = 2 * MAX_RATIO  # since the libraries copy what they read
ANY_SECONDS_UP_TO = 2  # of the processor's time
BYTES_PER_SECOND = 100_000  # far below the usual pace

_STATM = Path("/proc/self/statm")  # begins with the pages that this process has

T = TypeVar("T")


class TooLarge(ValueError):
    """A file is past a limit, which is no sign of damage."""


def check_length(size: int, limit: int | None) -> None:
    """Refuse more bytes than the caller takes."""
    if limit is not None and size > limit:
        raise TooLarge(f"it exceeds the limit of {limit / 10**6:g} MB: shorten it")


def check_unpacked(size: int, packed_size: int, hint: str) -> None:
    """Refuse what would fill the disk or the memory."""
    if size > MAX_UNPACKED_BYTES:
        raise TooLarge(
            f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**9} GB: {hint}"
        )
    check_ratio(size, packed_size, hint)


def check_ratio(size: int, packed_size: int, hint: str) -> None:
    if size > max(ANY_RATIO_UP_TO, MAX_RATIO * packed_size):
        raise TooLarge(
            f"it unpacks to more than {ANY_RATIO_UP_TO // 10**6} MB and {MAX_RATIO} times its "
            f"size, which is the limit: {hint}"
        )


def check_cells(cells: int, packed_size: int, hint: str) -> None:
    """Refuse a table that is declared to be far larger than its file."""
    if cells > max(ANY_CELLS_UP_TO, CELLS_PER_BYTE * packed_size):
        raise TooLarge(f"it expands beyond the limit for a file of {packed_size:,} bytes: {hint}")


def capped(work: Callable[[], T], packed_size: int, hint: str) -> T:
    """Return what `work` returns, having run it in a copy of this process with limits of its own.

    The compiled readers allocate whatever a file declares, in more places than could be checked,
    and abort if they cannot. Only Linux enforces such a cap; elsewhere `work` simply runs.
    """
    if not _STATM.exists():
        return work()
    allowed = ANY_MEMORY_UP_TO + MEMORY_PER_BYTE * packed_size
    seconds = ANY_SECONDS_UP_TO + packed_size // BYTES_PER_SECOND
    with tempfile.TemporaryFile() as answer:
        with warnings.catch_warnings(action="ignore"):  # about threads, which the copy never uses
            child = os.fork()
        if not child:
            _answer(work, allowed, seconds, answer)
        _wait_for(child)
        answer.seek(0)
        try:
            result = pickle.load(answer)
        except (EOFError, pickle.UnpicklingError):  # it died
            result = MemoryError()
    if isinstance(result, MemoryError):
        raise TooLarge(
            f"it is damaged, or needs more than the limit for a file of its size "
            f"({allowed // 10**6:,} MB and {seconds:,} s) or than the memory there is: {hint}"
        )
    if isinstance(result, Exception):
        raise result
    return result


def _answer(work: Callable[[], object], allowed: int, seconds: int, answer: IO[bytes]) -> NoReturn:
    try:
        if sys.platform == "linux":
            import resource

            held = int(_STATM.read_text().split()[0]) * resource.getpagesize()
            caps = {resource.RLIMIT_AS: held + allowed, resource.RLIMIT_CPU: seconds}
            for which, most in (*caps.items(), (resource.RLIMIT_CORE, 0)):
                with suppress(ValueError):  # there is a lower cap already
                    resource.setrlimit(which, (most, most))
        faulthandler.disable()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        try:
            result = work()
        except Exception as error:
            result = error
        pickle.dump(result, answer, pickle.HIGHEST_PROTOCOL)
        answer.flush()
    finally:
        os._exit(0)


def _wait_for(child: int) -> None:
    try:
        with suppress(ChildProcessError):  # a program that ignores SIGCHLD waits, and then gets it
            os.waitpid(child, 0)
    except BaseException:  # such as Ctrl-C
        with suppress(OSError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        raise
