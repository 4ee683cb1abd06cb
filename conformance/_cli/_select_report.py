"""What ``interdep select`` found, as text, as rows and as a record."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from conformance._cli._output import Format, emit
from conformance._cli._select_predict import Prediction
from modern import Path as Steps
from modern import Sizes, Stability, Subset
from modern._internals import Goal, as_r2, figure, joined, table_text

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
    goal: Goal | None = None
    smaller: list[Subset] = field(default_factory=list)  # searched only for the curve of a page
    stability: Stability | None = None
    prediction: Prediction | None = None
    by_em: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def subject(self) -> Subset:
        """The subset to describe: the one chosen, the end of a walk, or else the largest."""
        return self.chosen or (self.path.final if self.path else self.subsets[-1])

    def basis(self) -> str:
        """Say how many rows the selection rests on."""
        if (n := self.subject.n) is None:
            return "Based on a matrix whose number of rows is not given."
        return f"Based on {n:,} rows{', with covariances estimated by EM' * self.by_em}."

    def verdict(self, chosen: Subset) -> str:
        """Say why a size was chosen."""
        if self.goal:
            return (
                f"Size {len(chosen.selected)} is the smallest found whose {self.goal.name} "
                f"reaches {self.goal.value:g} (it is {figure(self.goal.measure(chosen))})."
            )
        by = str(self.by)
        rule = RULE_NAMES[by] + ", within one standard error of the best" * self.one_se
        value = figure(self.measures(chosen)[by])
        verdict = f"Size {len(chosen.selected)} is chosen by {rule} ({by} {value})."
        if all(subset.selected != chosen.selected for subset in self.subsets):
            verdict += " Another subset of this size fits better, but has more dummy variables."
        return verdict

    def measures(self, subset: Subset) -> dict[str, float]:
        """Return what there is to choose a subset by."""
        found = self.sizes._criteria(subset) if self.sizes else {}
        if self.validated is not None and any(subset is listed for listed in self.subsets):
            found |= self.validated.loc[len(subset.selected)].to_dict()
        if self.goal and self.goal.of == "variance":
            found["variance"] = self.goal.measure(subset)
        return found

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each subset, the runners-up too."""
        rows = [
            {
                "size": len(ranked.selected),
                "rank": rank,
                "redundancy": ranked.redundancy,
                "min_r2": ranked.min_r2,
                "loss": ranked.loss,
                "optimal": ranked.optimal,
                "gap": ranked.gap,
                "selected": joined(ranked.selected),
                **self.measures(ranked),
                **({"chosen": ranked.selected == self.chosen.selected} if self.chosen else {}),
                "n": ranked.n,
            }
            for best in self.subsets
            for rank, ranked in enumerate([best, *best.runners_up], 1)
        ]
        return pd.DataFrame(rows)


def report(
    found: Selection,
    standardized: bool,
    form: Format,
    output: Path | None,
    page: str | None,
    *,
    show_estimates: bool,
) -> None:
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
            {"size": len(subset.selected), **found.measures(subset)} for subset in found.subsets
        ]
    if found.chosen:
        parts.append(f"{found.verdict(found.chosen)}\n{_in_full(found.chosen)}")
        record |= {"by": found.by, "chosen": found.chosen}
    if found.goal:
        record["smallest"] = {"value": found.goal.value, "of": found.goal.of}
    is_subject = frame["selected"] == joined(found.subject.selected)
    if found.stability:
        parts.append(_stability(found.stability))
        record["stability"] = found.stability
        frame.loc[is_subject, "frequency"] = found.stability._same()
    if found.prediction:
        parts.append(found.prediction.text(show_estimates))
        record["prediction"] = found.prediction.record(show_estimates)
        frame.loc[is_subject, "held_out_r2"] = found.prediction.errors["r2"].mean()
    notes = [f"Note: {note}." for note in found.notes if output]  # a terminal has shown them
    parts.append("\n".join([found.basis(), *notes]))
    record |= {"n": last.n, "em": found.by_em, "notes": found.notes}
    emit(form, output, text="\n\n".join(parts), frame=frame, record=record, page=page)


def _stability(found: Stability) -> str:
    commonest = [
        f"{row.frequency:.3f}  {joined(row.selected)}" for row in found.subsets[:5].itertuples()
    ]
    lines = [found._verdict(), "", table_text(found._shown()), "", "The commonest subsets:"]
    return "\n".join([*lines, *commonest])


def _in_full(subset: Subset) -> str:
    return f"{subset._headline()}\n\n{table_text(subset.to_frame())}"


def _growth(frame: pd.DataFrame, standardized: bool, one_response: bool) -> str:
    """Lay out one line for each subset, with the names last and flush left."""
    proved, bounded = frame["optimal"][frame["rank"] == 1].all(), frame["gap"].notna().all()
    hidden = {
        "selected": True,
        "optimal": True,
        "n": True,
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
