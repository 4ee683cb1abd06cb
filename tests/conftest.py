import os

# Before numpy and scipy load: tests run in parallel, and scikit-learn skips a check without this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("SCIPY_ARRAY_API", "1")

import gc
import json
from pathlib import Path

import hypothesis
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from conformance._claims._shipped import EXAMPLE_FILES

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def reference():
    if not (folder := os.environ.get("INTERDEP_REFERENCE_DATA")):
        pytest.skip("INTERDEP_REFERENCE_DATA is not set, and these data are not shipped")
    return Path(folder)


@pytest.fixture
def swiss(data):
    return pd.read_csv(data / "swiss.csv")


@pytest.fixture
def cement(data):
    return pd.read_csv(data / "cement.csv")


@pytest.fixture
def stations():
    """Six stations' daily readings, of which each lacks some."""
    columns = ["DEBB075", "DERP017", "DEUB001", "DEBW103", "DEBE032", "DENW068"]
    return pd.read_csv(EXAMPLE_FILES / "pm10-2007-2008.csv")[columns]


@pytest.fixture
def attitude(data):
    table = pd.read_csv(data / "attitude.csv")
    return table.drop(columns="rating"), table["rating"]


@pytest.fixture
def theophania_in_r(data):
    return json.loads((data / "attitude-theophania.json").read_text())


@pytest.fixture
def peer_answers(data):
    return json.loads((data / "peer-answers.json").read_text())


@pytest.fixture(scope="session")
def factor_data():
    def make(p, n=60, seed=0, noise=1.0):
        rng = np.random.default_rng(seed)
        common = rng.standard_normal((n, 3)) @ rng.standard_normal((3, p))
        return common + noise * rng.standard_normal((n, p))

    return make


@pytest.fixture
def interdep():
    """Run the command in this process. Anything but a clean exit is raised."""
    from conformance._cli import app

    def run(*arguments, status=0, input=None):
        result = CliRunner().invoke(
            app, list(map(str, arguments)), input=input, catch_exceptions=False
        )
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def among_the_examples(interdep, tmp_path, monkeypatch):
    """Work in a folder that holds only the example files, as a reader of the manual does."""
    monkeypatch.chdir(tmp_path)
    interdep("example", "--copy-to", ".")


def pytest_collection_finish():
    """Spare the garbage collector the libraries that have been loaded, which never go away."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)
