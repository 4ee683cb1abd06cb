"""Case files: a citation, some data, and what a publication printed about them."""

import io
import math
import re
import tomllib
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from conformance._claims._data import Data
from conformance._claims._schema import (
    Mistake,
    Number,
    check_keys,
    join,
    read_job,
    read_printed,
    typed,
)
from conformance._claims._shipped import PUBLISHED, SAMPLES, SHIPPED
from conformance._claims.methods import METHODS, Job, Pick
from conformance._errata import ERRATA
from modern import DataWarning
from modern._internals import (
    Options,
    PrintedMatrix,
    called_from,
    check_count,
    check_unique,
    hint,
    printed_matrix,
    read_text,
    whole_table,
)

FORMAT = 1

_FORMS = ("matrix", "packed", "table", "matrix_file", "table_file", "unpublished")
_READING = {
    "encoding": str,
    "delimiter": str,
    "decimal": str,
    "header": bool,
    "skip": int,
    "sheet": str,
}
_MOST_BYTES = 20_000_000


@dataclass(frozen=True, eq=False)
class Claim:
    """What was printed about one computation."""

    label: str
    job: Job
    printed: dict[str, Number | Pick]
    errata: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Case:
    """A case file, read and checked."""

    name: str
    title: str
    source: str
    citation: str
    claims: tuple[Claim, ...]


def case_path(name: Any) -> Path:
    """Return the file that a path, or the name of a shipped case, stands for."""
    if Path(name).exists() and not (Path(name).is_dir() and name in PUBLISHED + SAMPLES):
        return Path(name)
    if name in PUBLISHED + SAMPLES:
        return SHIPPED / f"{name}.toml"
    near = hint(name, PUBLISHED + SAMPLES)
    cure = near if near.startswith("did") and not Path(name).suffix else "check the name"
    raise ValueError(f"{name} is neither a file nor a shipped case: {cure}")


def load_case(name: Any) -> Case:
    """Read a case file, or a shipped case. A mistake raises ValueError with the file and key."""
    path = case_path(name)
    if path.stat().st_size > _MOST_BYTES:
        raise ValueError(f"{name} exceeds the 20 MB of a case: move its data to a table_file")
    text = re.sub(r"\A\s*```\w*\n(.*)```\s*\Z", r"\n\1", read_text(path), flags=re.DOTALL)
    text = text.replace("\u00a0", " ")  # no-break spaces come with text pasted from a page
    try:
        with warnings.catch_warnings(), called_from("case"):
            if path.parent == SHIPPED:  # that idep's matrices are indefinite is part of I3
                warnings.simplefilter("ignore", DataWarning)
            return _read_case(tomllib.loads(text), str(name), path.parent)
    except tomllib.TOMLDecodeError as error:
        cure = (
            "use straight quotes"
            if re.search("[=[,] *[“”‘’]", text)
            else "text and printed numbers go in quotes"
        )
        raise ValueError(f"{name} is not valid TOML: {error}; {cure}") from None
    except Mistake as error:
        raise ValueError(f"{name}: {error}") from None


def _read_case(table: dict[str, Any], name: str, folder: Path) -> Case:
    if "format" not in table:
        raise Mistake("format", f"this key is missing; begin the file with format = {FORMAT}")
    if typed(table, "format", int, "") != FORMAT:
        raise Mistake(
            "format", f"this release reads format {FORMAT}; correct it, or upgrade interdep"
        )
    check_keys(table, ("format", "title", "source", "citation", "data", "claims"), "")
    title = typed(table, "title", str, "", Path(name).stem)
    datasets = _read_datasets(table.get("data"), folder)
    claims = table.get("claims")
    if not claims or not isinstance(claims, list):
        raise Mistake("claims", "a case without claims checks nothing; add a [[claims]] table")
    return Case(
        name=name,
        title=title,
        source=typed(table, "source", str, "", title),
        citation=typed(table, "citation", str, "", ""),
        claims=tuple(_read_claim(each, datasets, i) for i, each in enumerate(claims, 1)),
    )


