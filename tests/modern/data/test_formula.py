import contextlib
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from modern import DataWarning, regress
from modern._data._design import design
from modern._data._formula import parse

TABLE = pd.DataFrame(
    {
        "y": [1.0, 3, 2, 5, 4, 7],
        "x": [1.0, 2, 3, 4, np.nan, 6],
        "g": ["b", "a", "c", "a", "b", None],
        "n": pd.Categorical([10, 2, 2, 10, 10, 2], [10, 2, 7]),
        "ok": [True, False, True, True, False, False],
    }
)


@pytest.mark.parametrize(
    ("right", "terms", "intercept"),
    [  # as R's terms() gives them
        ("a*b*c", "a b c a:b a:c b:c a:b:c", True),
        ("b:a + a - 1", "a b:a", False),
        ("(a + b + c)^2 - a:c", "a b c a:b b:c", True),
        ("(a + b)^30", "a b a:b", True),
        ("(a + b)/c + 0", "a b a:b:c", False),
        ("a + b %in% a", "a a:b", True),
        ("-1 + a + 1", "a", True),
        ("a - 0 - (b - 1)", "a", True),
        ("a + a:a + log(a)", "a log(a)", True),
        ("a + 1/b + 1*c + 1:d", "a", True),
        ("a/1 + b*1 + 0*c", "a b", False),
    ],
)
def test_terms_expand_as_in_r(right, terms, intercept):
    model = parse(f"y ~ {right}")
    assert (model.terms, model.intercept) == (tuple(terms.split()), intercept)


def test_names_are_matched_to_columns():
    columns = ["Price", "miles per gallon", "Infant.Mortality", "a`b", "größe", "x", "X", 3, "or"]
    model = parse(
        r"""d$price ~ miles.per.gallon + Q("miles per gallon") + np.log(infant.mortality)
        + `a\`b` + GRÖßE + X + `3` + `or`""",
        columns,
    )
    assert model.response == "Price"
    assert model.variables == tuple(str(name) for name in columns if name != "x")
    assert parse(f"Price ~ {' + '.join(model.terms)}", columns).terms == model.terms
    with pytest.raises(ValueError, match="may be any of 'ab', 'AB'"):
        parse("y ~ Ab", ["y", "ab", "AB"])


@pytest.mark.parametrize(
    ("where", "rows"),
    {
        "x > 2 & g != 'c'": [3],
        "x > 2 and not g == 'c' or ok": [0, 2, 3],
        "x > 3 | y == 4": [3, 4, 5],
        "!(x > 3)": [0, 1, 2],
        "~ok & (n == 2)": [1, 5],
        "g %in% c('a', 'z') || n > 5": [0, 1, 3, 4],
        "g not in ['a', 'b']": [2, 5],
        "y %in% 2:4 && y %% 2 == 0": [2, 4],
        "is.na(x) | is.na(g)": [4, 5],
        "ok == TRUE & -x^2 < -2**3": [2, 3],
    }.items(),
)
def test_filters(where, rows):
    assert design(TABLE, "y ~ 1", where=where).rows.tolist() == rows


def test_the_columns_are_described():
    made = design(
        TABLE, "y ~ C(n) + x * g + ok", references={"g": "B"}, weights="y - 2 > 0 | x < 2"
    )
    assert (made.rows.tolist(), made.incomplete) == ([0, 1, 3], 2)
    assert made.levels == {"n": ("10", "2"), "g": ("b", "a"), "ok": ("FALSE", "TRUE")}
    assert [column.name for column in made.columns] == ["C(n)2", "x", "ga", "okTRUE", "x:ga"]
    assert made.columns[-1][1:] == ("x:g", (("x", None), ("g", "a")))
    assert made.x.tolist() == [[0, 1, 0, 1, 0], [1, 2, 1, 0, 2], [0, 4, 1, 1, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "I(x.__class__)",
        "I(().__class__)",
        "np.load('f')",
        "eval('1')",
        "system('true')",
        "I(lambda: 1)",
        "I([i for i in x])",
        "I(x[0])",
        "{x}",
        "I(x := 1)",
        "x; y",
        "Q(x)",
        "log(x)(x)",
        "`log`(x)",
        "C(g, print)",
        "scale(x, keep = 1)",
        "poly(x, 2, _state = 1)",
        "I(f'{x}')",
    ],
)
def test_code_is_refused_everywhere(text):
    for options in ({"formula": f"y ~ {text}"}, {"where": text}, {"weights": text}):
        with pytest.raises(ValueError, match=": "):
            design(TABLE, **{"formula": "y ~ x", **options})


def test_a_column_that_is_not_numbers_matters_only_if_used():
    table = TABLE[["y", "x"]].assign(day=pd.Timestamp("2020-01-01"))
    table.attrs["unreadable"] = {"dose": "column 'dose' holds '5 mg'"}
    assert design(table, "y ~ . - day - dose").terms == ("x",)
    for name, message in {"day": "neither numbers nor text", "dose": "5 mg"}.items():
        with pytest.raises(ValueError, match=message):
            design(table, f"y ~ {name}")


def test_names_and_levels_stay_text():
    odd = ["1/0", "`+{1/0}+`", "')+(1/0)+('", 'a"\\', "x:y\n~"]
    table = pd.DataFrame(np.arange(25.0).reshape(5, 5), columns=odd).assign(y=1.0, g=odd)
    made = design(table, "y ~ . + C(g, Sum)")
    assert [column.parts[0][0] for column in made.columns[:5]] == odd
    assert made.levels["g"] == tuple(sorted(odd))
    np.testing.assert_array_equal(made.x[:, :5], table[odd])


