"""The linear regression files of NIST's Statistical Reference Datasets."""

import re
from fractions import Fraction

import numpy as np

from conformance._claims._data import Data

SIGNATURE = "NIST/ITL StRD"
_MAX_TERMS = 100


def read_nist(text: str) -> tuple[Data, bool, list[Fraction]]:
    """Return the data with y first, whether the model has a mean, and the certified coefficients.

    A polynomial's powers are exact, so each word length rounds them only once.
    """
    certified = dict(re.findall(r"^\s*B(\d+)\s+(\S+)\s+\S+\s*$", text, re.MULTILINE))
    *_, heading, body = re.split(r"^Data:(.*)$", "\n\nData:\n" + text, flags=re.MULTILINE)
    names, mean = heading.split(), "0" in certified
    try:
        rows = [
            [_exact(cell) for cell in line.split()] for line in body.splitlines() if line.strip()
        ]
        coefficients = [_exact(value) for value in certified.values()]
    except ValueError as error:
        raise ValueError(f"{error}: give the file as NIST publishes it") from None
    terms = len(certified) - mean
    stated = re.search(r"(\d+) Observations", text)
    if not 0 < terms <= _MAX_TERMS or len(names) not in (2, terms + 1) or not stated:
        raise ValueError("this is not one of NIST's linear regression files: give one of those")
    if len(rows) != int(stated[1]) or any(len(row) != len(names) for row in rows):
        raise ValueError(f"the data are not {stated[1]} rows of {len(names)}: fetch the file again")
    if len(names) <= terms:
        names += [f"{names[1]}^{k}" for k in range(2, terms + 1)]
        rows = [[y, *(x**k for k in range(1, terms + 1))] for y, x in rows]
    return (
        Data(tuple(names), np.array(rows, dtype=float), n=len(rows), digits=rows),
        mean,
        coefficients,
    )


def _exact(cell: str) -> Fraction:
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", cell):
        raise ValueError(f"{cell[:40]!r} is not a number")
    return Fraction(cell)
