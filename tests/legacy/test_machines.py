"""The old machines against their emulators. `tests/data/README.md` says how those were run."""

import json
import math
import operator
import pickle
import random
from fractions import Fraction
from pathlib import Path

import pytest

from legacy import Matrix, iml, machine
from legacy._numbers import epsilon, f_tail

DATA = Path(__file__).parents[1] / "data"
EMULATED = json.loads((DATA / "machines.json").read_text())
OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
each_machine = pytest.mark.parametrize("name", EMULATED)


def exact(pair):
    return pair[0] * Fraction(2) ** pair[1]


def outcome(real, sign, a, b):
    try:
        return Fraction(*OPERATORS[sign](real(exact(a)), real(exact(b))).as_integer_ratio())
    except OverflowError:
        return "overflow"
    except ZeroDivisionError:
        return "divide"


@each_machine
@pytest.mark.parametrize("kind", ["operations", "edges"])
def test_each_operation_equals_the_emulator(name, kind):
    for sign, a, b, result in EMULATED[name][kind]:
        # The 7094 traps an underflow. That the program then went on with 0 is assumed.
        expected = (
            exact(result) if isinstance(result, list) else {"underflow": 0}.get(result, result)
        )
        assert outcome(machine(name), sign, a, b) == expected, (sign, a, b)


def test_plain_chopping_is_not_the_360():
    real = machine("ibm360")
    wrong = [
        real(OPERATORS[sign](exact(a), exact(b))) != exact(result)
        for sign, a, b, result in EMULATED["ibm360"]["operations"]
    ]
    assert sum(wrong) == 13


@each_machine
def test_a_whole_sweep_equals_the_emulator(name):
    lines = (DATA / "cement.csv").read_text().splitlines()[1:]
    rows = Matrix.of(map(machine(name), line.split(",")) for line in lines)
    swept = iml.sweep(iml.sscp(rows)[0], [1, 2, 3, 4])
    assert list(swept) == [list(map(exact, row)) for row in EMULATED[name]["cement"]]


@pytest.mark.parametrize(
    ("name", "tenth", "gap"),
    [
        ("ibm360", Fraction(0x199999, 16**6), Fraction(1, 16**5)),
        ("ibm360-double", Fraction(0x19999999999999, 16**14), Fraction(1, 16**13)),
        ("vax", Fraction(0xCCCCCD, 2**27), Fraction(1, 2**23)),
        ("vax-double", Fraction(0xCCCCCCCCCCCCCD, 2**59), Fraction(1, 2**55)),
        ("ibm7094", Fraction(0o631463146, 2**30), Fraction(1, 2**26)),
    ],
)
def test_input_and_epsilon(name, tenth, gap):
    real = machine(name)
    assert real("0.1") == real(Fraction(1, 10)) == -real("-1e-1") == tenth
    assert real("0.1").as_integer_ratio() == tenth.as_integer_ratio()
    assert epsilon(real) == gap
    assert real(1) + epsilon(real) == 1 + gap


@each_machine
def test_a_root_is_the_exact_one_fitted_to_the_word(name):
    real, rng = machine(name), random.Random(0)
    for x in (real(Fraction(rng.getrandbits(60), 2 ** rng.randrange(90))) for _ in range(200)):
        above, below = x.as_integer_ratio()
        assert x.sqrt() == real(Fraction(math.isqrt(above * below << 400), below << 200))
    assert (real(9).sqrt(), real(0).sqrt()) == (3, 0)
    with pytest.raises(ValueError, match="no square root"):
        real(-1).sqrt()


def test_it_behaves_as_a_number():
    real = machine("vax")
    x = real(2.5)
    assert (1 - x, 5 / x, 2 * x, x**2, abs(-x), int(x), f"{x:.2f}") == (
        -1.5,
        2,
        5,
        6.25,
        2.5,
        2,
        "2.50",
    )
    assert {type(each) for each in (1 - x, x + 0.5, x * Fraction(1, 2))} == {real}
    assert 2 < x < real(3) < real("inf")
    assert len({x, 2.5, real("2.5")}) == 1
    assert type(again := pickle.loads(pickle.dumps(x))) is real
    assert again == x
    assert math.isnan(real("nan") + x)
    with pytest.raises(TypeError):
        x + machine("ibm360")(1)
    with pytest.raises(OverflowError, match="vax word, whose largest is about 1.7e"):
        real("1e39")
    with pytest.raises(ValueError, match="choose from ibm360"):
        machine("odra")


def test_the_tail_of_f_fills_a_word_wider_than_a_double():
    real = machine("vax-double")
    assert f_tail(real(2), 2, 2) == real(Fraction(1, 3)) != real(1 / 3)
    assert (f_tail(real("inf"), 2, 2), f_tail(real("1e30"), 2, 40)) == (0, 0)
