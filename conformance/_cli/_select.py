"""``interdep select``."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from conformance._cli._output import (
    Format,
    FormatOption,
    Html,
    OutputOption,
    check_destinations,
    emit,
    is_page,
    write_whole,
)
from conformance._cli._plot import check_plot, save_plot
from conformance._cli._reading import (
    File,
    IsMatrix,
    Names,
    Observations,
    check_n,
    names_option,
    reads_a_file,
    split_names,
)
from conformance._cli._select_groups import quota_options
from conformance._cli._select_job import Choice, Job
from conformance._cli._select_page import selection_page
from conformance._cli._select_predict import Prediction, check_prediction, read_new
from conformance._cli._select_report import Selection, report
from conformance._cli._terminal import Show, progress_line
from modern import Progress
from modern._internals import (
    CRITERIA,
    KINDS,
    OPTIONS,
    Goal,
    Method,
    Options,
    Resampling,
    check_count,
    check_option,
    figure,
    joined,
    matrix_moments,
    option,
    read,
    summary,
    whole_table,
)


@reads_a_file
def select(
    file: File,
    reading: Options,
    size: Annotated[
        str | None,
        typer.Option(metavar="K", help="How many to keep: 6; a range, 1-6; all; or auto."),
    ] = None,
    by: Annotated[
        str | None, typer.Option(help="Choose the size by bic, aic, cp, adj_r2 or cv.")
    ] = None,
    smallest: Annotated[
        float | None,
        typer.Option(metavar="R2", help="Keep the fewest whose criterion reaches this, as 0.8."),
    ] = None,
    of: Annotated[
        str | None, typer.Option(help="With --smallest: criterion, or the total variance.")
    ] = None,
    method: Annotated[
        str | None, typer.Option(help="exact (the default), stepwise or local.")
    ] = None,
    criterion: Annotated[str, typer.Option(help="redundancy (mean R2) or minimax.")] = "redundancy",
    responses: Annotated[
        Names, names_option("Predict only these.", "--responses", "--response")
    ] = None,
    include: Annotated[Names, names_option("Always select these.")] = None,
    exclude: Annotated[
        Names, names_option("Never select these; without --responses, still predict them.")
    ] = None,
    groups: Annotated[
        Names,
        typer.Option(
            "--groups",
            "--group",
            metavar="NAME=COLUMNS",
            help="One group, as north=a,b or scale=A*. Repeat it.",
        ),
    ] = None,
    per_group: Annotated[
        Names, typer.Option(metavar="K", help="How many from each group: 2, 1-3, 1- or north=2.")
    ] = None,
    em: Annotated[
        bool, typer.Option("--em", help="Use the rows with gaps too: covariances by EM.")
    ] = False,
    terms: Annotated[str, typer.Option(help="linear, squares, products or quadratic.")] = "linear",
    standardize: Annotated[
        bool, typer.Option(help="Judge by R2, or else by variances in the data's units.")
    ] = True,
    weights: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of the rows' weights.")
    ] = None,
    intercept: Annotated[bool, typer.Option(help="Fit an intercept.")] = True,
    top: Annotated[
        int | None, typer.Option(help="Exact: how many subsets of each size to list.")
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(help="Exact, local: seconds for each size.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(help="Exact: by default one for each core.")
    ] = None,
    switch: Annotated[
        int | None, typer.Option(help="Stepwise: exchange up to this many after each step.")
    ] = None,
    back_to: Annotated[
        int | None, typer.Option(help="Stepwise: then eliminate down to this many.")
    ] = None,
    start: Annotated[Names, names_option("Stepwise: begin with these.")] = None,
    folds: Annotated[
        int | None, typer.Option(help="With cv: how many folds; by default 10.")
    ] = None,
    one_se: Annotated[
        bool, typer.Option("--one-se", help="With cv: the smallest size within 1 SE of the best.")
    ] = False,
    stability: Annotated[
        bool | None, typer.Option(help="Repeat the search on resamples; by default with --html.")
    ] = None,
    resamples: Annotated[
        int | None, typer.Option(help="How many for --stability; by default 200.")
    ] = None,
    block: Annotated[
        int | None,
        typer.Option(metavar="ROWS", help="Time series: resample, and hold out, runs this long."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option(help="Fixes folds, resamples and local search; by default 0.")
    ] = None,
    predict: Annotated[
        str | None, typer.Option(metavar="FILE", help="Estimate the rest in these new rows.")
    ] = None,
    estimates: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --predict: save the estimates as CSV.")
    ] = None,
    interval: Annotated[
        float | None, typer.Option(help="With --predict: add intervals at this level, as 0.95.")
    ] = None,
    matrix: IsMatrix = False,
    n: Observations = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw a .png, .svg or .pdf.")
    ] = None,
    html: Html = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Choose the variables that best predict the others.

    \b
    Examples:
      interdep select survey.xlsx --size 6
      interdep select data.csv --size 1-8 --plot growth.png
      interdep select data.csv --size 3 --response yield --top 5
      interdep select data.csv --size auto --response yield --factors all
      interdep select stations.csv --em --smallest 0.8 --block 30 --html page.html
      interdep select r.txt --matrix --n 180 --size 4 --switch 1
    """
    check_option(criterion, "--criterion", list(CRITERIA))
    check_option(terms, "--terms", KINDS)
    options: dict[str, Any] = {
        "criterion": criterion,
        "responses": split_names(responses) or None,
        "include": split_names(include),
        "exclude": split_names(exclude),
        "terms": terms,
        "standardized": standardize,
        "intercept": intercept,
    }
    goal = _goal(smallest, of, options)
    has_criteria = len(options["responses"] or ()) == 1 and not em
    choice = Choice.of(size, by, goal, has_criteria, folds, seed, one_se)
    wants_page = html is not None or is_page(form, output)
    resamples = _resamples(stability, resamples, by_default=wants_page and not matrix)
    is_resampled = bool(resamples) or choice.by == "cv"
    if block is not None and not is_resampled:
        raise ValueError("--block is for resamples and folds: add --stability or --by cv")
    given = _given(top=top, time_limit=time_limit, threads=threads, switch=switch, back_to=back_to)
    given |= _given(start=tuple(split_names(start)) or None)
    given |= _given(seed=seed if method == "local" or not is_resampled else None)
    search = _method(method, given)
    check_destinations([output, plot, html, estimates], [file, *filter(None, [predict])])
    if plot:
        check_plot(plot)
    _check_source(matrix, n, weights, choice.by, em, resamples)
    check_prediction(predict, estimates, interval)
    reading, options["exclude"] = _reading(
        replace(reading, keep_missing=em), options, weights, matrix
    )

    with _recorded_notes() as notes, progress_line() as show:
        needs_rows = terms != "linear" or weights is not None or is_resampled
        data = _data_in(file, reading, show, matrix, n, needs_rows=needs_rows, method=search)
        new = None if predict is None else read_new(predict, reading)
        roles = options["responses"], options["exclude"]
        data = read(data, weights, terms, *roles, **search.layout, missing="em" if em else None)
        options |= quota_options(groups, per_group, data.names)
        resampling = Resampling(data, resamples, choice.seed, block) if resamples else None
        job = Job(data, options, search, block, _reporter(show))
        found = _selected(job, choice, resampling, for_plot=plot is not None, for_page=wants_page)
        if new is not None:
            found = replace(found, prediction=Prediction.of(found.subject, new, interval, weights))
    found = replace(found, notes=notes, by_em=getattr(data, "estimate", None) is not None)
    page = selection_page(found, file) if wants_page else None
    report(found, standardize, form, output, page, show_estimates=estimates is None)
    _save(found, page, html, estimates, plot)


