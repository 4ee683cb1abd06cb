import io
import json
from pathlib import Path

import pandas as pd
import pytest

import modern
from conformance._cli._plot import draw
from conformance._cli._select_report import Selection

REFERENCE = Path(__file__).parents[2] / "modern" / "subsets" / "reference"
BIRTHWT = ["select", REFERENCE / "birthwt.csv", "--response", "bwt", "--factors", "race,ptl,ftv"]
IN_R = json.loads((REFERENCE / "r.json").read_text())


def test_the_table_of_every_size_is_r_s(interdep):
    written = interdep(*BIRTHWT, "--size", "all", "--by", "cp", "--format", "csv").stdout
    table, expected = pd.read_csv(io.StringIO(written)), IN_R["lm"]["plain"]
    for column in ("adj_r2", "cp", "aic", "bic"):
        assert table[column].tolist() == pytest.approx(expected[column])
    assert table["chosen"].tolist() == [cp == min(expected["cp"]) for cp in expected["cp"]]


@pytest.mark.parametrize(
    ("flags", "by"),
    [
        ("--size auto", "bic"),
        ("--by AIC", "aic"),
        ("--size 1-8 --by bic --time-limit 60", "bic"),
        ("--size auto --back-to 1", "bic"),
        ("--size auto --method local --seed 3", "bic"),
    ],
)
def test_the_choice_is_that_of_step(interdep, flags, by):
    record = json.loads(interdep(*BIRTHWT, *flags.split(), "--format", "json").stdout)
    assert (record["by"], {*record["chosen"]["selected"]}) == (by, {*IN_R["step"][by]["selected"]})


@pytest.mark.filterwarnings("ignore:.* found no stopping point")
def test_cross_validation_weights_and_no_intercept(interdep, data, swiss):
    flags = "--size auto --folds 4 --seed 2 --one-se --weights Catholic --no-intercept"
    text = interdep("select", data / "swiss.csv", *flags.split(), "--format", "json").stdout
    sizes = modern.best_by_size(swiss, weights="Catholic", intercept=False)
    record = json.loads(text)
    errors = [row["cv"] for row in record["criteria"]]
    assert errors == pytest.approx(sizes.cross_validate(4, 2)["cv"].tolist())
    assert (*record["chosen"]["selected"],) == sizes.choose(
        "cv", folds=4, seed=2, one_se=True
    ).selected


@pytest.mark.parametrize("flags", ["2", "1-3", "2 --top 2", "2 --switch 1", "auto"])
def test_one_response_has_an_r2(interdep, data, flags):
    text = interdep(
        "select", data / "cement.csv", "--response", "y", "--size", *flags.split()
    ).stdout
    assert "0.9787" in text
    assert "R2" in text
    assert not [word for word in ("redundancy", "min_r2", "minimum") if word in text]


def test_an_excluded_column_costs_no_rows(interdep, cement, tmp_path):
    cement.loc[:5, "x3"] = None
    cement.to_csv(tmp_path / "gaps.csv", index=False)
    flags = ["--size", 2, "--response", "y", "--exclude", "x3", "--drop-missing"]
    assert "R2 0.9787" in interdep("select", tmp_path / "gaps.csv", *flags).stdout


def test_the_plot_shows_the_criterion(interdep, data, cement, tmp_path):
    flags = ["--response", "y", "--size", "auto", "--plot", tmp_path / "bic.svg"]
    assert "Size 2 is chosen by BIC" in interdep("select", data / "cement.csv", *flags).stdout
    assert "chosen by BIC" in (tmp_path / "bic.svg").read_text()
    sizes = modern.best_by_size(cement, responses="y")
    _, criterion = draw(Selection([*sizes.subsets.values()], None, sizes, "cp", sizes[2])).axes
    curve, ring = criterion.lines
    assert curve.get_ydata().tolist() == sizes.to_frame()["cp"].tolist()
    assert ring.get_xydata().tolist() == [[2, pytest.approx(2.678, abs=1e-3)]]  # as in leaps


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "--size auto"),
        ("--by bic", "name one with --responses, or use --by cv"),
        ("--size 3 --by cv", "give --size 1-3"),
        ("--size 2 --one-se", "needs --by cv"),
        ("--size 2 --seed 1", "--seed does not apply to the exact search"),
        ("--size 2 --method local --top 2", "--top does not apply to the local search"),
        ("--size auto --matrix", "no rows to cross-validate"),
        ("--size 2 --weights Catholik", "Catholic"),
    ],
)
def test_refusals_name_a_flag(interdep, data, flags, message):
    result = interdep("select", data / "swiss.csv", *flags.split(), status=2)
    assert message in " ".join(result.stderr.split())


def test_an_interrupted_cross_validation_keeps_the_table(interdep, data, monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(modern.Sizes, "cross_validate", interrupt)
    result = interdep("select", data / "swiss.csv", "--size", "auto")
    assert result.stdout == interdep("select", data / "swiss.csv", "--size", "1-5").stdout
    assert "no size is chosen" in result.stderr
