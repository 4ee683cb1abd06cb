"""The means, standard deviations and counts that are printed beside a matrix."""

from collections.abc import Sequence
from typing import NamedTuple

from modern._files._cells import canonical
from modern._files._matrix._entries import ABSENT, Entry
from modern._files._matrix._reading import COUNTS, Misfit
from modern._files._matrix._vocabulary import COUNT, MEAN, SD, statistic_of

# By heading: an entry for each variable, in order or by its name.
Printed = dict[str, list[Entry] | dict[str, Entry]]


class Margins(NamedTuple):
    means: list[str] | None
    sds: list[str] | None
    sizes: frozenset[int]
    unused: list[str]  # the headings of what is incomplete, or of no use to us


def margins_of(printed: Printed, names: Sequence[str], kept: list[int], mark: str) -> Margins:
    found: dict[str | None, list[str]] = {}
    unused = []
    for heading, given in printed.items():
        entries = [given.get(x, ABSENT) for x in names] if isinstance(given, dict) else given
        statistic = statistic_of(heading)
        if statistic == COUNT and not all(x.whole for x in entries if x.number):
            raise Misfit(f"the numbers headed {heading!r} are no counts: correct them", COUNTS)
        if statistic == SD and any(x.number[:1] == "-" or x.starred for x in entries):
            raise Misfit(f"the numbers headed {heading!r} are no SDs: correct them", COUNTS)
        numbers = _numbers([entries[j] for j in kept], mark) if len(entries) == len(names) else []
        positive = bool(numbers) and min(map(float, numbers)) > 0
        if statistic not in found and (
            numbers if statistic == MEAN else positive and statistic in (SD, COUNT)
        ):
            found[statistic] = numbers
        else:
            unused.append(heading)
    sizes = frozenset(int(float(x)) for x in found.get(COUNT, ()))
    return Margins(found.get(MEAN), found.get(SD), sizes, unused)


def _numbers(entries: list[Entry], mark: str) -> list[str]:
    """Spell all of the entries, or none."""
    numbers = [number for entry in entries if (number := canonical(entry.number, mark))]
    return numbers if len(numbers) == len(entries) else []
