"""The methods as scikit-learn estimators.

A selector's ``selected_`` lists what it chose in order of selection, by name if it was fitted on a
DataFrame. As with scikit-learn's own selectors, ``transform`` keeps the columns' original order.

The estimators take the tables that the functions take, and read them in the same way: a column's
label is its name even if it is a number, and a Categorical is a factor.

``sample_weight`` is the functions' `weights`, with one exception. scikit-learn requires that whole
numbers count repeated rows, which changes an F test or an information criterion. There they do so,
with a warning, unless `counts` says which is meant.
"""

from collections.abc import Iterable
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from modern._data._arguments import check_count, check_option
from modern._data._frames import as_frame
from modern._data._messages import quietly, warn
from modern._data._numbers import Names
from modern._data._pairing import check_paired
from modern._data._tables import as_table, as_vector, as_weights
from modern._extras import require
from modern._level._fit import level_consistency
from modern._regression._forward import forward_regression
from modern._subsets._problem import pose
from modern._subsets._results import Subset
from modern._subsets.exact._best_subset import best_subset
from modern._subsets.local._search import local_search
from modern._subsets.sizes._best_by_size import best_by_size
from modern._subsets.sizes._folds import draw_by_group, is_splitter
from modern._subsets.sizes._method import OPTIONS
from modern._subsets.sizes._results import RULES, Sizes
from modern._subsets.stepwise._search import stepwise

require("sklearn", "sklearn", "modern.sklearn")

from sklearn.base import BaseEstimator, RegressorMixin  # noqa: E402
from sklearn.feature_selection import SelectorMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted, validate_data  # noqa: E402

from modern._data._estimators import features_to_fit, new_features, repeats  # noqa: E402

__all__ = [
    "ForwardSelector",
    "InterdependenceSelector",
    "LevelConsistencyRegressor",
    "SubsetSelector",
]


class _Selector(SelectorMixin, BaseEstimator):
    def transform(self, X: Any) -> Any:
        """Return the selected columns of X."""
        check_is_fitted(self)
        return super().transform(new_features(self, X))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _keep(self, features: pd.DataFrame, selected: Names) -> Self:
        self.selected_ = selected
        self.order_ = np.array([features.columns.get_loc(name) for name in selected], dtype=np.intp)
        return self

    def _get_support_mask(self) -> Any:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.order_)


