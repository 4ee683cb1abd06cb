"""Standardization that survives any unit and any offset."""

from typing import NamedTuple

import numpy as np

from modern._data._numbers import Floats


class Standardized(NamedTuple):
    """Columns centred and brought to length 1; a constant column becomes zeros.

    The mean is ``origin + shift``. Keeping the two apart, with `origin` a row of the data,
    preserves the digits that a large offset would push out of their sum.
    """

    z: Floats
    origin: Floats
    shift: Floats
    spread: Floats  # the standard deviation with divisor n


def power_of_two(values: Floats) -> Floats:
    """Return for each column the factor that, without rounding, brings it within -1 and 1."""
    largest = np.maximum(values.max(axis=0), -values.min(axis=0))
    return np.ldexp(1.0, -np.clip(np.frexp(largest)[1], -1000, 1022))


def standardize(values: Floats) -> Standardized:
    """Standardize the columns of `values`, of shape (n, p)."""
    factor = power_of_two(values)
    z = values * factor
    z -= z[0].copy()
    shift = z.mean(axis=0)
    z -= shift
    length = np.sqrt(np.einsum("ij,ij->j", z, z))
    z *= reciprocal(length)
    return Standardized(z, values[0].copy(), shift / factor, length / np.sqrt(len(z)) / factor)


def standardize_weighted(values: Floats, weights: Floats | None, centre: bool) -> Standardized:
    """As `standardize`, with positive weights on the rows, or about 0 instead of the mean."""
    if weights is None and centre:
        return standardize(values)
    w = np.ones(len(values)) if weights is None else weights / weights.max()
    factor = power_of_two(values)
    z = values * factor
    origin = shift = np.zeros(values.shape[1])
    if centre:
        origin = values[np.argmax(w)].copy()
        z -= origin * factor
        shift = w @ z / w.sum()
        z -= shift
    z *= np.sqrt(w)[:, None]
    length = np.sqrt(np.einsum("ij,ij->j", z, z))
    z *= reciprocal(length)
    return Standardized(z, origin, shift / factor, length / np.sqrt(w.sum()) / factor)


def reciprocal(values: Floats) -> Floats:
    """Return 1 / values, with 0 for 0."""
    return np.divide(1.0, values, out=np.zeros_like(values), where=values != 0)


def correlate(z: Floats) -> Floats:
    """Return z'z with an exact diagonal."""
    matrix = z.T @ z
    np.fill_diagonal(matrix, np.round(matrix.diagonal()))
    return matrix
