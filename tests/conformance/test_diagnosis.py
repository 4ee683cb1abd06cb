"""Cancellations planted at known lines, and what the audit says of them."""

import linecache
import math

import numpy as np
import pandas as pd
import pytest

from conformance import audit
from conformance._audit._arithmetic import exact_word_beside
from conformance._audit._places import locate
from conformance._audit._shadow import shadowed
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import DOUBLE
from conformance._watch._computations import of_target
from conformance._watch._watcher import ROOT

REGRESSION = {"response": "y"}


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    a, t, c, noise = rng.integers(-100, 100, (4, 14))
    return pd.DataFrame({"a": a, "t": t, "c": c, "y": a + t + c + noise})


def diagnosed(table, method, **options):
    return audit(table, method, runs=0, flips=False, bits=[], **options).parts[0]


def statement(loss):
    return linecache.getline(str(ROOT / loss.file), loss.line).partition("  #")[0].strip()


@pytest.mark.parametrize(
    ("method", "options", "line"),
    [
        ("idep", {"size": 2}, "e = Array.of(y[i] - ybar[i] for i in v)"),
        ("idepstep", {"size": 2}, "e = Array.of(y[i] - ybar[i] for i in v)"),
        ("duncan-dunn", {"size": 2}, "e = Array.of(y[i] - ybar[i] for i in v)"),
        ("sweep", REGRESSION, "e = Array.of(y[i] - ybar[i] for i in v)"),
        ("g02eef", REGRESSION, "q[i, col] = q[i, col] - s * q[i, k + 1]"),
        ("g02ddf", REGRESSION, "q[i, col] = q[i, col] - s * q[i, k + 1]"),
        ("theophania", REGRESSION, "VRS = [vr - AS[j] for j, vr in enumerate(VRS, 1)]"),
    ],
)
def test_timestamps_lose_their_digits_to_their_mean(table, method, options, line):
    part = diagnosed(table.assign(t=table.t + 1_700_000_000), method, **options)
    found, planted = part.diagnosis, math.log10(1.7e9 / table.t.std())
    most = found.losses[0]
    assert statement(most).startswith(line)
    assert (most.action, most.variables) == ("t is corrected for its mean", ("t",))
    assert most.cancelled == pytest.approx((1.7e9, 1.7e9), rel=1e-6)
    assert most.digits == pytest.approx(planted, abs=1.5)
    lost = sum(each.digits for each in found.losses)
    assert lost == pytest.approx(53 * math.log10(2) - found.digits, abs=0.2)
    assert part.large_means == pytest.approx({"t": 10**planted}, rel=1e-6)
    assert found.cures["after centring t"] > found.digits + 4
    assert found.rounded_inputs > 15 > found.perturbed_inputs + 5  # a double holds whole numbers
    assert f"{most.file}:{most.line}" in " ".join(part.summary)


@pytest.mark.parametrize(
    ("method", "options", "line"),
    [
        ("idep", {"size": 3}, "b[i3] = b[i3] + y * dt[j]"),
        ("idepstep", {"size": 1, "obligatory": ["a"]}, "c[k] = c[k] - v * d[j]"),
        ("duncan-dunn", {"size": 1, "responses": ["c"]}, "S[i, j] = S[i, j] - b * S[k, j]"),
        ("sweep", REGRESSION, "S[i, j] = S[i, j] - b * S[k, j]"),
        ("g02ddf", REGRESSION, "q[i, col] = q[i, col] - s * q[i, k + 1]"),
    ],
)
def test_a_near_copy_loses_them_at_the_pivot_on_its_original(table, method, options, line):
    """c differs from a by 1 part in 10^4, so its variance given a is 1 part in 10^8."""
    most = diagnosed(
        table.assign(c=table.a * 10_000 + table.c), method, **options
    ).diagnosis.losses[0]
    assert statement(most) == line
    assert set(most.variables) == {"a", "c"}
    assert most.digits == pytest.approx(4 if method == "g02ddf" else 8, abs=1.5)


def test_a_sweep_is_blamed_for_what_qr_keeps(table):
    part = diagnosed(table.assign(c=table.a * 10_000 + table.c), "sweep", **REGRESSION)
    assert part.diagnosis.cures["by G02DDF's QR"] > part.diagnosis.digits + 2.5
    assert "This way of computing is to blame" in " ".join(part.summary)


def test_no_method_cures_decimals_that_the_word_cannot_hold(table):
    part = diagnosed(table.assign(t=(table.t + 17_000_000_000) / 10), "g02ddf", **REGRESSION)
    assert part.diagnosis.rounded_inputs == pytest.approx(part.diagnosis.digits, abs=1.5)
    assert "The problem itself accounts for most of the loss" in " ".join(part.summary)
    assert {"after centring t", "with 113 bits"} <= part.diagnosis.cures.keys()


def test_a_cancellation_that_never_reaches_an_output_is_not_blamed(table):
    """The sweep on a cancels 8 digits of c's variance, but nothing reported depends on c."""
    near = table.assign(c=table.a * 10_000 + table.c)
    found = diagnosed(near, "subset", selected=["a"], responses=["y"]).diagnosis
    assert found.digits > 13
    assert not [each for each in found.losses if "c" in each.variables]


@pytest.mark.parametrize(("unit", "cause"), [(1e25, "overflow"), (1e-25, "underflow")])
def test_data_beyond_the_range_of_a_machine(table, unit, cause):
    part = diagnosed(table * unit, "sweep", machines=["vax"], **REGRESSION)
    most = part.diagnosis.losses[0]
    assert (part.diagnosis.run, most.cause) == ("vax", cause)
    assert statement(most).startswith("C[i, j] = C[j, i] =")
    assert "rescale them" in " ".join(part.summary)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("idep", {"size": 1, "sq": True}),
        ("idepstep", {"size": 2, "back_to": 1, "obligatory": ["t"]}),
        ("g02eef", {"forced": ["t"], **REGRESSION}),
        ("g02ddf", REGRESSION),
        ("sweep", {"mean": False, **REGRESSION}),
        ("sweep", REGRESSION),
        ("theophania", {"repairs": "all", **REGRESSION}),
        ("duncan-dunn", {"size": 1, "switch": 1}),
        ("subset", {"selected": ["a"], "standardize": False}),
    ],
)
def test_every_operation_can_be_located_and_the_shadow_changes_no_bit(table, method, options):
    job, places = of_target(table[["a", "t", "y"]][:8], method, **options)[0].job, set()

    def visit(operation, frame):
        places.add(locate(job, frame))

    found = job.run(Legacy(shadowed(DOUBLE, exact_word_beside(53), False, visit)))
    assert {key: each.value for key, each in found.items()} == {
        key: each if isinstance(each, float) else each.value
        for key, each in job.run(Legacy()).items()
    }
    assert len(places) > 10
    assert all(place.step and place.action and statement(place) for place in places)
