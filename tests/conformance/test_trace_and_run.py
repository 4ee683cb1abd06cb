import pickle
import re

import numpy as np
import pytest

import conformance
import legacy
from conformance._claims._case import load_case
from conformance._claims._engines import Legacy
from conformance._claims._shipped import PUBLISHED, SAMPLES
from conformance._trace._arithmetic import figure
from conformance._trace._run import explain_all
from conformance._watch import WATCHERS, _computations
from conformance._watch._watcher import MAX_ROWS


def steps_of(*target, **options):
    return conformance.trace(*target, **options).steps


def cells_of(step):
    return [cell for panel in step.panels for row in panel.cells for cell in row if cell]


@pytest.mark.parametrize("name", PUBLISHED[:-2] + SAMPLES)
def test_watching_changes_nothing_and_every_change_has_its_line(name):
    target = _computations.of_file(name)[0]
    assert WATCHERS[target.job.method.name](target.job, drawing=True).run() == target.job.run(
        Legacy()
    )
    for step in explain_all([target])[0].steps:
        shown = set(range(step.listing.first, step.listing.last + 1))
        assert step.listing.marked & shown, step.title
        for cell in cells_of(step):
            if cell.changed:
                assert set(cell.lines) & step.listing.marked & shown, step.title


def test_step_6_of_table_1_is_explained():
    (step,) = (each for each in steps_of("idepstep") if each.alerts)
    assert step.title.startswith("Step 6")
    assert step.chosen == "1"
    assert step.scores["1"] == pytest.approx(0.43857, abs=1e-5)  # the table's own row 4
    assert step.scores["3"] == pytest.approx(0.45790, abs=1e-5)
    assert "has 3 here" in step.alerts[0]
    assert "S1" in step.alerts[0]


def test_what_agrees_with_its_publication_has_no_alert():
    assert not [each.alerts for each in steps_of("g02eef") + steps_of("idep-1") if each.alerts]


def test_the_blocks_of_a_sweep_are_what_their_labels_say(swiss):
    target = _computations.of_target(swiss, "idepstep", size=2)
    (panel,) = explain_all(target)[0].steps[-1].panels
    a, r = np.array([[cell.value for cell in row] for row in panel.cells]), swiss.corr()
    x, y = panel.rows[: panel.heights[0]], panel.rows[panel.heights[0] :]
    b = np.linalg.solve(r.loc[x, x], r.loc[x, y])
    expected = {
        "−inverse": -np.linalg.inv(r.loc[x, x]),
        "coefficients": b,
        "residuals": r.loc[y, y] - r.loc[y, x].to_numpy() @ b,
    }
    np.testing.assert_allclose(a[:2, :2], expected[panel.labels[0][0]])
    np.testing.assert_allclose(a[:2, 2:], expected[panel.labels[0][1]])
    np.testing.assert_allclose(a[2:, 2:], expected[panel.labels[1][1]])
    fifth, second = panel.rows.index("Catholic"), panel.rows.index("Agriculture")
    assert panel.cells[fifth][second].subscript == panel.cells[second][fifth].subscript == "a[12]"


def test_the_reflections_make_the_triangle_of_a_qr_decomposition(cement):
    *_, last, solved = steps_of(cement, "g02ddf", response="y")
    x = np.c_[np.ones(13), cement.drop(columns="y")]
    triangle = last.tables[0].iloc[:, :5].to_numpy()
    np.testing.assert_allclose(triangle[:5], np.linalg.qr(x, mode="r"))
    assert not triangle[5:].any()
    np.testing.assert_allclose(solved.tables[0]["b"], np.linalg.lstsq(x, cement["y"])[0])


def test_the_candidates_carry_the_published_scores():
    first = next(each for each in steps_of("g02eef") if each.scores)
    expected = {"BOD": 0.0600, "TKN": 0.1175, "TS": 0.4713, "TVS": 0.2276}
    assert first.scores == pytest.approx(expected, abs=5e-5)
    assert list(steps_of("idep-1")[-1].scores.values()) == pytest.approx(
        [0.0395, 0.0395, 0.04], abs=5e-5
    )
    last = [each for each in steps_of("duncan-dunn-1", claim="Subset-1, search") if each.scores][-2]
    assert (last.chosen, round(last.scores[last.chosen], 3)) == ("R_C for phi_CB", 0.804)


