"""``interdep compare``."""

from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from conformance._claims.methods import Pick
from conformance._cli._output import (
    Format,
    FormatOption,
    OutputOption,
    check_destinations,
    emit,
)
from conformance._cli._terminal import progress_line
from conformance._compare import _run as _compare
from conformance._compare._problems import SOURCES
from conformance._reports._text import columns, wrap
from modern._internals import check_count, check_option


def compare(
    count: Annotated[int, typer.Option(help="Problems for each source.")] = 200,
    seed: Annotated[int, typer.Option(help="For the random numbers.")] = 0,
    source: Annotated[
        list[str] | None, typer.Option(help=f"Only these of: {', '.join(SOURCES)}.")
    ] = None,
    replay: Annotated[
        int | None, typer.Option(metavar="NUMBER", help="Show both sides' outputs on one problem.")
    ] = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Run legacy against modern on seeded random problems.

    \b
    Examples:
      interdep compare --count 1000
      interdep compare --source idepstep --seed 0 --replay 17
    """
    check_destinations([output], [])
    if replay is not None:
        if not source or len(source) > 1:
            raise ValueError("--replay needs the problem's source: add one --source")
        passed = _replay(source[0], seed, replay, form, output)
    else:
        with progress_line() as show:
            found = _compare.compare(count, seed=seed, sources=source or None, progress=show)
        frame, passed = found.to_frame(), found.passed
        worst = frame.sort_values(["unexplained", "worst"]).index[-1]
        how = f"interdep compare --source {worst} --seed {seed} --replay {frame['at'][worst]}"
        legend = (
            "`worst` is the largest relative disagreement, and `at` is the number of the\n"
            "problem that had it. To see one problem in full:"
        )
        emit(
            form,
            output,
            text=f"{found!r}\n\n{legend}\n  {how}",
            frame=frame.reset_index(),
            record=found.to_dict(),
        )
    if not passed:
        raise typer.Exit(1)


def _replay(source: str, seed: int, number: int, form: Format, output: Path | None) -> bool:
    check_option(source, "--source", list(SOURCES))
    trial, job, old, new = _compare.run_trial(
        source, check_count(seed, "--seed", 0), check_count(number, "--replay", 0)
    )

    def spell(value: Any) -> str:
        if isinstance(value, Pick):
            return value.spell(job.data)
        return "" if value is None else str(value)

    rows = [(key, spell(old.get(key)), spell(new.get(key))) for key in old | new]
    frame = pd.DataFrame(rows, columns=["output", "legacy", "modern"])
    options = ", ".join(f"{key} = {value}" for key, value in job.options.items())
    about = (
        f"{job.method.name} on {trial.family} data of shape {job.data.doubles.shape}, "
        f"with {', and '.join(filter(None, [options, trial.caller]))}."
    )
    verdict = (
        f"Outcome: {trial.outcome}{f' (see {trial.key})' if trial.key else ''}. The largest "
        f"relative difference is {trial.disagreement:.1e}; up to {trial.allowed:.1e} is allowed."
    )
    text = "\n".join([*wrap(about), "", *columns([frame.columns, *rows]), "", *wrap(verdict)])
    record = {
        "trial": trial,
        "options": dict(job.options),
        "data": job.data.doubles,
        "outputs": rows,
    }
    emit(form, output, text=text, frame=frame, record=record)
    return trial.outcome != _compare.UNEXPLAINED
