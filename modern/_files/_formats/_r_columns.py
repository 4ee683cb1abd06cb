"""An R vector as a column, with what its class and its attributes declare."""

from typing import Any

import numpy as np
import pandas as pd

from modern._data._messages import warn
from modern._files._formats._dates import PROGRAMS, R_CLASSES, Dating, dating_of
from modern._files._formats._encodings import encoding_of
from modern._files._formats._r_objects import (
    COMPLEX,
    INTEGER,
    LOGICAL,
    NA_INTEGER,
    RAW,
    REAL,
    STRINGS,
    RObject,
)
from modern._files._formats._stored import Column

_ONLY_NUMBERS = {
    *("numeric", "double", "integer", "logical", "integer64", "difftime", "units", "AsIs"),
    *("labelled", "haven_labelled", "ts", "matrix", "table", "poly"),
}


def column_of(name: str, vector: RObject) -> Column | None:
    """Return None for what does not hold one value for each row."""
    classes = list(vector.get("class"))
    if vector.type not in (LOGICAL, INTEGER, REAL, COMPLEX, STRINGS, RAW):
        return None
    if len(vector.get("dim")) > 1:
        return None
    label = "".join(decoded(_attribute(vector, "label").texts()[:1]))
    if "factor" in classes:
        if "contrasts" in vector.attributes:
            warn(f"the contrasts saved with {name!r} are not used: name them in C() of a formula")
        return Column(name, _factor(vector, "ordered" in classes), label)
    values = _values(vector, classes)
    dating = _dating(vector, classes)
    if classes and vector.type != STRINGS and not dating and _ONLY_NUMBERS.isdisjoint(classes):
        warn(f"{name!r} has the class {classes[0]!r}, but is read as the numbers that it stores")
    return Column(name, _without_declared_gaps(values, vector), label, _labels(vector), dating)


def decoded(texts: list[Any]) -> list[Any]:
    """Guess the encoding of the strings whose own did not fit. Old files declare none."""
    odd = {each for each in set(texts) if each and not each.isascii() and _is_undecoded(each)}
    if not odd:
        return texts
    content = {each: each.encode("utf-8", "surrogateescape") for each in sorted(odd)}
    encoding = encoding_of(b"\n".join(content.values()))
    return [content[each].decode(encoding, "replace") if each in odd else each for each in texts]


def _is_undecoded(text: str) -> bool:
    return any("\udc80" <= each <= "\udcff" for each in text)


def _attribute(vector: RObject, *names: str) -> RObject:
    return next((vector.attributes[each] for each in names if each in vector.attributes), RObject())


def _values(vector: RObject, classes: list[str]) -> pd.Series:
    if vector.type in (STRINGS, COMPLEX):
        texts = vector.texts() if vector.type == STRINGS else list(map(str, vector.values))
        return pd.Series(decoded(texts), dtype=object)
    values, gap = vector.values, NA_INTEGER
    if "integer64" in (*classes, *vector.get(".S3Class")):
        values, gap = np.ascontiguousarray(values).view(np.int64), -(2**63)
    elif vector.type in (REAL, RAW):
        return pd.Series(values)
    if vector.type == LOGICAL:
        return pd.Series(pd.arrays.BooleanArray(values != 0, values == gap))
    return pd.Series(np.where(values == gap, np.nan, values))


def _factor(vector: RObject, ordered: bool) -> pd.Series:
    """A level may be NA, as `addNA` makes it. That is a category, and no gap."""
    levels = ["<NA>" if x is None else x for x in decoded(_attribute(vector, "levels").texts())]
    places, distinct = pd.factorize(np.array(levels, dtype=object))
    codes = np.append(-1, places)[np.maximum(vector.values, 0).astype(np.intp)]
    return pd.Series(pd.Categorical.from_codes(codes, distinct, ordered))


def _dating(vector: RObject, classes: list[str]) -> Dating | None:
    """haven keeps the format of a date that it does not convert."""
    by_class = (R_CLASSES.get(each) for each in classes)
    by_format = (
        dating_of(program, each)
        for program in PROGRAMS
        for each in _attribute(vector, f"format.{program.lower()}").texts()
    )
    return next(filter(None, (*by_class, *by_format)), None)


def _without_declared_gaps(values: pd.Series, vector: RObject) -> pd.Series:
    """These are SPSS's codes for a missing value, which haven keeps if given `user_na = TRUE`."""
    if len(codes := vector.get("na_values")):
        values = values.mask(values.isin(list(codes)))
    if len(ends := vector.get("na_range")) and vector.type != STRINGS:
        values = values.mask(values.between(*ends))
    return values


def _labels(vector: RObject) -> dict[Any, str]:
    labels = _attribute(vector, "labels", "value.labels")
    if labels.type not in (INTEGER, REAL, STRINGS):
        return {}
    codes = labels.values if labels.type == STRINGS else labels.values.tolist()
    return dict(zip(codes, decoded(_attribute(labels, "names").texts()), strict=False))
