"""A grid with its claims, and the account of every number in it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from conformance._claims._schema import join
from conformance._tables.grids._cells import Line, Place, Printed, Role
from conformance._tables.grids._grid import Grid
from conformance._tables.grids._lines import illegible_values
from conformance._tables.grids._scope import LEAST_SQUARES, OtherModel, OutOfScope, Scope
from conformance._tables.readings._formulas import Given
from conformance._tables.readings._names import Names
from conformance._tables.readings._regressions import Claim, regression_claims
from conformance._tables.readings._selections import descriptives_claim, selection_claim
from conformance._tables.readings._stars import UNPLACED
from conformance._tables.readings._unread import gaps_in_reading, unread
from conformance._tables.readings.content._drafts import (
    ANYONES,
    Descriptives,
    Draft,
    Model,
    ReaderState,
    Selection,
)
from conformance._tables.readings.content._program import Program
from conformance._tables.readings.content._reader import read_commands, read_drafts

_SCOPE = Scope()
_REGRESSION = re.compile(
    r"(?i)regress(?!ion trees)|(?<!correlation )coefficient(?!s? of var)"
    r"|\bOLS\b|least.squares|linear model|slope|ANCOVA|(?<![\w-])(β|beta)(?![\w-])"
)
_UNKNOWN_MARKS = (
    "Some values carry a mark that the legend does not define, so their stars were not judged."
)


class NoRegression(ValueError):
    """A grid holds nothing that we read as a regression or a selection."""


@dataclass(frozen=True)
class Printout:
    """What a grid claims, as the ``[[claims]]`` of a case.

    `places` gives, by a claim's index and a value's key, where in the grid's texts the value
    stands. `unmatched` says, by index, why a claim is made without the data.
    """

    grid: Grid
    claims: list[Claim]
    places: dict[tuple[int, str], list[Place]]
    unmatched: dict[int, str]
    remarks: list[str]  # on the rows that were not read


class Reader:
    """Reads the grids of one document in turn, for its data's `names` or for no data."""

    def __init__(
        self, programs: Sequence[Program], names: Names | None, given: Given, *, is_paste: bool
    ) -> None:
        self.programs, self.names, self.given, self.is_paste = programs, names, given, is_paste
        self.state: ReaderState | None = None

    def read(self, grid: Grid) -> Printout:
        """Raise OutOfScope or NoRegression for a grid that is passed over."""
        lines = grid.lines()
        other = grid.other_model or (_other_model(lines) if grid.stated else None)
        headings = (line.text for line in lines if line.role is not Role.CAPTION)
        if other and not any(map(LEAST_SQUARES.search, headings)):
            self.state = read_commands(lines, self.programs, self.state)
            raise OutOfScope(*other)
        self.state = read_drafts(lines, self.programs, self.state)
        drafts = self.state.drafts
        if other and not (drafts := list(filter(_is_headed_least_squares, drafts))):
            raise OutOfScope(*other)
        for draft in drafts if grid.stated and illegible_values(grid.stated) else ():
            draft.source.hides_terms = True
        if not self._is_regression(grid, drafts, [line.printed for line in lines]):
            raise NoRegression
        words = sum(len(re.findall(r"\b[a-z]{3,}\b", line.text)) for line in lines)
        found = sorted(self._claims(drafts, self.is_paste and words < 6), key=lambda x: x[0])
        if not found:
            raise NoRegression
        printout = _placed(grid, found, lines)
        if other:
            printout.remarks.append(
                f"Only the columns that are headed as least squares were checked, since the "
                f"table also shows {other.kind}."
            )
        return printout

    def pass_over(self, grid: Grid) -> None:
        """Keep only what its commands say of the tables to come."""
        if not (grid.unread or grid.stated):
            self.state = read_commands(grid.lines(), self.programs, self.state)

    def _is_regression(self, grid: Grid, drafts: list[Draft], plain: list[str]) -> bool:
        """Means with their intervals look like coefficients. A bare paste has the user's word."""
        if self.is_paste and not grid.is_captioned:
            return True
        if any(isinstance(draft, Selection) for draft in drafts):
            return True
        if any(isinstance(draft, Descriptives) for draft in drafts) and (
            self.names or self.is_paste
        ):
            return True
        models = [draft for draft in drafts if isinstance(draft, Model)]
        # Means and rates are seldom negative, and coefficients or their limits often are.
        values = [x for model in models for term in model.terms.values() for x in term.values()]
        is_likely = any(x.text[0] in "-*" for x in values) or any(x.by_term for x in models)
        return any(map(_shows_regression, models)) or (
            is_likely and any(map(_REGRESSION.search, plain))
        )

    def _claims(self, drafts: list[Draft], bare: bool) -> Iterator[tuple[int, Claim]]:
        models = [other for other in drafts if isinstance(other, Model)]
        # Descriptives do not say which rows or weights they use, if the models differ in that.
        whole = all(other.source.where is None and other.source.weights is None for other in drafts)
        for draft in drafts:
            claim = None
            if isinstance(draft, Selection):
                claim = self._selection(
                    draft, next((m for m in models if m.line > draft.line), None)
                )
            elif isinstance(draft, Descriptives) and whole and self.given.weights is None:
                claim = descriptives_claim(draft, self.names, self.given)
            if claim:
                yield draft.line, claim
        yield from regression_claims(models, self.names, self.given, bare=bare)

    def _selection(self, draft: Selection, after: Model | None) -> Claim | None:
        try:
            return selection_claim(draft, after, self.names, self.given)
        except OutOfScope:
            raise
        except ValueError as error:
            claim = selection_claim(draft, after, None, self.given)
            return claim and claim | {"unmatched": str(error)}


