"""Most of these run on the port and on its drop-in replacement, which must behave alike."""

import copy
import inspect
import itertools
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

import legacy
from conformance import translate
from legacy import Array, Matrix, NagError, Ref
from legacy.nag import example_program

both = pytest.mark.parametrize("side", [legacy, translate], ids=["port", "drop-in"])


def arguments(x, y, *, spare=0, **changes):
    (n, m), names = x.shape, list(getattr(x, "columns", range(x.shape[1])))
    padded = Matrix(n + spare, m)
    for (i, j), value in np.ndenumerate(np.asarray(x, dtype=float)):
        padded[i + 1, j + 1] = float(value)
    given = {name: Ref() for name in inspect.signature(legacy.g02eef).parameters}
    given |= {name: Array(1, m + 1) for name in ("model", "free", "exss")}
    given |= {
        "istep": Ref(0),
        "mean": "M",
        "weight": "U",
        "n": n,
        "m": m,
        "x": padded,
        "ldx": n + spare,
    }
    given |= {
        "name": Array.of(map(str, names)),
        "isx": Array.of([1] * m),
        "maxip": m + 1,
        "fin": 0.0,
    }
    given |= {
        "y": Array.of(map(float, y)),
        "wt": Array(1, 1),
        "q": Matrix(n + spare, m + 3),
        "ldq": n + spare,
    }
    return given | {"p": Array(1, m + 2), "wk": Array(1, 2 * m + 2), "ifail": Ref(0)} | changes


def step(side, given, mode=0):
    given["ifail"] = Ref(mode)
    side.g02eef(*given.values())
    return [given["model"][k] for k in range(1, given["nterm"].value + 1)]


