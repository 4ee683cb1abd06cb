"""Tables of subsets and stepwise paths on Hald's cement data, as R 4.2 and leaps 3.1 give them."""

import pytest

ROWS = [
    {"set": ["x4"], "r2": "0.6745", "cp": "138.73"},
    {"set": ["x2"], "r2": "0.6663"},
    {"set": ["x1", "x2"], "adj_r2": "0.9744", "cp": "2.678", "bic": "-42.33"},
    {"set": ["x1", "x4"], "rss": "74.76", "terms": {"x4": {"b": "-0.61395"}}},
    {"size": 3, "r2": "0.9823"},
]
STEPS = [
    {"before": {"aic": "71.44"}, "added": "x4", "aic": "58.85", "r2_change": ".675"},
    {
        "added": "x1",
        "candidates": {
            "x1": {"ss": "809.10", "aic": "28.74"},
            "x3": {"rss": "175.74"},
            "x4": {"df": 1},
        },
    },
    {"added": "x2", "aic": "24.97", "f_change": "5.03"},
    {"stop": True},
]


def subsets(rows=ROWS, **more):
    best_size = more.pop("best_size", {})
    return {
        "method": "best-subsets",
        "formula": "y ~ .",
        "printed": {"rows": rows, "best_size": best_size},
        **more,
    }


def path(steps=STEPS, **more):
    return {"method": "stepwise", "formula": "y ~ .", "printed": {"steps": steps}, **more}


@pytest.mark.parametrize(
    "claim",
    [
        subsets(best_size={"cp": 2, "adj_r2": 3}),
        subsets([{"set": ["x4"]}, {"set": ["x1", "x4"]}], search="forward"),
        subsets([{"set": ["x2"]}, {"size": 2, "r2": "0.9787"}], search="backward"),
        subsets([{"set": ["x3", "x4"]}], include=["x3"]),
        subsets([{"model": [], "rank": 16, "rss": "2715.76"}, {"model": ["x1", "x2"], "rank": 5}]),
        path(direction="both", by="aic"),
        path(
            [{"removed": "x3"}, {"removed": "x4"}, {"stop": True}],
            direction="backward",
            by="p",
            remove=0.1,
        ),
        path(
            [*({"added": x} for x in ("x4", "x1", "x2")), {"removed": "x4"}, {"stop": True}],
            by="f",
            enter=4,
            remove=4,
        ),
    ],
)
def test_a_right_table(judged, cement, verdicts, claim):
    assert list(verdicts(judged(cement, claim))) == ["reproduced"]


@pytest.mark.parametrize(
    ("claim", "key", "right"),
    [
        (subsets([{"set": ["x1", "x4"], "r2": "0.9725"}]), "rows[1].set", "{x1, x2}"),
        (
            subsets([{"set": ["x4"]}, {"set": ["x1", "x2"]}], search="forward"),
            "rows[2].set",
            "{x1, x4}",
        ),
        (subsets([{"model": ["x1", "x2"], "rank": 6}]), "rows[1].rank", "5"),
        (subsets(best_size={"cp": 3}), "best_size.cp", "2"),
        (path([{"added": "x2"}, {"added": "x1"}], by="aic"), "steps[1].added", "x4"),
        (path([*STEPS[:2], {"stop": True}], by="aic"), "steps[3].stop", "x2"),
        (path([*STEPS[:2], {"stop": True}], by="f", enter=5), "steps[3].stop", "x2"),
        (path(STEPS[:3], by="p", enter=0.05), "steps[3].added", "to stop"),
        (path([{"removed": "x4"}], direction="backward"), "steps[1].removed", "x3"),
    ],
)
def test_a_wrong_choice_fails_alone(judged, cement, verdicts, claim, key, right):
    found = judged(cement, claim)
    assert (verdicts(found)["FAILED"], found[key].right) == ([key], right)


def test_a_choice_that_the_rounding_of_a_matrix_leaves_open(judged, cement):
    """The correlations of y with x2 and x4 are .816 and -.821."""
    for decimals, verdict in ((3, "FAILED"), (2, "within rounding")):
        r = cement[["x2", "x4", "y"]].corr().round(decimals)
        r.loc["x2", "y"] = r.loc["y", "x2"] = int(0.816 * 10**decimals) / 10**decimals
        found = judged({"matrix": r.to_csv(), "n": 13}, subsets([{"set": ["x2"]}]))
        assert found["rows[1].set"].verdict == verdict


def test_a_factor_moves_whole_and_an_interaction_waits_for_its_parts(judged, survey, verdicts):
    table = survey.assign(y=survey["Education"] * survey["Infant"] + survey["Fertility"] / 10)
    claim = path([{"added": "Education", "candidates": {}}], by="aic") | {
        "formula": "y ~ Education * Infant + faith"
    }
    claim["printed"]["steps"] = [{"added": "Education"}, {"candidates": {"faith": {"df": 2}}}]
    assert list(verdicts(judged(table, claim))) == ["reproduced"]


def test_a_stop_with_no_rule_is_not_judged(judged, cement):
    assert judged(cement, path())["steps[4].stop"].verdict == "not checkable"


def test_cp_where_some_candidates_are_not_shown(judged, cement):
    claim = path([{"added": "x4", "cp": "138.73"}], complete=False) | {"formula": "y ~ x1 + x4"}
    assert judged(cement, claim)["steps[1].cp"].verdict == "reproduced"
    assert judged(cement.drop(columns="x2"), claim)["steps[1].cp"].verdict == "not checkable"
