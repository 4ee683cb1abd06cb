"""How far a port has got, read from its own local variables while it runs."""

from collections.abc import Callable
from math import comb
from traceback import walk_stack
from types import FrameType
from typing import Any

Stage = tuple[float | None, str]
"""The share of the present stage that is done, if that is known, and what the stage is."""


def stage_of_port(running: FrameType) -> Stage:
    """Describe the outermost loop of a port that encloses the frame that is running."""
    for frame, _ in reversed(list(walk_stack(running))):
        if read := _READERS.get(frame.f_code.co_name):
            try:
                return read(frame.f_locals)
            except (KeyError, TypeError, ValueError):  # the routine has not yet reached its loop
                continue
    return None, "reading and preparing the data"


def _count(done: int, total: int, what: str) -> Stage:
    return done / total, f"{what} {min(done + 1, total):,} of {total:,}"


def _subsets(port: dict[str, Any]) -> Stage:
    """comb1 lists the subsets in lexicographic order, so a subset tells how many are to come."""
    n, r = port["n"], port["r"]
    later = sum(comb(n - port["ind"].peek(j), r - j + 1) for j in range(1, r + 1))
    return _count(comb(n, r) - later - 1, comb(n, r), "trying subset")


def _representatives(port: dict[str, Any]) -> Stage:
    size = port["ind"].peek(port["p"] + 1)
    if port.get("flag", 1) > 0:
        return _count(port["l"], size, "choosing variable")
    return _count(size - port["l"], max(size - port["l1"], 1), "eliminating variable")


def _additions(port: dict[str, Any]) -> Stage:
    chosen, size = len(port["IX"]), port["size"]
    return chosen / (size + 1), f"searching, with {chosen} of {size} variables chosen"


def _terms(port: dict[str, Any]) -> Stage:
    """G02EEF may stop before every variable is in the model, so no share is known."""
    if port["istep"].value == 0 and "best" not in port:
        return _count(port["k"] - 1, port["ip"], "fitting term")
    return None, f"step {port['istep'].value + 1} of the selection"


_READERS: dict[str, Callable[[dict[str, Any]], Stage]] = {
    "sscp": lambda port: _count(port["n"], port["Y"].rows, "summing the products of row"),
    "sweep": lambda port: _count(list(port["IX"]).index(port["k"]), len(port["IX"]), "sweep"),
    "idep": _subsets,
    "idepstep": _representatives,
    "forward_selection": _additions,
    "g02eef": _terms,
    "g02ddf": lambda port: (None, "solving for the coefficients"),
    "theophania": lambda port: (None, "running THEOPHANIA"),
    "trace_page": lambda port: (None, "writing the page"),
    "trace_text": lambda port: (None, "writing the steps"),
}
