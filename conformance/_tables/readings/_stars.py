"""Which of a table's marks are claimed as those of a test. Only its legend can say."""

from collections.abc import Sequence

from conformance._tables.grids._cells import Printed
from conformance._tables.grids._marks import is_placed
from conformance._tables.readings.content._drafts import Model, Source

_UNPLACED = "its mark is none that the legend defines"


def legend_of(source: Source) -> dict[str, float]:
    """Return the marks whose level is sure."""
    levels = {mark: list(every) for mark, every in source.legend.items()}
    return {mark: every[0] for mark, every in levels.items() if len(every) == 1 and every[0]}


def place_stars(models: Sequence[Model]) -> None:
    """In a table with stars, a term with no mark at all is claimed to have none."""
    source = models[0].source
    legend = legend_of(source)
    is_whole = len(legend) == len(source.legend)
    has_stars = False
    for model in models:
        for label, values in model.terms.items():
            if "stars" in values and not _is_placed(values["stars"], source):
                model.withhold(values, ["stars"], _UNPLACED)
                model.untested.add(label)
        for key in model.values.keys() & {"stars", "stars_change"}:
            if not all(_is_placed(marks, source) for marks in model.values[key]):
                model.withhold(model.values, [key], _UNPLACED)
        has_stars |= model.has("stars")
    for model in models:
        model.has_stars = has_stars and is_whole


def _is_placed(marks: Printed, source: Source) -> bool:
    return is_placed(marks.text, source.legend) and (
        not source.legend or marks.text in legend_of(source)
    )
