"""Nearly exact fits and nearly dependent columns, where rounding is as large as what is sought."""

from itertools import combinations

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

from modern import best_by_size


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([1e-4, 1e-5, 2e-6]), st.sampled_from([0, 1e-4]))
def test_a_nearly_exact_fit_equals_enumeration(engine, loss_by_least_squares, seed, noise, apart):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(25, 2)) @ rng.normal(size=(2, 8)) + rng.normal(size=(25, 8))
    a, b, c, d = rng.permutation(7)[:4]
    x[:, a] = x[:, b] + x[:, c] + apart * rng.normal(size=25)
    x[:, 7] = x[:, c] + x[:, d] + noise * rng.normal(size=25)
    sizes, scores = best_by_size(x, responses=7), {}
    for size in sizes:
        losses = {
            s: loss_by_least_squares(x, s, responses=[7]) for s in combinations(range(7), size)
        }
        least = min(filter(None, losses.values()))
        assert losses[sizes[size].selected] == pytest.approx(least, rel=1e-9, abs=5e-14)
        scores[size] = least * np.exp(2 * size / 25)
    winner = best_by_size(x, responses=7, by="aic").choose("aic").selected
    score = loss_by_least_squares(x, winner, responses=[7]) * np.exp(2 * len(winner) / 25)
    assert score == pytest.approx(min(scores.values()), rel=1e-6, abs=1e-14)


def test_an_exact_fit_stays_exact_beside_nearly_dependent_columns(engine):
    for seed in range(5):
        x = np.random.default_rng(seed).normal(size=(50, 9)).cumsum(axis=1)
        x[:, 1], x[:, 8] = x[:, 0] + 1e-4 * x[:, 1], x[:, 7] + 5
        sizes = best_by_size(x, responses=8)
        assert [sizes[k].selected for k in sizes] == [(*range(k), 7) for k in range(8)]
        assert sizes.choose("bic").selected == (7,)


@pytest.mark.parametrize("step", [1e-11, 1e-13])
def test_effects_near_rounding_error_are_ranked_rightly(kernel, step):
    """The columns are orthogonal, so the best subsets hold the largest effects."""
    design = scipy.linalg.hadamard(64)[:, 1:36]
    y = design @ np.r_[np.sqrt(step * np.arange(1, 34)), 1, np.sqrt(step)]
    sizes = best_by_size(np.c_[design[:, :34], y], responses=34, time_limit=60)
    assert [(sizes[k].selected, sizes[k].optimal) for k in sizes] == [
        (tuple(range(34 - k, 34)), True) for k in range(1, 35)
    ]


def test_subsets_that_differ_only_by_rounding_are_not_all_tried(kernel):
    design = scipy.linalg.hadamard(64)[:, 1:36]
    y = design @ np.r_[np.sqrt(1e-18 * np.arange(1, 34)), 1, np.sqrt(1e-13)]
    sizes = best_by_size(np.c_[design[:, :34], y], responses=34, time_limit=60)
    assert [(sizes[k].selected, sizes[k].optimal) for k in sizes] == [
        ((*range(k), 33), True) for k in range(34)
    ]
