"""The search a level at a time, against plain enumeration."""

from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from modern import DataWarning, best_by_size
from modern._subsets.exact import _all_sizes, _breadth


def by_levels(x, **options):
    """Search for the last column, pruning at every level, and with no other search to turn to."""
    with patch.object(_all_sizes, "Search", None), patch.object(_breadth, "_WORTH_PRUNING", 0):
        return best_by_size(x, responses=x.shape[1] - 1, **options)


@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.integers(2, 8),
    st.sampled_from([1, 0.1, 3e-3]),
    st.sampled_from([(), (1,)]),
    st.sets(st.integers(1, 8)),
)
def test_it_equals_enumeration(loss_by_least_squares, seed, p, noise, include, sizes):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(30, 2)) @ rng.normal(size=(2, p + 1)) + noise * rng.normal(
        size=(30, p + 1)
    )
    sizes = sorted(k for k in sizes | {p} if k <= p)
    losses = {
        subset: loss_by_least_squares(x, subset, responses=[p])
        for k in sizes
        for subset in combinations(range(p), k)
        if set(include) <= set(subset)
    }
    best = [min((s for s in losses if len(s) == k), key=losses.get) for k in sizes]
    found = by_levels(x, sizes=sizes, include=include)
    assert [(found[k].selected, found[k].optimal, found[k].gap) for k in found] == [
        (each, True, 0) for each in best
    ]
    winner = min(best, key=lambda s: 30 * np.log(losses[s]) + 2 * len(s))
    [alone] = by_levels(x, sizes=sizes, include=include, by="aic").subsets.values()
    assert alone.selected == winner


def test_an_included_variable_that_is_set_aside_leaves_a_size_fewer(cement):
    with pytest.warns(DataWarning, match="set aside because dependent"):
        found = best_by_size(cement.assign(x5=cement["x1"]), responses="y", include=["x1", "x5"])
    assert (list(found), found[2].selected) == ([2, 3, 4], ("x1", "x2"))


def test_ties_go_to_the_lowest_positions():
    design = scipy.linalg.hadamard(16)[:, 1:8]
    found = by_levels(np.c_[design[:, :6], design @ [1, 2, 1, 2, 0, 0, 1]])
    assert [found[k].selected for k in range(1, 6)] == [
        (1,),
        (1, 3),
        (0, 1, 3),
        (0, 1, 2, 3),
        (0, 1, 2, 3, 4),
    ]


@pytest.mark.parametrize(
    ("effects", "sum_of_two"),
    [([1] * 15, False), ([1] * 14 + [0], False), (range(15), True)],
    ids=["too many ties", "an exact fit", "a dependence"],
)
def test_what_does_not_suit_is_left_to_the_other_search(effects, sum_of_two):
    design = scipy.linalg.hadamard(16)[:, 1:]
    x = np.c_[design[:, :14], design @ list(effects)]
    x[:, 0] = x[:, 1] + x[:, 2] if sum_of_two else x[:, 0]
    with pytest.raises(TypeError, match="not callable"):
        by_levels(x)
    expected = (11, 12, 13) if sum_of_two else (0, 1, 2)
    assert best_by_size(x, responses=14)[3].selected == expected
