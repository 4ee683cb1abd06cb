"""What to audit or trace: the computations of a case, of a NIST file, or of a user's data."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

import modern
from conformance._claims._case import (
    Case,
    Claim,
    case_path,
    load_case,
)
from conformance._claims._data import Data
from conformance._claims._engines import MAX_WORK
from conformance._claims._nist import SIGNATURE, read_nist
from conformance._claims._schema import check_keys, read_job
from conformance._claims._shipped import PUBLISHED, SAMPLES
from conformance._claims.methods import METHODS, Job
from conformance._watch import WATCHERS
from conformance._watch._faults import too_few_rows
from conformance.translate._fallback import warn
from modern._internals import (
    Options,
    as_table,
    check_option,
    hint,
    option,
    read_text,
    whole_table,
)

_WITH_DATA = "try a case that has data, such as idepstep"


@dataclass(frozen=True, eq=False)
class Computation:
    title: str
    citation: str
    job: Job
    printed: dict[str, Any] = field(default_factory=dict)
    errata: tuple[str, ...] = ()
    certified: list[Fraction] | None = None

    def check(self, verb: str) -> None:
        """Refuse a job too slow to `verb`, and warn of data that will mislead the port."""
        if self.job.method.work(self.job) > MAX_WORK / 10:
            raise ValueError(
                f"{self.title} is too large to {verb}: use fewer rows or variables, "
                "or a smaller size"
            )
        for notice in self.notices:
            warn(notice)

    @cached_property
    def notices(self) -> list[str]:
        """What in the data will mislead the port."""
        rows = too_few_rows(self.job) if self.job.method.name == "sweep" else None
        return [notice for notice in (*self.job.method.notices(self.job), rows) if notice]


def of_target(
    target: Any, method: str | None = None, *, claim: str | None = None, **options: Any
) -> list[Computation]:
    """Return what to run on.

    Alone, `target` is a shipped case, a case file or a NIST file, and `claim` picks one claim of a
    case. With a `method` and its `options` it is data: a DataFrame, an array, Moments, a file with
    a table, or any of the former, whose data are then taken.
    """
    is_file = isinstance(target, str | os.PathLike)
    if method is None:
        if options or not is_file:
            raise ValueError(f"data and their options need a method to run: {_add_a_method()}")
        return of_file(target, claim)
    if not is_file:
        return [of_data(target, "Data", method, options)]
    data = data_of_case(target, claim) if is_case(target) else whole_table(target, Options())
    return [of_data(data, Path(target).name, method, options)]


def is_case(name: Any) -> bool:
    """Say whether `name` is a shipped case, a case file or a NIST file, and so no plain table."""
    path = Path(name)
    if not path.is_file():
        return name in PUBLISHED + SAMPLES
    return path.suffix.lower() == ".toml" or _is_nist(path)


def data_of_case(name: Any, label: str | None = None) -> Data:
    """Return the data of a NIST file, or of a case: its first, or those of the claim `label`."""
    path = case_path(name)
    if label is not None or _is_nist(path):
        return of_file(name, label)[0].job.data
    case = load_case(name, bare=True)
    dataset = next((dataset for dataset in case.datasets if _is_published(dataset.data)), None)
    if dataset is None:
        raise ValueError(f"{name}: there are no data to run on; {_WITH_DATA}")
    try:
        dataset.check_readable()
        return dataset.complete(dataset.data.names) if dataset.has_gaps else dataset.data
    except ValueError as error:
        raise ValueError(f"{name}: {case.discretion.error(str(error))}") from None


def of_file(name: Any, label: str | None = None) -> list[Computation]:
    """Return what a shipped case, a case file or a NIST file runs. `label` picks one claim."""
    path = case_path(name)
    if _is_nist(path):
        return _of_nist(path)
    if path.suffix.lower() not in ("", ".toml") and b"format" not in _start(path):
        raise ValueError(f"{name} is not a case or a NIST file: for data, {_add_a_method()}")
    case = load_case(name, bare=True)
    labels = [claim.label for claim in case.claims]
    if label is not None and label not in labels:
        raise ValueError(f"{name} has no claim labelled {label!r}: {hint(label, labels)}")
    if found := of_case(case, label):
        return found
    if any(_is_published(dataset.data) for dataset in case.datasets):
        raise ValueError(f"{name} has no claim for a port: to use its data, {_add_a_method()}")
    raise ValueError(f"{name} has no published data to run a selection or a fit on: {_WITH_DATA}")


def of_case(case: Case, label: str | None = None) -> list[Computation]:
    """Return the claims that a port can be watched on."""
    return [
        Computation(
            f"{case.title}: {claim.label}", case.citation, claim.job, claim.printed, claim.errata
        )
        for claim in case.claims
        if isinstance(claim, Claim)
        and label in (None, claim.label)
        and claim.job.method.name in WATCHERS
        and _is_published(claim.job.data)
        and claim.job.options.get("predictors") != ()
    ]


def of_data(data: Any, title: str, method: str, options: dict[str, Any]) -> Computation:
    """Return one computation on Data, Moments, a DataFrame or an array, with a case's options."""
    chosen = METHODS[check_option(method, "method", list(WATCHERS))]
    if isinstance(data, modern.Moments):
        data = Data(tuple(map(str, data.names)), data.covariance, True, data.n)
    elif not isinstance(data, Data):
        values, names = as_table(data)
        labels: Iterable[Any] = (
            names if isinstance(data, pd.DataFrame) else range(1, len(names) + 1)
        )
        data = Data.from_table(pd.DataFrame(values, columns=list(labels)))
    check_keys(options, chosen.options, "")
    options = {
        key: list(value) if isinstance(value, tuple) else value for key, value in options.items()
    }
    if options.get("predictors") == []:
        raise ValueError("with no predictors there is nothing to run: name at least one predictor")
    return Computation(f"{title}: {method}", "", read_job(chosen, data, options, ""))


def _add_a_method() -> str:
    return f"add {option('method')}, with one of {', '.join(WATCHERS)}"


def _is_published(data: Data) -> bool:
    return data.values is not None


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(400).replace(b"\0", b"")


def _is_nist(path: Path) -> bool:
    return path.suffix.lower() != ".toml" and SIGNATURE.encode() in _start(path)


def _of_nist(path: Path) -> list[Computation]:
    text = read_text(path)
    try:
        data, mean, certified = read_nist(text)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return [
        Computation(
            f"{path.stem}: {method}",
            "NIST Statistical Reference Datasets",
            read_job(METHODS[method], data, {"response": 1, "mean": mean}, ""),
            certified=certified,
        )
        for method in ("sweep", "g02ddf")
    ]
