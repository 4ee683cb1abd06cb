"""What each port's steps mean: a file a source, and `_sweep` for what two of them share.

`_introductions` says what a run was asked to do, and `_conclusions` what it found.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from conformance._claims._word_lengths import Word
from conformance._claims.methods import Job, Outputs
from conformance._trace._steps import Result, Step
from conformance._trace.methods import _conclusions as ends
from conformance._trace.methods import _genstat, _idep, _idepstep, _iml, _nag
from conformance._trace.methods import _introductions as starts


class Explainer(NamedTuple):
    """`steps` takes a watcher that has run, its word, and its outputs: none if it broke down."""

    introduction: Callable[[Job], str]
    steps: Callable[[Any, Word, Outputs], Iterable[Step]]
    result: Callable[[Any, Outputs], Result]


EXPLAINERS = {
    "idep": Explainer(starts.idep, _idep.steps, ends.idep),
    "idepstep": Explainer(starts.idepstep, _idepstep.steps, ends.idepstep),
    "g02eef": Explainer(starts.g02eef, _nag.steps, ends.g02eef),
    "g02ddf": Explainer(starts.g02ddf, _nag.steps, ends.regression),
    "theophania": Explainer(starts.theophania, _genstat.steps, ends.theophania),
    "duncan-dunn": Explainer(starts.duncan_dunn, _iml.steps, ends.selection),
    "subset": Explainer(starts.subset, _iml.steps, ends.selection),
    "sweep": Explainer(starts.sweep, _iml.steps, ends.regression),
}
