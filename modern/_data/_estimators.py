"""What scikit-learn's estimators are given, brought to what the functions take.

Only :mod:`modern.sklearn` imports this. The functions judge the data themselves, so that both
accept the same. scikit-learn records the names, and refuses arrays in the words it insists on.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import validate_data

from modern._data._frames import as_frame, has_row_labels, is_dask, is_sparse
from modern._data._messages import listing, warn
from modern._data._numbers import Floats, Indices
from modern._data._pairing import check_paired
from modern._data._tables import check_aligned, names_of

NO_TARGET = "no_validation"
_MAX_REPEATED_CELLS = 100_000_000


def features_to_fit(
    estimator: Any,
    X: Any,
    y: Any = NO_TARGET,
    sample_weight: Any = None,
    groups: Any = None,
    **checks: Any,
) -> pd.DataFrame:
    """Return X with its names and types, and its rows labelled as y's and the weights' are."""
    check_paired(X, y=y, sample_weight=sample_weight, groups=groups)
    for what, other in (("y", y), ("sample_weight", sample_weight)):
        check_aligned(other, X, what)
    frame = _named(X)
    if frame is None:
        validate_data(estimator, X, _plain(y), accept_sparse="csr", **checks)
        frame = pd.DataFrame(as_frame(X, "X"), copy=False)
        estimator._labels = None
    else:
        validate_data(estimator, _for_names(frame), y, skip_check_array=True)
        estimator._labels = names_of(frame)
        frame = frame.set_axis(frame.columns.to_flat_index(), axis=1)
    index = next(
        (argument.index for argument in (X, y, sample_weight) if has_row_labels(argument)), None
    )
    return frame.set_axis(index) if index is not None and len(index) == len(frame) else frame


def new_features(estimator: Any, X: Any) -> Any:
    """Return new rows as scikit-learn can read them, if they have the columns of the fit."""
    labels = getattr(estimator, "_labels", None)
    if isinstance(X, pd.Series) and estimator.n_features_in_ > 1:
        X = X.to_frame().T.infer_objects()
    if np.ma.isMaskedArray(X):
        return as_frame(X, "X")
    if (frame := _named(X)) is None:
        return X
    unchecked = labels is not None and not hasattr(estimator, "feature_names_in_")
    if unchecked and names_of(frame) != labels:
        raise ValueError(
            f"X has the columns {listing(frame.columns)}: give those of the fit, "
            f"{listing(labels or ())}, in that order"
        )
    return _for_names(frame)


def repeats(weights: Floats | None, counts: bool | None, width: int) -> Indices | None:
    """Return the rows, each as often as its weight says, if the weights count observations.

    scikit-learn requires that of whole numbers, whereas a weight of the functions, as of R's lm,
    leaves a row one observation. It matters only to tests and to information criteria.
    """
    if weights is None or counts is False or set(np.unique(weights)) <= {0.0, 1.0}:
        return None
    if (weights % 1).any():
        if counts:
            raise ValueError("sample_weight has fractions, so cannot count rows: drop counts=True")
        return None
    if weights.sum() * width > _MAX_REPEATED_CELLS:
        raise ValueError(
            f"sample_weight counts {weights.sum():,.0f} rows, which are too many to repeat: "
            "use counts=False, which leaves each row one observation"
        )
    if counts is None:
        warn(
            "sample_weight is whole numbers, so it counts repeated rows, as in scikit-learn: say "
            "counts=True if that is meant, or counts=False to weigh rows as the functions do"
        )
    return np.repeat(np.arange(len(weights)), weights.astype(np.intp))


def _named(X: Any) -> pd.DataFrame | None:
    """Return X as a DataFrame, if it is of a kind that names its columns."""
    has_names = isinstance(X, Mapping | pd.Series) or (isinstance(X, np.ndarray) and X.dtype.names)
    if is_sparse(X) or not (has_names or is_dask(X) or hasattr(type(X), "columns")):
        return None
    frame = as_frame(X, "X")
    return frame if isinstance(frame, pd.DataFrame) else None


def _for_names(frame: pd.DataFrame) -> pd.DataFrame:
    """Hide labels that are not all strings, since scikit-learn refuses a mixture."""
    if all(isinstance(name, str) for name in frame.columns):
        return frame
    return frame.set_axis(range(frame.shape[1]), axis=1)


def _plain(y: Any) -> Any:
    """Return a target that scikit-learn can read, whatever library it came from."""
    frame = _named(y)
    return y if frame is None else frame.squeeze(axis=1)
