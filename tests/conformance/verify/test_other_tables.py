"""Other people's published tables, as cases about the old methods, against their recomputation."""

import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest

from conformance import Verdict, verify
from conformance._claims._case import load_case
from conformance._claims._numbers import Number

TABLES = (
    *("apatables-album", "esl-prostate", "howell-sat-spss", "islr-advertising", "islr-credit"),
    *("islr-hitters", "nag-all-subsets", "nag-g02eff-hald", "nist-longley", "stata-auto"),
    "subselect-vignette",
)


@pytest.fixture
def as_format_2(published, tmp_path):
    def write(name):
        folder, values = published(name)
        text = (folder / "case.toml").read_text().replace("format = 1", "format = 2")
        text = text.replace("rounded = false\n", "")
        text = text.replace('data = "iris"\n', 'data = "iris"\nstandardize = false\n')
        (file := tmp_path / "case.toml").write_text(text)
        return file, values

    return write


@pytest.mark.parametrize("name", TABLES)
def test_every_verdict_is_that_of_the_recomputation(as_format_2, name):
    file, values = as_format_2(name)
    wrong = Counter(
        each["printed"]
        for each in values
        if each["result"] != "agrees" and each["in case.toml"] != "not expressible"
    )
    found = verify(file).findings
    assert Counter(each.printed for each in found if each.verdict is Verdict.FAILED) == wrong
    assert sum(each.verdict is Verdict.REPRODUCED for each in found) == len(found) - wrong.total()


def changed(number, sign):
    """Move a number by 1%, or by two units of its last place if that is more."""
    value = Decimal(number.text)
    step = max(abs(value) / 100, Decimal(2).scaleb(value.as_tuple().exponent))
    return Number.read(str((value + sign * step).quantize(value)))


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("sign", [1, -1])
def test_every_changed_number_is_caught(as_format_2, name, sign):
    """A value's verdict does not depend on the others, so all are changed at once."""
    case = load_case(as_format_2(name)[0])
    claims = []
    for claim in case.claims:
        numbers = {
            k: v for k, v in claim.printed.items() if isinstance(v, Number) and not v.relation
        }
        claims.append(replace(claim, printed={k: changed(v, sign) for k, v in numbers.items()}))
    found = verify(replace(case, claims=tuple(each for each in claims if each.printed))).findings
    assert {each.verdict for each in found} == {Verdict.FAILED}


def test_the_ports_rounding_error_is_reported_and_not_held_against_longley(as_format_2, interdep):
    file, _ = as_format_2("nist-longley")
    report = " ".join(interdep("verify", file).stdout.split())
    assert 9 <= int(re.search(r"keeps as few as (\d+) digits", report)[1]) <= 13


def test_the_report_names_the_variable_and_leaves_the_ports_out(as_format_2, interdep, tmp_path):
    file, _ = as_format_2("nag-g02eff-hald")
    page = tmp_path / "page.html"
    report = interdep("verify", file, "--all", "--html", page, status=1).stdout
    for text in (report, page.read_text()):
        assert "standard error of the intercept" in text
        assert "the data give 2.286E+00" in " ".join(text.split())
        assert not re.search(r"legacy|modern|Odra|se\[1\]", text)
    interdep("verify", file, "--audit", "--html", page, status=1)
    assert "Odra" in page.read_text()
