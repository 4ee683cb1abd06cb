"""Runs with random rounding: a range of digits, and how often each choice comes out otherwise."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from conformance._audit._arithmetic import randomly_rounded
from conformance._audit._scores import Reference
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import Word
from conformance._watch import Watcher


@dataclass(frozen=True)
class Spread:
    """By output, the least and the most digits. By decision, the share of runs parting there."""

    digits: dict[str, tuple[float, float]]
    otherwise: dict[int, float]


def spread(
    reference: Reference,
    exact_run: Watcher | None,
    word: Word,
    runs: int,
    seed: int,
    tick: Callable[[], None],
) -> Spread:
    """Repeat a job in `word`. A run that breaks down keeps no digits."""
    digits: dict[str, list[float]] = defaultdict(list)
    parted: Counter[int] = Counter()
    for run in range(runs):
        tick()
        engine = Legacy(randomly_rounded(word, f"{seed} {word.name} {run}"))
        if exact_run and exact_run.decisions:
            watcher = type(exact_run)(reference.job)
            score = reference.score_of(partial(watcher.run, engine.word, reference.wanted), engine)
            if (first := first_to_differ(exact_run, watcher)) is not None:
                parted[first] += 1
        else:  # nothing to watch, and watching is slow
            score = reference.score(engine)
        kept = dict.fromkeys(reference.numbers, 0.0) if score.broke_down else score.digits
        for key, correct in kept.items():
            digits[key].append(correct)
    return Spread(
        {key: (min(scores), max(scores)) for key, scores in digits.items()},
        {decision: count / runs for decision, count in parted.items()},
    )


def first_to_differ(exact_run: Watcher, other: Watcher) -> int | None:
    """Return the number of the first true decision that another run made otherwise, or never."""
    right, made = (
        [(decision.question, decision.chosen) for decision in w.decisions]
        for w in (exact_run, other)
    )
    return next((i for i, choice in enumerate(right) if made[i : i + 1] != [choice]), None)