def _read_claim(table: Any, datasets: dict[str, Data], number: int) -> Claim:
    where, own = f"claims[{number}]", ("label", "method", "data", "errata", "printed")
    if not isinstance(table, dict) or "method" not in table:
        check_keys(
            table, {*own, *(key for each in METHODS.values() for key in each.options)}, where
        )
    name = typed(table, "method", str, where)
    if name not in METHODS:
        raise Mistake(join(where, "method"), f"there is no {name!r}; {hint(name, list(METHODS))}")
    method = METHODS[name]
    if misplaced := [key for key in table if key in method.printed]:
        raise Mistake(join(where, misplaced[0]), "this is a printed value; move it into `printed`")
    check_keys(table, (*own, *method.options), where)
    if len(datasets) > 1 or "data" in table:
        chosen = typed(table, "data", str, where)
        if chosen not in datasets:
            raise Mistake(
                join(where, "data"), f"no data are named so; {hint(chosen, list(datasets))}"
            )
    else:
        (chosen,) = datasets
    job = read_job(method, datasets[chosen], table, where)
    printed = read_printed(job, table.get("printed", {}), join(where, "printed"))
    if not printed:
        raise Mistake(join(where, "printed"), "nothing is claimed; add at least one printed value")
    if "shared" in printed and not job["compared_with"]:
        raise Mistake(join(where, "compared_with"), "`shared` needs this; name the other subset")
    if job.data.values is not None and not job.data.n and any("p_value" in key for key in printed):
        raise Mistake(join(where, "printed"), "a p-value needs the sample size; add n to the data")
    errata = typed(table, "errata", list, where, [])
    for each in errata:
        if not isinstance(each, str) or each not in ERRATA:
            raise Mistake(
                join(where, "errata"), f"{each!r} is not registered; see `interdep errata`"
            )
    return Claim(typed(table, "label", str, where, f"claim {number}"), job, printed, tuple(errata))


def _read_datasets(given: Any, folder: Path) -> dict[str, Data]:
    if not given:
        raise Mistake("data", "this table is missing; add [data] with a matrix or a table")
    if not isinstance(given, list):
        return {"": _read_data(given, folder, "data")}
    datasets = {}
    for i, table in enumerate(given, 1):
        data = _read_data(table, folder, where := f"data[{i}]")
        if (name := typed(table, "name", str, where)) in datasets:
            raise Mistake(join(where, "name"), f"{name!r} is taken; give each its own")
        datasets[name] = data
    return datasets


def _read_data(table: Any, folder: Path, where: str) -> Data:
    check_keys(table, ("name", "names", "n", "rounded", *_FORMS, *_READING), where)
    forms = [form for form in _FORMS if form in table]
    if len(forms) != 1:
        raise Mistake(where, f"give exactly one of {', '.join(_FORMS)}")
    (form,) = forms
    content = typed(table, form, bool if form == "unpublished" else str, where)
    names, n = typed(table, "names", list, where, None), typed(table, "n", int, where, None)
    rounded = typed(table, "rounded", bool, where, True)
    reading = {
        key: typed(table, key, kind, where) for key, kind in _READING.items() if key in table
    }
    key = "names"
    try:
        names = names and [str(each) for each in check_unique(map(str, names))]
        key = "n"
        n = n if n is None else check_count(n, "n", 2)
        key = form
        data = _load(form, content, folder, Options(**reading), names, n, rounded)
    except ValueError as error:
        problem = re.sub(r"--(decimal|delimiter|encoding|header|skip|sheet)", r"`\1`", str(error))
        raise Mistake(join(where, key), problem) from None
    except OSError as error:
        raise Mistake(
            join(where, key), f"{content}: {error.strerror}; put it beside the case"
        ) from None
    if data.values is not None and len(data.names) != data.values.shape[1]:
        raise Mistake(join(where, "names"), f"give {data.values.shape[1]}, one for each column")
    if n and n != data.n:
        raise Mistake(join(where, "n"), f"the table has {data.n} rows; correct one of the two")
    return data


def _load(
    form: str,
    content: Any,
    folder: Path,
    options: Options,
    names: list[str] | None,
    n: int | None,
    rounded: bool,
) -> Data:
    if form == "unpublished":
        if not names or not content:
            raise ValueError("this must be true, and `names` must list the variables")
        return Data(tuple(names), None, n=n)
    source = folder / content if form.endswith("_file") else io.BytesIO(content.encode())
    if form.startswith("table"):
        data = Data.from_table(whole_table(source, options), rounded)
        return replace(data, names=tuple(names or data.names))
    printed = _unpacked(content) if form == "packed" else printed_matrix(source, options)
    return Data.from_matrix(printed, n, names, rounded)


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
