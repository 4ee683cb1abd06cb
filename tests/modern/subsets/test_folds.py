"""Folds as scikit-learn's users write them, against its own cross-validation."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose
from sklearn import model_selection as ms
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline

from modern import DataWarning, best_by_size
from modern.sklearn import InterdependenceSelector, SubsetSelector

ROW = np.arange(47)
GROUPS = ROW // 6


@pytest.fixture
def xy(swiss):
    return swiss.drop(columns="Fertility"), swiss["Fertility"]


@pytest.fixture
def sizes(swiss):
    return best_by_size(swiss, 3, responses="Fertility", standardize=False)


def by_sklearn(x, y, size, splits):
    model = make_pipeline(SubsetSelector(size), LinearRegression())
    errors = -ms.cross_val_score(model, x, y, cv=splits, scoring="neg_mean_squared_error")
    return np.average(errors, weights=[len(test) for _, test in splits])


@pytest.mark.parametrize(
    "splitter",
    [
        ms.KFold(4, shuffle=True, random_state=0),
        ms.TimeSeriesSplit(3),
        ms.ShuffleSplit(3, train_size=20, test_size=20, random_state=0),
        ms.PredefinedSplit(np.where(ROW < 30, -1, 0)),
    ],
    ids=lambda each: type(each).__name__,
)
@pytest.mark.filterwarnings("ignore:.* found no stopping point")
def test_a_splitter_and_its_splits_in_any_form(xy, sizes, splitter):
    splits = list(splitter.split(xy[0]))
    expected = [by_sklearn(*xy, size, splits) for size in sizes]
    masks = [[np.isin(ROW, part) for part in split] for split in splits]
    lists = [[part.tolist() for part in split] for split in splits]
    for folds in (splitter, splits, iter(splits), masks, lists):
        assert_allclose(sizes.cross_validate(folds)["cv"], expected, rtol=1e-9)
        assert sizes.choose("cv", folds=splitter) is sizes[np.argmin(expected) + 1]


def test_labels_may_be_anything(sizes):
    expected = sizes.cross_validate(ROW % 3)
    for labels in (list("abc" * 16)[:47], pd.Series([("a", i % 3) for i in ROW])):
        assert sizes.cross_validate(labels).equals(expected)


def test_splits_count_the_rows_of_weight_zero(swiss):
    kept, splits = ROW % 5 > 0, list(ms.PredefinedSplit(ROW % 5).split())
    weighted = best_by_size(swiss, 2, weights=kept * 1.0).cross_validate(splits)
    assert_allclose(weighted, best_by_size(swiss[kept], 2).cross_validate(ROW[kept] % 5))


@pytest.mark.parametrize("kind", [SubsetSelector, InterdependenceSelector])
@pytest.mark.parametrize("folds", [ms.LeaveOneGroupOut(), 8, 20])
@pytest.mark.filterwarnings("ignore:.* found no stopping point")
def test_a_group_is_held_out_whole(xy, kind, folds):
    fitted = kind("cv", folds=folds).fit(*xy, groups=GROUPS).sizes_
    [(used, _)] = fitted._validated.values()
    assert_allclose(used, fitted.cross_validate(GROUPS))


def test_a_splitter_is_given_the_target(xy):
    x, y, splitter = xy[0], xy[1] > 70, ms.StratifiedKFold(3)
    fitted = SubsetSelector("cv", folds=splitter).fit(x, y).sizes_
    [(used, _)] = fitted._validated.values()
    assert_allclose(used, fitted.cross_validate(splitter.split(x, y)))


def test_routed_groups_come_only_if_they_are_requested(xy):
    with sklearn.config_context(enable_metadata_routing=True):
        nested = SubsetSelector("cv", folds=ms.GroupKFold(2)).set_fit_request(groups=True)
        for selector in (SubsetSelector(2), nested):
            model, outer = make_pipeline(selector, LinearRegression()), ms.GroupKFold(2)
            scores = ms.cross_val_score(model, *xy, cv=outer, params={"groups": GROUPS})
            assert np.isfinite(scores).all()


def test_groups_that_cannot_be_used(xy):
    with pytest.warns(DataWarning, match="groups is not used"):
        SubsetSelector("cv", folds=ROW % 2).fit(*xy, groups=GROUPS)
    for groups in (GROUPS[1:], np.where(ROW, GROUPS, np.nan), 3):
        with pytest.raises(ValueError, match="groups must have a label for each of the 47"):
            SubsetSelector("cv").fit(*xy, groups=groups)


@pytest.mark.parametrize(
    ("folds", "message"),
    [
        (iter(()), "if it is a generator"),
        ([(ROW[:30], [47])], "split 0 .* positions from 0 to 46"),
        ([(ROW[:30], [40]), (ROW[:30], [0.5])], "split 1"),
        ([(ROW, ROW, ROW)], "not a .train, test. pair"),
        ([(ROW[:30], 40)], "not a .train, test. pair"),
        ([(ROW[:2], ROW[2:])], "fewer than 3 rows"),
        (ms.GroupKFold(3), r"give list\(folds.split\(X, y, groups\)\)"),
        (ms.StratifiedKFold(3), r"give list\(folds.split"),
        (np.ones((47, 2)), "a label for each of the 47 rows"),
        ("ten", "must be a whole number"),
        ([(ROW[:30], ROW[30:])], "one split has no standard error"),
    ],
)
def test_refusals(sizes, folds, message):
    with pytest.raises(ValueError, match=message):
        sizes.choose("cv", folds=folds, one_se=True)
