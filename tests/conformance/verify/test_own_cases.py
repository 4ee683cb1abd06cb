"""A user's own paper. The claimed values come from numpy, on the matrix before it was rounded."""

import warnings
from itertools import combinations

import numpy as np
import pytest

from conformance import Verdict, verify
from modern import DataWarning

pytestmark = pytest.mark.filterwarnings("ignore:.*which is outside its folder")


def redundancy(r, s):
    fitted = np.diag(r[:, s] @ np.linalg.solve(r[np.ix_(s, s)], r[s, :]))
    return np.delete(fitted, s).mean()


@pytest.fixture
def check(tmp_path):
    def check(text, format=1):
        (file := tmp_path / "mine.toml").write_text(f"format = {format}\n{text}", "utf-8")
        return {each.key: each for each in verify(file).findings}

    return check


@pytest.fixture
def pitprops(reference, tmp_path):
    (tmp_path / "r.csv").write_bytes((reference / "pitprops.csv").read_bytes())
    r = np.loadtxt(reference / "pitprops.csv", delimiter=",", skiprows=1)
    return r, sorted(combinations(range(13), 3), key=lambda s: -redundancy(r, list(s)))


def claim(subset, printed, data='matrix_file = "r.csv"\nn = 180'):
    selected = [j + 1 for j in subset]
    return (
        f'[data]\n{data}\n[[claims]]\nmethod = "subset"\n'
        f"selected = {selected}\nprinted = {{ {printed} }}"
    )


def test_a_true_table_verifies(check, pitprops):
    r, (best, *_) = pitprops
    found = check(
        claim(
            best,
            f'redundancy = "{redundancy(r, list(best)):.4f}", optimal = true, p_value = "<.001"',
        )
    )
    assert {each.verdict for each in found.values()} == {Verdict.REPRODUCED}


def test_swapped_digits_are_caught_and_named(check, pitprops):
    r, (best, *_) = pitprops
    right = f"{redundancy(r, list(best)):.4f}"
    (found,) = check(claim(best, f'redundancy = "0.{right[3]}{right[2]}{right[4:]}"')).values()
    assert (found.verdict, found.right) == (Verdict.FAILED, right)
    assert f"swapped digits: {right}" in found.note
    assert "does not explain" in found.note


def test_a_false_claim_of_optimality_gets_the_better_subset(check, pitprops):
    r, ranked = pitprops
    (found,) = check(claim(ranked[5], "optimal = true")).values()
    assert found.verdict is Verdict.FAILED
    assert f"{redundancy(r, list(ranked[0])):.4g}" in found.note
    assert "None of 200 trials" in found.note


def test_a_wrong_subset_in_a_path(check, pitprops):
    text = (
        '[data]\nmatrix_file = "r.csv"\n[[claims]]\nmethod = "duncan-dunn"\n'
        'size = 1\nprinted.steps = [{ set = ["clear"] }]'
    )
    (found,) = check(text).values()
    assert (found.verdict, found.right) == (Verdict.FAILED, "{length}")
    assert np.argmax((pitprops[0] ** 2).sum(axis=0)) == 1


def pasted(r, decimals):
    return (
        'matrix = """\n'
        + "\n".join(" ".join(f"{x:.{decimals}f}" for x in row[i:]) for i, row in enumerate(r))
        + '"""'
    )


def test_a_difference_due_only_to_rounded_inputs_is_not_an_error(check, swiss):
    r = swiss.corr().to_numpy()
    printed = f'redundancy = "{redundancy(r, [2, 5]):.5f}"'
    (found,) = check(claim([2, 5], printed, pasted(r, 2))).values()
    assert found.verdict is Verdict.WITHIN_ROUNDING
    (found,) = check(claim([2, 5], printed, pasted(r, 2) + "\nrounded = false")).values()
    assert found.verdict is Verdict.FAILED


