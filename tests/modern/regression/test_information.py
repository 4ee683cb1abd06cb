import numpy as np
import pytest

from modern._regression._information import adjusted_r2, information_criterion, log_likelihood


def test_two_fits_at_once_get_what_r_gives_each():
    """lm(mpg ~ wt) and lm(mpg ~ wt + hp), on mtcars."""
    rss, tss, n, parameters = np.array([278.321938, 195.047755]), 1126.047187, 32, np.array([2, 3])
    found = [
        adjusted_r2(rss, tss, n, parameters),
        loglik := log_likelihood(rss, n),
        information_criterion("aic", loglik, n, parameters),
        information_criterion("bic", loglik, n, parameters),
    ]
    in_r = [
        [0.7445939, 0.8148396],
        [-80.01471, -74.32617],
        [166.0294, 156.6523],
        [170.4266, 162.5153],
    ]
    assert np.array(found) == pytest.approx(np.array(in_r), rel=1e-6)


def test_an_exact_fit_has_an_infinite_likelihood():
    assert log_likelihood(0.0, 5) == np.inf
