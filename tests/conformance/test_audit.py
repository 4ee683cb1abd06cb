import io
import json
import math
import pickle
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest

import legacy
from conformance import audit
from conformance._audit import _studies
from conformance._audit._arithmetic import exact_word_beside, randomly_rounded, ratio
from conformance._audit._run import Plan, audit_computations
from conformance._audit._scores import correct_digits
from conformance._claims._case import load_case
from conformance._claims._engines import Legacy
from conformance._claims._schema import read_job
from conformance._claims._word_lengths import DOUBLE, SINGLE, Word, machine_word, mantissa
from conformance._claims.methods import METHODS, Pick
from conformance._watch._computations import of_target
from legacy._internals import MACHINES


def jobs():
    first = {
        name: load_case(name).claims[0].job
        for name in ("idepstep", "g02eef", "g02ddf", "theophania", "duncan-dunn-1")
    }
    table = first["g02eef"].data
    return first | {
        "idep": read_job(
            METHODS["idep"], first["theophania"].data, {"size": 2, "sq": True, "prod": True}, ""
        ),
        "repaired": first["theophania"].repaired(),
        "weighted": replace(first["g02eef"], options={**first["g02eef"].options, "weights": 5}),
        "sweep": read_job(METHODS["sweep"], table, {"response": "Y"}, ""),
    }


JOBS = jobs()
each_port = pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)


def numbers(job, word):
    return {key: each for key, each in job.run(Legacy(word)).items() if not isinstance(each, Pick)}


@each_port
@pytest.mark.parametrize("hardware", [SINGLE, DOUBLE], ids=["single", "double"])
def test_hardware_and_software_of_one_width_agree_bit_for_bit(job, hardware):
    """One operation in any other width, on either side, would show in the last bits."""
    hard, soft = numbers(job, hardware), numbers(job, mantissa(hardware.bits))
    assert {type(each) for each in hard.values()} == {type(hardware.real(Fraction(1)))}
    assert {key: float(each) for key, each in hard.items()} == {
        key: float(each) for key, each in soft.items()
    }


@each_port
def test_no_double_touches_a_wide_run(job):
    """This word refuses to become a double, or to meet one that is not a small whole number."""
    context = mpmath.MPContext()
    context.prec = 100
    strict = context.mpf

    def refusing(operation):
        def checked(*operands):
            assert all(
                each.is_integer() and abs(each) <= 3 for each in operands if isinstance(each, float)
            )
            return operation(*operands)

        return checked

    for name in (
        "add",
        "sub",
        "mul",
        "truediv",
        "radd",
        "rsub",
        "rmul",
        "rtruediv",
        "lt",
        "gt",
        "le",
        "ge",
        "new",
    ):
        setattr(strict, f"__{name}__", refusing(getattr(strict, f"__{name}__")))
    strict.__float__ = lambda self: pytest.fail("converted to a double")
    for slip in (lambda: strict(1) * 0.1, lambda: strict(0.1), lambda: math.sqrt(strict(2))):
        with pytest.raises((AssertionError, pytest.fail.Exception)):
            slip()
    found = numbers(
        job, Word("strict", 100, lambda exact: strict(exact.numerator) / exact.denominator)
    )
    assert {type(each) for each in found.values()} == {strict}


@each_port
def test_every_port_stays_in_the_word_of_a_machine(job):
    word, truth = machine_word("ibm360-double"), numbers(job, DOUBLE)
    found = numbers(job, word)
    assert {type(each) for each in found.values()} == {word.real}
    assert {key: float(each) for key, each in found.items()} == pytest.approx(truth, rel=1e-7)


def as_fraction(value):
    return Fraction(*ratio(value))


