import re

import numpy as np
import pytest

from conformance._claims._case import load_case
from conformance._claims._engines import Legacy
from conformance._claims._shipped import PUBLISHED, SAMPLES
from conformance._trace._run import trace
from conformance._watch import WATCHERS, _computations


def steps_of(name):
    return trace(_computations.of_file(name)[0]).steps


@pytest.mark.parametrize("name", PUBLISHED[:-2] + SAMPLES)
def test_watching_changes_nothing_and_every_change_has_its_line(name):
    target = _computations.of_file(name)[0]
    assert WATCHERS[target.job.method.name](target.job, drawing=True).run() == target.job.run(
        Legacy()
    )
    drawn = [
        (step, cell)
        for step in trace(target).steps
        for panel in step.panels
        for row in panel.cells
        for cell in row
    ]
    changed = [(step, cell) for step, cell in drawn if cell and cell.changed]
    assert changed
    for step, cell in changed:
        shown = {line.number: line.text for line in step.source if line.active}
        assert any("=" in shown[number] for _, number in cell.lines), step.title


def test_step_6_of_table_1_is_explained():
    (step,) = (each for each in steps_of("idepstep") if each.alert)
    scores = {each.name: (float(each.score), each.mark) for each in step.candidates}
    assert step.title.startswith("Step 6")
    assert scores["1"] == (pytest.approx(0.43857, abs=1e-5), "chosen")  # the table's own row 4
    assert scores["3"] == (pytest.approx(0.45790, abs=1e-5), "printed")
    assert "S1" in step.alert


def test_a_pivot_is_formula_5():
    (panel,) = steps_of("idepstep")[0].panels
    before, after = (
        np.array([[getattr(cell, side) for cell in row] for row in panel.cells])
        for side in ("before", "after")
    )
    expected = before - np.outer(before[2], before[2])
    expected[2], expected[:, 2], expected[2, 2] = before[2], before[2], -1
    np.testing.assert_array_equal(before, load_case("idepstep").claims[0].job.data.values)
    np.testing.assert_allclose(after, expected, atol=1e-15)
    assert panel.cells[4][1].subscript == panel.cells[1][4].subscript == "a[12]"


def test_the_candidates_carry_the_published_scores():
    first = next(each for each in steps_of("g02eef") if each.candidates)
    expected = {"BOD": 0.0600, "TKN": 0.1175, "TS": 0.4713, "TVS": 0.2276}
    assert {each.name: float(each.score) for each in first.candidates} == pytest.approx(
        expected, abs=5e-5
    )
    assert [float(each.score) for each in steps_of("idep-1")[-1].candidates] == pytest.approx(
        [0.0395, 0.0395, 0.04], abs=5e-5
    )
    last = [each for each in steps_of("duncan-dunn-1") if each.candidates][-2]
    assert [(each.name, round(float(each.score), 3)) for each in last.candidates if each.mark] == [
        ("R_C for phi_CB", 0.804)
    ]


def test_a_perfect_predictor_is_seen_to_be_passed_over(interdep, tmp_path):
    (file := tmp_path / "s4.toml").write_text(
        'format = 1\n[data]\npacked = "1 1 1"\n[[claims]]\n'
        'method = "idepstep"\nsize = 1\nprinted.set = [1]'
    )
    text = interdep("trace", file).stdout
    assert text.count("passed over") == 2
    assert "nothing is chosen" in text


def test_the_trace_as_text(interdep, file_regression):
    file_regression.check(interdep("trace", "idep-1").stdout)
    assert "no published data" in interdep("trace", "duncan-dunn-2", status=2).stderr


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("g02eef g02eef.dat", "Added variable is TS"),
        ("g02eef cement.csv --response y --include x4 --exclude x3", r"0\.4797E\+02"),  # leaps
        ("g02ddf cement.csv --response y", r"0\.4786E\+02"),
        ("theophania attitude.csv --response rating", r" ETA\n +0\.823"),
        ("theophania attitude.csv --response rating --repairs all", r" ETA\n +0\.718"),
        (
            "duncan-dunn swiss.csv --size 3 --switch 1",
            r"\nInfant.Mortality, Education, Catholic .* 1-tuple switch",
        ),
    ],
)
def test_run_on_data(interdep, data, monkeypatch, command, expected):
    monkeypatch.chdir(data)
    assert re.search(expected, interdep("run", *command.split()).stdout)


@pytest.mark.parametrize(
    ("case", "options", "expected"),
    [
        ("idep-2", "idep --size 1 --sq", "res[0:3] = [0.7500, 0.7332, 0.0000, 0.7500]"),
        ("idepstep", "idepstep --size 5 --back-to 2 --include x3,x5", "0.53628 (maxres)"),
        ("idepstep", "idepstep --size 5 --back-to 2 --include x3,x5 --table1", "0.60143 (maxres)"),
    ],
)
def test_run_on_a_matrix(interdep, tmp_path, case, options, expected):
    np.savetxt(file := tmp_path / "r.txt", load_case(case).claims[0].job.data.values, fmt="%.4f")
    assert expected in interdep("run", *options.split(), file, "--matrix").stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("idep --size 12", "hours"),
        ("idep", "needs --size"),
        ("idep --size 2 --fin 3", "--fin does not apply"),
        ("g02eef", "add --response"),
        ("theophania --response x99", "did you mean"),
    ],
)
def test_run_refuses(interdep, tmp_path, factor_data, options, message):
    np.savetxt(file := tmp_path / "x.txt", factor_data(40))
    assert message in interdep("run", *options.split(), file, status=2).stderr
