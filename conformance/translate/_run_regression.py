"""G02EEF and THEOPHANIA, behind modern's conventions."""

from typing import Any

import numpy as np
import pandas as pd

import legacy
import modern
from conformance._constants import constants_notice, refuse_constants
from conformance.translate._calling_sequences import NagSession, NagStep
from conformance.translate._fallback import warn
from conformance.translate._genstat import AS_IN_THE_PAPER, FIT_FIELDS, FITS, RELATIONS
from conformance.translate._storage import unpack
from modern._internals import TERMS, Names, as_table, as_vector, check_apart, check_count, positions


def run_g02eef(
    X: Any,
    y: Any,
    *,
    f_enter: float = 2.0,
    max_terms: int | None = None,
    include: Any = (),
    exclude: Any = (),
    weights: Any = None,
    intercept: bool = True,
) -> modern.Regression:
    """Run :func:`legacy.g02eef`, then :func:`legacy.g02ddf`; compare ``forward_regression``.

    The included variables enter in column order. An IFAIL that leaves no fit raises ValueError.
    """
    x, names = as_table(X, "X")
    response = as_vector(y, X, "y")
    w = None if weights is None else as_vector(weights, X, "weights")
    forced, barred = positions(include, names, "include"), positions(exclude, names, "exclude")
    check_apart(names, include=forced, exclude=barred)
    most = len(names) if max_terms is None else check_count(max_terms, "max_terms", len(forced))
    isx = [
        2 if j in forced else int(j not in barred and most > len(forced)) for j in range(len(names))
    ]
    if intercept:
        used = np.flatnonzero(isx)
        warn(constants_notice(np.c_[x[:, used], response], [*(names[j] for j in used), "y"], w))
    session = NagSession(
        legacy,
        x.tolist(),
        response.tolist(),
        None if w is None else w.tolist(),
        bool(intercept),
        isx,
    )
    steps, refused = [], None
    for step in session.steps(f_enter):
        if step.added:
            steps.append(_step(step, names))
        else:
            refused = _step(step, names)
        if len(step.model) == most:
            break
    b, se, cov = session.coefficients()
    skip, rss = int(session.mean), session.refs["rss"].value
    centred = response - np.average(response, weights=w) * skip
    total = float(centred @ (centred if w is None else w * centred))
    return modern.Regression(
        selected=tuple(names[i - 1] for i in session.members),
        coef=np.array(list(b))[skip:],
        stderr=np.array(list(se))[skip:],
        intercept=b[1] if skip else 0.0,
        intercept_stderr=se[1] if skip else 0.0,
        covariance=unpack(cov, len(b)),
        rss=rss,
        df=session.refs["idf"].value,
        r2=1 - rss / total if total else 1.0,
        steps=tuple(steps),
        refused=refused,
        columns=names,
    )


def _step(step: NagStep, names: Names) -> modern.RegressionStep:
    best = step.added or max(step.exss, key=step.exss.__getitem__)
    offers = {
        names[i - 1]: extra_ss for i, extra_ss in sorted({**step.exss, best: step.chrss}.items())
    }
    rss, df = (step.rss, step.idf) if step.added else (step.rss - step.chrss, step.idf - 1)
    return modern.RegressionStep(names[best - 1], step.chrss, step.f, rss, df, offers)


def run_theophania(X: Any, y: Any, *, repairs: Any = ()) -> modern.LevelConsistency:
    """Run :func:`legacy.theophania`, by default as printed; compare ``level_consistency``.

    The macro keeps no scales, so the result cannot score or predict new rows. For maximum
    covariance, `p_value` and `stderr` are the macro's, as are `paper_p_value` and `paper_stderr`.
    """
    x, names = as_table(X, "X")
    criterion = as_vector(y, X, "y")
    refuse_constants(np.c_[x, criterion], [*names, "y"])
    found = legacy.theophania(x.T.tolist(), criterion.tolist(), map(str, names), repairs=repairs)
    new: Any = {
        key: np.array(list(value)) if hasattr(value, "peek") else value
        for key, value in found.items()
    }
    n, df = len(x), {"least_squares": (5, new["DF2"]), "max_covariance": (1, new["DF1"])}
    fits: Any = {}
    for part, structure_names in FITS.items():
        fields = {field: new[old] for field, old in zip(FIT_FIELDS, structure_names, strict=True)}
        if part == "max_covariance":
            fields |= {field: new[old] for field, old in AS_IN_THE_PAPER.items()}
        fits[part] = modern.PolynomialFit(df=df[part], **fields)
    scores = np.c_[new["L"], new["CON"] * np.sqrt(n / (n - 1))]
    return modern.LevelConsistency(
        scores=pd.DataFrame(scores, X.index if isinstance(X, pd.DataFrame) else None, TERMS[:2]),
        structures=pd.DataFrame(np.c_[new["HL"], new["HCON"]], list(names), TERMS[:2]),
        eigenvalue=new["LAM"],
        term_correlations=new["R"],
        criterion_correlations=new["Q"],
        relations={field: new[old] for field, old in RELATIONS.items()},
        columns=names,
        **fits,
    )
