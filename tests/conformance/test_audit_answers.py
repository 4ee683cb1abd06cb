"""The audit opens with its answer, and blames only what is to blame."""

import re

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import longley

import conformance
from conformance import audit

QUICK = {"runs": 0, "flips": False, "bits": []}


@pytest.fixture
def identity(cement):
    """The total is exactly the sum of two other predictors, as in national accounts."""
    parts = cement[["x1", "x2", "x3"]] / 10
    return parts.assign(total=(cement["x2"] + cement["x3"]) / 10, y=cement["y"])


def test_the_terminal_opens_with_one_answer_and_names_the_variables(interdep, data):
    call = "audit", data / "cement.csv", "--method", "sweep", "--response", "y", "--runs", 0
    _, answer, *rest = interdep(*call, "--machine", "ibm360").stdout.split("\n", 2)
    assert re.match(r"  On ibm360, \d\.\d of 7\.2 digits hold\. Line \d+ loses", answer)
    # Draper and Smith print the coefficient as 0.1019.
    assert re.search(r"ibm360 .*\n  coefficient of x3 +0\.1018\d+ +0\.101909 +3\.2\n", rest[0])
    assert "b[" not in rest[0] + interdep(*call, "--all").stdout
    assert "> S[i, j] = S[i, j] - b * S[k, j]\n" in rest[0]


@pytest.mark.parametrize("method", ["g02eef", "g02ddf"])
def test_a_tolerance_that_we_assume_is_not_blamed_on_the_machine(method):
    table = longley.load_pandas().data
    part = audit(table, method, response="TOTEMP", machines="ibm360", **QUICK).parts[0]
    taken = "YEAR" if method == "g02eef" else "a variable"
    assert f"takes {taken} as dependent because of a tolerance that we assume" in part.summary[0]
    assert list(part.assumptions) == ["ibm360"]
    assert part.diagnosis.proviso.startswith("with a tenth")


def test_a_choice_that_rounding_decides_is_not_blamed_on_the_tolerance(cement):
    # x4's F is 22.7985202, and single precision cannot tell that from this FIN.
    part = audit(cement, "g02eef", response="y", fin=22.79852015, **QUICK).parts[0]
    assert (list(part.troubles), part.assumptions) == (["single"], {})


def test_the_tolerance_can_decide_even_the_exact_run(cement):
    table = cement.assign(near=cement["x1"] + 1e-7 * np.arange(13))
    part = audit(table, "subset", selected=["x1", "near"], responses=["y"], **QUICK).parts[0]
    assert "1e-12" in part.assumptions["exact arithmetic"]


def test_the_output_that_is_explained_is_the_worst(identity):
    part = audit(identity, "sweep", response="y", **QUICK).parts[0]
    found = part.diagnosis
    assert found.digits <= part.to_frame()["double"].min() + 2 < 3
    assert (found.branch.step, found.branch.exact) == ("pivot on total", 0)
    assert 0 < abs(found.branch.value) < 1e-13
    assert "total" in found.losses[0].variables
    assert part.smallest_pivot == 0


def test_an_output_that_should_be_zero_is_explained_as_such():
    x = np.arange(21.0)
    table = pd.DataFrame({f"x{k}": x**k for k in range(1, 6)})  # Wampler's first problem
    part = audit(table.assign(y=1 + table.sum(axis=1)), "sweep", response="y", **QUICK).parts[0]
    assert part.diagnosis.output in part.zeros
    assert "should be exactly 0" in part.summary[0]


@pytest.mark.parametrize(
    ("method", "options"), [("sweep", {"response": "y"}), ("idep", {"size": 4})]
)
def test_a_trace_alerts_when_it_divides_by_rounding_noise(identity, cement, method, options):
    def alerts(table):
        steps = conformance.trace(table, method, **options).steps
        return [alert for step in steps for alert in step.alerts]

    assert any("no more than rounding error. total depends" in each for each in alerts(identity))
    assert not alerts(cement)
