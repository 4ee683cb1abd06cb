"""Progress on standard error: on a terminal only, and only once a second has passed."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from modern._cli._output import printable

_QUIET_FOR = 1.0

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
        task = bar.task_ids[0]
        bar.update(
            task,
            total=None if done is None else 1,
            completed=done or 0,
            description=printable(text),
        )

    try:
        yield show
    finally:
        if bar:
            bar.stop()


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
