"""What a heading stands for: one of the statistics of a case, or a part of the layout.

The patterns match a heading in its `plain` form: lower case, with no blanks and little punctuation.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from conformance._claims.tables._statistics import (
    COEFFICIENT,
    OF_CHANGE,
    OF_MODEL,
    OF_TERM,
    PERCENT,
    SE,
    P,
)
from modern._internals import statistic_of

_CI = r"(?:cis?|confint|confinterval|confidenceintervals?|confidencelimits|cl)"

MODEL = {
    key: declared.heading for key, declared in (OF_MODEL | OF_CHANGE).items() if declared.heading
}
_COLUMNS = {
    **{key: declared.heading for key, declared in OF_TERM.items() if declared.heading},
    "percent": PERCENT,
    "interval": rf"(?:{PERCENT})?{_CI}(?:{PERCENT})?(?:(?:for|of)b)?(?:llul)?|llul",
    "beta_interval": rf"(?:{PERCENT})?{_CI}(?:for|of)beta",
    "zero_order": r"zeroorder(?:r|correlation)?",
    "ms_resid": r"mse",
    "sigma": r"s",
    "mean": r"mean",
    "sd": r"sd|stddev|stddeviation|standarddeviation",
    "min": r"min|minimum",
    "residual_q1": r"1q",
    "median": r"median",
    "residual_q3": r"3q",
    "max": r"max|maximum",
    "size": r"numberinmodel|numbervarsin|numberin|varsin|size"
    r"|(?:subset|model)size|(?:no|number)(?:of)?(?:variables|predictors)",
    "rank": r"rank",
    "beta_in": r"betain",
    # Columns that are known, so that they can be counted, but are not computed.
    "unused": rf"minimumtolerance|sr2(?:{PERCENT})?{_CI}|squared(?:semi)?partialcorrtypei"
    r"|coefficientcorrelations|gvif|(?:delta)?aicc|delta[ab]ic|expb|eta2|partialeta(?:2|squared)",
    # Headings over the rows' labels, or over words.
    "model": r"model|step|block",
    "stub": r"variables?|terms?|predictors?|source|parameters?|effects?|names?|fit|difference"
    r"|(?:independent|predictor|explanatory)variables?|regressors?|covariates?|characteristic"
    r"|(?:outcome|dependentvariable|factor|riskfactor|categor(?:y|ie)|level|unit)s?"
    r"|(?:stepand|modeland)(?:predictor|variable)s?|(?:variable)?(?:entered|removed)|measure"
    r"|(?:variable|predictor|term)s?(?:entered|added|included|selected)|subset|formula",
    "label": r"label",
    "members": r"variablesinmodel",
    # Headings over several columns.
    "over_b": r"unstandardi[sz]edcoefficients",
    "over_correlations": r"correlations",
    "over_collinearity": r"collinearitystatistics",
    "over_change": r"changestatistics",
}

# Each of these may be one heading or two, as in "B SE B SE". The rows decide.
_JOINED = {
    "se": rf"{SE}(?:of)?(?:b|{COEFFICIENT})|coefficients{SE}",
    "unused": r"sebeta",
    "interval": rf"b(?:{PERCENT})?{_CI}(?:llul)?",
    "beta_interval": rf"(?:beta|standardi[sz]ed|std)(?:{PERCENT})?{_CI}(?:llul)?",
}

_BROOM = (
    "adjrsquared",
    "rsquared",
    "statistic",
    "stderror",
    "estimate",
    "deviance",
    "dfresidual",
    "conflow",
    "confhigh",
)

CHILDREN = {
    "over_b": ("b", "se"),
    "over_correlations": ("zero_order", "partial", "semipartial"),
    "over_collinearity": ("tolerance", "vif"),
    "over_change": ("r2_change", "f_change", "df_change", "df_change_resid", "p_change"),
    "interval": ("lower", "upper"),
}
STUBS = ("model", "stub", "label", "members")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Return a heading in the form that the patterns match."""
    text = unicodedata.normalize("NFKC", text).replace("ß", "β").casefold()
    text = text.replace("β", "beta").replace("δ", "delta")
    text = re.sub(r"(?<=[0-9])[.,](?=[0-9])", "\0", text)
    return re.sub(r"[^\w%>\0]|_", "", text).replace("\0", ".")


