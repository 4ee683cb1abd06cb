"""The same call gives the same answer on the port and in translation, or a warning says why not."""

import inspect
import warnings

import numpy as np
import pandas as pd
import pytest

import conformance
import legacy
import modern
from conformance import translate
from legacy import Array, Matrix, Ref

both = pytest.mark.parametrize("side", [legacy, translate], ids=["port", "drop-in"])


@pytest.fixture
def packed(swiss):
    return swiss.corr().to_numpy()[np.tril_indices(6)].tolist()


def on_both(program, warning=None):
    """Check that a program returns the same numbers on both sides, and return them."""
    old = program(legacy)
    with warnings.catch_warnings(record=True, action="always") as caught:
        new = program(translate)
    assert new == pytest.approx(old)
    assert [warning in str(each.message) for each in caught] == [True] * bool(warning)
    return old


def steps(side, packed, ind, onestep=legacy.onestep, steer=lambda *step: None):
    a, ind, seen = Array.of(packed), Array.of(ind, 0), []

    def outrepr(p, nr, m, flag, ind, residuals):
        seen.extend([m, flag, *ind, *residuals])
        steer(flag, ind, a)

    side.idepstep(6, a, None, ind, 1e-10, onestep, outrepr)
    return [*ind, *a, *seen]


def test_a_combi_that_reads_res_stops_at_the_same_subset(packed):
    def program(side, enough=0.9):
        optind, res = Array(1, 2), Array.of([1.0] * 7, 0)

        def combi(n, r, ind, first):
            legacy.comb1(n, r, ind, first)
            first.value = first.value or res[0] < enough

        side.idep(6, 2, Array.of(packed), False, False, combi, optind, res)
        return [*optind, *res]

    assert on_both(program) != program(legacy, enough=0)


def test_a_combi_that_changes_c_hands_over_to_the_port(packed):
    def program(side):
        c, optind, res, calls = Array.of(packed), Array(1, 2), Array(0, 6), []

        def combi(n, r, ind, first):
            legacy.comb1(n, r, ind, first)
            calls.append(ind[2])
            if len(calls) == 4:
                c[16] = c[16] / 2

        side.idep(6, 2, c, False, False, combi, optind, res)
        return [*optind, *res, *c, *calls]

    on_both(program, "combi changed c")


