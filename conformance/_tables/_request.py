"""What the user says beside a paste or a document: its data, and the options of its claims."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from conformance._claims._case import FORMAT
from conformance._claims._data import Data
from conformance._claims._datasets import READING, Dataset, read_dataset
from conformance._claims._schema import Mistake
from conformance._claims.tables._read import read_option
from conformance._claims.tables._spelling import names_in
from conformance._claims.tables._vocabulary import OPTIONS
from conformance._tables.readings._formulas import Given
from conformance._tables.readings._names import Names
from conformance._tables.readings._printout import Printout
from conformance._tables.readings._toml import case_text
from modern._internals import by_place, check_count, hint, option, warn

_DATA_KEYS = ("rounded", "means", "sds")
_CLAIM_KEYS = tuple(dict.fromkeys(key for options in OPTIONS.values() for key in options))
_FLAGS = ("formula", "weights", "where", "n", "response", "cluster", "absorb")
_GIVEN = tuple(key for key in _FLAGS if key != "n")
_KEY = re.compile(rf"`({'|'.join((*_CLAIM_KEYS, *_DATA_KEYS, 'n'))})(?: = ([^`]+))?`")


@dataclass(frozen=True)
class Request:
    dataset: Dataset
    source: dict[str, Any] | None  # the ``[data]`` table of a case that would give the dataset
    options: Mapping[str, Any]
    seed: int

    @classmethod
    def of(cls, data: Any, matrix: bool, options: Mapping[str, Any], seed: int) -> "Request":
        options = {key: value for key, value in options.items() if value is not None}
        known = ("only", *_FLAGS, *READING, *_DATA_KEYS, *_CLAIM_KEYS)
        for key in options.keys() - set(known):
            raise ValueError(f"there is no option {key!r}: {hint(key, known)}")
        try:
            source, dataset = _dataset(data, matrix, options)
            for kinds in OPTIONS.values():
                for key in options.keys() & kinds.keys() - {*_FLAGS, "include", "start"}:
                    read_option(dict(options), key, kinds[key], "")
        except Mistake as error:
            raise ValueError(respelt(re.sub(r"^data\.?(\w+_file: )?", "", str(error)))) from None
        if dataset.table is not None and len(dataset.table) <= dataset.table.shape[1] + 2:
            warn(f"the data have few rows: if they are a matrix, add {option('matrix', True)}")
        return cls(dataset, source, options, check_count(seed, "seed", 0))

    @property
    def names(self) -> Names | None:
        data = self.dataset.data
        if data.values is None:
            return None
        return Names(self.dataset.table, data.names if data.is_matrix else None)

    @property
    def given(self) -> Given:
        values = {key: _by_column(key, self.options[key]) for key in _GIVEN if key in self.options}
        common = {key: found[0] for key, found in values.items() if len(found) == 1}
        return Given(**common, by_column={key: values[key] for key in values if key not in common})

    def wants(self, table: str) -> bool:
        """Say whether a table is to be checked. "4" stands for "Table 4"."""
        only = self.options.get("only")
        names = only if isinstance(only, list | tuple) else [only]
        own = table.casefold()
        return not only or any(own in (x, f"table {x}") for x in (str(x).casefold() for x in names))

    @cached_property
    def datasets(self) -> dict[str, Dataset]:
        """The data by name. A model that does not match them is claimed on `none`."""
        without = {"none": Dataset(Data((), None, n=self.options.get("n")))}
        return {"data": self.dataset} | (without if self.dataset.data.values is not None else {})

    def apply(self, printout: Printout) -> None:
        """Give a table's claims their data, and the options that the user has set."""
        for number, claim in enumerate(printout.claims):
            keys = self.options.keys() & OPTIONS[claim["method"]].keys() - set(_FLAGS)
            claim["data"] = "none" if number in printout.unmatched else "data"
            if claim["method"] == "regression" and "formula" not in claim:  # it has no data
                claim |= {"errors": "clustered"} if "cluster" in self.options else {}
                claim |= {"complete": False} if "absorb" in self.options else {}
            claim |= {key: self.options[key] for key in sorted(keys)}

    def check_all_applied(self, claims: Iterable[dict[str, Any]]) -> None:
        applied = {key for claim in claims for key in claim}
        for key in self.options.keys() & set(_CLAIM_KEYS) - set(_FLAGS) - applied:
            raise ValueError(f"`{key}` does not apply to this kind of table: drop it")

    def case_text(self, title: str, claims: list[dict[str, Any]], destination: Path) -> str:
        """Return claims as a case file. Its data are named from the folder that it will be in."""
        source = self.source and {
            key: _seen_from(destination, value) if key.endswith("_file") else value
            for key, value in self.source.items()
        }
        if all(claim["data"] == "data" for claim in claims):
            claims = [{key: x for key, x in claim.items() if key != "data"} for claim in claims]
            return case_text(title, [source] if source else [], claims)
        size = {"n": self.options["n"]} if "n" in self.options else {}
        both = [{"name": "data", **(source or {})}, {"name": "none", "unpublished": True, **size}]
        return case_text(title, both, claims)


