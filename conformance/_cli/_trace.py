"""``interdep trace``."""

from pathlib import Path
from typing import Annotated

import typer

from conformance._cli._output import (
    check_destinations,
    write_whole,
)
from conformance._cli._terminal import printable
from conformance._trace import _run as _trace
from conformance._trace._text import trace_text
from conformance._watch import _computations as computations


def trace(
    name: Annotated[str, typer.Argument(help="A shipped case, or a case file.")],
    claim: Annotated[
        str | None, typer.Option(metavar="LABEL", help="Only this claim of a case.")
    ] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a page to step through.")
    ] = None,
) -> None:
    """Show a port at work: each candidate, each choice, and the matrix at each pivot.

    \b
    Examples:
      interdep trace idep-1
      interdep trace idepstep --claim "Table 1" --html table1.html
      interdep trace theophania
    """
    check_destinations([html], [name])
    traces = [_trace.trace(target) for target in computations.of_file(name, claim)]
    if html:
        from conformance._trace._page import trace_page

        write_whole(html, trace_page(traces).encode())
        print(f"Wrote {sum(len(each.steps) for each in traces)} steps to {html}.")
    else:
        print(printable("\n\n\n".join(map(trace_text, traces))))
