import dask.dataframe as dd
import pandas as pd
import pyarrow as pa
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

from modern import DataWarning, Moments, best_subset, evaluate, forward_regression, stepwise


def polars(table):
    return pytest.importorskip("polars").from_pandas(table)


KINDS = {
    "arrow": lambda table: pa.Table.from_pandas(table, preserve_index=True),
    "batch": lambda table: pa.RecordBatch.from_pandas(table, preserve_index=False),
    "arrow types": lambda table: pa.Table.from_pandas(table).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": polars,
    "lazy": lambda table: polars(table).lazy(),
    "dask": lambda table: dd.from_pandas(table, 2),
    "dict": lambda table: table.to_dict("list"),
    "records": lambda table: table.to_records(index=False),
}


@pytest.mark.parametrize("kind", KINDS)
def test_names_are_kept(cement, kind):
    convert, x, y = KINDS[kind], cement.iloc[:, :4], cement["y"].to_numpy()
    assert best_subset(convert(cement), 2, responses="y").selected == ("x1", "x2")
    fit = forward_regression(convert(x), y, max_terms=2)
    assert fit.selected == ("x4", "x1")
    assert_allclose(fit.predict(convert(x.iloc[:, ::-1])), fit.predict(x))
    both = Moments.from_data(convert(x[:6])) + Moments.from_data(convert(x.iloc[6:, ::-1]))
    assert_allclose(both.covariance, x.cov())


@pytest.mark.parametrize("kind", ["arrow", "arrow types", "polars"])
def test_factors_and_gaps_are_kept(cement, kind):
    cement["g"] = pd.Categorical([*"abc"] * 4 + ["a"])
    found = evaluate(KINDS[kind](cement), ["g"], responses="y").coef["y"]
    means = cement.groupby("g", observed=True)["y"].mean()
    assert found.to_dict() == pytest.approx({f"g{i}": means[i] - means["a"] for i in "bc"})
    cement["x2"] = cement["x2"].astype("Int64").mask(cement.index == 3)
    with pytest.raises(ValueError, match=r"missing values \(NaN\) in column 'x2'"):
        evaluate(KINDS[kind](cement), ["g"], responses="y")


@pytest.mark.parametrize("kind", [scipy.sparse.csr_matrix, scipy.sparse.dok_array])
def test_sparse_matrices(cement, kind):
    assert best_subset(kind(cement.to_numpy()), 2, responses=4).selected == (0, 1)
    with pytest.raises(ValueError, match="sparse matrix of 1,000,000,000 cells"):
        stepwise(kind((100_000, 10_000)), 2)


@pytest.mark.parametrize("columns", [["x4"], ["x1", "x4"]])
def test_one_row_is_one_prediction(cement, columns):
    fit = forward_regression(cement[columns], cement["y"])
    expected = fit.predict(cement)
    row = cement.assign(label="a").iloc[2]
    for each in (row, row[::-1], row.to_dict()):
        assert_allclose(fit.predict(each), expected[2:3], strict=True)
    if len(columns) == 1:
        assert_allclose(fit.predict(cement["x4"]), expected)


def test_a_matrix_takes_means_and_standard_deviations(cement):
    moments = Moments.from_matrix(cement.corr(), 13, mean=cement.mean()[::-1], std=[*cement.std()])
    found = evaluate(moments, ["x1", "x2"], responses="y")
    hald = [52.5773, 1.4683, 0.6623]  # R's lm(y ~ x1 + x2)
    assert_allclose([*found.intercept, *found.coef["y"]], hald, atol=5e-5)
    with pytest.warns(DataWarning, match="means are not used"):
        assert Moments.from_matrix(cement.corr(), mean=cement.mean()).mean is None
    for wrong, message in (([1, 2], "give 5"), ([1, 1, 0, 1, 1], "'x3' is not positive")):
        with pytest.raises(ValueError, match=message):
            Moments.from_matrix(cement.corr(), std=wrong)


def test_integers_wider_than_those_of_numpy():
    pl = pytest.importorskip("polars")
    table = pl.DataFrame({"x": pl.Series([0, 2**100], dtype=pl.Int128)})
    assert_allclose(Moments.from_data(table).mean, [2.0**99], rtol=1e-15)
