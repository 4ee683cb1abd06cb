"""``interdep trace``."""

from pathlib import Path
from typing import Annotated

import typer

from conformance._claims._case import with_their_data
from conformance._cli._output import check_destinations, write_whole
from conformance._cli._target import Machine, Target, takes_a_target
from conformance._cli._terminal import printable
from conformance._reports._text import counted
from conformance._trace._page import trace_page
from conformance._trace._run import explain_all
from conformance._trace._text import trace_text


@takes_a_target
def trace(
    target: Target,
    names: Annotated[
        list[str],
        typer.Argument(metavar="TARGET...", help="Shipped cases, case files, NIST files or data."),
    ],
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a page to step through.")
    ] = None,
    machine: Machine = None,
) -> None:
    """Show a port at work: each candidate, each choice, and the matrix at each pivot.

    \b
    Examples:
      interdep trace idepstep --claim "Table 1" --html table1.html
      interdep trace data.csv --method idepstep --size 3 --html steps.html
      interdep trace data.csv --method sweep --response y --machine ibm360
      interdep trace theophania
    """
    check_destinations([html], with_their_data(names))
    parts = explain_all([each for name in names for each in target.computations(name)], machine)
    if html:
        write_whole(html, trace_page(parts).encode())
        count = sum(len(part.steps) for part in parts)
        print(f"Wrote {counted(count, 'step')} to {html}.")
    else:
        print(printable(trace_text(parts)))