class _SubsetSearch(_Selector):
    sizes_: Sizes | None
    # Groups that are routed to an outer splitter come here too only after `set_fit_request`.
    __metadata_request__fit: ClassVar = {"groups": False}

    def __init__(
        self,
        size: int | str | None = None,
        *,
        method: str = "exact",
        criterion: str = "redundancy",
        include: Any = (),
        exclude: Any = (),
        terms: str = "linear",
        standardize: bool = True,
        switch: int = 0,
        time_limit: float | None = None,
        intercept: bool = True,
        max_size: int | None = None,
        folds: Any = 10,
        one_se: bool = False,
        seed: int = 0,
        counts: bool | None = None,
    ) -> None:
        self.size = size
        self.method = method
        self.criterion = criterion
        self.include = include
        self.exclude = exclude
        self.terms = terms
        self.standardize = standardize
        self.switch = switch
        self.time_limit = time_limit
        self.intercept = intercept
        self.max_size = max_size
        self.folds = folds
        self.one_se = one_se
        self.seed = seed
        self.counts = counts

    def _folds(self, features: pd.DataFrame, y: Any, groups: Any) -> Any:
        """Return `folds` with the target and the groups taken into account."""
        if not (isinstance(self.size, str) and self.size == "cv"):
            return self.folds
        if is_splitter(self.folds):
            return list(self.folds.split(features, y, groups))
        if groups is None:
            return self.folds
        if isinstance(self.folds, Iterable):
            warn("groups is not used, since folds already says which rows are held out")
            return self.folds
        return draw_by_group(groups, len(features), self.folds, self.seed)

    def _search(
        self, features: pd.DataFrame, responses: pd.DataFrame | None, weights: Any, folds: Any
    ) -> Self:
        check_option(self.method, "method", list(OPTIONS))
        data = features if responses is None else pd.concat([features, responses], axis=1)
        shared = ("criterion", "include", "exclude", "terms", "standardize", "intercept")
        options = {name: getattr(self, name) for name in shared}
        options["responses"] = None if responses is None else list(responses.columns)
        if weights is not None:
            options["weights"] = as_weights(weights, features, "sample_weight")
        own = {name: getattr(self, name) for name in OPTIONS[self.method] if hasattr(self, name)}
        if isinstance(self.size, str):
            by = check_option(self.size, "size", RULES)
            self.result_ = self._choose(data, options | own, by, folds)
        else:
            half = max(features.shape[1] // 2, 1)
            size = _nearest_size(data, half, options) if self.size is None else self.size
            self.result_, self.sizes_ = _SEARCHES[self.method](data, size, **options, **own), None
        return self._keep(features, self.result_.selected)

    def _choose(self, data: pd.DataFrame, options: dict[str, Any], by: str, folds: Any) -> Subset:
        rows = None if by == "cv" else repeats(options.get("weights"), self.counts, data.shape[1])
        if rows is not None:
            data, options = data.iloc[rows], options | {"weights": None}
        alone = by if by in ("aic", "bic") else None
        most = None if self.max_size is None else _nearest_size(data, self.max_size, options)
        self.sizes_ = best_by_size(data, most, by=alone, method=self.method, **options)
        one_se = self.one_se and by == "cv"
        return self.sizes_.choose(by, folds=folds, seed=self.seed, one_se=one_se)


def _nearest_size(data: pd.DataFrame, size: int, options: dict[str, Any]) -> int:
    """Return `size`, or the nearest to it that can be selected."""
    posed = options.keys() & {"responses", "include", "exclude", "weights", "intercept"}
    with quietly():
        problem = pose(data, **{name: options[name] for name in posed})
    most = min(check_count(size, "max_size", 1), problem.largest_size)
    return max(most, len(problem.include), 1)


def _last_step(data: pd.DataFrame, size: int, **options: Any) -> Subset:
    return stepwise(data, size, **options).final


_SEARCHES: dict[str, Any] = {"exact": best_subset, "stepwise": _last_step, "local": local_search}


class InterdependenceSelector(_SubsetSearch):
    """Keep the features that best predict the other features. It needs no target.

    Parameters
    ----------
    size : int or {"cv", "bic", "aic", "cp", "adj_r2"}, optional
        By default half of the features, or as many as vary if those are fewer. A word lets
        :meth:`modern.Sizes.choose` decide, which takes `folds`, `one_se` and `seed`. All but "cv"
        need a single target.
    method : {"exact", "stepwise", "local"}
        :func:`modern.best_subset`, :func:`modern.stepwise` or :func:`modern.local_search`, which
        take the other parameters.
    max_size : int, optional
        The largest size to choose from.
    folds : int, array of shape (n,), iterable of (train, test), or splitter
        As in :meth:`modern.Sizes.cross_validate`. A splitter is given X, y and the `groups` of
        :meth:`fit`. With a number of folds, the rows of a group are held out together.
    counts : bool, optional
        Whether `sample_weight` counts repeated rows, for the criteria other than "cv".

    Attributes
    ----------
    selected_, order_
        The chosen features and their positions, in order of selection (exact: column order).
    result_ : modern.Subset
    sizes_ : modern.Sizes or None
        The subsets that were chosen from. For "bic" and "aic" it holds only the winner.
    """

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None, groups: Any = None) -> Self:
        """Select among the columns of X. `y` and `groups` serve only to make the folds."""
        features = features_to_fit(
            self,
            X,
            sample_weight=sample_weight,
            groups=groups,
            ensure_min_samples=2,
            ensure_min_features=2,
        )
        if isinstance(self.size, str) and is_splitter(self.folds):
            check_paired(X, y=y)
        return self._search(features, None, sample_weight, self._folds(features, y, groups))


