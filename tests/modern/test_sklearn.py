import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import modern.sklearn as estimators
from modern import DataWarning, best_by_size, best_subset, forward_regression, level_consistency


@pytest.mark.filterwarnings("ignore::modern.DataWarning", "ignore:No features were selected")
@pytest.mark.parametrize("name", estimators.__all__)
def test_every_estimator_check_passes(name):
    estimator = getattr(estimators, name)()
    results = estimator_checks.check_estimator(estimator, on_fail=None)
    assert len(results) > 40
    assert [each["check_name"] for each in results if each["status"] != "passed"] == []
    estimator_checks.check_dataframe_column_names_consistency(name, estimator)


def test_names_and_the_order_of_selection_are_kept(cement):
    x, y = cement.iloc[:, :4], cement["y"]
    for selector in (
        estimators.ForwardSelector(max_terms=2),
        estimators.SubsetSelector(2, method="stepwise"),
    ):
        selector.set_output(transform="pandas").fit(x, y)
        assert (selector.selected_, selector.order_.tolist()) == (
            ("x4", "x1"),
            [3, 0],
        )  # as in leaps
        assert selector.transform(x).equals(x[["x1", "x4"]])
    assert estimators.SubsetSelector(2).fit(x.to_numpy(), y).selected_ == (0, 1)


def test_unsupervised_and_multi_output(swiss):
    kept = estimators.InterdependenceSelector(2).fit(swiss).get_feature_names_out()
    assert kept.tolist() == ["Examination", "Infant.Mortality"]  # as in subselect
    selector = estimators.SubsetSelector(1).fit(swiss.iloc[:, 2:], swiss.iloc[:, :2])
    assert selector.selected_ == ((swiss.corr().iloc[2:, :2] ** 2).sum(axis=1).idxmax(),)


def test_pipelines_and_grid_search(attitude):
    x, y = attitude
    pipeline = make_pipeline(estimators.SubsetSelector(), LinearRegression())
    search = GridSearchCV(pipeline, {"subsetselector__size": [1, 2, 5]}, cv=3).fit(x, y)
    assert "complaints" in search.best_estimator_[0].selected_
    regressor = estimators.LevelConsistencyRegressor(inconsistency="sd")
    search = GridSearchCV(regressor, {"method": ["least_squares", "max_covariance"]}, cv=3).fit(
        x, y
    )
    fit = getattr(level_consistency(x, y, inconsistency="sd"), search.best_params_["method"])
    assert search.score(x, y) == pytest.approx(fit.r**2, rel=1e-10)


@pytest.mark.parametrize("by", ["bic", "aic", "cp", "adj_r2", "cv"])
@pytest.mark.parametrize("method", ["exact", "stepwise", "local"])
@pytest.mark.filterwarnings("ignore:.* found no stopping point")
def test_a_rule_chooses_the_size(attitude, by, method):
    (x, y), weights = attitude, np.linspace(0.5, 2, 30)
    selector = estimators.SubsetSelector(by, method=method, max_size=3, folds=3, seed=4)
    sizes = best_by_size(x.assign(y=y), 3, responses="y", weights=weights)
    expected = sizes.choose(by, folds=3, seed=4).selected
    assert {*selector.fit(x, y, sample_weight=weights).selected_} == {*expected}


def test_the_default_size_is_one_that_can_be_had(cement):
    x = cement[["x1", "x2"]].assign(p=0, q=1, r=2, s=3)
    with pytest.warns(DataWarning, match="constant"):
        assert estimators.SubsetSelector().fit(x, cement["y"]).selected_ == ("x1", "x2")
    selector = estimators.InterdependenceSelector(include=["x1", "x2", "x3"])
    assert selector.fit(cement).selected_ == ("x1", "x2", "x3")


def outcome(call):
    try:
        return call()
    except ValueError:
        return "refused"


INPUTS = {
    "labels from 1": lambda x, y: (x.set_axis([4, 3, 2, 1], axis=1), y),
    "mixed labels": lambda x, y: (x.set_axis([1, "b", 0, 2.5], axis=1), y),
    "two rows of labels": lambda x, y: (pd.concat({"a": x}, axis=1), y),
    "dict": lambda x, y: (x.to_dict("list"), y.tolist()),
    "arrow": lambda x, y: (pa.Table.from_pandas(x), pa.chunked_array([y])),
    "sparse": lambda x, y: (scipy.sparse.csc_array(x), y),
    "own index": lambda x, y: (x[::-1], y[::-1]),
    "factor": lambda x, y: (x.assign(x1=pd.qcut(y, 4, [*"dabc"])), y),
    "float32": lambda x, y: ((x / 7 + 900).astype("float32").assign(x3=lambda t: t.x1 + t.x2), y),
    "misaligned": lambda x, y: (x, y.sort_values()),
    "masked": lambda x, y: (np.ma.masked_greater(x.to_numpy(), 60), y),
    "masked y": lambda x, y: (x, np.ma.masked_greater(y.to_numpy(), 110)),
    "digits as text": lambda x, y: (x.astype(str).to_numpy(), y),
    "dates": lambda x, y: (x.assign(x1=pd.date_range("2020", periods=13)), y),
}


@pytest.mark.filterwarnings("ignore:set aside because dependent", "ignore:the level correlates")
@pytest.mark.parametrize("kind", INPUTS)
def test_estimators_and_functions_agree(cement, kind):
    x, y = INPUTS[kind](cement.iloc[:, :4], cement["y"])
    expected = outcome(lambda: forward_regression(x, y, f_enter=0, max_terms=2).selected)
    assert (expected == "refused") == (kind in [*INPUTS][-5:])
    for selector in (
        estimators.ForwardSelector(f_enter=0, max_terms=2),
        estimators.SubsetSelector(2, method="stepwise"),
    ):
        assert outcome(lambda: selector.fit(x, y).selected_) == expected  # noqa: B023
        assert expected == "refused" or selector.transform(x).shape == (13, 2)
    if kind != "factor":
        regressor = estimators.LevelConsistencyRegressor()
        found = outcome(lambda: regressor.fit(x, y).predict(x).tolist())
        assert found == outcome(lambda: level_consistency(x, y).predict(x).tolist())


def test_numbers_as_labels_are_not_positions(cement):
    x, y = cement.iloc[:, :4].set_axis([1, 2, 3, 4], axis=1), cement["y"]
    selector = estimators.SubsetSelector(2, exclude=[2]).fit(x, y)
    expected = best_subset(x.assign(y=y), 2, responses="y", exclude=[2]).selected
    assert selector.selected_ == expected == (1, 4)
    assert selector.transform(x.iloc[0]).tolist() == [x.loc[0, [1, 4]].tolist()]
    with pytest.raises(ValueError, match="in that order"):
        selector.transform(x[[4, 3, 2, 1]])


def test_whole_weights_count_rows_unless_told_otherwise(attitude):
    (x, y), weights = attitude, np.arange(30) % 4
    rows = np.repeat(np.arange(30), weights)
    with pytest.warns(DataWarning, match="counts repeated rows"):
        counted = estimators.ForwardSelector().fit(x, y, sample_weight=weights).result_
    repeated = forward_regression(x.iloc[rows], y.iloc[rows])
    assert (counted.selected, counted.df) == (repeated.selected, repeated.df)
    expected = forward_regression(x, y, weights=weights)
    for counts, scale in ((False, 1), (None, 0.3)):
        found = estimators.ForwardSelector(counts=counts).fit(x, y, scale * weights).result_
        assert (found.selected, found.df) == (expected.selected, expected.df)
