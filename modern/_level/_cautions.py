"""What in the scores of level and inconsistency would lead to a wrong conclusion."""

import numpy as np

from modern._data._messages import listing, option
from modern._level._results import LevelConsistency

_CONFOUNDED = 0.7  # the correlation at which two scores share half of their variance


def cautions(fit: LevelConsistency) -> tuple[str, ...]:
    """Return any reason not to read inconsistency as unevenness."""
    loadings = fit.structures["level"]
    if reversed_keys := loadings.index[loadings < 0].tolist():
        return (  # which alone can confound the scores, so it must be mended first
            f"the level correlates negatively with {listing(reversed_keys)}, so a consistent row "
            "is scored as uneven: reverse each such measure, or leave it out",
        )
    level, inconsistency = fit.scores.to_numpy().T
    r = np.corrcoef(np.abs(level), inconsistency)[0, 1]
    if fit.inconsistency == "paper" and r > _CONFOUNDED:
        return (
            f"inconsistency correlates {r:.3f} with the size of the level, so it mostly measures "
            f"how extreme a row is: for how uneven it is, give {option('inconsistency', 'sd')}",
        )
    return ()
