"""The types and tolerances that all of the package shares."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Indices = NDArray[np.intp]
Name = Hashable
Names = tuple[Name, ...]
EPS = float(np.finfo(float).eps)

DEPENDENT = 1e-10
"""A set is dependent if some member has a smaller share of variance left given the others."""
