"""What `run`, `trace` and `forward` show on a terminal: progress, and harmless names."""

import io
import re
import sys
import threading
from itertools import groupby

import numpy as np
import pandas as pd
import pytest

import conformance
import legacy
import modern
from conformance._cli import _forward, _terminal
from conformance._watch._progress import stage_of_port
from modern._regression._search import Search


@pytest.mark.parametrize("terminal", [True, False])
def test_work_that_reports_nothing_shows_progress_on_a_terminal_only(monkeypatch, terminal):
    screen, looks = io.StringIO(), threading.Semaphore(0)
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(_terminal, "_QUIET_FOR", 0.0)
    monkeypatch.setattr(_terminal, "_LOOK_EVERY", 0.001)
    monkeypatch.setenv("TERM", "xterm")

    def describe(frame):
        looks.release()
        return 0.5, "trying subset 3"

    with _terminal.sampled_progress(describe):
        assert looks.acquire(timeout=60 if terminal else 0.05) == terminal
    assert "trying subset 3" in screen.getvalue() if terminal else not screen.getvalue()
    assert sys.stderr is screen


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("idep --size 2", [f"trying subset {i} of 10" for i in range(1, 11)]),
        ("idep --size 1", ["summing the products of row 13 of 13"]),
        (
            "idepstep --size 3 --back-to 1",
            ["choosing variable 3 of 3", "eliminating variable 2 of 2"],
        ),
        ("duncan-dunn --size 2", ["searching, with 1 of 2 variables chosen"]),
        ("g02eef --response y", ["fitting term 1 of 1", "step 2 of the selection"]),
        ("g02ddf --response y", ["fitting term 5 of 5", "solving for the coefficients"]),
    ],
)
def test_a_ports_stage_can_be_read_at_any_moment(interdep, data, options, expected):
    stages = []
    with legacy.observe(lambda *_: stages.append(stage_of_port(sys._getframe(1)))):
        interdep("run", *options.split(), data / "cement.csv")
    assert all(0 <= done <= 1 for done, _ in stages if done is not None)
    texts = iter(text for text, _ in groupby(text for _, text in stages))
    assert all(text in texts for text in expected)  # in this order


def test_the_stage_of_a_stepwise_regression_is_read(monkeypatch, cement):
    stages, choose = [], Search._next

    def spy(search):
        stages.append(_forward._stage(sys._getframe())[1])
        return choose(search)

    monkeypatch.setattr(Search, "_next", spy)
    modern.stepwise_regression(cement, "y", direction="backward")
    assert stages[:2] == ["step 1, with 4 terms in the model", "step 2, with 3 terms in the model"]


NAMES = ["a\x1b[8m", "b\u202e\u200f", "c\x9b\x07", "y"]
STEERS = re.compile("[\x1b\u202e\u200f\x9b\x07]")


@pytest.mark.parametrize(
    "command",
    [
        "run idep - --size 1",
        "run idepstep - --size 1",
        "run duncan-dunn - --size 3",
        "run g02eef - --response y",
        "run g02ddf - --response y",
        "run theophania - --response y",
        "trace - --method sweep --response y",
        "forward - --response y --f-enter 0",
    ],
)
def test_a_name_cannot_steer_the_terminal(interdep, factor_data, command):
    table = pd.DataFrame(factor_data(4, n=12), columns=NAMES)
    printed = interdep(*command.split(), input=table.to_csv(index=False)).output
    assert "a?[8m" in printed
    assert not STEERS.search(printed)


def test_nor_can_a_name_in_nags_format_or_in_python(interdep, data):
    text = (data / "g02eef.dat").read_text().replace("TKN", "T\x1bN")
    assert "T?N" in interdep("run", "g02eef", "-", input=text).stdout
    found = conformance.trace(pd.DataFrame(np.eye(5, 4), columns=NAMES), "idep", size=1)
    assert not STEERS.search(str(found) + found.to_html())
