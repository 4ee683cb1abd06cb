"""How finely each column was held, and so what in it may be only rounding error."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from modern._data._numbers import DEPENDENT, EPS, Floats

_CONSTANT_WITHIN = 4  # standard deviation, in units of precision times the mean
_DEPENDENT_WITHIN = 2  # residual standard deviation, in units of precision times the values
_COARSEST = 1e-4  # a column with this share of its variance left is never called dependent
_NEARLY_CONSTANT = 1e-9


def precision_of(frame: pd.DataFrame | NDArray[Any], values: Floats) -> Floats:
    """Return the relative spacing of each column's numbers: 2e-16 for doubles, 1e-7 for float32.

    `values` are the columns of `frame` as doubles. Whole numbers that their type holds exactly
    have no rounding error: they get 0 wherever that could make a difference.
    """
    if isinstance(frame, pd.DataFrame):
        dtypes = frame.dtypes.tolist()
        spacings = {dtype: _spacing(dtype) for dtype in set(dtypes)}
        precision = np.array([spacings[dtype] for dtype in dtypes], dtype=float)
    else:
        precision = np.full(values.shape[1], _spacing(frame.dtype))
    if not len(values):
        return precision
    ends_agree = np.abs(values[0] / 2 - values[-1] / 2) <= _NEARLY_CONSTANT * np.abs(values[0])
    doubtful = np.flatnonzero((precision > EPS) | ends_agree)
    doubtful = doubtful[values[0, doubtful] % 1 == 0]
    part = values[:, doubtful]
    exact = (part == np.rint(part)) & (np.abs(part) * precision[doubtful] < 2)
    precision[doubtful[exact.all(axis=0)]] = 0.0
    return precision


def is_constant(mean: Floats, sd: Floats, precision: Floats) -> NDArray[np.bool_]:
    """Say which columns vary by no more than rounding, as a total of shares does."""
    return sd <= _CONSTANT_WITHIN * precision * np.abs(mean)


def dependence_thresholds(mean: Floats, sd: Floats, precision: Floats) -> Floats:
    """Return the share of each column's variance that rounding could leave of a dependent one."""
    offset = np.divide(mean, sd, out=np.zeros(len(sd)), where=sd > 0)
    error = _DEPENDENT_WITHIN * precision * np.hypot(1.0, offset)
    return np.clip(error * error, DEPENDENT, _COARSEST)


def _spacing(dtype: Any) -> float:
    held = getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", dtype))
    is_float = isinstance(held, np.dtype) and held.kind == "f"
    return max(float(np.finfo(held).eps), EPS) if is_float else EPS
