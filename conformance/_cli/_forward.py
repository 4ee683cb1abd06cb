"""``interdep forward``."""

from collections.abc import Sequence
from dataclasses import replace
from traceback import walk_stack
from types import FrameType
from typing import Annotated, Any

import typer

from conformance._cli._output import Format, FormatOption, OutputOption, check_destinations, emit
from conformance._cli._reading import (
    File,
    IsMatrix,
    Names,
    Observations,
    Response,
    check_n,
    names_option,
    reads_a_file,
    split_names,
)
from conformance._cli._terminal import sampled_progress
from conformance._reports._text import counted
from modern import Regression, stepwise_regression
from modern._internals import Options, matrix_moments, table_text, whole_table


def _threshold(help: str, default: str) -> Any:
    return typer.Option(help=help, show_default=default)


@reads_a_file
def forward(
    file: File,
    reading: Options,
    response: Response,
    direction: Annotated[str, typer.Option(help="forward, backward or both.")] = "forward",
    by: Annotated[str, typer.Option(help="The rule: f, p, aic or bic.")] = "f",
    f_enter: Annotated[float | None, _threshold("The F that a variable must exceed.", "2")] = None,
    f_remove: Annotated[float | None, _threshold("Remove below this F.", "--f-enter")] = None,
    p_enter: Annotated[float | None, _threshold("With --by p, enter below this.", "0.05")] = None,
    p_remove: Annotated[float | None, _threshold("With --by p, remove above this.", "0.1")] = None,
    max_terms: Annotated[int | None, typer.Option(help="The most variables in the model.")] = None,
    include: Annotated[Names, names_option("Force these in.")] = None,
    exclude: Annotated[Names, names_option("Keep these out.")] = None,
    start: Annotated[Names, names_option("Begin with these in, or with all.")] = None,
    weights: Annotated[
        str | None, typer.Option(metavar="NAME", help="A column of weights.")
    ] = None,
    intercept: Annotated[bool, typer.Option(help="Fit an intercept.")] = True,
    summary: Annotated[
        bool, typer.Option("--summary", help="Print intervals, ANOVA, AIC and residuals too.")
    ] = False,
    matrix: IsMatrix = False,
    n: Observations = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Build a regression by adding or removing variables, by a test or by AIC or BIC.

    \b
    Examples:
      interdep forward cement.csv --response y
      interdep forward data.xlsx --response yield --include dose --f-enter 4
      interdep forward cars.csv --response mpg --factors cyl --direction both --by aic
      interdep forward r.txt --matrix --n 180 --response length
    """
    check_destinations([output], [file])
    forced, barred, first = split_names(include), split_names(exclude), split_names(start)
    named = [*forced, *(first if first != ["all"] else ())]
    apart = [response, *filter(None, [weights])]
    if len({*apart, *named, *barred}) < len(apart) + len({*named, *barred}):
        raise ValueError("the response and the weights can have no other role: name other columns")
    if both := [name for name in barred if name in named]:
        role = "--include" if both[0] in forced else "--start"
        raise ValueError(f"{both[0]!r} is in both {role} and --exclude: keep it in one")
    check_n(n, matrix)
    reading = replace(reading, needed=[*apart, *named])
    with sampled_progress(_stage):
        if matrix:
            data = matrix_moments(file, n, reading)
        else:
            data = whole_table(file, replace(reading, unused=barred))
        fit = stepwise_regression(
            data,
            response,
            direction=direction,
            by=by,
            f_enter=f_enter,
            f_remove=f_remove,
            p_enter=p_enter,
            p_remove=p_remove,
            max_terms=max_terms,
            include=forced,
            exclude=barred if matrix else (),
            start="all" if first == ["all"] else first or None,
            weights=weights,
            intercept=intercept,
        )
    if barred and not matrix:
        fit = _with_excluded(fit, barred, getattr(data, "attrs", {}).get("header", ()))
    text = fit.summary() if summary else _text(fit)
    emit(form, output, text=text, frame=fit.to_frame().reset_index(), record=fit.to_dict())


def _stage(running: FrameType) -> tuple[None, str]:
    """Say how far the search is. How many steps it will take is not known beforehand."""
    for frame, _ in walk_stack(running):
        if frame.f_code.co_qualname == "Search.run":
            search = frame.f_locals["self"]
            terms = counted(len(search.model.terms), "term")
            return None, f"step {len(search.steps) + 1}, with {terms} in the model"
        if frame.f_code is stepwise_regression.__code__:
            return None, "fitting the model"
    return None, "reading the data"


def _with_excluded(fit: Regression, barred: Sequence[str], header: Sequence[str]) -> Regression:
    """List the excluded columns, which were not read, among the others."""
    place = {name: j for j, name in enumerate(header)}
    every = dict.fromkeys((*fit.columns, *barred))
    return replace(fit, columns=tuple(sorted(every, key=lambda name: place.get(str(name), 0))))


def _text(fit: Regression) -> str:
    """The coefficients' table tells the path of a forward selection by F, but of no other."""
    table = fit.to_frame().drop(columns=["lower", "upper"])
    parts = [fit._headline(), table_text(table)]
    if (fit.direction, fit.by) != ("forward", "f") or fit.levels:
        parts[1:] = [table_text(fit.path()), table_text(table.iloc[:, :4])]
    return "\n\n".join(filter(None, parts))
