"""``interdep verify``."""

import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import typer

from conformance._claims._case import load_case
from conformance._claims._datasets import READING
from conformance._claims._shipped import PUBLISHED
from conformance._cli._output import (
    Format,
    FormatOption,
    Html,
    OutputOption,
    check_destinations,
    emit,
    write_whole,
)
from conformance._cli._reading import reads_a_file
from conformance._cli._terminal import progress_line
from conformance._verify import _run
from conformance._verify._pasted import Pasted
from conformance._verify._text import verification_text
from modern._internals import Options

Text = str | None


def _option(help: str, metavar: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar)


@reads_a_file
def verify(
    reading: Options,
    cases: Annotated[
        list[str] | None,
        typer.Argument(help="Case files or shipped names; by default all published."),
    ] = None,
    table: Annotated[Text, _option("A pasted regression or selection table.", "PRINTOUT")] = None,
    data: Annotated[
        Text, _option("Its data; without them it is checked against itself.", "FILE")
    ] = None,
    matrix: Annotated[
        bool, typer.Option("--matrix", help="The data are correlations or covariances.")
    ] = False,
    n: Annotated[int | None, _option("The sample size, if it is not printed.", "N", "--n")] = None,
    response: Annotated[
        Text, _option("What is predicted, if the table does not say.", "NAME")
    ] = None,
    formula: Annotated[
        Text, _option("The model, as 'y ~ x + log(z) + group'.", "FORMULA", "--formula")
    ] = None,
    weights: Annotated[Text, _option("The column of weights.", "NAME")] = None,
    where: Annotated[Text, _option("The rows used, as 'age > 30'.", "FILTER")] = None,
    option: Annotated[
        list[str] | None, _option("Any other key of a case: errors=HC3.", "KEY=VALUE")
    ] = None,
    save_case: Annotated[Path | None, _option("Write the table as a case file.", "FILE")] = None,
    every: Annotated[
        bool, typer.Option("--all", help="List every value, and explain errata.")
    ] = False,
    seed: Annotated[int, typer.Option(help="For the random numbers.")] = 0,
    html: Html = None,
    audit: Annotated[
        bool, typer.Option("--audit", help="Add the ports' digits and margins to the page.")
    ] = False,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Check printed values. The exit status is 1 if any FAILED.

    \b
    Examples:
      interdep verify
      interdep verify --table lm.txt --data d.csv --html review.html
      interdep verify --table table2.txt --data r.txt --matrix --n 120 --response y
      interdep verify --table table2.txt
      interdep verify mine.toml --all
    """
    check_destinations([html, output, save_case], [*(cases or []), *filter(None, [table, data])])
    model = {"n": n, "response": response, "formula": formula, "weights": weights, "where": where}
    options = {key: each for key, each in model.items() if each is not None}
    options |= _reading_keys(reading) | dict(map(_key_and_value, option or []))
    if table is None and (data or matrix or options or save_case):
        raise ValueError(
            "these options go with a pasted table: add --table, or give them as keys in the case"
        )
    if table is not None and cases:
        raise ValueError("--table is verified by itself: verify the cases in another run")
    if data == "-" and (save_case or table == "-"):
        raise ValueError("the data cannot come from standard input here: name a file")
    pasted = None if table is None else Pasted.read(table, data, matrix, options)
    if pasted and save_case:
        write_whole(save_case, pasted.case_text(save_case).encode())
    loaded = [pasted.case] if pasted else [load_case(each) for each in cases or PUBLISHED]
    with progress_line() as show:
        found = _run.verify(*loaded, seed=seed, thorough=every or bool(html), progress=show)
    found = pasted.with_cures(found) if pasted else found
    text = verification_text(found, every=every, published=not cases and not pasted)
    emit(form, output, text=text, frame=found.to_frame(), record=found.to_dict())
    if html:
        from conformance._verify._page import verification_page

        marked = pasted and list(pasted.marked(found))
        write_whole(html, verification_page(found, loaded, audit=audit, pasted=marked).encode())
    if not found.passed:
        raise typer.Exit(1)


def _reading_keys(reading: Options) -> dict[str, Any]:
    """Return the reading options that were given, as a case file holds them."""
    given = {key: getattr(reading, key) for key in READING}
    return {
        key: list(each) if isinstance(each, tuple) else each
        for key, each in given.items()
        if each != getattr(Options(), key)
    }


def _key_and_value(pair: str) -> tuple[str, Any]:
    key, equals, text = (each.strip() for each in pair.partition("="))
    if not equals:
        raise ValueError(f"--option cannot be {pair!r}: write KEY=VALUE, as in errors=HC3")
    with suppress(tomllib.TOMLDecodeError):
        return key, tomllib.loads(
            f"value = {text}", parse_float=str if key in ("means", "sds") else float
        )["value"]
    return key, text
