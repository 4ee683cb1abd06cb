"""Rows that belong to the row above: its p-values and counts, or the rest of it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile, pairwise

from modern._data._messages import listing
from modern._files._matrix._body import Body
from modern._files._matrix._entries import BRACKETED, NUMBER, Entry
from modern._files._matrix._lines import Line, Word
from modern._files._matrix._vocabulary import BESIDE, COEFFICIENT, MEAN, SD, statistic_of

_ENDING = re.compile(rf"(?i)(?:(.*?) )??(?:({COEFFICIENT})|({BESIDE}))")
_BEGINNING = re.compile(rf"(?i)(?:({COEFFICIENT}|cov)|({BESIDE})) (.+)")
_BESIDE = re.compile(rf"(?i){BESIDE}")


def coefficient_rows(body: Body) -> Iterator[Body]:
    """Yield the ways of bringing the body down to one row for each variable in each block."""
    body = _whole_labels(_under_titles(_without_brackets(body)))
    body = _by_ending(body) or _by_section(body) or _by_label(body)
    rows = body.rows
    labelled = [row for row in rows if row.words]
    if len(labelled) < 2 or not rows[0].words:
        yield body
        return
    if legend := next((line for line in body.text if "Prob >" in line.label), None):
        body = _without_second_labels(body, [row for row in rows if row.number > legend.number])
        labelled = [row for row in body.rows if row.words]
    bare = [row for row in body.rows if not row.words]
    if _belong_to_rows_above(bare, labelled):
        counts = list(filter(_holds_counts, bare))
        yield _set_aside(body, {}, bare, counts)
    yield _continued(body) if bare else body


def _without_brackets(body: Body) -> Body:
    """Take the p-value out of cells such as ".21 (.003)", but leave those under "M (SD)"."""
    headings = (word for line in body.text for word in line.words)
    pairs = {word.place for word in headings if statistic_of(re.split("[(±]", word.text)[-1]) == SD}
    changes = {}
    loose = {row: _after_numbers(row) for row in body.rows if not row.delimited}
    if not pairs and max(map(len, loose.values()), default=0) > 1:
        changes = {row: row.without(after) for row, after in loose.items()}
    for row in body.rows:
        neighbours = enumerate(pairwise(row.places), 1)
        if seconds := {k for k, (a, b) in neighbours if a == b and b not in pairs}:
            changes[row] = row.without(seconds)
    notices = ["skipped the second number in each cell that has two"] * bool(changes)
    return replace(body.with_rows(changes), notices=notices)


def _after_numbers(row: Line) -> set[int]:
    """Return the positions of the entries in brackets, if nearly every number has one after it."""
    kinds = [BRACKETED if x.text.startswith("(<") else x.kind for x in row.entries]
    after = {k for k, pair in enumerate(pairwise(kinds), 1) if pair == (NUMBER, BRACKETED)}
    return after if len(after) >= kinds.count(NUMBER) - 1 else set()


def _under_titles(body: Body) -> Body:
    """Label the single rows that LISREL, Mplus and R print under a title such as "Means"."""
    changes: dict[Line, Line | None] = {}
    title, is_row = None, [False, *body.is_row.values(), False]
    for i, line in enumerate(body.lines):
        if not is_row[i + 1]:
            title = line.label if statistic_of(line.label) in (MEAN, SD) else title
        elif title and not line.words and not is_row[i] and not is_row[i + 2]:
            surplus = len(line.entries) > len(body.lines[i - 1].cells)
            row = line.without({0}) if surplus and line.entries[0].text == "1" else line
            changes[line] = replace(row, words=[Word(title, -1)])
        else:
            title = None
    return body.with_rows(changes)


def _whole_labels(body: Body) -> Body:
    """Join a label to its entries, or to its second half, where a narrow column has broken it."""
    changes: dict[Line, Line | None] = {}
    numbered = sum(row.index is not None for row in body.rows) > 1
    labelled = sum(bool(row.words and row.entries) for row in body.rows)
    bare = sum(not row.words for row in body.rows)
    for upper, lower in pairwise(body.lines):
        if upper.entries or not body.is_row[lower] or not lower.entries or lower.index is not None:
            continue
        starts_row = numbered and body.is_row[upper] and upper.index is not None
        broken = starts_row and not _BESIDE.fullmatch(lower.label)
        if broken or (not lower.words and labelled > 2 * bare and not upper.delimited):
            changes |= {upper: None, lower: replace(lower, words=[*upper.words, *lower.words])}
    return body.with_rows(changes)


def _by_ending(body: Body) -> Body | None:
    """SPSS, JASP and jamovi: "age Pearson Correlation", and below it "Sig. (2-tailed)" and "N"."""
    found = {line: x for line in body.lines if (x := _ENDING.fullmatch(line.label))}
    rows = [row for row in body.rows if statistic_of(row.label) not in (MEAN, SD)]
    # Descriptive statistics may come first.
    rows = list(dropwhile(lambda row: row.words and row not in found, rows))
    if sum(bool(found[row][2]) for row in rows if row in found) < 2:
        return None
    if not rows[0].words or any(row.words and row not in found for row in rows):
        return None
    return _coefficients_alone(body, rows, found)


def _coefficients_alone(body: Body, rows: list[Line], found: dict[Line, re.Match[str]]) -> Body:
    """Name each row whose label ends in a coefficient by its variable, and set the others aside."""
    kept: dict[Line, Line | None] = {}
    beside, variable = [], ""
    endings = {found[row][2] or found[row][3] for row in rows if row in found}
    for line in body.lines:
        name, coefficient, other = found[line].groups() if line in found else (None, None, None)
        empty_row = (coefficient or other) in endings and not line.is_prose and (name or variable)
        if line in rows or (empty_row and (coefficient or line.number > rows[0].number)):
            variable = _without_method(name) if name else variable
            if coefficient:
                kept[line] = line.relabelled(variable)
            else:
                beside.append(line)
    counts = [line for line in beside if line in found and found[line][3].lower() in ("n", "obs")]
    return _set_aside(body, kept, beside, counts)


def _without_method(label: str) -> str:
    """SPSS puts "Spearman's rho" before the first variable."""
    found = _BEGINNING.fullmatch(label)
    return found[3] if found and found[1] and len(found[1]) > 12 else label


def _by_section(body: Body) -> Body | None:
    """SPSS's regression: the rows of "Pearson Correlation", then all those of "Sig." and of "N"."""
    headers = [f" {line.label} " for line in body.text]
    found = {}
    for row in body.rows:
        x = _BEGINNING.fullmatch(row.label)
        if x and any(
            f" {x[3]} " in header and f" {row.label} " not in header for header in headers
        ):
            found[row] = x
    if not any(x[1] for x in found.values()):
        return None
    kept: dict[Line, Line | None] = {}
    beside, counts, section = [], [], None
    for row in body.rows:
        section = found[row][2] if row in found else section
        if section:
            beside.append(row)
            counts += [row] * (section.lower() == "n")
        elif row in found:
            kept[row] = row.relabelled(found[row][3])
    return _set_aside(body, kept, beside, counts)


