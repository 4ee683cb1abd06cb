"""Which of a table's marks are claimed as those of a test. Only its legend can say."""

from collections.abc import Sequence

from conformance._tables.grids._cells import Printed
from conformance._tables.grids._marks import USUAL
from conformance._tables.readings.content._drafts import Model, Source

UNPLACED = "its mark is none that the legend defines"


def legend_of(source: Source) -> dict[str, float | list[float]]:
    """Return the level of each mark of a test. One that is defined twice has both."""
    levels = {
        mark: sorted(filter(None, every)) for mark, every in source.legend.items() if all(every)
    }
    return {mark: every if every[1:] else every[0] for mark, every in levels.items()}


def place_stars(models: Sequence[Model]) -> None:
    """Withhold the marks that cannot be placed, and note whether the table has any others."""
    source = models[0].source
    legend = legend_of(source)

    def is_known(marks: Printed) -> bool:
        return marks.text in legend or (
            not source.legend and USUAL.fullmatch(marks.text) is not None
        )

    # A star or a dagger that the legend lacks suggests that we have not read all of the marks.
    rows = (
        values["stars"] for model in models for values in model.terms.values() if "stars" in values
    )
    is_whole = all(is_known(marks) or marks.text.strip("*†‡+") for marks in rows)
    for model in models:
        for label, values in model.terms.items():
            if "stars" in values and not is_known(values["stars"]):
                model.withhold(values, ["stars"], UNPLACED)
                model.untested.add(label)
    has_stars = any(model.has("stars") for model in models)
    for model in models:
        model.has_stars = has_stars and is_whole
