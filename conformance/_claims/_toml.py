"""The TOML of a case file, within limits that tomllib does not set."""

import re
import tomllib
from typing import Any

_MAX_PARTS = 300_000
_MAX_KEY_DEPTH = 20
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"*|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'''(?:[^']++|'(?!''))*+'*|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
# tomllib spends the square of a key's depth, and 150 bytes on each digit of a number.
_COSTLY = re.compile(rf"\.(?:[^.=,\n]*+\.){{{_MAX_KEY_DEPTH}}}|\b\w{{5000}}")


def read_toml(text: str, name: str) -> dict[str, Any]:
    """Return the keys and values. An error begins with `name`."""
    text = re.sub(r"\A\s*```\w*\n(.*)```\s*\Z", r"\n\1", text, flags=re.DOTALL)
    text = text.replace("\u00a0", " ")  # no-break spaces come with text pasted from a page
    bare, quoted = _TEXT_OR_COMMENT.subn("", text, _MAX_PARTS)
    if quoted + sum(map(bare.count, "\n.,[{")) >= _MAX_PARTS:
        raise ValueError(f"{name} has over {_MAX_PARTS:,} lines, keys and values: split the case")
    too_much = ValueError(f"{name} has a key or a value that is too deep or too long: simplify it")
    if _COSTLY.search(bare):
        raise too_much
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise too_much from None
    except ValueError as error:
        hint = (
            "use straight quotes"
            if re.search("[=[,] *[“”‘’]", text)
            else "text and printed numbers go in quotes"
        )
        raise ValueError(f"{name} is not valid TOML: {error}; {hint}") from None
