"""Load the kernel, compiling it on first use, without making the caller deaf meanwhile."""

import atexit
import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

_logger = logging.getLogger("modern")
_kernel: Future[Any] = Future()
_once = threading.Lock()
_exiting = threading.Event()


def is_loaded() -> bool:
    return _kernel.done()


def load(poll: Callable[[], None]) -> Any:
    """Return the compiled sieve, calling `poll` while waiting for it."""
    if _once.acquire(blocking=False):
        thread = threading.Thread(target=_compile, name="compile the search", daemon=True)
        atexit.register(_abandon, thread)
        thread.start()
    while not wait([_kernel], timeout=0.05).done:
        poll()
    return _kernel.result()


def _abandon(thread: threading.Thread) -> None:
    """Stop at the compiler's next stage: LLVM may crash if the process ends beneath it."""
    _exiting.set()
    thread.join()


def _compile() -> None:
    try:
        from numba.core import event

        class Watcher(event.Listener):
            announced = False

            def on_start(self, _: Any) -> None:
                if threading.current_thread() is not compiler:
                    return
                if _exiting.is_set():
                    raise SystemExit
                if not self.announced:
                    self.announced = True
                    _logger.warning("Compiling the search kernel, which takes a few seconds, once.")

            def on_end(self, _: Any) -> None:
                """Nothing is due at the end of a stage."""

        compiler = threading.current_thread()
        with event.install_listener("numba:run_pass", Watcher()):
            from modern._subsets.exact._kernel import compiled_sieve

            _kernel.set_result(compiled_sieve())
    except Exception as error:
        _kernel.set_exception(error)
