"""SAS, and its selections: the summary of a path, and tables of subsets."""

from typing import Any

from conformance._tables.grids._scope import Kind
from conformance._tables.grids._table import Table
from conformance._tables.grids._vocabulary import MODEL
from conformance._tables.readings.content._drafts import ReaderState, Selection, step_of
from conformance._tables.readings.content._notes import begins
from conformance._tables.readings.content._program import Phrase, Program


def read_sas_summary(table: Table, state: ReaderState) -> None:
    """Read a Summary of Stepwise Selection, Forward Selection or Backward Elimination."""
    rows = [row for row in table.rows if row.cells and len(row.stub) > 1 and row.stub[0].is_whole]
    sizes = [size for row in rows if (size := table.by_key(row).get("size")) and size.is_whole]
    if not rows or len(sizes) < len(rows):
        return
    backward = "Entered" not in table.header_text
    moved = [row.stub[1].text for row in rows]
    kept = (name for model in state.group.values() for name in model.slopes)
    start = list(dict.fromkeys([*kept, *moved])) if backward else []
    inside, steps = set(start), []
    for row, name, size in zip(rows, moved, sizes, strict=True):
        row.describe([size])
        tested = table.values_of(row, "f", "p")
        step = step_of(name, row.place(row.stub[1:2]), tested, removed=name in inside)
        steps.append(step | table.values_of(row, "r2", "cp", "r2_change"))
        inside ^= {name}
        if len(inside) != int(size.text):
            return  # variables were forced in, or the models are not shown
    direction = "backward" if backward else "both" if "Removed" in str(table.stubs) else "forward"
    source = state.source
    source.knows_candidates |= backward
    source.consider([*start, *moved])
    options: dict[str, Any] = {"start": start, "direction": direction, "by": "p"}
    line = rows[0].line.number
    path = Selection("stepwise", source, line, list(source.candidates), {"steps": steps}, options)
    state.drafts.append(path)


def _is_subset_list(table: Table) -> bool:
    named = bool(table.stubs) and table.stubs[-1].left > table.columns[-1].left
    return named and table.stubs[-1].key in ("members", "model")


def read_subset_list(table: Table, state: ReaderState) -> None:
    """Read rows of statistics that end in the names of a subset's variables."""
    subsets: list[dict[str, Any]] = []
    for row in (row for row in table.rows if row.cells and not row.stub):
        names, size = [token.text for token in row.rest], table.by_key(row).get("size")
        fit = table.values_of(row, *MODEL, "rank")
        if size is None:
            subsets.append({"model": names, **fit})
        elif names and size.text == str(len(names)):  # or else they run on to another line
            row.describe([size])
            subsets.append(
                {"size": len(names), "set": names, "places": [row.place(row.rest)], **fit}
            )
    source = state.source
    members = (name for subset in subsets for name in subset.get("set") or subset["model"])
    union = list(dict.fromkeys([*source.candidates, *members]))
    source.knows_candidates |= len(subsets) >= 2 ** len(union) - 1
    if union:
        line, options = table.rows[0].line.number, {"search": "exhaustive"}
        draft = Selection("best-subsets", source, line, union, {"rows": subsets}, options)
        state.drafts.append(draft)


SAS = Program(
    opens="The (?:REG|GLM) Procedure",
    once="Number of Observations Read",
    own=r"The (?:REG|GLM) Procedure|Parameter Estimates|Dependent Variable:|Model Summary",
    other_models={
        Kind.MIXED: "The (?:Mixed|GLIMMIX) Procedure",
        Kind.PANEL: "The PANEL Procedure",
        Kind.M_ESTIMATED: "The ROBUSTREG",
        Kind.NONLINEAR: "The NLIN",
        Kind.SURVEY: "The SURVEYREG",
        Kind.GLM: "The GENMOD Procedure",
    },
    facts={"is_output": True},
    phrases=(
        Phrase(
            r"^\s*(?:\w+ Selection|Backward Elimination|\w+ R-Square Imp\w+): Step \d+.*",
            lambda _, state: state.begin(state.source.same_fit()),
            is_title=True,
            is_taken=True,
        ),
        Phrase(r"^\s*Model: MODEL\d+", begins, is_title=True),
    ),
    table_readers=(
        # The Statistics for Entry look like a list of models, but are of candidates.
        (lambda table: {"tolerance", "r2", "f"} <= set(table.keys), lambda *_: None),
        (lambda table: {"size", "r2_change"} <= set(table.keys), read_sas_summary),
        (_is_subset_list, read_subset_list),
    ),
)
