"""The methods as scikit-learn estimators.

A selector's ``selected_`` lists what it chose in order of selection, by name if it was fitted on a
DataFrame. As with scikit-learn's own selectors, ``transform`` keeps the columns' original order.
"""

from typing import Any, Self

import numpy as np
import pandas as pd

from modern._data._arguments import check_option
from modern._data._numbers import Names
from modern._extras import require
from modern._level._fit import level_consistency
from modern._regression._forward import forward_regression
from modern._subsets.exact._best_subset import best_subset
from modern._subsets.stepwise._search import stepwise

require("sklearn", "sklearn", "modern.sklearn")

from sklearn.base import BaseEstimator, RegressorMixin  # noqa: E402
from sklearn.feature_selection import SelectorMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted, validate_data  # noqa: E402

__all__ = [
    "ForwardSelector",
    "InterdependenceSelector",
    "LevelConsistencyRegressor",
    "SubsetSelector",
]


def _labelled(estimator: Any, X: Any) -> pd.DataFrame:
    return pd.DataFrame(X, columns=getattr(estimator, "feature_names_in_", None))


class _Selector(SelectorMixin, BaseEstimator):
    def _keep(self, features: pd.DataFrame, selected: Names) -> Self:
        self.selected_ = selected
        self.order_ = features.columns.get_indexer(list(selected))
        return self

    def _get_support_mask(self) -> Any:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.order_)


class _SubsetSearch(_Selector):
    def __init__(
        self,
        size: int | None = None,
        *,
        method: str = "exact",
        criterion: str = "redundancy",
        include: Any = (),
        exclude: Any = (),
        terms: str = "linear",
        standardize: bool = True,
        switch: int = 0,
        time_limit: float | None = None,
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

    def _search(self, features: pd.DataFrame, responses: pd.DataFrame | None) -> Self:
        size = max(features.shape[1] // 2, 1) if self.size is None else self.size
        data = pd.concat([features, responses], axis=1)
        shared = ("criterion", "include", "exclude", "terms", "standardize")
        options = {name: getattr(self, name) for name in shared}
        options["responses"] = None if responses is None else list(responses.columns)
        if check_option(self.method, "method", ("exact", "stepwise")) == "exact":
            self.result_ = best_subset(data, size, time_limit=self.time_limit, **options)
        else:
            self.result_ = stepwise(data, size, switch=self.switch, **options).final
        return self._keep(features, self.result_.selected)


class InterdependenceSelector(_SubsetSearch):
    """Keep the features that best predict the other features. It needs no target.

    Parameters
    ----------
    size : int, optional
        By default half of the features.
    method : {"exact", "stepwise"}
        :func:`modern.best_subset` or :func:`modern.stepwise`, which take the other parameters.

    Attributes
    ----------
    selected_, order_
        The chosen features and their positions, in order of selection (exact: column order).
    result_ : modern.Subset
    """

    def fit(self, X: Any, y: Any = None) -> Self:
        """Select among the columns of X. `y` is ignored."""
        X = validate_data(self, X, ensure_min_samples=2, ensure_min_features=2)
        return self._search(_labelled(self, X), None)


class SubsetSelector(_SubsetSearch):
    """Keep the features that best predict one target or several.

    The parameters and attributes are those of :class:`InterdependenceSelector`.
    """

    def fit(self, X: Any, y: Any) -> Self:
        """Select among the columns of X, for y of shape (n,) or (n, targets)."""
        X, y = validate_data(self, X, y, ensure_min_samples=2, multi_output=True, y_numeric=True)
        features, responses = _labelled(self, X), pd.DataFrame(y).add_prefix("y")
        while responses.columns.isin(features.columns).any():
            responses = responses.add_prefix("_")
        return self._search(features, responses)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = tags.target_tags.multi_output = True
        return tags


class ForwardSelector(_Selector):
    """Keep the features that :func:`modern.forward_regression` enters. It takes the parameters.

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
    ) -> None:
        self.f_enter = f_enter
        self.max_terms = max_terms
        self.include = include
        self.exclude = exclude
        self.intercept = intercept

    def fit(self, X: Any, y: Any) -> Self:
        """Select among the columns of X, for y of shape (n,)."""
        X, y = validate_data(self, X, y, ensure_min_samples=2, y_numeric=True)
        features = _labelled(self, X)
        self.result_ = forward_regression(features, y, **self.get_params())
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

    Attributes
    ----------
    result_ : modern.LevelConsistency
    """

    def __init__(self, method: str = "least_squares") -> None:
        self.method = method

    def fit(self, X: Any, y: Any) -> Self:
        """Fit on at least 7 rows of at least 2 features."""
        check_option(self.method, "method", ("least_squares", "max_covariance"))
        X, y = validate_data(
            self, X, y, ensure_min_samples=7, ensure_min_features=2, y_numeric=True
        )
        self.result_ = level_consistency(_labelled(self, X), y)
        return self

    def predict(self, X: Any) -> Any:
        """Predict the target for each row of X."""
        check_is_fitted(self)
        return self.result_.predict(validate_data(self, X, reset=False), self.method)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        # The model sees only what the features have in common, so it cannot fit the checks' data,
        # where one of ten unrelated features carries the signal.
        tags.regressor_tags.poor_score = True
        return tags