def _other_model(lines: list[Line]) -> OtherModel | None:
    return next(filter(None, (_SCOPE.of_line(line.text) for line in lines)), None)


def _is_headed_least_squares(draft: Draft) -> bool:
    """Beside other models, a column is judged only if its own heading says what it is."""
    heading = "  ".join(draft.headings) if isinstance(draft, Model) else ""
    return bool(LEAST_SQUARES.search(heading)) and not _SCOPE.of_line(f" {heading}")


def _shows_regression(model: Model) -> bool:
    is_tested = model.has("se") and any(map(model.has, ("t", "z", "p", "lower")))
    has_fit = model.terms and model.values.keys() & {"r2", "adj_r2"}
    is_programs = (
        model.source.is_output or model.source.habits is not ANYONES or model.source.command
    )
    is_plain = model.has_brackets_below and "deviations" not in model.source.departures
    is_bracketed = model.source.brackets or is_plain
    return bool(
        model.is_named
        or is_bracketed
        or is_tested
        or has_fit
        or is_programs
        or model.lists_intercept
    )


def _placed(grid: Grid, found: list[tuple[int, Claim]], lines: list[Line]) -> Printout:
    """Note where each value stands, and list the numbers that are left."""
    reasons = {place: why for _, claim in found for place, why in claim.pop("withheld", {}).items()}
    places: dict[tuple[int, str], list[Place]] = {}
    claims = [claim for _, claim in found]
    for j, claim in enumerate(claims):
        places |= {(j, key): where for key, where in claim.pop("places", {}).items()}
        claim |= {"table": grid.name, "printed": _unwrapped(claim.pop("printed"), "", j, places)}
    taken = [place for several in places.values() for place in several]
    _list_others(unread(lines, taken, reasons), [line for line, _ in found], claims, places)
    # A claim whose numbers were all withheld is dropped. They are listed with another.
    kept = {j: k for k, j in enumerate(j for j, claim in enumerate(claims) if claim["printed"])}
    remarks = [_UNKNOWN_MARKS] if UNPLACED in reasons.values() else []
    return Printout(
        grid,
        [claims[j] for j in kept],
        {(kept[j], key): where for (j, key), where in places.items()},
        {k: claims[j].pop("unmatched") for j, k in kept.items() if "unmatched" in claims[j]},
        [*gaps_in_reading(lines, [*taken, *reasons]), *remarks],
    )


def _unwrapped(value: Any, key: str, claim: int, places: dict[tuple[int, str], list[Place]]) -> Any:
    """Return printed values as text, and note the place of each."""
    if isinstance(value, Printed):
        places[claim, key] = [value.place]
        return value.text
    if isinstance(value, dict):
        return {k: _unwrapped(member, join(key, k), claim, places) for k, member in value.items()}
    if isinstance(value, list) and len(value) == 1 and isinstance(value[0], Printed):
        return _unwrapped(value[0], key, claim, places)
    if isinstance(value, list):
        return [
            _unwrapped(member, f"{key}[{j}]", claim, places) for j, member in enumerate(value, 1)
        ]
    return value


def _list_others(
    others: Iterator[tuple[int, str, Printed]],
    starts: list[int],
    claims: list[Claim],
    places: dict[tuple[int, str], list[Place]],
) -> None:
    """List each number with the last claim that begins above it."""
    counts = defaultdict[tuple[int, str], int](int)
    for line, label, value in others:
        j = max(0, sum(start <= line for start in starts) - 1)
        other = claims[j]["printed"].setdefault("other", {})
        key = label
        while key in other:
            counts[j, label] += 1
            key = f"{label} ({counts[j, label] + 1})"
        other[key] = value.text
        places[j, f"other.{key}"] = [value.place]
