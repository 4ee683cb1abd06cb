"""Right output that only one rule each keeps from being accused, misread or refused.

The samples are R's own, so every value is right. The other programs' commands and notes are put
into reconstructed samples, and the model that they describe is what is expected.
"""

from collections import Counter

import pandas as pd
import pytest
import statsmodels.formula.api as smf

from conformance import verify_table

# How many values the data bear out, and how many are only questions.
JUDGED = {
    "airquality-gaps-in-filter": (24, 0),
    "airquality-na-omit": (23, 0),
    "mtcars-by-condition": (23, 0),
    "mtcars-clustered": (15, 0),
    "mtcars-fewer-columns": (28, 0),
    "mtcars-named-levels": (23, 0),
    "mtcars-newey-west": (3, 0),
    "mtcars-offset-argument": (19, 0),
    "mtcars-step-penalty": (36, 15),
    "mtcars-step-scope": (32, 0),
    "mtcars-sum-contrasts": (36, 7),
    "mtcars-two-filters": (23, 0),
    "mtcars-zero-weights": (23, 0),
    "swiss-subsets-forced": (4, 0),
    "swiss-subsets-forced-out": (0, 0),
    "swiss-subsets-unlisted": (6, 0),
}


@pytest.mark.parametrize("name", JUDGED)
def test_rs_own_output_is_not_accused(named, name):
    sample = named(f"rare/{name}")
    found = verify_table(sample.path, sample.data)
    verdicts = Counter(str(finding.verdict) for finding in found.findings)
    questions = sum(bool(finding.conflict) for finding in found.findings)
    assert not found.problems
    assert not found.contradictions
    assert (verdicts["reproduced"] + verdicts["within rounding"], questions) == JUDGED[name]


STATA = """. regress mpg wt {}

         mpg |      Coef.   Std. Err.
-------------+------------------------
          wt |  -5.344472    .559101
"""


@pytest.mark.parametrize(
    ("ending", "expected"),
    [
        (", robust", {"errors": "HC1"}),
        (", vce(hc3)", {"errors": "HC3"}),
        ("[pweight=disp]", {"errors": "robust", "weights": "disp"}),
        (", vce(cluster carb)", {"errors": "clustered", "cluster": "carb"}),
        (", absorb(gear)", {"absorb": ["gear"]}),
        (", noconstant", {"formula": "mpg ~ wt - 1"}),
        ("if am", {"where": "(am != 0)"}),
        ("if inlist(cyl, 4, 6)", {"where": "(cyl %in% c( 4, 6))"}),
        ("///\n> if am", {"where": "(am != 0)"}),
    ],
)
def test_statas_command_describes_its_fit(named, ending, expected):
    (claim,) = named("typed/mtcars-stata-11").read(STATA.format(ending)).claims
    assert {key: claim.get(key) for key in expected} == expected


def test_rows_that_stata_picks_by_their_numbers_must_be_named(named):
    with pytest.raises(ValueError, match="only some of the rows"):
        named("typed/mtcars-stata-11").read(STATA.format("in 1/20"))


def test_spss_names_the_cases_that_it_selects(named):
    sample = named("typed/mtcars-spss-blanks")
    note = "b. Selecting only cases for which am = 1\n"
    assert sample.read(sample.text + note).claims[-1]["where"] == "am == 1"


def test_sas_lists_candidates_for_entry_and_no_models(named):
    text = """Dependent Variable: y

                        Statistics for Entry
                                  Model
Variable        Tolerance      R-Square    F Value    Pr > F
x1               0.939786        0.9725     108.22    <.0001
x2               0.053357        0.6801       0.17    0.6867
"""
    with pytest.raises(ValueError, match="no table"):
        named("reconstructed/cement-sas-stepwise").read(text)


def test_a_subset_whose_names_run_on_to_the_next_line_is_left_out(named):
    sample = named("reconstructed/cement-sas-subsets")
    last = next(line for line in sample.text.split("\n") if line.endswith("x1 x2 x3 x4"))
    wrapped = f"{last.removesuffix(' x3 x4')}\n{' ' * last.index('x1 x2')}x3 x4"
    (claim,) = sample.read(sample.text.replace(last, wrapped)).claims
    assert claim["printed"]["rows"] == sample.printout.claims[0]["printed"]["rows"][:-1]


def test_a_bare_table_of_z_tests_from_r_is_of_another_model():
    text = "     Estimate Std. Error z value Pr(>|z|)\nwt     -4.024      1.436  -2.801  0.00509\n"
    with pytest.raises(ValueError, match="maximum likelihood"):
        verify_table(text)


def test_the_statistics_below_minitabs_steps_are_those_of_each_step(data):
    """The layout is reconstructed, and the numbers are statsmodels'."""
    cement = data / "cement.csv"
    fits = [smf.ols(f"y ~ {terms}", pd.read_csv(cement)).fit() for terms in ("x4", "x4 + x1")]
    rows = {
        "Step": ["1", "2"],
        "Constant": [f"{fit.params['Intercept']:.1f}" for fit in fits],
        "x4": [f"{fit.params['x4']:.3f}" for fit in fits],
        "x1": ["", f"{fits[1].params['x1']:.2f}"],
        "S": [f"{fit.scale**0.5:.2f}" for fit in fits],
        "R-Sq": [f"{100 * fit.rsquared:.2f}" for fit in fits],
    }
    text = "".join(f"{label:10}{first:>8}{last:>8}\n" for label, (first, last) in rows.items())
    found = verify_table(f"Stepwise Regression: y versus x1, x2, x3, x4\n\n{text}", cement)
    verdicts = [(f.statistic, f.verdict) for f in found.findings if f.statistic in ("sigma", "r2")]
    assert verdicts == [("sigma", "reproduced"), ("r2", "reproduced")] * 2
