"""Would it have mattered? Four questions put to the audit."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from conformance._audit._arithmetic import exact_word_beside
from conformance._audit._run import Plan, audit_computations
from conformance._claims._case import Claim, load_case
from conformance._claims._data import Data
from conformance._claims._engines import Legacy
from conformance._claims._numbers import Number
from conformance._claims._shipped import PUBLISHED
from conformance._claims._word_lengths import DOUBLE, MIN_BITS, Word, machine_word, mantissa
from conformance._claims.methods import Job, Pick
from conformance._watch import _computations as computations
from conformance._watch._computations import Computation
from legacy._internals import MACHINES
from legacy.genstat import REPAIRS

_MAX_BITS_TRIED = 113


@dataclass(frozen=True, eq=False)
class Study:
    caption: str
    table: pd.DataFrame


def _claims(case: str) -> list[Claim]:
    return [claim for claim in load_case(case).claims if isinstance(claim, Claim)]


def word_length() -> Study:
    """Run idep's Example 3 from the recovered observations, in every mantissa."""
    example, matrix = _claims("idep-3")
    raw = replace(example.job, data=matrix.job.data)
    exact = Legacy(mantissa(400)).correlations(raw.data, True, True)
    digits = [[Fraction(str(entry)) for entry in row] for row in exact]
    stored = replace(example.job, data=replace(example.job.data, digits=digits))
    rows = []
    for name, job in (("formed in the word", raw), ("exact, then rounded", stored)):
        chosen = defaultdict(list)
        for bits in range(MIN_BITS, _MAX_BITS_TRIED + 1):
            chosen[_choice(job, bits)].append(bits)
        rows += [
            (name, subset, len(widths), _runs(widths) if subset != "1, 2" else "the rest")
            for subset, widths in sorted(chosen.items())
        ]
    caption = (
        f"The subset that idep chooses with mantissas of {MIN_BITS} to {_MAX_BITS_TRIED} "
        "bits. The paper prints 2, 3."
    )
    return Study(caption, pd.DataFrame(rows, columns=["correlations", "chosen", "count", "bits"]))


def _choice(job: Job, bits: int) -> str:
    try:
        return ", ".join(map(str, job.run(Legacy(mantissa(bits)))["optind"].value))
    except (ValueError, ArithmeticError):
        return "none"


def _runs(numbers: list[int]) -> str:
    runs = [
        [n for _, n in run]
        for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ]
    return " ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def conditioning(files: Sequence[Any] = ()) -> Study:
    """Fit NIST's files, or else a generated family, by sweeps, by QR and by modern."""
    pairs = [computations.of_file(file) for file in files] or list(map(_generated, range(1, 10)))
    if any(
        [computation.job.method.name for computation in pair] != ["sweep", "g02ddf"]
        for pair in pairs
    ):
        raise ValueError("this study takes NIST's linear regression files: give those, or none")
    rows = []
    for pair in pairs:
        sweep, qr = audit_computations(pair, Plan()).parts
        by_sweep, by_qr = sweep._grouped().loc["b"], qr._grouped().loc["b"]
        name = qr.title.partition(":")[0]
        rows.append((name, qr.condition, by_sweep["double"], by_qr["double"], by_qr["modern"]))
    table = pd.DataFrame(rows, columns=["data", "condition", "sweep", "G02EEF", "modern"])
    caption = (
        "Correct digits of the worst coefficient in double precision, "
        "and the condition number of the predictors' correlations."
    )
    return Study(
        caption,
        table.sort_values("condition", kind="stable").round(dict.fromkeys(table.columns[2:], 1)),
    )


def _generated(power: int) -> list[Computation]:
    """Five predictors that differ by one part in 10^power. They are whole, so doubles hold them."""
    rng = np.random.default_rng(power)
    x = rng.integers(-(10**10), 10**10, (40, 1)) + rng.integers(
        -(10 ** (10 - power)), 10 ** (10 - power), (40, 5)
    )
    y = x @ np.arange(1, 6) + 10**10 + rng.integers(-9, 10, 40)
    data = Data.from_table(pd.DataFrame(np.c_[y, x], columns=list("yabcde")))
    return [
        computations.of_data(data, f"1e-{power}", method, {"response": 1})
        for method in ("sweep", "g02ddf")
    ]


def theophania() -> Study:
    """Put each defect alone into the analysis of the attitude survey."""
    job = _claims("theophania")[0].job
    versions = {
        "none": REPAIRS,
        **{id: [r for r in REPAIRS if r != id] for id in REPAIRS},
        "all": (),
    }
    shown = ("RHO", "QRHO", "BETA[2]", "HL[1]", "ETA", "QGAMA[1]", "SEQ[1]")
    rows = []
    for name, repairs in versions.items():
        outputs = replace(job, options={**job.options, "repairs": repairs}).run(Legacy())
        rows.append((name, *(outputs[key] for key in shown)))
    caption = (
        "The attitude survey, with each of the macro's defects left in alone. "
        "Term 1 is the level and term 2 the inconsistency."
    )
    return Study(caption, pd.DataFrame(rows, columns=["defect", *shown]))


def machines(cases: Sequence[str] = (*PUBLISHED, "theophania")) -> Study:
    """Run each shipped example on each old machine, and print its results as its source did."""
    rows = []
    for name in cases:
        claims = [claim for claim in _claims(name) if claim.job.data.values is not None]
        if not (claims := [claim for claim in claims if claim.about_port or not claim.supporting]):
            continue
        true = _as_printed(claims, exact_word_beside(DOUBLE.bits))
        found = [_as_printed(claims, word) for word in (DOUBLE, *map(machine_word, MACHINES))]
        changed = [sum(outputs.get(key) != true[key] for key in true) for outputs in found]
        rows.append((name, len(true), *changed))
    caption = (
        "How many of each example's printed values and choices come out otherwise than in exact "
        "arithmetic, to the digits that its source printed."
    )
    return Study(caption, pd.DataFrame(rows, columns=["case", "values", "double", *MACHINES]))


def _as_printed(claims: list[Claim], word: Word) -> dict[tuple[str, str], Any]:
    """Return what the port gives in `word` for each printed value, rounded as that was."""
    found: dict[tuple[str, str], Any] = {}
    for claim in claims:
        outputs = claim.job.run(Legacy(word))
        for key, printed in claim.printed.items():
            if isinstance(value := outputs.get(key), Pick):
                found[claim.label, key] = value
            elif isinstance(printed, Number) and value is not None:
                found[claim.label, key] = printed.spell(float(value))
    return found


STUDIES: dict[str, Callable[..., Study]] = {
    "word-length": word_length,
    "conditioning": conditioning,
    "theophania": theophania,
    "machines": machines,
}
