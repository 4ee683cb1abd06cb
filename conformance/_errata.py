"""The registry of errata, read from `errata.toml`."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType


@dataclass(frozen=True)
class Erratum:
    """Something that a source gets wrong or leaves open.

    Attributes
    ----------
    id, source : str
    kind : {"misprint", "defect", "probable defect", "gap"}
        A printed value is wrong; the code is wrong; or the source is silent.
    title, text : str
    corrections : tuple of (key, printed, right)
        The values that it predicts, spelt as a report spells them.
    """

    id: str
    source: str
    kind: str
    title: str
    text: str
    corrections: tuple[tuple[str, str, str], ...]


def _load() -> Mapping[str, Erratum]:
    table = tomllib.loads(Path(__file__).with_name("errata.toml").read_text("utf-8"))
    errata = {
        id: Erratum(
            id,
            each["source"],
            each["kind"],
            each["title"],
            " ".join(each["text"].split()),
            tuple(map(tuple, each.get("corrections", ()))),
        )
        for id, each in table.items()
    }
    return MappingProxyType(errata)


ERRATA = _load()


Erratum.__module__ = "conformance"