def test_the_truth_equals_exact_fractions():
    wide, job = exact_word_beside(53), JOBS["idepstep"]
    exact = [Fraction(cell) for i, row in enumerate(job.data.digits) for cell in row[: i + 1]]
    a, ind = legacy.Array.of(exact), legacy.Array.of([2, 0, 0, 1, 0, 1, 0, 5, 2], 0)
    legacy.idepstep(
        6, a, legacy.Array.of(range(6)), ind, Fraction(1, 10**10), legacy.onestep, lambda *_: None
    )
    truth = numbers(job, wide)
    assert all(type(each) is Fraction for each in a)
    assert max(abs(as_fraction(truth[f"a[{k}]"]) / a[k] - 1) for k in range(1, 22)) < 1e-70

    rows = np.array(
        [[Fraction(repr(x)) for x in row] for row in JOBS["sweep"].data.values.tolist()]
    )
    system = np.c_[[1] * 20, rows].T @ np.c_[[1] * 20, rows]
    for k in range(7):
        row = system[k] / Fraction(system[k, k])
        system = system - np.outer(system[:, k], row)
        system[k] = row
    for method in ("sweep", "g02ddf"):
        truth = numbers(read_job(METHODS[method], JOBS["sweep"].data, {"response": "Y"}, ""), wide)
        found = [*(truth[f"b[{k}]"] for k in range(1, 8)), truth["rss"]]
        assert (
            max(abs(as_fraction(x) / y - 1) for x, y in zip(found, system[:, 7], strict=True))
            < 1e-65
        )


def test_correct_digits():
    real = exact_word_beside(53).real
    assert correct_digits(1.001, real(1), DOUBLE) == pytest.approx(3)
    assert correct_digits(1.001e-90, real("1e-90"), DOUBLE) == pytest.approx(3)
    assert correct_digits(1e-9, real(0), DOUBLE) == pytest.approx(9)
    assert correct_digits(np.float32(0.5), real(0.5), SINGLE) == pytest.approx(24 * math.log10(2))
    assert correct_digits(np.float32(0), real("1e-90"), SINGLE) == pytest.approx(24 * math.log10(2))
    assert {correct_digits(each, real(1), DOUBLE) for each in (-1.0, math.nan, math.inf)} == {0}
    assert correct_digits(1e30, real("inf"), DOUBLE) is None


@pytest.mark.parametrize("method", ["sweep", "g02ddf"])
@pytest.mark.parametrize("unit", [1, 1e-60])
def test_an_exact_fit_has_true_zeros_and_a_small_number_is_none(method, unit):
    """Wampler's first polynomial, with no term in x^2. Its standard errors are roots of 0."""
    x = np.arange(21.0)[:, None] ** [1, 2, 3, 4, 5]
    y = [float(f"{each:.0f}e{math.log10(unit):.0f}") for each in 1 + x @ [1, 0, 1, 1, 1]]
    (part,) = audit(np.c_[y, x], method, response=1, runs=0, diagnosis=False).parts
    assert set(part.zeros) == {"b[3]", "rss", *(f"se[{i}]" for i in range(1, 7))}
    assert part.to_frame()["modern"].min() > 9
    assert part.digits["b[2]"]["double"] < 12


def test_the_truth_gives_an_exact_tie_to_the_first(cement):
    """With x3 = x1 + x2, any two of the three predict alike."""
    (choice,) = audit(cement.assign(x3=cement.x1 + cement.x2), "idep", size=2).parts[0].choices
    assert (choice.chosen, choice.margin) == ("{x1, x2}", 0)
    assert choice.otherwise["double"] > 0.25


