"""The rows of a table of models that say how each was fitted: its errors, effects and controls."""

import re

from conformance._tables.grids._placer import Placer
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token, phrases, words
from conformance._tables.readings.content._drafts import Model
from conformance._tables.readings.content._errors import clusters_named, errors_named

_YES = re.compile(r"(?i)yes|y|x|✓|✔|included")
_NO = re.compile(r"(?i)no|n|-{1,2}|—")
_ERRORS = re.compile(r"(?i)(std\.? ?errors|vcov|s\.?e\.?(?: type|:)|covariance type)")
_EFFECTS = re.compile(r"(?i)\bFEs?\b|fixed.effects?|dummies")
_GROUPS = re.compile(r"Num\. groups: (.+)")


def is_specification(row: Row) -> bool:
    return bool(_answers(row) or _ERRORS.match(row.text) or _GROUPS.match(row.label))


def _answers(row: Row) -> list[Token]:
    """Return the cells of a row such as "Controls  No  Yes"."""
    found = row.tokens
    is_answer = [bool(_YES.fullmatch(t.text) or _NO.fullmatch(t.text)) for t in reversed(found)]
    return found[len(found) - is_answer.index(False) :] if False in is_answer else []


def read_specification(row: Row, subheading: str, placer: Placer, models: list[Model]) -> None:
    if _ERRORS.match(row.text):
        _read_errors(row, models)
        return
    groups = _GROUPS.match(row.label)
    answers = row.values if groups else _answers(row)
    label = groups[1] if groups else words(row.tokens[: -len(answers)])
    cells = placer.place(answers)
    kind = "clustered" if "luster" in label else errors_named(label)
    for j, model in enumerate(models):
        if cells and (j not in cells or _NO.fullmatch(cells[j].text)):
            continue
        if kind:
            model.errors, model.cluster = kind, clusters_named(label)
        elif cells and (groups or _EFFECTS.search(f"{subheading} {label}")):
            model.absorbed.append(label)
        else:
            model.hides_terms = True


def _read_errors(row: Row, models: list[Model]) -> None:
    cells = [words(phrase) for phrase in phrases(row.tokens)][1:]
    for j, model in enumerate(models):
        text = cells[j] if len(cells) == len(models) else ""
        is_classical = re.fullmatch(r"(?i)iid|classical|nonrobust", text)
        model.errors = errors_named(text) or ("classical" if is_classical else "unstated")
        model.cluster = clusters_named(text)
