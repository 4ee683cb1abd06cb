import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from dask.distributed import Client, LocalCluster, get_task_stream

from modern import DataWarning, Moments, best_subset


@pytest.fixture
def whole_numbers(factor_data):
    """Adding 1e9, or even 1e15, to these is exact, so numpy on them is the truth."""
    return (10 * factor_data(5, n=400)).round()


@pytest.mark.parametrize("offset", [0, 1e9, 1e15])
def test_pieces_of_any_size_merge_to_the_whole(whole_numbers, offset):
    pieces = np.split(whole_numbers + offset, [0, 1, 2, 150, 399])
    merged = sum(Moments.from_data(piece) for piece in pieces)
    assert merged.n == 400
    np.testing.assert_allclose(merged.covariance, np.cov(whole_numbers.T), rtol=1e-12)
    np.testing.assert_allclose(merged.mean, whole_numbers.mean(axis=0) + offset, rtol=1e-13)


def test_merging_goes_by_name(swiss):
    merged = Moments.from_data(swiss[:20]) + Moments.from_data(swiss[20:].iloc[:, ::-1])
    pd.testing.assert_frame_equal(merged.to_frame(), swiss.corr(), rtol=1e-12)
    with pytest.raises(ValueError, match="only one of the two has 'Fertility'"):
        merged + Moments.from_data(swiss.iloc[:, 1:])
    with pytest.raises(ValueError, match="no means"):
        merged + Moments.from_matrix(swiss.cov(), 47)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[1, 0.5], [0.4, 1]], "not symmetric: 'a' and 'b'"),
        ([[1, 2], [2, 1]], "indefinite"),
        ([[1, 0.9, 0.1], [0.9, 1, 0.9], [0.1, 0.9, 1]], "indefinite"),
        ([[1, 0.5], [0.5, -1]], "'b' has a negative variance"),
        ([[0, 0.5], [0.5, 1]], "'a' has covariances but no variance"),
        ([[1, np.nan], [np.nan, 1]], "missing"),
    ],
)
def test_what_cannot_be_covariances_is_refused(matrix, message):
    with pytest.raises(ValueError, match=message):
        Moments.from_matrix(matrix, names="abc"[: len(matrix)])


def test_a_matrix_indefinite_by_rounding_is_accepted_with_r2_in_range(factor_data):
    with pytest.warns(DataWarning, match="its rounding can explain"):
        moments = Moments.from_matrix(np.corrcoef(factor_data(9, n=6).T).round(4), n=6)
    best = best_subset(moments, 5)
    r, s = moments.correlation, list(best.selected)
    unclipped = np.delete(np.diag(r[:, s] @ np.linalg.solve(r[np.ix_(s, s)], r[s])), s)
    assert unclipped.max() > 1
    assert best.r2.tolist() == pytest.approx(np.minimum(unclipped, 1), rel=1e-9)


@pytest.mark.filterwarnings(
    "ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning"
)
def test_partitions_are_merged_on_a_real_cluster(whole_numbers):
    x = whole_numbers + 1e9
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster),
    ):
        with get_task_stream() as tasks:
            array = Moments.from_data(da.from_array(x, chunks=(45, 2)))
        frame = dd.from_pandas(pd.DataFrame(x, columns=list("abcde")), npartitions=7)
        best = best_subset(frame, 2)
    assert len({task["worker"] for task in tasks.data}) == 2
    assert sum("add" in str(task["key"]) for task in tasks.data) == 8
    np.testing.assert_allclose(array.covariance, np.cov(whole_numbers.T), rtol=1e-12)
    np.testing.assert_allclose(array.correlation, Moments.from_data(x).correlation, rtol=1e-12)
    assert best.r2.tolist() == pytest.approx(best_subset(x, 2).r2.tolist(), rel=1e-12)
