import numpy as np
import pytest

import modern
from modern import DataWarning, Moments

# With correlations of 1/2 throughout, k variables explain k / (2k + 2) of each other one.
EVEN = Moments.from_matrix((np.eye(6) + 1) / 2)


@pytest.mark.parametrize(
    ("value", "of", "size"),
    [
        (0.25, "criterion", 1),
        (0.26, "criterion", 2),
        (0.4, "criterion", 4),
        ((3 + 3 * 3 / 8) / 6, "variance", 3),
        (0.69, "variance", 4),
    ],
)
def test_the_smallest_subset_that_reaches_a_value(value, of, size):
    assert len(modern.best_by_size(EVEN).smallest(value, of).selected) == size


def test_minimax_goes_by_the_worst(swiss):
    sizes = modern.best_by_size(swiss, criterion="minimax")
    assert sizes[2].min_r2 < 0.4 < min(sizes[2].redundancy, sizes[3].min_r2)
    assert sizes.smallest(0.4) is sizes[3]
    with pytest.warns(DataWarning, match="did not go by the share of the total variance"):
        sizes.smallest(0.8, of="variance")


def test_a_value_out_of_reach_is_refused_with_the_best():
    with pytest.raises(ValueError, match=r"the best is 0.4167, at size 5, so ask for less$"):
        modern.best_by_size(EVEN).smallest(0.9)
    with pytest.raises(ValueError, match=r"0.3333, at size 2, .* or search larger sizes"):
        modern.best_by_size(EVEN, 2).smallest(0.4)
    with pytest.raises(ValueError, match="above 0 and at most 1"):
        modern.best_by_size(EVEN).smallest(90)


def test_sizes_that_were_not_searched_are_pointed_out():
    with pytest.warns(DataWarning, match="size 2 was not searched"):
        modern.best_by_size(EVEN, [3, 4]).smallest(0.2)
    assert modern.best_by_size(EVEN, include=[0, 1, 2]).smallest(0.2).selected == (0, 1, 2)


def test_an_error_that_never_levels_off_is_no_reason_to_keep_nearly_all():
    rng = np.random.default_rng(0)
    traits, noise = np.repeat(rng.normal(size=(1000, 3)), 3, axis=1), rng.normal(size=(1000, 9))
    sizes = modern.best_by_size(traits + noise * np.linspace(0.6, 1.4, 9))
    with pytest.warns(DataWarning, match="no stopping point: it keeps 8 .*smallest"):
        sizes.choose("cv", folds=5, one_se=True)
    copies = modern.best_by_size(traits)
    assert len(copies.choose("cv", folds=5, one_se=True).selected) == 3  # and with no warning
    with_total = modern.best_by_size(np.c_[noise, noise.sum(axis=1)])
    with pytest.warns(DataWarning, match="no stopping point: it keeps 9"):
        with_total.choose("cv", folds=5, one_se=True)


def test_a_choice_at_the_end_of_the_sizes_searched(swiss):
    with pytest.warns(DataWarning, match="it chose 2, the largest size tried"):
        modern.best_by_size(swiss, 2, responses="Fertility").choose("bic")
    assert len(modern.best_by_size(swiss, responses="Fertility").choose("adj_r2").selected) == 5
