"""The audit of a user's own function, against exact arithmetic and numpy's float32."""

import importlib
import json
import linecache
import math
import operator
import random
from fractions import Fraction

import numpy as np
import pytest

from conformance import audit_function
from conformance._audit._arithmetic import exact_word_beside
from conformance._audit._numbers import counting
from conformance._audit._shadow import shadowed
from conformance._claims._word_lengths import DOUBLE, SINGLE, machine_word, mantissa

NEAR_A_MILLION = (1e6 + np.random.default_rng(0).normal(size=20)).tolist()


def one_pass(x):
    total = squares = 0
    for value in x:
        total += value
        squares += value**2
    corrected = squares - total * total / len(x)
    return corrected / (len(x) - 1)


def two_passes(x):
    deviations = x - x.sum() / len(x)
    return deviations @ deviations / (len(x) - 1)


def audited(f, *arguments, **options):
    return audit_function(f, *arguments, **{"runs": 0} | options).parts[0]


def digits(value, exact):
    return -math.log10(abs(Fraction(float(value)) / exact - 1))


def test_the_one_pass_variance_names_its_subtraction():
    part = audited(one_pass, NEAR_A_MILLION, runs=4)
    exact, found = one_pass(list(map(Fraction, NEAR_A_MILLION))), part.diagnosis
    assert found.digits == pytest.approx(digits(one_pass(NEAR_A_MILLION), exact), abs=0.01)
    loss = found.losses[0]
    assert linecache.getline(loss.file, loss.line).strip().startswith("corrected = ")
    assert (loss.file, loss.variables) == (__file__, ("squares - total * total / len(x)",))
    assert list(part.digits["result"])[:5] == ["single", "double", "ibm360", "vax", "ibm7094"]
    low, high = part.spread["result"]["double"]
    assert 1 < low < high < 7
    assert f"Line {loss.line} loses" in part.summary[0]
    json.dumps(part.to_dict())


def test_single_precision_is_numpys():
    x = [value - 999_900 for value in NEAR_A_MILLION]
    expected = digits(one_pass(list(map(np.float32, x))), one_pass(list(map(Fraction, x))))
    assert 1 < expected < 5
    assert audited(one_pass, x).digits["result"]["single"] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    "make", [np.array, lambda x: np.array(x, object), lambda x: np.array(x, int)]
)
def test_an_array_of_any_kind_is_data_and_is_not_changed(make):
    x = make(NEAR_A_MILLION)
    assert audited(two_passes, x).diagnosis.digits > 14
    assert audited(one_pass, x, machines="vax").diagnosis.digits == 0
    assert (x == make(NEAR_A_MILLION)).all()


def test_what_is_changed_in_place_is_scored_and_a_lone_int_is_a_subscript():
    def scale(rows, k):
        rows[k] = [value / 3 for value in rows[k]]

    part = audited(scale, [[1.0, 2.0], [3.0, 4.0]], 1)
    assert part.values["result[1][1]"]["single"] == float(np.float32(4) / 3)


def zeros(x):
    result = np.zeros(1)
    result[0] = x[0]
    return result


def swallows(x):
    try:
        return x[0] * math.sqrt(x[1])
    except Exception:
        return x[0]


@pytest.mark.parametrize(
    ("f", "said"),
    [
        (lambda x: x[0] * float(x[1]), "(float(x[1])) turns a number into a float"),
        (swallows, "(math.sqrt(x[1])) turns"),
        (zeros, "(result[0]) turns"),
        (lambda x: np.linalg.solve(np.diag(x), x), "(np.linalg.solve(np.diag(x), x)) raises"),
        (lambda x: x[0] + random.random(), "different results"),
        (lambda x: 1 / len(x), "no real number"),
    ],
)
def test_digits_that_were_not_measured_are_not_reported(f, said):
    found = audit_function(f, [2.0, 3.0])
    (part,) = found.parts
    assert (part.digits, part.diagnosis, found.to_frame().empty) == ({}, None, True)
    assert said in part.summary[0]
    assert ("(" not in said) or f" of {__file__} " in part.summary[0]
    assert "No digits" in found._repr_html_()


