"""The computations that a case can make claims about.

`verify`, `compare`, `audit` and `trace` all work from this table, so a new source needs one entry.
"""

from conformance._claims.methods._algol import Correlations, Idep, Idepstep
from conformance._claims.methods._base import Job, Method, Outputs, Pick
from conformance._claims.methods._genstat import Theophania
from conformance._claims.methods._iml import DuncanDunn
from conformance._claims.methods._nag import G02ddf, G02eef, Sweep
from conformance._claims.methods._subset import GivenSubset

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Idep(),
        Correlations(),
        Idepstep(),
        G02eef(),
        G02ddf(),
        Sweep(),
        Theophania(),
        DuncanDunn(),
        GivenSubset(),
    )
}

__all__ = ["METHODS", "Job", "Method", "Outputs", "Pick"]