def test_theophania_flags_each_defect_beside_its_repair():
    stages = steps_of("theophania")
    flagged = [[alert[:2] for alert in each.alerts] for each in stages]
    assert flagged == [["T1"], ["T3"], ["T2", "T3"], [], [], ["T4"], ["T5", "T6"], ["T4"]]
    assert stages[5].tables[1]["ETA with T4"].item() == pytest.approx(0.823, abs=5e-4)
    q, c = stages[3].tables[0]["CRIT"].to_numpy(), stages[3].tables[0].iloc[:, :5].to_numpy()
    assert stages[5].tables[1]["ETA repaired"].item() == pytest.approx(q @ q / np.sqrt(q @ c @ q))
    assert list(stages[6].tables[0]["FGAMA repaired"]) == pytest.approx(q * q * 28 / (1 - q * q))


def test_a_repair_that_is_made_is_not_flagged(data):
    stages = steps_of(data / "attitude.csv", "theophania", response="rating", repairs="all")
    assert not [each.alerts for each in stages if each.alerts]
    assert stages[5].tables[1]["ETA"].item() == pytest.approx(0.718, abs=5e-4)


def test_a_large_matrix_is_cut_but_keeps_its_pivot_and_its_response(factor_data):
    (part,) = explain_all(_computations.of_target(factor_data(18), "sweep", response=1))
    for step in part.steps[1:]:
        assert len(step.panels[0].rows) == MAX_ROWS
        assert step.panels[0].rows[-1] == "1"
        assert sum("pivot" in cell.marks for cell in cells_of(step)) == 1


def test_a_perfect_predictor_is_seen_to_be_passed_over(interdep, tmp_path):
    (file := tmp_path / "s4.toml").write_text(
        'format = 1\n[data]\npacked = "1 1 1"\n[[claims]]\nmethod = "idepstep"\nsize = 1'
    )
    text = interdep("trace", file).stdout
    assert len(re.findall(r"\d +passed over", text)) == 2
    assert "nothing is chosen" in text


def test_a_port_that_breaks_down_shows_the_steps_before(cement):
    cement["twice"] = 2 * cement["x1"]
    *_, last = steps_of(cement, "g02ddf", response="y")
    assert last.title.startswith("Reflection 5")
    assert "IFAIL = 5" in last.alerts[0]
    with pytest.raises(ValueError, match="singular"):
        conformance.trace(cement, "theophania", response="y")
    with pytest.raises(ValueError, match="constant"):
        conformance.trace(cement.assign(twice=2), "idep", size=1)


def test_a_trace_computes_as_a_machine_does(interdep, data):
    path = data / "cement.csv"
    double, old = (steps_of(path, "sweep", response="y", machine=each) for each in (None, "ibm360"))
    right, found = (each[-1].tables[0].loc["y", "y"] for each in (double, old))
    assert right == pytest.approx(47.8636, abs=5e-5)  # leaps
    assert 1e-6 < abs(found / right - 1) < 1e-2
    assert found == float(legacy.machine("ibm360")(found))
    command = "trace", path, "--method", "sweep", "--response", "y", "--machine"
    assert figure(found) in interdep(*command, "ibm360").stdout
    assert "ibm360" in interdep(*command, "ibm370", status=2).stderr


def test_a_regression_ends_with_its_equation(cement):
    x = np.c_[np.ones(13), cement.drop(columns="y")]
    expected = np.linalg.lstsq(x, cement["y"])[0]
    for method in ("sweep", "g02ddf"):
        found = conformance.trace(cement, method, response="y")
        (result,) = found.results
        np.testing.assert_allclose(result.tables[0]["coefficient"], expected)
        assert "y = {:.6g} + {:.6g} × x1".format(*expected) in result.text
        assert f"− {-expected[4]:.6g} × x4." in result.text
        assert found.steps[-1].title != "Result"


