import json
from pathlib import Path

import pandas as pd
import pytest

REFERENCE = Path(__file__).parent / "reference"


@pytest.fixture
def birthwt():
    table = pd.read_csv(REFERENCE / "birthwt.csv")
    return table.astype(dict.fromkeys(["race", "ptl", "ftv"], "category"))


@pytest.fixture(scope="session")
def in_r():
    """What reference/make.R computed."""
    return json.loads((REFERENCE / "r.json").read_text())
