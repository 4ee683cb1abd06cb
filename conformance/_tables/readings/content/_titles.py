"""The titles over the columns of a table of models."""

import re
from collections.abc import Sequence
from itertools import filterfalse

from conformance._tables.grids._placer import Extent
from conformance._tables.grids._table import Row
from conformance._tables.grids._tokens import Token, overlap, phrases, words
from conformance._tables.grids._vocabulary import plain
from conformance._tables.readings.content._drafts import Model
from conformance._tables.readings.content._errors import errors_named

_NUMBERING = re.compile(
    r"(?i)(?:variables?|predictors?|model:)?(?: ?(?:\(\d+\)|model ?\d+|est\d+))+"
)
_ESTIMATORS = r"b|se|bse|bt|coef\w*|estimates?|beta|variables?|dependentvariables?|i+|"


def is_numbering(row: Row) -> bool:
    return bool(_NUMBERING.fullmatch(row.text))


def numbered_extents(row: Row) -> list[Extent]:
    found = row.tokens
    return [
        (found[j - 1].left if j and found[j - 1].text.lower() == "model" else t.left, t.right)
        for j, t in enumerate(found)
        if re.search(r"\d", t.text)
    ]


def titles_over(header: list[Row], extents: Sequence[Extent] | None, count: int) -> list[list[str]]:
    """Return the words above each of some models, from the top down."""
    titles: list[list[str]] = [[] for _ in range(count)]
    for row in filterfalse(is_numbering, header):
        spread = _spread(_titles(row, extents), extents, count)
        for own, title in zip(titles, spread, strict=False):
            own += [] if re.fullmatch(_ESTIMATORS, plain(title)) else [title]
    return titles


def give_titles(header: list[Row], extents: Sequence[Extent] | None, models: list[Model]) -> None:
    """Give each model the words above its column, and what they say of its rows and its errors."""
    for row in header:
        row.line.describe()
        cells = [] if is_numbering(row) else list(map(words, phrases(row.tokens)))
        if len(cells) == len(models) + 1 > 2:
            for model, cell in zip(models, cells[1:], strict=True):
                model.splits[re.sub(r"^Sample \((.+)\)$", r"\1", cells[0])] = cell
    titles = titles_over(header, extents, len(models))
    kinds = [errors_named(" ".join(own).replace("luster", "lustered ")) for own in titles]
    for j, model in enumerate(models):
        model.title = f"Column {j + 1}" if len(models) > 1 else ""
        model.headings += titles[j]
        model.errors = kinds[j] or ("unstated" if any(kinds) else None)


def _titles(row: Row, extents: Sequence[Extent] | None) -> list[list[Token]]:
    """Return the phrases of a line of the header, less its label and its numerals."""
    label = max((j + 1 for j, t in enumerate(row.tokens[:3]) if t.text.endswith(":")), default=0)
    found = [token for token in row.tokens[label:] if not re.fullmatch("I+|[-─]+", token.text)]
    if extents:
        found = [t for t in found if t.right > extents[0][0] - (0 if t.in_cell else 8)]
    return phrases(found)


def _spread(titles: list[list[Token]], extents: Sequence[Extent] | None, count: int) -> list[str]:
    """Return a title for each column, where one title may be centred over several."""
    if len(titles) == count or not titles:
        return [words(phrase) for phrase in titles]
    if not extents or len(titles) > count:
        return []
    spread: list[str] = []
    for k, title in enumerate(titles):
        first, middle = len(spread), title[0].left + title[-1].right
        ends = range(first, count - (len(titles) - k - 1)) if k + 1 < len(titles) else [count - 1]
        last = min(ends, key=lambda j: abs(extents[first][0] + extents[j][1] - middle))
        if not overlap((extents[first][0], extents[last][1]), (title[0].left, title[-1].right)):
            return []
        spread += [words(title)] * (last - first + 1)
    return spread
