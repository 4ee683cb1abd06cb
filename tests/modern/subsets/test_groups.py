"""Quotas for groups of columns, against plain enumeration."""

import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from modern import DataWarning, Moments, best_by_size, best_subset, local_search

HALVES = {"left": [0, 1, 2, 3], "right": [4, 5, 6]}


def meets(subset, groups, per_group):
    counts = {name: len(set(subset) & set(columns)) for name, columns in groups.items()}
    return all(least <= counts[name] <= most for name, (least, most) in per_group.items())


@st.composite
def problems(draw):
    """Data with up to two dependences, the options, and every subset that they allow."""
    rng, p = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(6, 9))
    x = rng.standard_normal((30, 2)) @ rng.standard_normal((2, p)) + rng.standard_normal((30, p))
    for _ in range(rng.integers(3)):
        a, b, c = rng.permutation(p)[:3]
        x[:, a] = x[:, b] + rng.integers(2) * x[:, c]
    order, labels = rng.permutation(p).tolist(), rng.permutation(p) % rng.integers(3, 5)
    responses, include, exclude = (
        order[i : i + rng.integers(n)] for i, n in [(0, 3), (2, 2), (3, 2)]
    )
    groups = {g: np.flatnonzero(labels == g).tolist() for g in range(3)}
    per_group = {g: [(1, 1), (0, 1), (1, 2), (2, 3), (1, 9)][rng.integers(5)] for g in groups}
    free = sorted(set(order) - {*responses, *include, *exclude})
    subsets = [tuple(sorted((*include, *rest))) for k in range(p) for rest in combinations(free, k)]
    scoring = {"criterion": rng.choice(["redundancy", "minimax"]), "responses": responses or None}
    search = {"include": include, "exclude": exclude, "groups": groups, "per_group": per_group}
    return x, scoring, search, [s for s in subsets if len(s) < p and meets(s, groups, per_group)]


@pytest.mark.filterwarnings("ignore::modern.DataWarning")
@settings(max_examples=30)
@given(problems(), st.sampled_from([1, 3]))
def test_every_size_equals_enumeration(engine, loss_by_least_squares, problem, top):
    x, scoring, search, subsets = problem
    losses = {s: loss_by_least_squares(x, s, **scoring) for s in subsets if s}
    losses = {s: loss for s, loss in losses.items() if loss is not None}
    if not losses:
        with pytest.raises(ValueError, match="per_group"):
            best_by_size(x, **scoring, **search)
        return
    sizes = best_by_size(x, top=top, threads=2, **scoring, **search)
    assert set(sizes) == set(map(len, losses))
    for size in sizes:
        rivals = {s: loss for s, loss in losses.items() if len(s) == size}
        expected = sorted(rivals.values())[:top]
        for best in (sizes[size], best_subset(x, size, top=top, **scoring, **search)):
            found = [rivals[each.selected] for each in (best, *best.runners_up)]
            assert best.optimal
            assert found == pytest.approx(expected, rel=1e-8, abs=1e-11)
            assert best.selected == min(s for s in rivals if rivals[s] <= expected[0] + 1e-13)


def test_a_factor_counts_once_in_its_group(engine, birthwt):
    groups = {"history": ["ptl", "ht", "ui", "ftv"], "mother": ["age", "lwt", "race", "smoke"]}
    per_group, names = {"history": (0, 1), "mother": (2, 3)}, groups["history"] + groups["mother"]
    table = birthwt[[*names, "bwt"]]

    def rss(subset):
        x = np.c_[np.ones(len(table)), pd.get_dummies(table[list(subset)]).to_numpy(float)]
        return ((table["bwt"] - x @ np.linalg.lstsq(x, table["bwt"])[0]) ** 2).sum()

    sizes = best_by_size(table, responses="bwt", groups=groups, per_group=per_group)
    assert list(sizes) == [2, 3, 4]
    for size in sizes:
        allowed = [s for s in combinations(names, size) if meets(s, groups, per_group)]
        assert sizes[size].selected == min(allowed, key=rss)


