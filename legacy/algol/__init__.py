"""Anna Bartkowiak's ALGOL 60 procedures ``idep`` (1974) and ``idepstep`` (1978)."""

from legacy.algol._idep import comb1, idep
from legacy.algol._idepstep import idepstep, onestep
from legacy.algol._outrepr import outrepr

__all__ = ["comb1", "idep", "idepstep", "onestep", "outrepr"]
