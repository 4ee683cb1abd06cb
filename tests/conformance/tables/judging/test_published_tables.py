"""Eleven published tables, each value claimed, against an independent recomputation.

The tables are not ours to ship, so the cases are written here from the list of their values.
"""

import ast
import re
from collections import Counter, defaultdict
from decimal import Decimal

import pytest

from conformance import Verdict, verify
from conformance._tables.readings._toml import case_text

RESPONSES = {
    **{"apatables-album": "sales", "esl-prostate": "lpsa", "howell-sat-spss": "SAT"},
    **{"islr-advertising": "Sales", "islr-credit": "Balance", "islr-hitters": "Salary"},
    **{"nag-all-subsets": "Y", "nag-g02eff-hald": "y", "nist-longley": "TOTEMP"},
    **{"stata-auto": "mpg", "subselect-vignette": None},
}
KEYS = {"R": "r", "p_intercept": "p", "sr2": "semipartial2", "model_F": "f", "model_p": "p"}
KEYS |= {"best_r2_without_set": "r2", "aic_bic": "bic", "gcd_rv": "gcd", "partial_F": "f"}
OF_TERMS = ("b", "se", "t", "p", "p_intercept", "ci", "beta", "sr2")


def tree():
    return defaultdict(tree)


def place(claims, name, row, kind, printed):
    """Return the claim that a value belongs in, and the path to it in `printed`."""
    key, words = KEYS.get(kind, kind), row.split()
    if name == "subselect-vignette":
        return in_the_vignette(claims, words, key, printed)
    if name == "nag-all-subsets":
        claims["best-subsets"]["printed"]["rows"][row]["model"] = re.findall("[A-Z]+", row)
        return "best-subsets", ("rows", row, key)
    if name == "nag-g02eff-hald" and row[0].isdigit():
        move = {"entry": "added", "removal": "removed"}.get(kind)
        claims["stepwise"].update(direction="both", by="f")
        return "stepwise", ("steps", words[0], *([move] if move else ["candidates", words[2], key]))
    if row == "best size":
        return "best-subsets best", ("best_size", key)
    if match := re.fullmatch(r"(?:6.1 )?(best|forward|backward) (\d+)", row):
        claim = claims[label := f"best-subsets {match[1]}"]
        claim["search"] = match[1].replace("best", "exhaustive")
        claim["printed"]["rows"][row]["size"] = int(match[2])
        return label, ("rows", row, "r2" if key == "r2" else "set")
    if kind == "r":
        return "descriptives", (
            "r",
            *(words[-1].split(",") if "," in row else (row, RESPONSES[name])),
        )
    if kind == "mean_sd":
        return "descriptives", (
            "sd" if row in claims["descriptives"]["printed"]["mean"] else "mean",
            row,
        )
    if kind in OF_TERMS:
        label, term = f"regression {' '.join(words[:-1])}", words[-1]
        known = claims[label]["printed"]["terms"][term]
        return label, (
            "terms",
            term,
            ("upper" if "lower" in known else "lower") if kind == "ci" else key,
        )
    if row == "3.16" and kind == "rss":
        claims["regression 3.16"]["formula"] = reduced = "lpsa ~ lcavol + lweight + lbph + svi"
        claims["regression Table 3.2"]["previous"] = reduced
    if kind == "block_F" and row == "3.16":
        return "regression Table 3.2", ("p_change" if float(printed) < 1 else "f_change",)
    return f"regression {row}", ("r2_change" if kind == "block_F" else key,)


def in_the_vignette(claims, words, key, printed):
    is_ranked = words[1] == "size"
    label = f"subset {words[0]}" + " ranks" * is_ranked
    claim, row = claims[label], " ".join(words)
    claim.update(data=words[0], standardize=words[0] == "swiss")
    if key in ("best_set", "rank"):
        claim["printed"]["rows"][row]["selected"] = ast.literal_eval(printed)
    elif not is_ranked:
        claim["printed"]["rows"][row]["selected"] = list(map(int, words[1]))
        claim.update({"components": [1, 2, 3]} if words[0] == "swiss" else {})
    return label, ("rows", row, "rank" if key == "best_set" else key)


