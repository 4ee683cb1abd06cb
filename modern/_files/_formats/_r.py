"""The data frames and matrices in R's .rds and .RData files, which `_r_objects` parses."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from modern._data._messages import hint, listing, option, warn
from modern._files._formats._kinds import Source
from modern._files._formats._limits import TooLarge, check_cells
from modern._files._formats._r_columns import VECTORS, column_of, decoded
from modern._files._formats._r_objects import ALTREP, LIST, PAIRS, STRINGS, RObject, unserialize
from modern._files._formats._stored import Column, Stored, from_columns

MAX_BYTES = 2_000_000_000
_MIN_CELLS_IN_A_COLUMN = 100  # a column takes time, however short it is
_CURE = "save the table alone, with write.csv"


def r_table(source: Source, encoding: str | None) -> Stored:
    """Read a data frame or a matrix. `source.sheet` chooses among several."""
    if source.stream.seek(0, 2) > MAX_BYTES:
        raise ValueError(
            f"it exceeds the limit of {MAX_BYTES // 10**9} GB: save it as CSV or Parquet"
        )
    source.stream.seek(0)
    spent = 0

    def spend(cells: int) -> None:
        nonlocal spent
        spent += cells
        check_cells(spent, source.packed_size, _CURE)

    with _damage():
        tables = dict(_tables(unserialize(source.stream, spend, encoding), ""))
    table = tables[_chosen(list(tables), source)]
    with _damage():
        columns = list(_columns(table, "", spend))
        row_names = _row_names(table)
    if len({len(member.values) for member in columns}) != 1:
        raise ValueError(f"the table has no columns, or some of unequal length: {_CURE}")
    labels = _texts(table.attributes.get("variable.labels"))  # as the package foreign keeps them
    if len(labels) == len(columns):
        columns = [member._replace(label=x) for member, x in zip(columns, labels, strict=True)]
    return from_columns(columns, row_names if len(row_names) == len(columns[0].values) else None)


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except TooLarge:
        raise
    except RecursionError:
        raise ValueError(f"its objects are nested too deeply: {_CURE}") from None
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        EOFError,
        struct.error,
    ) as error:
        raise ValueError(f"this is not a readable R file ({error}): save it again") from None


def _chosen(names: list[str], source: Source) -> str:
    if not names:
        raise ValueError(
            "this R file holds no data frame or matrix: save one with saveRDS or write.csv"
        )
    if source.sheet is not None and source.sheet not in names:
        raise ValueError(f"there is no table {source.sheet!r}: {hint(source.sheet, names)}")
    name = source.sheet or names[0]
    if source.sheet is None and len(names) > 1:
        warn(f"read {name!r}, one of {listing(names)}: choose another with {option('sheet')}")
    if name:
        source.facts["object"] = name
    return name


def _is_frame(value: RObject) -> bool:
    return value.type == LIST and "data.frame" in (*value.get("class"), *value.get(".S3Class"))


def _is_matrix(value: RObject) -> bool:
    return value.type in VECTORS and len(value.get("dim")) == 2


def _texts(value: RObject | None) -> list[str]:
    return ["NA" if text is None else text for text in decoded(value.texts())] if value else []


def _tables(value: RObject, name: str, depth: int = 0) -> Iterator[tuple[str, RObject]]:
    """Yield the tables in an object, or in a list such as `cov.wt` makes, with their names."""
    if _is_frame(value) or _is_matrix(value):
        yield name, value
    elif value.type in (LIST, PAIRS) and depth < 2:
        keys = _texts(value.attributes.get("names")) or [""] * len(value.values)
        members, taken = [], {""}
        for place, (key, member) in enumerate(zip(keys, value.values, strict=False), 1):
            full = f"{name}[[{place}]]" if key in taken else f"{name}${key}" if name else key
            members.append((full, member))
            taken.add(key)
        for full, member in sorted(members, key=lambda x: (_comes_last(x[1]), x[0].endswith("]]"))):
            yield from _tables(member, full, depth + 1)


def _comes_last(value: RObject) -> bool:
    """The tables within a fit or another result, and empty ones, must not be taken for the data."""
    if _is_frame(value):
        return not value.values
    return value.type == LIST and ("class" in value.attributes or "terms" in value.get("names"))


def _columns(table: RObject, outer: str, spend: Callable[[int], None]) -> Iterator[Column]:
    """A matrix or a frame may be a column of the frame, as `scale` makes it. R names them so."""
    names, members = _members(table, spend)
    for name, member in zip(names, members, strict=True):
        if outer:
            name = f"{outer}.{name}" if len(names) > 1 else outer
        if _is_frame(member) or _is_matrix(member):
            yield from _columns(member, name, spend)
        elif column := column_of(name, member):
            yield column
        elif member.type == ALTREP:
            warn(f"left out {name!r}, which only R's package {member.values} can make: {_CURE}")
        else:
            warn(f"left out because it is a list or an array: {name!r}")


def _members(table: RObject, spend: Callable[[int], None]) -> tuple[list[str], list[RObject]]:
    is_frame = _is_frame(table)
    count = len(table.values) if is_frame else int(table.get("dim")[1])
    rows = 0 if is_frame else int(table.get("dim")[0])
    spend(max(count, 0) * max(_MIN_CELLS_IN_A_COLUMN - rows, 0))
    if not is_frame and count * rows != len(table.values):
        raise ValueError("a matrix does not have the size that it declares")
    given = _texts(table.attributes.get("names")) if is_frame else _dimnames(table, 1)
    names = [name or f"x{j}" for j, name in enumerate(given or [""] * count, 1)]
    if is_frame:
        return names, table.values
    if len(set(names)) < len(names):
        warn("some columns of the matrix share a name, so each has its position added")
        names = [f"{name}.{j}" for j, name in enumerate(names, 1)]
    values = np.asarray(table.values, object if table.type == STRINGS else None)
    shared = {key: attribute for key, attribute in table.attributes.items() if key != "dim"}
    columns = values.reshape(count, rows)
    return names, [RObject(table.type, part, shared) for part in columns]


def _dimnames(matrix: RObject, axis: int) -> list[str]:
    return _texts(both[axis]) if (both := matrix.get("dimnames")) else []


def _row_names(table: RObject) -> list[str]:
    if not _is_frame(table):
        return _dimnames(table, 0)
    names = table.attributes.get("row.names")
    return _texts(names) if names and names.type == STRINGS else []
