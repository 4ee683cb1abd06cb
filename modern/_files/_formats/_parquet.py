"""A Parquet file, or a folder of them partitioned as Hive and Spark do, through pyarrow."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd

from modern._data._arguments import check_unique
from modern._data._numbers import Floats
from modern._extras import require
from modern._files._cells import canonical
from modern._files._formats._kinds import Source
from modern._files._formats._limits import check_cells, check_ratio
from modern._files._formats._stored import EMPTY, LISTS, LOGICAL, NUMBERS, TEXT, Stored, as_levels

_NO_KEY = "__HIVE_DEFAULT_PARTITION__"
_PASSING = 20  # so many times more cells may pass through memory than may be held in it


def parquet_table(source: Source, held: bool) -> Stored:
    files = _files(source.folder) if source.folder else {source.stream: {}}
    if source.folder:
        source.facts["files"] = len(files)
    with _damage():
        table = _Parts(files)
        table.check_size(source.packed_size or sum(map(os.path.getsize, files)), held)
        types = dict(zip(table.schema.names, table.schema.types, strict=True))
        return Stored(
            table.names,
            table.kinds(),
            table.batches,
            table.index,
            single=[
                name for name, column_type in types.items() if column_type == table.arrow.float32()
            ],
            ordered=[
                name
                for name, column_type in types.items()
                if getattr(column_type, "ordered", False)
            ],
        )


def _files(folder: str) -> dict[Any, dict[str, str | None]]:
    """Return each file of a data set, with the values that its folders give it."""
    files: dict[Any, dict[str, str | None]] = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(
            subfolder for subfolder in folders if "=" in subfolder or subfolder[0] not in "._"
        )
        pairs = (part.partition("=") for part in Path(parent).relative_to(folder).parts)
        keys = {
            unquote(key): None if x == _NO_KEY else unquote(x) for key, sign, x in pairs if sign
        }
        for path in (Path(parent, name) for name in sorted(names) if name[0] not in "._"):
            if not _is_parquet(path):
                raise ValueError(
                    f"this is a folder, and {path.name!r} in it is not Parquet: name one file"
                )
            files[path] = keys
    if not files:
        raise ValueError("this is a folder without Parquet files: name a file")
    return files


def _is_parquet(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


@contextmanager
def _damage() -> Iterator[None]:
    arrow = require("pyarrow", "parquet", "reading Parquet")
    try:
        yield
    except (arrow.ArrowException, OSError) as error:
        raise ValueError(f"this is not a readable Parquet file ({error}): write it again") from None


class _Parts:
    """The files of one table. They are read one at a time, so that memory stays flat."""

    def __init__(self, files: dict[Any, dict[str, str | None]]) -> None:
        self.arrow = require("pyarrow", "parquet", "reading Parquet")
        self.parquet = require("pyarrow.parquet", "parquet", "reading Parquet")
        self.files = files
        schemas = [self.parquet.read_schema(file) for file in files]
        pairs = zip(schemas, files.values(), strict=True)
        if len({frozenset((*schema.names, *keys)) for schema, keys in pairs}) > 1:
            raise ValueError("the files in this folder have different columns: name one file")
        check_unique(schemas[0].names)
        self.schema = self.arrow.unify_schemas(schemas, promote_options="permissive")
        self.keys = [key for key in next(iter(files.values())) if key not in self.schema.names]
        self.names = [*self.schema.names, *self.keys]
        index = (schemas[0].pandas_metadata or {}).get("index_columns", [])
        self.index = [name for name in index if isinstance(name, str)]
        self.types = [*map(self._kind, self.schema.types), *map(self._kind_of_key, self.keys)]

    def check_size(self, size: int, held: bool) -> None:
        """Refuse by the counts in the footers, since a run of one value takes a few bytes."""
        groups = [group for path in self.files for group in self._groups(path)]
        cells = sum(group.num_rows for group in groups) * len(self.names)
        check_cells(cells if held else cells // _PASSING, size, hint := "save it as CSV")
        check_ratio(sum(group.total_byte_size for group in groups), size, hint)

    def kinds(self) -> list[str]:
        """Return each column's kind. Only one that begins with gaps is read further."""
        numeric = [j for j, kind in enumerate(self.types) if kind in (NUMBERS, LOGICAL)]
        first = next(self.batches(numeric, 64), [])
        doubtful = [j for j, x in zip(numeric, first, strict=False) if np.isnan(x).all()]
        empty = {
            j for j in doubtful if all(np.isnan(x).all() for (x,) in self.batches([j], 50_000))
        }
        return [EMPTY if j in empty else kind for j, kind in enumerate(self.types)]

    def batches(self, positions: Sequence[int], rows: int) -> Iterator[list[Any]]:
        stored = [self.names[j] for j in positions if j < len(self.schema)]
        with _damage():
            for path, keys in self.files.items():
                shared = self._dictionaries(path)
                with self.parquet.ParquetFile(
                    path, read_dictionary=shared, buffer_size=1 << 16, pre_buffer=False
                ) as file:
                    for batch in file.iter_batches(rows, columns=stored, use_threads=False):
                        yield [self._column(j, batch, keys) for j in positions]

    def _dictionaries(self, path: Any) -> list[str]:
        """Return the columns of text to keep as dictionaries, so that no long text is repeated."""
        words = {name for j, name in enumerate(self.schema.names) if self._is_words(j)}
        for group in self._groups(path) if words else ():
            chunks = map(group.column, range(group.num_columns))
            words -= {x.path_in_schema for x in chunks if "DELTA" in "".join(x.encodings)}
        return list(words)

    def _groups(self, path: Any) -> list[Any]:
        footer = self.parquet.read_metadata(path)
        return [footer.row_group(i) for i in range(footer.num_row_groups)]

    def _column(self, j: int, batch: Any, keys: dict[str, str | None]) -> Any:
        name, is_text = self.names[j], self.types[j] == TEXT
        if name in self.keys and is_text:
            return as_levels(pd.Series([keys[name]] * len(batch)))
        if name in self.keys:
            return np.full(len(batch), float(keys[name] or "nan"))
        if not is_text:
            return self._doubles(batch[name])
        try:
            levels = as_levels(batch[name].to_pandas())
        except (ValueError, OverflowError, NotImplementedError):  # a date past the year 9999
            levels = as_levels(batch[name].cast(self.arrow.string()).to_pandas())
        if self._is_words(j):
            levels = levels.remove_unused_categories()
            return levels.reorder_categories(sorted(levels.categories))
        return levels

    def _is_words(self, j: int) -> bool:
        return str(self.schema.types[j]).removeprefix("large_") in ("string", "binary")

    def _doubles(self, column: Any) -> Floats:
        if self.arrow.types.is_decimal(column.type):  # a direct cast is not correctly rounded
            column = column.cast(self.arrow.string())
        return column.cast(self.arrow.float64(), safe=False).to_numpy(zero_copy_only=False)

    def _kind(self, stored: Any) -> str:
        types = self.arrow.types
        if types.is_integer(stored) or types.is_floating(stored) or types.is_decimal(stored):
            return NUMBERS
        if types.is_nested(stored):
            return LISTS
        return LOGICAL if types.is_boolean(stored) else EMPTY if types.is_null(stored) else TEXT

    def _kind_of_key(self, key: str) -> str:
        values = [value for keys in self.files.values() if (value := keys[key]) is not None]
        return NUMBERS if all(canonical(value) == value for value in values) else TEXT
