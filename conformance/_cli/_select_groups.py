"""The flags --groups and --per-group, as the arguments that `modern` takes."""

import re
from fnmatch import fnmatchcase
from typing import Any

from conformance._cli._reading import Names, split_names


def quota_options(groups: Names, per_group: Names, columns: Any) -> dict[str, Any]:
    """Return `groups` and `per_group`, or nothing if neither flag was given."""
    if not groups and not per_group:
        return {}
    members: dict[str, list[str]] = {}
    for text in groups or ():
        name, _, listed = (part.strip() for part in text.partition("="))
        if not name or not listed:
            raise ValueError(f"--groups cannot be {text!r}: give a name and columns, as north=a,b")
        for word in split_names([listed]):
            members.setdefault(name, []).extend(_matching(word, columns))
    for_all: dict[str, Any] = {}
    for_one: dict[str, Any] = {}
    for text in split_names(per_group):
        name, _, quota = (part.strip() for part in text.rpartition("="))
        if name:
            for_one[name] = _limits(quota)
        else:
            for_all = dict.fromkeys(members, _limits(quota))
    return {"groups": members or None, "per_group": for_all | for_one if per_group else None}


def _matching(word: str, columns: Any) -> list[str]:
    """Return the columns that a name or a pattern stands for. An unknown one is refused later."""
    matches = [] if word in columns else [name for name in columns if fnmatchcase(name, word)]
    return matches or [word]


def _limits(text: str) -> tuple[int, int | None]:
    if not (match := re.fullmatch(r"(\d{1,9})(\s*[-–]\s*(\d{1,9})?)?", text)):
        raise ValueError(
            f"--per-group cannot be {text!r}: give a number, a range such as 1-3, "
            "or 1- for at least one"
        )
    most = match[3] if match[2] else match[1]
    return int(match[1]), None if most is None else int(most)
