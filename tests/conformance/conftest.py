import csv

import pandas as pd
import pytest
from sklearn.datasets import load_iris


@pytest.fixture
def published(reference, tmp_path):
    """Put a published table's data beside a case to come. Return its folder and its values."""

    def prepare(name):
        folder = reference / "tables" / name
        (tmp_path / "data.csv").write_bytes((folder / "data.csv").read_bytes())
        pd.DataFrame(load_iris().data, columns=list("abcd")).to_csv(
            tmp_path / "iris.csv", index=False
        )
        with (folder / "values.tsv").open() as file:
            return folder, list(csv.DictReader(file, delimiter="\t"))

    return prepare
