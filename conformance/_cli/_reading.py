"""The options of every command that reads a table."""

import csv
import functools
import inspect
from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, Any

import pandas as pd
import typer

from modern._internals import Options, whole_table


def names_option(help: str, *flags: str) -> Any:
    """Declare an option that takes columns, repeated or joined by commas."""
    return typer.Option(*flags, help=help, metavar="NAMES")


Names = list[str] | None
File = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="Text, a workbook, or Parquet, SPSS, Stata, SAS or R; - for stdin."
    ),
]
IsMatrix = Annotated[
    bool, typer.Option("--matrix", help="FILE is a matrix of correlations or covariances.")
]
Observations = Annotated[
    int | None, typer.Option("--n", help="Observations behind the matrix, if it does not say.")
]
Response = Annotated[str, typer.Option(metavar="NAME", help="The column to predict.")]


def _gather(
    columns: Annotated[Names, names_option("Read only these.")] = None,
    ignore: Annotated[Names, names_option("Do not read these.")] = None,
    drop_missing: Annotated[
        bool, typer.Option("--drop-missing", help="Drop incomplete rows.")
    ] = False,
    header: Annotated[bool | None, typer.Option(help="Whether the first row holds names.")] = None,
    skip: Annotated[int, typer.Option(help="Rows to pass over at the top.")] = 0,
    delimiter: Annotated[str | None, typer.Option(help="A character, tab or space.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The decimal mark: . or ,")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1250.")] = None,
    sheet: Annotated[
        str | None, typer.Option(help="A sheet, or a table in a zip or R file.")
    ] = None,
    missing: Annotated[
        Names, typer.Option(help="Codes for a missing value, such as -999.", metavar="CODES")
    ] = None,
    factors: Annotated[
        Names, names_option("Read these as categories; all: every text column.")
    ] = None,
    summaries: Annotated[
        str | None, typer.Option(help="Rows labelled Total, Mean and so on: keep or skip.")
    ] = None,
    header_rows: Annotated[
        int | None, typer.Option(help="Rows that the header takes; the first names the columns.")
    ] = None,
    diagonal: Annotated[
        str | None, typer.Option(help="Of a matrix: variances, sd, reliabilities or none.")
    ] = None,
    triangle: Annotated[
        str | None, typer.Option(help="Of a matrix whose triangles differ: lower or upper.")
    ] = None,
) -> Options:
    given: dict[str, Any] = dict(locals())
    lists = ("columns", "ignore", "missing", "factors")
    given |= {name: split_names(given[name]) for name in lists}
    return Options(**given)


def with_flags(
    command: Callable[..., None], argument: str, gather: Callable[..., Any]
) -> Callable[..., None]:
    """Give a command the parameters of `gather` as flags. It gets the result as `argument`."""
    own = [p for p in inspect.signature(command).parameters.values() if p.name != argument]
    added = inspect.signature(gather).parameters
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *added.values())]

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        gathered = gather(**{name: arguments.pop(name) for name in added})
        command(**{argument: gathered}, **arguments)

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper


def reads_a_file(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options, which it receives gathered in its argument `reading`."""
    return with_flags(command, "reading", _gather)


def check_n(n: int | None, matrix: bool) -> None:
    if n is not None and not matrix:
        raise ValueError("--n is for a matrix: add --matrix, or drop --n")


def numbers_only(path: str, reading: Options) -> pd.DataFrame:
    """Read a table for a port, which knows nothing of factors."""
    if reading.factors:
        raise ValueError("the ports take only numbers: drop --factors, and code them as 0 and 1")
    return whole_table(path, reading)


def split_names(given: Iterable[str] | None) -> Sequence[str]:
    """Split each value at its commas. A name that holds one is given in double quotes."""
    rows = csv.reader(given or [], skipinitialspace=True)
    return [name.strip() for row in rows for name in row if name.strip()]
