"""Recognise a model that is not linear least squares, so that it is passed over by name."""

import re
from collections.abc import Iterable, Mapping
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from conformance._tables.grids._roles import label_end


class Kind(StrEnum):
    MIXED = "a mixed model"
    CHOICE = "a multinomial or ordered choice model"
    PROBIT = "a probit model"
    NEGATIVE_BINOMIAL = "a negative binomial model"
    POISSON = "a Poisson model"
    LOGIT = "a logit (logistic) model"
    SURVIVAL = "a Cox or other survival model"
    LOGIT_OR_COX = "a logit or Cox model"
    INSTRUMENTS = "an instrumental-variables model"
    PANEL = "a panel model"
    QUANTILE = "a quantile regression"
    TIME_SERIES = "an ARIMA or other time-series model"
    TOBIT = "a tobit or selection model"
    M_ESTIMATED = "a robust (M-estimated) regression"
    GLS = "a generalized least-squares model"
    NONLINEAR = "a nonlinear regression"
    ADDITIVE = "an additive model"
    PENALIZED = "a penalized regression"
    SURVEY = "a survey-weighted regression"
    BAYESIAN = "a Bayesian model"
    STRUCTURAL = "a structural equation model"
    RATIOS = "a model of ratios"
    GEE = "a model fitted by estimating equations"
    META = "a meta-analysis"
    STRATA = "an analysis with several error terms"
    GLM = "a generalized linear model"
    LIKELIHOOD = "a model fitted by maximum likelihood"


def _alone(name: str) -> str:
    """Match the name of an estimator in a heading of its own, or after "Model 1:"."""
    return rf"(?:^[ \t]+|\t|  |^Model \d+: |Model(?: Family)?: +)(?:{name})(?=[ \t]*$|\t|  |,)"


