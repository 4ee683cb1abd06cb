"""``idep``: the best r of n variables by the minimax criterion, trying every subset."""

from collections.abc import Callable

from legacy._arguments import check_arguments, from_zero
from legacy._numbers import real_type
from legacy._runtime import Array, Ref

Combi = Callable[[int, int, Array, Ref], None]


def comb1(n: int, r: int, ind: Array, first: Ref) -> None:
    """Put the next combination of r out of n into ``ind[1:r]``, in lexicographic order.

    With `first` true it gives 1..r and clears `first`; the call after the last sets it again.

    Notes
    -----
    RECONSTRUCTED from the behaviour of Mifsud's CACM Algorithm 154, whose text was not available.

    Examples
    --------
    >>> ind, first = Array.of([1, 4]), Ref(False)
    >>> comb1(4, 2, ind, first)
    >>> list(ind)
    [2, 3]
    """
    check_arguments(comb1, locals())
    if first.value:
        for j in range(1, r + 1):
            ind[j] = j
        first.value = False
        return
    for j in range(r, 0, -1):
        if ind[j] < n - r + j:
            ind[j] = ind[j] + 1
            for s in range(j + 1, r + 1):
                ind[s] = ind[s - 1] + 1
            return
    first.value = True


def idep(
    n: int, r: int, c: Array, sq: bool, prod: bool, combi: Combi, optind: Array, res: Array
) -> None:
    """Find the r variables that leave the smallest worst residual among the others.

    Parameters
    ----------
    n, r : int
        The number of variables, and how many to choose.
    c : Array
        Packed lower triangle of the correlations of the variables, then their squares if `sq`,
        then the products x1x2, x1x3, ... if `prod`.
    sq, prod : bool
        Whether the squares and the products of the chosen also predict.
    combi : callable
        Gives the subsets to try, as :func:`comb1` does.
    optind : Array, bounds [1:r]
        Result: the chosen variables.
    res : Array, bounds [0:n]
        Result: each variable's residual variance, and the largest in ``res[0]``.

    Notes
    -----
    Keeps defects I4 (the results may stay unassigned) and I5 (no pivot tolerance; a covariance
    matrix gives wrong results).

    References
    ----------
    A. Bartkowiak, Interdependence examinations by analysis of regression, received 1974.

    Examples
    --------
    >>> c = Array.of([1.0, 0.4899, 1.0, 0.4899, -0.5, 1.0])
    >>> optind, res = Array(1, 2), Array(0, 3)
    >>> idep(3, 2, c, False, False, comb1, optind, res)
    >>> list(optind), round(res[0], 4)
    ([1, 2], 0.0395)
    """
    res = from_zero(res)  # OURS
    check_arguments(idep, locals())  # OURS
    real = real_type(c)
    h = r
    p = n
    if sq:
        p = p + n
        h = h + r
    if prod:
        p = p + n * (n - 1) // 2  # SCAN: +2 for ÷2
        h = h + r * (r - 1) // 2  # SCAN: +2 for ÷2
    if r < n:
        ind, ii = Array(1, p), Array(1, p)  # SCAN: i1[1:p], though i1 is a declared integer
        # SCAN: +2 for ÷2
        a, b, dt = Array(1, h * (h + 1) // 2), Array(1, (n - r) * p), Array(1, p)
        max = real(1.0)  # I4
        pr = r
        if sq:
            pr = pr + r
        if prod:
            pr = pr + r * (r - 1) // 2  # SCAN: +2 for ÷2
        # SCAN: +2 for ÷2
        qr = pr * (pr + 1) // 2
        first = Ref(True)
        while True:  # newcomb:
            combi(n, r, ind, first)
            if first.value:
                break  # go to fin
            # ii marks the predicting terms
            for i in range(1, p + 1):
                ii[i] = 0
            for i in range(1, r + 1):
                ii[ind[i]] = 1
            if sq:
                for i in range(1, r + 1):
                    ii[n + ind[i]] = 1
            if prod:
                for i in range(1, r):
                    j = ind[i]
                    i1 = n - j
                    i1 = p - i1 * (i1 + 1) // 2 - j  # SCAN: +2 for ÷2
                    for j in range(i + 1, r + 1):
                        ii[i1 + ind[j]] = 1  # SCAN: then "and prod" for "end prod"
            # a takes their correlations
            k = i1 = 0  # SCAN: k:=11:=0
            for i in range(1, p + 1):
                if ii[i] == 1:  # SCAN: i1[i]
                    for j in range(1, i + 1):
                        if ii[j] == 1:  # SCAN: i1[j]
                            k = k + 1
                            a[k] = c[i1 + j]
                i1 = i1 + i  # SCAN: i1:=i1+1, but row i of c has i elements
            # b takes one row for each dropped variable
            min = real(0.0)  # SCAN: -.0
            q = 0
            for dep in range(1, n + 1):
                if ii[dep] == 0:  # SCAN: i1[dep]
                    j = dep * (dep - 1) // 2  # SCAN: +2 for ÷2
                    for i in range(1, dep + 1):
                        dt[i] = c[j + i]
                    for j in range(dep + 1, p + 1):
                        dt[j] = c[j * (j - 1) // 2 + dep]  # SCAN: +2 for ÷2
                    for i in range(1, p + 1):
                        if ii[i] == 1:  # SCAN: i1[i]
                            q = q + 1
                            b[q] = dt[i]
                    q = q + 1
                    b[q] = real(1.0)  # I5: the variance is taken to be 1
            # Gaussian elimination leaves the residual at the end of each row of b
            k = pr + 1  # @elimination
            i1 = 0
            for q in range(1, pr + 1):
                i1 = i1 + q
                x = a[i1]
                if x > real(0.0):  # I5: no tolerance  # @usable
                    x = -real(1.0) / x
                    i2 = i1 + q
                    for i in range(q + 1, pr + 1):
                        y = dt[i] = a[i2]
                        y = y * x
                        for j in range(q + 1, i + 1):
                            i2 = i2 + 1
                            a[i2] = a[i2] + y * dt[j]  # @kept
                        i2 = i2 + q
                    i3 = 0
                    for i in range(1, n + 1):
                        if ii[i] == 0:  # SCAN: i1[i]
                            i3 = i3 + q
                            y = dt[k] = b[i3]
                            y = y * x
                            for j in range(q + 1, k + 1):
                                i3 = i3 + 1
                                b[i3] = b[i3] + y * dt[j]  # @elimination @dropped
            # despite their names, min is this subset's largest residual and max the least so far
            i3 = k  # @choice
            for i in range(n - r, 0, -1):  # noqa: B007
                x = b[i3]
                if x > min:  # @compare
                    min = x
                i3 = i3 + k
            if min < max:  # SCAN: so it stands, though its "end" is labelled min>max  # @compare
                res[0] = max = min
                for i in range(1, r + 1):
                    optind[i] = ind[i]
                i3 = 0
                for i in range(1, n + 1):
                    if ii[i] == 1:
                        res[i] = real(0.0)  # SCAN: -.0
                    else:
                        i3 = i3 + k
                        res[i] = b[i3]  # @choice
            if not first.value:  # SCAN: -first
                continue  # go to newcomb
            break
        # fin: (SCAN: fin;)
