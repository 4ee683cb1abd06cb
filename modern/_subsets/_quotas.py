"""Quotas: how many variables each group of columns must and may give to a subset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from modern._data._arguments import check_count, positions, reusable
from modern._data._messages import hint, listing, option
from modern._data._numbers import Indices, Names


@dataclass(frozen=True, eq=False)
class Quotas:
    """Group g gives from ``least[g]`` to ``most[g]`` variables.

    `group` has each variable's group. The last group has no name and no quota: it holds the
    variables that are in no other.
    """

    names: Names
    group: Indices
    least: Indices
    most: Indices

    def counts(self, variables: Sequence[int] | Indices) -> Indices:
        """Return how many of the variables are in each group."""
        return np.bincount(self.group.take(variables), minlength=len(self.least))

    def met_by(self, subsets: Indices) -> Any:
        """Say which rows of `subsets` meet every quota."""
        counts = np.zeros((len(subsets), len(self.least)), dtype=np.intp)
        np.add.at(counts, (np.arange(len(subsets))[:, None], self.group[subsets]), 1)
        return ((self.least <= counts) & (counts <= self.most)).all(axis=1)

    def sizes(self, chosen: Sequence[int], free: Indices) -> range:
        """Return the sizes at which all of `chosen` and some of `free` can meet the quotas."""
        counts = self.counts(chosen)
        fewest = np.maximum(counts, self.least)
        most = np.minimum(counts + self.counts(free), self.most)
        return range(int(fewest.sum()), int(most.sum()) + 1) if (fewest <= most).all() else range(0)

    def allowed(self, chosen: Sequence[int], free: Indices, size: int) -> Indices:
        """Return those of `free` that can join `chosen` and leave room to meet the quotas."""
        counts = self.counts(chosen)
        has_spare_place = np.maximum(counts, self.least).sum() < size
        is_open = counts < (self.most if has_spare_place else self.least)
        return free[is_open[self.group[free]]]

    def check_supply(self, include: Sequence[int], candidates: Indices) -> None:
        """Refuse a quota that no subset of any size can meet."""
        included = self.counts(include)
        available = included + self.counts(candidates)
        for g, name in enumerate(self.names):
            if available[g] < self.least[g]:
                raise ValueError(
                    f"group {name!r} must give {self.least[g]}, but only {available[g]} of its "
                    f"columns can be selected: lower {option('per_group')}, or enlarge the group"
                )
            if included[g] > self.most[g]:
                raise ValueError(
                    f"group {name!r} may give {self.most[g]}, but {option('include')} names "
                    f"{included[g]} of its columns: raise {option('per_group')}, or include fewer"
                )

    def check_size(self, size: int, include: Sequence[int], candidates: Indices) -> None:
        """Refuse a size at which the quotas cannot be met."""
        sizes = self.sizes(include, candidates)
        if size < sizes.start:
            demand = f"need {sizes.start} variables" + ", with those included" * bool(include)
            raise ValueError(
                f"size is {size}, but the groups {demand}: raise it, or lower {option('per_group')}"
            )
        if size >= sizes.stop:
            raise ValueError(
                f"size is {size}, but the groups allow only {sizes.stop - 1} variables: lower it, "
                f"or raise {option('per_group')}"
            )

    def unmet(self, chosen: Sequence[int]) -> str:
        """Name the groups that have too few of `chosen`."""
        return listing(self.names[g] for g in np.flatnonzero(self.counts(chosen) < self.least))


def read_quotas(groups: Any, per_group: Any, columns: Names) -> Quotas | None:
    """Check the arguments `groups` and `per_group`. Return None if neither is given."""
    if groups is None and per_group is None:
        return None
    if groups is None or per_group is None:
        raise ValueError(f"give {option('groups')} and {option('per_group')} together, or neither")
    if not isinstance(groups, Mapping) or not groups:
        raise ValueError("groups must map each group's name to its columns, as {'north': ['a']}")
    names = tuple(groups)
    if not isinstance(per_group, Mapping):
        per_group = dict.fromkeys(names, per_group)
    for name in per_group:
        if name not in groups:
            raise ValueError(
                f"{option('per_group')} names {name!r}, which is not a group: {hint(name, names)}"
            )
    limits = [_limits(per_group.get(name, (0, None)), name, len(columns)) for name in names]
    least, most = np.array([*limits, (0, len(columns))], dtype=np.intp).T.copy()
    return Quotas(names, _membership(groups, columns), least, most)


def reusable_quotas(groups: Any, per_group: Any) -> dict[str, Any]:
    """Copy the two arguments, which will be read again for each fold or resample."""

    def copied(limits: Any) -> Any:
        return tuple(limits) if isinstance(limits, list) else limits

    if isinstance(groups, Mapping):
        groups = {name: reusable(columns) for name, columns in groups.items()}
    if isinstance(per_group, Mapping):
        per_group = {name: copied(limits) for name, limits in per_group.items()}
    return {"groups": groups, "per_group": copied(per_group)}


def _membership(groups: Mapping[Any, Any], columns: Names) -> Indices:
    names, group = list(groups), np.full(len(columns), len(groups), dtype=np.intp)
    for g, name in enumerate(names):
        for j in positions(groups[name], columns, f"group {name!r}"):
            if group[j] < g:
                raise ValueError(
                    f"{columns[j]!r} is in both the groups {names[group[j]]!r} and {name!r}: "
                    "keep it in one"
                )
            group[j] = g
    return group


def _limits(quota: Any, name: Any, columns: int) -> tuple[int, int]:
    """Return the least and the most that a number or a pair stands for."""
    what = f"{option('per_group')} for {name!r}"
    least, most = quota if isinstance(quota, tuple | list) and len(quota) == 2 else (quota, quota)
    least = check_count(least, what, 0, columns, ", or a pair (least, most)")
    if most is None:
        return least, columns
    return least, min(check_count(most, f"the most in {what}", least), columns)
