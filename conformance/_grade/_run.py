"""Putting a task's problems to an implementation."""

import json
import math
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from conformance._grade._marks import Graded, size_of
from conformance._grade._results import Grade
from conformance._grade._workers import Command, Forked, InThisProcess, Worker
from conformance._grade.tasks import TASKS
from conformance._grade.tasks._base import Arguments, Checks, Problem, Task, Wrong
from modern._internals import check_count, check_option, read_text

TIME_LIMIT = 10.0
MAX_VALUES = 3000
"""In a problem that is replayed, since exact arithmetic is slow."""


def grade(
    f: Callable[..., Any] | Sequence[str],
    task: str,
    *,
    seed: int = 0,
    time_limit: float = TIME_LIMIT,
    replay: str | os.PathLike[str] | None = None,
    isolate: bool = True,
    progress: Callable[[float, str], None] | None = None,
) -> Grade:
    """Check an implementation against exact arithmetic, on published, hard and random problems.

    Parameters
    ----------
    f : callable, or a list of words
        A function, or a command that reads one JSON object a line and answers with one.
    task : str
        What `f` is. Matrices are passed as numpy arrays.

        - "regression": ``f(X, y)`` returns the coefficients, intercept first.
        - "sweep": ``f(A, k)`` returns A swept on k, counted from 0, or sweeps it in place.
        - "redundancy", "minimax": ``f(R, size)`` returns the best subset, numbered from 0.
        - "idep", "idepstep", "g02eef": `f` takes the port's arguments, and writes its outputs.
    seed : int
        For the random problems.
    time_limit : float
        The seconds allowed for each call.
    replay : path, optional
        Judge only the problem in this file, which :meth:`Graded.save` wrote.
    isolate : bool
        Call a function in a copy of this process, where the system can make one, so that a crash
        fails only one problem. If false it is called here, where a debugger can stop in it.
    progress : callable, optional
        Called with the share done and the problem's name.

    Examples
    --------
    >>> def by_svd(X, y):
    ...     return np.linalg.lstsq(np.c_[np.ones(len(y)), X], y)[0]
    >>> grade(by_svd, "regression").passed
    True
    """
    chosen, seed = TASKS[check_option(task, "task", list(TASKS))], check_count(seed, "seed", 0)
    worker = _worker(f, chosen, time_limit, isolate)
    problems = (
        [_read(Path(replay), task)] if replay else chosen.problems(np.random.default_rng(seed))
    )
    problems = [problem for problem in problems if callable(f) or not problem.needs_procedures]
    if not problems:
        raise ValueError(f"{replay} passes a procedure, which only a Python function can take")
    with closing(worker):
        return run(task, problems, worker, seed, progress)


def run(
    task: str,
    problems: Sequence[Problem],
    worker: Worker,
    seed: int,
    progress: Callable[[float, str], None] | None = None,
) -> Grade:
    """As :func:`grade`, with the problems and the worker given."""
    traits: dict[str, str] = {}
    failed: list[Checks] = []
    passed: list[Checks] = []
    rows, causes = [], {}
    for done, problem in enumerate(problems):
        if progress:
            progress(done / len(problems), problem.name)
        checks, wrong = Checks(traits), Wrong("")
        try:
            TASKS[task].judge(problem.arguments, worker.ask, checks)
        except Wrong as error:
            wrong, causes[problem.name] = error, error.cause
        (failed if wrong.what else passed).append(checks)
        figures = checks.digits, checks.needed, wrong.what, wrong.expected, wrong.got
        rows.append(Graded(problem.name, problem.kind, not wrong.what, *figures, problem.arguments))
    smallest = Grade(task, tuple(rows), traits, "", seed).smallest_failure
    cause = (causes[smallest.name] or TASKS[task].cause(failed, passed)) if smallest else ""
    return Grade(task, tuple(rows), traits, cause, seed)


def _worker(f: Any, task: Task, time_limit: float, isolate: bool) -> Worker:
    if not 0 < time_limit < math.inf:
        raise ValueError(f"the time limit is {time_limit}: give a positive number of seconds")
    if callable(f):
        kind = Forked if isolate and hasattr(os, "fork") else InThisProcess
        return kind(partial(task.call, f), time_limit)
    if isinstance(f, str) or not isinstance(f, Iterable) or not (words := list(map(os.fspath, f))):
        raise TypeError(
            "grade takes a function, or a command as a list of words, and then the task"
        )
    return Command(words, time_limit)


class _Readable(Exception):
    """The judge has got as far as calling the implementation."""


def _read(path: Path, task: str) -> Problem:
    """Return a saved problem, once the task's judge has shown that it can work on it."""

    def ask(arguments: Arguments) -> None:
        raise _Readable

    text = read_text(path)
    try:
        arguments = json.loads(text)
        if not isinstance(arguments, dict):
            raise ValueError("it should hold one JSON object")
        if size_of(arguments) > MAX_VALUES:
            raise ValueError(f"it holds more than {MAX_VALUES:,} values")
        with np.errstate(all="raise", under="ignore"):
            TASKS[task].judge(arguments, ask, Checks({}))
    except _Readable:
        pass
    except ZeroDivisionError:
        raise ValueError(f"{path} has no exact answer, since a matrix in it is singular") from None
    except (
        ValueError,
        ArithmeticError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
    ) as error:
        why = f"it has no {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{path} is not a problem of the task {task}: {why}") from None
    return Problem(path.name, "replayed", arguments, "combi" in arguments)
