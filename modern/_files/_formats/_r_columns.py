"""An R vector as a column, with what its class and its attributes declare."""

from contextlib import suppress
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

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

VECTORS = (LOGICAL, INTEGER, REAL, COMPLEX, STRINGS, RAW)
_ONLY_NUMBERS = {
    *("numeric", "double", "integer", "logical", "integer64", "difftime", "units", "AsIs"),
    *("labelled", "haven_labelled", "ts", "matrix", "table", "poly"),
}


def column_of(name: str, vector: RObject) -> Column | None:
    """Return None for what does not hold one value for each row."""
    classes = list(vector.get("class"))
    if "POSIXlt" in classes:
        return Column(name, _from_calendar(vector), dating=R_CLASSES["POSIXct"])
    if vector.type not in VECTORS:
        return None
    if len(vector.get("dim")) > 1:
        return None
    label = "".join(decoded(_attribute(vector, "label").texts()[:1]))
    if "factor" in classes:
        if "contrasts" in vector.attributes:
            warn(f"the contrasts saved with {name!r} are not used: name them in C() of a formula")
        return Column(name, _factor(vector, "ordered" in classes), label, marks_gaps=True)
    values = _values(vector, classes)
    dating = _dating(vector, classes)
    if classes and vector.type != STRINGS and not dating and _ONLY_NUMBERS.isdisjoint(classes):
        warn(f"{name!r} has the class {classes[0]!r}, but is read as the numbers that it stores")
    if "POSIXct" in classes:
        values = _on_local_clock(values, "".join(_attribute(vector, "tzone").texts()[:1]))
    values = _without_declared_gaps(values, vector)
    return Column(name, values, label, _labels(vector), dating, marks_gaps=True)


def decoded(texts: list[Any]) -> list[Any]:
    """Guess the encoding of the strings whose own did not fit. Old files declare none."""
    odd = {text for text in set(texts) if text and not text.isascii() and _is_undecoded(text)}
    if not odd:
        return texts
    content = {text: text.encode("utf-8", "surrogateescape") for text in sorted(odd)}
    encoding = encoding_of(b"\n".join(content.values()))
    return [content[text].decode(encoding, "replace") if text in odd else text for text in texts]


def _is_undecoded(text: str) -> bool:
    return any("\udc80" <= character <= "\udcff" for character in text)


def _attribute(vector: RObject, *names: str) -> RObject:
    return next((vector.attributes[name] for name in names if name in vector.attributes), RObject())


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
    levels = decoded(_attribute(vector, "levels").texts())
    unknown = "<NA>.1" if "<NA>" in levels else "<NA>"
    levels = [unknown if level is None else level for level in levels]
    places, distinct = pd.factorize(np.array(levels, dtype=object))
    codes = np.append(-1, places)[np.maximum(vector.values, 0).astype(np.intp)]
    return pd.Series(pd.Categorical.from_codes(codes, distinct, ordered))


def _on_local_clock(seconds: pd.Series, zone: str) -> pd.Series:
    """R shows a moment in the time zone that is saved with it. Without one it stays in UTC."""

    def shifted(moment: float) -> float:
        with suppress(ValueError, OverflowError, OSError):  # a gap, or a year past 9999
            offset = datetime.fromtimestamp(moment, clock).utcoffset()
            return moment + (offset.total_seconds() if offset else 0)
        return moment

    if zone in ("", "UTC", "GMT"):
        return seconds
    try:
        clock = ZoneInfo(zone)
    except (LookupError, ValueError, OSError):
        warn(f"the time zone {zone!r} is not known, so its times are read in UTC")
        return seconds
    return seconds.map(shifted)


def _from_calendar(moments: RObject) -> pd.Series:
    """`strptime` gives a list of seconds, minutes and so on. Count them as seconds from 1970."""
    second, minute, hour, day, month, year = (_values(x, []) for x in moments.values[:6])
    months = ((year - 70) * 12 + month).fillna(0).to_numpy("int64")
    days = months.astype("datetime64[M]").astype("datetime64[D]").astype(float) + day - 1
    return ((days * 24 + hour) * 60 + minute) * 60 + second


def _dating(vector: RObject, classes: list[str]) -> Dating | None:
    """haven keeps the format of a date that it does not convert."""
    by_class = (R_CLASSES.get(name) for name in classes)
    by_format = (
        dating_of(program, format_name)
        for program in PROGRAMS
        for format_name in _attribute(vector, f"format.{program.lower()}").texts()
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