def test_random_rounding_takes_either_neighbour_and_keeps_the_bias_of_chopping():
    def thirds(word):
        real = randomly_rounded(word, "0").real
        assert real(Fraction(1)) / 4 + 1 == 1.25
        assert real(Fraction(1, 10)) == as_fraction(word.real(Fraction(1, 10)))
        return {as_fraction(real(Fraction(1)) / 3) * 2 ** (word.bits + 1) for _ in range(40)}

    assert thirds(DOUBLE) == {2**54 // 3, 2**54 // 3 + 1}
    assert thirds(machine_word("ibm7094")) == {2**28 // 3 - 1, 2**28 // 3}  # 1/3 of a unit is cut


def test_the_spread_covers_other_orders_of_the_rows_and_follows_its_seed(cement):
    def run(table, **options):
        return audit(
            table, "g02ddf", response="y", machines=["ibm360"], bits=[], diagnosis=False, **options
        ).parts[0]

    part = run(cement)
    assert part.spread.keys() == part.digits.keys()
    assert part.spread["rss"]["modern"] is None
    assert part.spread == run(cement).spread != run(cement, seed=1).spread
    others = [run(cement.sample(frac=1, random_state=k), runs=0).digits["b[4]"] for k in range(3)]
    for word in ("single", "double", "ibm360"):
        (low, high), kept = part.spread["b[4]"][word], [each[word] for each in others]
        assert low < high
        assert low - 0.5 < min(kept) < low + 2


def test_a_result_of_an_earlier_release_opens():
    (part,) = audit("idep-1", runs=0, flips=False).parts
    for name in ("spread", "runs", "seed", "zeros", "large_means", "diagnosis", "names", "values"):
        del vars(part)[name]
    del vars(part.choices[0])["otherwise"]
    again = pickle.loads(pickle.dumps(part))
    assert (again.spread, again.diagnosis, again.choices[0].otherwise) == ({}, None, {})
    assert "digits hold" in repr(again)
    assert "<iframe" in again._repr_html_()


def test_the_csv_has_the_spread_last_and_progress_only_rises(interdep):
    text = interdep("audit", "g02ddf", "--machine", "vax", "--runs", 3, "--format", "csv").stdout
    table = pd.read_csv(io.StringIO(text))
    assert list(table)[2:9] == [
        "single",
        "37 bits",
        "double",
        "vax",
        "modern",
        "single low",
        "single high",
    ]
    assert (table["vax low"] <= table["vax high"]).all()
    shares = []
    audit("idep-1", progress=lambda share, text: shares.append(share))
    assert shares == sorted(shares)
    assert 0.8 < shares[-1] <= 1


def test_digits_pivots_margins_and_flips_of_table_1():
    (part,) = audit("idepstep", claim="Table 1", bits=[37, 100]).parts
    for run, bits in {
        "single": 24,
        "37 bits": 37,
        "double": 53,
        "100 bits": 100,
        "modern": 53,
    }.items():
        assert bits * math.log10(2) - 3 < part.to_frame()[run].min() <= bits * math.log10(2)
    assert part.condition == pytest.approx(np.linalg.cond(JOBS["idepstep"].data.values), rel=1e-10)
    assert part.smallest_pivot == pytest.approx(
        0.18104, abs=5e-6
    )  # variable 4, in the table's third row
    assert [each.chosen for each in part.choices] == list("241132")
    assert part.choices[-1].margin == pytest.approx(0.60143 - 0.53628, abs=1e-5)
    widest = max(each.flips_at or 0 for each in part.choices)
    paths = [JOBS["idepstep"].run(Legacy(mantissa(bits))) for bits in (widest, widest + 1)]
    assert [
        [path[f"steps[{k}].variable"].value for k in range(3, 9)] == [2, 4, 1, 1, 3, 2]
        for path in paths
    ] == [False, True]


def test_a_near_tie_flips_where_the_word_can_no_longer_hold_it(tmp_path):
    (file := tmp_path / "near.toml").write_text(
        'format = 1\n[data]\npacked = "1 .5 1 .25 .250000001 1"\n'
        '[[claims]]\nmethod = "idep"\nsize = 1\nprinted.optind = [2]'
    )
    (part,) = audit(file).parts
    assert part.choices[0].margin == pytest.approx(0.250000001**2 - 0.25**2, rel=1e-6)
    assert 28 <= part.choices[0].flips_at <= 31  # 2^-30 is about the margin
    assert list(part.troubles) == ["single"]
    assert part.choices[0].otherwise["double"] == 0 < part.choices[0].otherwise["single"]


@pytest.mark.parametrize(
    "options",
    [
        "idep --size 2 --option sq=true",
        "idepstep --size 3 --option back_to=1 --option obligatory=x1,x2",
        "g02eef --response y --option fin=4",
        "theophania --response y",
        "duncan-dunn --size 2 --response y --option switch=1",
    ],
)
def test_each_port_on_the_data_of_a_user(interdep, data, options):
    result = interdep(
        "audit",
        data / "cement.csv",
        "--no-flips",
        "--runs",
        2,
        "--format",
        "json",
        "--method",
        *options.split(),
    )
    (part,) = json.loads(result.stdout)["parts"]
    worst = pd.DataFrame(part["digits"]).T.min()
    assert worst["single"] < worst["37 bits"] < worst["double"]
    assert worst["modern"] > 10
    found = part["diagnosis"]
    assert found["digits"] == part["digits"][found["output"]]["double"] == worst["double"]
    assert found["steps"][-1][1] == pytest.approx(found["digits"], abs=0.2)
    assert all(each["double"][0] <= each["double"][1] for each in part["spread"].values())
    assert ("defects T1" in " ".join(part["summary"])) == ("theophania" in options)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("duncan-dunn-2", "no published data"),
        ("swiss.csv", "--method"),
        ("swiss.csv --method idep", "size"),
        ("g02eef --bits 2", "from 4 to 4096"),
        ("idepstep --claim Tabel", "labelled"),
        ("g02eef --machine ibm370", "did you mean 'ibm360'"),
        ("g02eef --runs -1", "from 0 to"),
        ("", "nothing to audit"),
    ],
)
def test_what_cannot_be_audited(interdep, data, monkeypatch, command, message):
    monkeypatch.chdir(data)
    assert message in interdep("audit", *command.split(), status=2).stderr


