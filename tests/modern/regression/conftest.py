from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture
def r_table():
    return lambda name: pd.read_csv(Path(__file__).parent / "r" / f"{name}.csv")


@pytest.fixture
def cars(r_table):
    return r_table("mtcars")


@pytest.fixture
def births(r_table):
    return r_table("birthwt").astype({"race": "category", "ftv": "category"})