def written(name, values, change=lambda number: number):
    """Return a case with every value that can be claimed, and those values."""
    claims, claimed = tree(), [each for each in values if each["kind"] != "test_error"]
    for each in claimed:
        row, text = each["row"], each["printed"]
        label, (*path, last) = place(claims, name, row, each["kind"], text)
        table = claims[label]["printed"]
        for step in path:
            table = table[step]
        if text[0] not in "[(":
            table[last] = change(text)
        elif name == "subselect-vignette":
            table[last] = int(row[-1])
        else:
            names = list(ast.literal_eval(text))
            table[last] = names if last == "set" else names[0]
    for label, claim in claims.items():
        claim.update(method=(method := label.split()[0]), label=label)
        for key in {"rows", "steps"} & set(claim["printed"]):
            claim["printed"][key] = list(claim["printed"][key].values())
        if method not in ("subset", "descriptives") and "formula" not in claim:
            terms = [each for each in claim["printed"].get("terms", ".") if each != "const"]
            claim["formula"] = f"{RESPONSES[name]} ~ {' + '.join(terms)}"
    if name != "subselect-vignette":
        return case_text(name, [{"table_file": "data.csv"}], list(claims.values())), claimed
    files = [
        f'[[data]]\nname = "{data}"\ntable_file = "{file}.csv"\n'
        for data, file in (("swiss", "data"), ("iris", "iris"))
    ]
    return case_text(name, [], list(claims.values())) + "".join(files), claimed


@pytest.mark.parametrize("name", RESPONSES)
def test_every_value_gets_the_verdict_of_its_recomputation(published, tmp_path, name):
    text, claimed = written(name, published(name)[1])
    (file := tmp_path / "case.toml").write_text(text)
    found = verify(file).findings
    wrong = Counter(each["printed"] for each in claimed if each["result"] != "agrees")
    assert Counter(each.printed for each in found if each.verdict is Verdict.FAILED) == wrong
    assert sum(each.verdict is Verdict.REPRODUCED for each in found) == len(claimed) - wrong.total()


@pytest.mark.parametrize("name", RESPONSES)
def test_every_changed_number_is_caught(published, tmp_path, name):
    """A third at a time: a table that is wrong throughout might be of another model."""
    for third in range(3):
        seen, moved = [], Counter()

        def change(text, third=third, seen=seen, moved=moved):
            seen.append(text)
            if (
                text[0] == "<"
                or len(seen) % 3 != third
                or (text.isdigit() and name != "nag-all-subsets")
            ):
                return text
            value = Decimal(text)
            step = max(abs(value) / 100, Decimal(2).scaleb(value.as_tuple().exponent))
            moved[new := str((value + step).quantize(value))] += 1
            return new

        (file := tmp_path / "case.toml").write_text(written(name, published(name)[1], change)[0])
        failed = Counter(
            each.printed for each in verify(file).findings if each.verdict is Verdict.FAILED
        )
        assert moved
        assert not moved - failed


def test_nearly_all_can_be_claimed_in_about_as_many_lines(published):
    claimed = total = 0
    for name in RESPONSES:
        folder, values = published(name)
        text, own = written(name, values)
        claimed, total = claimed + len(own), total + len(values)
        printed = [line for line in (folder / "table.txt").read_text().splitlines() if line]
        extra = 36 * (name == "islr-hitters")  # two lines there stand for 38 subsets
        assert len(text.splitlines()) <= 5 + len(printed) + extra + 9 * text.count("[[claims]]")
    assert claimed / total >= 0.97


NIST = (
    "Norris",
    "Pontius",
    "NoInt1",
    "NoInt2",
    "Longley",
    "Filip",
    *(f"Wampler{i}" for i in range(1, 6)),
)


@pytest.mark.parametrize("name", NIST)
def test_all_of_nists_certified_digits(reference, judged, verdicts, name):
    text = (reference / "nist" / f"{name}.dat").read_text()
    heading, _, body = text.rpartition("Data:")[2].partition("\n")
    response, *names = heading.split()
    certified = re.findall(r"^\s*B(\d+)\s+(\S+)\s+(\S+)\s*$", text, re.MULTILINE)
    powers = [f"I(x^{j})" if j > 1 else "x" for j in range(1, int(certified[-1][0]) + 1)]
    terms = ["const", *(names if len(names) > 1 else powers)]
    printed = {"terms": {terms[int(j)]: {"b": b, "se": se} for j, b, se in certified}}
    printed["r2"] = re.search(r"R-Squared\s+(\S+)", text)[1]
    formula = f"{response} ~ {int(certified[0][0] == '0')} + {' + '.join(terms[1:])}"
    found = judged({"table": f"{heading}\n{body}"}, {"formula": formula, "printed": printed})
    assert list(verdicts(found)) == ["reproduced"]
