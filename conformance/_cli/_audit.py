"""``interdep audit``."""

from pathlib import Path
from typing import Annotated

import typer

from conformance._audit._run import FEW_RUNS, ODRA, RUNS, Plan, audit_computations
from conformance._audit._studies import STUDIES
from conformance._audit._text import audit_text
from conformance._claims._case import with_their_data
from conformance._cli._output import (
    Format,
    FormatOption,
    Html,
    OutputOption,
    check_destinations,
    emit,
    write_whole,
)
from conformance._cli._reading import Names, split_names
from conformance._cli._target import MACHINE_HELP, Target, takes_a_target
from conformance._cli._terminal import sampled_progress
from conformance._reports._text import columns, wrap
from modern._internals import check_option


@takes_a_target
def audit(
    target: Target,
    names: Annotated[
        Names,
        typer.Argument(
            metavar="[TARGET]...", help="Shipped cases, case files, NIST files or data."
        ),
    ] = None,
    bits: Annotated[
        list[int] | None, typer.Option(help=f"Also run with this many bits; by default {ODRA}.")
    ] = None,
    machine: Annotated[
        Names, typer.Option(metavar="NAME", help=f"{MACHINE_HELP} It may be repeated.")
    ] = None,
    runs: Annotated[
        int | None,
        typer.Option(help=f"Runs with random rounding: {RUNS}, or {FEW_RUNS} for a large problem."),
    ] = None,
    seed: Annotated[int, typer.Option(help="For the random rounding.")] = 0,
    flips: Annotated[bool, typer.Option(help="Find where each choice changes.")] = True,
    diagnosis: Annotated[bool, typer.Option(help="Find where the digits go, and why.")] = True,
    every: Annotated[
        bool, typer.Option("--all", help="List every element of the outputs.")
    ] = False,
    study: Annotated[str | None, typer.Option(help=f"Run one of: {', '.join(STUDIES)}.")] = None,
    html: Html = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Find how many digits, and which decisions, can be trusted.

    \b
    Examples:
      interdep audit idepstep --claim "Table 1" --html audit.html
      interdep audit Longley.dat --bits 30 --machine ibm360
      interdep audit data.csv --method g02eef --response y --option forced=a,b
      interdep audit r.txt --matrix --method duncan-dunn --size 4 --option switch=1
      interdep audit --study word-length
    """
    check_destinations([html, output], with_their_data(names or []))
    if study:
        if html or target.method or bits or machine or (names and study != "conditioning"):
            raise ValueError("a study sets its own data and precisions: give --study alone")
        return _study(study, names or [], form, output)
    if not names:
        raise ValueError(
            "there is nothing to audit: name a case or a file, as `interdep audit g02eef`"
        )
    plan = Plan.of(
        bits or [ODRA], split_names(machine), runs, seed, flips=flips, diagnosis=diagnosis
    )
    chosen = [computation for name in names for computation in target.computations(name)]
    reports = [(0.0, "starting")]  # one run may be long, so the bar does not wait for the next
    with sampled_progress(lambda _: reports[-1]):
        found = audit_computations(chosen, plan, lambda done, text: reports.append((done, text)))
    text = "\n\n\n".join(audit_text(part, every=every) for part in found.parts)
    emit(form, output, text=text, frame=found._with_spread().reset_index(), record=found.to_dict())
    if html:
        from conformance._audit._page import audit_page

        write_whole(html, audit_page(found.parts).encode())
    return None


def _study(name: str, files: list[str], form: Format, output: Path | None) -> None:
    run = STUDIES[check_option(name, "--study", list(STUDIES))]
    study = run(files) if files else run()
    rows = [
        [f"{x:.3g}" if isinstance(x, float) else x for x in row] for row in study.table.to_numpy()
    ]
    text = "\n".join([*wrap(study.caption), "", *columns([study.table.columns, *rows])])
    record = {"caption": study.caption, "rows": study.table.to_dict("records")}
    emit(form, output, text=text, frame=study.table, record=record)