class SubsetSelector(_SubsetSearch):
    """Keep the features that best predict one target or several.

    The parameters and attributes are those of :class:`InterdependenceSelector`.
    """

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        """Select among the columns of X, for y of shape (n,) or (n, targets)."""
        features = features_to_fit(
            self,
            X,
            y,
            sample_weight,
            groups,
            ensure_min_samples=2,
            multi_output=True,
            y_numeric=True,
        )
        responses = pd.DataFrame(as_frame(y, "y"))
        if len(responses) != len(features):
            raise ValueError(f"y has {len(responses)} rows: give the {len(features)} of X")
        responses = responses.set_axis(features.index)
        names = [f"y{j}" for j in range(responses.shape[1])]
        while features.columns.isin(names).any():
            names = [f"_{name}" for name in names]
        folds = self._folds(features, y, groups)
        return self._search(features, responses.set_axis(names, axis=1), sample_weight, folds)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = tags.target_tags.multi_output = True
        return tags


class ForwardSelector(_Selector):
    """Keep the features that :func:`modern.forward_regression` enters. It takes the parameters.

    `counts` says whether `sample_weight` counts repeated rows.

    Attributes
    ----------
    selected_, order_
        The chosen features and their positions, in order of entry.
    result_ : modern.Regression
    """

    def __init__(
        self,
        *,
        f_enter: float = 2.0,
        max_terms: int | None = None,
        include: Any = (),
        exclude: Any = (),
        intercept: bool = True,
        counts: bool | None = None,
    ) -> None:
        self.f_enter = f_enter
        self.max_terms = max_terms
        self.include = include
        self.exclude = exclude
        self.intercept = intercept
        self.counts = counts

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Select among the columns of X, for y of shape (n,)."""
        features = features_to_fit(self, X, y, sample_weight, ensure_min_samples=2, y_numeric=True)
        options, weights = self.get_params(), sample_weight
        if weights is not None:
            weights = as_weights(weights, features, "sample_weight")
        if (rows := repeats(weights, options.pop("counts"), features.shape[1])) is not None:
            features, y, weights = features.iloc[rows], as_vector(y, features, "y")[rows], None
        self.result_ = forward_regression(features, y, weights=weights, **options)
        return self._keep(features, self.result_.selected)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


class LevelConsistencyRegressor(RegressorMixin, BaseEstimator):
    """Predict from the level and inconsistency of the features: :func:`modern.level_consistency`.

    Parameters
    ----------
    method : {"least_squares", "max_covariance"}
    inconsistency : {"paper", "sd", "raw_sd"}

    Attributes
    ----------
    result_ : modern.LevelConsistency
    """

    def __init__(self, method: str = "least_squares", *, inconsistency: str = "paper") -> None:
        self.method = method
        self.inconsistency = inconsistency

    def fit(self, X: Any, y: Any) -> Self:
        """Fit on at least 7 rows of at least 2 features."""
        check_option(self.method, "method", ("least_squares", "max_covariance"))
        features = features_to_fit(
            self, X, y, ensure_min_samples=7, ensure_min_features=2, y_numeric=True
        )
        self.result_ = level_consistency(features, y, inconsistency=self.inconsistency)
        return self

    def predict(self, X: Any) -> Any:
        """Predict the target for each row of X."""
        check_is_fitted(self)
        X = new_features(self, X)
        is_frame = isinstance(X, pd.DataFrame)
        validate_data(self, X, reset=False, accept_sparse="csr", skip_check_array=is_frame)
        # The columns are now known to be in the order of the fit.
        return self.result_.predict(as_table(X, "X", least_rows=0)[0], self.method)

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return the R^2 of the predictions, if the rows of X and y can be paired."""
        check_paired(X, y=y, sample_weight=sample_weight)
        return super().score(X, as_frame(y, "y"), sample_weight)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        # The model sees only what the features have in common, so it cannot fit the checks' data,
        # where one of ten unrelated features carries the signal.
        tags.regressor_tags.poor_score = tags.input_tags.sparse = True
        return tags
