"""The ``[data]`` tables of a case: a matrix, raw data, or only the names of the variables."""

import io
import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from conformance._claims._data import Data
from conformance._claims._numbers import Number
from conformance._claims._schema import Mistake, check_keys, join, read_number, typed
from modern._internals import (
    Options,
    PrintedMatrix,
    check_count,
    check_unique,
    listing,
    printed_matrix,
    raw_table,
    warn,
)

_FILES = ("matrix_file", "table_file")
_FORMS = ("matrix", "packed", "table", *_FILES, "unpublished")
READING = {
    **dict.fromkeys(
        ("encoding", "delimiter", "decimal", "sheet", "diagonal", "triangle", "summaries"), str
    ),
    **dict.fromkeys(("columns", "ignore", "missing", "factors"), list),
    **dict.fromkeys(("header", "drop_missing"), bool),
    **dict.fromkeys(("skip", "header_rows"), int),
}
"""The keys that say how a file is read, and their types."""


@dataclass(frozen=True, eq=False)
class Dataset:
    """What a claim is checked against.

    For raw data, `table` is all that was read, text and gaps too, and `data` its numeric columns.
    """

    data: Data
    table: pd.DataFrame | None = None
    rounded: bool = False
    drop_missing: bool = False
    means: Mapping[str, Number] = field(default_factory=dict)
    sds: Mapping[str, Number] = field(default_factory=dict)
    file: Path | None = None  # resolved

    @property
    def has_gaps(self) -> bool:
        return self.table is not None and bool(np.isnan(self.data.doubles).any())

    def check_readable(self) -> None:
        """Refuse a column with a cell that is no number."""
        if self.table is not None and (messages := self.table.attrs.get("unreadable")):
            raise ValueError(next(iter(messages.values())))

    def complete(self, used: Collection[str]) -> Data:
        """Return numbers without gaps. A gap counts only in the columns that are `used`."""
        table = pd.DataFrame(self.data.doubles, columns=self.data.names)
        table = table[[name for name in table if name in used or table[name].notna().all()]]
        kept = table.dropna()
        if len(kept) < len(table) and not self.drop_missing:
            raise ValueError(
                f"values are missing in column {listing(table.columns[table.isna().any()])}: "
                "in the data, drop such rows with `drop_missing = true`; or, if the claim does "
                "not name the column, list it in `ignore`"
            )
        if len(kept) < 2:
            raise ValueError("there are too few complete rows: list some columns in `ignore`")
        if len(kept) < len(table):
            warn(f"dropped {len(table) - len(kept):,} of {len(table):,} rows for missing values")
        data = Data.from_table(kept, self.rounded)
        return replace(data, numbering=self.data.names, assumed_rounded=self.data.assumed_rounded)


def files_named(case: Mapping[str, Any], folder: Path) -> list[Path]:
    """Return the files that a case names, before its keys are checked."""
    tables = case["data"] if isinstance(case.get("data"), list) else [case.get("data")]
    names = (table.get(form) for table in tables if isinstance(table, dict) for form in _FILES)
    return [folder / name for name in names if isinstance(name, str)]


def read_datasets(given: Any, folder: Path, format: int) -> dict[str, Dataset]:
    """Return a case's data by name. In format 2 there need be none."""
    if given is None and format > 1:
        return {"": Dataset(Data((), None))}
    if not given:
        raise Mistake("data", "this table is missing or empty; add [data] with a matrix or a table")
    if not isinstance(given, list):
        return {"": read_dataset(given, folder, format)}
    datasets = {}
    for i, table in enumerate(given, 1):
        dataset = read_dataset(table, folder, format, where := f"data[{i}]")
        if (name := typed(table, "name", str, where)) in datasets:
            raise Mistake(join(where, "name"), f"{name!r} is taken; give each its own")
        datasets[name] = dataset
    return datasets


def read_dataset(table: Any, folder: Path, format: int, where: str = "data") -> Dataset:
    """Read one ``[data]`` table."""
    form = _form_of(table, where)
    content = typed(table, form, bool if form == "unpublished" else str, where)
    names, n = typed(table, "names", list, where, None), typed(table, "n", int, where, None)
    rounded = typed(table, "rounded", bool, where, format == 1 or not form.startswith("table"))
    reading = _reading_options(table, where)
    _check_lists(table, format, where)
    key = "names"
    try:
        names = names and [str(name) for name in check_unique(map(str, names))]
        key = "n"
        n = n if n is None else check_count(n, "n", 2)
        key = form
        if form == "unpublished":
            if not content:
                raise ValueError("this can only be true; otherwise give a matrix or a table")
            return Dataset(Data(tuple(names or ()), None, n=n))
        source = folder / content if form in _FILES else io.BytesIO(content.encode())
        if form.startswith("table"):
            dataset = _of_rows(source, Options(**reading), rounded, format)
        else:
            is_packed = form == "packed"
            printed = (
                _unpacked(content) if is_packed else printed_matrix(source, Options(**reading))
            )
            dataset = _of_matrix(printed, names or _unnumbered(printed.names, format), n, rounded)
    except ValueError as error:
        raise Mistake(join(where, key), str(error)) from None
    except OSError as error:
        raise Mistake(
            join(where, key), f"{content}: {error.strerror}; check the name and the folder"
        ) from None
    file = source.resolve() if isinstance(source, Path) and str(source) != "-" else None
    return _completed(replace(dataset, file=file), table, names, where)


