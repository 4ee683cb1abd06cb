"""Where the worst output's digits go: the port is run with the truth beside each value."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from types import FrameType

from conformance._audit._places import Place, locate
from conformance._audit._results import Loss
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

_MOST_SAMPLES = 2000
_MOST_DISCORD = 0.05  # between the digits by the truth carried along, and by the true run


def worst_output(
    reference: Reference, word: Word, truth_leads: bool
) -> tuple[str, float, Shadowed] | None:
    """Return the output that keeps fewest digits in a word, those digits, and the number.

    The result is None if the run leaves the true path, or if no output has a relative error.
    `truth_leads` holds a run to that path, even if it would choose otherwise or break down.
    """
    try:
        found = _run(reference, shadowed(word, reference.wide, truth_leads))
    except BREAKDOWNS:
        return None
    scored = {key: correct_digits(found[key].value, reference.truth[key], word) for key in found}
    digits = {key: each for key, each in scored.items() if each is not None}
    output = reference.worst(Score(digits))
    if not output or abs(found[output].kept * DIGITS_A_BIT - digits[output]) > _MOST_DISCORD:
        return None
    return output, digits[output], found[output]


class Losses:
    """The drops that a number has inherited, each with its place."""

    def __init__(self, reference: Reference, number: Shadowed) -> None:
        """Run again, and locate each drop, and enough other operations to see the steps go by."""
        self.word, self.drops = number.word, list(_chain(number.drops))[::-1]
        self.places: dict[int, Place] = {}
        wanted = {drop.operation for drop in self.drops}
        wanted |= {*range(1, number.operations + 1, number.operations // _MOST_SAMPLES + 1)}

        def visit(operation: int, frame: FrameType) -> None:
            if operation in wanted:
                self.places[operation] = locate(reference.job, frame)

        _run(reference, shadowed(self.word, reference.wide, number.truth_leads, visit))

    def by_place(self) -> tuple[Loss, ...]:
        """Return what is lost at each line, step and variables, the most first."""
        grouped: dict[Place, list[Drop]] = defaultdict(list)
        for drop in self.drops:
            grouped[self.places[drop.operation]].append(drop)
        losses = [_loss(place, drops) for place, drops in grouped.items()]
        return tuple(sorted(losses, key=lambda each: -each.digits))

    def by_step(self) -> tuple[tuple[str, float], ...]:
        """Return the digits that the output can still keep after each step."""
        numbers = [drop.operation for drop in self.drops]
        levels = [self.word.bits, *(drop.after for drop in self.drops)]
        steps = [("input", self.word.bits * DIGITS_A_BIT)]
        for step, operations in groupby(self.places, lambda each: self.places[each].step):
            steps.append((step, levels[bisect_left(numbers, max(operations) + 1)] * DIGITS_A_BIT))
        return tuple(steps)


def _run(reference: Reference, word: Word) -> dict[str, Shadowed]:
    with quietly():
        outputs = reference.job.run(Legacy(word), reference.wanted)
    return {key: outputs[key] for key in reference.numbers if key in outputs}


def _chain(drop: Drop | None) -> Iterator[Drop]:
    while drop:
        yield drop
        drop = drop.earlier


def _loss(place: Place, drops: list[Drop]) -> Loss:
    largest = max(drops, key=lambda each: each.before - each.after)
    pair = largest.cancelled
    return Loss(
        digits=sum(each.before - each.after for each in drops) * DIGITS_A_BIT,
        **vars(place),
        cause=largest.cause,
        cancelled=(float(pair[0]), float(pair[1])) if pair else None,
    )
