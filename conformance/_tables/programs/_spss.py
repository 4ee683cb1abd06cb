"""SPSS and PSPP: their titles and footnotes, and their selections."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._table import Table
from conformance._tables.readings.content._coefficients import labelled
from conformance._tables.readings.content._drafts import Model, ReaderState, Selection
from conformance._tables.readings.content._program import Phrase, Program


def read_excluded(table: Table, state: ReaderState) -> None:
    """Read SPSS's Excluded Variables: each row is of the model that adds that variable."""
    block = "1"
    for row, label, step in labelled(table):
        block, cells = step or block, table.by_key(row)
        if block in state.group and label and cells:
            keys = {"beta_in": "beta"} | {k: k for k in ("t", "p", "partial", "tolerance", "vif")}
            values = {keys[key]: token.value for key, token in cells.items() if key in keys}
            state.group[block].excluded[label] = values


def paths_of_blocks(models: list[Model]) -> Iterator[Selection]:
    """Yield the path of each of SPSS's selections, whose steps are the models of its tables."""
    for source in {id(model.source): model.source for model in models}.values():
        blocks = [model for model in models if model.source is source]
        sets = [block.slopes for block in blocks]
        for block in blocks:
            if block.excluded:
                source.consider(
                    [*block.slopes, *(x for x in block.excluded if not is_intercept(x))]
                )
        start = sets.pop(0) if source.search == "backward" else []
        moves = [(set(a) ^ set(b), b) for a, b in pairwise([start, *sets])]
        is_path = moves and all(len(moved) == 1 for moved, _ in moves)
        if not is_path or source.search in (None, "mixed", "exhaustive"):
            continue
        steps = [{"added" if m <= set(now) else "removed": min(m)} for m, now in moves]
        names = list(dict.fromkeys(chain(start, source.candidates, *sets)))
        options = {"start": start, "direction": source.search, "by": "p"}
        yield Selection("stepwise", source, blocks[-1].line, names, {"steps": steps}, options)


def _titled(match: re.Match[str], state: ReaderState) -> None:
    title, response = match.groups()
    is_another = response and state.source.response not in (None, response)
    if title in state.titles or (title.startswith("Variables") and state.group) or is_another:
        state.begin()
    state.titles.add(title)
    if response:
        state.say(response=response, is_output=True)


def _predictors(match: re.Match[str], state: ReaderState) -> None:
    state.source.is_output = True
    for model in state.group.values():
        if match[1] in model.footnotes or len(state.group) == 1:
            model.predictors = model.predictors or match[2].split(", ")


def _method(match: re.Match[str], state: ReaderState) -> None:
    """Note the method of one step. Only a backward search may follow an Enter."""
    direction, before = (
        {"Stepwise": "both"}.get(match[1], (match[1] or "").lower()),
        state.source.search,
    )
    follows = before in (None, direction) or (before, direction) == ("mixed", "backward")
    state.source.search = direction if direction and follows else "mixed"


def _selects(match: re.Match[str], state: ReaderState) -> None:
    sign = {"=": "==", "~=": "!="}.get(match[2], match[2])
    value = match[3] if re.fullmatch(r"[-0-9.]+", match[3]) else f'"{match[3]}"'
    state.source.where = f"{match[1]} {sign} {value}"


SPSS = Program(
    once=r"(?:Table: )?(?:Variables Entered/Removed|Model Summary|Bootstrap for Coefficients)",
    phrases=(
        Phrase(r"^\s*(?:REGRESSION\s*(?:$|/)|/[A-Z]{4,}).*", is_title=True, is_taken=True),
        Phrase(
            r"^\s*(?:Table: )?(Variables Entered/Removed|Model Summary|ANOVA|Coefficients)"
            r"(?:[a-dᵃᵇᶜᵈ,]*|\([a-d,]+\)| \((.+)\))\s*$",
            _titled,
            is_title=True,
            is_taken=True,
        ),
        Phrase(
            r"^\W*Bootstrap for",
            lambda _, state: state.source.departures.update(("resampled", "other tests")),
        ),
        Phrase(r"^\s*([a-h])\.?\s+Predictors: *(.+?)\s*$", _predictors, is_taken=True),
        Phrase(r"^\s*[a-h]\.?\s+Predictors in the Model.*", is_taken=True),
        Phrase(r"\b(Stepwise|Forward|Backward) \([Cc]riteri|\bEnter\s*$", _method),
        Phrase(
            r"Selecting only cases for which (\w+) *([<>=~]+) *(.+?)\s*$", _selects, is_taken=True
        ),
    ),
    table_readers=((lambda table: "beta_in" in table.keys, read_excluded),),
    paths=paths_of_blocks,
)
