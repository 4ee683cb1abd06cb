"""``interdep audit``."""

import contextlib
from pathlib import Path
from typing import Annotated, Any

import typer

from conformance._audit._run import ODRA, audit_computations
from conformance._audit._studies import STUDIES
from conformance._audit._text import audit_text
from conformance._claims._data import Data
from conformance._claims._schema import Mistake
from conformance._claims.methods import METHODS
from conformance._claims.methods._base import Kind
from conformance._cli._output import (
    Format,
    FormatOption,
    Html,
    OutputOption,
    check_destinations,
    emit,
    write_whole,
)
from conformance._cli._reading import (
    IsMatrix,
    Observations,
    numbers_only,
    reads_a_file,
    split_names,
)
from conformance._cli._terminal import progress_line
from conformance._reports._text import columns, wrap
from conformance._watch import WATCHERS
from conformance._watch import _computations as computations
from modern._internals import Options, check_option, printed_matrix

Names = list[str] | None


@reads_a_file
def audit(
    reading: Options,
    names: Annotated[
        Names,
        typer.Argument(
            metavar="[TARGET]...", help="Shipped cases, case files, NIST files or data."
        ),
    ] = None,
    bits: Annotated[
        list[int] | None, typer.Option(help=f"Another mantissa; by default {ODRA}.")
    ] = None,
    flips: Annotated[bool, typer.Option(help="Find where each choice changes.")] = True,
    every: Annotated[
        bool, typer.Option("--all", help="List every element of the outputs.")
    ] = False,
    claim: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Only this claim of a case.")
    ] = None,
    study: Annotated[str | None, typer.Option(help=f"Run one of: {', '.join(STUDIES)}.")] = None,
    method: Annotated[
        str | None, typer.Option(help=f"For data, one of: {', '.join(WATCHERS)}.")
    ] = None,
    size: Annotated[int | None, typer.Option(help="How many variables to choose.")] = None,
    response: Annotated[
        Names, typer.Option("--response", "--responses", help="What to predict.")
    ] = None,
    option: Annotated[
        Names, typer.Option("--option", help="Any other option, as in a case: switch=1.")
    ] = None,
    matrix: IsMatrix = False,
    n: Observations = None,
    html: Html = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Find how many digits, and which decisions, can be trusted.

    \b
    Examples:
      interdep audit idepstep --claim "Table 1" --html audit.html
      interdep audit Longley.dat --bits 30
      interdep audit data.csv --method g02eef --response y --option forced=a,b
      interdep audit r.txt --matrix --method duncan-dunn --size 4 --option switch=1
      interdep audit --study word-length
    """
    check_destinations([html, output], names or [])
    if study:
        if html or method or bits or (names and study != "conditioning"):
            raise ValueError("a study sets its own data and words: give --study alone")
        return _study(study, names or [], form, output)
    if not names:
        raise ValueError(
            "there is nothing to audit: name a case or a file, as `interdep audit g02eef`"
        )
    if method:
        given = _method_options(method, size, split_names(response), option or [])
        chosen = [_of_file(name, method, given, reading, matrix, n) for name in names]
    elif size or response or option or matrix or n or reading != Options():
        raise ValueError(
            "these options describe a data file: add --method, or drop them for a case"
        )
    else:
        chosen = [target for name in names for target in computations.of_file(name, claim)]
    with progress_line() as show:
        found = audit_computations(chosen, bits or [ODRA], flips, show)
    text = "\n\n\n".join(audit_text(part, every=every) for part in found.parts)
    emit(form, output, text=text, frame=found.to_frame().reset_index(), record=found.to_dict())
    if html:
        from conformance._audit._page import audit_page

        write_whole(html, audit_page(found).encode())
    return None


def _method_options(
    method: str, size: int | None, response: Any, pairs: list[str]
) -> dict[str, Any]:
    """Gather a method's options as a case file would hold them."""
    known = METHODS[check_option(method, "--method", list(WATCHERS))].options
    given: dict[str, Any] = {} if size is None else {"size": size}
    if response:
        given |= (
            {"responses": response} if "responses" in known else {"response": ", ".join(response)}
        )
    for pair in pairs:
        key, _, text = pair.partition("=")
        kind = known[check_option(key, "--option", list(known))][0]
        if kind in (Kind.SET, Kind.ORDER, Kind.REPAIRS):
            given[key] = split_names([text])
        elif kind is Kind.FLAG:
            given[key] = {"true": True, "false": False}.get(text.lower(), text)
        else:
            with contextlib.suppress(ValueError):
                text = float(text) if kind is Kind.REAL else text  # type: ignore[assignment]
            given[key] = text
    return given


def _of_file(
    name: str, method: str, given: dict[str, Any], reading: Options, matrix: bool, n: int | None
) -> computations.Computation:
    if matrix:
        printed = printed_matrix(name, reading)
        data = Data.from_matrix(printed, n or printed.n, None, rounded=False)
    else:
        data = Data.from_table(numbers_only(name, reading))
    try:
        return computations.of_data(data, Path(name).name, method, given)
    except Mistake as error:
        raise ValueError(f"{error} (with --size, --response or --option KEY=VALUE)") from None


def _study(name: str, files: list[str], form: Format, output: Path | None) -> None:
    study = STUDIES[check_option(name, "--study", list(STUDIES))](*[files] * bool(files))
    rows = [
        [f"{x:.3g}" if isinstance(x, float) else x for x in row] for row in study.table.to_numpy()
    ]
    text = "\n".join([*wrap(study.caption), "", *columns([study.table.columns, *rows])])
    record = {"caption": study.caption, "rows": study.table.to_dict("records")}
    emit(form, output, text=text, frame=study.table, record=record)
