"""Case files: a citation, some data, and what a publication printed about them."""

import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from conformance._claims._data import Data
from conformance._claims._datasets import Dataset, files_named, read_datasets
from conformance._claims._numbers import Number
from conformance._claims._outside import Discretion, is_outside
from conformance._claims._schema import Mistake, check_keys, join, read_job, read_printed, typed
from conformance._claims._shipped import PUBLISHED, SAMPLES, SHIPPED
from conformance._claims._toml import read_toml
from conformance._claims.methods import METHODS, Job, Method, Pick
from conformance._claims.tables._read import TableClaim, read_table_claim
from conformance._claims.tables._vocabulary import OPTIONS as TABLES
from conformance._errata import ERRATA
from modern import DataWarning
from modern._internals import (
    called_from,
    hint,
    listing,
    read_text,
    warn,
)

FORMAT = 3

_OWN_KEYS = ("label", "method", "data", "errata", "printed", "port", "supporting")
_MAX_BYTES = 20_000_000


@dataclass(frozen=True, eq=False)
class Claim:
    """What was printed about one computation.

    `about_port` says that it is the old program's own output, so that the port decides. A
    `supporting` claim checks something other than a result, and is counted apart.
    """

    label: str
    job: Job
    printed: dict[str, Number | Pick]
    errata: tuple[str, ...]
    about_port: bool = False
    supporting: bool = False


@dataclass(frozen=True, eq=False)
class Case:
    """A case file, read and checked. Any error in checking it must go through `discretion`."""

    name: str
    title: str
    source: str
    citation: str
    claims: tuple[Claim | TableClaim, ...]
    datasets: tuple[Dataset, ...] = ()
    discretion: Discretion = field(default=Discretion(), repr=False)

    @property
    def files(self) -> tuple[Path, ...]:
        """Those that its data were read from, as resolved paths."""
        return tuple(dict.fromkeys(dataset.file for dataset in self.datasets if dataset.file))


def case_path(name: Any) -> Path:
    """Return the file that a path, or the name of a shipped case, stands for."""
    if Path(name).exists() and not (Path(name).is_dir() and name in PUBLISHED + SAMPLES):
        return Path(name)
    if name in PUBLISHED + SAMPLES:
        return SHIPPED / f"{name}.toml"
    advice = "check the name" if Path(name).suffix else hint(name, PUBLISHED + SAMPLES)
    raise ValueError(f"{name} is neither a file nor a shipped case: {advice}")


def with_their_data(names: Iterable[Any]) -> list[Any]:
    """Return the names, and the data files that any case among them would read."""
    found = list(names)
    for name in filter(os.path.isfile, list(found)):
        with suppress(ValueError, OSError), warnings.catch_warnings(action="ignore"):
            table = read_toml(read_text(name, limit=_MAX_BYTES), str(name))
            found += files_named(table, Path(name).parent)
    return found


def load_case(name: Any, *, bare: bool = False) -> Case:
    """Read a case file, or a shipped case. A mistake raises ValueError with the file and key.

    A case that is only to be run may be `bare`: it needs no claim, and a claim no printed value.
    """
    path = case_path(name)
    table = read_toml(text := read_text(path, limit=_MAX_BYTES), str(name))
    outside = [
        data_file
        for data_file in files_named(table, path.parent)
        if is_outside(data_file, path.parent)
    ]
    for file in outside:
        warn(f"{name} reads {file.resolve()}, which is outside its folder: see that it should")
    discretion = Discretion(text if outside else None)
    try:
        with warnings.catch_warnings(record=True, action="always") as notices, called_from("case"):
            if path.parent == SHIPPED:  # that idep's matrices are indefinite is part of I3
                warnings.simplefilter("ignore", DataWarning)
            return replace(read_case(table, str(name), path.parent, bare), discretion=discretion)
    except Mistake as error:
        raise ValueError(f"{name}: {discretion.error(str(error))}") from None
    finally:
        for notice in notices:
            warnings.warn(discretion.notice(str(notice.message)), notice.category, stacklevel=2)


def read_case(table: dict[str, Any], name: str, folder: Path, bare: bool = False) -> Case:
    """Check the keys of a case, and read the data that they name."""
    if "format" not in table:
        raise Mistake("format", f"this key is missing; begin the file with format = {FORMAT}")
    if (format := typed(table, "format", int, "")) not in range(1, FORMAT + 1):
        raise Mistake(
            "format", f"this release reads formats 1 to {FORMAT}; correct it, or upgrade interdep"
        )
    check_keys(table, ("format", "title", "source", "citation", "data", "claims"), "")
    return case_of(table, name, read_datasets(table.get("data"), folder, format), format, bare)


def case_of(
    table: dict[str, Any],
    name: str,
    datasets: Mapping[str, Dataset],
    format: int,
    bare: bool = False,
) -> Case:
    """Return the case whose claims are about data that have been read."""
    title = typed(table, "title", str, "", Path(name).stem)
    claims = table.get("claims", [])
    if not (claims or bare) or not isinstance(claims, list):
        raise Mistake("claims", "a case without claims checks nothing; add a [[claims]] table")
    return Case(
        name=name,
        title=title,
        source=typed(table, "source", str, "", title),
        citation=typed(table, "citation", str, "", ""),
        claims=tuple(
            _read_claim(expanded, datasets, i, format, bare)
            for i, table in enumerate(claims, 1)
            for expanded in _one_for_each_row(table, i)
        ),
        datasets=tuple(datasets.values()),
    )


