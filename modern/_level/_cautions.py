"""What in the scores of level and inconsistency would lead to a wrong conclusion."""

import numpy as np
import pandas as pd

from modern._data._messages import listing, option
from modern._level._results import LevelConsistency

_CONFOUNDED = 0.7  # the correlation at which two scores share half of their variance
_WIDER = 2.0  # a ratio of two standard deviations
_APART = 3.0  # a difference of two means, in the largest standard deviation


def reversed_keys(loadings: pd.Series) -> str:
    """Name any measure that falls as the level rises."""
    if falling := loadings.index[loadings < 0].tolist():
        return (
            f"the level correlates negatively with {listing(falling)}, so a consistent row "
            "is scored as uneven: reverse each such measure, or leave it out"
        )
    return ""


def cautions(fit: LevelConsistency, measures: pd.DataFrame) -> tuple[str, ...]:
    """Return any reason not to read inconsistency as unevenness."""
    if said := reversed_keys(fit.structures["level"]):
        return (said,)  # which alone can confound the scores, so it must be mended first
    level, inconsistency = fit.scores.to_numpy().T
    r = np.corrcoef(np.abs(level), inconsistency)[0, 1]
    if fit.inconsistency == "paper" and r > _CONFOUNDED:
        return (
            f"inconsistency correlates {r:.3f} with the size of the level, so it mostly measures "
            f"how extreme a row is: for how uneven it is, give {option('inconsistency', 'sd')}",
        )
    if fit.inconsistency == "raw_sd" and _scales_differ(
        measures.set_axis(fit.columns, axis=1)[fit.structures.index]
    ):
        return (
            "the measures differ so much in mean or spread that a typical row is scored as "
            f"uneven: if they are not on one scale, give {option('inconsistency', 'sd')}",
        )
    return ()


def _scales_differ(measures: pd.DataFrame) -> bool:
    """The spread of a row then follows its widest measures, or the gap between their means."""
    values = measures.to_numpy(dtype=float)
    sd = values.std(axis=0)
    return bool(sd.max() > _WIDER * sd.min() or np.ptp(values.mean(axis=0)) > _APART * sd.max())
