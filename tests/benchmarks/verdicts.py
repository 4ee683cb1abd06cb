"""How often is a right table accused, and how often is a wrong one caught?

Each seeded table is computed by statsmodels, printed as text in one of three layouts, and pasted.
Then one of its numbers is changed, and it is pasted again.

    python tests/benchmarks/verdicts.py [TABLES]
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import re
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm

from conformance import verify_table
from modern import DataWarning

EVIDENCE = ("raw data", "matrix, 3 decimals", "matrix, 2 decimals", "no data")
ERRORS = ("2 to 9 last units", "swapped digits", "any one digit", "10%", "lost sign")
CELL = re.compile("«(.*?)»")


class Outcome(NamedTuple):
    evidence: str
    error: str
    accused: tuple  # the values of the right table that FAILED
    unread: int  # its numbers that were not recognized
    caught: bool


def sample(rng):
    """Draw 1 to 7 predictors, from independent to highly correlated, in any units."""
    k = int(rng.integers(1, 8))
    n = int(np.exp(rng.uniform(np.log(k + 10), np.log(600))))
    x = rng.standard_normal((n, 2)) @ rng.uniform(-1, 1, (2, k)) * rng.choice([0.3, 1, 3])
    x += rng.standard_t(8, (n, k))
    x[:, 0] = x[:, 0] > np.median(x[:, 0]) if rng.random() < 0.25 else x[:, 0]
    effects = rng.standard_normal(k) * (rng.random(k) < 0.7) / x.std(axis=0)
    y = x @ effects * rng.choice([0.2, 0.6, 1.5]) + rng.standard_normal(n)
    table = (np.c_[y, x] + rng.uniform(-2, 6, k + 1)) * 10 ** rng.uniform(-0.3, 1.3, k + 1)
    return pd.DataFrame(table.round(3), columns=["score", *(f"item_{c}" for c in "abcdefg"[:k])])


def cell(value, decimals):
    return f"«{value:.{decimals}f}»"


def p_cell(p):
    return "<.001" if p < 0.001 else cell(p, 3).replace("0.", ".")


def stars(p, levels):
    return "*" * int(sum(p < each for each in levels))


def as_a_program(fit, table, d):
    rows = ["Dependent variable: score", "term\testimate\tSE\tt\tp\tlower 95%\tupper 95%"]
    for name, (lower, upper) in fit.conf_int().iterrows():
        numbers = [cell(each, d + 1) for each in (fit.params[name], fit.bse[name], lower, upper)]
        tests = cell(fit.tvalues[name], 2), p_cell(fit.pvalues[name])
        rows.append("\t".join([name, *numbers[:2], *tests, *numbers[2:]]))
    sigma, r2, adjusted = cell(fit.scale**0.5, 3), cell(fit.rsquared, 4), cell(fit.rsquared_adj, 4)
    return [
        *rows,
        "",
        f"Residual standard error: {sigma} on {fit.df_resid:.0f} degrees of freedom",
        f"Multiple R-squared: {r2}, Adjusted R-squared: {adjusted}",
        f"F-statistic: {cell(fit.fvalue, 2)} on {fit.df_model:.0f} and {fit.df_resid:.0f} DF",
    ]


def as_a_psychologist(fit, table, d):
    rows = ["Regression predicting score", "Predictor\tB\tSE B\tβ\tt\tp"]
    for name, b in fit.params.items():
        beta = cell(b * table[name].std() / table["score"].std(), 2) if name in table else ""
        tests = cell(fit.tvalues[name], 2), p_cell(fit.pvalues[name])
        rows.append("\t".join([name, cell(b, d), cell(fit.bse[name], d), beta, *tests]))
    test = f"F({fit.df_model:.0f}, {fit.df_resid:.0f}) = {cell(fit.fvalue, 2)}"
    return [*rows, f"Note. N = {len(table)}. R² = {cell(fit.rsquared, 2)}, {test}."]


def as_an_economist(fit, table, d):
    rows = ["Dependent variable: score", f"{'':<16}(1)"]
    for name, b in fit.params.items():
        marks = stars(fit.pvalues[name], (0.1, 0.05, 0.01))
        rows += [f"{name:<16}{cell(b, d)}{marks}", f"{'':<16}({cell(fit.bse[name], d)})"]
    return [
        *rows,
        f"{'Observations':<16}{len(table)}",
        f"{'R2':<16}{cell(fit.rsquared, 3)}",
        f"{'Adjusted R2':<16}{cell(fit.rsquared_adj, 3)}",
        "Standard errors in parentheses. * p<0.1; ** p<0.05; *** p<0.01",
    ]


def mistaken(text, error, rng):
    """Return the number with an error of some kind in it, or None if it allows none."""
    value = Decimal(text)
    unit, sign = Decimal(1).scaleb(value.as_tuple().exponent), int(rng.choice([-1, 1]))
    digits = [i for i, each in enumerate(text) if each.isdigit()]
    i = int(rng.integers(len(digits) - 1))
    a, b = digits[i : i + 2]
    wrong = {
        "2 to 9 last units": value + sign * int(rng.integers(2, 10)) * unit,
        "swapped digits": Decimal(text[:a] + text[b] + text[a + 1 : b] + text[a] + text[b + 1 :]),
        "any one digit": Decimal(text[:a] + str(rng.integers(10)) + text[a + 1 :]),
        "10%": (value * (1 + sign * Decimal("0.1"))).quantize(value),
        "lost sign": abs(value),
    }[error]
    return f"{wrong:f}" if abs(wrong - value) >= 2 * unit else None


def planted(marked, rng):
    """Change one number, by at least two units of its last place."""
    cells = list(CELL.finditer(marked))
    while True:
        error = str(rng.choice(ERRORS))
        for j in rng.permutation(len(cells)):
            if wrong := mistaken(cells[j][1], error, rng):
                return marked[: cells[j].start()] + wrong + marked[cells[j].end() :], error


def given(evidence, table):
    if evidence in ("raw data", "no data"):
        return {"data": table} if evidence == "raw data" else {}
    spell = f"{{:.{evidence[8]}f}}".format
    summaries = {"means": list(map(spell, table.mean())), "sds": list(map(spell, table.std()))}
    return {"data": table.corr().map(spell), "matrix": True, "n": len(table), **summaries}


def texts(number):
    rng = np.random.default_rng([0, number])
    table = sample(rng)
    fit = sm.OLS(table["score"], sm.add_constant(table.drop(columns="score"))).fit()
    layout = (as_a_program, as_a_psychologist, as_an_economist)[number // len(EVIDENCE) % 3]
    marked = "\n".join(layout(fit, table, int(rng.integers(2, 5))))
    wrong, error = planted(marked, rng)
    return table, CELL.sub(r"\1", marked), CELL.sub(r"\1", wrong), error


def trial(number):
    evidence = EVIDENCE[number % len(EVIDENCE)]
    table, right, wrong, error = texts(number)
    with warnings.catch_warnings(action="ignore", category=DataWarning):
        found, after = (
            verify_table(each, response="score", **given(evidence, table))
            for each in (right, wrong)
        )
        findings = found.findings
        if "matrix" in evidence and number % 3 == 0:  # it must pass without means and SDs too
            bare = given(evidence, table) | {"means": None, "sds": None}
            findings += verify_table(right, response="score", **bare).findings
    accused = tuple((number, each.key) for each in findings if each.verdict == "FAILED")
    unread = sum(each.key.startswith("other") for each in found.findings)
    return Outcome(evidence, error, accused, unread, bool(after.problems))


def report(outcomes):
    accused = [each for outcome in outcomes for each in outcome.accused]
    print(f"{len(outcomes):,} right tables: {len(accused)} values FAILED {accused[:20] or ''}")
    print(f"Numbers not recognized: {sum(each.unread for each in outcomes)}\n")
    print(f"| Share of errors caught | {' | '.join(EVIDENCE)} |\n|{'---|' * (len(EVIDENCE) + 1)}")
    for error in (*ERRORS, "all"):
        own = [each for each in outcomes if error in (each.error, "all")]
        made = Counter(each.evidence for each in own)
        caught = Counter(each.evidence for each in own if each.caught)
        shares = (f"{caught[each] / (made[each] or 1):.1%}" for each in EVIDENCE)
        print(f"| {error} | {' | '.join(shares)} |")
    missed = [
        i for i, each in enumerate(outcomes) if each.evidence == EVIDENCE[0] and not each.caught
    ]
    print(f"\nMissed with raw data: {missed[:20] or 'none'}")
    return not accused and not missed


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        count = int(sys.argv[1]) if sys.argv[1:] else 2_000
        sys.exit(not report(list(pool.map(trial, range(count), chunksize=25))))
