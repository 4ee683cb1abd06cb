"""Every statistic that a table may print, by its key in a case file.

A heading is a pattern for the words that programs and journals use, in lower case, with no blanks
and little punctuation. How each is computed is in `_tables/findings`.
"""

from math import inf
from typing import NamedTuple

SHARE, SIZE, CORRELATION = (0.0, 1.0), (0.0, inf), (-1.0, 1.0)


class Statistic(NamedTuple):
    name: str  # in reports
    heading: str = ""
    domain: tuple[float, float] = (-inf, inf)
    in_units: bool = False  # whether it needs the response's SD, which correlations do not give
    is_count: bool = False


def _count(name: str, heading: str) -> Statistic:
    return Statistic(name, heading, SIZE, is_count=True)


R2 = r"(?:r2|rsq|rsqr|rsquared?)"
SE = r"(?:se|stderr|stderrors?|standarderrors?|sterr|sterror|stde)"
COEFFICIENT = r"(?:coef|coeff|coefs|coefficients?|estimates?|est)"
PERCENT = r"[0-9]{1,2}(?:\.[0-9]+)?%"
P = r"(?:p|pval|pvalues?|prob|probability|sig|significance|signif)"
_SS = r"(?:ss|sumsq|sumofsq|sumofsquares|sumsquares)"
_STANDARDIZED = r"(?:standardi[sz]ed|std|stand)"
_ADJUSTED = r"(?:adj|adjusted)"
_CHANGE = r"(?:change|chg|inc|increase)"
_LEVEL = rf"(?:{PERCENT})?(?:ci|cl)?"
_VALUE = r"(?:value|val|stat|stats|statistics?|ratio|test)"

