"""THEOPHANIA on the modern engine, and the names that each side has for the same thing."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from legacy import Array, Matrix
from legacy._internals import STRUCTURES, check_requirements, read_repairs
from modern._internals import fit_level

FIT_FIELDS = ("r", "error", "f", "p_value", "coef", "stderr", "f_values", "p_values", "structure")
FITS = {
    "least_squares": ("RHO", "ERRRSQ", "FRHO", "QRHO", "BETA", "SEBETA", "FBETA", "QBETA", "F"),
    "max_covariance": ("ETA", "ERRETA", "FETA", "QETA", "GAMA", "SEQ", "FGAMA", "QGAMA", "S"),
}
"""For each of modern's two fits, the macro's names for its FIT_FIELDS."""

AS_IN_THE_PAPER = {"paper_p_value": "QETA", "paper_stderr": "SEQ"}
"""The fields in which modern's maximum covariance keeps the figures that it has replaced."""

RELATIONS = {
    "predictions": "RELRER",
    "errors": "RELREE",
    "coefficients": "RELBG",
    "structures": "RELFS",
}


def theophania(
    v: Iterable[Iterable[Any]], k: Iterable[Any], vnm: Iterable[str], *, repairs: Any = "all"
) -> dict[str, Any]:
    """Return the macro's structures with every repair made, whatever `repairs` names."""
    read_repairs(repairs)
    variates, criterion, names = [Array.of(values) for values in v], Array.of(k), Array.of(vnm)
    check_requirements(variates, criterion, names)
    y, n = np.array(list(criterion), dtype=float), len(criterion)
    fit = fit_level(
        pd.DataFrame(np.array([list(variate) for variate in variates], dtype=float).T), y
    )
    structures = fit.structures.reindex(pd.RangeIndex(len(variates))).to_numpy()
    level, spread = fit.scores.to_numpy().T
    spread = spread * np.sqrt((n - 1) / n)  # the macro scales this one with n - 1
    found = {
        "NENT": n,
        "NVAR": len(variates),
        "VNM": names,
        "LAM": fit.eigenvalue,
        "HL": structures[:, 0],
        "HCON": structures[:, 1],
        "L": level,
        "CON": spread,
        "L2": level * level,
        "CON2": spread * spread,
        "LCON": level * spread,
        "CRIT": (y - y.mean()) / y.std(ddof=1),
        "R": fit.term_correlations,
        "RR": np.linalg.inv(fit.term_correlations) * fit.least_squares.error**2 / (n - 6),
        "Q": fit.criterion_correlations,
        "RHOSQ": fit.least_squares.r**2,
        "ETASQ": fit.max_covariance.r**2,
        "DF2": fit.least_squares.df[1],
        "DF1": fit.max_covariance.df[1],
        **{old: fit.relations[new] for new, old in RELATIONS.items()},
    }
    for part, structure_names in FITS.items():
        for new, old in zip(FIT_FIELDS, structure_names, strict=True):
            found[old] = getattr(getattr(fit, part), new)
    found |= {old: getattr(fit.max_covariance, new) for new, old in AS_IN_THE_PAPER.items()}
    return {name: _stored(found[name]) for name in STRUCTURES}


def _stored(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value
    return (Matrix if value.ndim == 2 else Array).of(value.tolist())
