"""Seeded random problems for each source, awkward ones among them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from conformance._claims._data import Data
from conformance._claims._schema import read_job
from conformance._claims.methods import METHODS, Job
from conformance._compare._callers import CALLERS
from legacy.genstat import REPAIRS
from modern._internals import Floats

Rng = np.random.Generator
Drawn = tuple[str, Floats, dict[str, Any]]

_REGULAR = ("plain", "plain", "ill-conditioned", "rescaled")
_SINGULAR = ("duplicate", "collinear", "few rows", "uncorrelated")


def problem(source: str, seed: int, number: int) -> tuple[Job, str]:
    """Return one problem and the name of its family. It depends on these three arguments alone."""
    rng = np.random.default_rng([seed, list(SOURCES).index(source), number])
    draw, families = SOURCES[source]
    family = str(rng.choice(families))
    method, values, options = draw(rng, family)
    data = Data.from_table(pd.DataFrame(values, columns=range(1, values.shape[1] + 1)))
    return read_job(METHODS[method], data, options, ""), family


def caller_of(job: Job, family: str, number: int) -> str | None:
    """Name the caller who repeats this problem with procedures or names of its own, if one does.

    A steered search could meet a tie or a defect that nothing here would recognize. So only plain
    problems are repeated, and not those of idepstep that end with no variable or take nearly all.
    """
    callers = list(CALLERS.get(job.method.name, ()))
    if job.method.name == "idepstep" and (
        job["size"] > len(job.data.names) - 2 or not job["back_to"]
    ):
        return None
    return callers[number % len(callers)] if callers and family == "plain" else None


def _table(rng: Rng, family: str, n: int, p: int) -> Floats:
    factors = rng.standard_normal((n, 2)) @ rng.standard_normal((2, p))
    if family == "ill-conditioned":
        return factors + 10 ** rng.uniform(-3.5, -1) * rng.standard_normal((n, p))
    x = factors + rng.standard_normal((n, p))
    a, b, c = rng.permutation(p)[:3]
    if family == "rescaled":
        x = (x + rng.uniform(-10, 10, p)) * 10 ** rng.uniform(-1, 1, p)
    elif family == "duplicate":
        x[:, a] = x[:, b]
    elif family == "collinear":
        x[:, a] = x[:, b] - x[:, c]
    elif family == "few rows":
        x = x[: rng.integers(3, p + 1)]
    elif family == "uncorrelated":  # exactly, so that ties and residuals of 1 arise
        x = np.repeat(x[: n // 2], 2, axis=0)
        x[:, a] = np.outer(rng.uniform(1, 2, n // 2), [1.0, -1.0]).ravel()
    return x


def _some(rng: Rng, numbers: Any, most: int) -> list[int]:
    return sorted(rng.permutation(list(numbers))[: rng.integers(most + 1)].tolist())


def _idep(rng: Rng, family: str) -> Drawn:
    sq, prod = (bool(is_drawn) for is_drawn in rng.random(2) < 0.35)
    p = int(rng.integers(3, 6 if sq or prod else 8))
    options = {"size": int(rng.integers(1, p)), "sq": sq, "prod": prod}
    return "idep", _table(rng, family, int(rng.integers(30, 50)), p), options


def _idepstep(rng: Rng, family: str) -> Drawn:
    p = int(rng.integers(3, 10))
    size = int(rng.integers(1, p + 1))
    options = {
        "size": size,
        "obligatory": _some(rng, range(1, p + 1), min(size, 2)),
        "back_to": int(rng.integers(size + 1)),
        "standardize": bool(rng.integers(2)),
    }
    return "idepstep", _table(rng, family, int(rng.integers(15, 40)), p), options


def _g02eef(rng: Rng, family: str) -> Drawn:
    m, n = int(rng.integers(3, 8)), int(rng.integers(14, 40))
    x = _table(rng, family, n, m)
    n = len(x)
    y = x @ (rng.standard_normal(m) * (rng.random(m) < 0.6) / x.std(axis=0)) + rng.standard_normal(
        n
    )
    options: dict[str, Any] = {"response": m + 1, "mean": bool(rng.random() < 0.7)}
    columns = [x, y]
    if rng.random() < 0.5:
        columns.append(rng.uniform(0.2, 3, n) * ((rng.random(n) < 0.8) | (np.arange(n) < 10)))
        options["weights"] = m + 2
    if family in _REGULAR and rng.random() < 0.25:
        return "g02ddf", np.column_stack(columns), options
    options["forced"] = forced = _some(rng, range(1, m + 1), 2 * (family in _REGULAR))
    options["ignored"] = _some(rng, sorted(set(range(1, m + 1)) - set(forced)), 1)
    options["fin"] = float(rng.choice([0.0, 1.0, 2.0, 4.0]))
    return "g02eef", np.column_stack(columns), options


def _theophania(rng: Rng, family: str) -> Drawn:
    m, n = int(rng.integers(3, 7)), int(rng.integers(15, 40))
    x = _table(rng, family, n, m)
    y = (x / x.std(axis=0)).mean(axis=1) + rng.standard_normal(n)
    repairs = list(REPAIRS) if rng.random() < 0.5 else _some(rng, REPAIRS, 5)
    return "theophania", np.c_[x, y], {"response": m + 1, "repairs": repairs}


def _duncan_dunn(rng: Rng, family: str) -> Drawn:
    p = int(rng.integers(4, 9))
    responses = _some(rng, range(1, p + 1), 2)
    options = {
        "size": int(rng.integers(1, p - (len(responses) or 1) + 1)),
        "responses": responses,
        "criterion": str(rng.choice(["redundancy", "minimax"])),
        "switch": int(rng.integers(4)),
    }
    return "duncan-dunn", _table(rng, family, int(rng.integers(15, 40)), p), options


SOURCES: dict[str, tuple[Callable[[Rng, str], Drawn], tuple[str, ...]]] = {
    "idep": (_idep, _REGULAR * 2 + _SINGULAR),
    "idepstep": (_idepstep, _REGULAR * 2 + _SINGULAR),
    "g02eef": (_g02eef, _REGULAR * 2 + _SINGULAR),
    "theophania": (_theophania, _REGULAR),  # the macro cannot invert a singular matrix
    "duncan-dunn": (_duncan_dunn, _REGULAR * 2 + _SINGULAR),
}
