import inspect
import textwrap

import pytest

import legacy
from conformance import compare
from conformance._compare._callers import CALLERS
from conformance._compare._problems import SOURCES
from conformance.translate import _g02eef as _translated
from conformance.translate import _idep, _idepstep
from legacy.genstat import _directives
from legacy.iml import _selection
from legacy.nag import _g02eef
from modern._level import _fit as _level
from modern._regression import _projection
from modern._subsets import _partial, _problem


@pytest.mark.parametrize("source", SOURCES)
def test_a_seeded_share_agrees(source):
    found = compare(60, seed=1, sources=source)
    assert found.passed, found
    assert found.to_frame().loc[source, "same"] >= 20
    assert "ill-conditioned" in {trial.family for trial in found.trials}


FAULTS = [
    ("idep", legacy.idep, "y = y * x\n", "y = y * x * 1.000001\n"),
    ("idep", legacy.comb1, "ind[j] < n - r + j", "ind[j] < n - r + j - (r > 1)"),
    ("idepstep", legacy.idepstep, "if table1:", "if True:"),
    ("idepstep", legacy.onestep, "d[q] = -v", "d[q] = v"),
    ("g02eef", _g02eef.g02eef, "(idf.value - 1))", "idf.value)"),
    ("g02eef", _g02eef._reflect, "s * zeta", "s * zeta * 1.000001"),
    ("theophania", _directives.FPROB, "f_tail(f, df1, df2)", "f_tail(f, df1, df2 + 1)"),
    ("duncan-dunn", _selection.back_switch, "theta[number] > theta[best]", "False"),
    ("idep", _problem.settle, "np.minimum(residuals, 1.0)", "residuals * 1.000001"),
    ("idepstep", _partial.Partial.remove, "+ last * last", "+ last"),
    ("g02eef", _projection.Projection.gains, "** 2 / left", "** 2"),
    ("idep", _idep.idep, "better.beats(1.0)", "False"),
    ("idepstep", _idepstep.idepstep, "!= expected:", "is None:"),
    ("g02eef", _translated._Data.identify, "len(found) == 1", "found"),
    ("theophania", _level._max_covariance, "len(y) - 2", "len(y) - 1"),
    ("duncan-dunn", _partial.Partial._norms_downdate, "2 * cross", "3 * cross"),
]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("source", "function", "right", "wrong"), FAULTS)
def test_a_planted_fault_is_caught(monkeypatch, source, function, right, wrong):
    function = inspect.unwrap(function)
    text, scope = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
    assert right in text
    exec(text.replace(right, wrong), scope)
    monkeypatch.setattr(function, "__code__", inspect.unwrap(scope[function.__name__]).__code__)
    assert not compare(30, seed=1, sources=source).passed


def test_every_kind_of_caller_is_among_the_problems():
    trials = compare(110, seed=1, sources=CALLERS).trials
    callers = {trial.caller for trial in trials if trial.outcome == "same"}
    assert callers == {"", *(name for names in CALLERS.values() for name in names)}


def test_the_report_says_how_to_replay_and_that_works(interdep):
    report = interdep("compare", "--count", 4, "--seed", 7).stdout
    command = report.splitlines()[-1].split()[1:]
    replay = interdep(*command).stdout
    assert replay == interdep(*command).stdout
    assert "Outcome: " in replay
    assert "add one --source" in interdep("compare", "--replay", 1, status=2).stderr