def _goal(smallest: float | None, of: str | None, options: dict[str, Any]) -> Goal | None:
    if of is not None and smallest is None:
        raise ValueError("--of needs --smallest: add that")
    return None if smallest is None else Goal(smallest, of or "criterion", options)


def _data_in(
    file: str,
    reading: Options,
    show: Show,
    matrix: bool,
    n: int | None,
    *,
    needs_rows: bool,
    method: Method,
) -> Any:
    """Read the file. Unless its rows are needed, only a summary of them is kept."""
    if matrix:
        return matrix_moments(file, n, reading)
    if needs_rows:
        return whole_table(file, reading)
    return summary(
        file,
        reading,
        keep_wide=method.name != "exact",
        report=lambda rows: show(None, f"read {rows:,} rows"),
    )


def _selected(
    job: Job, choice: Choice, resampling: Resampling | None, *, for_plot: bool, for_page: bool
) -> Selection:
    """Search, and add what a plot, a page or the study of stability needs."""
    found = job.select(choice, every_size=for_plot or for_page)
    found = job.with_curve(found) if for_page else found
    return job.with_stability(found, resampling) if resampling else found


def _save(
    found: Selection, page: str | None, html: Path | None, estimates: Path | None, plot: Path | None
) -> None:
    """Write the files that were asked for beside the report."""
    if html and page:
        write_whole(html, page.encode())
    if estimates and found.prediction:
        emit(Format.csv, estimates, text="", frame=found.prediction.estimates, record={})
    if plot:
        save_plot(found, plot)


