"""A selection as one page: the choice, the fit by size, each response, and the stability."""

from pathlib import Path
from typing import Any

from conformance._cli._select_report import Selection
from modern import Subset
from modern._internals import figure, joined

_MAX_ROWS = 200  # of a table of variables
_MAX_TICKS = 15


def selection_page(found: Selection, file: str) -> str:
    """Return the page, which needs no other file."""
    from conformance._reports._html import render  # which loads jinja2

    subset, stability = found.subject, found.stability
    subsets = [*found.smaller, *found.subsets]
    source = "standard input" if file == "-" else Path(file).name
    measures = [found.measures(listed) for listed in subsets]
    return render(
        "_cli/select",
        title=f"{len(subset.selected)} selected from {source}",
        seed="",
        found=found,
        subset=subset,
        one_response=subset._one_response,
        verdict=found.verdict(subset) if found.chosen else "",
        sizes=list(zip(subsets, measures, strict=True)),
        measures=[name for name in (found.by, "variance") if name in measures[-1]],
        curve=_curve(subsets, measures, subset),
        r2=subset.r2.sort_values(kind="stable")[:_MAX_ROWS],
        frequency=stability and stability._ever_selected()[:_MAX_ROWS],
        figure=figure,
        joined=joined,
    )


def _curve(subsets: list[Subset], measures: list[Any], marked: Subset) -> dict[str, Any]:
    """Return the lines of the picture, with sizes spread from 0 to 1 and R^2 as it is."""
    sizes = [len(subset.selected) for subset in subsets]
    place = {k: (k - sizes[0]) / max(sizes[-1] - sizes[0], 1) for k in sizes}
    lines = {"R²" if marked._one_response else "mean R²": [subset.redundancy for subset in subsets]}
    if not marked._one_response:
        lines["least R²"] = [subset.min_r2 for subset in subsets]
    if "variance" in measures[-1]:
        lines["share of all variance"] = [measure["variance"] for measure in measures]
    return {
        "lines": {name: list(zip(place.values(), lines[name], strict=True)) for name in lines},
        "ticks": {k: place[k] for k in sizes[:: 1 + (len(sizes) - 1) // _MAX_TICKS]},
        "marked": place.get(len(marked.selected)),
    }