def test_interchangeable_variables_are_told_apart_by_their_groups(engine):
    groups = {g: range(4 * g, 4 * g + 4) for g in range(3)}
    best = best_subset(Moments.from_matrix(0.5 + 0.5 * np.eye(12)), 6, groups=groups, per_group=2)
    assert (best.selected, best.optimal) == ((0, 1, 4, 5, 8, 9), True)


def test_a_copy_in_another_group_is_left_to_that_group(factor_data):
    x = factor_data(5)
    x[:, 2] = x[:, 0] = x.sum(axis=1)
    assert best_subset(x, 2, groups={"a": [0, 1], "b": [2]}, per_group=1).selected == (1, 2)


@pytest.mark.parametrize("terms", ["linear", "squares"])
def test_local_and_stopped_searches_keep_the_quotas(factor_data, terms):
    options = {"groups": HALVES, "per_group": {"left": 3, "right": (0, 1)}, "terms": terms}
    x, limits = factor_data(9), {"left": (3, 3), "right": (0, 1)}
    assert local_search(x, 4, **options).selected == best_subset(x, 4, **options).selected
    assert meets(best_subset(x, 4, time_limit=0, **options).selected, HALVES, limits)


def test_cross_validation_and_bic_keep_the_quotas():
    x = np.random.default_rng(0).normal(size=(60, 8))
    x[:, 7] += 3 * x[:, 0]
    groups = {"best": iter([0])}
    barred = best_by_size(x, responses=7, groups=groups, per_group=0)
    excluded = best_by_size(x, responses=7, exclude=0)
    pd.testing.assert_frame_equal(barred.cross_validate(3), excluded.cross_validate(3))
    options = {"responses": 7, "groups": HALVES, "per_group": {"right": (2, None)}}
    with warnings.catch_warnings(action="error", category=DataWarning):
        winner = best_by_size(x, by="bic", **options).choose("bic")
    assert winner.selected == best_by_size(x, **options).choose("bic").selected
    assert meets(winner.selected, HALVES, {"right": (2, 3)})


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (3, {"per_group": 2}, "size is 3, but the groups need 4 variables"),
        (5, {"per_group": 1}, "size is 5, but the groups allow only 4"),
        (8, {"per_group": 4}, "group 'right' must give 4, but only 3 of its columns"),
        (4, {"per_group": 2, "exclude": [4, 5]}, "group 'right' must give 2, but only 1"),
        (3, {"per_group": 1, "include": [0, 1]}, "group 'left' may give 1, but `include` names 2"),
        (3, {"per_group": {"right": 3}}, "too few columns of 'right' are independent"),
        (2, {"per_group": {"rihgt": 1}}, "did you mean 'right'"),
        (2, {"per_group": (2, 1)}, "the most in `per_group` for 'left' is 1"),
        (2, {"per_group": 1.5}, "is 1.5, but must be a whole number"),
        (2, {}, "together, or neither"),
        (2, {"per_group": 1, "groups": [[0, 1]]}, "must map each group's name"),
        (2, {"per_group": 1, "groups": {"a": [0, 1], "b": [1]}}, "1 is in both the groups"),
        (2, {"per_group": 1, "groups": {"a": [77]}}, "group 'a' names 77, which is not a column"),
    ],
)
def test_an_impossible_demand_is_named(factor_data, size, options, message):
    x = factor_data(9)
    x[:, 6] = x[:, 4] + x[:, 5]
    with pytest.raises(ValueError, match=message):
        best_subset(x, size, **{"groups": HALVES, **options})


def test_the_empty_model_is_not_recommended_where_the_quotas_forbid_it():
    x = scipy.linalg.hadamard(32)[:, 1:9]  # no column predicts another
    with pytest.warns(DataWarning, match="selecting nothing"):
        best_by_size(x, responses=7, groups=HALVES, per_group=(0, 2)).choose("bic")
    with warnings.catch_warnings(action="error", category=DataWarning):
        best_by_size(x, responses=7, groups=HALVES, per_group=(1, 2)).choose("bic")


def test_a_stepwise_search_refuses_groups(factor_data):
    with pytest.raises(ValueError, match="does not apply to the stepwise search"):
        best_by_size(factor_data(9), method="stepwise", groups=HALVES, per_group=1)