def test_a_matrix_stays_symmetric_whose_triangles_have_other_decimals(check):
    """R2 is 1.5^2 / 12, and rounding allows up to 1.55^2 / (3.95 * 2.95), which is 0.2062."""
    data = 'matrix = """\n4.0 1.50\n1.5 3.0\n"""'
    for printed, verdict in (("0.2061", Verdict.WITHIN_ROUNDING), ("0.2063", Verdict.FAILED)):
        assert check(claim([0], f'redundancy = "{printed}"', data))["redundancy"].verdict is verdict


def test_the_range_reaches_the_corners_that_a_sample_misses(check):
    data = pasted(0.5 + 0.5 * np.eye(12), 2)
    for r, verdict in ((0.50499, Verdict.WITHIN_ROUNDING), (0.5052, Verdict.FAILED)):
        assert (
            check(claim([0], f'redundancy = "{r * r:.5f}"', data))["redundancy"].verdict is verdict
        )


def test_a_choice_that_rounding_can_change_or_that_ties(check):
    data = 'matrix = """\n1\n.60 1\n.30 .49 1\n.40 .11 .20 1"""'
    assert check(claim([0], "optimal = true", data))["optimal"].verdict is Verdict.WITHIN_ROUNDING
    tied = claim([2], "optimal = true", pasted(0.5 + 0.5 * np.eye(3), 1) + "\nrounded = false")
    assert check(tied)["optimal"].verdict is Verdict.REPRODUCED


def test_raw_data_in_a_file_beside_the_case(check, cement, tmp_path):
    """The path is that of leaps."""
    cement.to_csv(tmp_path / "d.csv", sep=";", decimal=",", index=False)
    found = check(
        '[data]\ntable_file = "d.csv"\n[[claims]]\nmethod = "g02eef"\nresponse = "y"\n'
        'printed.steps = [{ newvar = "x4", rss = "883.87" }, { newvar = "x1", rss = "74.76" }]'
    )
    assert [each.verdict for each in found.values()] == [Verdict.REPRODUCED] * 4


def test_values_of_the_macro_as_printed_name_its_defects():
    found = {each.key: each for each in verify("theophania").findings}
    assert (found["ETA"].legacy_verdict, found["ETA"].modern_verdict) == (
        Verdict.REPRODUCED,
        Verdict.ERRATUM,
    )
    assert (found["ETA"].errata, found["ETA"].right) == (("T1", "T2", "T4"), "0.7182")


def test_a_value_of_neither_reading_fails_on_both_sides(check, interdep):
    text = (
        interdep("example", "theophania")
        .stdout.replace("format = 2", "")
        .replace('"0.6599"', '"0.5000"')
    )
    found = check(text.replace("[data]", "[data]\nrounded = false"))["RHO"]
    assert (found.legacy_verdict, found.modern_verdict, found.errata) == (
        Verdict.FAILED,
        Verdict.FAILED,
        (),
    )


def test_a_percentage_is_recognized(check):
    assert (
        "percentage"
        in check(claim([0], 'redundancy = "25.0"', 'packed = "1 .50 1"'))["redundancy"].note
    )


def test_a_problem_too_large_for_the_port_is_left_to_modern(check):
    found = check(claim(range(8), "optimal = true", pasted(np.eye(40), 1)))["optimal"]
    assert (found.legacy_verdict, found.verdict) == (Verdict.NOT_CHECKABLE, Verdict.REPRODUCED)
    assert "too large" in found.note


def on_cement(data, options, printed, more=""):
    return (
        f"[data]\ntable_file = '{data / 'cement.csv'}'\n{more}\n"
        f'[[claims]]\nmethod = "g02ddf"\nresponse = "y"\n{options}\nprinted = {{ {printed} }}'
    )


