"""G02EEF and G02DDF on the modern engine."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg

import modern
from conformance.translate._storage import block, fill, fill_packed, vector
from legacy import Array, Matrix, Ref
from legacy._internals import errors
from modern._internals import Floats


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
    fin: Any,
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
    """As :func:`legacy.g02eef`, by :func:`modern.forward_regression`.

    Each call starts again from `x` and the names in `model`, so the names in use must differ.
    `q` and `p` are filled in from LAPACK's decomposition, so that either side can go on from the
    other's call. The workspace `wk` is not needed, and error 7 does not occur.
    """
    errors.check_mode(ifail)
    fault = errors.g02eef_fault(
        istep, mean, weight, n, m, ldx, isx, maxip, wt, fin, nterm, rss, ldq
    )
    if fault:
        return errors.fail("G02EEF", ifail, fault)
    used = [j for j in range(1, m + 1) if isx[j] > 0]
    table = pd.DataFrame(block(x, n, used), columns=[name[j] for j in used])
    response, has_mean = vector(y, n), mean[0].upper() == "M"
    w = vector(wt, n) if weight[0].upper() == "W" else np.ones(n)
    if istep.value == 0:
        inside = [name[j] for j in used if isx[j] > 1]
        outside = [name[j] for j in used if isx[j] == 1]
    else:
        inside = [model[k] for k in range(1, nterm.value + 1)]
        outside = [free[k] for k in range(1, ifr.value + 1)]
    df = int(np.count_nonzero(w)) - has_mean - len(inside)
    if df < 1 or np.count_nonzero(w) < 2:
        return errors.fail("G02EEF", ifail, errors.NO_DEGREES_OF_FREEDOM)
    with warnings.catch_warnings(action="ignore", category=modern.DataWarning):
        options: Any = {"weights": w, "intercept": has_mean, "max_terms": len(inside) + 1}
        fit = modern.forward_regression(
            table, response, f_enter=float(fin), include=inside, **options
        )
    if list(fit.selected[: len(inside)]) != inside:
        return errors.fail("G02EEF", ifail, errors.FORCED_NOT_OF_FULL_RANK)

    fill(model, fit.selected)
    nterm.value, rss.value, idf.value = len(fit.selected), fit.rss, fit.df
    if fit.steps:
        outside[outside.index(fit.steps[0].variable)] = outside[0]  # N3
        outside = outside[1:]
    fill(free, outside)
    ifr.value = len(outside)
    columns = np.c_[response, np.ones((n, int(has_mean))), table[[*fit.selected, *outside]]]
    weighted = (columns * np.sqrt(w)[:, None])[np.argsort(w == 0, kind="stable")]
    _store_qr(q, p, weighted, has_mean + len(fit.selected))
    if not fit.steps and (not outside or df == 1):
        fault = errors.NO_DEGREES_OF_FREEDOM if outside else errors.NO_FREE_VARIABLES
        return errors.fail("G02EEF", ifail, fault)
    step = fit.steps[0] if fit.steps else fit.refused
    chrss.value, f.value = (step.change, step.f) if step else (0.0, 0.0)
    addvar.value = bool(fit.steps)
    if step and addvar.value:
        newvar.value = step.variable
    fill(exss, (step.offers.get(each, 0.0) if step else 0.0 for each in outside))
    istep.value, ifail.value = istep.value + 1, 0
    return None


def _store_qr(q: Matrix, p: Array, columns: Floats, ip: int) -> None:
    """Decompose the response, the `ip` terms of the model and the free variables, as Q holds them.

    LAPACK's reflector is I - tau vv' with v = (1, ...), so zeta is the root of tau (N4).
    """
    if ip:
        (factors, tau), _ = scipy.linalg.qr(columns[:, 1 : ip + 1], mode="raw")
        columns = scipy.linalg.lapack.dormqr("L", "T", factors, tau, columns, columns.shape[1])[0]
        columns[:, 1 : ip + 1] = np.triu(factors) + np.tril(factors, -1) * np.sqrt(tau)
        fill(p, np.sqrt(tau).tolist())
    for i, row in enumerate(columns.tolist(), 1):
        for j, value in enumerate(row, 1):
            q[i, j] = value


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

    The singular vectors in `p` may differ in sign. `wk` is not used.
    """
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
        inverse = right[:rank].T / singular[:rank] @ left[:, :rank].T
        fill(p, [*singular.tolist(), *right.ravel().tolist()], first=ip + 1)
    elif r.diagonal().all():
        inverse = np.linalg.inv(r)
    else:
        return errors.fail("G02DDF", ifail, errors.SINGULAR_WITHOUT_TOL)
    coef = inverse @ c[:ip] if svd.value else np.linalg.solve(r, c[:ip])
    fill(b, coef.tolist())
    if not errors.keeps_idf(rss, idf):
        idf.value = n - rank
    if rss.value <= 0:
        rss.value = float(np.sum(c[ip:] ** 2) + np.sum((c[:ip] @ left[:, rank:]) ** 2))
    if idf.value <= 0:
        return errors.fail("G02DDF", ifail, errors.NO_ERROR_DEGREES)
    covariance = inverse @ inverse.T * (float(rss.value) / idf.value)
    fill_packed(cov, covariance)
    fill(se, np.sqrt(covariance.diagonal()).tolist())
    ifail.value = 0
    return None