@pytest.mark.parametrize(
    ("case", "claim", "said"),
    [  # the figures are the publications'
        ("idep-1", None, r"chose \{1, 2\}.* 0\.039\d+.*tried all 3"),
        ("idepstep", "Row 8, for its own set", r"\{2, 5\}.* is 1, .* 0\.60143.*obligatory"),
        (
            "g02eef",
            None,
            r"COD \(forced\) and TS.* 1\.085.* 17 degrees.*TKN.*F = 1\.5[89].*FIN = 2",
        ),
        ("duncan-dunn-1", "Subset-1, search", r"R_C.* 0\.804.*asked for 4 .*no switch"),
    ],
)
def test_a_selection_ends_with_what_it_chose_and_why_it_stopped(case, claim, said):
    found = conformance.trace(case, claim=claim)
    assert re.search(said, found.results[0].text)
    assert [line for line in str(found).splitlines() if line[:1].strip()][-1] == "Result"


def test_theophania_says_whether_its_regressions_agree():
    found = conformance.trace("theophania")
    r, q = np.hsplit(found.steps[3].tables[0].to_numpy(), [5])
    beta, gama = np.linalg.solve(r, q[:, 0]), q[:, 0]
    correlation = beta @ r @ gama / np.sqrt((beta @ r @ beta) * (gama @ r @ gama))
    for text in (found.results[0].text, found.steps[-1].text):
        assert "agree in their predictions, but not in their weights" in text
        assert f"correlate by {correlation:.3f}" in text


def test_each_move_has_its_reason():
    assert "COD is forced" in steps_of("g02eef")[1].text
    found = conformance.trace("idepstep")
    texts = {step.title: step.text for step in found.steps}
    assert "now eliminates down to 2" in texts["Step 6: which variable to eliminate?"]
    assert "3 was obligatory" in texts["Step 7: sweep 3 out"]
    assert "obligatory" not in texts["Step 8: sweep 2 out"]
    assert len(found.results) == 4
    assert "run 4 of 4. It starts afresh" in str(found)


def test_a_tall_matrix_is_not_copied_but_its_sums_take_every_row(factor_data):
    (target,) = _computations.of_target(factor_data(4, n=300), "g02eef", response=4)
    watcher = WATCHERS["g02eef"](target.job, drawing=True)
    watcher.run()
    assert len(watcher.events[0].after) == len(watcher.events[0].lines) < 20
    steps = explain_all([target])[0].steps
    assert "of its 300 rows" in steps[0].panels[0].name
    cells = [*cells_of(steps[0]), *(candidate.score for candidate in steps[1].candidates)]
    explained = [cell for cell in cells if cell.arithmetic]
    assert len(explained) > 20
    for cell in explained:
        assert cell.arithmetic.value() == pytest.approx(cell.value)


def test_a_trace_prints_pickles_and_shows_itself(interdep):
    found = conformance.trace("idep-1")
    assert f"{found}\n" == interdep("trace", "idep-1").stdout
    assert "Which subset?" in found._repr_html_()
    assert b"conformance._" not in pickle.dumps(found)
    assert pickle.loads(pickle.dumps(found)).to_html() == found.to_html()


def test_the_trace_as_text(interdep, file_regression, data):
    file_regression.check(interdep("trace", "idep-1").stdout)
    assert "no published data" in interdep("trace", "duncan-dunn-2", status=2).stderr
    assert "--method" in interdep("trace", data / "swiss.csv", status=2).stderr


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


def test_a_field_that_overflows_is_explained(interdep, cement):
    """F9.4 holds values below 10,000. Hald's sums of squares are below 2,000."""
    command = "run", "g02eef", "-", "--response", "y"
    fits = interdep(*command, input=cement.to_csv(index=False))
    overflows = interdep(*command, input=cement.assign(y=10 * cement.y).to_csv(index=False))
    assert "*" not in fits.stdout + fits.stderr
    assert not fits.stderr
    assert "*" * 9 in overflows.stdout
    assert "asterisks stand for values too large" in overflows.stderr
