"""What the diagonal holds, and so whether the other entries are correlations or covariances."""

import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from modern._data._definite import to_correlation
from modern._data._messages import option
from modern._data._numbers import Floats
from modern._files._matrix._entries import BRACKETED, NUMBER
from modern._files._matrix._reading import MEANING, Misfit
from modern._files._matrix._square import Square
from modern._files._matrix._vocabulary import Remarks

ONES, VARIANCES, SDS, RELIABILITIES, UNKNOWN = "ones", "variances", "sd", "reliabilities", "unknown"
_MIN_RELIABILITY = 0.4
_LARGE_BESIDE_SMALL_ENTRIES = 2  # for a variance, when no covariance reaches 1


class Diagonal(NamedTuple):
    holds: str
    notice: str | None = None
    doubt: str | None = None


class Signs(NamedTuple):
    """What is printed around the matrix."""

    remarks: Remarks
    sds: Sequence[str] | None
    numbered: bool  # as a journal's rows or columns are
    may_be_absent: bool  # the diagonal of a triangle whose headings do not show where it lies


def with_decimals(square: Square, remarks: Remarks, told: str | None) -> tuple[Square, str | None]:
    """Put back the decimal points that older journals leave out of correlations."""
    places = _omitted_places(square, remarks, told)
    if not places:
        return square, None
    cells = [
        [
            f"{Decimal(x).scaleb(-places):f}"
            if x.lstrip("+-").isdecimal() and (i != j or (told != SDS and float(x) > 1))
            else x
            for j, x in enumerate(row)
        ]
        for i, row in enumerate(square.cells)
    ]
    values = np.array([[x or "nan" for x in row] for row in cells], dtype=float)
    example = max((x.number for x in square.printed), key=len)
    meant = f"{Decimal(example).scaleb(-places):f}"
    notice = f"the decimal points seem to be omitted, so {example} is read as {meant}"
    return replace(square, cells=cells, values=values), notice


def _omitted_places(square: Square, remarks: Remarks, told: str | None) -> int:
    """Return how many decimals the entries have if their points are left out, and otherwise 0."""
    numbers = [x.number for x in square.printed]
    if told == VARIANCES or not all(re.fullmatch(r"[-+]?\d{1,3}", x) for x in numbers):
        return 0
    digits = [len(x.lstrip("+-")) for x in numbers]
    if len(digits) < 3 - 2 * remarks.decimals_omitted or np.median(digits) < 2:
        return 0
    diagonal = zip(square.diagonal, square.values.diagonal(), strict=True)
    may_be_variances = any(entry.kind == NUMBER and x != 1 for entry, x in diagonal)
    padded = any(re.match(r"[-+]?0\d", x) for x in numbers)
    if may_be_variances and not (told or padded or remarks.decimals_omitted):
        return 0
    if remarks.covariances and not remarks.correlations:
        return 0
    return 0 if max(digits) == 3 and np.median(digits) < 3 else max(digits)


def diagonal_of(square: Square, names: Sequence[str], signs: Signs, told: str | None) -> Diagonal:
    if told:
        return _as_told(square, names, told)
    diagonal, printed = square.values.diagonal(), square.diagonal_numbers
    if (diagonal == 1).all():
        return Diagonal(ONES)
    if (printed == 1).all():
        return _correlations(square, names, Diagonal(ONES))
    if (printed < 0).any() or not printed.any():
        j = int(np.nanargmin(diagonal))
        fault = "a negative variance" if diagonal[j] < 0 else f"a variance of {diagonal[j]:g}"
        raise Misfit(
            f"{names[j]!r} would have {fault}: if the diagonal is not printed, give "
            f"{option('diagonal', 'none')}",
            MEANING,
        )
    if starred := [x.text for x in square.diagonal if x.kind == NUMBER and x.starred]:
        raise Misfit(
            f"{starred[0]!r} would be on the diagonal: remove its mark, or {question()}", MEANING
        )
    complete = all(x.kind == NUMBER for x in square.diagonal)
    if square.largest > 1 or len(diagonal) == 1:
        if complete or (len(printed) == len(diagonal) and signs.remarks.covariances):
            return Diagonal(VARIANCES)
        return _correlations(square, names, Diagonal(UNKNOWN))
    return _beside_small_entries(square, names, signs)


def _as_told(square: Square, names: Sequence[str], told: str) -> Diagonal:
    """Take the user's word for what the diagonal holds, unless the matrix contradicts it."""
    printed = square.diagonal_numbers
    if told == "none":
        if not ((printed == 1).all() or not printed.any()):
            raise Misfit(
                f"a diagonal is printed: to set it aside, give {option('diagonal', RELIABILITIES)}",
                MEANING - 1.5,
            )
        return _correlations(square, names, Diagonal(ONES))
    if len(printed) < (1 if told == RELIABILITIES else len(square.diagonal)):
        raise Misfit(
            f"the diagonal has gaps: fill them, or drop {option('diagonal')}", MEANING - 0.6
        )
    return Diagonal(told) if told == VARIANCES else _correlations(square, names, Diagonal(told))


