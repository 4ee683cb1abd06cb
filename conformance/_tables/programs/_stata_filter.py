"""Stata's choice of rows, as a filter on the data."""

import re

from conformance._tables.readings._names import Names
from modern._internals import quote

_MISSING = "1e308"
_TEXT = "\0"  # marks a column of text that has gaps


def translated(text: str, names: Names) -> str:
    """Translate an `if`. To Stata a missing number is the largest of all, and a missing text ""."""

    def operand(match: re.Match[str]) -> str:
        word = match[0]
        if word == "." or word[0] == '"':
            return _MISSING if word == "." else word
        begun = [name for name in names.columns if name.startswith(word)]
        name = names.variable(word) or (begun[0] if len(begun) == 1 else None)
        if name is None or not names.has_gaps(name):
            return quote(name) if name else word
        if names.is_text(name):
            return f"{quote(name)}{_TEXT}"
        return f"ifelse(is.na({quote(name)}), {_MISSING}, {quote(name)})"

    text = re.sub(r"\b(?:missing|mi)\( *(\w+) *\)", r"is.na(`\1`)", text.replace("~", "!"))
    text = re.sub(r"\binlist\( *(\w+) *,([^()]*)\)", r"(\1 %in% c(\2))", text)
    text = re.sub(r"\binrange\( *(\w+) *,([^,()]+),([^,()]+)\)", r"(\1 >= \2 & \1 <= \3)", text)
    text = re.sub(r"(^|[&|]|(?<!\w)\() *(!?)(\w+) *(?=$|[&|)])", r"\1\2(\3 != 0)", text)
    text = re.sub(r'"[^"]*"|(?<![\w.`%])(?:[A-Za-z_]\w*|\.)(?![\w.(`%])', operand, text)
    return re.sub(rf'(`[^`]*`|[\w.]+){_TEXT} *([=!])= *("[^"]*")', _of_text, text).replace(
        _TEXT, ""
    )


def _of_text(match: re.Match[str]) -> str:
    name, is_equal, value = match[1], match[2] == "=", match[3]
    same = f"is.na({name})" if value == '""' else f"({name} %in% c({value}))"
    return same if is_equal else f"(!{same})"
