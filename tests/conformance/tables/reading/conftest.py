import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest
from pastes import read_printout

from modern._files._table import raw_table
from modern._internals import Options

SAMPLES = Path(__file__).parent / "samples"


@cache
def _table(path):
    return raw_table(path, Options())


@dataclass(frozen=True)
class Sample:
    path: Path

    @property
    def text(self):
        return self.path.read_text("utf-8")

    @property
    def data(self):
        name = f"{self.path.stem.partition('-')[0]}.csv"
        own = SAMPLES / "data" / name
        return own if own.exists() else SAMPLES.parents[3] / "data" / name

    @property
    def table(self):
        return _table(self.data)

    @property
    def options(self):
        """Some typed tables do not name the response. No other sample needs any option."""
        return {"response": "mpg"} if self.path.parent.name == "typed" else {}

    @property
    def pins(self):
        return _pins()[_name(self.path)]

    @property
    def printout(self):
        return _printout(self)

    def read(self, text=None, **options):
        return read_printout(text or self.text, **{"table": self.table, **self.options, **options})


@cache
def _pins():
    with (SAMPLES / "pins.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    return {row["sample"]: {k: int(n) for k, n in row.items() if k != "sample"} for row in rows}


@cache
def _printout(sample):
    return sample.read()


def _name(path):
    return f"{path.parent.name}/{path.stem}"


READ = sorted(
    each for each in SAMPLES.glob("*/*.txt") if each.parent.name not in ("refused", "rare")
)


@pytest.fixture(params=READ, ids=_name)
def sample(request):
    return Sample(request.param)


@pytest.fixture(params=READ[::3], ids=_name)
def some(request):
    """Every third sample, for the slower tests."""
    return Sample(request.param)


@pytest.fixture(params=sorted(SAMPLES.glob("refused/*.txt")), ids=_name)
def refused(request):
    return Sample(request.param)


@pytest.fixture
def named():
    return lambda name: Sample(SAMPLES / f"{name}.txt")


@pytest.fixture
def cars():
    return _table(SAMPLES / "data" / "mtcars.csv")
