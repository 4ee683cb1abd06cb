"""What must hold for every sample printout.

`samples/pins.tsv` has how many values of each are judged alone, and how many are read after each
kind of damage. They are no oracle: they keep a refusal, or a reading of nothing, from passing.
"""

import random
import re
import tomllib

import pytest

import conformance
from conformance._tables.programs import PROGRAMS
from conformance._tables.readings._toml import case_text

# The only numbers of the samples that are not claimed, by the start of their labels.
UNCLAIMED = re.compile(
    r"Omnibus|Prob\(Omnibus\)|The condition number|df$"  # we do not compute these
    r"|.* of (Intercept|\(Constant\))|(mpg )?Pearson Correlation|N\b|4\.cyl"  # nothing to check
    r"|Mean dependent|S\.D\. dep|Sum squared|S\.E\. of"  # gretl's, without the weights
    r"|Covariances|wt|hp|line |All variables left|.*has an offset"
    r"|Excluding the|Sequential elim|Test statistic|p-value|Omitting|of$"  # gretl's prose
)


def values(printed, key=""):
    """Yield each value with its flat key."""
    if isinstance(printed, dict):
        for name, each in printed.items():
            yield from values(each, f"{key}.{name}" if key else name)
    elif isinstance(printed, list) and not key.endswith(("set", "model")):
        for j, each in enumerate(printed, 1):
            yield from values(each, f"{key}[{j}]")
    else:
        yield key, printed


def claimed(printout):
    return {
        (j, key): value
        for j, claim in enumerate(printout.claims)
        for key, value in values(claim["printed"])
    }


def numbers(printout):
    """Return the claimed numbers that have decimals and no exponent, with their places."""
    return [
        (name, value, printout.places[name][0])
        for name, value in claimed(printout).items()
        if not name[1].startswith("other.") and re.fullmatch(r"-?\d*\.\d+", str(value))
    ]


def changed(sample, place):
    """Return the paste with another digit at the start of a number."""
    number, start, end = place
    lines = list(sample.printout.texts)
    if sample.printout.is_stated:  # a place is then in a cell, and not in a line of the paste
        digits, lines, number = lines[number][start:end].lstrip("-−"), [sample.text], 0
        start, end = re.search(rf"(?<!\d){re.escape(digits)}", sample.text).span()
    at = start + re.search(r"\d", lines[number][start:end]).start()
    digit = str((int(lines[number][at]) + 3) % 9 + 1)
    lines[number] = lines[number][:at] + digit + lines[number][at + 1 :]
    return "\n".join(lines)


def failed(found):
    return [each for each in found.findings if each.verdict == "FAILED"]


def test_it_verifies_with_its_data(sample):
    found = conformance.verify_table(sample.path, sample.data, **sample.options)
    assert not failed(found)
    assert sum(each.verdict == "reproduced" for each in found.findings) > len(found.findings) / 2


def test_it_agrees_with_itself(sample):
    found = conformance.verify_table(sample.path)
    assert not failed(found)
    assert (
        sum(finding.verdict == "consistent" for finding in found.findings) == sample.pins["alone"]
    )


def test_programs_own_numbers_are_all_claimed(sample):
    others = [key[6:] for _, key in claimed(sample.printout) if key.startswith("other.")]
    limit = 7 if sample.path.parent.name == "typed" else 0
    assert len([each for each in others if not UNCLAIMED.match(each)]) <= limit


def test_every_result_is_claimed_or_listed(sample):
    """A count, a level or a cut-off describes a model. Anything with three decimals is a result."""
    placed = [place for places in sample.printout.places.values() for place in places]
    for number, text in enumerate(sample.printout.texts):
        for match in re.finditer(r"(?<![\w.)^{])\d*\.\d{3,}", text):
            is_placed = any(
                at == number and start < match.end() <= end for at, start, end in placed
            )
            assert is_placed or float(match[0]) in (0.001, 0.025, 0.975, 0.2), (text, match[0])


def test_each_value_is_what_stands_at_its_place(sample):
    printout = sample.printout
    lines = printout.texts
    for (j, key), value in claimed(printout).items():
        if key.endswith(("size", "model", "set", "added", "removed", "stop")) or value == "none":
            continue
        ((number, start, end),) = printout.places[j, key]
        there = lines[number][start:end].replace("−", "-")
        assert re.sub(r"[\s,.$]", "", there) == re.sub(r"[\s,.]", "", value), key


def test_a_changed_number_changes_that_claim_alone(some):
    printout = some.printout
    candidates = [each for each in numbers(printout) if each[0][1].endswith((".b", ".rss", "r2"))]
    name, _, place = random.Random(0).choice(candidates or numbers(printout) or [(None,) * 3])
    if name is None:  # a table of marks, with no numbers
        assert all("set" in row for row in printout.claims[0]["printed"]["rows"])
        return
    text = changed(some, place)
    before, after = claimed(printout), claimed(some.read(text))
    assert {key for key in before | after if before.get(key) != after.get(key)} == {name}


