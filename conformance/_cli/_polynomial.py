"""``interdep polynomial``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from conformance._cli._output import Format, FormatOption, OutputOption, check_destinations, emit
from conformance._cli._reading import (
    File,
    Response,
    reads_a_file,
)
from modern import level_consistency
from modern._internals import Options, figure, table_text, whole_table


@reads_a_file
def polynomial(
    file: File,
    reading: Options,
    response: Response,
    scores: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each row's two scores as CSV.")
    ] = None,
    inconsistency: Annotated[
        str,
        typer.Option(help="paper; or each row's SD, of standardized (sd) or raw values (raw_sd)."),
    ] = "paper",
    matrix: Annotated[bool, typer.Option("--matrix", hidden=True)] = False,
    n: Annotated[int | None, typer.Option("--n", hidden=True)] = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Regress a criterion on the level and the inconsistency of the other columns.

    \b
    Examples:
      interdep polynomial attitude.csv --response rating --inconsistency sd
      interdep polynomial data.csv --response y --columns a,b,c --scores scores.csv
    """
    if matrix or n is not None:
        raise ValueError(
            "inconsistency is scored row by row, which a matrix cannot do: give raw data"
        )
    if reading.factors:
        raise ValueError("level and inconsistency are made of numbers alone: omit --factors")
    check_destinations([output, scores], [file])
    table = whole_table(file, replace(reading, needed=[response]))
    fit = level_consistency(table, response, inconsistency=inconsistency)
    relations = ", ".join(f"{name} {figure(value)}" for name, value in fit.relations.items())
    parts = [
        fit._answer(),
        f"Correlations with the scores\n{table_text(fit.structures)}",
        f"Least squares: {fit.least_squares!r}",
        f"Maximum covariance: {fit.max_covariance!r}",
        f"Agreement of the two: {relations}",
    ]
    emit(
        form,
        output,
        text="\n\n".join(parts),
        frame=fit.to_frame().reset_index(),
        record=fit.to_dict(),
    )
    if scores:
        emit(Format.csv, scores, text="", frame=fit.scores.reset_index(names="row"), record={})
