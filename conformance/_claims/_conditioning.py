"""Condition numbers of a job's input."""

from collections.abc import Sequence

import numpy as np

from conformance._claims.methods import Job
from conformance._claims.methods._nag import predictors
from conformance.translate._calling_sequences import expand
from modern._internals import Floats, reciprocal, standardize


def eigenvalues(job: Job, columns: Sequence[int] | None = None) -> Floats:
    """Return the eigenvalues of the correlations that the method works on, largest first.

    For a regression those are the predictors'. From raw data they are squared singular values,
    which stay accurate far below epsilon. `columns` picks some, counted from 0.
    """
    values, pick = job.data.doubles, slice(None) if columns is None else list(columns)
    if job.data.is_matrix:
        scale = reciprocal(np.sqrt(values.diagonal()))
        return np.linalg.eigvalsh((values * scale * scale[:, None])[pick][:, pick])[::-1]
    if job.method.needs_rows:
        values = values[:, [i - 1 for i in predictors(job)]]
    values = np.array(
        expand(values.tolist(), job.options.get("sq", False), job.options.get("prod", False))
    )
    if job.options.get("mean", True):
        z = standardize(values).z[:, pick]
    else:
        z = (values * reciprocal(np.linalg.norm(values, axis=0)))[:, pick]
    singular = np.linalg.svd(z, compute_uv=False)
    return np.r_[singular**2, np.zeros(z.shape[1] - len(singular))]


def condition_number(job: Job) -> float:
    """Return the ratio of the extreme eigenvalues, infinite if the least is lost in rounding."""
    values = eigenvalues(job)
    floor = _floor(job) * values[0]
    return float(values[0] / values[-1]) if values[-1] > floor else np.inf


def finite_condition(job: Job) -> float:
    """As :func:`condition_number`, passing over exact dependences."""
    if job.options.get("predictors") == ():
        return 1.0
    values = eigenvalues(job)
    resolved = values[values > _floor(job) * values[0]]
    return float(values[0] / resolved[-1]) if resolved.size else 1.0


def large_means(job: Job) -> dict[str, float]:
    """Return the ratio of mean to standard deviation, for the columns where it is 10 or more.

    The correlations do not show it, but correcting such a column for its mean costs digits.
    """
    if job.data.is_matrix or not job.options.get("mean", True):
        return {}
    used = set(job.method.columns_used(job, {})) - {job.options.get("weights")}
    with np.errstate(all="ignore"):
        values = job.data.doubles / abs(job.data.doubles).max(axis=0)
        ratios = abs(values.mean(axis=0)) / values.std(axis=0, ddof=1)
    return {
        name: float(ratios[i - 1])
        for i, name in enumerate(job.data.names, 1)
        if i in used and 10 <= ratios[i - 1] < np.inf
    }


def _floor(job: Job) -> float:
    """Return the share of the largest eigenvalue below which another is lost in rounding."""
    return 1e-15 if job.data.is_matrix else 1e-29
