"""G02EEF: one step of forward selection, with the QR decomposition updated in Q.

RECONSTRUCTED throughout: the document gives the arguments, the layout of Q and the method, but
no listing. Comments name the sections and the gaps (N1 to N5). SCAN: GO2 is read as G02.
"""

from legacy._arguments import check_arguments
from legacy._assumed import assumed
from legacy._numbers import Real, epsilon, real_type, sqrt
from legacy._runtime import Array, Matrix, Ref
from legacy.nag import _errors as errors


def g02eef(
    istep: Ref,
    mean: str,
    weight: str,
    n: int,
    m: int,
    x: Matrix,
    ldx: int,
    name: Array,
    isx: Array,
    maxip: int,
    y: Array,
    wt: Array,
    fin: Real,
    addvar: Ref,
    newvar: Ref,
    chrss: Ref,
    f: Ref,
    model: Array,
    nterm: Ref,
    rss: Ref,
    idf: Ref,
    ifr: Ref,
    free: Array,
    exss: Array,
    q: Matrix,
    ldq: int,
    p: Array,
    wk: Array,
    ifail: Ref,
) -> None:
    """Add to a regression the free variable that lowers RSS most, if its F exceeds `fin`.

    Parameters
    ----------
    istep : Ref
        0 on the first call, which fits the forced variables and also selects (N2). Each call that
        succeeds adds 1. Between calls, change no argument but `fin` and `ifail`.
    mean : str
        "M" to fit a mean, or "Z" to fit through zero. Only the first letter counts, in either case.
    weight : str
        "W" to use the weights in `wt`, or "U" for none.
    n : int
        The number of observations, at least 2.
    m : int
        The number of variables in `x`, at least 1.
    x : Matrix, shape (ldx, m)
        The observations, one in each of the first `n` rows.
    ldx : int
        The number of rows that `x` was declared with, at least `n`.
    name : Array, bounds [1:m]
        The variables' names. They are only copied, so they may be blank or repeated.
    isx : Array, bounds [1:m]
        0 to ignore a variable, 1 to leave it free, 2 or more to force it into the model.
    maxip : int
        At least the number of forced and free variables, plus one for a mean.
    y : Array, bounds [1:n]
        The response.
    wt : Array, bounds [1:n]
        The weights, if `weight` is "W"; otherwise not read. A row of weight 0 does not count.
    fin : real
        The F that a variable must exceed to enter, 0 or more.
    addvar : Ref
        Result: whether a variable entered. Call again until it is false or `ifr` is 0.
    newvar : Ref
        Result: the name of the variable that entered, if one did.
    chrss : Ref
        Result: the fall in RSS that the best candidate gives, even if it stays out (N2).
    f : Ref
        Result: that candidate's F, which is `chrss` over the mean square that it would leave.
    model : Array, bounds [1:maxip]
        Result: the names in the model, the forced ones first and then in order of entry.
    nterm : Ref
        Result: how many names `model` holds. The mean is not counted.
    rss : Ref
        Result: the model's residual sum of squares.
    idf : Ref
        Result: the degrees of freedom of `rss`.
    ifr : Ref
        Result: how many variables are still free.
    free : Array, bounds [1:maxip]
        Result: the names of the free variables.
    exss : Array, bounds [1:maxip]
        Result: the fall in RSS that each of them offered, before this call's addition (N3).
    q : Matrix, shape (ldq, maxip + 2)
        The state from call to call, and the input of :func:`g02ddf`. Column 1 is Q'y. Then comes
        R, with the reflectors below it, and then Q'X of the free variables.
    ldq : int
        The number of rows that `q` was declared with, at least `n`.
    p : Array, bounds [1:maxip+1] (N1)
        Result: reflector j is I - uu' with u = (p[j], z), z standing below R's diagonal. LAPACK's
        tau is the square of p[j] (N4).
    wk : Array, bounds [1:2*maxip]
        Workspace.
    ifail : Ref
        On entry 0 (print and raise :class:`NagError`), -1 (print and return) or 1 (return).
        On exit 0, or the error: 1 a bad argument, 2 a negative weight, 3 no degree of freedom
        left, 4 a bad `isx` or `maxip`, 5 dependent forced variables, 6 no free variable, 7 a fall
        in RSS larger than RSS.

    Notes
    -----
    ASSUMED: a column is dependent when the part of it outside the model is within 100 epsilon of
    its length; a long inner product is summed by halves; rows of zero weight go to the foot of Q;
    after error 3 or 6 on the first call, Q holds the fit of the forced variables if they leave a
    degree of freedom.

    References
    ----------
    NAG Fortran Library Routine Document G02EEF.
    """
    check_arguments(g02eef, locals(), unchecked=() if errors.is_weighted(weight) else ("wt",))
    errors.check_mode(ifail)
    fault = errors.g02eef_fault(
        istep, mean, weight, n, m, ldx, isx, maxip, wt, fin, nterm, rss, ldq
    )
    if fault:
        return errors.fail("G02EEF", ifail, fault)
    real = real_type(x, y)
    tol = assumed(100 * epsilon(real))
    im = 1 if mean[0].upper() == "M" else 0

    if istep.value == 0:
        # Q takes y, the mean, the forced and the free variables, times the root of the weight
        forced = [j for j in range(1, m + 1) if isx[j] >= 2]  # SCAN: ISX(j) > 2
        optional = [j for j in range(1, m + 1) if isx[j] == 1]
        root = {
            i: sqrt(real(wt[i])) if weight[0].upper() == "W" else real(1) for i in range(1, n + 1)
        }
        for row, i in enumerate(sorted(root, key=lambda i: root[i] == 0), 1):
            q[row, 1] = root[i] * y[i]
            if im == 1:
                q[row, 2] = root[i]
            for col, j in enumerate(forced + optional, im + 2):
                q[row, col] = root[i] * x[i, j]
        for k, j in enumerate(forced, 1):
            model[k] = name[j]
        for k, j in enumerate(optional, 1):
            free[k] = name[j]
        nterm.value = len(forced)
        ifr.value = len(optional)
        ip = im + nterm.value
        idf.value = len([i for i in root if root[i] != 0]) - ip
        if idf.value < 1:
            return errors.fail("G02EEF", ifail, errors.NO_DEGREES_OF_FREEDOM)
        for k in range(1, ip + 1):
            if _dot(q, k, n, k + 1, k + 1) <= tol * tol * _dot(q, 1, n, k + 1, k + 1):  # @rank
                return errors.fail("G02EEF", ifail, errors.FORCED_NOT_OF_FULL_RANK)
            _reflect(n, k, ip + ifr.value + 1, q, p)
        rss.value = _dot(q, ip + 1, n, 1, 1)  # @rss

    ip = im + nterm.value
    if ifr.value == 0:
        return errors.fail("G02EEF", ifail, errors.NO_FREE_VARIABLES)
    if idf.value <= 1:
        return errors.fail("G02EEF", ifail, errors.NO_DEGREES_OF_FREEDOM)

    # Section 3 (a), (b): the extra sum of squares of each free variable
    best = 1  # @offers
    for j in range(1, ifr.value + 1):
        # SCAN: the free columns are given as IP + 1 to IP + IFR, but R ends in column IP + 1
        col = ip + 1 + j
        wk[j] = _dot(q, ip + 1, n, col, col)  # @squares
        wk[maxip + j] = _dot(q, ip + 1, n, col, 1)  # @products
        if wk[j] <= tol * tol * _dot(q, 1, n, col, col):
            exss[j] = real(0)
        else:
            exss[j] = wk[maxip + j] / wk[j] * wk[maxip + j]
        if exss[j] > exss[best]:  # @compare
            best = j
    chrss.value = exss[best]  # @offers
    if chrss.value > rss.value:
        return errors.fail("G02EEF", ifail, errors.CHANGE_EXCEEDS_RSS)

    # Section 3 (c): the F test
    slope = wk[maxip + best] / wk[best] if chrss.value > 0 else real(0)  # @test
    left = real(0)
    for i in range(ip + 1, n + 1):
        e = q[i, 1] - slope * q[i, ip + 1 + best]  # @residual
        left = left + e * e
    if left > 0:
        f.value = chrss.value / (left / (idf.value - 1))  # @decide
    else:
        f.value = real("inf") if chrss.value > 0 else real(0)
    addvar.value = bool(f.value > real(fin))  # @test @decide
    if addvar.value:
        # N3: the winner changes places with the first free column, which then leaves the list
        newvar.value = free[best]
        free[best], exss[best] = free[1], exss[1]
        for i in range(1, n + 1):
            q[i, ip + 2], q[i, ip + 1 + best] = q[i, ip + 1 + best], q[i, ip + 2]
        _reflect(n, ip + 1, ip + ifr.value + 1, q, p)
        ifr.value = ifr.value - 1
        for j in range(1, ifr.value + 1):
            free[j], exss[j] = free[j + 1], exss[j + 1]
        nterm.value = nterm.value + 1
        model[nterm.value] = newvar.value
        rss.value = _dot(q, ip + 2, n, 1, 1)  # @rss
        idf.value = idf.value - 1
    istep.value = istep.value + 1
    ifail.value = 0
    return None


