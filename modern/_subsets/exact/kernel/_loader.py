"""Load the kernel in a thread, so that the caller can go on, report progress and be interrupted.

If the kernel cannot be had, for whatever reason, or fails its trial, searches go on without it.
"""

import atexit
import logging
import os
import threading
from typing import Any

from modern._subsets.exact.kernel._trial import check, trial_frames

_logger = logging.getLogger("modern")


class _NotNow(BaseException):
    """Stops the compiler between two of its stages."""


class Loader:
    """`kernel` is None until it has been loaded."""

    def __init__(self) -> None:
        self.kernel: Any = None
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()
        self._tried: set[bool] = set()  # the values of `may_compile` that need no second try
        self._exiting = self._loading = False

    def request(self, *, may_compile: bool) -> None:
        """Begin to load the kernel from its cache, or else to compile it if that is allowed."""
        with self._lock:
            if may_compile not in self._tried and not self.is_busy():
                self._tried |= {False, may_compile}
                self._thread = threading.Thread(
                    target=self._load, args=[may_compile], name="compile the search", daemon=True
                )
                self._thread.start()

    def is_busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def wait(self, seconds: float | None = None) -> None:
        if self._thread is not None and self._thread is not threading.current_thread():
            self._thread.join(seconds)

    def abandon(self) -> None:
        """Stop at the compiler's next stage: LLVM may crash if the process ends beneath it."""
        self._exiting = True
        self.wait()

    def _after_fork(self) -> None:
        self._lock, self._thread = threading.Lock(), None
        if self.kernel is None and self._loading:  # the compiler's locks will never be released
            self._tried = {False, True}

    def _load(self, may_compile: bool) -> None:
        self._loading = True
        try:
            kernel = self.kernel or self._compiled(may_compile)
            check(kernel)
            self.kernel = kernel
        except _NotNow:
            pass
        except Exception as error:
            self._tried.add(True)
            _logger.warning("The search goes on slowly, without its compiled kernel: %s", error)
        self._loading = False

    def _compiled(self, may_compile: bool) -> Any:
        import numba
        from numba.core import event

        if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
            raise RuntimeError("NUMBA_DISABLE_JIT is set")
        from modern._subsets.exact.kernel._walk import walk

        loader, compiler = self, threading.current_thread()

        class Watcher(event.Listener):
            announced = False

            def on_start(self, _: Any) -> None:
                if threading.current_thread() is not compiler:
                    return
                if loader._exiting or not may_compile:
                    raise _NotNow
                if not self.announced:
                    self.announced = True
                    _logger.warning("Compiling the search kernel, which takes some seconds, once.")

            def on_end(self, _: Any) -> None:
                """Nothing is due at the end of a stage."""

        _use_cache(walk)
        with event.install_listener("numba:run_pass", Watcher()):
            return walk.compile((numba.typeof(trial_frames()), numba.float64))


def _use_cache(function: Any) -> None:
    """Keep a function's code on disk, unless there is no folder for it or numba has changed."""
    try:
        from modern._subsets.exact.kernel._cache import Cache

        function._cache = Cache(function.py_func)
    except Exception:
        _logger.debug("The search kernel has no cache.", exc_info=True)


loader = Loader()
atexit.register(loader.abandon)
if hasattr(os, "register_at_fork"):
    # A child has no copy of the loading thread, so it must not start until that has finished.
    os.register_at_fork(before=loader.wait, after_in_child=loader._after_fork)
