import pickle

import numpy as np
import pytest

import modern
from modern import DataWarning, Moments
from modern._data import _em

SEARCHES = {
    "best_subset": lambda data, **options: modern.best_subset(data, 2, **options),
    "local_search": lambda data, **options: modern.local_search(data, 2, **options),
    "stepwise": lambda data, **options: modern.stepwise(data, 2, **options).final,
    "best_by_size": lambda data, **options: modern.best_by_size(data, 2, **options)[2],
    "evaluate": lambda data, **options: modern.evaluate(data, ["DERP017"], **options),
}


@pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)
def test_every_search_has_the_same_option(stations, search):
    for missing in (None, "raise"):
        with pytest.raises(ValueError, match="missing values"):
            search(stations, missing=missing)
    with pytest.warns(DataWarning, match="dropped"):
        assert search(stations, missing="drop").to_dict() == search(stations.dropna()).to_dict()
    found = search(stations, missing="em")
    assert found.to_dict() == search(Moments.from_data(stations, "em")).to_dict()
    assert (found.n, found.p_values) == (731, None)


def test_only_gaps_that_matter_cost_rows(birthwt):
    birthwt["w"] = np.arange(len(birthwt)) % 4.0
    options = {"responses": "bwt", "exclude": "age", "weights": "w"}
    expected = modern.best_subset(birthwt.drop(index=[1, 2]), 3, **options)
    for row, column in ((1, "race"), (2, "w"), (3, "age"), (4, "lwt")):  # row 4 has no weight
        birthwt.loc[row, column] = np.nan
    with pytest.warns(DataWarning, match="dropped 2 of 141"):
        assert modern.best_subset(birthwt, 3, missing="drop", **options).coef.equals(expected.coef)


def test_folds_are_labelled_by_the_rows_of_the_table(stations):
    labels, complete = np.arange(731) // 200, stations.notna().all(axis=1)
    with pytest.warns(DataWarning, match="dropped"):
        found = modern.best_by_size(stations, 2, missing="drop").cross_validate(labels)
    assert found.equals(modern.best_by_size(stations[complete], 2).cross_validate(labels[complete]))


def test_cross_validation_is_the_error_of_predicting_each_value_that_is_there(stations):
    labels, responses = np.arange(731) // 250, ["DEBB075", "DEBW103"]
    options = {"responses": responses, "missing": "em", "standardize": False}
    sizes = pickle.loads(pickle.dumps(modern.best_by_size(stations, [3], **options)))
    errors = stations[responses].copy()
    for label in range(3):
        held_out = labels == label
        fit = modern.best_subset(stations[~held_out], 3, **options)
        errors[held_out] -= fit.predict(stations[held_out])
    assert sizes.cross_validate(labels)["cv"][3] == pytest.approx((errors**2).mean().mean())


def test_folds_in_which_em_fails_are_counted(stations, monkeypatch):
    sizes = modern.best_by_size(stations, 1, missing="em")
    monkeypatch.setattr(_em, "MAX_CYCLES", 1)
    with pytest.warns(DataWarning, match="in 3 of 3 folds, EM did not converge"):
        sizes.cross_validate(3)


def test_a_column_that_only_one_fold_has_is_passed_over_there(stations):
    stations.loc[250:, "DEBB075"] = np.nan
    with pytest.warns(DataWarning, match="most values"):
        sizes = modern.best_by_size(stations, 2, missing="em")
    assert sizes.cross_validate(np.arange(731) // 250)["cv"].between(0.4, 1).all()


def test_information_criteria_warn(stations):
    with pytest.warns(DataWarning, match="bic counts the rows with gaps as complete"):
        modern.best_by_size(stations, responses="DEUB001", missing="em").choose("bic")


@pytest.mark.parametrize(
    ("options", "what"),
    [
        ({"terms": "squares"}, "squares"),
        ({"intercept": False}, "fit through the origin"),
        ({"weights": np.ones(731)}, "weights"),
        ({"responses": "DEUB001"}, "factors"),
    ],
)
def test_what_em_cannot_do_is_refused(stations, options, what):
    if what == "factors":
        stations["DERP017"] = (stations["DERP017"] > 10).astype("category")
    with pytest.raises(ValueError, match=f"takes no {what}"):
        modern.best_subset(stations, 1, missing="em", **options)
