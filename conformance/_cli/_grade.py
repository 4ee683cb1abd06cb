"""``interdep grade``."""

import json
import shlex
import sys
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from conformance._cli._output import (
    Format,
    FormatOption,
    OutputOption,
    check_destinations,
    emit,
    write_whole,
)
from conformance._cli._terminal import printable, progress_line, send
from conformance._grade import _run
from conformance._grade._report import grade_text
from conformance._grade.tasks import TASKS


def grade(
    task: Annotated[str, typer.Argument(metavar="TASK", help=f"One of: {', '.join(TASKS)}.")],
    command: Annotated[
        list[str], typer.Argument(metavar="-- COMMAND...", help="The program, and its arguments.")
    ],
    seed: Annotated[int, typer.Option(help="For the random problems.")] = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For each answer.")
    ] = _run.TIME_LIMIT,
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For the smallest failure; by default a temporary file."),
    ] = None,
    replay: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Judge only this saved problem.")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="List the problems that pass too.")] = False,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Check anyone's implementation against exact arithmetic.

    The command reads one JSON object a line, which holds the arguments by name, and answers each
    with one line, {"result": ...}.

    \b
    Examples:
      interdep grade regression -- Rscript lm.R
      interdep grade sweep --replay failure.json -- julia sweep.jl
    """
    in_use = [word for word in command if Path(word[:255]).is_file()] + [replay] * bool(replay)
    check_destinations([save, output], in_use)
    with progress_line() as show:
        found = _run.grade(
            command, task, seed=seed, time_limit=time_limit, replay=replay, progress=show
        )
    frame = found.to_frame().reset_index()
    emit(form, output, text=grade_text(found, every=every), frame=frame, record=found.to_dict())
    if not (failure := found.smallest_failure):
        return
    if save or not replay:
        path = save or Path(tempfile.mkdtemp(prefix="interdep-"), f"{task}.json")
        write_whole(path, json.dumps(failure.arguments).encode() + b"\n")
        again = shlex.join(["interdep", "grade", task, "--replay", str(path), "--", *command])
        send(sys.stderr, printable(f"\nThe smallest failure is saved. To replay it:\n  {again}\n"))
    raise typer.Exit(1)