WIDE = pd.DataFrame(np.ones((3, 40))).add_prefix("v").assign(y=1.0)
LONG = pd.DataFrame({"y": np.arange(100_000.0)})


@pytest.mark.parametrize(
    ("table", "right", "message"),
    [
        (TABLE, "I(x * 9**9**9)", "infinite in row 0"),
        (TABLE, "x**9**9", "power must be a whole number"),
        (TABLE, "poly(x, 1e9)", "from 1 to 25"),
        (TABLE, "I(x %in% 1:1e12)", "range of under"),
        (TABLE, "(" * 5000 + "x" + ")" * 5000, "nested more than"),
        (TABLE, "-" * 5000 + "x", "nested more than"),
        (TABLE, "x" + ":x" * 5000, "nested more than"),
        (TABLE, "x" + " + x" * 9000, "characters"),
        (WIDE, ".^30", "expands too far"),
        (WIDE, "*".join(WIDE.columns[:30]), "expands too far"),
        (WIDE, "+".join([".^2"] * 1000), "expands too far"),
        (LONG, "factor(y)", "100,000 levels"),
        (LONG, "factor(y %% 999):factor(y %% 998)", "997,002 columns"),
        (LONG, "factor(y %% 999) + factor(y %% 998)", "new numbers"),
        (TABLE, f"I(x %in% c({'1:999,' * 3000}))", "too many levels and items"),
        (LONG, "ordered(y %% 99)", "polynomial contrasts"),
    ],
    ids=lambda each: each[:20] if isinstance(each, str) else "",
)
def test_limits(table, right, message):
    with pytest.raises(ValueError, match=message):
        design(table, f"y ~ {right}")


@pytest.mark.parametrize(
    ("message", "options"),
    {
        "has no response": {"formula": "~ x"},
        "ends too soon": {"formula": "y ~ log(x"},
        "did you mean 'ok'": {"formula": "y ~ okk"},
        "did you mean 'sqrt'": {"formula": "y ~ sqr(x)"},
        r"inside I\(\)": {"formula": "y ~ x * 2"},
        "random effect": {"formula": "y ~ x + (1 | g)"},
        "text or a factor, but must be numbers": {"formula": "g ~ x"},
        "arithmetic only on numbers": {"formula": "y ~ log(g)"},
        "'g' has no level 'z'": {"formula": "y ~ relevel(g, 'z')"},
        "compare with ==": {"where": "x = 1"},
        "chains comparisons": {"where": "1 < x < 3"},
        "not true or false": {"where": "x"},
        "have no order": {"where": "g > 'a'"},
        "passes the filter": {"where": "as.numeric(0)"},
        "no row passes": {"where": "x > 9"},
        "for the gaps in 'x'": {"where": "y == 4"},
        "row 0 .* is negative": {"weights": "x - 2"},
        "no factor of the model": {"references": {"x": 1}},
    }.items(),
)
def test_mistakes_are_named(message, options):
    with pytest.raises(ValueError, match=message):
        design(TABLE, **{"formula": "y ~ x", **options})


ATOMS = st.sampled_from(
    ["x", "y", "g", "n", "ok", "0", "1", "2", "1e999", "'a'", "TRUE", ".", "c()"]
)
CALLS = "I log factor C relevel ordered poly scale mean ifelse round is.na c Treatment as.numeric"
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds(
            "{} {} {}".format,
            inner,
            st.sampled_from(["+", "-", "*", "/", "^", ":", "==", "<", "&", "%in%"]),
            inner,
        )
        | st.builds("{}({})".format, st.sampled_from(["", "-", "!"]), inner)
        | st.builds(
            "{}({})".format,
            st.sampled_from(CALLS.split()),
            st.lists(inner, min_size=1, max_size=3).map(", ".join),
        )
    ),
    max_leaves=5,
)


@settings(max_examples=200)
@given(EXPRESSIONS)
def test_any_expression_gives_a_finite_design_or_a_value_error(text):
    for options in ({"formula": f"y ~ {text}"}, {"formula": f"{text} ~ x"}, {"where": text}):
        with contextlib.suppress(ValueError):
            made = design(TABLE, **{"formula": "y ~ x", **options})
            assert made.x.shape == (len(made.y), len(made.columns))
            assert np.isfinite(made.x).all()


def test_a_plain_formula_does_not_load_formulaic():
    fit = "modern.regress({'y': [1, 2, 4], 'x': [1, 2, 3]}, 'y ~ x')"
    code = f"import sys, modern; {fit}; print('formulaic' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_arithmetic_with_a_number_is_pointed_out():
    with pytest.warns(DataWarning, match=r"1/x adds no term: for arithmetic write I\(1/x\)"):
        assert len(regress(TABLE.dropna(), "y ~ ok + 1/x").coef) == 1


def test_a_response_in_an_interaction_is_fitted_but_predicts_nothing():
    table = TABLE.dropna()
    with pytest.warns(DataWarning, match="is in an interaction"):
        fit = regress(table, "y ~ y:x")
    assert fit.coef[0] == pytest.approx(np.polyfit(table.y * table.x, table.y, 1)[0])
    with pytest.raises(ValueError, match="new rows cannot be predicted"):
        fit.predict(table)


@pytest.mark.parametrize("reference", ["c()", "c('a', 'b')"])
def test_a_reference_is_one_level(reference):
    with pytest.raises(ValueError, match="not one level"):
        design(TABLE, f"y ~ relevel(g, {reference})")