def _reflect(n: int, k: int, last: int, q: Matrix, p: Array) -> None:  # @reflection
    """Make column k + 1 of Q the kth of R, and reflect y and the columns up to `last` with it."""
    alpha = q[k, k + 1]
    norm = sqrt(_dot(q, k, n, k + 1, k + 1))
    beta = -norm if alpha >= 0 else norm
    zeta = p[k] = sqrt((beta - alpha) / beta)
    for i in range(k + 1, n + 1):
        q[i, k + 1] = -q[i, k + 1] / (zeta * beta)
    q[k, k + 1] = beta
    for col in (1, *range(k + 2, last + 1)):
        s = zeta * q[k, col] + _dot(q, k + 1, n, k + 1, col)  # @project
        q[k, col] = q[k, col] - s * zeta  # @adjust
        for i in range(k + 1, n + 1):
            q[i, col] = q[i, col] - s * q[i, k + 1]  # @reflection @adjust


def _dot(q: Matrix, first: int, last: int, a: int, b: int) -> Real:
    """Return the inner product of columns a and b over the rows from `first` to `last`.

    A long one is halved, so that its error, and the tolerance for dependence, do not grow with n.
    """
    if last - first > 64:
        middle = (first + last) // 2
        return _dot(q, first, middle, a, b) + _dot(q, middle + 1, last, a, b)
    s = 0
    for i in range(first, last + 1):
        s = s + q[i, a] * q[i, b]
    return s