def test_a_float_on_a_path_that_only_a_short_word_takes_spoils_only_that_word():
    part = audited(lambda a, b: a - b if a != b else math.exp(a), 1 + 1e-10, 1.0)
    assert part.digits["result"]["single"] is None
    assert "turns a number into a float" in part.troubles["single"]
    assert part.digits["result"]["double"] > 15


def test_a_loop_that_never_ends_in_a_short_word_is_stopped():
    def root(a):
        x = a
        while abs(x * x - a) > 1e-13:
            x = (x + a / x) / 2
        return x

    part = audited(root, 2.0, machines=[])
    assert "still going" in part.troubles["single"]
    assert part.diagnosis.digits > 15


def test_the_functions_own_error_is_raised_and_a_large_call_is_refused():
    with pytest.raises(ZeroDivisionError):
        audit_function(one_pass, [1.0])
    with pytest.raises(ValueError, match="too large to audit"):
        audit_function(lambda x: [-x for _ in range(300_000)], 1.0)


def test_a_file_that_was_mended_is_read_again(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for text in ("a * a - b * b", "(a * a) - (b * b) + 0"):
        (tmp_path / "student.py").write_text(f"def f(a, b):\n    return {text}  # <i>\n")
        module = importlib.reload(importlib.import_module("student"))
        found = audit_function(module.f, 1 + 1e-9, 1.0, runs=0)
        assert text in repr(found)
        assert "<i>" not in found._repr_html_().replace("&lt;", "<")


KINDS = {
    "double": counting(DOUBLE),
    "single": counting(SINGLE),
    "vax": counting(machine_word("vax")),
    "30 bits": counting(mantissa(30)),
    "shadowed": shadowed(DOUBLE, exact_word_beside(53), False).real,
}
EXPRESSIONS = [
    *(lambda x, k=k: x**k for k in (0, 1, 2, -3, 0.5, 1.5, 2.0, 70)),
    *(lambda x: 2**x, lambda x: x**x, operator.pos, operator.neg, abs, lambda x: abs(-x)),
    *(bool, lambda x: bool(x - x), int, math.floor, math.ceil, round, lambda x: round(x, 1)),
    *(lambda x: x // 1, lambda x: x % 1, lambda x: x + Fraction(1, 4), lambda x: np.int64(3) - x),
    *(np.sqrt, np.exp, np.log, lambda x: np.float32(0.5) * x, lambda x: min(x, math.inf)),
    *(lambda x: x == "text", lambda x: {x: 1}[x], lambda x: f"{x:.2f}" == "1.75"),
]


@pytest.mark.parametrize("kind", KINDS)
def test_the_numbers_behave_as_floats_do(kind):
    for i, expression in enumerate(EXPRESSIONS):
        assert float(expression(KINDS[kind](1.75))) == pytest.approx(+expression(1.75), rel=1e-6), i


def test_arithmetic_that_meets_no_argument_is_said_to_be_unmeasured():
    def scaled(x, step=0.1):
        return x * sum([step] * 1000 + [1e-11])

    def written(x):
        return (x * 0.1 + 1 / 7) * math.pi + 0.5772156649015329

    audit = audit_function(scaled, 2.0, machines=(), runs=0)
    assert "x * sum(" in audit.parts[0].notices[0]
    assert "Only part of scaled was measured" in repr(audit)[:200]
    assert not audit_function(scaled, 2.0, 0.1, machines=(), runs=0).parts[0].notices
    assert not audit_function(written, 2.0, machines=(), runs=0).parts[0].notices


def test_a_fault_on_an_old_machine_is_placed_in_the_users_file():
    def grow(x):
        return np.exp(x)

    troubles = audit_function(grow, 100.0, runs=0).parts[0].troubles
    assert f"line {grow.__code__.co_firstlineno + 1} raises" in troubles["vax"]
