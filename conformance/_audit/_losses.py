"""Where the worst output's digits go: each value is computed with its exact value beside it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from types import FrameType

from conformance._audit._call import Call
from conformance._audit._measurements import Loss
from conformance._audit._places import Place, locate
from conformance._audit._scores import (
    BREAKDOWNS,
    DIGITS_A_BIT,
    Reference,
    Score,
    correct_digits,
    quietly,
)
from conformance._audit._shadow import Drop, Shadowed, shadowed
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import Word

_MAX_SAMPLES = 2000


@dataclass(frozen=True)
class Traced:
    """An output, the digits that it keeps, and the `number` whose history explains them.

    That is the output itself, unless the run took a branch that exact arithmetic does not take. It
    is then the number that was tested there, at the operation `branch`.
    """

    output: str
    digits: float
    number: Shadowed
    branch: int | None = None


def trace_worst(reference: Reference, word: Word, score: Score) -> Traced | None:
    """Explain the worst output of a run. One that went wrong must follow the exact run."""
    if score.trouble:
        found = _run(reference, shadowed(word, reference.wide, True))
        scored = {
            key: correct_digits(found[key].value, reference.exact[key], word) for key in found
        }
        values = {key: number.value for key, number in found.items()}
        kept = {key: digits for key, digits in scored.items() if digits is not None}
        score = Score(kept, outputs=values)
    else:
        found = _run(reference, shadowed(word, reference.wide, False))
    if not found or not (output := reference.worst_of_all(score)):
        return None
    if _is_true(reference, found, output, score):
        return Traced(output, score.digits[output], found[output])
    partings = next(iter(found.values())).partings
    return _at_a_branch(reference, word, output, score, partings) if partings else None


def _is_true(reference: Reference, found: dict[str, Shadowed], output: str, score: Score) -> bool:
    """Say whether the exact value carried along is near enough to that of the exact run."""
    if output not in found:
        return False
    agreed = correct_digits(found[output].exact, reference.exact[output], reference.wide)
    return (agreed or 0) >= max(score.digits[output] + 1, 2)


def _at_a_branch(
    reference: Reference, word: Word, output: str, score: Score, partings: int
) -> Traced | None:
    """Find, by bisection, the comparison from which on the output was lost.

    Many comparisons that come out otherwise than in exact arithmetic are harmless ties.
    """

    def following(count: int) -> dict[str, Shadowed]:
        return _run(reference, shadowed(word, reference.wide, False, followed=count))

    def is_mended(count: int) -> bool:
        return _is_true(reference, following(count), output, score)

    counts = range(4 * partings + 16)  # a run that is held to the exact path may meet more of them
    if (enough := bisect_left(counts, True, key=is_mended)) in (0, len(counts)):
        return None
    parting = next((number.parting for number in following(enough - 1).values()), None)
    return parting and Traced(output, score.digits[output], parting[1], parting[0])


class Losses:
    """The drops that a number has inherited, each with its place."""

    def __init__(self, reference: Reference, traced: Traced) -> None:
        """Run again, and locate each drop, and enough other operations to see the steps go by."""
        number, job = traced.number, reference.job
        self.word, self.drops = number.word, list(_chain(number.drops))[::-1]
        self.places: dict[int, Place] = {}
        last = traced.branch or number.operations
        wanted = {drop.operation for drop in self.drops} | {last}
        wanted |= {*range(1, last + 1, last // _MAX_SAMPLES + 1)}

        def visit(operation: int, frame: FrameType) -> None:
            if operation in wanted:
                place = job.locate(frame) if isinstance(job, Call) else locate(job, frame)
                self.places[operation] = place

        again = shadowed(self.word, reference.wide, number.exact_leads, visit, number.followed)
        _run(reference, again)

    def by_place(self) -> tuple[Loss, ...]:
        """Return what is lost at each line, step and variables, the most first."""
        grouped: dict[Place, list[Drop]] = defaultdict(list)
        for drop in self.drops:
            grouped[self.places[drop.operation]].append(drop)
        losses = [_loss(place, drops) for place, drops in grouped.items()]
        return tuple(sorted(losses, key=lambda loss: -loss.digits))

    def by_step(self) -> tuple[tuple[str, float], ...]:
        """Return the digits that the output can still keep after each step."""
        numbers = [drop.operation for drop in self.drops]
        levels = [self.word.bits, *(drop.after for drop in self.drops)]
        steps = [("input", self.word.bits * DIGITS_A_BIT)]
        for step, operations in groupby(self.places, lambda operation: self.places[operation].step):
            steps.append((step, levels[bisect_left(numbers, max(operations) + 1)] * DIGITS_A_BIT))
        return tuple(steps)


def _run(reference: Reference, word: Word) -> dict[str, Shadowed]:
    """Return the real outputs of a run, or none if it breaks down."""
    try:
        with quietly():
            outputs = reference.job.run(Legacy(word), reference.wanted)
    except BREAKDOWNS:
        return {}
    numbers = {key: outputs.get(key) for key in reference.numbers}
    return {key: number for key, number in numbers.items() if isinstance(number, Shadowed)}


def _chain(drop: Drop | None) -> Iterator[Drop]:
    while drop:
        yield drop
        drop = drop.earlier


def _depth(drop: Drop) -> float:
    return drop.before - drop.after


def _loss(place: Place, drops: list[Drop]) -> Loss:
    """Sum the drops at one place. Cancellation is their cause if it accounts for a third."""
    total, cancellations = sum(map(_depth, drops)), [drop for drop in drops if drop.cancelled]
    largest = max(
        cancellations if sum(map(_depth, cancellations)) > total / 3 else drops, key=_depth
    )
    pair = largest.cancelled
    return Loss(
        digits=total * DIGITS_A_BIT,
        **vars(place),
        cause=largest.cause,
        cancelled=(float(pair[0]), float(pair[1])) if pair else None,
    )