def _finder(patterns: dict[str, str]) -> Callable[[str], str | None]:
    pattern = re.compile("|".join(f"(?P<{key}>{words})" for key, words in patterns.items()))
    return lambda text: match.lastgroup if (match := pattern.fullmatch(text)) else None


_of_model, _of_column, _of_joined = map(_finder, (MODEL, _COLUMNS, _JOINED))


@lru_cache(maxsize=4096)
def statistic(text: str) -> str | None:
    """Return the key of the model's statistic that has this label."""
    text = re.sub(r" ?\(full model\)| / .*(?i:adj).*", "", text)  # "R2 / R2 adjusted" names two
    return _of_model(plain(re.sub(r"\(proj\.? model\)", "within", text)))


@lru_cache(maxsize=4096)
def heading(text: str, joined: bool = True) -> str | None:
    """Return the key of the column that has this heading."""
    form = plain(text).removesuffix("stars")
    if form in ("unstandardizedcoefficients", "unstandardisedcoefficients"):
        return "over_b"
    if not joined and re.fullmatch(rf"model.+|f{P}|{P}f", form):
        return None
    if re.fullmatch(r"(?i)\[[0-9]+% conf\.|interval\]", text):  # Stata's, copied in two cells
        return "lower" if text[0] == "[" else "upper"
    if "…" in text and form:  # a tibble's abbreviation of one of broom's names
        whole = [name for name in _BROOM if name.startswith(form.rstrip("0123456789"))]
        return heading(whole[0]) if len(whole) == 1 else None
    if re.fullmatch(r"\[0[.,][0-2][0-9]*|0[.,][7-9][0-9]*\]", text):  # statsmodels' [0.025  0.975]
        return "lower" if text[0] == "[" else "upper"
    if (margin := statistic_of(text)) in ("mean", "sd"):
        return margin
    return _of_column(form) or _of_model(form) or (_of_joined(form) if joined else None)


_LEVEL = r"(?:\d\d(?:\.\d)? ?%? ?)"
_MARK = r"[a-e1-9]?(?![^\W_])"  # a browser glues a footnote's mark to the word before it
_WORDS = {
    "interval": rf"{_LEVEL}?(?:(?-i:C\.? ?[IL]s?)\.?(?: ?95 ?%?)?"
    rf"|conf\w*\.? (?:int|lim)\w*){_MARK}",
    "se": rf"(?:(?-i:S\.? ?E)\.?M?|(?-i:se)|(?:std?\.?|standard) ?err\w*){_MARK}",
    "p": rf"(?:p[-— ]?val\w*|p|sig\w*){_MARK}",
    "t": rf"t(?:[- ]?(?:val|stat|ratio)\w*| ?\(\d+\))?{_MARK}",
    "beta": rf"(?:[βß]|betas?){_MARK}",
    "b": rf"(?:(?-i:B|b(?=\W*(?:\(|co)))|coef\w*|estimates?|slopes?){_MARK}",
    "mean": rf"mean(?= ?[(±]? ?SD){_MARK}",
    "sd": rf"(?-i:SD){_MARK}",
}
_WORD = re.compile(
    "(?i)(?<![^\\W_])(?:" + "|".join(f"(?P<{key}>{x})" for key, x in _WORDS.items()) + ")"
)
_ANOTHER_TEST = re.compile(
    r"(?i)trend|interaction|heterog|het\b|overall|global|FDR|bonferroni|holm|corrected|adj\w*\.? p"
    r"|p\W*adj|permut|\bLRT?\b|likelihood|for diff"
)


@lru_cache(maxsize=4096)
def headings_in(text: str) -> list[str | None]:
    """Return the keys that one cell names, whatever else it says: "Adjusted β (95% CI)" has two."""
    if key := heading(text):
        return [key]
    found = [
        match.lastgroup
        for match in _WORD.finditer(text)
        if not re.search(r"(?i)\b(of|for|group|vitamin|type|model|panel) $", text[: match.start()])
    ]
    keys = list(dict.fromkeys(found))
    if "beta" in keys and "b" in keys:  # "β coefficient"
        keys.remove("b")
    if scale := re.search(r"(?i)(un|non-?)?(standardi[sz]ed|\bstand\.|\bstd\.? (?!err))", text):
        keys = [("b" if scale[1] else "beta") if key in ("b", "beta") else key for key in keys]
    if re.search(r"(?i)correlation|of variation|blocker", text):
        return []
    return ["unused" if key == "p" and _ANOTHER_TEST.search(text) else key for key in keys]
