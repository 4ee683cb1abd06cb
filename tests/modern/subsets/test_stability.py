import json
import pickle
from collections import Counter
from itertools import combinations

import numpy as np
import pytest

import modern
from modern import DataWarning
from modern._subsets._problem import read
from modern._subsets._stability import Resampling


def draws(n, block, count):
    values = np.random.default_rng(0).normal(size=(n, 2))
    resampling = Resampling(read(values, None, "linear", None, (), False), count, 0, block)
    rng = np.random.default_rng(0)
    return [resampling.draw(rng) for _ in range(count)]


def test_the_counts_are_those_of_enumerating_each_resample(factor_data, loss_by_least_squares):
    x, pairs = factor_data(5, n=30), list(combinations(range(5), 2))
    expected = Counter(
        min(pairs, key=lambda pair: loss_by_least_squares(x[rows], pair))
        for rows in draws(30, None, 25)
    )
    found = pickle.loads(pickle.dumps(modern.stability(x, 2, resamples=25)))
    assert len(expected) > 1
    assert dict(found.subsets[["selected", "frequency"]].to_numpy()) == {
        pair: count / 25 for pair, count in expected.items()
    }
    assert found.frequency.to_dict() == {
        j: sum(expected[pair] for pair in pairs if j in pair) / 25 for j in range(5)
    }
    assert found.frequency.is_monotonic_decreasing
    losses = [loss_by_least_squares(x, pair) for pair in found.subsets["selected"]]
    assert found.subsets["loss"].tolist() == pytest.approx(losses)
    assert f"in {expected[found.best.selected]} of 25 resamples" in repr(found)
    assert json.loads(json.dumps(found.to_dict()))["resamples"] == 25
    assert not found.frequency.equals(modern.stability(x, 2, 25, seed=1).frequency)


def test_blocks_are_runs_that_give_each_row_the_same_chance():
    drawn = np.array(draws(23, 4, 2000))
    assert (np.delete(np.diff(drawn) % 23, [3, 7, 11, 15, 19], axis=1) == 1).all()
    assert np.bincount(drawn.ravel()) / 2000 == pytest.approx(np.ones(23), abs=0.1)


def test_rows_with_one_label_are_drawn_together():
    for rows in draws(12, list("abcdef") * 2, 5):
        first, second = np.bincount(rows, minlength=12).reshape(2, 6)
        assert (first.tolist(), first.sum()) == (second.tolist(), 6)
        assert first.max() > 1


def test_gaps_quotas_and_a_time_series(stations):
    options = {"groups": {"g": ["DEBW103", "DEUB001"]}, "per_group": 2, "missing": "em"}
    with pytest.warns(DataWarning, match="neighbouring rows are alike"):
        modern.stability(stations, 3, 1, **options)
    found = modern.stability(stations, 3, 5, block=30, **options)
    assert found.best.selected == modern.best_subset(stations, 3, **options).selected
    assert found.frequency[["DEBW103", "DEUB001"]].tolist() == [1, 1]
    assert found.frequency.sum() == pytest.approx(3)


def test_a_factor_counts_once_and_a_response_not_at_all(birthwt):
    shuffled = birthwt.sample(frac=1, random_state=0)
    found = modern.stability(shuffled, 3, 5, responses="bwt", exclude="age", method="stepwise")
    assert set(found.frequency.index) == set(birthwt) - {"bwt", "age"}
    assert found.frequency.sum() == pytest.approx(3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"resamples": 0}, "from 1 to 100000"),
        ({"block": 10}, "from 1 to 9, so that there are at least 5 blocks"),
        ({"block": [1, 2]}, "a label for each of the 47 rows"),
        ({"block": np.arange(47) % 2}, "2 different labels"),
    ],
)
def test_refusals(swiss, options, message):
    with pytest.raises(ValueError, match=message):
        modern.stability(swiss, 2, **options)


def test_moments_cannot_be_resampled(swiss):
    with pytest.raises(ValueError, match="needs the rows"):
        modern.stability(modern.Moments.from_data(swiss), 2)
