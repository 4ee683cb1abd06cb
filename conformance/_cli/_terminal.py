"""What a terminal is shown: harmless text, and progress once a second has passed."""

import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from types import FrameType
from typing import Any

_QUIET_FOR = 1.0
_LOOK_EVERY = 0.2
# All but the tab and the new line, and the marks that turn the direction of writing.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")

Show = Callable[[float | None, str], None]


@contextmanager
def progress_line() -> Iterator[Show]:
    """Yield ``show(done, text)``, where `done` is a share from 0 to 1, or None if unknown."""
    start = time.monotonic()
    bar: Any = None

    def show(done: float | None, text: str) -> None:
        nonlocal bar
        if time.monotonic() - start < _QUIET_FOR or not sys.stderr.isatty():
            return
        bar = bar or _started_bar()
        _update(bar, done, text)

    try:
        yield show
    finally:
        if bar:
            bar.stop()


@contextmanager
def sampled_progress(
    describe: Callable[[FrameType], tuple[float | None, str]],
) -> Iterator[Callable[[], None]]:
    """Show the progress of code that does not report any, by looking at it from another thread.

    `describe` gets the frame that is running, and returns the share done and a text. Call what is
    yielded before printing: it takes the bar off the terminal until a quiet second has passed.
    """
    worker, lock, finished = threading.get_ident(), threading.RLock(), threading.Event()
    quiet_since = time.monotonic()
    bar: Any = None

    def look() -> None:
        nonlocal bar
        while not finished.wait(_LOOK_EVERY):
            with lock:
                if time.monotonic() - quiet_since >= _QUIET_FOR:
                    bar = bar or _started_bar()
                    _update(bar, *describe(sys._current_frames()[worker]))
                    bar.start()

    def clear() -> None:
        nonlocal quiet_since
        with lock:
            quiet_since = time.monotonic()
            if bar and bar.live.is_started:
                bar.stop()

    onlooker = threading.Thread(target=look, daemon=True)
    if sys.stderr.isatty():
        onlooker.start()
    try:
        yield clear
    finally:
        finished.set()
        if onlooker.is_alive():
            onlooker.join()
        clear()


def _update(bar: Any, done: float | None, text: str) -> None:
    bar.tasks[0].total = None if done is None else 1  # update() takes None to mean no change
    bar.update(bar.task_ids[0], completed=done or 0, description=one_line(text))


def _started_bar() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
    from rich.table import Column

    text = TextColumn(
        "{task.description}", markup=False, table_column=Column(ratio=1, no_wrap=True)
    )
    bar = Progress(
        *(BarColumn(16), TaskProgressColumn(), TimeElapsedColumn(), text),
        console=Console(stderr=True),
        expand=True,
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task("", total=None)
    bar.start()
    return bar


def send(stream: Any, content: str | bytes) -> None:
    """Write to standard output or error at once.

    A reader that has seen enough, such as `head`, is no failure: the rest goes unsaid, and the
    command goes on to its other outputs and its own exit status.
    """
    try:
        stream.flush()
        (stream.buffer if isinstance(content, bytes) else stream).write(content)
        stream.flush()
    except OSError as error:
        silence(stream)
        if not isinstance(error, BrokenPipeError):
            raise OSError(error.errno, error.strerror, "standard output") from None


def silence(stream: Any) -> None:
    """Discard what a failed stream still holds, which Python would try again to write at exit."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def printable(text: str) -> str:
    """Keep a name from steering the terminal."""
    return _CONTROL.sub("?", text)


def one_line(text: str) -> str:
    """Keep a name within its cell."""
    return printable(re.sub(r"[\t\n]", " ", text))


def known(word: str, what: str, words: Sequence[str]) -> str:
    """As modern's `check_option`, which is too slow to load unless the word is wrong."""
    return (
        word
        if word in words
        else import_module("modern._internals").check_option(word, what, words)
    )
