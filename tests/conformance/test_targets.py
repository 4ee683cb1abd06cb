"""What `audit` and `trace` take."""

import pytest

from conformance._watch._computations import of_target

DATA = 'format = 2\n[data]\npacked = "1 .5 1 .25 .3 1"\n'
BARE = '[[claims]]\nmethod = "idep"\nsize = 1\n'


@pytest.fixture
def case(tmp_path):
    def write(text):
        (tmp_path / "mine.toml").write_text(text)
        return tmp_path / "mine.toml"

    return write


def test_a_claim_need_print_nothing(case):
    bare, full = of_target(case(DATA + BARE + BARE + "printed.optind = [2]"))
    assert (bare.title, bare.job["size"], bare.printed) == ("mine: claim 1", 1, {})
    assert (full.title, list(full.printed)) == ("mine: claim 2", ["optind"])
    with pytest.raises(ValueError, match=r"mine.toml: claims\[1\].sise: there is no such key"):
        of_target(case(DATA + BARE + "sise = 2"))


def test_a_case_without_claims_needs_a_method(case, interdep):
    assert "add --method, with one of idep" in interdep("audit", case(DATA), status=2).stderr
    assert (
        "mine.toml: idep" in interdep("audit", case(DATA), "--method", "idep", "--size", 1).stdout
    )
    with pytest.raises(ValueError, match="add `method`"):
        of_target(case(DATA))


def test_a_method_runs_on_a_frame_a_file_or_the_data_of_a_case(data, cement):
    (frame,), (file,) = (of_target(each, "idep", size=2) for each in (cement, data / "cement.csv"))
    assert (frame.job.data.values == file.job.data.values).all()
    (shipped,) = of_target("g02eef", "idepstep", size=2)
    assert (shipped.job.method.name, shipped.job.data.n) == ("idepstep", 20)


@pytest.mark.parametrize("method", [None, "idep"])
def test_a_case_without_data_names_one_that_has_some(method):
    with pytest.raises(ValueError, match="such as idepstep"):
        of_target("duncan-dunn-2", method)
    assert of_target("idepstep")
