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
    kind : {"misprint", "defect", "probable defect", "gap", "remark"}
        A printed value is wrong; the code is wrong, certainly or on our reading of it; the source
        is silent; or something is worth knowing, but no mistake of the authors'.
    title, text : str
    corrections : tuple of (key, printed, right)
        The values that it predicts, spelt as a report spells them.
    ties : tuple of (key, printed, computed)
        Choices that the port makes otherwise, though the printed one is as right.
    """

    id: str
    source: str
    kind: str
    title: str
    text: str
    corrections: tuple[tuple[str, str, str], ...]
    ties: tuple[tuple[str, str, str], ...] = ()


def _load() -> Mapping[str, Erratum]:
    table = tomllib.loads(Path(__file__).with_name("errata.toml").read_text("utf-8"))
    errata = {
        id: Erratum(
            id,
            entry["source"],
            entry["kind"],
            entry["title"],
            " ".join(entry["text"].split()),
            *(tuple(map(tuple, entry.get(key, ()))) for key in ("corrections", "ties")),
        )
        for id, entry in table.items()
    }
    return MappingProxyType(errata)


ERRATA = _load()


Erratum.__module__ = "conformance"
