"""A trace as a page."""

from collections.abc import Sequence

from conformance._reports._html import render
from conformance._trace._run import Trace, short_name
from conformance._trace._text import cell_text


def trace_page(traces: Sequence[Trace]) -> str:
    return render(
        "_trace",
        title=traces[0].title if len(traces) == 1 else traces[0].title.partition(": ")[0],
        traces=traces,
        seed="",
        cell_text=cell_text,
        line_ids=lambda lines: " ".join(f"{short_name(f)}:{n}" for f, n in sorted(lines)),
    )
