import dask.dataframe
import numpy as np
import pandas as pd
import polars
import pytest

import modern
from conformance._claims._shipped import EXAMPLE_FILES
from modern import DataWarning, Moments
from modern._data import _em

# lavaan 0.6-14, lav_mvnorm_missing_h1_estimate_moments(tol = 1e-12), on the first four `stations`.
LAVAAN_MEAN = [18.89894861, 12.32947840, 19.82240225, 13.66544190]
LAVAAN_COVARIANCE = [
    [82.52236905, 34.472096670, 26.002271682, 41.13180465],
    [34.47209667, 56.717035711, 5.616528916, 50.52847220],
    [26.00227168, 5.616528916, 71.998037388, 10.10757992],
    [41.13180465, 50.528472197, 10.107579925, 68.12851906],
]


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e150, 0), (1e-150, 0), (1, 1e7)])
def test_em_agrees_with_lavaan_in_any_units(stations, scale, offset):
    found = Moments.from_data(stations.iloc[:, :4] * scale + offset, missing="em")
    assert (found.n, found.converged) == (731, True)
    assert (found.mean - offset) / scale == pytest.approx(LAVAAN_MEAN, rel=1e-8)
    likeliest = found.covariance / scale**2 * 730 / 731
    assert likeliest == pytest.approx(np.array(LAVAAN_COVARIANCE), rel=1e-7)
    assert np.diag(found.pair_counts).tolist() == [731 - 121, 731 - 97, 731 - 67, 731 - 28]


def test_gaps_in_one_column_give_andersons_closed_form(swiss):
    x, y = swiss["Education"], swiss["Fertility"].where(swiss["Education"] < 12)
    slope, intercept = np.polyfit(x[y.notna()], y.dropna(), 1)
    variance = (y - intercept - slope * x).var(ddof=0) + slope**2 * x.var(ddof=0)
    found = Moments.from_data({"x": x, "y": y}, missing="em")
    assert found.mean[1] == pytest.approx(intercept + slope * x.mean(), rel=1e-7)
    assert found.covariance[1] * 46 / 47 == pytest.approx(
        [slope * x.var(ddof=0), variance], rel=1e-6
    )


@pytest.mark.parametrize("missing", ["raise", "drop", "em"])
def test_complete_data_are_left_as_they_are(swiss, missing):
    assert Moments.from_data(swiss, missing).to_dict() == Moments.from_data(swiss).to_dict()


def test_every_kind_of_gap_is_one(stations):
    expected = Moments.from_data(stations, "em").correlation
    nulls = polars.DataFrame(stations.to_dict("list")).fill_nan(None)
    masked, nones = np.ma.masked_invalid(stations), stations.astype(object).replace({np.nan: None})
    for table in (stations.astype("Float64"), nulls, masked, nones):
        assert Moments.from_data(table, "em").correlation == pytest.approx(expected)


def test_rows_are_dropped_with_one_warning(stations):
    complete = stations.dropna()
    for table in (stations, dask.dataframe.from_pandas(stations, 3)):
        with pytest.warns(DataWarning, match=f"dropped {731 - len(complete)} of 731") as caught:
            found = Moments.from_data(table, missing="drop")
        assert (len(caught), found.n) == (1, len(complete))
        assert found.covariance == pytest.approx(complete.cov().to_numpy())


def test_a_failure_to_converge_is_reported(stations, monkeypatch):
    monkeypatch.setattr(_em, "MAX_CYCLES", 1)
    with pytest.warns(DataWarning, match="did not converge"):
        found = Moments.from_data(stations, "em")
    assert found.to_dict()["converged"] is False
    assert "did not converge" in repr(found)


def test_pairs_never_seen_together_are_named(swiss):
    swiss.loc[:22, "Fertility"] = swiss.loc[23:, "Catholic"] = np.nan
    with pytest.warns(DataWarning) as caught:
        found = Moments.from_data(swiss[["Fertility", "Education", "Catholic"]], "em")
    sparse, apart = (str(each.message) for each in caught)
    assert "most values are missing in 'Catholic':" in sparse
    assert apart.endswith("their correlations: ('Fertility', 'Catholic')")
    assert found.pair_counts.loc["Fertility"].tolist() == [24, 24, 0]


def test_a_total_beside_its_parts_converges_and_is_pointed_out(stations):
    stations["total"] = stations["DEBB075"] + stations["DERP017"]
    with pytest.warns(DataWarning, match="singular"):
        found = Moments.from_data(stations, "em")
    assert found.converged
    assert modern.evaluate(found, ["DEBB075", "DERP017"]).r2["total"] == pytest.approx(1)


def test_empty_and_constant_columns_change_nothing_else(stations):
    expected = Moments.from_data(stations, "em").correlation
    with pytest.warns(DataWarning, match="no values in 'empty'"):
        found = Moments.from_data(stations.assign(empty=None, one=stations["DERP017"] * 0), "em")
    assert found.correlation[:6, :6] == pytest.approx(expected)
    assert not found.correlation[6:].any()


@pytest.mark.parametrize(
    ("table", "missing", "message"),
    [
        ({"a": [1, np.nan, 3], "b": [1, 2, 4]}, None, "in column 'a'.*missing='em'"),
        ({"a": [1, np.nan, 3], "b": [np.nan, 2, 4]}, "drop", "only 1 of 3 rows.*missing='em'"),
        ({"a": [1, np.nan, 3], "b": [1, np.inf, 4]}, "em", "infinite values in column 'b'"),
        ({"a": [1, np.nan, 3], "b": ["x", None, "y"]}, "em", "holds 'x'"),
        ({"a": [1, 2, 3]}, "mean", "missing cannot be 'mean'"),
        (np.where(np.eye(3, 1001), np.nan, 1.0), "em", "1,001 columns exceed the limit"),
    ],
)
def test_refusals(table, missing, message):
    with pytest.raises(ValueError, match=message):
        Moments.from_data(table, missing)


def test_estimates_cannot_be_merged(stations):
    with pytest.raises(ValueError, match="cannot be merged"):
        Moments.from_data(stations, "em") + Moments.from_data(stations.dropna())


def test_a_file_keeps_its_gaps_on_request(stations):
    path, columns = EXAMPLE_FILES / "pm10-2007-2008.csv", sorted(stations)
    with pytest.raises(ValueError, match="keep_missing=True.*missing='em'"):
        modern.read_table(path, columns=columns)
    table = modern.read_table(path, columns=columns, keep_missing=True)
    pd.testing.assert_frame_equal(table, stations[columns], check_column_type=False)
    moments = modern.read_moments(path, columns=columns, keep_missing=True)
    assert moments.to_dict() == Moments.from_data(table, "em").to_dict()