def solve(side, q, n, ip, rss=0.0, idf=0, tol=1e-9):
    out = {"rss": Ref(rss), "idf": Ref(idf), "b": Array(1, ip), "se": Array(1, ip)}
    out |= {
        "cov": Array(1, ip * (ip + 1) // 2),
        "svd": Ref(),
        "irank": Ref(),
        "p": Array(1, ip * ip + 2 * ip),
    }
    side.g02ddf(n, ip, q, q.rows, *out.values(), tol, Array(1, 1), ifail := Ref(1))
    return out | {"ifail": ifail}


def test_the_signature_has_29_arguments_on_both_sides():
    port, drop_in = (
        list(inspect.signature(side.g02eef).parameters) for side in (legacy, translate)
    )
    assert len(port) == 29
    assert port == drop_in


@both
def test_forward_paths_equal_those_of_leaps(side, data, peer_answers):
    paths = [each for each in peer_answers if each["method"] == "forward"]
    assert len(paths) == 2
    for path in paths:
        table = pd.read_csv(data / path["data"])
        given = arguments(table[path["candidates"]], table[path["response"][0]])
        for best in path["best"]:
            assert set(step(side, given)) == set(best["names"])
            assert given["rss"].value == pytest.approx(best["value"], rel=1e-12)


@both
@pytest.mark.parametrize("mean", "MZmz")
@pytest.mark.parametrize("weight", "UWw")
def test_each_step_equals_statsmodels(side, swiss, mean, weight):
    x, y = swiss.iloc[:, 1:], swiss["Fertility"]
    w = np.resize([0.0, 1.5, 2.0, 0.25], len(y)) if weight != "U" else np.ones(len(y))
    options = {
        "mean": mean,
        "weight": weight,
        "wt": Array.of(w.tolist()),
        "isx": Array.of([1, 0, 1, 3, 1]),
    }
    given = arguments(x, y, spare=3, **options)

    def fit(names):
        design = sm.add_constant(x[names]) if mean in "Mm" else x[names]
        return sm.WLS(y[w > 0], design[w > 0], w[w > 0]).fit()

    for _ in range(3):
        model = step(side, given)
        now, before = fit(model), fit(model[:-1])
        assert model[0] == "Catholic"
        assert "Examination" not in model
        assert given["idf"].value == now.df_resid
        assert given["f"].value == pytest.approx(now.compare_f_test(before)[0], rel=1e-9)
        assert given["chrss"].value == pytest.approx(before.ssr - now.ssr, rel=1e-9)
        for j in range(1, given["ifr"].value + 1):  # N3: what each offered before this addition
            offer = before.ssr - fit([*model[:-1], given["free"][j]]).ssr
            assert given["exss"][j] == pytest.approx(offer, rel=1e-8)
        out = solve(
            side, given["q"], len(y), len(now.params), given["rss"].value, given["idf"].value
        )
        assert list(out["b"]) == pytest.approx(now.params.tolist(), rel=1e-10)
        assert list(out["se"]) == pytest.approx(now.bse.tolist(), rel=1e-10)
        assert out["cov"][2] == pytest.approx(now.cov_params().iloc[0, 1], rel=1e-10)


def test_q_and_p_hold_the_documented_decomposition(cement):
    given = arguments(cement.iloc[:, :4], cement["y"])
    step(legacy, given)
    order = step(legacy, given) + [given["free"][j] for j in (1, 2)]
    q = np.array([[given["q"][i, j] for j in range(1, 7)] for i in range(1, 14)])
    rebuilt = q.copy()
    rebuilt[:, 1:4] = np.triu(q[:, 1:4])
    for k in (2, 1, 0):
        u = np.r_[np.zeros(k), given["p"][k + 1], q[k + 1 :, k + 1]]
        rebuilt -= np.outer(u, u @ rebuilt)
    np.testing.assert_allclose(rebuilt, np.c_[cement["y"], np.ones(13), cement[order]], atol=1e-11)


def test_either_side_can_go_on_from_the_others_call(cement):
    options = {"weight": "W", "wt": Array.of(np.resize([1, 0, 2.5, 1], 13).tolist())}
    alone, mixed = (arguments(cement.iloc[:, :4], cement["y"], **options) for _ in range(2))
    for side in (translate, legacy, translate):
        model = step(legacy, alone)
        assert step(side, mixed) == model
        for i in range(1, 14):
            ours, theirs = ([each["q"][i, j] for j in range(1, 7)] for each in (mixed, alone))
            assert ours == pytest.approx(theirs, abs=1e-9)
        assert mixed["p"][len(model) + 1] == pytest.approx(alone["p"][len(model) + 1])


@both
def test_all_state_lives_in_the_arguments(side, cement, swiss):
    given = arguments(cement.iloc[:, :4], cement["y"])
    step(side, given)
    twin = copy.deepcopy(given)
    step(side, arguments(swiss.iloc[:, 1:], swiss["Fertility"]))
    assert step(side, twin) == step(side, given) == ["x4", "x1"]
    with pytest.raises(legacy.UnassignedError):
        twin["model"][3]


@both
def test_a_dependent_variable_offers_nothing(side, cement):
    x = cement.iloc[:, :2].assign(both=cement["x1"] + cement["x2"])
    given = arguments(x, cement["y"], isx=Array.of([2, 2, 1]))
    assert step(side, given) == ["x1", "x2"]
    assert (given["addvar"].value, given["exss"][1], given["istep"].value) == (False, 0, 1)


def test_in_single_precision_years_are_told_from_a_constant():
    years = np.repeat(np.arange(2016, 2020), 500)
    x = np.c_[np.full(2000, 2017.3), years].astype(np.float32)
    y = (years - 2016 + 0.1 * np.random.default_rng(0).standard_normal(2000)).astype(np.float32)
    given = arguments(x, y) | {"x": Matrix.of(x), "y": Array.of(y)}
    assert step(legacy, given) == ["1"]
    assert given["exss"][1] == 0
    assert solve(legacy, given["q"], 2000, 2, tol=0)["b"][2] == pytest.approx(
        np.polyfit(years, y, 1)[0], rel=1e-3
    )


FAULTS = [
    (1, {"n": 1}),
    (1, {"m": 0}),
    (1, {"ldx": 12}),
    (1, {"ldq": 12}),
    (1, {"istep": Ref(-1)}),
    (1, {"istep": Ref(1), "nterm": Ref(0), "rss": Ref(1.0)}),
    (1, {"istep": Ref(1), "nterm": Ref(1), "rss": Ref(0.0)}),
    (1, {"fin": -1.0}),
    (1, {"mean": "X"}),
    (1, {"weight": "X"}),
    (2, {"weight": "W", "wt": Array.of([1.0] * 12 + [-1.0])}),
    (3, {"n": 2}),
    (3, {"mean": "Z", "weight": "W", "wt": Array.of([0.0] * 12 + [1.0])}),
    (3, {"weight": "W", "wt": Array.of([1.0] * 3 + [0.0] * 10), "isx": Array.of([2, 1, 1, 1, 0])}),
    (4, {"isx": Array.of([1, -1, 1, 1, 1])}),
    (4, {"isx": Array.of([0] * 5)}),
    (4, {"maxip": 5}),
    (5, {"isx": Array.of([2, 1, 1, 1, 2])}),
    (6, {"isx": Array.of([2, 2, 0, 0, 0])}),
    (7, {}),
]


@pytest.mark.parametrize("mode", [0, -1, 1])
@pytest.mark.parametrize(("code", "changes"), FAULTS)
@both
def test_each_error_under_each_mode(side, cement, capsys, mode, code, changes):
    given = arguments(cement.iloc[:, :4].assign(again=cement["x1"]), cement["y"], **changes)
    if code == 7:
        step(side, given)
        given["rss"].value = 1.0
    given["ifail"] = Ref(mode)
    if mode == 0:
        with pytest.raises(NagError, match=f"IFAIL = {code}"):
            side.g02eef(*given.values())
    else:
        side.g02eef(*given.values())
    assert given["ifail"].value == code
    ending = ["hard failure - execution terminated", None, "soft failure - control returned"][mode]
    expected = [
        f" ** ABNORMAL EXIT from NAG Library routine G02EEF: IFAIL =     {code}",
        f" ** NAG {ending}",
    ]
    assert capsys.readouterr().err.splitlines()[1:] == (expected if ending else [])


def outputs(given):
    """Return every cell but those of the workspace. One never assigned is None."""
    found = {}
    for name, holder in given.items():
        if isinstance(holder, Matrix):
            cells = itertools.product(range(1, holder.rows + 1), range(1, holder.cols + 1))
            found[name] = [holder.peek(cell) for cell in cells]
        elif isinstance(holder, Array) and name != "wk":
            found[name] = [holder.peek(i) for i in range(1, holder.upper + 1)]
        elif isinstance(holder, Ref):
            found[name] = [None if repr(holder) == "Ref(?)" else holder.value]
    return found


@pytest.mark.parametrize(("code", "changes"), FAULTS)
def test_an_error_leaves_the_same_outputs_on_both_sides(cement, code, changes):
    left = []
    for side in (legacy, translate):
        table = cement.iloc[:, :4].assign(again=cement["x1"])
        given = arguments(table, cement["y"], **copy.deepcopy(changes))
        if code == 7:
            step(legacy, given)
            given["rss"].value = 1.0
        given["ifail"] = Ref(1)
        side.g02eef(*given.values())
        left.append(outputs(given))
    for name, cells in left[0].items():
        assert left[1][name] == pytest.approx(cells, abs=1e-9), name


@pytest.mark.parametrize("names", [[""] * 4, list("ABAB"), [None] * 4])
def test_names_may_be_blank_or_repeated(cement, names):
    left = []
    for side in (legacy, translate):
        given = arguments(cement.iloc[:, :4], cement["y"], name=Array.of(names))
        models = [step(side, given) for _ in range(3)]
        left.append([given["rss"].value, given["exss"][1]])
        assert models[-1] == [names[j] for j in (3, 0, 1)]
    assert left[1] == pytest.approx(left[0])
    assert left[1][0] == pytest.approx(47.97, abs=0.005)  # Draper and Smith's, for x1, x2 and x4


@pytest.mark.parametrize("order", "CF")
@both
def test_numpy_arrays_give_the_results_of_lists_to_the_bit(side, cement, order):
    x, q = np.array(cement.iloc[:, :4], float, order=order), np.zeros((15, 7), order=order)
    plain = arguments(x, cement["y"])
    shared = arguments(x, cement["y"], q=Matrix.over(q), ldq=15) | {"x": Matrix.over(x)}
    for _ in range(3):
        assert step(side, shared) == step(side, plain)
    assert shared["rss"].value == plain["rss"].value
    assert q[:13, :6].tolist() == [[plain["q"][i, j] for j in range(1, 7)] for i in range(1, 14)]
    assert not q[13:].any()


@pytest.mark.parametrize("stale", [Ref(), Ref(500), Ref(3), Ref(-1)], ids=repr)
@both
def test_g02ddf_ignores_what_idf_held(side, cement, stale):
    given = arguments(cement[["x1"]], cement["y"])
    step(side, given)
    idf, se = copy.copy(stale), Array(1, 2)
    rest = Array(1, 3), Ref(), Ref(), None, 0.0, [], Ref(0)
    side.g02ddf(13, 2, given["q"], 13, given["rss"], idf, Array(1, 2), se, *rest)
    fit = sm.OLS(cement["y"], sm.add_constant(cement["x1"])).fit()
    assert (idf.value, list(se)) == (11, pytest.approx(fit.bse.tolist()))


@both
def test_g02ddf_gives_the_shortest_solution_when_r_is_deficient(side):
    rng = np.random.default_rng(1)
    x, y = np.c_[np.ones(12), np.repeat(np.eye(3), 4, axis=0)], rng.standard_normal(12)
    orthogonal, r = np.linalg.qr(x, mode="complete")
    out = solve(side, Matrix.of(np.c_[orthogonal.T @ y, r].tolist()), 12, 4)
    with warnings.catch_warnings(action="ignore"):  # that the design is rank-deficient
        fit = sm.OLS(y, x).fit()
    assert (out["svd"].value, out["irank"].value, out["idf"].value) == (True, 3, 9)
    assert out["rss"].value == pytest.approx(fit.ssr, rel=1e-12)
    assert list(out["b"]) == pytest.approx(fit.params, rel=1e-10)
    assert list(out["se"]) == pytest.approx(fit.bse, rel=1e-10)
    assert [out["p"][k] for k in range(5, 9)] == pytest.approx(np.linalg.svd(x)[1], abs=1e-12)
    # P* = (P1' / D; P0'), so that its first rows give the pseudo-inverse and the last is null.
    star = np.reshape([out["p"][k] for k in range(9, 25)], (4, 4))
    np.testing.assert_allclose(star[:3].T @ star[:3], np.linalg.pinv(x.T @ x), atol=1e-12)
    assert abs(star[3]) == pytest.approx([0.5] * 4)


@both
def test_g02ddf_errors(side):
    q = Matrix.of([[1.0, 2.0, 1.0], [1.0, 0.0, 3.0]])
    assert solve(side, q, 1, 2)["ifail"].value == 1
    assert solve(side, q, 2, 2)["ifail"].value == 2


def test_the_example_program(data, capsys, file_regression):
    example_program((data / "g02eef.dat").read_text())
    printed = capsys.readouterr().out
    for published in (
        "0.4713E+00",
        "7.38",
        "COD TS",
        "0.1085E+01",
        "0.1175   0.0600   0.2276",
        "1.59",
    ):
        assert published in printed
    file_regression.check(printed)
