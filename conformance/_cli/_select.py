"""``interdep select``."""

import math
import re
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import typer

from conformance._cli._output import Format, FormatOption, OutputOption, check_destinations, emit
from conformance._cli._plot import check_plot, save_plot
from conformance._cli._reading import (
    File,
    IsMatrix,
    Observations,
    names_option,
    reads_a_file,
    split_names,
)
from conformance._cli._terminal import Show, progress_line
from modern import Path as Steps
from modern import Progress, Subset, best_subset, evaluate, stepwise
from modern._internals import (
    CRITERIA,
    KINDS,
    Options,
    check_option,
    figure,
    joined,
    matrix_moments,
    pose,
    summary,
    table_text,
    whole_table,
)

Names = list[str] | None


@reads_a_file
def select(
    file: File,
    reading: Options,
    size: Annotated[str, typer.Option(metavar="K", help="How many to keep: 6, or a range, 1-6.")],
    method: Annotated[str | None, typer.Option(help="exact (the default) or stepwise.")] = None,
    criterion: Annotated[str, typer.Option(help="redundancy (mean R2) or minimax.")] = "redundancy",
    responses: Annotated[
        Names, names_option("Predict only these.", "--responses", "--response")
    ] = None,
    include: Annotated[Names, names_option("Always select these.")] = None,
    exclude: Annotated[Names, names_option("Never select these, but predict them.")] = None,
    terms: Annotated[str, typer.Option(help="linear, squares, products or quadratic.")] = "linear",
    standardize: Annotated[bool, typer.Option(help="Judge R2, or else raw variances.")] = True,
    top: Annotated[
        int | None, typer.Option(help="Exact: how many subsets of each size to list.")
    ] = None,
    time_limit: Annotated[float | None, typer.Option(help="Exact: seconds for each size.")] = None,
    threads: Annotated[
        int | None, typer.Option(help="Exact: by default one for each core.")
    ] = None,
    switch: Annotated[
        int | None, typer.Option(help="Stepwise: exchange up to this many after each step.")
    ] = None,
    back_to: Annotated[
        int | None, typer.Option(help="Stepwise: then eliminate down to this many.")
    ] = None,
    start: Annotated[
        Names, typer.Option(help="Stepwise: begin with these.", metavar="NAMES")
    ] = None,
    matrix: IsMatrix = False,
    n: Observations = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw a .png, .svg or .pdf.")
    ] = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Choose the variables that best predict the others.

    \b
    Examples:
      interdep select survey.xlsx --size 6
      interdep select data.csv --size 1-8 --plot growth.png
      interdep select data.csv --size 3 --response yield --top 5
      interdep select r.txt --matrix --n 180 --size 4 --switch 1
    """
    sizes = _sizes(size)
    exact_only = _given(top=top, time_limit=time_limit, threads=threads)
    stepwise_only = _given(switch=switch, back_to=back_to, start=split_names(start) or None)
    method = _method(method, exact_only, stepwise_only)
    check_option(criterion, "--criterion", list(CRITERIA))
    check_option(terms, "--terms", KINDS)
    check_destinations([output, plot], [file])
    if plot:
        check_plot(plot)
    if n is not None and not matrix:
        raise ValueError("--n is for a matrix: add --matrix, or drop --n")
    roles = {"include": split_names(include), "responses": split_names(responses) or None}
    shared: dict[str, Any] = {
        **roles,
        "exclude": split_names(exclude),
        "criterion": criterion,
        "terms": terms,
    }
    reading = replace(reading, needed=[*split_names(include), *split_names(responses)])

    with progress_line() as show:
        if matrix:
            data: Any = matrix_moments(file, n, reading)
        elif terms != "linear":
            data = whole_table(file, reading)
        else:
            keep_wide = method == "stepwise"
            data = summary(
                file,
                reading,
                keep_wide=keep_wide,
                report=lambda rows: show(None, f"read {rows:,} rows"),
            )
        if len(sizes) > 1:
            pose(data, **shared).check_size(sizes[-1], all_allowed=back_to is not None)
        shared["standardize"] = standardize
        if method == "exact":
            path, subsets = None, _search_each(data, sizes, shared | exact_only, show)
        else:
            path, subsets = _walk(data, sizes, shared | stepwise_only, show)
    _report(path, subsets, standardize, form, output)
    if plot:
        save_plot(subsets, plot)


def _sizes(text: str) -> range:
    match = re.fullmatch(r"\s*(\d{1,9})\s*(?:(?:-|–|:|\.\.)\s*(\d{1,9})\s*)?", text)
    if not match or not (sizes := range(int(match[1]), int(match[2] or match[1]) + 1)):
        raise ValueError(f"--size cannot be {text!r}: give a number, or a rising range such as 1-4")
    return sizes


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _method(method: str | None, exact_only: dict[str, Any], stepwise_only: dict[str, Any]) -> str:
    method = method or ("stepwise" if stepwise_only else "exact")
    check_option(method, "--method", ("exact", "stepwise"))
    for name in exact_only if method == "stepwise" else stepwise_only:
        flag = "--" + name.replace("_", "-")
        raise ValueError(
            f"{flag} does not apply to the {method} search: drop it, or change --method"
        )
    return method


def _reporter(show: Show, size: int) -> Callable[[Progress], None]:
    def report(now: Progress) -> None:
        show(
            now.done, f"size {size}, best so far (loss {figure(now.loss)}): {joined(now.selected)}"
        )

    return report


def _search_each(data: Any, sizes: range, options: dict[str, Any], show: Show) -> list[Subset]:
    """Search each size, up to the one at which the user interrupts."""
    subsets = []
    for size in sizes:
        start = time.monotonic()
        subsets.append(best_subset(data, size, progress=_reporter(show, size), **options))
        in_time = time.monotonic() - start < options.get("time_limit", math.inf)
        if in_time and not subsets[-1].optimal:
            break
    return subsets


def _walk(
    data: Any, sizes: range, options: dict[str, Any], show: Show
) -> tuple[Steps, list[Subset]]:
    """Walk to the largest size, and describe the set last held at each of the others."""
    path = stepwise(data, sizes[-1], progress=_reporter(show, sizes[-1]), **options)
    held = {len(step.selected): step.selected for step in path.steps}
    scoring = {key: options[key] for key in ("responses", "terms", "criterion", "standardize")}
    others = [size for size in sizes if size in held and size != len(path.final.selected)]
    subsets = [evaluate(data, held[size], **scoring) for size in others if len(sizes) > 1]
    return path, sorted([*subsets, path.final], key=lambda subset: len(subset.selected))


def _report(
    path: Steps | None,
    subsets: list[Subset],
    standardized: bool,
    form: Format,
    output: Path | None,
) -> None:
    rows = [
        {
            "size": len(each.selected),
            "rank": rank,
            "redundancy": each.redundancy,
            "min_r2": each.min_r2,
            "loss": each.loss,
            "optimal": each.optimal,
            "gap": each.gap,
            "selected": joined(each.selected),
        }
        for best in subsets
        for rank, each in enumerate([best, *best.runners_up], 1)
    ]
    frame = pd.DataFrame(rows)
    if path:
        text = f"{table_text(path.to_frame())}\n\n{path.final._headline()}"
    elif len(rows) == 1:
        text = f"{subsets[0]._headline()}\n\n{table_text(subsets[0].to_frame())}"
    else:
        text = _growth(frame, standardized)
    record = {"subsets": subsets, "steps": path.steps if path else None}
    emit(form, output, text=text, frame=frame, record=record)


def _growth(frame: pd.DataFrame, standardized: bool) -> str:
    """Lay out one line for each subset, with the names last and flush left."""
    hidden = [
        "selected",
        "optimal",
        *["loss"] * standardized,
        *["rank"] * int(frame["rank"].max() == 1),
    ]
    proved = frame["optimal"][frame["rank"] == 1].all()
    numbers = frame.drop(columns=hidden + ["gap"] * int(proved))
    lines = numbers.to_string(index=False, float_format=figure).splitlines()
    table = map("{}  {}".format, lines, ["selected", *frame["selected"]])
    note = (
        "Each size was searched to the end."
        if proved
        else "A size whose first gap is not 0 was cut short."
    )
    return "\n".join([*table, "", note])