OF_TERM = {
    "b": Statistic(
        "coefficient",
        rf"b|(?:unstandardi[sz]ed|unstd|parameter|regression)?{COEFFICIENT}b?|unstandardi[sz]edb?",
    ),
    "se": Statistic("standard error", rf"(?:robust|cluster(?:ed)?)?(?:hc[0-3])?{SE}|error", SIZE),
    "t": Statistic("t", rf"t{_VALUE}?|statistic|zscore|t(?:df)?[0-9]*"),
    "abs_t": Statistic("absolute t", "", SIZE),
    "z": Statistic("z", rf"z{_VALUE}?"),
    "p": Statistic("p-value", rf"{P}|(?:pr|p|prob)>[tzf]|{P}2tailed|significancef", SHARE),
    "stars": Statistic("stars"),
    "bracket": Statistic("number in brackets"),
    "lower": Statistic(
        "lower confidence limit",
        rf"ll|llci|lcl|lb|lwr|{_LEVEL}lower{_LEVEL}(?:bound|limit)?{_LEVEL}|conflow"
        r"|cilo|cilow|cilower|ci[02]\.5%",
    ),
    "upper": Statistic(
        "upper confidence limit",
        rf"ul|ulci|ucl|ub|upr|{_LEVEL}upper{_LEVEL}(?:bound|limit)?{_LEVEL}|confhigh"
        r"|cihi|cihigh|ciupper|ci9[79]\.5%",
    ),
    "beta": Statistic(
        "beta", rf"betas?|standardi[sz]ed|{_STANDARDIZED}(?:{COEFFICIENT}(?:beta)?|beta|b)"
    ),
    "beta_lower": Statistic("lower limit for beta"),
    "beta_upper": Statistic("upper limit for beta"),
    "r": Statistic("zero-order correlation", "", CORRELATION),
    "partial": Statistic("partial correlation", r"partial(?:r|correlation|corr)?|pr", CORRELATION),
    "partial2": Statistic("squared partial correlation", r"pr2|squaredpartialcorrtypeii", SHARE),
    "semipartial": Statistic(
        "semipartial correlation", r"part|sr|semipartial(?:r|correlation|corr)?", CORRELATION
    ),
    "semipartial2": Statistic(
        "squared semipartial correlation", r"sr2|squaredsemipartialcorrtypeii", SHARE
    ),
    "vif": Statistic("VIF", r"vif|(?:variance)?inflation", (1.0, inf)),
    "tolerance": Statistic("tolerance", r"tol|tolerance|1vif", SHARE),
    "f": Statistic("partial F", "", SIZE),
    "ss": Statistic(
        "partial sum of squares",
        rf"{_SS}|squares|type(?:ii|iii)(?:ss|sumofsquares)|adjss|partialss",
        SIZE,
    ),
    "ms": Statistic("partial mean square", r"ms|square|meansq|meansquares?|adjms", SIZE),
    "df": _count("degrees of freedom", "df"),
    "sequential_ss": Statistic("sequential sum of squares", "typeiss|seqss", SIZE),
    "sequential_ms": Statistic("sequential mean square"),
    "sequential_f": Statistic("sequential F", "", SIZE),
    "sequential_p": Statistic("sequential p-value", "", SHARE),
}
OF_CHANGE = {
    "r2_change": Statistic(
        "change in R2", rf"delta{R2}|{R2}(?:{_CHANGE}|delta)|changein{R2}|partial{R2}", SHARE
    ),
    "f_change": Statistic(
        "F of the change", rf"deltaf|f{_CHANGE}|ffor(?:changein|delta){R2}|ffor{R2}change", SIZE
    ),
    "p_change": Statistic("p-value of the change", rf"{P}(?:f{_CHANGE}|deltaf|change)", SHARE),
    "stars_change": Statistic("stars of the change"),
    "df_change": _count("df of the change", "df1"),
    "df_change_resid": _count("residual df of the change", "df2"),
}
OF_MODEL = {
    "n": _count(
        "n",
        r"n|nobs|obs|observations|(?:no|num|number)(?:of)?(?:obs|observations|cases)(?:used)?"
        r"|samplesize|includedobservations|nobservations|totaln",
    ),
    "n_dropped": _count(
        "rows dropped",
        "missingorincompleteobservationsdropped|numberofobservationswithmissingvalues",
    ),
    "r": Statistic("multiple R", "r|multipler", CORRELATION),
    "r2": Statistic(
        "R2", rf"(?:multiple|model|total|uncente?red)?{R2}(?:uncente?red|total)?", (-inf, 1.0)
    ),
    "r2_centred": Statistic("centred R2", rf"cente?red{R2}"),
    "adj_r2": Statistic(
        "adjusted R2", rf"{_ADJUSTED}{R2}(?:uncente?red)?|{R2}{_ADJUSTED}|adjrsqua", (-inf, 1.0)
    ),
    "within_r2": Statistic("within R2", rf"within{R2}|{R2}within", SHARE),
    "adj_within_r2": Statistic(
        "adjusted within R2",
        rf"{_ADJUSTED}(?:within{R2}|{R2}within)|within{_ADJUSTED}{R2}|{R2}within{_ADJUSTED}",
        (-inf, 1.0),
    ),
    "clusters": _count("number of clusters", r"(?:n|no|num|number)?(?:of)?clusters|nclust"),
    "pred_r2": Statistic("predicted R2", rf"pred(?:icted)?{R2}|{R2}pred(?:icted)?"),
    "press": Statistic("PRESS", "press|predictedresidualsspress", in_units=True),
    "sigma": Statistic(
        "residual standard error",
        rf"sigma|rootmse|resid(?:ual)?{SE}|{SE}of(?:the)?(?:estimate|regression)"
        r"|rse|ser|rootmeansquared?error|residualsd",
        SIZE,
        in_units=True,
    ),
    "rmse": Statistic("root mean square error", "rmse", in_units=True),
    "f": Statistic("F", rf"(?:model|overall)?f{_VALUE}?", SIZE),
    "p": Statistic("p-value of F", rf"(?:prob|pr|p)>f|{P}f(?:statistic)?|modelp|f{P}", SHARE),
    "stars": Statistic("stars of F"),
    "df_model": _count("model df", "dfmodel|modeldf|dfm|dfregression"),
    "df_resid": _count(
        "residual df",
        r"dfresid(?:uals?)?|resdf|residualdf|dfr|dferror|errordf|errordegreesoffreedom",
    ),
    "df_total": _count("total df", "dftotal"),
    "ss_model": Statistic(
        "model sum of squares", "ssmodel|modelss|mss|ssregression", SIZE, in_units=True
    ),
    "rss": Statistic(
        "residual sum of squares",
        "rss|sse|sumsquaredresid|residualsumofsquares|sumofsquaredresiduals|deviance",
        SIZE,
        in_units=True,
    ),
    "ss_total": Statistic(
        "total sum of squares", "sstotal|tss|totalsumofsquares", SIZE, in_units=True
    ),
    "ms_model": Statistic("model mean square", "msmodel", SIZE, in_units=True),
    "ms_resid": Statistic(
        "residual mean square", "msresid|msresidual|mserror", SIZE, in_units=True
    ),
    "ms_total": Statistic("total mean square", "mstotal", SIZE, in_units=True),
    "cp": Statistic("Cp", "(?:mallows?s?)?cp"),
    "aic": Statistic("AIC", "aic|akaike(?:inf|info|information)?(?:crit|criterion)"),
    "bic": Statistic("BIC", "bic|(?:schwarz|bayesian)(?:inf|info|information)?(?:crit|criterion)"),
    "sbc": Statistic("SBC", "sbc", in_units=True),
    "hqc": Statistic("Hannan-Quinn criterion", "hqc|hannanquinn(?:criter|criterion)?"),
    "loglik": Statistic("log-likelihood", "loglik|loglikelihood", in_units=True),
    "mean_y": Statistic(
        "mean of the response", "meandependentvar|dependentmean|meanofresponse", in_units=True
    ),
    "sd_y": Statistic("SD of the response", "sddependentvar", SIZE, in_units=True),
    "cv": Statistic("coefficient of variation", "coeffvar", in_units=True),
    "durbin_watson": Statistic(
        "Durbin-Watson statistic", "durbinwatson(?:d|stat|statistic)?|dw", (0.0, 4.0)
    ),
    "residual_min": Statistic("least residual"),
    "residual_q1": Statistic("first quartile of the residuals"),
    "residual_median": Statistic("median residual"),
    "residual_q3": Statistic("third quartile of the residuals"),
    "residual_max": Statistic("greatest residual"),
    "skew": Statistic("skewness of the residuals", "skew"),
    "kurtosis": Statistic("kurtosis of the residuals", "kurtosis"),
    "jarque_bera": Statistic("Jarque-Bera statistic", "jarquebera(?:jb)?"),
    "jarque_bera_p": Statistic("Jarque-Bera p-value", "probjb", SHARE),
    "condition_number": Statistic("condition number", "cond(?:ition)?no"),
}

_EVERY = OF_TERM | OF_CHANGE | OF_MODEL
DOMAINS = {key: statistic.domain for key, statistic in _EVERY.items()} | {
    "sd": SIZE,
    "variance": SIZE,
}
IN_UNITS = {key for key, statistic in _EVERY.items() if statistic.in_units}