def test_a_hopeless_audit_is_refused(factor_data):
    with pytest.raises(ValueError, match="too large"):
        audit(factor_data(40), "idep", size=10)


def test_nist_files_are_read_and_the_truth_meets_their_certificate(reference):
    files = sorted((reference / "nist").glob("*.dat"))
    assert len(files) == 11
    for file in files:
        assert (
            min(part.certified_digits for part in audit_computations(of_target(file), Plan()).parts)
            > 14
        )


def test_37_bits_turn_example_3_into_what_was_printed_but_so_do_many_widths():
    table = _studies.word_length().table
    printed = table[table["chosen"] == "2, 3"]
    assert all("37" in each.split() for each in printed["bits"])
    assert printed["count"].between(10, 60).all()
    assert len(printed) == 2


def test_no_old_machine_turns_example_3_into_what_was_printed():
    example, matrix = load_case("idep-3").claims
    job = replace(example.job, data=matrix.job.data)
    assert (2, 3) not in {job.run(Legacy(machine_word(name)))["optind"].value for name in MACHINES}


def test_longley_on_the_360_is_as_the_manual_says(reference):
    sweep, qr = audit(reference / "nist" / "Longley.dat", machines="ibm360", runs=0).parts
    assert sweep.to_frame()["ibm360"].min() == pytest.approx(2.0, abs=0.05)
    assert "IFAIL = 5" in qr.troubles["ibm360"]


def test_sweeps_lose_digits_twice_as_fast_as_qr():
    table = _studies.conditioning().table[:7]
    slopes = {
        name: np.polyfit(np.log10(table["condition"]), table[name], 1)[0]
        for name in table.columns[2:]
    }
    assert slopes == pytest.approx({"sweep": -1, "G02EEF": -0.5, "modern": 0}, abs=0.15)


def test_the_study_of_defects_runs_between_the_two_readings(interdep, theophania_in_r):
    rows = json.loads(interdep("audit", "--study", "theophania", "--format", "json").stdout)["rows"]
    for row, reading in ((rows[0], "paper"), (rows[-1], "as_printed")):
        assert [row["RHO"], row["ETA"]] == pytest.approx(
            theophania_in_r[reading]["RHO"] + theophania_in_r[reading]["ETA"]
        )


def test_only_eight_decimals_show_a_short_word():
    """The paper prints idepstep's last matrix to 8 decimals, which is more than 27 bits hold."""
    table = _studies.machines(["idep-2", "idepstep", "g02eef"]).table.set_index("case")
    assert not table[["double", "ibm360-double", "vax-double"]].any().any()
    assert table.loc["idepstep", ["ibm360", "vax", "ibm7094"]].between(5, 21).all()
    assert not table.drop(index="idepstep", columns="values").any().any()


def test_run_prints_what_a_machine_would_have(interdep, data, tmp_path):
    """G02EEF's example is printed to four digits, which every word holds."""
    example = ("run", "g02eef", data / "g02eef.dat")
    assert interdep(*example, "--machine", "ibm360").stdout == interdep(*example).stdout
    (file := tmp_path / "mine.csv").write_text(
        "x,y\n1,16777217\n2,16777219\n3,16777221\n4,16777223"
    )
    fit = ("run", "g02ddf", file, "--response", "y", "--machine")
    assert "0.2000E+01" in interdep(*fit, "vax-double").stdout
    assert "0.2000E+01" not in interdep(*fit, "ibm360").stdout
    file.write_text("x,y\n1,1e30\n2,3e30\n3,2e30")
    assert "overflowed the vax word" in interdep(*fit, "vax", status=2).stderr