def test_an_onestep_that_changes_the_pivot_steers(packed):
    def ridge(q, v, p, c):
        c[q * (q + 1) // 2] += 2
        legacy.onestep(q, v, p, c)

    ind = [0] * 7 + [3, 3]
    steered = on_both(lambda side: steps(side, packed, ind, ridge), "your onestep steers")
    assert steered[:7] != steps(legacy, packed, ind)[:7]


@pytest.mark.parametrize("flag", [2, 3, 1, -1])
@pytest.mark.parametrize("target", ["ind", "a"])
def test_an_outrepr_that_writes_steers_from_any_step(packed, flag, target):
    def steer(now, ind, a):
        if now == flag and target == "ind":
            ind[8] = 3
        elif now == flag:
            a[1] *= 1.5

    ind = [1, 0, 0, 1, 0, 0, 0, 4, 1]
    on_both(lambda side: steps(side, packed, ind, steer=steer), "your outrepr steers")


def test_a_mark_that_sets_a_variable_aside_runs_the_port(packed):
    on_both(lambda side: steps(side, packed, [1, 1, 0, 0, 0, 0, 2, 3, 3]), "other than 0 and 1")


@pytest.mark.parametrize(
    ("c", "r"), [([1, 0.9, 1, 0.9, -0.9, 1], 1), ([1, 0.5, 1, 0.2, 0.6, 1], 3)]
)
def test_what_modern_refuses_and_the_port_accepts_runs_the_port(c, r):
    def program(side):
        res = [7.0] * 4
        side.idep(3, r, Array.of(c), False, False, side.comb1, Array(1, r), res)
        return res

    on_both(program, "because modern refuses")


def test_an_error_of_the_callers_own_is_not_taken_for_a_refusal(packed):
    def fail(*step):
        raise ValueError("mine")

    with pytest.raises(ValueError, match=r"^mine$"):
        steps(translate, packed, [0] * 7 + [3, 3], steer=fail)


@both
@pytest.mark.parametrize("plain", [[1.0], np.ones(1), pd.Series([1.0])], ids=type)
def test_a_plain_argument_is_refused_by_name_with_the_call_that_works(side, plain):
    refused = 0
    for name in ("comb1", "onestep", "outrepr", "idep", "idepstep", "g02eef", "g02ddf", "iml"):
        routines = [getattr(side.iml, each) for each in legacy.iml.__all__ if each.islower()]
        for routine in routines if name == "iml" else [getattr(side, name)]:
            if routine is translate.sscp:  # which takes any rows
                continue
            parameters = inspect.signature(routine).parameters
            made = {Array: Array(1, 1), Matrix: Matrix(1, 1), Ref: Ref(0), str: "W"}
            call = {key: made.get(each.annotation, 1) for key, each in parameters.items()}
            for key in (key for key in call if isinstance(call[key], Array | Matrix | Ref)):
                if (name, key) in {("idep", "res"), ("g02ddf", "wk"), ("outrepr", "ind")} or (
                    name == "idepstep" and key != "a"
                ):
                    continue
                with pytest.raises(TypeError, match=rf"`{key}` of .* pass \w+[.(]"):
                    routine(**call | {key: plain})
                refused += 1
    assert refused >= 45


@both
@pytest.mark.parametrize("make", [list, np.array])
def test_arrays_that_count_from_zero_may_be_plain(side, make):
    c, optind, res = make([1, 0.5, 1, 0.2, 0.6, 1]), make([0]), make([0.0] * 4)
    side.idep(3, 1, Array.over(c), False, False, side.comb1, Array.over(optind), res)
    assert (list(optind), list(res)) == ([2], pytest.approx([0.75, 0.75, 0, 0.64]))
    ind = make([0, 0, 0, 0, 1, 1])
    side.idepstep(3, Array.over(c), None, ind, 1e-10, side.onestep, lambda *step: None)
    assert (list(ind), c[2]) == ([1, 0, 1, 0, 1, 1], -1)


def unscaled(command):
    return "--no-standardize" if command.startswith("run") else "--option=standardize=false"


@pytest.fixture
def dollars(swiss, tmp_path):
    table = swiss.iloc[:, :3] * 1e12
    table.to_csv(tmp_path / "dollars.csv", index=False)
    return table


def test_the_big_number_stays_in_the_port_and_is_repaired_in_translation(dollars):
    def chosen(side):
        a, ind = dollars.cov().to_numpy()[np.tril_indices(3)], [0, 0, 0, 0, 1, 1]
        side.idepstep(3, Array.over(a), None, ind, 1e-10, side.onestep, lambda *step: None)
        return sum(ind[1:4])

    assert chosen(legacy) == 0
    with pytest.warns(modern.DataWarning, match="S6 is repaired here: at step 1"):
        assert chosen(translate) == 1
    with pytest.warns(modern.DataWarning, match="S6"):
        assert translate.run_idepstep(dollars, 1, standardize=False).steps == ()


@pytest.mark.parametrize(
    "command",
    ["run idepstep", "trace --method idepstep", "audit --no-flips --runs 0 --method idepstep"],
)
def test_each_command_warns_of_the_big_number(interdep, dollars, tmp_path, command):
    call = *command.split(), tmp_path / "dollars.csv", "--size", 1
    assert "erratum S6" in interdep(*call, unscaled(command)).stderr
    assert "S6" not in interdep(*call).stderr


def test_one_large_variable_that_is_chosen_first_is_no_cause_for_a_warning(swiss):
    table = swiss.assign(Catholic=swiss["Catholic"] * 1e12)
    assert translate.run_idepstep(table, 1, standardize=False).steps[0].added == ("Catholic",)


@pytest.fixture
def with_year(cement, tmp_path):
    table = cement.assign(year=2024)
    table.to_csv(tmp_path / "year.csv", index=False)
    return table


@pytest.mark.parametrize("command", ["run", "trace --method", "audit --runs 0 --no-flips --method"])
@pytest.mark.parametrize(
    ("options", "status"),
    [
        ("idep --size 2", 2),
        ("idepstep --size 2", 2),
        ("duncan-dunn --size 2", 2),
        ("idepstep --size 2 UNSCALED", 0),
        ("g02eef --response y", 0),
    ],
)
def test_each_command_names_a_constant(interdep, with_year, tmp_path, command, options, status):
    options = options.replace("UNSCALED", unscaled(command))
    result = interdep(*command.split(), *options.split(), tmp_path / "year.csv", status=status)
    assert "'year' is constant" in result.stderr


def test_each_function_names_a_constant(with_year):
    x, y = with_year.drop(columns="y"), with_year["y"]
    for run in (translate.run_idep, translate.run_idepstep, translate.run_duncan_dunn):
        with pytest.raises(ValueError, match="'year' is constant"):
            run(with_year, 2)
    with pytest.raises(ValueError, match="'year' is constant"):
        translate.run_theophania(x, y)
    with pytest.warns(modern.DataWarning, match="'year' is constant"):
        translate.run_g02eef(x, y)
    with pytest.warns(modern.DataWarning, match="'year' is constant"):
        conformance.trace(with_year, "g02eef", response="year", fin=1e9)
    assert "year" in translate.run_g02eef(x, y, intercept=False).selected


def test_a_constant_square_is_named(cement):
    with pytest.raises(ValueError, match=r"sign.* is constant"):
        translate.run_idep(cement.assign(sign=np.resize([-0.7, 0.7], 13)), 2, terms="squares")


def test_a_constant_response_in_the_example_program_is_named(interdep, capsys):
    text = "title\n4 1 M U\n1 7\n2 7\n4 7\n8 7\n1\nA\n1D9\n"
    assert "'Y' is constant" in interdep("run", "g02eef", "-", input=text).stderr
    with pytest.warns(modern.DataWarning, match="'Y' is constant"):
        translate.example_program(text)
