"""Clustered errors and absorbed effects, against statsmodels and R (see peers/panel.R)."""

import json
from pathlib import Path

import pandas as pd
import pytest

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
