"""What the paper reports of a set of predictors: redundancy, generalized variances, the F test.

RECONSTRUCTED throughout: the paper prints formulae, but no listing.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from legacy._arguments import check_arguments
from legacy._numbers import Real, f_tail, real_type
from legacy._runtime import Array, Matrix
from legacy.iml._sweep import singularity, sweep


@dataclass(frozen=True)
class Statistics:
    """One set of predictors, described.

    Attributes
    ----------
    IX, IY : tuple of int
        The predictors, the last added last, and the responses.
    redundancy, min_r2 : real
        Theta, the mean of `r2`; and its least element.
    r2 : Array
        The squared multiple correlation of each response.
    Delta, delta : real
        The generalized variances: of the responses given the predictors, and of the predictors.
    B : Matrix
        The standard regression coefficients, predictors by responses.
    F, p : Array or None
        The T^2 test of each predictor. None where :func:`f_test` has no answer.
    """

    IX: tuple[int, ...]
    IY: tuple[int, ...]
    redundancy: Real
    min_r2: Real
    r2: Array
    Delta: Real
    delta: Real
    B: Matrix
    F: Array | None
    p: Array | None


def statistics(
    P: Matrix, IX: Sequence[int], IY: Sequence[int] | None = None, n: int | None = None
) -> Statistics:
    """Describe the predictors IX of the responses IY, by default all the other variables.

    These are steps 2 and 3 of the paper's algorithm. The test needs the sample size `n`.

    Examples
    --------
    >>> statistics(Matrix.of([[1.0, 0.5], [0.5, 1.0]]), [1]).redundancy
    0.25
    """
    check_arguments(statistics, locals())
    # SCAN: the steps have lost their numbers, and the first P_xy of each product its prime.
    IY = responses(P, IX, IY)
    S = sweep(P, IX)
    r2 = Array.of(1 - S[j, j] for j in IY)  # @explained
    F, p = (f_test(S, IX, IY, n) if n else None) or (None, None)
    return Statistics(
        IX=tuple(IX),
        IY=tuple(IY),
        redundancy=redundancy(S, IY),
        min_r2=min(r2),
        r2=r2,
        Delta=_determinant(S, IY),
        delta=_determinant(P, IX),
        B=Matrix.of([S[i, j] for j in IY] for i in IX),
        F=F,
        p=p,
    )


def responses(P: Matrix, IX: Sequence[int], IY: Sequence[int] | None) -> list[int]:
    """Return IY, or in interdependence analysis whatever is not in IX."""
    return [j for j in range(1, P.rows + 1) if j not in IX] if IY is None else list(IY)


def redundancy(S: Matrix, IY: Sequence[int]) -> Real:
    """Return 1 - TRACE(S[IY, IY]) / t."""
    trace = 0
    for j in IY:
        trace = trace + S[j, j]
    return 1 - trace / len(IY)


def f_test(S: Matrix, IX: Sequence[int], IY: Sequence[int], n: int) -> tuple[Array, Array] | None:
    """Return F and its tail probability for each predictor, by Hotelling's T^2.

    S is P swept with respect to IX. There is no test, and the result is None, if n - p - q is
    below 1 or if the predictors and responses are together singular.
    """
    check_arguments(f_test, locals())
    p, q = len(IX), len(IY)
    zero = real_type(S)(0)
    # The conditional covariances are bordered by every v at once, and swept.
    bordered = Matrix.of(
        [[S[i, j] for j in IY] + [S[k, i] for k in IX] for i in IY]
        + [[S[k, j] for j in IY] + [zero] * p for k in IX]
    )
    T = sweep(bordered, range(1, q + 1))
    singular = any(S[k, k] <= 0 for k in IX) or any(
        not 0 < T[j, j] * singularity(S) < 1 for j in range(1, q + 1)
    )
    if n - p - q < 1 or singular:
        return None
    F = Array.of(-T[q + i, q + i] / S[k, k] * (n - p - q) / q for i, k in enumerate(IX, 1))
    return F, Array.of(f_tail(statistic, q, n - p - q) for statistic in F)


def _determinant(A: Matrix, index: Sequence[int]) -> Real:
    """Return DET(A[index, index]) as the product of the pivots."""
    S = Matrix.of([A[i, j] for j in index] for i in index)
    product = real_type(A)(1)
    for k in range(1, S.rows + 1):
        product = product * S[k, k]
        S = sweep(S, [k])
    return product
