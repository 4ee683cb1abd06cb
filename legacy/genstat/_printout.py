"""Section 7 of THEOPHANIA: its pages of tables.

The pages, structures, widths and decimals are the macro's. The wording of the captions is OURS,
and the placing of labels is ASSUMED, since no output of the macro was published.
"""

from collections.abc import Mapping, Sequence
from typing import Any

_RGNM = ("L", "CON", "L2", "CON2", "LCON")


def print_theophania(result: Mapping[str, Any]) -> None:
    """Print the structures that :func:`legacy.theophania` returned. A missing value is ``*``."""

    def scalars(names: str, width: int = 10, decimals: int = 3) -> None:
        for name in names.split():
            print(f"\n{name:>{width}}\n{_number(result[name], width, decimals)}")

    def columns(names: str, labels: Sequence[str] = _RGNM, width: int = 10) -> None:
        rows = zip(*(result[name] for name in names.split()), strict=True)
        _table(names.split(), labels, list(rows), width)

    _page("T H E O P H A N I A", "POLYNOMIAL REGRESSION ON LEVEL AND CONSISTENCY, HARRIS METRIC")
    print("\n ENTITIES (NENT) AND ORIGINAL REGRESSORS (NVAR)")
    scalars("NENT NVAR", 16, 0)

    _page("STRUCTURES: HL FOR LEVEL, HCON FOR INCONSISTENCY")
    columns("HL HCON", [str(name) for name in result["VNM"]], 16)

    _page("R  : CORRELATIONS AMONG THE FIVE TERMS", "RR : COVARIANCES OF THEIR COEFFICIENTS")
    for name in ("R", "RR"):  # SCAN: 'FRIN' for 'PRIN'
        print(f"\n {name}")
        _table(_RGNM, _RGNM, [row[:i] for i, row in enumerate(result[name], 1)], 10)

    _page(
        "LEAST SQUARES",
        "RHOSQ, RHO    : MULTIPLE CORRELATION, SQUARED AND PLAIN",
        "ERRRSQ        : STANDARD ERROR OF A PREDICTION",
        "FRHO, QRHO    : F FOR RHO = 0, AND ITS TAIL PROBABILITY",
        "BETA, SEBETA  : STANDARDISED COEFFICIENTS AND THEIR STANDARD ERRORS",
        "FBETA, QBETA  : F FOR EACH BETA = 0, AND ITS TAIL PROBABILITY",
        "F             : CORRELATIONS OF THE TERMS WITH THE PREDICTION",
    )
    scalars("RHOSQ RHO ERRRSQ FRHO QRHO")  # SCAN: ORHO
    columns("BETA SEBETA FBETA QBETA F")

    _page(
        "MAXIMUM COVARIANCE",
        "ETASQ, ETA    : QUASIMULTIPLE CORRELATION, SQUARED AND PLAIN",
        "ERRETA        : STANDARD ERROR OF A PREDICTION",
        "FETA, QETA    : APPROXIMATE F FOR ETA = 0, AND ITS TAIL PROBABILITY",
        "Q, SEQ        : CORRELATIONS WITH THE CRITERION AND THEIR STANDARD ERRORS",
        "GAMA          : COEFFICIENTS",
        "FGAMA, QGAMA  : F FOR EACH Q = 0, AND ITS TAIL PROBABILITY",
        "S             : CORRELATIONS OF THE TERMS WITH THE PREDICTION",
    )
    scalars("ETASQ ETA ERRETA FETA QETA")  # SCAN: ETASO
    columns("Q SEQ GAMA FGAMA QGAMA S")

    _page(
        "THE TWO REGRESSIONS COMPARED",
        "RELRER, RELREE : CORRELATION OF THEIR PREDICTIONS, AND OF THEIR ERRORS",
        "RELBG, RELFS   : CONGRUENCE OF THEIR COEFFICIENTS, AND OF THEIR STRUCTURES",
    )
    scalars("RELRER RELREE RELBG RELFS")


def _page(*caption: str) -> None:
    print("\f")
    for line in caption:
        print(f" {line}")


def _table(heads: Sequence[str], labels: Sequence[str], rows: Sequence[Any], width: int) -> None:
    margin = max(10, *map(len, labels))
    print("\n" + " " * margin + "".join(f"{head:>{width}}" for head in heads))
    for label, row in zip(labels, rows, strict=True):
        print(f"{label:>{margin}}" + "".join(_number(value, width, 3) for value in row))


def _number(value: Any, width: int, decimals: int) -> str:
    text = "*" if value != value else f"{float(value):.{decimals}f}"
    return f" {text}".rjust(width)
