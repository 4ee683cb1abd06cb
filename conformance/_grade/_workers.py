"""Calling an implementation that may raise, hang, print rubbish or exit.

A command and a Python function are served alike: a process reads one JSON object a line, and
answers with one. A process that fails is ended, and the next problem gets a new one.
"""

import ctypes
import json
import os
import reprlib
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import IO, Any, NoReturn

from conformance._grade.tasks._base import Arguments, Wrong

MAX_ANSWER_BYTES = 10_000_000

_PATIENT_FOR = 3  # time-outs, after which the limit is shortened
_LAST_WORDS = 400  # bytes of what a failed process printed


class TimedOut(Wrong):
    """No answer came in time."""


class Worker(ABC):
    """An implementation, and the time that it is given for each call."""

    def __init__(self, time_limit: float) -> None:
        self.time_limit, self.slowest, self.time_outs = time_limit, 0.0, 0

    @property
    def limit(self) -> float:
        """So that a grade still ends soon, repeated time-outs shorten the limit to a tenth."""
        if self.time_outs < _PATIENT_FOR:
            return self.time_limit
        return min(max(self.time_limit / 10, 3 * self.slowest), self.time_limit)

    def ask(self, arguments: Arguments) -> Any:
        """Return the result of one call, or raise Wrong."""
        start = time.monotonic()
        try:
            line = self._exchange(json.dumps(arguments).encode() + b"\n")
            self.slowest = max(self.slowest, time.monotonic() - start)
            return _result(line)
        except Wrong as wrong:
            self.time_outs += isinstance(wrong, TimedOut)
            self.close()
            raise

    @abstractmethod
    def _exchange(self, request: bytes) -> bytes:
        """Return the line that answers a request."""

    def close(self) -> None:  # noqa: B027
        """End whatever is running."""


def _result(line: bytes) -> Any:
    try:
        answer = json.loads(line)
    except (ValueError, RecursionError):
        answer = None
    if isinstance(answer, dict) and "result" in answer:
        return answer["result"]
    if isinstance(answer, dict) and "error" in answer:
        raise Wrong(str(answer["error"])[:1000])
    printed = line[:200].decode(errors="replace").strip()
    raise Wrong(
        f"it printed {printed!r}",
        cause='Answer with one line, {"result": ...}, and print anything else to standard error.',
    )


def _within(seconds: float, work: Callable[[], bytes]) -> tuple[threading.Thread, list[bytes]]:
    """Start some work and wait for it. The list is empty until it is done."""
    done: list[bytes] = []
    thread = threading.Thread(target=lambda: done.append(work()), daemon=True)
    thread.start()
    thread.join(seconds)
    return thread, done


def answer(call: Callable[[Arguments], Any], request: bytes) -> bytes:
    """Return the line with which a Python function answers."""
    try:
        return json.dumps({"result": call(json.loads(request))}, default=_plain).encode()
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [frame for frame in frames if not frame.filename.startswith(_NOT_THEIRS)]
        where = f" at line {theirs[-1].lineno} of {theirs[-1].filename}" if theirs else ""
        return json.dumps({"error": f"it raised {type(error).__name__}{where}: {error}"}).encode()


_NOT_THEIRS = (os.path.dirname(__file__), sys.prefix, sys.base_prefix)


def _plain(value: Any) -> Any:
    """Convert what JSON does not know: arrays, tables, sets, and other kinds of number."""
    for method in ("tolist", "to_numpy"):
        if hasattr(value, method):
            return getattr(value, method)()
    if isinstance(value, Iterable):
        return list(value)
    return float(value) if hasattr(value, "__float__") else reprlib.repr(value)


class InThisProcess(Worker):
    """A function in a thread. A crash in compiled code cannot be survived here."""

    def __init__(self, call: Callable[[Arguments], Any], time_limit: float) -> None:
        super().__init__(time_limit)
        self.call = call

    def _exchange(self, request: bytes) -> bytes:
        thread, done = _within(self.limit, lambda: answer(self.call, request))
        if not done:
            stop = ctypes.py_object(SystemExit)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), stop)
            raise TimedOut(f"it gave no answer in {self.limit:g} s")
        return done[0]


