"""The expected answers, in rational arithmetic. Each input is taken as exactly the double it is."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from modern._internals import Floats

Exact = NDArray[np.object_]


def exact(values: Any) -> Exact:
    return np.frompyfunc(Fraction, 1, 1)(np.array(values, dtype=float).astype(object))


def symmetric(packed: Sequence[float]) -> Floats:
    """Return the matrix whose lower triangle is `packed` row by row."""
    order = (isqrt(8 * len(packed) + 1) - 1) // 2
    lower = np.zeros((order, order))
    lower[np.tril_indices(order)] = packed
    return lower + np.tril(lower, -1).T


def packed(matrix: Any) -> list[Any]:
    return matrix[np.tril_indices(len(matrix))].tolist()


def swept(matrix: Exact, k: int, signs: tuple[int, int, int] = (-1, 1, 1)) -> Exact:
    """Sweep on k. The `signs` are those of the new pivot, of its row, and of its column."""
    pivot, row, column = matrix[k, k], matrix[k] / matrix[k, k], matrix[:, k]
    result = matrix - np.outer(column, row)
    result[k], result[:, k] = signs[1] * row, signs[2] * column / pivot
    result[k, k] = signs[0] / pivot
    return result


def residuals(matrix: Exact, predictors: Iterable[int], targets: Sequence[int]) -> list[Fraction]:
    """Return what is left of the targets' diagonal. A pivot that is not positive is passed over."""
    order = [*predictors, *targets]
    count = len(order) - len(targets)
    rows, left = matrix[np.ix_(order[:count], order)], matrix[targets, targets]
    for k in range(count):
        if rows[k, k] > 0:
            multipliers = rows[k, k + 1 :] / rows[k, k]
            rows[k + 1 :, k + 1 :] -= np.outer(rows[k, k + 1 : count], multipliers)
            left = left - rows[k, count:] * multipliers[count - k - 1 :]
    return left.tolist()


def condition(matrix: Any, members: Sequence[int]) -> float:
    """Return the condition number of some variables' correlations, leaving out exact dependence."""
    if not members:
        return 1.0
    part = np.array(matrix, dtype=float)[np.ix_(members, members)]
    scale = np.sqrt(part.diagonal())
    values = np.abs(np.linalg.eigvalsh(part / scale / scale[:, None]))
    return float(values.max() / values[values > 1e-14].min())
