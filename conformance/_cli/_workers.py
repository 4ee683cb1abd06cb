"""Work on many files in other processes, any of which may die or be stopped at once."""

import signal
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import Pipe, Process, get_start_method, resource_tracker
from multiprocessing.connection import wait
from typing import Any, TypeVar

from modern._internals import cores

_AHEAD = 4  # how many results for each worker may wait for an earlier one

T = TypeVar("T")


def in_order(work: Callable[[str], T], names: Sequence[str]) -> Generator[T | None]:
    """Yield the result for each name, or None if it killed its worker.

    Closing the iterator kills the workers. The standard pools cannot do that: they finish what they
    have begun, or may hang, and do not know which task killed a worker.
    """
    workers: dict[Any, Process] = {}  # by the pipe that leads to each
    busy: dict[Any, int] = {}
    results: dict[int, T | None] = {}
    given, count = 0, cores()
    pipe: Any
    try:
        for position in range(len(names)):
            while position not in results:
                while len(busy) < count and given < min(len(names), position + _AHEAD * count):
                    pipe = next((x for x in workers if x not in busy), None) or _hire(work, workers)
                    with suppress(OSError):  # that it has died is found out below
                        pipe.send(names[given])
                    busy[pipe], given = given, given + 1
                ready: list[Any] = wait(list(busy))
                for pipe in ready:
                    try:
                        result = pipe.recv()
                    except (EOFError, OSError):
                        result = None
                        workers.pop(pipe).join()
                    results[busy.pop(pipe)] = result
            yield results.pop(position)
    finally:
        for worker in workers.values():
            worker.kill()
        for worker in workers.values():
            worker.join()


def _hire(work: Callable[[str], Any], workers: dict[Any, Process]) -> Any:
    ours, theirs = Pipe()
    worker = Process(target=_serve, args=(work, theirs, ours), daemon=True)
    with theirs, _ctrl_c_deferred():
        worker.start()
        workers[ours] = worker
    return ours


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Keep Ctrl-C from a new worker until it has had time to ignore it. Windows cannot."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    if get_start_method() != "fork":
        resource_tracker.ensure_running()  # since starting it lets Ctrl-C through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(work: Callable[[str], Any], pipe: Any, other_end: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    other_end.close()  # so that the pipe ends if the command dies
    with suppress(EOFError, OSError):
        while True:
            pipe.send(work(pipe.recv()))