class _Process(Worker):
    """A process of its own, with a pipe each way and a file for whatever else it prints."""

    _hang_hint = ""

    def __init__(self, time_limit: float) -> None:
        super().__init__(time_limit)
        self.pipes: list[IO[bytes]] = []
        self.answered = 0  # by the process now running
        self.is_one_shot = False

    @abstractmethod
    def _start(self, requests: int, answers: int, log: int) -> None:
        """Start the process, in a group of its own, on these file descriptors."""

    @abstractmethod
    def _end(self) -> int:
        """End the process and its children, and return its exit status."""

    def _exchange(self, request: bytes) -> bytes:
        if not self.pipes:
            self._open()
        requests, answers, _ = self.pipes
        thread, done = _within(self.limit, lambda: self._talk(requests, answers, request))
        if not done and self._may_await_the_end_of_input():
            requests.close()
            thread.join(min(self.limit, 2))
            self.is_one_shot = bool(done and done[0])
        if not done:
            raise TimedOut(f"it gave no answer in {self.limit:g} s", cause=self._hang_hint)
        if not done[0]:
            return self._after_exit(request)
        self.answered += 1
        if self.is_one_shot:
            self.close()
        return done[0]

    def _may_await_the_end_of_input(self) -> bool:
        return False

    def _after_exit(self, request: bytes) -> bytes:
        log = self.pipes[2]
        log.seek(max(log.seek(0, os.SEEK_END) - _LAST_WORDS, 0))
        said = " ".join(log.read().decode(errors="replace").split())
        status = self._close()
        ending = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
        raise Wrong(f"it {ending} and gave no answer" + f". It last said: {said}" * bool(said))

    def _open(self) -> None:
        (their_input, requests), (answers, their_output) = os.pipe(), os.pipe()
        self.answered, self._pending = 0, b""
        self.pipes = [open(requests, "wb", 0), open(answers, "rb", 0), tempfile.TemporaryFile()]  # noqa: SIM115
        try:
            self._start(their_input, their_output, self.pipes[2].fileno())
        finally:
            os.close(their_input)
            os.close(their_output)

    def _talk(self, requests: IO[bytes], answers: IO[bytes], request: bytes) -> bytes:
        """Write a request, and return the next line that is not blank, if there is one."""
        with suppress(OSError, ValueError):  # it has gone, which reading will show
            while request:
                request = request[requests.write(request) :]
            if self.is_one_shot:
                requests.close()
        text = bytearray(piece := self._pending.lstrip())
        with suppress(OSError, ValueError):
            while b"\n" not in piece and len(text) < MAX_ANSWER_BYTES:
                if not (piece := answers.read(1 << 16)):
                    break
                piece = piece if text else piece.lstrip()
                text += piece
        line, _, rest = bytes(text).partition(b"\n")
        if not answers.closed:
            self._pending = rest
        return line

    def close(self) -> None:
        self._close()

    def _close(self) -> int:
        status = self._end() if self.pipes else 0
        for pipe in self.pipes:
            pipe.close()
        self.pipes = []
        return status


def _kill_group(pid: int) -> None:
    with suppress(OSError):
        os.killpg(pid, signal.SIGKILL)


class Forked(_Process):
    """A function in a copy of this process, so that a crash in compiled code ends only that."""

    _hang_hint = "A loop that never ends? If it uses threads, as polars does, try isolate=False."

    def __init__(self, call: Callable[[Arguments], Any], time_limit: float) -> None:
        super().__init__(time_limit)
        self.call = call

    def _start(self, requests: int, answers: int, log: int) -> None:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            self.pid = os.fork()
        if not self.pid:
            self._serve(requests, answers, log)
        with suppress(OSError):
            os.setpgid(self.pid, self.pid)

    def _serve(self, requests: int, answers: int, log: int) -> NoReturn:
        try:
            for pipe in self.pipes[:2]:
                pipe.close()
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            for descriptor in (1, 2):
                os.dup2(log, descriptor)
            warnings.simplefilter("ignore")
            with (
                open(log, "w", 1) as sys.stdout,
                open(requests, "rb") as lines,
                open(answers, "wb") as out,
            ):
                sys.stderr = sys.stdout
                for line in lines:
                    out.write(answer(self.call, line) + b"\n")
                    out.flush()
        finally:
            os._exit(0)

    def _end(self) -> int:
        _kill_group(self.pid)
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])


class Command(_Process):
    """A program in any language."""

    _hang_hint = "Answer each line as soon as it is read, and flush the output."

    def __init__(self, words: Sequence[str], time_limit: float) -> None:
        super().__init__(time_limit)
        self.words = list(words)
        self.process: subprocess.Popen[bytes] | None = None

    def _start(self, requests: int, answers: int, log: int) -> None:
        try:
            self.process = subprocess.Popen(
                self.words, stdin=requests, stdout=answers, stderr=log, start_new_session=True
            )
        except OSError as error:
            raise ValueError(f"{self.words[0]} cannot be run: {error.strerror}") from None

    def _may_await_the_end_of_input(self) -> bool:
        """A program that reads all its input first, or does not flush, is still right."""
        return not self.slowest and not self.time_outs

    def _after_exit(self, request: bytes) -> bytes:
        """So is one that answers a single line and then ends."""
        if self.answered != 1 or self.is_one_shot or self._status() != 0:
            return super()._after_exit(request)
        self.close()
        self.is_one_shot = True
        return self._exchange(request)

    def _status(self) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            return self.process.wait(1) if self.process else None
        return None

    def _end(self) -> int:
        if not self.process:
            return 0
        if os.name == "posix":
            _kill_group(self.process.pid)
        self.process.kill()
        return self.process.wait()
