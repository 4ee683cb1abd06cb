import pytest
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

import modern.sklearn as estimators
from modern import level_consistency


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
    regressor = estimators.LevelConsistencyRegressor()
    search = GridSearchCV(regressor, {"method": ["least_squares", "max_covariance"]}, cv=3).fit(
        x, y
    )
    fit = getattr(level_consistency(x, y), search.best_params_["method"])
    assert search.score(x, y) == pytest.approx(fit.r**2, rel=1e-10)