def _resamples(stability: bool | None, resamples: int | None, *, by_default: bool) -> int:
    """Return how many resamples to draw: 0 for none."""
    if resamples is None:
        return 200 if (by_default if stability is None else stability) else 0
    if stability is False:
        raise ValueError("give --resamples or --no-stability, but not both")
    return check_count(resamples, "--resamples", 1)


@contextmanager
def _recorded_notes() -> Iterator[list[str]]:
    """Keep each warning that is shown, so that a saved report can repeat it."""
    notes: list[str] = []
    show = warnings.showwarning

    def record(message: Any, *details: Any, **more: Any) -> None:
        if str(message) not in notes:
            notes.append(str(message))
        show(message, *details, **more)

    warnings.showwarning = record
    try:
        yield notes
    finally:
        warnings.showwarning = show


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _method(name: str | None, given: dict[str, Any]) -> Method:
    name = name or ("stepwise" if given.keys() & OPTIONS["stepwise"] else "exact")
    for key in given:
        if key not in OPTIONS[check_option(name, "--method", list(OPTIONS))]:
            raise ValueError(
                f"{option(key)} does not apply to the {name} search: drop it, or change --method"
            )
    return Method(name, **given, limit_each_size=True)


def _check_source(
    matrix: bool, n: int | None, weights: str | None, by: str | None, em: bool, resamples: int
) -> None:
    check_n(n, matrix)
    if matrix and (em or resamples):
        flag = "--em" if em else "--stability"
        raise ValueError(f"a matrix has no rows for {flag}: give the raw data, or drop it")
    if matrix and weights is not None:
        raise ValueError("a matrix has no rows to weigh: give the raw data, or drop --weights")
    if matrix and by == "cv":
        raise ValueError(
            "a matrix has no rows to cross-validate on: look at --size all, "
            "or with one --response use --by bic"
        )


def _reading(
    reading: Options, options: dict[str, Any], weights: str | None, matrix: bool
) -> tuple[Options, list[str]]:
    """Return how to read the file, and what is still to be excluded once it is read.

    Beside named responses an excluded column has no use, so its gaps must cost no rows.
    """
    needed = [*options["include"], *(options["responses"] or ()), *filter(None, [weights])]
    is_used = matrix or not options["responses"]
    kept = [name for name in options["exclude"] if is_used or name in needed]
    unused = tuple(name for name in options["exclude"] if name not in kept)
    return replace(reading, needed=needed, unused=unused), kept


def _reporter(show: Show) -> Callable[[Progress], None]:
    def report(now: Progress) -> None:
        best = f"best so far (loss {figure(now.loss)}): {joined(now.selected)}"
        show(now.done, f"size {len(now.selected)}, {best}")

    return report
