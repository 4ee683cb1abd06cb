"""The subsets of leaps' regsubsets, and their statistics."""

import re
from itertools import filterfalse, pairwise, takewhile
from typing import Any

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._table import Row
from conformance._tables.programs._r import named_vector
from conformance._tables.programs._r_commands import HABITS
from conformance._tables.readings.content._drafts import ReaderState, Selection
from conformance._tables.readings.content._notes import begins
from conformance._tables.readings.content._program import Phrase, Program

_MARK = r'"[ *]"'
_MARKED = re.compile(rf"\s*\d+ +\( *\d+ *\)(?: +{_MARK})+\s*")
_PARTS = {"rsq": "r2", "adjr2": "adj_r2", "cp": "cp", "bic": "bic", "rss": "rss"}
_SEARCHES = ("exhaustive", "forward", "backward")


def read_regsubsets(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the marks of a summary of regsubsets, in as many pieces as they were wrapped in."""
    first, names = at, list[str]()
    subsets: list[dict[str, Any]] = []
    while at + 1 < len(rows) and rows[at].tokens and _MARKED.fullmatch(rows[at + 1].line.text):
        heads = _heads(rows[at].line.text, rows[at + 1].line.text)
        piece = list(takewhile(lambda row: _MARKED.fullmatch(row.line.text), rows[at + 1 :]))
        at += 1 + len(piece)
        sizes = (int(row.line.text.split()[0]) for row in piece)
        subsets = subsets or [{"size": size, "set": [], "places": []} for size in sizes]
        for subset, row in zip(subsets, piece, strict=False):
            marks = zip(heads, re.findall(_MARK, row.line.text), strict=False)
            chosen = (name for name, mark in marks if "*" in mark)
            subset["set"] += filterfalse(is_intercept, chosen)
            subset["places"].append(row.place(row.tokens))
        names += filterfalse(is_intercept, heads)
    if not subsets or any(len(listed["set"]) != listed["size"] for listed in subsets):
        return None  # a piece is missing
    for row in rows[first:at]:
        row.line.describe()
    above = [row.line.text for row in rows[max(0, first - len(names) - 6) : first]]
    options = _search("\n".join(above), state.source.command)
    state.drafts.append(
        Selection("best-subsets", state.source, first, names, {"rows": subsets}, options)
    )
    state.source.habits, state.source.knows_candidates = HABITS, True
    return at


def _heads(header: str, row: str) -> list[str]:
    """Return the names. One with a blank in it begins where the marks below it do."""
    names, starts = header.split(), [mark.start() for mark in re.finditer(_MARK, row)]
    aligned = [header[start:end].strip() for start, end in pairwise([*starts, None])]
    return names if len(names) == len(starts) else aligned


def _search(above: str, command: str) -> dict[str, Any]:
    named = re.search(r"Selection Algorithm: (\S+)", above)
    named = named or re.search(r"method *= *[\"'](\w+)", command)
    search = named[1] if named else "exhaustive" if "regsubsets" in command else "other"
    options: dict[str, Any] = {"search": search if search in _SEARCHES else "other"}
    # leaps lists the forced variables first, but prints TRUE where they stood in the formula.
    listed = re.findall(r"(?m)^(\S.*?) +(TRUE|FALSE) +(?:TRUE|FALSE)\s*$", above)
    if forced := [name for name, _ in listed][: sum(mark == "TRUE" for _, mark in listed)]:
        options["include"] = forced
    if re.search(r"(?m)^\S.* FALSE +TRUE\s*$", above) or (not forced and "force." in command):
        options["search"] = "other"
    return options


def _table_for(state: ReaderState, line: int) -> Selection | None:
    """Return the table of subsets that a command asks more of."""
    source = state.source
    for draft in reversed(state.drafts):
        if not isinstance(draft, Selection) or draft.method != "best-subsets":
            continue
        if draft.source.name == source.name or not (draft.source.name or source.formula):
            return draft
    fit = state.objects.get(source.name or "")
    if fit and fit.formula and "regsubsets" in fit.command and "nbest" not in fit.command:
        options, source.knows_candidates = _search("", fit.command), True
        table = Selection("best-subsets", source, line, [], {"rows": []}, options)
        state.drafts.append(table)
        return table
    return None


def read_subset_statistics(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read what follows `summary(fit)$rsq`, `which.min(s$bic)` or `coef(fit, 6)`."""
    command = state.source.command
    part = re.fullmatch(
        rf"(which\.m..\()?(?:summary\([\w.]+\)|[\w.]+)\$({'|'.join(_PARTS)})\)?", command
    )
    size = re.fullmatch(r"coef\([\w.]+, *(?:id *= *)?(\d+)\)", command)
    if not (part or size) or not (table := _table_for(state, at)):
        return None
    if size:
        return _coefficients(rows, at, table)
    values, end = [], at
    while end < len(rows) and re.match(r"\s*\[\d+\]", rows[end].line.text) and not rows[end].rest:
        values += [token.value for token in rows[end].values[1:] if token.values]
        end += 1
    if not values or not part:
        return None
    _add_statistic(table, _PARTS[part[2]], values, is_best=bool(part[1]))
    return end


def _add_statistic(table: Selection, key: str, values: list[Printed], *, is_best: bool) -> None:
    """Add a statistic of each size, or the size at which it is best."""
    subsets = table.printed["rows"]
    if not subsets and not is_best and "force." not in table.source.command:
        subsets += [{"size": j + 1} for j in range(len(values))]
    sized = [listed for listed in subsets if "size" in listed]
    if is_best and len(values) == 1 and key in ("adj_r2", "cp", "bic"):
        if [listed["size"] for listed in sized] == list(range(1, len(sized) + 1)):
            table.printed.setdefault("best_size", {})[key] = values[0]
    elif len(values) == len(sized):
        for subset, value in zip(sized, values, strict=True):
            subset.setdefault(key, value)


def _coefficients(rows: list[Row], at: int, table: Selection) -> int | None:
    values, end = named_vector(rows, at)
    if not values:
        return None
    names = [name for name in values if not is_intercept(name)]
    terms = {label: {"b": value} for label, value in values.items() if value}
    table.printed["rows"].append({"model": names, "terms": terms})
    return end


LEAPS = Program(
    phrases=(Phrase(r"^\s*Subset selection object", begins, is_title=True),),
    line_readers=(read_regsubsets, read_subset_statistics),
)
