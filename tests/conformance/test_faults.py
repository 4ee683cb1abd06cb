"""`run`, `trace` and `audit` name the real cause of each arithmetic fault."""

import numpy as np
import pandas as pd
import pytest

import conformance
from modern import DataWarning

SELECTIONS = ("idep", "idepstep", "duncan-dunn")
METHODS = (*SELECTIONS, "g02eef", "g02ddf", "sweep", "theophania")


@pytest.fixture
def table():
    values = np.random.default_rng(0).normal(size=(12, 4)).round(3)
    return pd.DataFrame(values, columns=list("abcy"))


@pytest.fixture
def said(interdep, tmp_path):
    """Return what a command writes to standard error."""

    def said(command, method, table, *more, status=2):
        table.to_csv(file := tmp_path / "data.csv", index=False)
        target = (method, file) if command == "run" else (file, "--method", method)
        role = ("--size", 2) if method in SELECTIONS else ("--response", "y")
        return interdep(command, *target, *role, *more, status=status).stderr

    return said


@pytest.mark.parametrize("method", METHODS)
def test_underflow_and_overflow_name_their_column(said, table, method):
    command = "trace" if method == "sweep" else "run"
    for word, scale in (("vax", 1e21), ("ibm7094", 1e21), ("ibm360", 1e41), ("double", 1e170)):
        machine = () if word == "double" else ("--machine", word)
        small, large = table.assign(b=table.b / scale), table.assign(b=table.b * scale)
        assert f"of 'b' underflow the {word}" in said("trace", method, small, *machine)
        assert f"of 'b' overflowed the {word}" in said(command, method, large, *machine)


def test_only_what_the_port_squares_is_judged(said, table):
    small, vax = table.assign(b=table.b * 1e-12), ("--machine", "vax")
    assert not said("run", "idep", small, *vax, status=0)
    assert "'b*b' underflow" in said("run", "idep", small, "--sq", *vax)
    assert "underflow" in said("run", "idep", table * 1e-170, "--sq")
    tiny = table.assign(b=table.b * 1e-30)
    assert not said("run", "g02eef", tiny, "--exclude", "b", *vax, status=0)
    weighted = table.assign(c=1e-38, a=table.a / 100)
    assert "'a' underflow" in said("run", "g02ddf", weighted, "--weights", "c", *vax)


def test_what_may_underflow_is_run_with_a_warning(said, table):
    vax = "--machine", "vax"
    assert "'a' may underflow" in said("run", "idep", table * 1e-17, *vax, status=0)
    apart = table.assign(a=table.a * 1e14, y=table.y * 1e-14)
    assert "coefficient of 'a' may underflow" in said("run", "g02ddf", apart, *vax, status=0)


def test_rounding_is_told_from_dependence(said, table):
    vax = "--machine", "vax"
    assert "lost in rounding" in said("run", "idep", table.assign(a=table.a + 1e10), *vax)
    total = table.assign(c=(table.a + table.b).round(3))
    near = total.assign(c=total.c + 1e-6 * table.c)
    for command, method in (("run", "g02ddf"), ("audit", "g02ddf"), ("trace", "theophania")):
        assert "'c' is a linear combination" in said(command, method, total)
    assert "of 'c' is left" in said("run", "g02ddf", near, *vax)
    assert "a weight is negative" in said("run", "g02ddf", table, "--weights", "c")


def test_a_division_by_zero_has_its_cause(said, table):
    assert "divided by zero, because 4 rows leave no" in said("audit", "sweep", table[:4])
    assert "single row" in said("run", "idep", table[:1])
    with pytest.warns(DataWarning, match="no degrees of freedom"):
        (result,) = conformance.trace(table[:4], "sweep", response="y").results
    assert "divided by zero, because 4 rows" in result.alerts[0]


def test_a_root_of_a_negative_number_has_its_cause(said, table):
    exact = table.assign(y=(table.a + 2 * table.b).round(3))
    assert "T4 has made ETA at least 1" in said("run", "theophania", exact, status=0)
    results = [
        conformance.trace(exact, "sweep", response="y", machine=machine).results[0]
        for machine in ("vax", "ibm360", "ibm7094", "ibm360-double", "vax-double")
    ]
    missing = [result for result in results if result.tables[0].isna().any(axis=None)]
    assert missing
    assert all("no square root" in result.alerts[0] for result in missing)


@pytest.mark.parametrize(("scale", "fault"), [(1e-25, "underflow"), (1e21, "overflowed")])
def test_an_audit_names_the_cause_in_each_word(table, scale, fault):
    quickly = {"runs": 0, "flips": False, "diagnosis": False}
    (part,) = conformance.audit(table * scale, "idep", size=2, machines=["vax"], **quickly).parts
    assert part.troubles.keys() == {"single", "vax"}
    for word, trouble in part.troubles.items():
        assert f"'a' {fault} the {word} word" in trouble