def _one_for_each_row(table: Any, number: int) -> list[Any]:
    """Spread a table of subsets, whose `rows` each have their own `selected`, over claims."""
    printed = table.get("printed") if isinstance(table, dict) else None
    if not isinstance(printed, dict) or "rows" not in printed or table.get("method") != "subset":
        return [table]
    rows, where = printed["rows"], f"claims[{number}].printed"
    check_keys(printed, ["rows"], where)
    if not rows or not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise Mistake(join(where, "rows"), "this must be a list, with one table for each subset")
    label = typed(table, "label", str, f"claims[{number}]", f"claim {number}")
    return [
        table
        | {key: row[key] for key in row if key == "selected"}
        | {
            "label": f"{label}, row {i}",
            "printed": {key: row[key] for key in row if key != "selected"},
        }
        for i, row in enumerate(rows, 1)
    ]


def _read_claim(
    table: Any, datasets: Mapping[str, Dataset], number: int, format: int, bare: bool
) -> Claim | TableClaim:
    where = f"claims[{number}]"
    if not isinstance(table, dict) or "method" not in table:
        options = (*TABLES.values(), *(known_method.options for known_method in METHODS.values()))
        check_keys(
            table,
            {*_OWN_KEYS, *(key for method_options in options for key in method_options)},
            where,
        )
    name = typed(table, "method", str, where)
    label = typed(table, "label", str, where, f"claim {number}")
    if name in TABLES:
        return read_table_claim(table, _chosen(table, datasets, where), where, label)
    if name not in METHODS:
        raise Mistake(
            join(where, "method"), f"there is no {name!r}; {hint(name, [*TABLES, *METHODS])}"
        )
    method, dataset = METHODS[name], _chosen(table, datasets, where)
    if misplaced := [key for key in table if key in method.printed]:
        raise Mistake(join(where, misplaced[0]), "this is a printed value; move it into `printed`")
    check_keys(table, (*_OWN_KEYS, *method.options), where)
    if table.get("responses") == []:
        if format > 1:
            raise Mistake(
                join(where, "responses"),
                "this list is empty; name some, or leave it out to predict all the others",
            )
        warn(f"{where}: format 1 takes `responses = []` to mean all that are not selected")
    job, printed = _read_values(method, dataset, table, where)
    if not (printed or bare):
        raise Mistake(join(where, "printed"), "nothing is claimed; add at least one printed value")
    errata = typed(table, "errata", list, where, [])
    for erratum_id in errata:
        if not isinstance(erratum_id, str) or erratum_id not in ERRATA:
            raise Mistake(
                join(where, "errata"), f"{erratum_id!r} is not registered; see `interdep errata`"
            )
    return Claim(
        label=label,
        job=job,
        printed=printed,
        errata=tuple(errata),
        about_port=typed(table, "port", bool, where, method.about_port),
        supporting=typed(table, "supporting", bool, where, False),
    )


def _chosen(table: Any, datasets: Mapping[str, Dataset], where: str) -> Dataset:
    if len(datasets) == 1 and "data" not in table:
        return next(iter(datasets.values()))
    if (name := typed(table, "data", str, where)) not in datasets:
        raise Mistake(join(where, "data"), f"no data are named so; {hint(name, list(datasets))}")
    return datasets[name]


def _read_values(
    method: Method, dataset: Dataset, table: Any, where: str
) -> tuple[Job, dict[str, Number | Pick]]:
    """Read the options and the printed values, on data whose used columns have no gaps."""

    def read(data: Data) -> tuple[Job, dict[str, Number | Pick]]:
        job = read_job(method, data, table, where)
        return job, read_printed(job, table.get("printed", {}), join(where, "printed"))

    if not dataset.data.names:
        raise Mistake(where, f"{method.name} needs [data]; if unpublished, it must list `names`")
    try:
        dataset.check_readable()
        job, printed = read(dataset.data)
        used = method.columns_used(job, printed)
        if dataset.has_gaps:
            job, printed = read(dataset.complete([job.data.names[i - 1] for i in used]))
    except Mistake:
        raise
    except ValueError as error:
        raise Mistake(where, str(error)) from None
    every = () if dataset.table is None or len(used) < len(dataset.data.names) else dataset.table
    if text := [name for name in every if name not in dataset.data.names]:
        warn(f"left out the columns that do not hold numbers: {listing(text)}")
    if "shared" in printed and not job["compared_with"]:
        raise Mistake(join(where, "compared_with"), "`shared` needs this; name the other subset")
    if job.data.values is not None and not job.data.n and any("p_value" in key for key in printed):
        raise Mistake(join(where, "printed"), "a p-value needs the sample size; add n to the data")
    return job, printed
