import numpy as np
import pytest

from modern import DataWarning, stepwise_regression


def test_a_criterion_that_noise_alone_can_saturate_warns():
    x, y = np.split(np.random.default_rng(0).standard_normal((12, 16)), [15], axis=1)
    with pytest.warns(DataWarning, match="choose too many"):
        stepwise_regression(x, y[:, 0], by="bic")
    assert len(stepwise_regression(x, y[:, 0], by="bic", max_terms=2).selected) <= 2
