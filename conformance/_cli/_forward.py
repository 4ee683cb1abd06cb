"""``interdep forward``."""

from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
import typer

from conformance._cli._output import Format, FormatOption, OutputOption, check_destinations, emit
from conformance._cli._reading import (
    File,
    IsMatrix,
    Observations,
    Response,
    names_option,
    reads_a_file,
    split_names,
)
from modern import Moments, forward_regression
from modern._internals import Options, matrix_moments, table_text, whole_table


@reads_a_file
def forward(
    file: File,
    reading: Options,
    response: Response,
    f_enter: Annotated[float, typer.Option(help="The F that a variable must exceed.")] = 2.0,
    max_terms: Annotated[int | None, typer.Option(help="The most variables in the model.")] = None,
    include: Annotated[list[str] | None, names_option("Force these in.")] = None,
    exclude: Annotated[list[str] | None, names_option("Keep these out.")] = None,
    weights: Annotated[
        str | None, typer.Option(metavar="NAME", help="A column of weights.")
    ] = None,
    intercept: Annotated[bool, typer.Option(help="Fit an intercept.")] = True,
    matrix: IsMatrix = False,
    n: Observations = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Build a regression by adding variables while the F test admits them.

    \b
    Examples:
      interdep forward cement.csv --response y
      interdep forward data.xlsx --response yield --include dose --f-enter 4
      interdep forward r.txt --matrix --n 180 --response length
    """
    check_destinations([output], [file])
    forced, barred = split_names(include), split_names(exclude)
    apart = [response, *filter(None, [weights])]
    if len({*apart, *forced, *barred}) < len(apart) + len({*forced, *barred}):
        raise ValueError("the response and the weights can have no other role: name other columns")
    reading = replace(reading, needed=[*apart, *forced])
    if matrix != (n is not None):
        raise ValueError("the F test of a matrix needs both --matrix and --n: give both or neither")
    if matrix and (weights or not intercept):
        raise ValueError(
            "a matrix has no rows or means: --weights and --no-intercept need raw data"
        )
    table = _rows_like(matrix_moments(file, n, reading)) if matrix else whole_table(file, reading)
    fit = forward_regression(
        table.drop(columns=apart),
        table[response],
        f_enter=f_enter,
        max_terms=max_terms,
        include=forced,
        exclude=barred,
        weights=table[weights] if weights else None,
        intercept=intercept,
    )
    if matrix:  # the means, and so the intercept, are unknown
        fit = replace(
            fit, intercept=np.nan, intercept_stderr=np.nan, covariance=fit.covariance[1:, 1:]
        )
    text = f"{fit._headline()}\n\n{table_text(fit.to_frame())}"
    emit(form, output, text=text, frame=fit.to_frame().reset_index(), record=fit.to_dict())


def _rows_like(moments: Moments) -> pd.DataFrame:
    """Return n rows that have exactly these covariances, and so the same regressions."""
    values, vectors = np.linalg.eigh(moments.correlation)
    n, kept = moments.n or 0, values > 1e-12 * len(values)
    if n <= kept.sum():
        raise ValueError(f"{n} observations cannot give a matrix of rank {kept.sum()}: check --n")
    if n * len(values) > 50_000_000:
        raise ValueError("--n times the variables exceeds 50 million: use select with --response")
    # The cosines of a discrete cosine transform are orthogonal, and sum to 0.
    cosines = np.cos(np.outer(np.arange(n) + 0.5, np.arange(1, kept.sum() + 1)) * np.pi / n)
    loadings = (vectors[:, kept] * np.sqrt(values[kept])).T * moments.std
    return pd.DataFrame(cosines @ loadings * np.sqrt(2 * (n - 1) / n), columns=moments.names)
