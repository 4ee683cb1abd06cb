"""What ``interdep select`` found, as text, as rows and as a record."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from conformance._cli._output import Format, emit
from modern import Path as Steps
from modern import Sizes, Subset
from modern._internals import as_r2, figure, joined, table_text

RULE_NAMES = {
    "bic": "BIC",
    "aic": "AIC",
    "cp": "Mallows's Cp",
    "adj_r2": "adjusted R2",
    "cv": "cross-validation",
}


@dataclass(frozen=True)
class Selection:
    """The subsets found, in rising size, and whatever else is known of them."""

    subsets: list[Subset]
    path: Steps | None = None
    sizes: Sizes | None = None  # knows the information criteria
    by: str | None = None
    chosen: Subset | None = None
    validated: pd.DataFrame | None = None
    one_se: bool = False

    def measures(self, subset: Subset) -> dict[str, float]:
        """Return what there is to choose a subset by."""
        found = self.sizes._criteria(subset) if self.sizes else {}
        if self.validated is not None and any(subset is each for each in self.subsets):
            found |= self.validated.loc[len(subset.selected)].to_dict()
        return found

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each subset, the runners-up too."""
        rows = [
            {
                "size": len(each.selected),
                "rank": rank,
                "redundancy": each.redundancy,
                "min_r2": each.min_r2,
                "loss": each.loss,
                "optimal": each.optimal,
                "gap": each.gap,
                "selected": joined(each.selected),
                **self.measures(each),
                **({"chosen": each.selected == self.chosen.selected} if self.chosen else {}),
            }
            for best in self.subsets
            for rank, each in enumerate([best, *best.runners_up], 1)
        ]
        return pd.DataFrame(rows)


def report(found: Selection, standardized: bool, form: Format, output: Path | None) -> None:
    """Write the selection in the form asked for."""
    frame, last, parts = found.to_frame(), found.subsets[-1], []
    if found.path:
        parts += [table_text(found.path._shown()), found.path.final._headline()]
    elif len(frame) > 1:
        parts.append(_growth(frame, standardized, last._one_response))
    elif not found.chosen:
        parts.append(_in_full(last))
    record: dict[str, Any] = {"subsets": found.subsets, "steps": found.path and found.path.steps}
    if found.sizes:
        record["criteria"] = [
            {"size": len(each.selected), **found.measures(each)} for each in found.subsets
        ]
    if found.chosen:
        parts.append(f"{_verdict(found, found.chosen)}\n{_in_full(found.chosen)}")
        record |= {"by": found.by, "chosen": found.chosen}
    emit(form, output, text="\n\n".join(parts), frame=frame, record=record)


def _in_full(subset: Subset) -> str:
    return f"{subset._headline()}\n\n{table_text(subset.to_frame())}"


def _verdict(found: Selection, chosen: Subset) -> str:
    by = str(found.by)
    rule = RULE_NAMES[by] + ", within one standard error of the best" * found.one_se
    value = figure(found.measures(chosen)[by])
    verdict = f"Size {len(chosen.selected)} is chosen by {rule} ({by} {value})."
    if all(each.selected != chosen.selected for each in found.subsets):
        verdict += " Another subset of this size fits better, but has more dummy variables."
    return verdict


def _growth(frame: pd.DataFrame, standardized: bool, one_response: bool) -> str:
    """Lay out one line for each subset, with the names last and flush left."""
    proved, bounded = frame["optimal"][frame["rank"] == 1].all(), frame["gap"].notna().all()
    hidden = {
        "selected": True,
        "optimal": True,
        "chosen": "chosen" in frame,
        "loss": standardized,
        "rank": frame["rank"].max() == 1,
        "gap": proved or not bounded,
    }
    numbers = frame.drop(columns=[name for name in hidden if hidden[name]])
    numbers = numbers.dropna(axis=1, how="all")
    numbers = as_r2(numbers) if one_response else numbers
    lines = numbers.to_string(index=False, float_format=figure, na_rep="").splitlines()
    table = map("{}  {}".format, lines, ["selected", *frame["selected"]])
    if proved:
        note = "The search proved the best subset of each size."
    elif bounded:
        note = "Where a size's first subset has a gap above 0, it is not proved to be the best."
    else:
        note = "These subsets are not proved to be the best."
    return "\n".join([*table, "", note])