def test_raw_data_are_exact_in_format_2_and_format_1_says_what_it_assumes(check, data):
    """Draper and Smith print this RSS as 57.90."""
    text = on_cement(data, 'predictors = ["x1", "x2"]', 'rss = "58.48"')
    assert check(text, 2)["rss"].verdict is Verdict.FAILED
    assumed = check(text, 1)["rss"]
    assert assumed.verdict is Verdict.WITHIN_ROUNDING
    assert "passes only because format 1" in assumed.note
    told = check(text.replace("[data]", "[data]\nrounded = true"), 2)["rss"]
    assert told.verdict is Verdict.WITHIN_ROUNDING
    assert "format 1" not in told.note


@pytest.mark.parametrize("method", ["g02ddf", "sweep"])
def test_no_predictors_means_the_mean_alone(check, data, cement, method):
    y = cement["y"]
    printed = (
        f'b = ["{y.mean():.3f}"], se = ["{y.sem():.3f}"], rss = "{12 * y.var():.2f}", idf = 12'
    )
    found = check(on_cement(data, "predictors = []", printed).replace("g02ddf", method))
    assert {(each.verdict, each.legacy_verdict) for each in found.values()} == {
        (Verdict.REPRODUCED,) * 2
    }
    assert found["se[1]"].name == "standard error of the intercept"


@pytest.mark.parametrize(
    ("more", "options"),
    [
        ("names = []", 'method = "subset"\nselected = [1]'),
        ("columns = []", 'method = "subset"\nselected = [1]'),
        ("", 'method = "subset"\nselected = [1]\nresponses = []'),
        ("", 'method = "subset"\nselected = [1]\ncomponents = []'),
        ("", 'method = "theophania"\nresponse = 1\npredictors = []'),
    ],
)
def test_an_empty_list_is_never_read_as_all(check, data, more, options):
    with pytest.raises(ValueError, match="is empty"):
        check(f"[data]\ntable_file = '{data / 'cement.csv'}'\n{more}\n[[claims]]\n{options}", 2)


def test_a_gap_counts_only_where_it_is_used_and_its_cures_work(check, cement, tmp_path):
    cement.assign(x1=cement["x1"].mask(cement.index == 3)).to_csv(
        tmp_path / "cement.csv", index=False
    )

    def rss(table, columns):
        design = np.c_[np.ones(len(table)), table[columns]]
        return f'rss = "{np.linalg.lstsq(design, table["y"])[1][0]:.4f}"'

    others = rss(cement, ["x2", "x3", "x4"])
    for options, printed, more in (
        ("predictors = [2, 3, 4]", others, ""),
        ("", others, 'ignore = ["x1"]'),
        ("predictors = [1]", rss(cement.drop(3), ["x1"]), "drop_missing = true"),
    ):
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            found = check(on_cement(tmp_path, options, printed, more), 2)
        assert found["rss"].verdict is Verdict.REPRODUCED
    with pytest.raises(ValueError, match="'x1'.*`drop_missing = true`.*`ignore`"):
        check(on_cement(tmp_path, "", others), 2)


def test_an_optimum_with_a_column_left_out_its_rank_and_covariances(check, swiss, data):
    s = swiss.cov().to_numpy()

    def rm(k):
        return np.sqrt(np.trace(s[:, k] @ np.linalg.solve(s[np.ix_(k, k)], s[k])) / np.trace(s))

    first, second, *_ = sorted(map(list, combinations([0, 1, 2, 3, 5], 2)), key=rm, reverse=True)
    source = f"table_file = '{data / 'swiss.csv'}'"
    options = 'standardize = false\nexclude = ["Catholic"]'
    found = check(
        claim(first, f'rm = "{rm(first):.7f}", optimal = true', source) + f"\n{options}", 2
    )
    assert {each.verdict for each in found.values()} == {Verdict.REPRODUCED}
    assert check(claim(first, "optimal = true", source), 2)["optimal"].verdict is Verdict.FAILED
    for rank, verdict in ((2, Verdict.REPRODUCED), (3, Verdict.FAILED)):
        assert (
            check(claim(second, f"rank = {rank}", source) + f"\n{options}", 2)["rank"].verdict
            is verdict
        )