def _form_of(table: Any, where: str) -> str:
    """Check the keys of a ``[data]`` table, and return the one that holds or names the data."""
    check_keys(table, ("name", "names", "n", "rounded", "means", "sds", *_FORMS, *READING), where)
    forms = [form for form in _FORMS if form in table]
    if len(forms) != 1:
        raise Mistake(where, f"give exactly one of {', '.join(_FORMS)}")
    return forms[0]


def _reading_options(table: Any, where: str) -> dict[str, Any]:
    return {key: typed(table, key, kind, where) for key, kind in READING.items() if key in table}


def _check_lists(table: Any, format: int, where: str) -> None:
    for key in ("columns", "names")[:format]:
        if table.get(key) == []:
            raise Mistake(join(where, key), "this list is empty; fill it in, or leave it out")


def _of_rows(source: Any, options: Options, rounded: bool, format: int) -> Dataset:
    table = raw_table(source, replace(options, drop_missing=False))
    numbers = table.select_dtypes("number")
    if format == 1:  # it never counted true and false among the variables
        numbers = numbers.drop(columns=table.attrs.get("logical", []))
    if numbers.empty:
        raise ValueError("no column holds numbers: check the file")
    return Dataset(Data.from_table(numbers, rounded), table, rounded, options.drop_missing)


def _unnumbered(names: list[str] | None, format: int) -> list[str] | None:
    """Take the numbers off a journal's variables, as in "2. Age". Format 1 keeps them."""
    bare = [re.sub(r"^\(?\d+[.)]\s+(?=\S)", "", name) for name in names or ()]
    return bare if format > 1 and len(set(bare)) == len(bare) > 0 else None


def _of_matrix(
    printed: PrintedMatrix, names: list[str] | None, n: int | None, rounded: bool
) -> Dataset:
    data = Data.from_matrix(printed, n or printed.n, names, rounded)

    def by_name(row: Any) -> dict[str, Number]:
        numbers = zip(data.names, (text and Number.read(text) for text in row or ()), strict=False)
        return {name: number for name, number in numbers if number}

    return Dataset(data, None, rounded, means=by_name(printed.means), sds=by_name(printed.sds))


def _completed(dataset: Dataset, table: Any, names: list[str] | None, where: str) -> Dataset:
    """Check and add what the case says beside the numbers: names, n, means and SDs."""
    data, rows = dataset.data, dataset.table
    if names and len(names) != data.doubles.shape[1]:
        raise Mistake(join(where, "names"), f"give {data.doubles.shape[1]}, one for each column")
    if rows is not None:
        complete = len(rows[list(data.names)].dropna()) if dataset.drop_missing else data.n
        if table.get("n", data.n) not in (data.n, complete):
            raise Mistake(join(where, "n"), f"the table has {data.n} rows; correct one of the two")
        rows = rows.rename(columns=dict(zip(data.names, names or (), strict=False)))
        assumed = dataset.rounded and "rounded" not in table
        data = replace(data, names=tuple(names or data.names), assumed_rounded=assumed)
    summaries = {}
    for key in ("means", "sds"):
        given, here = table.get(key), join(where, key)
        if given is None:
            continue
        if rows is not None:
            raise Mistake(here, 'this goes with a matrix; claim it with method = "descriptives"')
        if isinstance(given, list) and len(given) != len(data.names):
            raise Mistake(
                here, f"give {len(data.names)}, one for each variable, or a table by name"
            )
        given = dict(zip(data.names, given, strict=True)) if isinstance(given, list) else given
        check_keys(given, data.names, here)
        summaries[key] = {
            name: read_number(value, join(here, name)) for name, value in given.items()
        }
    return replace(dataset, data=data, table=rows, **summaries)  # type: ignore[arg-type]


def _unpacked(text: str) -> PrintedMatrix:
    """Read a lower triangle whose rows run on, as ALGOL stores it."""
    cells = re.findall(r"[^\s,\[\]]+", text)
    order = (math.isqrt(8 * len(cells) + 1) - 1) // 2
    if order * (order + 1) // 2 != len(cells):
        raise ValueError(
            f"{len(cells)} numbers do not fill a triangle; look for one lost or doubled"
        )
    rows = (cells[i * (i + 1) // 2 :][: i + 1] for i in range(order))
    lines = "\n".join(" ".join(row) for row in rows)
    return printed_matrix(io.BytesIO(lines.encode()), Options(header=False, delimiter=" "))
