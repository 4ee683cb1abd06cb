import json
from pathlib import Path

import pandas as pd
import pytest

R = Path(__file__).parents[2] / "modern" / "regression" / "r"


@pytest.fixture
def record(interdep):
    return lambda *words: json.loads(interdep("forward", *words, "--format", "json").stdout)


def test_directions_and_rules(interdep, record, data):
    cement = (data / "cement.csv", "--response", "y")
    assert record(*cement)["selected"] == ["x4", "x1", "x2"]
    both = record(*cement, "--direction", "both", "--by", "p", "--p-enter", 0.1)
    assert [step["action"] for step in both["steps"]] == ["add", "add", "add", "remove"]
    text = interdep(
        "forward", *cement, "--direction", "backward", "--by", "aic", "--summary"
    ).stdout
    assert "24.9739" in text  # R's step
    assert "AIC 63.8663" in text  # R's AIC


def test_factors_equal_step(record):
    formula = "mpg ~ factor(cyl) + disp + hp + wt + qsec + am + factor(gear)"
    paths = json.loads((R / "answers.json").read_text())["paths"]
    r = next(each for each in paths if (each["formula"], each["direction"]) == (formula, "both"))
    options = "--response mpg --factors cyl,gear --direction both --by aic"
    fit = record(R / "mtcars.csv", *options.split())
    assert [step["criterion"] for step in fit["steps"]] == pytest.approx(r["criterion"])
    assert sorted([fit["intercept"], *fit["coef"]]) == pytest.approx(r["coef"])
    assert fit["levels"]["cyl"] == ["4", "6", "8"]


def test_gaps_in_an_excluded_column_cost_no_rows(record):
    fit = record(R / "airquality.csv", "--response", "Temp", "--exclude", "Ozone,Solar.R")
    assert fit["n"] == 153
    assert fit["columns"] == ["Ozone", "Solar.R", "Wind", "Month", "Day"]


def test_a_matrix_gives_the_slopes_of_the_rows(record, cement, data, tmp_path):
    cement.cov().to_csv(file := tmp_path / "cov.csv")
    options = ("--response", "y", "--exclude", "x4")
    fit, rows = record(file, "--matrix", "--n", 13, *options), record(data / "cement.csv", *options)
    assert (fit["intercept"], fit["coef"]) == (None, pytest.approx(rows["coef"]))


@pytest.mark.parametrize("intercept", ["--intercept", "--no-intercept"])
def test_a_matrix_with_means_gives_the_whole_fit(record, cement, data, tmp_path, intercept):
    below = cement.agg(["mean", "std", "count"]).set_axis(["Mean", "SD", "N"])
    pd.concat([cement.corr(), below]).to_csv(file := tmp_path / "r.csv")
    options = ("--response", "y", "--direction", "backward", intercept)
    fit, rows = record(file, "--matrix", *options), record(data / "cement.csv", *options)
    for key in ("intercept", "intercept_stderr", "coef", "stderr", "r2", "n"):
        assert fit[key] == pytest.approx(rows[key], rel=1e-8)


@pytest.mark.parametrize(
    ("words", "cure"),
    {
        "--p-enter 0.1": "give --by p",
        "--direction backward --f-enter 4": "give --f-remove",
        "--direction up": "--direction cannot be 'up'",
        "--max-terms 1 --include x1,x2": "--max-terms is 1",
        "--include x1 --exclude x1": "both --include and --exclude",
        "--n 13": "add --matrix",
    }.items(),
)
def test_cures_are_flags(interdep, data, words, cure):
    refused = interdep("forward", data / "cement.csv", "--response", "y", *words.split(), status=2)
    assert cure in " ".join(refused.stderr.split())


def test_polynomial_takes_no_factors(interdep):
    words = ("polynomial", R / "mtcars.csv", "--response", "mpg", "--factors", "cyl")
    assert "omit --factors" in interdep(*words, status=2).stderr
