"""Dates and times, which statistical programs store as counts and mark only by a format."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

DAY, MOMENT, CLOCK = "day", "moment", "clock"
PERIOD = "period"  # a week, a month or a quarter, which has no usual spelling and stays a count


class Dating(NamedTuple):
    """What a column's counts stand for, where they start, and how many seconds each is."""

    kind: str
    origin: str = "1970-01-01"
    seconds: float = 1.0


_SAS_STARTS, _SPSS_STARTS = "1960-01-01", "1582-10-14"  # Stata starts where SAS does
_ISO = "(?:[BE]8601|IS8601|ND8601)"
_FORMATS = {
    "SPSS": {
        r"[AEJS]?DATE": Dating(DAY, _SPSS_STARTS),
        r"DATETIME|YMDHMS": Dating(MOMENT, _SPSS_STARTS),
        r"[DM]?TIME": Dating(CLOCK),
        r"QYR|MOYR|WKYR|WKDAY|MONTH": Dating(PERIOD),
    },
    "Stata": {  # %ty is the year itself, and %tg any count
        r"%-?t?d.*": Dating(DAY, _SAS_STARTS, 86_400),
        r"%-?t[cC]HH:MM(:SS)?": Dating(CLOCK, seconds=0.001),
        r"%-?t[cC].*": Dating(MOMENT, _SAS_STARTS, 0.001),
        r"%-?t[wmqhb].*": Dating(PERIOD),
    },
    "SAS": {
        rf"(DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|DATE|(WEEK|WORD)DAT[EX]|JULIAN|PDJUL[GI]|NLDATE[LMSW]?"
        rf"|MINGUO|NENGO|H(EB)?DATE|[A-Z]{{3}}DF(DD|DE|WDX|WKX)|{_ISO}DA": Dating(
            DAY, _SAS_STARTS, 86_400
        ),
        rf"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|WKDATX)|NLDATM(AP|[LMSWZ]|WZ|DT)?|[A-Z]{{3}}DFDT"
        rf"|{_ISO}(D[NTXZ]|LX)": Dating(MOMENT, _SAS_STARTS),
        rf"TIME|TIMEAMPM|TOD|HHMM|MMSS|HOUR|NLTIM(E|AP)|{_ISO}(T[MXZ]|LZ)": Dating(CLOCK),
        r"(DT)?(MONYY|YEAR|YYQC)|(MMYY|YYMM|YYQR?)[CDNPS]?|YYMON|MONNAME|MONTH|QTRR?|DAY|JULDAY"
        r"|DOWNAME|WEEKDAY|(YY)?WEEK[UVW]|NLDAT[EM]\w+|[A-Z]{3}DF(DN|DWN|MN|MY)": Dating(PERIOD),
    },
}
PROGRAMS = tuple(_FORMATS)
R_CLASSES = {
    **dict.fromkeys(("Date", "dates"), Dating(DAY, seconds=86_400)),
    "POSIXct": Dating(MOMENT),
    "nanotime": Dating(MOMENT, seconds=1e-9),
    "chron": Dating(MOMENT, seconds=86_400),
    **dict.fromkeys(("hms", "ITime"), Dating(CLOCK)),
    "times": Dating(CLOCK, seconds=86_400),
    **dict.fromkeys(("yearmon", "yearqtr", "yearmonth", "yearquarter", "yearweek"), Dating(PERIOD)),
}


def dating_of(program: str, format: str | None) -> Dating | None:
    """Say what a display format, such as MONYY7. or %tq, makes of a number."""
    name = format or ""
    if program != "Stata":
        name = name.upper().rstrip("0123456789.")
    known = _FORMATS[program].items()
    return next((dating for pattern, dating in known if re.fullmatch(pattern, name)), None)


def spelt_dates(counts: pd.Series, dating: Dating) -> pd.Series:
    """Return days, moments or times as ISO 8601 text, however far off the year is."""
    codes, distinct = pd.factorize(counts.to_numpy(dtype=float, na_value=np.nan))
    text = [_spelt(count * dating.seconds, dating) for count in distinct.tolist()]
    return pd.Series(np.array([*text, None], dtype=object)[codes], dtype=object)


def _spelt(seconds: float, dating: Dating) -> str:
    if not abs(seconds) < 1e17:
        return str(seconds)
    whole, micro = divmod(round(seconds * 1_000_000), 1_000_000)
    fraction = f".{micro:06}" if micro else ""
    if dating.kind == CLOCK:
        minutes, rest = divmod(abs(whole), 60)
        return f"{'-' * (whole < 0)}{minutes // 60:02}:{minutes % 60:02}:{rest:02}{fraction}"
    moment: Any = np.datetime64(dating.origin, "s") + np.timedelta64(whole, "s")
    day, _, time = str(moment).partition("T")
    return day if dating.kind == DAY else f"{day} {time}{fraction}"
