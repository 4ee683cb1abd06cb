"""The GENSTAT structures, functions and directives that the macro uses.

No GENSTAT 4 manual was available, so all of this is ASSUMED: VAR divides by n - 1; VVAR is each
unit's variance across variates; an SSP holds corrected products, means and the count; a symmetric
matrix assigned to a diagonal one keeps its diagonal; an impossible operation gives a missing
value (here NaN). INV and LRV use textbook methods, since GENSTAT's are not known.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from legacy._numbers import Real, SingularError, epsilon, f_tail, real_type, sqrt
from legacy._runtime import Array, Matrix

_MAX_SWEEPS = 60


def DIVIDE(a: Real, b: Real) -> Real:
    """Divide scalars, as the listing does with /. ASSUMED: by zero the result is missing."""
    return a / b if b != 0 else type(a)("nan")


def _elementwise(operation: Callable[[Real, Real], Real]) -> Callable[[Any, Any], "Variate"]:
    def apply(left: Any, right: Any) -> "Variate":
        if isinstance(right, Array):
            return Variate.of(operation(a, b) for a, b in zip(left, right, strict=True))
        return Variate.of(operation(a, right) for a in left)

    return apply


class Variate(Array):
    """A variate, a one-column matrix or a diagonal: 'CALC' works on it unit by unit."""

    __slots__ = ()
    __sub__ = _elementwise(operator.sub)
    __rsub__ = _elementwise(lambda a, b: b - a)
    __mul__ = _elementwise(operator.mul)
    __truediv__ = _elementwise(DIVIDE)


def SQRT(x: Any) -> Any:
    if isinstance(x, Array):
        return Variate.of(SQRT(value) for value in x)
    return sqrt(x) if x >= 0 else type(x)("nan")


def SUM(x: Iterable[Real]) -> Real:
    total = 0
    for value in x:
        total = total + value
    return total


def MEAN(x: Variate) -> Real:
    return SUM(x) / len(x)


def VAR(x: Variate) -> Real:
    deviations = x - MEAN(x)
    return SUM(deviations * deviations) / (len(x) - 1)


def VMEAN(variates: Sequence[Variate]) -> Variate:
    return Variate.of(MEAN(Variate.of(unit)) for unit in zip(*variates, strict=True))


def VVAR(variates: Sequence[Variate]) -> Variate:
    return Variate.of(VAR(Variate.of(unit)) for unit in zip(*variates, strict=True))


def FPROB(f: Any, df1: int, df2: int) -> Any:
    """The upper tail, which is what the macro's captions need (T7)."""
    if isinstance(f, Array):
        return Variate.of(f_tail(value, df1, df2) for value in f)
    return f_tail(f, df1, df2)


def SSP(variates: Sequence[Variate]) -> tuple[Matrix, Variate, int]:
    """Return the corrected sums of squares and products, the means and the count."""
    means = Variate.of(MEAN(x) for x in variates)  # @mean
    centred = [x - mean for x, mean in zip(variates, means, strict=True)]  # @centre
    return Matrix.of([SUM(a * b) for b in centred] for a in centred), means, len(variates[0])


def DIAGONAL(a: Matrix) -> Variate:
    return Variate.of(a[i, i] for i in range(1, a.rows + 1))


def ROWS(a: Matrix) -> list[Variate]:
    return [Variate.of(row) for row in a]


def CORMAT(a: Matrix) -> Matrix:
    sd = SQRT(DIAGONAL(a))
    return Matrix.of(row / (sd * row_sd) for row, row_sd in zip(ROWS(a), sd, strict=True))


def TRANS(a: Matrix) -> Matrix:
    return Matrix.of(zip(*a, strict=True))


def PDT(a: Matrix, x: Variate) -> Variate:
    return Variate.of(SUM(row * x) for row in ROWS(a))


def INV(a: Matrix) -> Matrix:
    """Invert a positive definite matrix by Gauss-Jordan pivots down the diagonal."""
    b = Matrix.of(a)
    tol = a.rows * epsilon(real_type(a))
    for k in range(1, a.rows + 1):
        if not b[k, k] > tol * a[k, k]:
            raise SingularError(
                f"INV met a singular matrix at row {k}: "
                "leave out variates that are constant or follow from the others"
            )
        _pivot(b, k)
    return b


def _pivot(b: Matrix, k: int) -> None:
    others = [i for i in range(1, b.rows + 1) if i != k]
    pivot = b[k, k]
    for i in others:
        for j in others:
            b[i, j] = b[i, j] - b[i, k] * b[k, j] / pivot  # @update
    for i in others:
        b[k, i] = b[k, i] / pivot
        b[i, k] = -b[i, k] / pivot
    b[k, k] = 1 / pivot


def LRV(a: Matrix) -> tuple[Variate, Variate]:
    """Return the first latent vector, with a positive sum (T7), and all the roots, largest first.

    The method is Jacobi's.
    """
    real = real_type(a)
    index = range(1, a.rows + 1)
    b = Matrix.of(a)
    v = Matrix.of([real(1 if i == j else 0) for j in index] for i in index)
    small = epsilon(real) * max(DIAGONAL(a)) / 2
    for _ in range(_MAX_SWEEPS):
        pairs = [(j, k) for j in index for k in index if j < k and abs(b[j, k]) > small]
        if not pairs:
            break
        for j, k in pairs:
            if abs(b[j, k]) > small:
                _rotate(b, v, j, k)
    order = sorted(index, key=lambda k: -b[k, k])
    vector = Variate.of(v[i, order[0]] for i in index)
    return vector * (1 if SUM(vector) >= 0 else -1), Variate.of(b[k, k] for k in order)


def _rotate(b: Matrix, v: Matrix, j: int, k: int) -> None:
    theta = (b[k, k] - b[j, j]) / (2 * b[j, k])
    t = (1 if theta >= 0 else -1) / (abs(theta) + sqrt(theta * theta + 1))
    c = 1 / sqrt(t * t + 1)
    s = t * c
    b[j, j], b[k, k] = b[j, j] - t * b[j, k], b[k, k] + t * b[j, k]
    b[j, k] = b[k, j] = 0 * t
    for i in range(1, b.rows + 1):
        v[i, j], v[i, k] = c * v[i, j] - s * v[i, k], s * v[i, j] + c * v[i, k]
        if i not in (j, k):
            b[i, j], b[i, k] = c * b[i, j] - s * b[i, k], s * b[i, j] + c * b[i, k]
            b[j, i], b[k, i] = b[i, j], b[i, k]
