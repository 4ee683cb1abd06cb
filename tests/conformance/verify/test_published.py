import json
import re
import tomllib
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import mpmath
import numpy as np
import pytest

from conformance import ERRATA, Verdict, verify
from conformance._claims._case import load_case
from conformance._claims._numbers import Number
from conformance._claims._shipped import PUBLISHED, SAMPLES, SHIPPED
from conformance._claims.methods import Job, Pick
from conformance._claims.methods._base import Kind
from conformance._verify import _check
from conformance.testing import case_tests

test_duncan_dunn_as_pytest_cases = case_tests("duncan-dunn-1")


@pytest.fixture(scope="module")
def found():
    return verify()


def test_every_value_has_the_same_verdict_from_both_sides(found):
    assert found.passed
    assert all(each.legacy_verdict == each.modern_verdict for each in found.findings)
    unchecked = {each.case for each in found.findings if each.verdict is Verdict.NOT_CHECKABLE}
    assert unchecked == {"duncan-dunn-2", "duncan-dunn-3"}
    rows = [
        each
        for each in found.findings
        if each.case == "duncan-dunn-1" and each.key.endswith("redundancy")
    ]
    assert len(rows) == 17


def test_every_registered_correction_shows(found):
    shown = {
        (id, each.key, each.printed, each.right) for each in found.findings for id in each.errata
    }
    ties = {(id, key, printed, "") for id in ERRATA for key, printed, _ in ERRATA[id].ties}
    assert shown == ties | {(id, *each) for id in ERRATA for each in ERRATA[id].corrections}


def test_one_minimum_r2_of_duncan_and_dunn_is_truncated_not_rounded(found):
    (near,) = (each for each in found.findings if each.errata == ("D5",))
    cells = load_case("duncan-dunn-1").claims[2].job.data.digits
    a = np.vectorize(Fraction, otypes=[object])(np.array(cells, dtype=object))
    for k in (0, 4, 2):  # beta_F, I_S, R_PB
        a = a - np.outer(a[k], a[k]) / a[k, k]
    assert near.printed == "0.376"
    assert Fraction("0.3765") < 1 - a.diagonal().max() < Fraction("0.377")


def test_the_three_subsets_of_example_3_tie_exactly(found):
    (tie,) = (each for each in found.findings if each.errata == ("I3",))
    assert (tie.verdict, tie.right) == (Verdict.WITHIN_ROUNDING, "")
    rows = load_case("idep-3").claims[1].job.data.doubles.astype(int)
    for i, j in combinations(range(3), 2):  # six independent terms fit any six values exactly
        terms = [[1, a, b, a * a, b * b, a * b] for a, b in rows[:, [i, j]].tolist()]
        assert abs(mpmath.det(mpmath.matrix(terms))) > 0.5


def test_results_are_counted_apart_from_supporting_checks(found):
    supporting = Counter((each.case, each.claim) for each in found.findings if each.supporting)
    triangles = {(f"idep-{i}", "The matrix c"): n for i, n in ((1, 6), (2, 21), (3, 45))}
    assert supporting == triangles | {("g02ddf", "Program results"): 10}
    assert sum(each.total() for each in found.tally().values()) == len(found.findings) - 82


@pytest.mark.filterwarnings("ignore:the matrix is indefinite")
def test_zeros_with_more_digits_are_not_held_against_example_3(tmp_path, interdep):
    (file := tmp_path / "mine.toml").write_text(
        interdep("example", "idep-3").stdout.replace('".0"', '".0000"')
    )
    (last,) = (each for each in verify(file).findings if each.key == "res[3]")
    assert (last.verdict, last.legacy[:6]) == (Verdict.WITHIN_ROUNDING, "-.0026")


def test_the_rows_without_data_are_checked_against_each_other(found):
    rows = [each for each in found.findings if each.case in ("duncan-dunn-2", "duncan-dunn-3")]
    assert {each.verdict for each in rows} == {Verdict.CONSISTENT, Verdict.NOT_CHECKABLE}
    in_tables = [
        each for each in rows if each.key.startswith("steps") and "p_value" not in each.key
    ]
    assert {each.verdict for each in in_tables} == {Verdict.CONSISTENT}
    (switching,) = (each for each in rows if "D4" in each.note)
    assert all(each in switching.note for each in ("0.263", "0.218", "2-tuple"))


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ('"0.852"', '"0.892"', "steps[4].min_r2"),  # above the redundancy
        ('"0.907"', '"0.870"', "steps[5].redundancy"),  # a forward step that loses
        ('"0.920"', '"0.910"', "steps[7].min_r2"),  # a switch that loses
        ('p_value = "0.011"', 'p_value = "0.11"', "steps[1].p_value"),  # F(3, 9) is 3.18 or more
        ('"0.022"', '"0.22"', "steps[3].p_values.RDFMIN"),
        ('"0.011" }, switched = 2', '"0.011" }, switched = 1', "steps[3].switched"),
        ('"RDFRANG", "RDF1"], r', '"RDFRANG", "RDF1", "S2"], r', "steps[4].set"),
    ],
)
def test_a_contradiction_among_those_rows_fails(tmp_path, interdep, old, new, key):
    text = interdep("example", "duncan-dunn-3").stdout
    assert old in text
    (file := tmp_path / "mine.toml").write_text(text.replace(old, new, 1))
    (finding,) = (each for each in verify(file).findings if each.key == key)
    assert finding.verdict is Verdict.FAILED
    assert finding.printed in finding.note