@pytest.mark.parametrize(
    "name", ["r/swiss-dot", "pspp/mtcars-origin", "reconstructed/attitude-apa"]
)
def test_a_changed_number_is_caught(named, name):
    sample = named(name)
    (_, key), _, place = random.Random(0).choice(numbers(sample.printout))
    found = conformance.verify_table(changed(sample, place), sample.data)
    assert [each.key for each in failed(found)] == [key]


def test_the_saved_case_holds_the_claims(sample):
    printout = sample.printout
    text = case_text('A "title"', [{"table_file": "a b.csv"}], printout.claims)
    assert tomllib.loads(text) == {
        "format": 3,
        "title": 'A "title"',
        "data": {"table_file": "a b.csv"},
        "claims": printout.claims,
    }


def by_line(change):
    code = re.compile(r"\s*(> |\. |lm\(|Call|fit <-|confint|.* ~ )")
    return lambda text: "\n".join(e if code.match(e) else change(e) for e in text.split("\n"))


def as_mailed(text):
    """Quote it, space it out, and give it a word processor's characters and Windows' line ends."""
    text = by_line(lambda line: re.sub(r"(?<![-\w])-(?=\.?\d)", "−", line))(text)
    lines = (f"> {each}".rstrip().replace(" ", "\u00a0") for each in text.split("\n"))
    return "\ufeff" + "\r\n\r\n".join(lines)


DAMAGING = {
    "single blanks": lambda text: "\n".join(" ".join(each.split()) for each in text.split("\n")),
    "no first cell": lambda text: re.sub(r"(?m)^\t+", "", text),
    "tab stops": lambda text: text.expandtabs(),
    "decimal commas": by_line(lambda line: re.sub(r"(?<![A-Za-z])\.(?=\d)", ",", line)),
}


def statements(printout):
    """Return each claimed value with its model."""
    return {
        (printout.claims[j].get("formula"), re.sub(r"\[\d+\]$", "", key), str(value))
        for (j, key), value in claimed(printout).items()
        if not key.startswith("other.")
    }


def test_another_spelling_of_the_paste_reads_the_same(some):
    assert statements(some.read(as_mailed(some.text))) == statements(some.printout)


@pytest.mark.parametrize("damage", DAMAGING)
def test_a_paste_that_has_lost_its_layout_is_never_misread(sample, damage):
    text = DAMAGING[damage](sample.text)
    found = statements(sample.printout) if text == sample.text else read_or_refused(sample, text)
    assert found <= statements(sample.printout)
    assert len(found) == sample.pins[damage]


def read_or_refused(sample, text):
    """A refusal reads nothing, so it passes only where that is pinned."""
    try:
        return statements(sample.read(text))
    except ValueError:
        return set()


def mangled(sample):
    """Spoil, drop or double four lines."""
    rng, lines = random.Random(sample.path.stem), sample.text.split("\n")
    for _ in range(4):
        j = rng.randrange(len(lines))
        pieces = re.split(r"(\s+)", lines[j])
        pieces[rng.randrange(len(pieces))] = rng.choice(["", "(", "NA", "1", "|", "\t", "*"])
        lines[j : j + 1] = rng.choice([[], ["".join(pieces)], [lines[j]] * 2])
    return "\n".join(lines)


def test_what_is_read_of_a_mangled_paste(sample):
    assert len(read_or_refused(sample, mangled(sample))) == sample.pins["mangled"]


def test_other_models_are_refused_by_name(refused):
    with pytest.raises(ValueError, match=f"is of an? {refused.path.stem.partition('-')[0]}"):
        conformance.verify_table(refused.path)


@pytest.mark.parametrize(
    ("name", "response", "wrong"),
    [
        ("apatables-album", "sales", []),
        ("howell-sat-spss", "SAT", ["4887.220"]),
        ("islr-hitters", "Salary", []),
        ("nag-all-subsets", "Y", []),
        ("nag-g02eff-hald", "y", ["2.294E+00"]),
        ("nist-longley", "TOTEMP", []),
    ],
)
def test_published_tables_fail_only_where_they_are_wrong(reference, name, response, wrong):
    folder = reference / "tables" / name
    found = conformance.verify_table(folder / "table.txt", folder / "data.csv", response=response)
    assert [each.printed for each in failed(found)] == wrong
    assert any(each.verdict == "reproduced" for each in found.findings)


def test_the_order_of_the_programs_does_not_matter(some):
    assert some.read(programs=PROGRAMS[::-1]).claims == some.printout.claims
