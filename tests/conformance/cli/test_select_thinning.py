import io
import json

import lxml.html
import numpy as np
import pandas as pd
import pytest

import modern
from conformance._claims._shipped import EXAMPLE_FILES
from modern._internals import Resampling, draw_by_group


@pytest.fixture
def file(stations, tmp_path):
    stations.to_csv(tmp_path / "stations.csv", index=False)
    return tmp_path / "stations.csv"


@pytest.fixture
def record(interdep, file):
    def run(flags, *more):
        words = ["select", file, "--em", *flags.split(), *more, "--format", "json"]
        return json.loads(interdep(*words).stdout)

    return run


def test_a_file_with_gaps_is_pointed_to_em(interdep, file, record, stations):
    assert "select --em" in interdep("select", file, "--size", 2, status=2).stderr
    found = record("--size 2")
    expected = modern.best_subset(stations, 2, missing="em")
    assert found["subsets"][0]["r2"] == pytest.approx(expected.r2.to_dict())
    assert (found["n"], found["em"]) == (731, True)


def test_one_response_with_gaps_is_cross_validated_in_blocks(record, stations):
    found = record("--size auto --response DEUB001 --block 30 --folds 3")
    sizes = modern.best_by_size(stations, responses="DEUB001", missing="em")
    expected = sizes.cross_validate(draw_by_group(np.arange(731) // 30, 731, 3, 0))["cv"]
    assert [row["cv"] for row in found["criteria"]] == pytest.approx(expected.tolist())


@pytest.mark.parametrize("method", ["exact", "local", "stepwise"])
def test_smallest(record, stations, method):
    found = record(f"--smallest 0.8 --of variance --method {method}")
    expected = modern.best_by_size(stations, missing="em", method=method).smallest(0.8, "variance")
    assert (*found["chosen"]["selected"],) == expected.selected
    assert len(found["subsets"]) == (5 if method == "stepwise" else len(expected.selected))
    assert found["notes"] == []


def test_groups_and_stability(record, stations):
    flags = "--groups b=DEB* --groups rest=DERP017,DENW068 --per-group 2- --per-group rest=0"
    found = record(f"--size 3 {flags} --resamples 5 --block 30 --seed 2")
    groups = {"b": ["DEBB075", "DEBW103", "DEBE032"], "rest": ["DERP017", "DENW068"]}
    quotas = {"groups": groups, "per_group": {"b": (2, None), "rest": 0}}
    expected = modern.stability(stations, 3, 5, 2, block=30, missing="em", **quotas)
    assert found["stability"]["frequency"] == expected.frequency.to_dict()
    assert found["subsets"][0]["selected"] == [*expected.best.selected]


def test_estimates_and_their_errors(record, stations, tmp_path):
    path, saved = EXAMPLE_FILES / "pm10-2009.csv", tmp_path / "estimates.csv"
    found = record("--size 3 --interval 0.9", "--predict", path, "--estimates", saved)["prediction"]
    new, estimates = pd.read_csv(path), pd.read_csv(saved)
    expected = modern.best_subset(stations, 3, missing="em").predict(new, 0.9)
    assert estimates["date"].equals(new["date"])
    assert len(found["errors"]["rmse"]) == 3
    for name in expected["fit"]:
        assert estimates[f"{name} upper"].tolist() == pytest.approx(
            expected["upper", name].tolist()
        )
        there = new[name].notna()
        actual, error = new[name][there], (new[name] - estimates[name])[there]
        assert found["errors"]["r2"][name] == pytest.approx(1 - np.mean(error**2) / np.var(actual))
        inside = actual.between(expected["lower", name][there], expected["upper", name][there])
        assert found["errors"]["covered"][name] == pytest.approx(inside.mean())


def test_new_rows_need_only_the_selected_columns(interdep, data):
    flags = ["--size", 2, "--response", "y", "--predict", "-"]
    text = interdep("select", data / "cement.csv", *flags, input="x1,x2\n0,0\n1,1\n").stdout
    assert "52.5773" in text  # the intercept of Hald's equation


def test_every_saved_report_gives_its_rows(interdep, file, stations, tmp_path):
    n = len(stations.dropna())
    saved = {kind: tmp_path / f"report.{kind}" for kind in ("txt", "html", "csv", "json", "svg")}
    flags = ["select", file, "--size", 2, "--drop-missing", "--no-stability"]
    interdep(*flags, "-o", saved["txt"], "--plot", saved["svg"])
    for kind in ("html", "csv", "json"):
        interdep(*flags, "-o", saved[kind])
    for kind in ("txt", "html", "svg"):
        assert f"Based on {n} rows." in saved[kind].read_text()
    assert f"dropped {731 - n} of 731 rows" in saved["txt"].read_text()
    assert saved["html"].read_text().startswith("<!doctype html>")
    assert pd.read_csv(saved["csv"])["n"].tolist() == [json.loads(saved["json"].read_text())["n"]]
    assert pd.read_csv(saved["csv"])["n"].tolist() == [n]


@pytest.mark.parametrize("flags", ["--size 2", "--size 2 --switch 1", "--size 3 --back-to 2"])
def test_the_page_opens_with_the_answer_and_runs_no_name(interdep, cement, tmp_path, flags):
    cement = cement.add_prefix("<script>")
    cement.to_csv(tmp_path / "names.csv", index=False)
    words = ["select", tmp_path / "names.csv", *flags.split(), "--resamples", 4]
    printed = interdep(*words, "--html", tmp_path / "page.html", "--format", "json").stdout
    best, page = json.loads(printed)["stability"]["best"], lxml.html.parse(tmp_path / "page.html")
    assert page.findtext(".//p") == "Keep " + ", ".join(best["selected"])
    assert not page.findall(".//script")
    sizes, r2, _, _ = (table.findall("tr")[1:] for table in page.findall(".//table"))
    assert [row[0].text for row in sizes] == ["1", "2"]
    assert {row[0].text: row[1].text for row in r2} == {
        k: f"{v:.2f}" for k, v in best["r2"].items()
    }


def test_the_page_claims_no_best_fit_for_a_subset_with_fewer_dummies(interdep, tmp_path):
    rng = np.random.default_rng(0)
    level = np.arange(60) % 10
    x = level + rng.normal(size=60) / 4
    table = pd.DataFrame({"f": level, "x": x, "y": level + 2 * rng.normal(size=60)})
    table.to_csv(tmp_path / "factor.csv", index=False)
    flags = ["--size", "auto", "--response", "y", "--factors", "f", "--no-stability"]
    interdep("select", tmp_path / "factor.csv", *flags, "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "Another subset of this size fits better" in page
    assert "The search proved" not in page


def test_another_command_s_html_file_is_html(interdep, data, tmp_path):
    interdep("forward", data / "cement.csv", "--response", "y", "-o", tmp_path / "fit.html")
    printed = interdep("forward", data / "cement.csv", "--response", "y").stdout
    assert lxml.html.parse(tmp_path / "fit.html").findtext(".//pre") == printed.rstrip("\n")


def test_interrupted_resampling_keeps_the_choice(interdep, data, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(Resampling, "repeat", interrupt)
    result = interdep("select", data / "cement.csv", "--size", 2, "--stability", "--format", "csv")
    assert len(pd.read_csv(io.StringIO(result.stdout))) == 1
    assert "the stability is not given" in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--size 2 --em --drop-missing", "not both"),
        ("--size 2 --em --matrix", "no rows for --em"),
        ("--size 2 --stability --matrix", "no rows for --stability"),
        ("--size 2 --block 5", "add --stability or --by cv"),
        ("--size 2 --interval 0.9", "needs --predict"),
        ("--size 2 --of variance", "needs --smallest"),
        ("--smallest 0.5 --by cv", "give only one"),
        ("--smallest 0.99", "the best is 0.7678, at size 5"),
        ("--size 2 --groups Catholic --per-group 1", "as north=a,b"),
        ("--size 2 --groups a=E*", "--groups and --per-group together"),
        ("--size 2 --groups a=E* --per-group few", "1- for at least one"),
        ("--size 2 --groups a=E* --per-group 3", "group 'a' must give 3"),
        ("--size 2 --groups a=E* --per-group 1 --switch 1", "does not apply to the stepwise"),
    ],
)
def test_refusals_name_a_flag(interdep, data, flags, message):
    assert message in interdep("select", data / "swiss.csv", *flags.split(), status=2).stderr


@pytest.mark.parametrize("rows", ["0,0\n{0}\n{0}\n1,1\n", "{0}\n0,0\n{0}\n1,1\n"])
def test_an_empty_new_row_keeps_its_place(interdep, data, rows):
    command = "select", data / "cement.csv", "--size", 2, "--response", "y", "--predict", "-"
    empty, marked = (
        interdep(*command, input="x1,x2\n" + rows.format(gap)).stdout for gap in (",", "NA,NA")
    )
    assert empty == marked
    assert "4 new rows" in empty