def changed(printed, p, units):
    """Move a number by some units of its last place; make anything else a different value."""
    if isinstance(printed, Number):
        value = Decimal(printed.text)
        return Number.read(str(value + Decimal(units).scaleb(value.as_tuple().exponent)))
    value = printed.value
    if printed.kind in (Kind.SET, Kind.ORDER):
        value = value[1:] or ((value[0] - 2) % p + 1,)
    elif printed.kind is Kind.WHOLES:
        value = (*value[:-1], 1 - value[-1])
    else:
        value = (
            not value
            if printed.kind is Kind.FLAG
            else (value + 2) % p + 1
            if printed.kind is Kind.VARIABLE
            else value + 3
        )
    return Pick(printed.kind, value)


@pytest.mark.parametrize("name", PUBLISHED[:-2])
@pytest.mark.parametrize(("units", "rounded"), [(2, False), (-2, False), (10**7, True)])
def test_changing_any_printed_value_fails_it(monkeypatch, name, units, rounded):
    """Two units must fail if the inputs are exact; a gross change, whatever their rounding."""
    case, run, spreads, memo = load_case(name), Job.run, _check.spreads, {}

    def once(key, compute):
        return memo[key] if key in memo else memo.setdefault(key, compute())

    def studied(claim, engine, keys, seed, tick):
        with pytest.MonkeyPatch.context() as inner:
            inner.setattr(Job, "run", run)
            inner.setattr("conformance._verify._rounding.DRAWS", 20)
            return once(claim.job, lambda: spreads(claim, engine, list(claim.printed), seed, tick))

    monkeypatch.setattr(
        Job,
        "run",
        lambda job, engine, wanted: once((job, engine.name), lambda: run(job, engine, wanted)),
    )
    monkeypatch.setattr(_check, "spreads", studied if rounded else lambda *_: {})
    for claim in case.claims:
        for key, printed in claim.printed.items():
            if rounded and isinstance(printed, Pick):
                continue
            wrong = replace(
                claim,
                printed=claim.printed | {key: changed(printed, len(claim.job.data.names), units)},
            )
            (finding,) = (
                each for each in verify(replace(case, claims=(wrong,))).findings if each.key == key
            )
            assert (finding.legacy_verdict, finding.modern_verdict) == (Verdict.FAILED,) * 2, (
                claim.label,
                key,
            )


@pytest.mark.parametrize(
    ("old", "new"),
    [('".7223"', '".7332"'), (".4899", ".4897"), ("c_length = 15", "")],
)
def test_an_erratum_that_no_longer_shows_fails(tmp_path, interdep, old, new):
    text = interdep("example", "idep-2").stdout.replace(old, new, 1)
    (file := tmp_path / "mine.toml").write_text(text)
    assert re.search(
        r"I[12] (predicts|corrects)", " ".join(interdep("verify", file, status=1).stdout.split())
    )


def test_the_summary_fits_one_screen(interdep, file_regression):
    text = interdep("verify").stdout
    assert len(text.splitlines()) <= 24
    assert max(map(len, text.splitlines())) <= 80
    file_regression.check(text)


def test_all_values_json_and_csv(interdep, found):
    record = json.loads(interdep("verify", "--format", "json").stdout)
    assert (record["format"], record["passed"], len(record["findings"])) == (
        1,
        True,
        len(found.findings),
    )
    assert record["counts"]["idepstep"]["modern"]["erratum"] == 9
    listed = interdep("verify", "idep-2", "--all").stdout
    assert re.search(r"residual of 1 +\.7223 +\.7332\d\d +\.7332\d\d +erratum I1", listed)
    assert all(each["verdict"] == each["modern_verdict"] for each in record["findings"])
    assert "does not explain" in " ".join(listed.split())
    assert (
        interdep("verify", "g02ddf", "--format", "csv").stdout.count("reproduced,reproduced") == 10
    )


@pytest.mark.parametrize("name", PUBLISHED + SAMPLES)
def test_each_example_is_a_working_case_file(interdep, tmp_path, name):
    assert name in interdep("example").stdout
    (file := tmp_path / "mine.toml").write_text(interdep("example", name).stdout)
    interdep("verify", file)
    assert tomllib.loads(file.read_text())["citation"]


def test_every_shipped_file_is_listed_and_errata_can_be_read(interdep):
    assert {each.stem for each in SHIPPED.glob("*.toml")} == {*PUBLISHED, *SAMPLES}
    *listed, _, caution = interdep("errata").stdout.splitlines()
    assert len(listed) == len(ERRATA)
    assert "may be the scan's" in caution
    assert ".7332" in interdep("errata", "i1").stdout
