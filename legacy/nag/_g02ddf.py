"""G02DDF: coefficients and standard errors from the Q that G02EEF leaves.

RECONSTRUCTED from a description of the routine. Its error numbers are unconfirmed.
"""

from legacy._arguments import check_arguments
from legacy._numbers import Real, RealType, epsilon, real_type, sqrt
from legacy._runtime import Array, Matrix, Ref
from legacy.nag import _errors as errors

_MAX_SWEEPS = 60


def g02ddf(
    n: int,
    ip: int,
    q: Matrix,
    ldq: int,
    rss: Ref,
    idf: Ref,
    b: Array,
    se: Array,
    cov: Array,
    svd: Ref,
    irank: Ref,
    p: Array,
    tol: Real,
    wk: Array,
    ifail: Ref,
) -> None:
    """Solve R b = c, by singular values if R is not of full rank.

    Parameters
    ----------
    n, ip, q, ldq
        The numbers of observations and of terms (the mean counts), and Q from :func:`g02eef`.
    rss : Ref
        The residual sum of squares. It is computed if it is not positive on entry.
    idf : Ref
        Result: its degrees of freedom, `n` less the rank. Rows of zero weight do not count, if
        `idf` is passed on from :func:`g02eef` (ASSUMED); any other value on entry is ignored.
    b, se : Array, bounds [1:ip]
        Results: the coefficients in the order of the model, the mean first, and their errors.
    cov : Array, bounds [1:ip*(ip+1)/2]
        Result: their covariances, ``cov[j*(j-1)/2 + i]`` for i <= j.
    svd, irank : Ref
        Results: whether singular values were used, and the rank.
    p : Array, bounds [1:ip*ip+2*ip]
        If `svd`, the singular values in ``p[ip+1:2*ip]``, then the matrix P*, by rows (ASSUMED).
        Its rows are the right singular vectors, the first `irank` divided by their values.
    tol : real
        Singular values up to `tol` times the largest count as zero. With 0 none is computed.
    wk : Array
        Not used.
    ifail : Ref
        As for :func:`g02eef`. 1 is a bad argument, 2 no degrees of freedom, 3 a failed SVD.
    """
    check_arguments(g02ddf, locals(), unchecked=("wk",) if tol > 0 else ("wk", "p"))
    errors.check_mode(ifail)
    if fault := errors.g02ddf_fault(n, ip, ldq, tol):
        return errors.fail("G02DDF", ifail, fault)
    real = real_type(q)
    terms = range(1, ip + 1)
    inverse = Matrix.of([[real(0)] * ip] * ip)
    irank.value = ip
    lost = real(0)
    if tol > 0:
        u, v = Matrix(ip, ip), Matrix(ip, ip)
        if not _jacobi(ip, q, u, v, real):
            return errors.fail("G02DDF", ifail, errors.SVD_FAILED)
        d = {k: sqrt(_inner(u, k, k)) for k in terms}
        order = sorted(terms, key=lambda k: -d[k])
        irank.value = sum(bool(d[k] > real(tol) * d[order[0]]) for k in terms)
    svd.value = irank.value < ip

    if svd.value:
        for rank, k in enumerate(order, 1):
            p[ip + rank] = d[k]
            for i in terms:
                p[ip + rank * ip + i] = v[i, k] / d[k] if rank <= irank.value else v[i, k]
        for k in order[: irank.value]:
            for i in terms:
                for j in terms:
                    inverse[i, j] = inverse[i, j] + v[i, k] * u[j, k] / (d[k] * d[k])
        for i in terms:
            b[i] = _total([inverse[i, j] * q[j, 1] for j in terms], real)
        for i in terms:
            e = q[i, 1] - _total([q[i, j + 1] * b[j] for j in range(i, ip + 1)], real)
            lost = lost + e * e
    else:
        if any(q[i, i + 1] == 0 for i in terms):
            return errors.fail("G02DDF", ifail, errors.SINGULAR_WITHOUT_TOL)
        for i in range(ip, 0, -1):  # @triangle
            later = range(i + 1, ip + 1)
            # @solve
            b[i] = (q[i, 1] - _total([q[i, k + 1] * b[k] for k in later], real)) / q[i, i + 1]
            inverse[i, i] = real(1) / q[i, i + 1]  # @invert
            for j in later:
                s = _total([q[i, k + 1] * inverse[k, j] for k in later], real)  # @entry
                inverse[i, j] = -s / q[i, i + 1]  # @triangle @invert

    idf.value = errors.observations(n, ip, q, idf) - irank.value
    if rss.value <= 0:
        rss.value = lost + _total([q[i, 1] * q[i, 1] for i in range(ip + 1, n + 1)], real)
    if idf.value <= 0:
        return errors.fail("G02DDF", ifail, errors.NO_ERROR_DEGREES)
    for j in terms:
        for i in range(1, j + 1):
            s = _total([inverse[i, k] * inverse[j, k] for k in terms], real)
            cov[j * (j - 1) // 2 + i] = s * (rss.value / idf.value)
        se[j] = sqrt(cov[j * (j + 1) // 2])
    ifail.value = 0
    return None


def _jacobi(ip: int, q: Matrix, u: Matrix, v: Matrix, real: RealType) -> bool:
    """Rotate pairs of R's columns until u = R v has orthogonal columns. False if it never has."""
    terms = range(1, ip + 1)
    for i in terms:
        for j in terms:
            u[i, j] = real(q[i, j + 1] if i <= j else 0)
            v[i, j] = real(1 if i == j else 0)
    eps = ip * epsilon(real)
    negligible = eps * eps * eps * eps * max(_inner(u, j, j) for j in terms)
    for _ in range(_MAX_SWEEPS):
        rotated = False
        for j in terms:
            for k in range(j + 1, ip + 1):
                jj, kk, jk = _inner(u, j, j), _inner(u, k, k), _inner(u, j, k)
                if min(jj, kk) <= negligible or abs(jk) <= eps * sqrt(jj) * sqrt(kk):
                    continue
                rotated = True
                half = (kk - jj) / 2
                root = sqrt(half * half + jk * jk)
                t = jk / (half + root if half >= 0 else half - root)
                cos = real(1) / sqrt(1 + t * t)
                for w in (u, v):
                    for i in terms:
                        left, right = w[i, j], w[i, k]
                        w[i, j], w[i, k] = cos * (left - t * right), cos * (right + t * left)
        if not rotated:
            return True
    return False


def _inner(u: Matrix, j: int, k: int) -> Real:
    return _total([u[i, j] * u[i, k] for i in range(1, u.rows + 1)], type(u[1, 1]))


def _total(values: list[Real], real: RealType) -> Real:
    """Add from left to right: from Python 3.12 the built-in sum compensates floats."""
    s = real(0)
    for value in values:
        s = s + value
    return s
