"""``interdep select``."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from conformance._cli._output import Format, FormatOption, OutputOption, check_destinations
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
from conformance._cli._select_report import RULE_NAMES, Selection, report
from conformance._cli._terminal import Show, progress_line
from modern import Progress, Sizes, evaluate, stepwise
from modern._internals import (
    CRITERIA,
    KINDS,
    OPTIONS,
    Method,
    Options,
    check_option,
    figure,
    joined,
    matrix_moments,
    option,
    search_by_size,
    summary,
    warn,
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
    seed: Annotated[
        int | None, typer.Option(help="Fixes the folds and the local search; by default 0.")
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
      interdep select data.csv --size auto --response yield --factors all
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
    choice = _Choice.of(size, by, len(options["responses"] or ()), folds, seed, one_se)
    given = _given(top=top, time_limit=time_limit, threads=threads, switch=switch, back_to=back_to)
    given |= _given(start=tuple(split_names(start)) or None)
    if seed is not None and (method == "local" or choice.by != "cv"):
        given["seed"] = seed
    search = _method(method, given)
    check_destinations([output, plot], [file])
    if plot:
        check_plot(plot)
    _check_source(matrix, n, weights, choice.by)
    reading, options["exclude"] = _reading(reading, options, weights, matrix)

    with progress_line() as show:
        if matrix:
            data: Any = matrix_moments(file, n, reading)
        elif terms != "linear" or weights is not None or choice.by == "cv":
            data = whole_table(file, reading)
        else:
            data = summary(
                file,
                reading,
                keep_wide=search.name != "exact",
                report=lambda rows: show(None, f"read {rows:,} rows"),
            )
        job = _Job(data, options, weights, search, _reporter(show))
        found = job.select(choice, every_size=plot is not None)
    report(found, standardize, form, output)
    if plot:
        save_plot(found, plot)


@dataclass(frozen=True)
class _Choice:
    """The sizes to search, None for all, and the rule that is to choose among them."""

    sizes: range | None
    auto: bool
    by: str | None
    folds: int
    seed: int
    one_se: bool

    @classmethod
    def of(
        cls,
        size: str | None,
        by: str | None,
        responses: int,
        folds: int | None,
        seed: int | None,
        one_se: bool,
    ) -> "_Choice":
        if size is None and by is None:
            raise ValueError("say how many to keep: --size 6, --size 1-6, or --size auto")
        word = "auto" if size is None else size.strip().lower()
        if by is not None:
            by = check_option(by.lower(), "--by", list(RULE_NAMES))
        elif word == "auto":
            by = "bic" if responses == 1 and folds is None and not one_se else "cv"
        if by != "cv" and (one_se or folds is not None):
            raise ValueError(f"{'--one-se' if one_se else '--folds'} needs --by cv: add that")
        sizes = None if word in ("auto", "all") else _sizes(word)
        if by and sizes and len(sizes) == 1:
            raise ValueError(f"--by needs sizes to choose from: give --size 1-{max(sizes[0], 2)}")
        return cls(sizes, word == "auto", by, 10 if folds is None else folds, seed or 0, one_se)


@dataclass(frozen=True)
class _Job:
    """The data, and all that is settled about the search but its sizes."""

    data: Any
    options: dict[str, Any]
    weights: str | None
    method: Method
    progress: Callable[[Progress], None]

    def select(self, choice: _Choice, *, every_size: bool) -> Selection:
        """Search, and choose a size if asked. `every_size` asks for more than the winner."""
        by = choice.by
        if by is None and self.method.name == "stepwise" and choice.sizes:
            return self._walk(choice.sizes)
        if choice.auto and by in ("aic", "bic") and self.method.name == "exact":
            winner = self._search(None, by)
            sizes = self._search(None) if every_size and not winner._interrupted else winner
            return Selection([*sizes.subsets.values()], None, sizes, by, winner.choose(by))
        sizes = self._search(choice.sizes)
        found = Selection([*sizes.subsets.values()], None, sizes, by, one_se=choice.one_se)
        if by == "cv":
            if (table := self._cross_validate(sizes, choice)) is None:
                warn("no size is chosen, as the search was interrupted before every fold was done")
                return replace(found, by=None)
            found = replace(found, validated=table)
        if by is None:
            return found
        chosen = sizes.choose(by, folds=choice.folds, seed=choice.seed, one_se=choice.one_se)
        return replace(found, chosen=chosen)

    def _cross_validate(self, sizes: Sizes, choice: _Choice) -> Any:
        """Return the errors by size, or None once the user has interrupted."""
        with suppress(KeyboardInterrupt):
            if not sizes._interrupted:
                return sizes.cross_validate(choice.folds, choice.seed, progress=self.progress)
        return None

    def _search(self, sizes: range | None, by: str | None = None) -> Sizes:
        if sizes and not sizes[0]:
            raise ValueError("size is 0, but must be a whole number of at least 1")
        return search_by_size(
            self.data,
            sizes,
            self.options,
            self.method,
            weights=self.weights,
            by=by,
            progress=self.progress,
        )

    def _walk(self, sizes: range) -> Selection:
        """Walk to the largest size, and describe the set last held at each of the others."""
        scoring = {**self.options, "weights": self.weights}
        scoring["standardize"] = scoring.pop("standardized")
        roles = {role: scoring.pop(role) for role in ("include", "exclude")}
        moves = {name: getattr(self.method, name) for name in OPTIONS["stepwise"]}
        path = stepwise(self.data, sizes[-1], progress=self.progress, **scoring, **roles, **moves)
        held = {len(step.selected): step.selected for step in path.steps}
        others = [size for size in sizes if size in held and size != len(path.final.selected)]
        subsets = [evaluate(self.data, held[size], **scoring) for size in others if len(sizes) > 1]
        return Selection(sorted([*subsets, path.final], key=lambda each: len(each.selected)), path)


def _sizes(text: str) -> range:
    match = re.fullmatch(r"(\d{1,9})\s*(?:(?:-|–|:|\.\.)\s*(\d{1,9}))?", text)
    if not match or not (sizes := range(int(match[1]), int(match[2] or match[1]) + 1)):
        raise ValueError(
            f"--size cannot be {text!r}: give a number, a rising range such as 1-4, all or auto"
        )
    return sizes


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _method(name: str | None, given: dict[str, Any]) -> Method:
    name = name or ("stepwise" if given.keys() & OPTIONS["stepwise"] else "exact")
    for each in given:
        if each not in OPTIONS[check_option(name, "--method", list(OPTIONS))]:
            raise ValueError(
                f"{option(each)} does not apply to the {name} search: drop it, or change --method"
            )
    return Method(name, **given, limit_each_size=True)


def _check_source(matrix: bool, n: int | None, weights: str | None, by: str | None) -> None:
    check_n(n, matrix)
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
