"""The picture of a selection: the fit and the criterion by size, and each variable's R^2."""

import io
import warnings
from pathlib import Path
from typing import Any

from conformance._cli._output import write_whole
from conformance._cli._select_report import RULE_NAMES, Selection
from modern import Subset
from modern._internals import require

_KINDS = ("png", "svg", "pdf")
_MAX_BARS = 60


def check_plot(path: Path) -> None:
    """Refuse, before any work, a plot that could not be drawn."""
    if path.suffix[1:].lower() not in _KINDS:
        raise ValueError(f"{path} names no kind of picture: end it in .png, .svg or .pdf")
    require("matplotlib.figure", "plot", "--plot")


def save_plot(found: Selection, path: Path) -> None:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        draw(found).savefig(picture, format=path.suffix[1:].lower(), dpi=130)
    write_whole(path, picture.getvalue())


def draw(found: Selection) -> Any:
    """Return the figure. Its bars are those of the chosen subset, or else of the largest."""
    from matplotlib.figure import Figure

    subset = found.chosen or found.subsets[-1]
    bars = 0 if subset._one_response else min(len(subset.r2), _MAX_BARS)
    count = 1 + bool(found.by) + bool(bars)
    figure = Figure(figsize=(5 * count, max(3.6, 1.2 + 0.17 * bars)), layout="constrained")
    panels = figure.subplots(1, count, squeeze=False)[0]
    _draw_growth(panels[0], found.subsets)
    figure.supxlabel(found.basis(), fontsize="small")
    if found.by and found.chosen:
        _draw_criterion(panels[1], found, found.chosen)
    if bars:
        _draw_bars(panels[-1], subset)
    return figure


def _draw_growth(axes: Any, subsets: list[Subset]) -> None:
    sizes = [len(subset.selected) for subset in subsets]
    axes.plot(sizes, [subset.redundancy for subset in subsets], "o-", label="redundancy (mean R²)")
    if not subsets[-1]._one_response:
        axes.plot(sizes, [subset.min_r2 for subset in subsets], "s--", label="minimum R²")
        axes.legend()
    axes.set(ylabel="R²", ylim=(0, 1.02), title="Fit by size")
    _label_sizes(axes)


def _draw_criterion(axes: Any, found: Selection, chosen: Subset) -> None:
    by = str(found.by)
    sizes = [len(subset.selected) for subset in found.subsets]
    measures = [found.measures(subset) for subset in found.subsets]
    errors = [measure["cv_se"] for measure in measures] if by == "cv" else None
    axes.errorbar(sizes, [measure[by] for measure in measures], errors, fmt="o-", capsize=3)
    size, name = len(chosen.selected), RULE_NAMES[by].replace("R2", "R²")
    axes.plot(size, found.measures(chosen)[by], "o", ms=14, mfc="none", mec="C3", mew=2)
    label = "held-out error ± one standard error" if by == "cv" else name
    axes.set(ylabel=label, title=f"Size {size} is chosen by {name}")
    _label_sizes(axes)


def _draw_bars(axes: Any, subset: Subset) -> None:
    """Draw each response's R^2, the worst at the top."""
    shown = subset.r2.sort_values(kind="stable").iloc[:_MAX_BARS]
    axes.barh(range(len(shown)), shown)
    axes.set_yticks(range(len(shown)), [str(name)[:30] for name in shown.index], parse_math=False)
    which = "Each variable" if len(shown) == len(subset.r2) else f"The worst {len(shown)}"
    title = f"{which}, predicted from the {len(subset.selected)} selected"
    axes.set(xlabel="R²", xlim=(0, 1), title=title)
    axes.margins(y=0.01)
    axes.invert_yaxis()


def _label_sizes(axes: Any) -> None:
    from matplotlib.ticker import MaxNLocator

    axes.set_xlabel("variables selected")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
