"""What each port's steps mean: a file a source, and `_sweep` for what two of them share."""

from collections.abc import Callable, Iterable
from typing import Any

from conformance._claims._word_lengths import Word
from conformance._claims.methods import Outputs
from conformance._trace._steps import Step
from conformance._trace.methods import _genstat, _idep, _idepstep, _iml, _nag

EXPLAINERS: dict[str, Callable[[Any, Word, Outputs], Iterable[Step]]] = {
    "idep": _idep.steps,
    "idepstep": _idepstep.steps,
    "g02eef": _nag.steps,
    "g02ddf": _nag.steps,
    "theophania": _genstat.steps,
    "duncan-dunn": _iml.steps,
    "subset": _iml.steps,
    "sweep": _iml.steps,
}
"""Each takes a watcher that has run, its word, and the port's outputs: none if it broke down."""
