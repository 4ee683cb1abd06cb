"""Clustered errors and absorbed effects, against statsmodels and R (see peers/panel.R)."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from conformance._tables.readings._names import Names

PEERS = json.loads((Path(__file__).parent / "peers/panel.json").read_text())
STATE, BOTH = {"cluster": "state"}, {"absorb": ["firm", "year"]}
NESTED, USUAL = "leaves out the effects nested", "Stata's regress"
FITS = {
    "fixest, clustered": (STATE, USUAL),
    "fixest, one effect": ({"formula": "y ~ x + z | firm"}, ""),
    "fixest, two effects": (BOTH | {"errors": "robust"}, "are HC1"),
    "fixest, nested": (BOTH | STATE, NESTED),
    "fixest, not nested": (STATE | {"absorb": ["year"]}, USUAL),
    "fixest, weighted": (BOTH | {"cluster": "firm", "weights": "w"}, NESTED),
    "fixest, singletons": (BOTH | {"cluster": "firm"}, "alone in their level"),
    "sandwich, HC1": (STATE, "t on the residual degrees"),
    "sandwich, HC0": (STATE, "sandwich's HC0"),
    "sandwich, unadjusted": (STATE, "CR0"),
    "sandwich, HC3": (STATE, "CR3"),
    "sandwich, jackknife": (STATE, "jackknife"),
    "sandwich, dummies": (BOTH | STATE, "first level of each"),
    "lm, dummies": (BOTH, "the slopes and the fixed effects"),
    "estimatr, CR2": (STATE, "CR2"),
    "estimatr, CR2 and effects": (BOTH | STATE, "CR2"),
    "estimatr, HC2 and effects": ({"absorb": ["state", "year"], "errors": "HC2"}, ""),
    "lfe, clustered": ({"formula": "y ~ x + z | 0 | 0 | state"}, USUAL),
    "lfe, nested": ({"formula": "y ~ x + z | firm + year | 0 | state"}, "lfe"),
    "lfe, one nested": ({"formula": "y ~ x + z | firm | 0 | firm"}, NESTED),
    "lfe, not nested": ({"formula": "y ~ x + z | year | 0 | state"}, USUAL),
}


@pytest.fixture(scope="module")
def panel():
    return pd.read_csv(Path(__file__).parent / "peers/panel.csv")


@pytest.mark.parametrize("name", FITS)
def test_a_peers_values_are_reproduced_and_its_convention_named(
    name, panel, judged, printed, verdicts
):
    options, words = FITS[name]
    found = judged(panel, {"formula": "y ~ x + z", **options, "printed": printed(PEERS[name], 6)})
    assert list(verdicts(found)) == ["reproduced"]
    assert words in " ".join(judged.whole.notes)


@pytest.mark.parametrize(
    ("factor", "words"), [(7 / 6 * 67 / 66, "only the slopes"), (68 / 65, "n/(n-k)")]
)
def test_the_other_corrections_are_multiples_of_cr0(factor, words, panel, judged, printed):
    plain = PEERS["sandwich, unadjusted"]["terms"]
    terms = {name: {"se": row["se"] * factor**0.5} for name, row in plain.items()}
    found = judged(panel, {"formula": "y ~ x + z", **STATE, "printed": printed({"terms": terms})})
    assert {finding.verdict for finding in found.values()} == {"reproduced"}
    assert words in judged.whole.notes[0]


def test_a_wrong_error_or_within_r2_fails(panel, judged, printed, verdicts):
    values = printed(PEERS["fixest, nested"], 4) | {"clusters": "7"}
    values["terms"]["z"]["se"], values["within_r2"] = "0.7000", "0.9000"
    found = judged(panel, {"formula": "y ~ x + z", **BOTH, **STATE, "printed": values})
    assert verdicts(found)["FAILED"] == ["within_r2", "terms.z.se"]
    assert found["clusters"].verdict == "reproduced"


@pytest.mark.parametrize("use_t", [True, False])
def test_statsmodels_clusters_with_weights_and_gaps(use_t, panel, judged, printed, coefficients):
    gappy = panel.assign(state=panel["state"].where(panel.index % 9 > 0))
    rows = gappy.dropna()
    groups = {"groups": pd.factorize(rows["state"])[0]}
    fit = smf.wls("y ~ x + z", rows, weights=rows["w"]).fit(
        cov_type="cluster", cov_kwds=groups, use_t=use_t
    )
    values = {"terms": coefficients(fit), "f": float(fit.fvalue), "p": float(fit.f_pvalue)}
    claim = {"formula": "y ~ x + z", "weights": "w", **STATE, "printed": printed(values)}
    assert {finding.verdict for finding in judged(gappy, claim).values()} == {"reproduced"}


def test_three_effects_of_which_one_is_nested_equal_their_dummies(panel, judged, printed):
    fit = smf.ols("y ~ x + C(firm) + C(year)", panel).fit()
    values = {"terms": {"x": {"b": fit.params["x"], "se": fit.bse["x"]}}, "df_resid": "45"}
    assert fit.df_resid == 45
    found = judged(panel, {"formula": "y ~ x | state + firm + year", "printed": printed(values, 9)})
    assert {finding.verdict for finding in found.values()} == {"reproduced"}


def test_thousands_of_levels_are_absorbed_up_to_the_limit(judged):
    rows = np.arange(8000)
    table = pd.DataFrame({"pair": rows // 2, "other": rows % 3001, "x": np.sin(rows)})
    table["y"] = 2 * table["x"] + table["pair"] % 11 + np.cos(3 * rows)
    x, y = (np.diff(table[name].to_numpy().reshape(-1, 2)).ravel() for name in "xy")
    claim = {"printed": {"terms": {"x": {"b": f"{x @ y / (x @ x):.8f}"}}}}
    assert judged(table, claim | {"formula": "y ~ x | pair"})["terms.x.b"].verdict == "reproduced"
    found = judged(table, claim | {"formula": "y ~ x | pair + other"})
    assert "3,001 levels, over the limit of 3,000" in found["terms.x.b"].note


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cluster": "stat"}, "no column 'stat': did you mean 'state'"),
        ({"formula": "y ~ 1 | firm | x ~ z"}, "has instruments"),
        ({"formula": "y ~ x | firm", "absorb": ["year"]}, "the formula gives this too"),
        ({"if_needed": ["absorb"]}, "must be the claim's `cluster` or `absorb`"),
    ],
)
def test_bad_options_are_refused(options, message, panel, judged):
    with pytest.raises(ValueError, match=message):
        judged(panel, {"formula": "y ~ x", **options, "printed": {"n": "68"}})


def test_with_no_data_a_models_size_is_not_taken_from_its_terms(judged, printed, verdicts):
    found = judged(None, {**BOTH, "printed": printed(PEERS["fixest, two effects"], 4)})
    assert "FAILED" not in verdicts(found)
    assert found["terms.x.t"].verdict == "consistent"


@pytest.mark.parametrize(
    ("label", "column"),
    [
        *(("State FE", "state"), ("FE: year", "year"), ("Year fixed effects", "year")),
        *(("the state level", "state"), ("States", "state"), ("County dummies", "county")),
        *(("Counties", "county"), ("factor(year)", "year"), ("Firm F.E.", "firm_id")),
        *(("fe", "fe"), ("by: coun..", "county"), ("State-by-year FE", None), ("Region FE", None)),
    ],
)
def test_a_label_of_effects_is_matched_to_its_column(label, column):
    table = pd.DataFrame(columns=["state", "year", "county", "firm_id", "fe"])
    assert Names(table, None).grouping(label) == column
