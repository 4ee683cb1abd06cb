"""Which rows each fold of a cross-validation predicts, and which it fits."""

import hashlib
import pickle
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from modern._data._arguments import check_count
from modern._data._messages import option
from modern._data._numbers import Indices
from modern._subsets._columns import Rows

_MIN_ROWS_TO_FIT = 3


class Fold(NamedTuple):
    """Positions among the observations. Without `train`, all the other rows are fitted."""

    test: Indices
    train: Indices | None = None

    def rows_to_fit(self, n: int) -> Indices:
        return np.delete(np.arange(n), self.test) if self.train is None else self.train


def make_folds(rows: Rows, folds: Any, seed: int) -> list[Fold]:
    """Read `folds`: a number, a label for each row, (train, test) pairs, or a splitter.

    Labels and pairs count the rows of the user's table, those of weight 0 too.
    """
    n = len(rows.values)
    kept = np.ones(n, bool) if rows.kept is None else rows.kept
    if is_splitter(folds):
        folds = _split_by(folds, len(kept))
    if not _has_parts(folds):
        found = _by_label(_draw(n, folds, seed))
    elif not (given := list(folds)) or _is_pair(given[0]):
        found = _from_pairs(given, kept)
    elif (labels := as_labels(given, len(kept))) is not None:
        found = _by_label(pd.factorize(labels[kept])[0])
    else:
        raise ValueError(
            f"folds must be a number, a label for each of the {len(kept)} rows, "
            "(train, test) pairs or a splitter"
        )
    if min(len(fold.rows_to_fit(n)) for fold in found) < _MIN_ROWS_TO_FIT:
        raise ValueError(
            f"a fold leaves fewer than {_MIN_ROWS_TO_FIT} rows to fit on: give more rows or folds"
        )
    return found


def fingerprint(folds: Sequence[Fold]) -> bytes:
    """Return a short key that tells these folds from any others."""
    return hashlib.sha256(pickle.dumps(folds)).digest()


def is_splitter(folds: Any) -> bool:
    """Say whether `folds` has a ``split`` method, as scikit-learn's splitters have."""
    return callable(getattr(folds, "split", None)) and not isinstance(folds, str | bytes)


def draw_by_group(groups: Any, n: int, folds: Any, seed: int) -> Indices:
    """Return a fold for each of n rows, the same for all the rows of a group."""
    labels = as_labels(groups, n)
    if labels is None:
        raise ValueError(f"groups must have a label for each of the {n} rows, with no gaps")
    codes, distinct = pd.factorize(labels)
    return _draw(len(distinct), folds, seed)[codes]


def _draw(n: int, folds: Any, seed: int) -> Indices:
    """Deal n things at random into `folds` equal parts."""
    count = check_count(folds, option("folds"), 2)
    return np.random.default_rng(check_count(seed, option("seed"), 0)).permutation(n) % count


def _split_by(splitter: Any, n: int) -> list[Any]:
    try:
        return list(splitter.split(np.zeros((n, 1))))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"folds could not split the rows by their number alone ({error}): "
            "give list(folds.split(X, y, groups))"
        ) from None


def _is_pair(item: Any) -> bool:
    """Tell a (train, test) pair from a label, which may be a tuple too."""
    return _has_parts(item) and any(map(_has_parts, item))


def _has_parts(item: Any) -> bool:
    is_scalar = isinstance(item, str | bytes) or getattr(item, "ndim", None) == 0
    return isinstance(item, Iterable) and not is_scalar


def as_labels(given: Any, n: int) -> Any:
    """Return an array of labels, or None unless there are n of them, with no gaps."""
    given = list(given) if _has_parts(given) else []
    labels = np.fromiter(given, object)
    sound = len(labels) == n and all(isinstance(label, Hashable) for label in given)
    return labels if sound and not pd.isna(labels).any() else None


def _by_label(labels: Indices) -> list[Fold]:
    return [Fold(np.flatnonzero(labels == label)) for label in range(labels.max() + 1)]


def _from_pairs(pairs: Sequence[Any], kept: Any) -> list[Fold]:
    position, found = np.where(kept, kept.cumsum() - 1, -1), []
    for i, pair in enumerate(pairs):
        try:
            train, test = (np.fromiter(position[np.asarray(part)], np.intp) for part in pair)
        except (IndexError, TypeError, ValueError):
            raise ValueError(
                f"split {i} (from 0) of folds is not a (train, test) pair: give each part as "
                f"positions from 0 to {len(kept) - 1}, or as a mask of the {len(kept)} rows"
            ) from None
        if (test >= 0).any():
            found.append(Fold(test[test >= 0], train[train >= 0]))
    if not found:
        raise ValueError("folds has no rows to predict: if it is a generator, make a list of it")
    return found
