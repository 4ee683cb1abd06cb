"""Whether a tolerance that we assume, and not the arithmetic, decides a result.

Two reconstructed ports must tell a dependent variable from an independent one, and their sources do
not say how. Where a run goes wrong, it is repeated with other tolerances.
"""

from dataclasses import dataclass

from conformance._audit._scores import Reference, Score
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import Word
from conformance._reports._text import in_words
from legacy._internals import assuming

_TOLERANCES = {
    **dict.fromkeys(("g02eef", "g02ddf"), "100 ε of a column's length"),
    **dict.fromkeys(("duncan-dunn", "subset"), "1e-12 of a variance"),
}
_FACTORS = {
    -1: "a tenth of ours",
    1: "ten times ours",
    -2: "a hundredth of ours",
    2: "100 times ours",
    -6: "a millionth of ours",
    6: "a million times ours",
}


@dataclass(frozen=True)
class Assumption:
    """A `power` of 10 by which to scale the tolerance, and the better `score` that it gives."""

    power: int
    score: Score
    sentence: str

    @property
    def proviso(self) -> str:
        return f"with {_FACTORS[self.power]}"


def behind_failure(reference: Reference, word: Word, score: Score) -> Assumption | None:
    """Return the assumption behind a run's wrong choice, or its output with no correct digit."""
    method = reference.job.method.name
    if method not in _TOLERANCES or not (score.trouble or _least(reference, score) < 1):
        return None
    for power in _FACTORS:
        with assuming(power):
            other = reference.score(Legacy(word))
        if score.trouble:
            is_better = len(other.digits) > len(score.digits) or not other.trouble
        else:
            is_better = not other.trouble and _least(reference, other) >= 1
        # A tolerance so large that it drops a real variable mends nothing, whatever is then chosen.
        if is_better and (power < 0 or _least(reference, other) > 0):
            dropped = in_words(_taken_as_dependent(reference, score)) or "a variable"
            effect = f"takes {dropped} as dependent" if power < 0 else "uses a dependent variable"
            sentence = (
                f"the port {effect} because of a tolerance that we assume, {_TOLERANCES[method]}. "
                "The original's is not known"
            )
            return Assumption(power, other, sentence)
    return None


def behind_exact_run(reference: Reference) -> str | None:
    """Say so if even the high-precision run sets a variable aside only for our tolerance."""
    job = reference.job
    if job.method.name not in ("duncan-dunn", "subset"):  # G02EEF's shrinks with the word
        return None
    with assuming(-30):
        other = reference.score(Legacy(reference.wide))
    if not other.trouble and _least(reference, other) > 20:
        return None
    return (
        "the port takes a variable as dependent that is not exactly so, because of a tolerance "
        f"that we assume, {_TOLERANCES[job.method.name]}. The original's is not known"
    )


def _least(reference: Reference, score: Score) -> float:
    worst = reference.worst(score)
    return score.digits[worst] if worst else float("inf")


def _taken_as_dependent(reference: Reference, score: Score) -> list[str]:
    """Name the variables that G02EEF found to offer exactly nothing, at the first step it did."""
    lost = [
        key.partition(".exss.")
        for key, value in score.outputs.items()
        if ".exss." in key and value == 0 and reference.exact.get(key, 1) != 0
    ]
    return [name for step, _, name in lost if step == lost[0][0]]
