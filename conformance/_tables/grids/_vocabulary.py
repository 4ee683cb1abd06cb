"""What programs and journals call each statistic.

The patterns match a heading in its `plain` form: lower case, with no blanks and little punctuation.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from modern._internals import statistic_of

_R2 = r"(?:r2|rsq|rsqr|rsquared?)"
_SE = r"(?:se|stderr|stderrors?|standarderrors?|sterr|sterror|stde)"
_COEF = r"(?:coef|coeff|coefs|coefficients?|estimates?|est)"
_PERCENT = r"[0-9]{1,2}(?:\.[0-9]+)?%"
_CI = r"(?:cis?|confint|confinterval|confidenceintervals?|confidencelimits|cl)"
_SS = r"(?:ss|sumsq|sumofsq|sumofsquares|sumsquares)"
_STANDARDIZED = r"(?:standardi[sz]ed|std|stand)"
_ADJUSTED = r"(?:adj|adjusted)"
_CHANGE = r"(?:change|chg|inc|increase)"
_STATISTIC = r"(?:value|val|stat|stats|statistics?|ratio|test)"
_P = r"(?:p|pval|pvalues?|prob|probability|sig|significance|signif)"

MODEL = {
    "n": r"n|nobs|obs|observations|(?:no|num|number)(?:of)?(?:obs|observations|cases)(?:used)?"
    r"|samplesize|includedobservations|nobservations|totaln",
    "n_dropped": r"missingorincompleteobservationsdropped|numberofobservationswithmissingvalues",
    "r": r"r|multipler",
    "r2": rf"(?:multiple|model|total|uncente?red)?{_R2}(?:uncente?red|total)?",
    "r2_centred": rf"cente?red{_R2}",
    "adj_r2": rf"{_ADJUSTED}{_R2}(?:uncente?red)?|{_R2}{_ADJUSTED}|adjrsq|adjr2|adjrsqua",
    "pred_r2": rf"pred(?:icted)?{_R2}|{_R2}pred(?:icted)?",
    "press": r"press|predictedresidualsspress",
    "sigma": rf"sigma|rootmse|residual{_SE}|resid{_SE}|{_SE}of(?:the)?(?:estimate|regression)"
    r"|rse|ser|rootmeansquared?error|residualsd",
    "rmse": r"rmse",
    "f": rf"(?:model|overall)?f{_STATISTIC}?",
    "p": rf"(?:prob|pr|p)>f|{_P}f(?:statistic)?|modelp|f{_P}",
    "df_model": r"dfmodel|modeldf|dfm|dfregression",
    "df_resid": r"dfresid(?:uals?)?|resdf|residualdf|dfr|dferror|errordf|errordegreesoffreedom",
    "df_total": r"dftotal",
    "ss_model": r"ssmodel|modelss|mss|ssregression",
    "rss": r"rss|sse|sumsquaredresid|residualsumofsquares|sumofsquaredresiduals|deviance",
    "ss_total": r"sstotal|tss|totalsumofsquares",
    "ms_model": r"msmodel",
    "ms_resid": r"msresid|msresidual|mserror",
    "ms_total": r"mstotal",
    "cp": r"(?:mallows?s?)?cp",
    "aic": r"aic|akaike(?:inf|info|information)?(?:crit|criterion)",
    "bic": r"bic|(?:schwarz|bayesian)(?:inf|info|information)?(?:crit|criterion)",
    "sbc": r"sbc",
    "hqc": r"hqc|hannanquinn(?:criter|criterion)?",
    "loglik": r"loglik|loglikelihood",
    "mean_y": r"meandependentvar|dependentmean|meanofresponse",
    "sd_y": r"sddependentvar",
    "cv": r"coeffvar",
    "durbin_watson": r"durbinwatson(?:d|stat|statistic)?|dw",
    "skew": r"skew",
    "kurtosis": r"kurtosis",
    "jarque_bera": r"jarquebera(?:jb)?",
    "jarque_bera_p": r"probjb",
    "condition_number": r"cond(?:ition)?no",
    "r2_change": rf"delta{_R2}|{_R2}(?:{_CHANGE}|delta)|changein{_R2}|partial{_R2}",
    "f_change": rf"deltaf|f{_CHANGE}|ffor(?:changein|delta){_R2}|ffor{_R2}change",
    "p_change": rf"{_P}(?:f{_CHANGE}|deltaf|change)",
    "df_change": r"df1",
    "df_change_resid": r"df2",
}

_COLUMNS = {
    "b": rf"b|(?:unstandardi[sz]ed|unstd|parameter|regression)?{_COEF}b?|unstandardi[sz]edb?",
    "se": rf"(?:robust)?(?:hc[0-3])?{_SE}|error",
    "beta": rf"betas?|standardi[sz]ed|{_STANDARDIZED}(?:{_COEF}(?:beta)?|beta|b)",
    "t": rf"t{_STATISTIC}?|statistic|zscore|t(?:df)?[0-9]*",
    "z": rf"z{_STATISTIC}?",
    "p": rf"{_P}|(?:pr|p|prob)>[tzf]|{_P}2tailed|significancef",
    "lower": rf"ll|llci|lcl|lb|lwr|lower(?:bound|limit|ci|cl)?(?:{_PERCENT})?|conflow"
    r"|cilo|cilow|cilower|ci[02]\.5%",
    "upper": rf"ul|ulci|ucl|ub|upr|upper(?:bound|limit|ci|cl)?(?:{_PERCENT})?|confhigh"
    r"|cihi|cihigh|ciupper|ci9[79]\.5%",
    "percent": _PERCENT,
    "interval": rf"(?:{_PERCENT})?{_CI}(?:{_PERCENT})?(?:(?:for|of)b)?(?:llul)?|llul",
    "beta_interval": rf"(?:{_PERCENT})?{_CI}(?:for|of)beta",
    "zero_order": r"zeroorder(?:r|correlation)?",
    "partial": r"partial(?:r|correlation|corr)?|pr",
    "partial2": r"pr2|squaredpartialcorrtypeii",
    "semipartial": r"part|sr|semipartial(?:r|correlation|corr)?",
    "semipartial2": r"sr2|squaredsemipartialcorrtypeii",
    "vif": r"vif|(?:variance)?inflation",
    "tolerance": r"tol|tolerance|1vif",
    "ss": rf"{_SS}|squares|type(?:ii|iii)(?:ss|sumofsquares)|adjss|partialss",
    "sequential_ss": r"typeiss|seqss",
    "df": r"df",
    "ms": r"ms|square|meansq|meansquares?|adjms",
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
    "unused": rf"minimumtolerance|sr2(?:{_PERCENT})?{_CI}|squared(?:semi)?partialcorrtypei"
    r"|coefficientcorrelations|gvif|(?:delta)?aicc|delta[ab]ic|expb|eta2|partialeta(?:2|squared)",
    # Headings over the rows' labels, or over words.
    "model": r"model|step|block",
    "stub": r"variables?|terms?|predictors?|source|parameters?|effects?|names?|fit|difference"
    r"|(?:independent|predictor|explanatory)variables?|regressors?|covariates?|characteristic"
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
    "se": rf"{_SE}(?:of)?(?:b|{_COEF})|coefficients{_SE}",
    "unused": r"sebeta",
    "interval": rf"b(?:{_PERCENT})?{_CI}(?:llul)?",
    "beta_interval": rf"beta(?:{_PERCENT})?{_CI}(?:llul)?",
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
    pattern = re.compile("|".join(f"(?P<{key}>{each})" for key, each in patterns.items()))
    return lambda text: match.lastgroup if (match := pattern.fullmatch(text)) else None


_of_model, _of_column, _of_joined = map(_finder, (MODEL, _COLUMNS, _JOINED))


@lru_cache(maxsize=4096)
def statistic(text: str) -> str | None:
    """Return the key of the model's statistic that has this label."""
    return _of_model(plain(text))


@lru_cache(maxsize=4096)
def heading(text: str, joined: bool = True) -> str | None:
    """Return the key of the column that has this heading."""
    form = plain(text)
    if form in ("unstandardizedcoefficients", "unstandardisedcoefficients"):
        return "over_b"
    if not joined and re.fullmatch(rf"model.+|f{_P}|{_P}f", form):
        return None
    if re.fullmatch(r"(?i)\[[0-9]+% conf\.|interval\]", text):  # Stata's, copied in two cells
        return "lower" if text[0] == "[" else "upper"
    if "…" in text and form:  # a tibble's abbreviation of one of broom's names
        whole = [each for each in _BROOM if each.startswith(form.rstrip("0123456789"))]
        return heading(whole[0]) if len(whole) == 1 else None
    if re.fullmatch(r"\[0[.,][0-2][0-9]*|0[.,][7-9][0-9]*\]", text):  # statsmodels' [0.025  0.975]
        return "lower" if text[0] == "[" else "upper"
    if (margin := statistic_of(text)) in ("mean", "sd"):
        return margin
    return _of_column(form) or _of_model(form) or (_of_joined(form) if joined else None)
