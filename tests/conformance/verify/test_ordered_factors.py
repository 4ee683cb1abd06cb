"""An ordered factor in the data may have been fitted with either kind of contrast."""

import numpy as np
import pandas as pd
import pytest

from conformance import verify_table

GRADES = ["low", "mid", "high"]
CODINGS = {
    "polynomial": {"g.L": [-(0.5**0.5), 0, 0.5**0.5], "g.Q": np.array([1, -2, 1]) / 6**0.5},
    "treatment": {"gmid": [0, 1, 0], "ghigh": [0, 0, 1]},
}


@pytest.mark.parametrize("coding", CODINGS)
def test_the_terms_show_the_contrasts(tmp_path, coding):
    codes, y = np.array([0, 1, 2, 0, 1, 2, 0, 2]), np.array([1.0, 4, 3, 2, 6, 5, 2.5, 3])
    factor = pd.Categorical.from_codes(codes, GRADES, ordered=True)
    pd.DataFrame({"y": y, "g": factor}).to_parquet(tmp_path / "d")
    terms = {"(Intercept)": [1, 1, 1]} | CODINGS[coding]
    x = np.array(list(terms.values())).T[codes]
    b, (rss,), *_ = np.linalg.lstsq(x, y)
    se = np.sqrt(rss / 5 * np.linalg.inv(x.T @ x).diagonal())
    rows = (f"{name:12}{b[j]:9.4f}{se[j]:11.4f}" for j, name in enumerate(terms))
    head = "Call:\nlm(formula = y ~ g)\n\nCoefficients:\n             Estimate Std. Error"
    found = verify_table("\n".join([head, *rows]), tmp_path / "d")
    assert [each.verdict for each in found.findings] == ["reproduced"] * 6
