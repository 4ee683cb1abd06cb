"""A pasted table as an ordinary case, and its findings back in their places."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from conformance._claims._case import FORMAT, Case, case_of
from conformance._claims._data import Data
from conformance._claims._datasets import READING, Dataset, read_dataset
from conformance._claims._schema import Mistake
from conformance._claims.tables._vocabulary import OPTIONS
from conformance._verdicts._findings import Finding, Verification
from conformance._verify._run import verify
from modern._internals import by_place, hint, option, read_text, warn

_DATA_KEYS = ("rounded", "means", "sds")
_CLAIM_KEYS = tuple(dict.fromkeys(key for each in OPTIONS.values() for key in each))
_FLAGS = ("formula", "weights", "where", "n", "response")
_KEY = re.compile(rf"`({'|'.join((*_CLAIM_KEYS, *_DATA_KEYS, 'n'))})(?: = ([^`]+))?`")


def verify_table(
    printout: Any,
    data: Any = None,
    *,
    matrix: bool = False,
    n: int | None = None,
    response: str | None = None,
    formula: str | None = None,
    seed: int = 0,
    **options: Any,
) -> Verification:
    """Check a pasted regression or selection table: against data, or else against itself.

    Parameters
    ----------
    printout : path, or text of several lines
    data : path or DataFrame, optional
        Raw data; or with `matrix`, a file of correlations or covariances.
    n : int, optional
        The sample size, if neither the matrix nor the table gives it.
    response, formula : str, optional
        The model, where the table does not tell.
    seed : int
    **options
        Keys of a case file: those of ``[data]``, such as `decimal`, and those of its claims, such
        as `weights`, `where`, `errors` and `level`.

    Examples
    --------
    >>> table = '''
    ...            B     SE     t
    ... dose     0.52   0.21   2.48
    ... age      0.10   0.04   5.20'''
    >>> [f.name for f in verify_table(table).findings if f.verdict == "FAILED"]
    ['coefficient of age', 'standard error of age', 't of age']
    """
    given = {"n": n, "response": response, "formula": formula}
    pasted = Pasted.read(printout, data, matrix, options | given)
    return pasted.with_cures(verify(pasted.case, seed=seed))


@dataclass(frozen=True)
class Pasted:
    """A printout, the ``[data]`` table that goes with it, and the case that they make."""

    printout: Any
    source: dict[str, Any] | None
    case: Case

    @classmethod
    def read(cls, printout: Any, data: Any, matrix: bool, options: Mapping[str, Any]) -> "Pasted":
        from conformance._tables.claims import read_printout

        options = {key: each for key, each in options.items() if each is not None}
        known = (*_FLAGS, *READING, *_DATA_KEYS, *_CLAIM_KEYS)
        for key in options.keys() - set(known):
            raise ValueError(f"there is no option {key!r}: {hint(key, known)}")
        is_text = isinstance(printout, str) and "\n" in printout
        name = "the table" if is_text or printout == "-" else str(printout)
        try:
            source, dataset = _dataset(data, matrix, options)
            if dataset.table is not None and len(dataset.table) <= dataset.table.shape[1] + 2:
                warn(f"the data have few rows: if they are a matrix, add {option('matrix', True)}")
            names = dataset.data.names if dataset.data.is_matrix else None
            read = read_printout(
                printout if is_text else read_text(printout),
                table=dataset.table,
                names=names,
                **{key: options.get(key) for key in _FLAGS},
            )
            for key in (options.keys() & set(_CLAIM_KEYS)) - set(_FLAGS):
                if not (claims := [each for each in read.claims if key in OPTIONS[each["method"]]]):
                    raise ValueError(f"`{key}` does not apply to this kind of table: drop it")
                for claim in claims:
                    claim[key] = options[key]
            table = {"title": Path(name).name, "claims": read.claims}
            return cls(read, source, case_of(table, name, {"": dataset}, FORMAT))
        except Mistake as error:
            raise ValueError(
                _respelt(re.sub(r"^(claims\[\d+\]|data)\.?(\w+_file: )?", "", str(error)))
            ) from None

    def with_cures(self, found: Verification) -> Verification:
        """Reword the notes' keys of a case file as the options of whoever pasted the table."""
        findings = tuple(replace(each, note=_respelt(each.note)) for each in found.findings)
        return replace(found, findings=findings)

    def case_text(self, destination: Path) -> str:
        """Return the case as a file. Its data are named from the folder that it will be in."""
        source = self.source and {
            key: _seen_from(destination, each) if key.endswith("_file") else each
            for key, each in self.source.items()
        }
        return self.printout.to_toml(source, self.case.title)

    def marked(self, found: Verification) -> Iterator[tuple[str, Finding | None]]:
        """Yield the paste in pieces, each printed value with its worst finding."""
        numbers = (i for i, claim in enumerate(self.case.claims) for _ in claim.entries)  # type: ignore[union-attr]
        order = list(type(found.findings[0].verdict))
        findings = sorted(
            zip(numbers, found.findings, strict=True), key=lambda each: order.index(each[1].verdict)
        )
        cells = {
            tuple(place): finding
            for number, finding in findings
            for place in self.printout.places.get((number, finding.key), ())
        }
        by_line: dict[int, list[tuple[int, int, Finding]]] = {}
        for (line, start, end), finding in sorted(cells.items()):
            by_line.setdefault(line, []).append((start, end, finding))
        for line, text in enumerate(self.printout.text.split("\n")):
            done = 0
            for start, end, finding in by_line.get(line, ()):
                if start >= done:
                    yield from ((text[done:start], None), (text[start:end], finding))
                    done = end
            yield text[done:] + "\n", None


def _dataset(data: Any, matrix: bool, options: Mapping[str, Any]) -> tuple[Any, Dataset]:
    about = {key: options[key] for key in ("n", *READING, *_DATA_KEYS) if key in options}
    if data is None:
        if unused := [key for key in about if key != "n"] + ["matrix"] * matrix:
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


def _respelt(text: str) -> str:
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
