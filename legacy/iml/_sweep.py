"""The SWEEP operator, and the SS&CP matrix that it works on. RECONSTRUCTED from the formulae."""

from collections.abc import Iterable

from legacy._arguments import check_arguments
from legacy._assumed import assumed
from legacy._numbers import Real, SingularError, real_type, sqrt
from legacy._runtime import Array, Matrix


def singularity(A: Matrix) -> Real:
    """Return 1e-12, the ASSUMED relative size at which a pivot counts as zero."""
    real = real_type(A)
    return assumed(real(1) / real(10**12))


def sweep(A: Matrix, IX: Iterable[int], *, singular: Real | None = None) -> Matrix:
    """Return A swept with respect to the variables IX, with the signs of formula (1).

    The result holds the inverse of A[IX, IX], the coefficients B beside it, -B' below it, and
    the conditional covariances of the rest. Sweeping a variable again undoes its sweep.

    Parameters
    ----------
    A : Matrix, square
    IX : subscripts from 1
    singular : real, default 1e-12
        A pivot no larger than this share of its entry in A gets a row and column of zeros
        (ASSUMED: the paper does not say).

    Examples
    --------
    >>> list(sweep(Matrix.of([[4.0, 2.0], [2.0, 3.0]]), [1]))
    [[0.25, 0.5], [-0.5, 2.0]]
    """
    check_arguments(sweep, locals())
    real = real_type(A)
    singular = singularity(A) if singular is None else singular
    S = Matrix.of(map(real, row) for row in A)
    for k in IX:
        if abs(S[k, k]) > singular * abs(A[k, k]):
            _pivot(S, k)
        else:
            for j in range(1, S.rows + 1):
                S[k, j] = S[j, k] = real(0)
    return S


def _pivot(S: Matrix, k: int) -> None:  # @pivot
    others = [j for j in range(1, S.rows + 1) if j != k]
    d = S[k, k]
    for j in others:
        S[k, j] = S[k, j] / d
    for i in others:
        b = S[i, k]
        for j in others:
            S[i, j] = S[i, j] - b * S[k, j]  # @update
        S[i, k] = -b / d  # SCAN: the paper's (1) has -B here, but also -S12', so we transpose B
    S[k, k] = 1 / d  # @pivot


def sscp_update(C: Matrix, ybar: Array, n: int, y: Array) -> None:  # @recursion
    """Bring the SS&CP matrix C and the centroid `ybar` of n observations up to date with `y`."""
    check_arguments(sscp_update, locals())
    real = real_type(y, C)
    v = range(1, C.rows + 1)
    share = real(n) / (n + 1)
    e = Array.of(y[i] - ybar[i] for i in v)  # @centre
    for i in v:
        for j in range(1, i + 1):
            C[i, j] = C[j, i] = C[i, j] + share * e[i] * e[j]  # @products
    for i in v:
        ybar[i] = share * ybar[i] + y[i] / real(n + 1)  # @recursion @mean


def sscp(Y: Matrix) -> tuple[Matrix, Array]:
    """Return the SS&CP matrix and the centroid of the rows of Y, taken one at a time.

    Examples
    --------
    >>> C, ybar = sscp(Matrix.of([[1.0, 2.0], [3.0, 6.0]]))
    >>> list(C), list(ybar)
    ([[2.0, 4.0], [4.0, 8.0]], [2.0, 4.0])
    """
    check_arguments(sscp, locals())
    zero = real_type(Y)(0)
    C, ybar = Matrix.of([[zero] * Y.cols] * Y.cols), Array.of([zero] * Y.cols)
    for n, y in enumerate(Y):
        sscp_update(C, ybar, n, Array.of(y))
    return C, ybar


def correlation(C: Matrix) -> Matrix:
    """Rescale an SS&CP or covariance matrix to the correlation matrix P."""
    check_arguments(correlation, locals())
    real = real_type(C)
    v = range(1, C.rows + 1)
    for i in v:
        if not C[i, i] > 0:
            raise SingularError(f"variable {i} is constant and has no correlations: leave it out")
    D = Array.of(sqrt(C[i, i]) for i in v)
    return Matrix.of([real(1) if i == j else C[i, j] / (D[i] * D[j]) for j in v] for i in v)
