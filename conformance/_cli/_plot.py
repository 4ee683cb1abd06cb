"""The picture of a selection: how the fit grows with size, and each variable's R^2."""

import io
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from conformance._cli._output import write_whole
from modern import Subset
from modern._internals import require

_KINDS = ("png", "svg", "pdf")
_MOST_BARS = 60


def check_plot(path: Path) -> None:
    """Refuse, before any work, a plot that could not be drawn."""
    if path.suffix[1:].lower() not in _KINDS:
        raise ValueError(f"{path} names no kind of picture: end it in .png, .svg or .pdf")
    require("matplotlib.figure", "plot", "--plot")


def save_plot(subsets: Sequence[Subset], path: Path) -> None:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        draw(subsets).savefig(picture, format=path.suffix[1:].lower(), dpi=130)
    write_whole(path, picture.getvalue())


def draw(subsets: Sequence[Subset]) -> Any:
    """Return the figure. Its bars are those of the last subset, the worst at the top."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    r2 = subsets[-1].r2.sort_values(kind="stable")
    shown = r2.iloc[:_MOST_BARS]
    figure = Figure(figsize=(10, max(3.6, 1.2 + 0.17 * len(shown))), layout="constrained")
    growth, bars = figure.subplots(1, 2)
    sizes = [len(each.selected) for each in subsets]
    growth.plot(sizes, [each.redundancy for each in subsets], "o-", label="redundancy (mean R²)")
    growth.plot(sizes, [each.min_r2 for each in subsets], "s--", label="minimum R²")
    growth.set(xlabel="variables selected", ylabel="R²", ylim=(0, 1.02), title="Fit by size")
    growth.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    growth.legend()
    bars.barh(range(len(shown)), shown)
    bars.set_yticks(range(len(shown)), [str(name)[:30] for name in shown.index], parse_math=False)
    which = "Each variable" if len(shown) == len(r2) else f"The worst {len(shown)}"
    bars.set(xlabel="R²", xlim=(0, 1), title=f"{which}, predicted from the {sizes[-1]} selected")
    bars.margins(y=0.01)
    bars.invert_yaxis()
    return figure