def _by_column(key: str, given: Any) -> list[Any]:
    """Return an option's one value for all the columns of a table, or its value for each."""
    values = list(given) if isinstance(given, list | tuple) else [given]
    if not values:
        raise ValueError(f"{option(key)} is an empty list: fill it in, or leave it out")
    if key != "absorb":
        return [_text(key, value) for value in values]
    if all(isinstance(value, str) for value in values):  # a list of names is one value
        values = [values]
    lists = [value if isinstance(value, list | tuple) else [value] for value in values]
    return [
        [name for text in texts for name in names_in(_text(key, text) or "")] for texts in lists
    ]


def _text(key: str, value: Any) -> str | None:
    if not isinstance(value, str | None):
        raise ValueError(
            f"{option(key)} has {value!r}: give text, or a list with one for each column"
        )
    return value


def _dataset(data: Any, matrix: bool, options: Mapping[str, Any]) -> tuple[Any, Dataset]:
    about = {key: options[key] for key in ("n", *READING, *_DATA_KEYS) if key in options}
    if data is None:
        if unused := [key for key in about if key != "n"] + (["matrix"] if matrix else []):
            raise ValueError(f"{option(unused[0])} describes the data: add {option('data')}")
        source = {"unpublished": True, **about}
        return source if about else None, read_dataset(source, Path(), FORMAT)
    if isinstance(data, str | os.PathLike):
        source = {"matrix_file" if matrix else "table_file": os.fspath(data), **about}
        return source, read_dataset(source, Path(), FORMAT)
    if not isinstance(data, pd.DataFrame):
        raise ValueError(f"data is a {type(data).__name__}: give a path or a pandas DataFrame")
    if matrix:
        return None, read_dataset({"matrix": data.to_csv(), **about}, Path(), FORMAT)
    table = data.rename(columns=str)
    text = table.select_dtypes(["object", "string"]).columns
    table = table.astype(dict.fromkeys(text, "category"))
    numbers = Data.from_table(table.select_dtypes("number").astype(float))
    return None, Dataset(numbers, table, about.get("rounded", False))


def _seen_from(destination: Path, file: str) -> str:
    try:
        return Path(os.path.relpath(file, destination.resolve().parent)).as_posix()
    except ValueError:  # it is on another drive
        return Path(file).resolve().as_posix()


def respelt(text: str) -> str:
    """Spell the keys of a case file that a note names as the options of a paste or a document."""

    def spell(match: re.Match[str]) -> str:
        key, value = match[1], match[2]
        if key in _FLAGS:
            return option(key)
        in_python = {"true": "True", "false": "False"}.get(value, value)
        return by_place(
            python=f"`{key}={in_python}`" if value else match[0],
            command=f"--option {key}={(value or '...').strip(chr(34))}",
            case=match[0],
        )

    return _KEY.sub(spell, text)
