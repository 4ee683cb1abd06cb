"""A paste with its claims, and the account of every number in it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from conformance._claims._schema import join
from conformance._tables.claims._formulas import Given
from conformance._tables.claims._names import Names
from conformance._tables.claims._regressions import Claim, regression_claims
from conformance._tables.claims._selections import descriptives_claim, selection_claim
from conformance._tables.claims._toml import case_text
from conformance._tables.claims.content._drafts import Descriptives, Draft, Model, Selection
from conformance._tables.claims.content._reader import read_drafts
from conformance._tables.grids._lines import BAR, Line, Place, Printed, plain_lines

MAX_CHARACTERS = 250_000
MAX_LINES = 5_000
MAX_WIDTH = 1_000

_NUMBER = re.compile(
    r"(?<![\w.^)])(?:[<>] ?)?-?(?:[0-9]+(?:[.,][0-9]+)*|[.,][0-9]+)(?:[eE][-+]? ?[0-9]+)?%?"
    r"|(?<=[A-Za-z_^.)])(?<![0-9]\.)[0-9]*\.[0-9]+"
)


@dataclass(frozen=True)
class Printout:
    """What a paste claims, as the ``[[claims]]`` of a case.

    `places` gives, by a claim's index and a value's key, the line and the columns of `text` where
    the value stands. `described` has the stretches whose numbers are markup or describe the model.
    """

    text: str
    claims: list[Claim]
    places: dict[tuple[int, str], list[Place]]
    described: list[Place]
    n: int | None = None

    def to_toml(self, data_table: dict[str, Any] | None, title: str) -> str:
        """Return the whole case, with a line for each term, row or step."""
        if data_table is None and self.n is not None:
            data_table = {"unpublished": True, "n": self.n}
        return case_text(title, data_table, self.claims)


def read_printout(
    text: str,
    *,
    table: Any = None,
    names: Sequence[str] | None = None,
    response: str | None = None,
    formula: str | None = None,
    n: int | None = None,
    weights: str | None = None,
    where: str | None = None,
) -> Printout:
    """Read a paste, for the raw data in `table`, for a matrix of these `names`, or for no data.

    The other arguments say what the paste does not. A ValueError names the one that is needed, or
    the kind of model if it is not linear least squares.
    """
    text = _checked(text)
    lines = plain_lines(text)
    plain = [line.text for line in lines]
    drafts = read_drafts(lines)
    variables = None if table is None and names is None else Names(table, names)
    given = Given(response, formula, weights, where)
    found = sorted(_claims(drafts, variables, given), key=lambda each: each[0])
    reasons = {place: why for _, claim in found for place, why in claim.pop("withheld", {}).items()}
    if not found:
        raise ValueError(_nothing_found(text))
    places: dict[tuple[int, str], list[Place]] = {}
    claims = [claim for _, claim in found]
    for j, claim in enumerate(claims):
        places |= {(j, key): each for key, each in claim.pop("places", {}).items()}
        claim["printed"] = _unwrapped(claim["printed"], "", j, places)
    described = [place for line in lines for place in line.described]
    taken = [*described, *(place for each in places.values() for place in each)]
    starts = [lines[number].paste_line for number, _ in found]
    _list_others(_unread(lines, plain, taken, reasons), starts, claims, places)
    return _without_empty(Printout(text, claims, places, described, n))


def _without_empty(printout: Printout) -> Printout:
    """Drop a claim whose numbers were all withheld, and are listed with another."""
    kept = [j for j, claim in enumerate(printout.claims) if claim["printed"]]
    places = {(kept.index(j), key): each for (j, key), each in printout.places.items()}
    return replace(printout, claims=[printout.claims[j] for j in kept], places=places)


def _checked(text: str) -> str:
    lines = text[: MAX_CHARACTERS + 1].removeprefix("\ufeff").splitlines()
    for size, limit, what in (
        (len(text), MAX_CHARACTERS, "characters"),
        (len(lines), MAX_LINES, "lines"),
        (max(map(len, lines), default=0), MAX_WIDTH, "characters in one line"),
    ):
        if size > limit:
            raise ValueError(
                f"the printout has {size:,} {what}, over the limit of {limit:,}: "
                "paste only the tables to be verified"
            )
    return "\n".join(lines)


def _nothing_found(text: str) -> str:
    if re.search(r"(?i)<t[dr][ >]", text):
        return "the printout is HTML: open it in a browser, and copy the table from there"
    return (
        "no table of a regression or a selection was found in the printout: paste it with its "
        "headings (such as B, SE, t, p), one row of the table on each line"
    )


def _claims(drafts: list[Draft], names: Names | None, given: Given) -> Iterator[tuple[int, Claim]]:
    models = [each for each in drafts if isinstance(each, Model)]
    # Descriptives do not say which rows or weights they use, if the models differ in that.
    whole = all(each.source.where is None and each.source.weights is None for each in drafts)
    for draft in drafts:
        claim = None
        if isinstance(draft, Selection):
            after = next((each for each in models if each.line > draft.line), None)
            claim = selection_claim(draft, after, names, given)
        elif isinstance(draft, Descriptives) and whole and given.weights is None:
            claim = descriptives_claim(draft, names, given)
        if claim:
            yield draft.line, claim
    yield from regression_claims(models, names, given)


def _unwrapped(value: Any, key: str, claim: int, places: dict[tuple[int, str], list[Place]]) -> Any:
    """Return printed values as text, and note the place of each."""
    if isinstance(value, Printed):
        places[claim, key] = [value.place]
        return value.text
    if isinstance(value, dict):
        return {k: _unwrapped(each, join(key, k), claim, places) for k, each in value.items()}
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], Printed):
        return _unwrapped(value[0], key, claim, places)
    if isinstance(value, list):
        return [_unwrapped(each, f"{key}[{j}]", claim, places) for j, each in enumerate(value, 1)]
    return value


def _unread(
    lines: list[Line], plain: list[str], taken: list[Place], reasons: dict[Place, str]
) -> Iterator[tuple[str, Printed]]:
    """Yield each number that is neither claimed nor a description, with the words before it."""
    covered = defaultdict[int, set[int]](set)
    for number, start, end in taken:
        covered[number].update(range(start, end))
    for line, text in zip(lines, plain, strict=True):
        for match in _NUMBER.finditer(text):
            digits = (line.origin[j] for j in range(*match.span()) if text[j].isdigit())
            if not covered[line.paste_line].issuperset(digits):
                label = line.names.get(line.origin[match.start()]) or _label(text[: match.start()])
                label = label.replace("¦", "|") or f"line {line.paste_line + 1}"
                place = line.place(*match.span())
                why = f" ({reasons[place]})" if place in reasons else ""
                yield label + why, Printed(match[0], place)


def _label(before: str) -> str:
    pieces = re.split(rf"\s\s+|[\t{BAR}]|(?<!\S)[-(<\[]*[0-9.][0-9.,eE+%*)\]-]*(?!\S)", before)
    named = [each for each in pieces if re.search(r"[^\W\d]", each)]
    label = re.split(r"[.;] (?=[A-Z][a-z]+ [a-z(])", named[-1] if named else "")[-1]
    label = label.strip().rstrip(" :=(<[,;")
    return label if len(label) <= 60 else "... " + label[-60:].partition(" ")[2]


def _list_others(
    unread: Iterator[tuple[str, Printed]],
    starts: list[int],
    claims: list[Claim],
    places: dict[tuple[int, str], list[Place]],
) -> None:
    """List each number with the last claim that begins above it."""
    counts = defaultdict[tuple[int, str], int](int)
    for label, value in unread:
        j = max(0, sum(start <= value.place[0] for start in starts) - 1)
        other = claims[j]["printed"].setdefault("other", {})
        key = label
        while key in other:
            counts[j, label] += 1
            key = f"{label} ({counts[j, label] + 1})"
        other[key] = value.text
        places[j, f"other.{key}"] = [value.place]
