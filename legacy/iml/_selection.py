"""Forward selection, each step followed by back-switching.

RECONSTRUCTED throughout: the paper prints formulae, but no listing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product
from math import comb

from legacy._arguments import check_arguments
from legacy._numbers import Real, real_type, sqrt
from legacy._runtime import Array, Matrix
from legacy.iml._statistics import Statistics, redundancy, responses, statistics
from legacy.iml._sweep import singularity, sweep


@dataclass(frozen=True)
class Step(Statistics):
    """A row of the paper's tables: :class:`Statistics`, and how the set was reached.

    Attributes
    ----------
    switched : int
        0 after a forward step, k after a k-tuple switch.
    replaced : bool
        Whether a switch followed. The paper prints such a row in parentheses.
    """

    switched: int
    replaced: bool = False


def forward_selection(
    P: Matrix,
    size: int,
    *,
    IY: Sequence[int] | None = None,
    n: int | None = None,
    criterion: str = "redundancy",
    order: int = 0,
) -> list[Step]:
    """Choose up to `size` predictors, and return every step.

    Parameters
    ----------
    P : Matrix
        The correlation matrix.
    size : int
        Where to stop. The paper leaves that to the user's reading of the sequences.
    IY : subscripts, optional
        The responses of a multivariate regression. Without them it is interdependence analysis.
    n : int, optional
        The sample size, for the T^2 test.
    criterion : {"redundancy", "minimax"}
        The largest mean R^2, or the largest minimum R^2.
    order : int
        The highest order of back-switching.

    Notes
    -----
    ASSUMED: the best switch of the lowest order that improves is made, until none does; the
    search ends early when no candidate, or no response, has any variance left.

    References
    ----------
    L. Duncan and J. E. Dunn, Stepwise regressor selection for interdependence analysis and
    multivariate multiple regression.

    Examples
    --------
    >>> P = Matrix.of([[1.0, 0.5, 0.2], [0.5, 1.0, 0.6], [0.2, 0.6, 1.0]])
    >>> [step.IX for step in forward_selection(P, 2, order=1)]
    [(2,), (2, 1), (1, 3)]
    """
    check_arguments(forward_selection, locals())
    _check(P, size, IY, criterion)
    IX: list[int] = []
    steps: list[Step] = []
    while len(IX) < size and (i := _forward_step(P, IX, IY, criterion)):
        IX = [*IX, i]
        steps.append(Step(**vars(statistics(P, IX, IY, n)), switched=0))
        k = 1
        while k <= order:
            if better := back_switch(P, IX, k, IY=IY, criterion=criterion):
                IX = better
                steps[-1] = replace(steps[-1], replaced=True)
                steps.append(Step(**vars(statistics(P, IX, IY, n)), switched=k))
            k = 1 if better else k + 1
    return steps


def _forward_step(P: Matrix, IX: list[int], IY: Sequence[int] | None, criterion: str) -> int:
    """Step 1: return the candidate to transfer to x, or 0 if there is none."""
    real, tiny = real_type(P), singularity(P)
    A = sweep(P, IX)
    IZ = [k for k in _candidates(P, IX, IY) if A[k, k] > tiny]
    t = len(responses(P, IX, IY))
    live = [j for j in responses(P, IX, IY) if A[j, j] > tiny]
    if not IZ or not live:
        return 0
    D = {j: sqrt(A[j, j]) for j in IZ + live}  # SCAN: a_1 to a_t, read as the diagonal of A
    f = Array(1, P.rows)  # @addition
    for k in IZ:
        # Row k of B = J - P(y|x)##2, times d. With s = 0 this is (t - 1 - v_k) / t, so that
        # the paper's rule for the first step, the largest v_k, is the same rule.
        total = worst = real(0)
        # SCAN: with given responses, the paper's first inequalities have lost the candidate's
        # subscript. Its later product H12 d2, followed here, is legible.
        for j in live:
            if j != k:
                rho = A[k, j] / (D[k] * D[j])
                residual = (1 - rho * rho) * A[j, j]
                total = total + residual
                worst = max(worst, residual)
        f[k] = total / t if criterion == "redundancy" else worst
    return min(IZ, key=lambda k: f[k])  # @addition @least


def back_switch(
    P: Matrix,
    IX: Sequence[int],
    k: int,
    *,
    IY: Sequence[int] | None = None,
    criterion: str = "redundancy",
) -> list[int] | None:
    """Try every exchange of k predictors for k candidates. Return the best set if it beats IX.

    The newcomers stand last in it.
    """
    check_arguments(back_switch, locals())
    _check(P, len(IX), IY, criterion)
    IZ = _candidates(P, IX, IY)
    theta = Array(0, comb(len(IX), k) * comb(len(IZ), k))  # @switch
    trial = list(IX)
    theta[0] = _measure(P, trial, IY, criterion)
    best, better = 0, None
    for number, (out, new) in enumerate(product(combinations(IX, k), combinations(IZ, k)), 1):
        trial = [i for i in IX if i not in out] + list(new)
        theta[number] = _measure(P, trial, IY, criterion)
        if theta[number] > theta[best]:  # @compare
            best, better = number, trial
    return better


def _measure(P: Matrix, IX: list[int], IY: Sequence[int] | None, criterion: str) -> Real:
    """SWEEP the original matrix, in the order that LOC would give, and read off the criterion."""
    S = sweep(P, sorted(IX))
    IY = responses(P, IX, IY)
    # @switch
    return redundancy(S, IY) if criterion == "redundancy" else 1 - max(S[j, j] for j in IY)


def _candidates(P: Matrix, IX: Sequence[int], IY: Sequence[int] | None) -> list[int]:
    return [k for k in range(1, P.rows + 1) if k not in IX and k not in (IY or ())]


def _check(P: Matrix, size: int, IY: Sequence[int] | None, criterion: str) -> None:
    if criterion not in ("redundancy", "minimax"):
        raise ValueError(f"criterion is {criterion!r}: use 'redundancy' or 'minimax'")
    most = P.rows - (len(IY) if IY else 1)
    if not 1 <= size <= most:
        raise ValueError(f"{size} predictors cannot be chosen here: ask for 1 to {most}")
