"""``interdep trace``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from conformance._claims._case import with_their_data
from conformance._cli._output import check_destinations, write_whole
from conformance._cli._target import Machine, Target, takes_a_target
from conformance._cli._terminal import printable, sampled_progress, send
from conformance._reports._text import counted
from conformance._trace._page import trace_page
from conformance._trace._run import explain_all
from conformance._trace._text import trace_text
from conformance._watch._progress import stage_of_port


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
    with sampled_progress(stage_of_port):
        chosen = [computation for name in names for computation in target.computations(name)]
        parts = explain_all(chosen, machine)
        content = trace_page(parts) if html else trace_text(parts)
    if html:
        write_whole(html, content.encode())
        count = sum(len(part.steps) + 1 for part in parts)  # each ends with its result
        content = f"Wrote {counted(count, 'step')} to {html}."
    send(sys.stdout, printable(content) + "\n")
