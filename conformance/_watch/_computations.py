"""What to audit or trace: the computations of a case, of a NIST file, or of a user's data."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

import pandas as pd

import modern
from conformance._claims._case import Case, Claim, case_path, load_case
from conformance._claims._data import Data
from conformance._claims._nist import SIGNATURE, read_nist
from conformance._claims._schema import check_keys, read_job
from conformance._claims.methods import METHODS, Job
from conformance._watch import WATCHERS
from modern._internals import as_table, check_option, hint, read_text


@dataclass(frozen=True, eq=False)
class Computation:
    title: str
    citation: str
    job: Job
    printed: dict[str, Any] = field(default_factory=dict)
    errata: tuple[str, ...] = ()
    certified: list[Fraction] | None = None


def of_file(name: Any, label: str | None = None) -> list[Computation]:
    """Return what a shipped case, a case file or a NIST file runs. `label` picks one claim."""
    path = case_path(name)
    if path.suffix.lower() != ".toml":
        with path.open("rb") as file:
            start = file.read(400).replace(b"\0", b"")
        if SIGNATURE.encode() in start:
            return _of_nist(path)
        if path.suffix and b"format" not in start:
            raise ValueError(f"{name} is not a case or a NIST file: for data, audit with --method")
    case = load_case(name)
    labels = [claim.label for claim in case.claims]
    if label is not None and label not in labels:
        raise ValueError(f"{name} has no claim labelled {label!r}: {hint(label, labels)}")
    if not (found := of_case(case, label)):
        raise ValueError(
            f"{name} has no published data to run a selection or a fit on: try another"
        )
    return found


def of_case(case: Case, label: str | None = None) -> list[Computation]:
    """Return the claims that a port can be watched on."""
    return [
        Computation(
            f"{case.title}: {each.label}", case.citation, each.job, each.printed, each.errata
        )
        for each in case.claims
        if isinstance(each, Claim)
        and label in (None, each.label)
        and each.job.method.name in WATCHERS
        and each.job.data.values is not None
        and each.job.options.get("predictors") != ()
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
        key: list(each) if isinstance(each, tuple) else each for key, each in options.items()
    }
    if options.get("predictors") == []:
        raise ValueError("with no predictors there is nothing to audit: name some")
    return Computation(f"{title}: {method}", "", read_job(chosen, data, options, ""))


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
