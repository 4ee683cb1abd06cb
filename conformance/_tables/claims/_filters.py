"""A printout's choice of rows, as a filter on the data."""

import re

from conformance._tables.claims._names import Names
from conformance._tables.claims.content._drafts import Source
from modern._internals import quote


def row_filter(source: Source, names: Names) -> str | None:
    if not source.where:
        return None
    gappy = [f"!is.na({quote(name)})" for name in names.columns if names.has_gaps(name)]
    where = source.where.replace("complete.cases(.)", " & ".join(gappy) or "TRUE")
    return (
        None
        if where == "TRUE"
        else _from_stata(where, names)
        if source.dialect == "stata"
        else where
    )


def _from_stata(text: str, names: Names) -> str:
    """Translate an `if`. To Stata a missing value is larger than any number."""

    def column(word: str) -> str:
        begun = [name for name in names.columns if name.startswith(word)]
        return names.variable(word) or (begun[0] if len(begun) == 1 else word)

    def comparison(match: re.Match[str]) -> str:
        name, sign, value = column(match[1]), match[2], match[3]
        if value == ".":
            return f"{'!' * (sign in ('<', '!='))}is.na({quote(name)})"
        test = f"{quote(name)} {sign} {value}"
        if not names.has_gaps(name):
            return test
        large = sign in (">", ">=", "!=")
        return f"({test} | is.na({quote(name)}))" if large else f"({test} & !is.na({quote(name)}))"

    text = re.sub(r"\b(?:missing|mi)\( *(\w+) *\)", r"is.na(\1)", text.replace("~", "!"))
    text = re.sub(r"\binlist\( *(\w+) *,([^()]*)\)", r"(\1 %in% c(\2))", text)
    text = re.sub(r"\binrange\( *(\w+) *,([^,()]+),([^,()]+)\)", r"((\1) >= \2 & (\1) <= \3)", text)
    simple = r"(?:^|(?<=[&|(]))\s*([A-Za-z_]\w*) *([<>]=?|[=!]=) *(-?[0-9.]+)(?=\s*(?:$|[&|)]))"
    return re.sub(simple, comparison, text)
