import numpy as np
import pandas as pd
import pytest

from modern import DataWarning, Moments, best_subset, evaluate, stepwise

SOURCES = {
    "table": lambda table: table,
    "moments": lambda table: Moments.from_data(table[:2]) + Moments.from_data(table[2:]),
}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(("dtype", "parts"), [("float64", 3), ("float64", 200), ("float32", 10)])
def test_a_total_of_shares_is_constant(factor_data, source, dtype, parts):
    table = pd.DataFrame(factor_data(5), columns=[*"abcde"])
    total = sum(np.random.default_rng(1).dirichlet(np.ones(parts), 60).astype(dtype).T)
    assert np.ptp(total) > 0
    with pytest.warns(DataWarning, match="constant: 'total'"):
        found = best_subset(SOURCES[source](table.assign(total=total)), 2, criterion="minimax")
    assert found.min_r2 == pytest.approx(best_subset(table, 2, criterion="minimax").min_r2)


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(("dtype", "offset"), [("int64", 2**52), ("float32", 2**23)])
def test_whole_numbers_vary_however_large(source, dtype, offset):
    x = np.arange(12) % 3
    table = pd.DataFrame({"x": (offset + x).astype(dtype), "y": 2.0 * x})
    assert evaluate(SOURCES[source](table), ["x"], responses="y").coef.iloc[0, 0] == pytest.approx(
        2
    )


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("offset", [20, 3000])
def test_a_float32_total_never_enters_beside_its_parts(factor_data, source, offset):
    table = pd.DataFrame(factor_data(4) + offset, columns=[*"abcy"]).astype("float32")
    table = SOURCES[source](table.assign(total=table["a"] + table["b"]))
    with pytest.warns(DataWarning, match="3 of 4"):
        assert stepwise(table, 4, responses="y").final.coef.abs().max().item() < 10
    with pytest.warns(DataWarning, match="3 of 4"):
        best_subset(table, 4, responses="y")
    for each in (best := best_subset(table, 3, responses="y", top=4), *best.runners_up):
        assert "c" in each.selected
        assert len(each.selected) == 3
