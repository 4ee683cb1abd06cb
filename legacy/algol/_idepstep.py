"""``idepstep`` (Algorithm 84): representatives chosen step by step by the minimax criterion."""

from collections.abc import Callable

from legacy._arguments import check_arguments
from legacy._numbers import Real, real_type
from legacy._runtime import Array

Onestep = Callable[[int, Real, int, Array], None]
Outrepr = Callable[[int, Array, int, Real, Array, Array], None]


def onestep(q: int, v: Real, p: int, c: Array) -> None:
    """Pivot variable q in (``v = 1.0``, formula 5) or out (``v = -1.0``, formula 6).

    `c` is the packed lower triangle of a symmetric matrix of order p, changed in place.

    Examples
    --------
    >>> c = Array.of([4.0, 2.0, 3.0])
    >>> onestep(1, 1.0, 2, c)
    >>> list(c)
    [-0.25, 0.5, 2.0]
    """
    check_arguments(onestep, locals())  # OURS
    real = real_type(c)
    v = real(v)
    d = Array(1, p)  # @pivot
    k = q * (q - 1) // 2
    for i in range(1, q + 1):
        k = k + 1
        d[i] = c[k]
        c[k] = real(0)
    x = real(1.0) / d[q]
    d[q] = -v
    k = k + q
    for i in range(q + 1, p + 1):
        d[i] = c[k]
        c[k] = real(0)
        k = k + i
    k = 0
    for i in range(1, p + 1):
        v = d[i] * x
        for j in range(1, i + 1):
            k = k + 1
            c[k] = c[k] - v * d[j]  # @pivot @update


def idepstep(
    p: int,
    a: Array,
    nr: Array,
    ind: Array,
    eps: Real,
    onestep: Onestep,
    outrepr: Outrepr,
    *,
    table1: bool = False,
) -> None:
    """Enter the obligatory variables, add representatives one by one, then eliminate some.

    Parameters
    ----------
    p : int
        The number of variables.
    a : Array
        Packed lower triangle of the corrected sums of squares and products. On exit it is
        pivoted on the representatives.
    nr : Array, bounds [1:p]
        The variables' numbers in the printout.
    ind : Array, bounds [0:p+2]
        ``ind[0]`` is the number of obligatory variables and ``ind[1:p]`` marks them; if it is 0,
        the marks are ignored. ``ind[p+1]`` is the size to add up to and ``ind[p+2]`` the size to
        eliminate down to.
        On exit ``ind[1:p]`` marks the representatives and ``ind[0]`` is the worst represented.
    eps : real
        A variable is neither entered nor eliminated if its pivot is no larger than this in size.
    onestep, outrepr : callable
        Called for each pivot and after each step, as :func:`onestep` and :func:`outrepr` are.
    table1 : bool
        Multiply the trial update by ``flag``. The listing does not, but this sign error
        reproduces the paper's Table 1 (S1).

    Notes
    -----
    Keeps defect S4: a candidate that leaves no positive residual is never chosen. Nor is one that
    leaves a residual of 1e23 or more (S6). One page of the listing is lost (S2); the statements
    that stand in for it are marked RECONSTRUCTED.

    References
    ----------
    A. Bartkowiak, The choice of representative variables by stepwise regression, received 1978.

    Examples
    --------
    >>> a = Array.of([1.0, 0.5, 1.0, 0.2, 0.6, 1.0])
    >>> ind = Array.of([0, 0, 0, 0, 1, 1], lower=0)
    >>> idepstep(3, a, Array.of([1, 2, 3]), ind, 1e-10, onestep, lambda *step: None)
    >>> list(ind)[:4]
    [1, 0, 1, 0]
    """
    check_arguments(idepstep, locals(), unchecked=("nr", "ind"))  # OURS
    real = real_type(a)
    eps = real(eps)
    residuals = Array(1, p)
    l: int
    done: bool

    def findnext() -> None:
        nonlocal done, l
        imin = ind[0] = 0
        min = real(10**23)  # S6. SCAN: .23, with the comment "a big number"  # @choice
        for m in range(1, p + 1):
            if ind[m] == i1:
                m1 = m * (m - 1) // 2  # SCAN: +2 for ÷2
                x = a[m1 + m]
                if flag * x > eps:  # SCAN: so it stands; its "end" has flag<x>eps
                    x = real(1.0) / x
                    y = real(0.0) if flag == real(1.0) else -x
                    h = 0 if flag == real(1.0) else m
                    k = 0
                    for i in range(1, p + 1):
                        if ind[i] == 0 and i != m:  # SCAN: ^ for "and"
                            m2 = m1 + i if i < m else k + m
                            if table1:  # OURS: to reproduce S1
                                z = a[k + i] - a[m2] * a[m2] * x * flag
                            else:  # SCAN: a[m2]†2>x, read as a[m2]↑2 times x
                                z = a[k + i] - a[m2] * a[m2] * x
                            if z > y:  # @compare
                                y = z
                                h = i
                        k = k + i
                else:
                    h = 0
                # SCAN: ^ for "and"
                if h > 0 and y < min:  # S4: h is still 0 for a perfect predictor  # @compare
                    min = y
                    imin = m
                    imax = h  # @choice
        if imin == 0:
            done = True
        else:
            ind[0] = imax
            onestep(imin, flag, p, a)
            ind[imin] = i2
            l = l + int(flag)
            # RECONSTRUCTED from here (S2)
            for i in range(1, p + 1):
                residuals[i] = a[i * (i + 1) // 2]
            outrepr(p, nr, imin, flag, ind, residuals)

    l = ind[0]
    if l == 0:
        for m in range(1, p + 1):
            ind[m] = 0
    if l != 0:
        l = 0
        for i in range(1, p + 1):
            residuals[i] = a[i * (i + 1) // 2]
        for m in range(1, p + 1):
            if ind[m] == 1:
                x = a[m * (m + 1) // 2]
                if x > eps:
                    onestep(m, real(1.0), p, a)
                    l = l + 1
                    y = real(0.0)
                    ind[0] = 0
                    for i in range(1, p + 1):
                        z = residuals[i] = a[i * (i + 1) // 2]
                        if ind[i] == 0 and z > y:
                            y = z
                            ind[0] = i
                    outrepr(p, nr, m, real(2.0), ind, residuals)
                    # RECONSTRUCTED up to here
                else:
                    ind[m] = 0
        m = p + 1  # OURS: ALGOL leaves m undefined here, and outrepr does not use it with flag 3
        outrepr(p, nr, m, real(3.0), ind, residuals)
    l1 = ind[p + 1]
    if l < l1:
        done = False
        flag = real(1.0)
        i1 = 0
        i2 = 1
        while True:  # addition:
            findnext()
            if not (l < l1 and not done):  # SCAN: l<l1^~done
                break
    l1 = ind[p + 2]
    if l > l1:
        done = False
        flag = -real(1.0)
        i1 = 1
        i2 = 0
        while True:  # elimination:
            findnext()
            if not (l > l1 and not done):  # SCAN: l>l1^~done
                break
