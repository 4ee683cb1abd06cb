"""Which inputs, within their rounding, move a value furthest.

Each input is shifted by -1 to 1 of its half-unit. To first order the extremes of a value are at two
opposite corners of that box, which the signs of its slopes point at.
"""

import numpy as np

from modern._internals import Floats

_STEP = 1e-3


def nudges(shift: Floats) -> Floats:
    """Return a row for these shifts, and then one for each input, with it moved a little more."""
    return shift + _STEP * np.eye(len(shift) + 1, len(shift), -1)


def slopes(values: Floats) -> Floats:
    """Return the slopes of a value, given it at the `nudges` along the last axis."""
    return np.nan_to_num((values[..., 1:] - values[..., :1]) / _STEP)


def corners(values: Floats) -> Floats:
    """Return the shifts that raise each value most, then those that lower it most."""
    signs = np.sign(slopes(np.atleast_2d(values)))
    return np.r_[signs, -signs]
