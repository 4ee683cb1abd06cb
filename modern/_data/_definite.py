"""Turn a published matrix into correlations, or say why it cannot be one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
import scipy.linalg

from modern._data._messages import warn
from modern._data._numbers import EPS, Floats, Names
from modern._data._scaling import reciprocal

_SINGLE_PRECISION = 1e-6
_MAX_DECIMALS = 8
_checked = ContextVar("checked", default=False)


@contextmanager
def already_checked() -> Iterator[None]:
    """Accept matrices derived from one that passed: rescaling hides how they were rounded."""
    token = _checked.set(True)
    try:
        yield
    finally:
        _checked.reset(token)


def to_correlation(matrix: Floats, names: Names, decimals: int | None) -> tuple[Floats, Floats]:
    """Return the correlations and the standard deviations of a matrix of covariances."""
    if (negative := np.flatnonzero(matrix.diagonal() < 0)).size:
        raise ValueError(
            f"{names[negative[0]]!r} has a negative variance: is the diagonal missing?"
        )
    sd = np.sqrt(matrix.diagonal())
    for j in np.flatnonzero(sd == 0):
        if matrix[j].any() or matrix[:, j].any():
            raise ValueError(
                f"the matrix is indefinite: {names[j]!r} has covariances but no variance; "
                "check the diagonal"
            )
    r = matrix * reciprocal(sd) * reciprocal(sd)[:, None]
    i, j = np.unravel_index(np.argmax(r - r.T), r.shape)
    if r[i, j] - r[j, i] > _SINGLE_PRECISION:
        raise ValueError(
            f"the matrix is not symmetric: {names[i]!r} and {names[j]!r} have both "
            f"{matrix[i, j]:g} and {matrix[j, i]:g}; correct one of them"
        )
    r = (r + r.T) / 2
    np.fill_diagonal(r, sd > 0)
    if not _checked.get() and not _is_semidefinite(r):
        _check_rounding(r, names, _rounding(matrix, sd, decimals))
    return r, sd


def _is_semidefinite(r: Floats) -> bool:
    shifted = r.copy()
    shifted.flat[:: len(r) + 1] += 64 * EPS * len(r)
    return bool(scipy.linalg.lapack.dpotrf(shifted.T, overwrite_a=True, clean=False)[1] == 0)


def _rounding(matrix: Floats, sd: Floats, decimals: int | None) -> float:
    """Bound how far rounding the entries can have moved an eigenvalue of the correlations."""
    if decimals is None:
        # One decimal or none is more likely a matrix made up by hand than one that was rounded.
        printed = (d for d in range(2, _MAX_DECIMALS + 1) if _has_decimals(matrix, d))
        decimals = next(printed, None)
    floor = _SINGLE_PRECISION * len(sd)
    if decimals is None:
        return floor
    return max(floor, 0.5 * 10.0**-decimals * float(np.sum(reciprocal(sd) ** 2)))


def _has_decimals(matrix: Floats, decimals: int) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        return np.allclose(
            np.round(matrix, decimals), matrix, rtol=float(np.finfo(np.float32).eps), atol=0
        )


def _check_rounding(r: Floats, names: Names, rounding: float) -> None:
    """Accept an indefinite matrix as it stands, if rounding can have made it so.

    Mending it would change the answer for every subset, even those whose own rows are sound. The
    searches need only that the chosen variables' block is definite, which they test.
    """
    values, vectors = np.linalg.eigh(r)
    if -values[0] > rounding or np.abs(r).max() > 1 + min(rounding, 0.01):
        first, second = np.argsort(-np.abs(vectors[:, 0]))[:2]
        raise ValueError(
            f"the matrix is indefinite (eigenvalue {values[0]:.2g}), beyond what its rounding "
            f"explains: look for a wrong entry, first at {names[first]!r} and {names[second]!r}; "
            "pairwise deletion of missing values also does this, and in that case use "
            "complete rows or fewer variables"
        )
    warn(
        f"the matrix is indefinite (eigenvalue {values[0]:.2g}), which its rounding can explain: "
        "R2 is kept within 0 and 1, but do not trust a value near 1"
    )
