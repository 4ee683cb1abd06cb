"""SPSS's selections, and the variables that each of their steps left out."""

from collections.abc import Iterator
from itertools import chain, pairwise

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._table import Table
from conformance._tables.readings.content._coefficients import labelled
from conformance._tables.readings.content._drafts import Model, ReaderState, Selection
from conformance._tables.readings.content._layouts import of_table


@of_table(lambda table: "beta_in" in table.keys)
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
    for source in {id(each.source): each.source for each in models}.values():
        blocks = [each for each in models if each.source is source]
        sets = [each.slopes for each in blocks]
        for each in blocks:
            if each.excluded:
                source.consider([*each.slopes, *(x for x in each.excluded if not is_intercept(x))])
        start = sets.pop(0) if source.search == "backward" else []
        moves = [(set(a) ^ set(b), b) for a, b in pairwise([start, *sets])]
        is_path = moves and all(len(moved) == 1 for moved, _ in moves)
        if not is_path or source.search in (None, "mixed", "exhaustive"):
            continue
        steps = [{"added" if m <= set(now) else "removed": min(m)} for m, now in moves]
        names = list(dict.fromkeys(chain(start, source.candidates, *sets)))
        options = {"start": start, "direction": source.search, "by": "p"}
        yield Selection("stepwise", source, blocks[-1].line, names, {"steps": steps}, options)