def test_a_choice_that_only_a_corner_of_the_rounding_makes(check):
    """Variable 1 leads by .01 in seven correlations, and rounding can undo at most eight."""
    r = np.full((10, 10), 0.4) + 0.6 * np.eye(10)
    r[0, 2:] = r[2:, 0] = [0.51] * 7 + [0.5]
    r[1, 2:] = r[2:, 1] = 0.5
    found = check(claim([1], "optimal = true", pasted(r, 2)))["optimal"]
    assert found.verdict is Verdict.WITHIN_ROUNDING
    assert "most of them err one way" in found.note


GOOD = """format = 1
[data]
names = ["a", "b", "c"]
packed = "1, .5, 1, .2, .6, 1"
[[claims]]
method = "idep"
size = 1
printed = { optind = ["b"], res = ["", ".75"] }
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "", "format: this key is missing"),
        ("format = 1", "format = 4", "reads formats 1 to 3"),
        (
            "format = 1",
            "format = 1\ntitel = 'x'",
            "titel: there is no such key here; did you mean 'title'?",
        ),
        ("names", "nmaes", "data.nmaes"),
        ('"c"]', '"c", "d"]', "data.names: give 3"),
        ('"c"]', '"a"]', "data.names: more than one"),
        (".6, 1", ".6", "data.packed: 5 numbers"),
        (".6,", "1.6,", "data.packed: the matrix is indefinite"),
        (
            'packed = "1, .5, 1, .2, .6, 1"',
            'matrix_file = "gone.csv"',
            "data.matrix_file: gone.csv",
        ),
        ("method", "methd", "claims[1].methd"),
        ('"idep"', '"idpe"', "did you mean 'idep'?"),
        ('"idep"\nsize = 1', '"g02eef"\nresponse = 1', "give raw data"),
        ("size = 1", "", "claims[1].size: idep needs this"),
        ("size = 1", "size = 3", "from 1 to 2"),
        ("size = 1", "size = 1.5", "claims[1].size: 1.5 must be a whole number"),
        ("size = 1", "size = 1\nerrata = ['X9']", "claims[1].errata"),
        ("size = 1", "size = 1\nres = []", "move it into `printed`"),
        ("optind", "optnd", "claims[1].printed.optnd"),
        ('["b"]', '["B"]', "did you mean 'b'?"),
        ('["b"]', "[0]", "numbered 1 to 3"),
        ('".75"', "0.75", "claims[1].printed.res[1]: put 0.75 in quotes"),
        ('".75"', '"big"', "claims[1].printed.res[1]"),
        ('".75"', ".75", "not valid TOML"),
        ('optind = ["b"], res = ["", ".75"]', "", "nothing is claimed"),
        (GOOD[GOOD.index("[[claims]]") :], "", "without claims"),
    ],
)
def test_a_mistake_names_the_file_and_the_key(interdep, tmp_path, old, new, message):
    (file := tmp_path / "mine.toml").write_text(GOOD.replace(old, new))
    error = interdep("verify", file, status=2).stderr
    assert "mine.toml" in error
    assert message in error
    assert error.count("\n") == 1


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_case_as_windows_saves_it(tmp_path, encoding):
    (file := tmp_path / "mine.toml").write_bytes(
        GOOD.replace("\n", "\r\n").replace("= ", "=\u00a0").encode(encoding)
    )
    assert [each.verdict for each in verify(file).findings] == [Verdict.REPRODUCED] * 2


def test_a_wrong_value_fails_as_a_pytest_case(tmp_path):
    from conformance.testing import case_tests

    (file := tmp_path / "mine.toml").write_text(GOOD.replace(".75", ".57"))
    test = case_tests(file)
    right, wrong = test.pytestmark[0].args[1]
    test(right)
    with pytest.raises(pytest.fail.Exception, match="swapped digits"):
        test(wrong)
