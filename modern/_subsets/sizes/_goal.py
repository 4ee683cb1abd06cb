"""How few will do: the smallest subset whose fit reaches a given value."""

from collections.abc import Mapping, Set
from dataclasses import dataclass
from numbers import Real
from typing import Any

from modern._data._arguments import check_option
from modern._data._messages import option, warn
from modern._subsets._results import Subset

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Goal:
    """A `value` of the criterion or of the share of variance, for a search with these `options`."""

    value: float
    of: str
    options: Mapping[str, Any]

    def __post_init__(self) -> None:
        check_option(self.of, option("of"), ("criterion", "variance"))
        if not isinstance(self.value, Real) or not 0 < self.value <= 1:
            raise ValueError(
                f"the value to reach is {self.value!r}, but must be above 0 and at most 1"
            )

    @property
    def name(self) -> str:
        """What is measured."""
        if self.of == "variance":
            return "share of the total variance"
        if self._one_response:
            return "R2"
        return "minimum R2" if self._minimax else "redundancy"

    def measure(self, subset: Subset) -> float:
        """Return what has to reach the value."""
        if self.of == "variance":
            return subset.rm**2
        return subset.min_r2 if self._minimax else subset.redundancy

    def is_met_by(self, subset: Subset) -> bool:
        """Say whether a subset reaches the value."""
        return self.measure(subset) >= self.value - _ROUNDING

    def smallest(self, subsets: Mapping[int, Subset], unsearched: Set[int]) -> Subset:
        """Return the first of `subsets` that reaches the value, and warn if a smaller one might."""
        size = next((size for size in subsets if self.is_met_by(subsets[size])), None)
        if size is None:
            best = max(subsets, key=lambda size: self.measure(subsets[size]))
            hint = ", or search larger sizes" if max(subsets) + 1 in unsearched else ""
            raise ValueError(
                f"no size reaches a {self.name} of {self.value:g}: the best is "
                f"{self.measure(subsets[best]):.4f}, at size {best}, so ask for less{hint}"
            )
        if size - 1 in unsearched:
            warn(f"size {size - 1} was not searched, so fewer than {size} variables may do")
        elif size > min(subsets) and not self._is_what_was_sought():
            warn(f"the search did not go by the {self.name}, so fewer variables may reach it")
        return subsets[size]

    @property
    def _minimax(self) -> bool:
        return self.options["criterion"] == "minimax"

    @property
    def _one_response(self) -> bool:
        return len(self.options["responses"] or ()) == 1

    def _is_what_was_sought(self) -> bool:
        """Say whether the best subset of a size is also the best by this measure."""
        if self._one_response:
            return True
        return not self._minimax if self.of == "variance" else self.options["standardized"]
