"""G02DDF by LAPACK."""

from typing import Any

import numpy as np

import legacy
from conformance.translate._storage import fill, fill_packed
from legacy import Array, Matrix, Ref
from legacy._internals import block, check_arguments, errors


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
    tol: Any,
    wk: Array,
    ifail: Ref,
) -> None:
    """As :func:`legacy.g02ddf`, by LAPACK, from the Q of either G02EEF.

    The rows of P* in `p` may differ in sign. `wk` is not used.
    """
    check_arguments(legacy.g02ddf, locals(), unchecked=("wk",) if tol > 0 else ("wk", "p"))
    errors.check_mode(ifail)
    if fault := errors.g02ddf_fault(n, ip, ldq, tol):
        return errors.fail("G02DDF", ifail, fault)
    r = np.array(
        [
            [float(q[i, j + 1]) if i <= j else 0.0 for j in range(1, ip + 1)]
            for i in range(1, ip + 1)
        ]
    )
    c = block(q, n if rss.value <= 0 else ip, [1])[:, 0]
    left, singular, right = np.linalg.svd(r)
    rank = irank.value = int((singular > float(tol) * singular[0]).sum()) if tol > 0 else ip
    svd.value = rank < ip
    if svd.value:
        right[:rank] /= singular[:rank, None]  # P*
        inverse = right[:rank].T @ left[:, :rank].T
        fill(p, [*singular.tolist(), *right.ravel().tolist()], first=ip + 1)
    elif r.diagonal().all():
        inverse = np.linalg.inv(r)
    else:
        return errors.fail("G02DDF", ifail, errors.SINGULAR_WITHOUT_TOL)
    coef = inverse @ c[:ip] if svd.value else np.linalg.solve(r, c[:ip])
    fill(b, coef.tolist())
    idf.value = errors.observations(n, ip, q, idf) - rank
    if rss.value <= 0:
        rss.value = float(np.sum(c[ip:] ** 2) + np.sum((c[:ip] @ left[:, rank:]) ** 2))
    if idf.value <= 0:
        return errors.fail("G02DDF", ifail, errors.NO_ERROR_DEGREES)
    covariance = inverse @ inverse.T * (float(rss.value) / idf.value)
    fill_packed(cov, covariance)
    fill(se, np.sqrt(covariance.diagonal()).tolist())
    ifail.value = 0
    return None