def _by_label(body: Body) -> Body:
    """Rows labelled p or N below most others. Among the header's names these are variables."""
    headers = (line for line in body.text if len(line.words) > 1 and not line.is_prose)
    names = {word.text for line in headers for word in line.words}
    counts = Counter(row.label for row in body.rows if _BESIDE.fullmatch(row.label))
    others = len(body.rows) - counts.total()
    first_rows = [row.label for row in body.rows[: len(counts) + 2]]
    labels = {x for x, count in counts.items() if count >= max(2, 0.6 * others) and x in first_rows}
    labels -= names
    beside = [line for line in body.lines if line.label in labels]
    sizes = [row for row in beside if row.label.lower() in ("n", "obs")]
    return _set_aside(body, {}, beside, sizes)


def _without_second_labels(body: Body, rows: list[Line]) -> Body:
    """SAS prints a variable's label before its p-values, and a blank line between variables."""
    below = [row for above, row in pairwise(rows) if row.number == above.number + 1]
    if len(below) > len(rows) - 2:
        return body
    return body.with_rows({row: row.relabelled("") for row in below})


def _belong_to_rows_above(bare: list[Line], labelled: list[Line]) -> bool:
    """Say whether the rows with no label could be the p-values or counts of those with one."""
    return (
        len(bare) >= len(labelled) // 2 > 0
        and sum(bool(row.entries) for row in labelled) > len(labelled) // 2
        and all(map(_may_be_beside, bare))
    )


def _holds_counts(row: Line) -> bool:
    return all(x.is_bare and int(x.text) > 1 for x in row.entries)


def _may_be_beside(row: Line) -> bool:
    """Say whether a row could hold p-values, standard errors in brackets, or counts."""
    return all(x.is_bare for x in row.entries) or all(map(_may_be_p, row.entries))


def _may_be_p(entry: Entry) -> bool:
    return entry.kind != NUMBER or bool(
        re.fullmatch(r"0?[.,]\d+|[01]([.,]0*)?|[\d.,]+e-\d+", entry.number)
    )


def _set_aside(
    body: Body, kept: dict[Line, Line | None], beside: list[Line], counts: list[Line]
) -> Body:
    body = body.with_rows(kept | dict.fromkeys(beside))
    numbers = [row.number for row in beside if row.entries and row not in counts]
    sizes = {x.whole for row in counts for x in row.entries if x.whole}
    notice = f"skipped the p-values and the like in row {listing(numbers, most=3)}"
    notices = [*body.notices, notice] if numbers else body.notices
    return replace(body, notices=notices, sizes=body.sizes | sizes)


def _continued(body: Body) -> Body:
    """Add each row without a label to the one above it."""
    changes: dict[Line, Line | None] = {}
    start = whole = body.rows[0]
    for row in body.rows:
        if row.words:
            start = whole = row
        else:
            whole = whole.continued_by(row)
            changes |= {start: whole, row: None}
    return body.with_rows(changes)