# The label of a row shows another model only if it names one of that model's statistics.
_STATISTICS = {
    Kind.MIXED: r"τ_?0|REML criterion|^\s*Var: \S|SD \(Observations\)",
    Kind.LOGIT: r"Nagelkerke|Cox (?:&|and) Snell|R[2²] Tjur",
    Kind.LIKELIHOOD: r"Pseudo[- ]R|McFadden|\bLR chi2",
}
_WORDS = {
    Kind.MIXED: r"mixed[- ](?:\w+[- ]){0,2}(?:effects?|model|regression|analys)|\bG?LMMs?\b"
    r"|random[- ](?:intercept|slope|effect(?!s (?:GLS|regression|, using))|parts)|multi-?level"
    r"|\bMMRM\b|Hierarchical linear model|Estimates of Covariance Parameters",
    Kind.CHOICE: r"MNLogit|OrderedModel|(?:Multinomial|Ordered|Ordinal) (?:logi|probit|regression)",
    Kind.PROBIT: r"\bprobit\b",
    Kind.NEGATIVE_BINOMIAL: r"Negative ?Binomial|\bNeg\. Bin\.",
    Kind.POISSON: r"(?:\b|quasi)Poisson\b",
    Kind.LOGIT: r"logistic(?!(?-i: [A-Z](?!egress|odel|naly|ixed|rocedure)[a-z]))"  # not in a name
    rf"|\blogit\b|log[- ]odds|binomial family|{_alone('Binomial')}|\bOdds ratios?\b"
    r"|(?-i:\b[AaCc]?ORs?\b(?=\t|$| ?[(*]|\W+95)|\bSE\b.*\bOR\b(?! [A-Za-z]{2}))",
    Kind.SURVIVAL: r"\bCox\b(?<!Box-Cox)|hazards? (?:ratio|model|regression)|Haz\. ratio|PHReg\b"
    r"|accelerated failure|Weibull|exp\(coef\)|(?-i:\bHR\b\W+95)|^Model \d+: Duration",
    Kind.LOGIT_OR_COX: r"\bWald\b.*\bExp\(B\)",
    Kind.INSTRUMENTS: r"\b(?:IV-?)?2SLS\b|\bTSLS\b|Instrumental[- ]variables?|Two-stage least"
    rf"|^\s*Instrument(?:s|ed):|{_alone('instrumental')}|(?-i:\bIV\s+OLS|OLS\s+IV\b)|\bLIML\b",
    Kind.PANEL: r"(?:Fixed|Random)-effects(?: \(\w+\))?(?: GLS)?(?: regression|, using)|PanelOLS"
    r"|RandomEffects|^\s*(?:Oneway|Twoways) .*effect|^\s*Number of (?:groups|\S*id)\b"
    r"|\bOLS\s\s+panel\b|\bpanel\s\s+OLS\b",
    Kind.QUANTILE: r"QuantReg\b|(?:Quantile|Median) (?:regression|estimates)|^Model \d+: LAD\b"
    rf"|{_alone('(?-i:quantile)')}",
    Kind.TIME_SERIES: r"\bS?ARI?MAX?(?:\(| regression| Model| Results|, )|\bGARCH\b|AutoReg\b"
    r"|Cochrane-Orcutt|Prais-Winsten|VAR system|VAR Estimation",
    Kind.TOBIT: r"\btobit\b|Heck(?:man selection|it)",
    Kind.M_ESTIMATED: r"Robust linear Model|^\s*Robust regression",
    Kind.GLS: r"Generalized least squares fit|\bGLS(?:AR)? Regression"
    r"|^Model \d+: Heteroskedasticity-corrected",
    Kind.NONLINEAR: r"Nonlinear regression|: NLS, |Number of iterations to convergence",
    Kind.ADDITIVE: r"significance of smooth terms",
    Kind.PENALIZED: r"(?:Ridge|Lasso) regression",
    Kind.SURVEY: r"^\s*Survey: ",
    Kind.BAYESIAN: r"Bayesian(?! info| crit)|credible interval|posterior (?:me|dist|est)"
    r"|(?-i:\b(?:CrI|HPD|BCI|Rhat)\b)",
    Kind.STRUCTURAL: r"\blavaan\b|Structural equation model|\bpath (?:analysis|model|coefficients)"
    r"|latent (?:growth|class)",
    Kind.RATIOS: r"(?:risk|rate|prevalence|incidence|means?|time) ratios?|relative risk"
    r"|(?-i:\ba?(?:I?RR|PR|GMR)s?\b\W+95)",
    Kind.GEE: r"estimating equation|(?-i:\bGEEs?\b)",
    Kind.META: r"meta-(?:analy|regression)|Mendelian randomi",
    Kind.STRATA: r"repeated[- ]measures|split[- ]plot|PERMANOVA|\bMANOVA",
    Kind.GLM: r"generali[sz]ed (?:linear|additive)|binomial (?:model|regr|dist|err)"
    r"|Df +Deviance +AIC|Dispersion parameter for (?!gaussian)",
}
LEAST_SQUARES = re.compile(r"\b(?:[OW]LS|LPM)\b|(?i:least.squares|linear regression)")
"""A heading that sets its column apart from those of other models."""


class OtherModel(NamedTuple):
    kind: Kind
    words: str  # that show it
    line: int | None = None


class OutOfScope(ValueError):
    """A table is of another kind of model."""

    def __init__(self, kind: Kind, words: str, line: int | None = None) -> None:
        self.model = f"{kind} ({'' if line is None else f'line {line + 1}: '}{words!r})"
        super().__init__(f"it is of {self.model}")


class Scope:
    """Knows other models by the words of any table, and by those that some programs have."""

    def __init__(self, of_programs: Iterable[Mapping[Kind, str]] = ()) -> None:
        self._statistics = _compiled([_STATISTICS])
        self._words = _compiled([*of_programs, _STATISTICS, _WORDS])
        self._shown = lru_cache(maxsize=4096)(self._search)

    def of_line(self, text: str, number: int | None = None) -> OtherModel | None:
        """Return the other model that a line shows, if it does."""
        if not re.search("[A-Za-z]{2}|τ", text):
            return None
        # Most lines of a log are alike but for their numbers.
        found = self._shown(
            re.sub(r"(?<![\dR])(?!95|2SLS|2\b)\d+", "0", re.sub(" {3,}", "  ", text))
        )
        return found and found._replace(line=number)

    def _search(self, text: str) -> OtherModel | None:
        for kind, pattern in self._words if label_end(text) is None else self._statistics:
            match = pattern.search(text)
            if match and not (match[0].isalpha() and "~" in text[: match.start()]):  # a variable
                return OtherModel(kind, " ".join(match[0].split()))
        return None


def _compiled(lists: Iterable[Mapping[Kind, str]]) -> list[tuple[Kind, re.Pattern[str]]]:
    return [(kind, re.compile(text, re.I)) for words in lists for kind, text in words.items()]
