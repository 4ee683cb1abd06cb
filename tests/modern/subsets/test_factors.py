from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from modern import DataWarning, best_by_size, evaluate, stepwise


@st.composite
def problems(draw):
    """Seven predictors, some of them factors and one perhaps nested in another."""
    rng, n = np.random.default_rng(draw(st.integers(0, 10**6))), 60
    table = pd.DataFrame(
        rng.normal(size=(n, 3)) @ rng.normal(size=(3, 9)) + rng.normal(size=(n, 9))
    )
    table = table.set_axis([*"abcdefg", "y", "z"], axis=1) + 2
    for name in draw(st.sets(st.sampled_from("abcdef"), min_size=1, max_size=4)):
        table[name] = pd.qcut(table[name], rng.integers(2, 6), labels=False).astype("category")
        if draw(st.booleans()):
            table["g"] = (table[name].cat.codes // 2 == 0) * 1.0 + (table[name].cat.codes == 0)
    responses = draw(st.sampled_from([["y"], ["y", "z"]]))
    return table[[*"abcdefg", *responses]], {
        "responses": responses,
        "criterion": draw(st.sampled_from(["redundancy", "minimax"])),
        "terms": draw(st.sampled_from(["linear", "linear", "quadratic"])),
        "weights": draw(st.sampled_from([None, rng.uniform(0.1, 3, n)])),
        "intercept": draw(st.booleans()),
    }


def loss(table, subset, responses, criterion, terms, weights, intercept):
    root = np.sqrt(np.ones(len(table)) if weights is None else weights)[:, None]
    columns = [table[name].array for name in subset]
    numbers = [each.to_numpy() for each in columns if each.dtype != "category"]
    dummies = [np.eye(5)[each.codes] for each in columns if each.dtype == "category"]
    products = [a * b for i, a in enumerate(numbers) for b in numbers[i:] if terms == "quadratic"]
    ones = np.ones((len(table), 1)) * intercept
    design = np.column_stack([ones, *numbers, *dummies, *products])
    y = np.column_stack([table[name] for name in responses]) * root
    left, total = (
        ((y - x * root @ np.linalg.lstsq(x * root, y, rcond=1e-10)[0]) ** 2).sum(axis=0)
        for x in (design, ones)
    )
    return (left / total).sum() if criterion == "redundancy" else (left / total).max()


@settings(max_examples=15)
@given(problems())
def test_every_size_equals_enumeration(problem):
    table, options = problem
    for size, found in best_by_size(table, 4, **options).subsets.items():
        least = min(loss(table, each, **options) for each in combinations("abcdefg", size))
        assert len(found.selected) == size
        assert found.loss == pytest.approx(least, abs=1e-9)
        assert found.loss == pytest.approx(loss(table, found.selected, **options), abs=1e-9)


@settings(max_examples=15)
@given(problems())
def test_each_step_is_the_best_of_its_kind(problem):
    table, options = problem
    held = set()
    for step in stepwise(table, 4, switch=1, back_to=2, **options).steps:
        outside = set("abcdefg") - held
        moves = {
            "add": [held | {j} for j in outside],
            "remove": [held - {j} for j in held],
            "switch": [held - {i} | {j} for i in held for j in outside],
        }[step.action]
        least = min(loss(table, sorted(each), **options) for each in moves)
        assert step.loss == pytest.approx(least, abs=1e-9)
        held = set(step.selected)


def test_a_factor_is_tested_on_all_its_dummies(birthwt, in_r):
    found = [
        stepwise(birthwt, 2, responses=each, include=["ui", "race"]).steps[-1].p_value
        for each in ("bwt", ["bwt", "lwt", "age"])
    ]
    assert found == pytest.approx(in_r["race_added"], rel=1e-9)


def test_only_the_levels_that_occur_count(birthwt):
    birthwt["race"] = birthwt["race"].cat.set_categories(["none", "white", "other", "black"])
    birthwt["same"] = pd.Categorical(["a"] * 189, ["a", "b"])
    with pytest.warns(DataWarning, match="constant: 'same'"):
        found = evaluate(birthwt, ["same", "race"], responses="bwt")
    means = birthwt.groupby("race", observed=True)["bwt"].mean()
    assert found.coef["bwt"].to_dict() == pytest.approx(
        {f"race{level}": means[level] - means["white"] for level in ("other", "black")}
    )


def test_a_factor_is_never_silently_a_number(birthwt):
    with pytest.raises(ValueError, match="only a predictor of named responses can be a factor"):
        stepwise(birthwt[["race", "age", "bwt"]], 1)
    for responses in (None, "ftv"):
        with pytest.warns(DataWarning, match="'ftv' is a factor, but here its levels"):
            stepwise(birthwt[["ftv", "age", "bwt"]], 1, responses=responses)
    birthwt.loc[3, "race"] = None
    with pytest.raises(ValueError, match=r"missing values \(NaN\) in column 'race'"):
        stepwise(birthwt, 1, responses="bwt")


def test_too_many_dummies_are_refused_before_they_are_made():
    row = np.arange(300_000)
    table = pd.DataFrame({"shop": pd.Categorical(row % 900), "y": row})
    with pytest.raises(ValueError, match="merge levels of 'shop'"):
        stepwise(table, 1, responses="y")
