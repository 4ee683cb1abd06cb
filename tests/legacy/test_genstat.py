import math

import numpy as np
import pytest

from legacy import Array, theophania
from legacy.genstat import REPAIRS, print_theophania


@pytest.fixture
def run(attitude):
    x, y = attitude

    def run(repairs=(), y=y, without=None):
        repairs = set(REPAIRS) - {without} if without else repairs
        found = theophania(x.T.to_numpy().tolist(), list(y), x.columns, repairs=repairs)
        return {
            key: np.array(list(each)) if hasattr(each, "peek") else each
            for key, each in found.items()
        }

    return run


@pytest.fixture
def z(attitude):
    return ((attitude[0] - attitude[0].mean()) / attitude[0].std(ddof=0)).to_numpy()


@pytest.mark.parametrize(("reading", "repairs"), [("as_printed", ()), ("paper", "all")])
def test_both_readings_equal_r(run, theophania_in_r, reading, repairs):
    found = run(repairs)
    for name, expected in theophania_in_r[reading].items():
        np.testing.assert_allclose(found[name], expected, rtol=1e-11, err_msg=name)


def test_t1_the_macro_divides_where_harris_multiplies(run, z):
    r = z.T @ z / len(z)
    root = np.sqrt(np.diag(np.linalg.inv(r)))
    for found, scale in ((run(without="T1"), 1 / root), (run("all"), root)):
        assert found["LAM"] == pytest.approx(
            np.linalg.eigvalsh(r * scale * scale[:, None])[-1], rel=1e-12
        )


def test_t2_the_level_has_no_effect_on_inconsistency(run, z):
    h = z * np.sqrt(np.diag(np.linalg.inv(z.T @ z / len(z))))
    about_own_mean = h.std(axis=1)
    assert np.corrcoef(run(without="T2")["CON"], about_own_mean)[0, 1] == pytest.approx(
        1, abs=1e-12
    )
    repaired = run("all")
    about_level = np.sqrt(((h - repaired["L"][:, None]) ** 2).mean(axis=1))
    assert np.corrcoef(repaired["CON"], about_level)[0, 1] == pytest.approx(1, abs=1e-12)
    assert np.corrcoef(about_level, about_own_mean)[0, 1] != pytest.approx(1, abs=1e-6)


def test_t3_the_structures_are_not_the_correlations(run, z):
    wrong, right = run(without="T3"), run("all")
    correlations = np.corrcoef([right["L"], right["CON"], *z.T])[:2, 2:]
    np.testing.assert_allclose([right["HL"], right["HCON"]], correlations, rtol=1e-11)
    np.testing.assert_allclose(wrong["HL"], correlations[0] / wrong["LAM"], rtol=1e-11)
    np.testing.assert_allclose(wrong["HCON"], correlations[1] * math.sqrt(29 / 30), rtol=1e-11)


def test_t4_eta_exceeds_rho_and_can_exceed_1(run):
    printed = run()
    assert printed["ETA"] > printed["RHO"] > run(["T4"])["ETA"]
    strong = run(y=printed["CON"] + printed["CON2"] / 2)
    assert strong["ETA"] > 1
    assert math.isnan(strong["ERRETA"])


def test_t5_fgama_is_always_zero(run):
    assert not run()["FGAMA"].any()
    q = run()["Q"]
    np.testing.assert_allclose(run("T5")["FGAMA"], 28 * q**2 / (1 - q**2), rtol=1e-13)


def test_t6_seq_lacks_a_square(run):
    q = run()["Q"]
    np.testing.assert_allclose(run()["SEQ"], (1 - q) / math.sqrt(30), rtol=1e-13)
    np.testing.assert_allclose(run(["T6"])["SEQ"], (1 - q**2) / math.sqrt(30), rtol=1e-13)


def test_the_printout(attitude, capsys, file_regression):
    x, y = attitude
    found = theophania([Array.of(x[name]) for name in x], Array.of(y), Array.of(x.columns))
    assert isinstance(found["BETA"], Array)
    print_theophania(found)
    file_regression.check(capsys.readouterr().out.replace("\f", "<page>"))


def test_bad_input_is_named(attitude):
    v, y = attitude[0].T.to_numpy().tolist(), list(attitude[1])
    with pytest.raises(ValueError, match="no repair 'T9'"):
        theophania(v, y, "abcdef", repairs=["T9"])
    with pytest.raises(ValueError, match="as long as k"):
        theophania(v, y[1:], "abcdef")
    with pytest.raises(ValueError, match="singular"):
        theophania([*v, v[0]], y, "abcdefg")
