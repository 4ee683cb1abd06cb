"""An implementation that misbehaves fails one problem, and a command is graded in any language."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from conformance import grade
from conformance._claims._shipped import EXAMPLE_FILES

SWEEP = """
def sweep(A, k):
    d, every = A[k][k], range(len(A))
    return [
        [
            (-1 if i == j == k else A[i][j] if k in (i, j) else A[i][j] * d - A[i][k] * A[k][j]) / d
            for j in every
        ]
        for i in every
    ]
"""
exec(SWEEP, scope := {})
sweep = scope["sweep"]


def spin():
    while True:
        pass


def failures(found):
    return {problem.name: problem.failure for problem in found.problems if not problem.passed}


@pytest.mark.parametrize(
    ("misbehave", "isolate", "said"),
    [
        (lambda: 1 / 0, True, "raised ZeroDivisionError at line "),
        (lambda: sys.exit(3), True, "raised SystemExit"),
        (lambda: sys.exit(3), False, "raised SystemExit"),
        (
            lambda: (print("STOP", flush=True), os._exit(4)),
            True,
            "status 4 and gave no answer. It last said: STOP",
        ),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), True, "ended by signal 9"),
        (lambda: time.sleep(60), True, "no answer in 1 s"),
        (spin, False, "no answer in 1 s"),
        (object, True, "should be made of numbers"),
    ],
)
def test_a_function_that_misbehaves_fails_that_problem_alone(misbehave, isolate, said):
    def f(A, k):
        return misbehave() if A.tolist() == [[3, 2], [2, 5]] else sweep(A, k)

    found = failures(grade(f, "sweep", time_limit=1, isolate=isolate))
    assert list(found) == ["two by two"]
    assert said in found["two by two"]


def program(tmp_path, loop="for line in sys.stdin:", before="pass", flush=True):
    (file := tmp_path / "sweep.py").write_text(
        f"import json, sys, time\n{SWEEP}\n{loop}\n"
        "    problem = json.loads(line)\n"
        f"    if problem['A'] == [[3, 2], [2, 5]]: {before}\n"
        f"    print(json.dumps({{'result': sweep(**problem)}}), flush={flush})\n"
    )
    return [sys.executable, "-IS", str(file)]


@pytest.mark.parametrize(
    ("before", "said"),
    [
        ("print('Loading...')", "it printed 'Loading...'"),
        ("sys.exit('no such luck')", "status 1 and gave no answer. It last said: no such luck"),
        ("sys.exit(0)", "status 0 and gave no answer"),
        ("time.sleep(60)", "no answer in 1 s"),
        ("print('x' * 20_000_000, end='')", "it printed 'xxx"),
        ("""print('{"error": "singular"}')""", "singular"),
    ],
)
def test_a_command_that_misbehaves_fails_that_problem_alone(tmp_path, before, said):
    limit = 1 if "sleep" in before else 30
    found = failures(grade(program(tmp_path, before=before), "sweep", time_limit=limit))
    assert list(found) == ["two by two"]
    assert said in found["two by two"]


@pytest.mark.parametrize(
    "options", [{"flush": False}, {"loop": "for line in [input()]:"}], ids=["no flush", "one line"]
)
def test_a_right_command_passes_however_it_reads_and_writes(tmp_path, options):
    (saved := tmp_path / "problem.json").write_text(
        '{"A": [[2, 1, 0], [1, 3, 1], [0, 1, 4]], "k": 1}'
    )
    assert grade(program(tmp_path, **options), "sweep", time_limit=1, replay=saved)


def test_the_command_saves_the_smallest_failure_and_replays_it(interdep, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    wrong = program(tmp_path, before="problem['k'] = 1")
    result = interdep("grade", "sweep", "--", *wrong, status=1)
    assert result.stdout.startswith("sweep: FAILED 1 of 20 problems.")
    again = shlex.split(result.stderr.splitlines()[-1])[1:]
    assert json.loads(Path(again[3]).read_text()) == {"A": [[3, 2], [2, 5]], "k": 0}
    assert "FAILED 1 of 1 problem." in interdep(*again, status=1).stdout
    program(tmp_path)
    assert "passed 1 problem" in interdep(*again).stdout
    record = json.loads(interdep("grade", "sweep", "--format", "json", "--", *wrong).stdout)
    assert (record["passed"], len(record["problems"])) == (True, 20)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[1, 2]", "one JSON object"),
        ('{"X": [[1]]}', "it has no 'A'"),
        ('{"A": [[1, 1], [1, 1]], "k": 5}', "k one of its rows"),
        ('{"A": [[1, 1], [1, 1]], "k": 0}', "singular"),
        ('{"A": [[NaN]], "k": 0}', "not a problem of the task sweep"),
        (json.dumps({"A": [[1] * 60] * 60, "k": 0}), "more than 3,000 values"),
    ],
    ids=lambda text: text[:30],
)
def test_a_file_that_is_no_problem_is_refused(interdep, tmp_path, text, said):
    (file := tmp_path / "p.json").write_text(text)
    call = "grade", "sweep", "--replay", file, "--", *program(tmp_path)
    assert said in interdep(*call, status=2).stderr


def test_bad_input_is_not_a_failed_grade(interdep, tmp_path):
    command = program(tmp_path)
    assert "cannot be run" in interdep("grade", "sweep", "--", tmp_path / "none", status=2).stderr
    assert "did you mean 'sweep'" in interdep("grade", "swep", "--", *command, status=2).stderr
    over = interdep("grade", "sweep", "--save", command[-1], "--", *command, status=2)
    assert "already read or written" in over.stderr


def test_the_adapter_for_r():
    has_it = ["Rscript", "-e", "library(jsonlite)"]
    if not shutil.which("Rscript") or subprocess.run(has_it, capture_output=True).returncode:
        pytest.skip("R with jsonlite is not installed")
    assert grade(["Rscript", EXAMPLE_FILES / "lm.R"], "regression")
