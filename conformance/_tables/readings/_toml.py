"""Write claims as a case file that is about as long as the table."""

from collections.abc import Iterator
from typing import Any

import tomli_w

from conformance._claims._case import FORMAT

_WIDTH = 100


def case_text(title: str, data: list[dict[str, Any]], claims: list[dict[str, Any]]) -> str:
    lines = [f"format = {FORMAT}", f"title = {_value(title)}"]
    for table in data:
        heading = "[[data]]" if len(data) > 1 else "[data]"
        lines += ["", heading, tomli_w.dumps(table, multiline_strings=True).rstrip("\n")]
    for claim in claims:
        options = [_pair(key, value) for key, value in claim.items() if key != "printed"]
        lines += ["", "[[claims]]", *options, "[claims.printed]", *_printed(claim["printed"])]
    return "\n".join(lines) + "\n"


def _printed(printed: dict[str, Any]) -> Iterator[str]:
    for key, value in printed.items():
        if key in ("rows", "steps"):
            yield from (f"{key} = [", *(f"    {_value(row)}," for row in value), "]")
        elif isinstance(value, dict) and (key == "terms" or len(_pair(key, value)) > _WIDTH):
            yield from (f"{key}.{_pair(name, values)}" for name, values in value.items())
        else:
            yield _pair(key, value)


def _pair(key: str, value: Any) -> str:
    return f"{tomli_w.dumps({key: 0}).removesuffix(' = 0' + chr(10))} = {_value(value)}"


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pair(key, item) for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").rstrip("\n")
