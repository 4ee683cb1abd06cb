"""``interdep show``."""

from typing import Any

import pandas as pd

from conformance._cli._output import Format, FormatOption, OutputOption, check_destinations, emit
from conformance._cli._reading import File, IsMatrix, Observations, check_n, reads_a_file
from conformance._cli._terminal import one_line
from conformance._reports._text import columns
from modern._internals import Options, PrintedMatrix, matrix_reading, moments_of, overview

_MAX_COLUMNS_SHOWN = 12
_MAX_ROWS_SHOWN = 200


@reads_a_file
def show(
    file: File,
    reading: Options,
    matrix: IsMatrix = False,
    n: Observations = None,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Show how a file is read: its format, its layout, and what becomes of each column.

    \b
    Examples:
      interdep show survey.sav
      interdep show data.csv --missing -999 --factors site
      interdep show table1.txt --matrix
      interdep show table1.txt --matrix -o clean.csv
    """
    check_destinations([output], [file])
    check_n(n, matrix)
    text, frame, record = _matrix(file, reading, n) if matrix else _table(file, reading)
    emit(form, output, text=text, frame=frame, record=record)


def _table(file: str, reading: Options) -> tuple[str, pd.DataFrame, dict[str, Any]]:
    facts, described, first = overview(file, reading)
    shown = described if described["label"].any() else described.drop(columns="label")
    listed = [[name.replace("_", " ") for name in shown], *_spelt(shown.head(_MAX_ROWS_SHOWN))]
    corner = first.iloc[:, :_MAX_COLUMNS_SHOWN]
    rows = [list(corner), *_spelt(corner)]
    if first.index.dtype.kind != "i":
        rows = [[name, *row] for name, row in zip(["", *first.index], rows, strict=True)]
    parts = [
        _facts(facts),
        [*_columns(listed, "<<>>>><"), *_more(len(shown), _MAX_ROWS_SHOWN, "columns")],
        [
            "First rows:",
            *_columns(rows, ">"),
            *_more(first.shape[1], _MAX_COLUMNS_SHOWN, "columns"),
        ],
    ]
    record = {
        "file": _keyed(facts),
        "columns": described.astype(object).where(described.notna(), None).to_dict("records"),
        "first_rows": first.astype(object).where(first.notna(), None).to_dict("records"),
    }
    return "\n\n".join(map("\n".join, parts)), described, record


def _matrix(file: str, reading: Options, n: int | None) -> tuple[str, pd.DataFrame, dict[str, Any]]:
    facts: dict[str, Any] = {}
    found = matrix_reading(file, reading, facts)
    moments, printed = moments_of(found, n), found.matrix
    names = list(map(str, moments.names))
    facts |= {"variables": len(names), "n": moments.n}
    margins = {
        name: margin for name, margin in (("Mean", printed.means), ("SD", printed.sds)) if margin
    }
    frame = pd.DataFrame(printed.cells, names, names)
    frame = pd.concat([pd.DataFrame(margins, names), frame], axis=1).astype(float)
    record = {
        "file": _keyed(facts),
        "names": names,
        "n": moments.n,
        "matrix": [list(map(float, row)) for row in printed.cells],
        "means": list(map(float, printed.means)) if printed.means else None,
        "sds": list(map(float, printed.sds)) if printed.sds else None,
    }
    text = "\n".join([*_facts(facts), "", *_triangle(printed, names, margins)])
    return text, frame.reset_index(names="", allow_duplicates=True), record


def _triangle(printed: PrintedMatrix, names: list[str], margins: dict[str, list[str]]) -> list[str]:
    """Lay out the lower triangle with its printed digits, as a journal would."""
    across = min(len(names), _MAX_COLUMNS_SHOWN)
    rows = [["", *margins, *map(str, range(1, across + 1))]]
    for i, name in enumerate(names[:_MAX_ROWS_SHOWN]):
        cells = [
            *(margin[i] for margin in margins.values()),
            *printed.cells[i][: min(i + 1, across)],
        ]
        digits = [f"{float(x):.6g}" if len(x) > 9 or "e" in x else x for x in cells]
        label = name if name.startswith(f"{i + 1}. ") else f"{i + 1}. {name}"
        rows.append([label, *digits, *[""] * (across - i - 1)])
    return [
        *_columns(rows, "<>"),
        *_more(len(names), across, "columns; --format csv gives them all"),
    ]


def _columns(rows: list[list[str]], align: str) -> list[str]:
    return columns(([one_line(str(cell)) for cell in row] for row in rows), align)


def _facts(facts: dict[str, Any]) -> list[str]:
    known = {name: value for name, value in facts.items() if value is not None}
    width = max(map(len, known)) + 2
    return [
        f"{name[0].upper() + name[1:] + ':' if name != 'n' else 'n:':{width}}{one_line(str(value))}"
        for name, value in known.items()
    ]


def _keyed(facts: dict[str, Any]) -> dict[str, Any]:
    return {name.replace(" ", "_"): value for name, value in facts.items()}


def _spelt(frame: pd.DataFrame) -> list[list[str]]:
    return [
        ["" if pd.isna(x) else f"{x:.6g}" if isinstance(x, float) else str(x) for x in row]
        for row in frame.astype(object).to_numpy()
    ]


def _more(count: int, shown: int, what: str) -> list[str]:
    return [f"... and {count - shown:,} more {what}"] * (count > shown)