def _beside_small_entries(square: Square, names: Sequence[str], signs: Signs) -> Diagonal:
    """Entries within 1 could be either, so the way in which they are printed must tell."""
    remarks, diagonal, printed = signs.remarks, square.values.diagonal(), square.diagonal_numbers
    complete = len(printed) == len(diagonal)
    if complete and _said_to_be_variances(diagonal, signs):
        return Diagonal(VARIANCES)
    if _may_be_left_off(square, signs):
        doubt = f"the headings are unlike the rows, so the diagonal may be left off: {question()}"
        return Diagonal(UNKNOWN, doubt=doubt)
    reliabilities = _may_be_reliabilities(printed)
    marked = any(x.kind == BRACKETED for x in square.diagonal)
    plausible = reliabilities or printed.max() > 1
    if not (marked or remarks.diagonal) and 2 * len(printed) <= len(diagonal):
        hint = f"look for a row that has slipped, or give {option('diagonal', RELIABILITIES)}"
        raise Misfit(f"the diagonal has numbers among its dashes: {hint}", MEANING)
    suits_correlations = plausible and (not complete or _printed_as_correlations(square, signs))
    if remarks.diagonal or (not remarks.covariances and (marked or suits_correlations)):
        return _beside_correlations(remarks.diagonal, complete, marked and reliabilities)
    possible = complete and is_possible(square.values, names)
    if not possible and not plausible:
        raise Misfit(
            f"the matrix is indefinite as covariances: look for a wrong entry, or {question()}",
            MEANING + 0.5,
        )
    return _as_covariances(square, signs, possible=possible)


def _may_be_left_off(square: Square, signs: Signs) -> bool:
    """Say whether what seems to be the diagonal could be correlations, with no diagonal printed."""
    unmarked = all(x.kind == NUMBER for x in square.diagonal) and not signs.remarks.diagonal
    return signs.may_be_absent and unmarked and square.diagonal_numbers.max() < 1


def _may_be_reliabilities(numbers: Floats) -> bool:
    return bool(((numbers >= _MIN_RELIABILITY) & (numbers <= 1)).all())


def _as_covariances(square: Square, signs: Signs, *, possible: bool) -> Diagonal:
    """Read covariances, with a doubt if no data could have them or they look like correlations."""
    printed = square.diagonal_numbers
    large = printed.max() > _LARGE_BESIDE_SMALL_ENTRIES
    likely = signs.numbered and (_may_be_reliabilities(printed) or large)
    if not possible or signs.remarks.correlations or signs.sds or square.starred or likely:
        fault = "the diagonal is not 1" if possible else "as covariances they are indefinite"
        doubt = f"the entries could be correlations, and {fault}: {question()}"
        return Diagonal(VARIANCES if possible else UNKNOWN, doubt=doubt)
    hint = f"if these are correlations, add their diagonal of ones, or {question()}"
    return Diagonal(VARIANCES, f"read as covariances: {hint}")


def _said_to_be_variances(diagonal: Floats, signs: Signs) -> bool:
    if signs.remarks.covariances and not signs.remarks.correlations:
        return True
    sds = np.array(signs.sds or np.nan, dtype=float)
    return np.allclose(sds**2, diagonal, rtol=0.03, atol=0.01)


def _beside_correlations(said: str | None, complete: bool, reliabilities: bool) -> Diagonal:
    if said == SDS and complete:
        return Diagonal(SDS)
    notice = "read as correlations, and the numbers on the diagonal were set aside"
    if said or reliabilities:
        return Diagonal(RELIABILITIES, notice)
    return Diagonal(UNKNOWN, f"{notice}: to have it otherwise, {question()}")


def question() -> str:
    variances, sds, reliabilities, none = (
        option("diagonal", meaning) for meaning in (VARIANCES, SDS, RELIABILITIES, "none")
    )
    return (
        f"say what the diagonal holds with {variances}, {sds}, {reliabilities} (to set it aside) "
        f"or {none} (if it is not printed)"
    )


def _printed_as_correlations(square: Square, signs: Signs) -> bool:
    """Journals drop the 0 before the point only from what cannot exceed 1."""
    short = all(re.match(r"[-+]?[.,]|0$", x.number) for x in square.printed)
    with_zero = any(re.match("0[.,]", x.number) for x in square.diagonal)
    return bool(
        signs.remarks.correlations or signs.sds or (short and (square.starred or with_zero))
    )


def _correlations(square: Square, names: Sequence[str], diagonal: Diagonal) -> Diagonal:
    """Check the range. With no diagonal printed, an entry of 1 is likely to belong to it."""
    sizes = np.abs(square.values)
    np.fill_diagonal(sizes, 0)
    absent = any(not x.text for x in square.diagonal)
    if sizes.max() > 1 or (absent and sizes.max() == 1 and (square.values[sizes == 1] == 1).any()):
        i, j = divmod(int(sizes.argmax()), len(sizes))
        raise Misfit(
            f"{names[i]!r} and {names[j]!r} have {square.cells[i][j]}, which does not suit a "
            "matrix of correlations: look for a lost entry or decimal point, or give covariances "
            "with all their variances",
            MEANING - 0.4 if sizes.max() > 1 and not absent else MEANING - 2.5,
        )
    return diagonal


def is_possible(matrix: Floats, names: Sequence[str]) -> bool:
    """Say whether some data could have these covariances, allowing for their rounding."""
    try:
        with warnings.catch_warnings(action="ignore"):
            to_correlation(matrix, tuple(names), None)
    except ValueError:
        return False
    return True
