"""Recognise a model that is not linear least squares, so that it is passed over by name."""

import re
from functools import lru_cache

_STATA = r"^\s*\. (?:\w+[^:\n]{0,60}: *)?"
_TITLE = r"^\s*(?:Table [\w.]+\W+)?(?:[\w-]+ ){0,3}"
# The name of an estimator, alone in a heading over a column or after "Model 1:".
_OVER = r"(?:^[ \t]+|\t|  |^Model \d+: |Model(?: Family)?: +)"
_ALONE = r"(?=[ \t]*$|\t|  |,)"

_MODELS = {
    "a mixed model": rf"Linear mixed[- ](?:effects )?model|Mixed Linear Model|\b[gn]?lmer?\("
    rf"|^\W*Random (?:effects|parts)\W*$|τ00|Multi-?level (?:linear )?(?:model|regression)"
    rf"|Hierarchical linear model|Mixed-effects \w+ |The (?:Mixed|GLIMMIX) Procedure"
    rf"|{_STATA}(?:xt)?mixed |REML criterion|Estimates of Covariance Parameters"
    rf"|Num\. groups:|^\s*Var: Residual|SD \(Observations\)|{_OVER}mixed-effects{_ALONE}",
    "a multinomial or ordered choice model": r"MNLogit|OrderedModel|\b(?:polr|multinom|clm)\("
    rf"|(?:Multinomial|Ordered|Ordinal) (?:logi|probit|regression)|{_STATA}[mo](?:logit|probit) ",
    "a probit model": rf"{_TITLE}Probit (?:regression|model|estimates)|link ?= ?\W?probit"
    rf"|binomial\(\W?probit|{_STATA}probit |{_OVER}probit{_ALONE}|The Probit Procedure",
    "a negative binomial model": rf"Negative ?Binomial|\bglm\.nb\(|{_STATA}nbreg ",
    "a Poisson model": rf"{_TITLE}Poisson (?:regression|model)|family ?= ?\W?(?:quasi)?poisson"
    rf"|poisson family|{_STATA}poisson |{_OVER}Poisson{_ALONE}|Distribution +Poisson",
    "a logit (logistic) model": rf"{_TITLE}(?:Logit|Logistic) (?:regression|model|estimates)"
    rf"|family ?= ?\W?(?:quasi)?binomial|binomial family|{_STATA}(?:logit|logistic) "
    rf"|{_OVER}(?:logit|logistic|Binomial){_ALONE}|The LOGISTIC Procedure|\bOdds ratios?\b"
    r"|Nagelkerke|Cox (?:&|and) Snell|(?-i:\bOR\b\W+95|\bSE\b.*\bOR\b(?! [A-Za-z]{2}))",
    "a Cox or other survival model": r"\b(?:coxph|survreg)\(|Cox (?:regression|proportional)"
    rf"|PHReg\b|{_STATA}(?:stcox|streg) |Haz(?:\.|ard) ratio|exp\(coef\)|(?-i:\bHR\b\W+95)"
    r"|^Model \d+: Duration",
    "a logit or Cox model": r"\bWald\b.*\bExp\(B\)",
    "an instrumental-variables model": r"\b(?:ivreg|iv_robust|tsls)\(|\b(?:IV-?)?2SLS\b|\bTSLS\b"
    rf"|Instrumental[- ]variables?|^\s*Instrument(?:s|ed):|{_STATA}ivreg\w* |Two-stage least"
    rf"|{_OVER}(?:instrumental|(?-i:IV(?=  +OLS))){_ALONE}|(?-i:OLS\s+IV\b)|\bLIML\b",
    "a panel model": r"\b(?:plm|felm|feols)\(|(?:Fixed|Random)-effects(?: \(\w+\))?(?: GLS)?"
    r"(?: regression|, using)|PanelOLS|RandomEffects|^\s*(?:Oneway|Twoways) .*effect|HDFE Linear"
    rf"|{_STATA}(?:xtreg|areg|reghdfe) |absorbing indicators|^\s*Number of (?:groups|\S*id)\b"
    rf"|^Fixed-effects: |The PANEL Procedure"
    rf"|{_OVER}panel{_ALONE}",
    "a quantile regression": r"\brq\(|QuantReg\b|(?:Quantile|Median) (?:regression|estimates)"
    rf"|{_STATA}[bs]*qreg |^Model \d+: LAD\b|{_OVER}(?-i:quantile){_ALONE}",
    "an ARIMA or other time-series model": r"\bS?ARI?MAX?(?:\(| regression| Model| Results|, )"
    rf"|{_STATA}(?:arima|arch|prais|var) |\bGARCH\b|AutoReg\b|Cochrane-Orcutt|Prais-Winsten"
    r"|VAR system|VAR Estimation",
    "a tobit or selection model": rf"\btobit(?:\(| regression| model|, )|{_STATA}(?:tobit|heckman) "
    rf"|Heck(?:man selection|it)|{_OVER}Tobit{_ALONE}",
    "a robust (M-estimated) regression": r"\b(?:rlm|lmrob)\(|Robust linear Model"
    rf"|^\s*Robust regression|{_STATA}rreg |The ROBUSTREG",
    "a generalized least-squares model": r"Generalized least squares fit|\bGLS(?:AR)? Regression"
    r"|\bgls\(|GEE Regression|\bgeeglm\(|^Model \d+: Heteroskedasticity-corrected",
    "a nonlinear regression": rf"\bnls\(|Nonlinear regression|{_STATA}nl |The NLIN|: NLS, "
    r"|Number of iterations to convergence",
    "an additive model": r"\bgam\(|significance of smooth terms",
    "a penalized regression": r"\b(?:glmnet|lm\.ridge)\(|(?:Ridge|Lasso) regression",
    "a survey-weighted regression": r"\bsvyglm\(|^\s*Survey: |^\s*\. svy\b|The SURVEYREG",
    "a Bayesian model": r"\b(?:stan_glm|brm)\(|\bRhat\b|Bayesian \w+ regression",
    "a structural equation model": r"\blavaan\b|Structural equation model",
    "a generalized linear model": r"Df +Deviance +AIC|Generalized linear models?\b"
    r"|The GENMOD Procedure"
    r"|Dispersion parameter for (?!gaussian)|gaussian\((?:link ?= ?)?\W?(?:log|inverse)",
    "a model fitted by maximum likelihood": r"Pseudo[- ]R|McFadden|\bLR chi2",
}
# What a caption, a heading or a note may say. A row of results may have such a word for its label.
_WORDS = {
    "a mixed model": r"mixed[- ](?:\w+[- ]){0,2}(?:effects?|model|regression|analys)|\bG?LMMs?\b"
    r"|random[- ](?:intercept|slope|effect)|multi-?level|\bMMRM\b",
    "a logit (logistic) model": r"logistic(?!(?-i: [A-Z](?!egress|odel|naly|ixed)[a-z]))"  # no name
    r"|\blogit\b|log[- ]odds|(?-i:\b[AaCc]?ORs?\b(?=\t|$| ?[(*]))",
    "a probit model": r"\bprobit\b",
    "a Poisson model": r"\bPoisson\b",
    "a Cox or other survival model": r"\bCox\b(?<!Box-Cox)|hazards? (?:ratio|model|regression)"
    r"|accelerated failure|Weibull",
    "a model of ratios": r"(?:risk|rate|prevalence|incidence|means?|time) ratios?|relative risk"
    r"|(?-i:\ba?(?:I?RR|PR|GMR)s?\b\W+95)",
    "a model fitted by estimating equations": r"estimating equation|(?-i:\bGEEs?\b)",
    "a Bayesian model": r"Bayesian(?! info| crit)|credible interval"
    r"|posterior (?:me|dist|est)|(?-i:\b(?:CrI|HPD|BCI)\b)",
    "a meta-analysis": r"meta-(?:analy|regression)|Mendelian randomi",
    "a structural equation model": r"\bpath (?:analysis|model|coefficients)"
    r"|latent (?:growth|class)",
    "an analysis with several error terms": r"repeated[- ]measures|split[- ]plot"
    r"|PERMANOVA|\bMANOVA",
    "a generalized linear model": r"generali[sz]ed (?:linear|additive)"
    r"|binomial (?:model|regr|dist|err)",
}
_PATTERNS = [
    (name, re.compile(pattern, re.IGNORECASE), listed is _WORDS)
    for listed in (_MODELS, _WORDS)
    for name, pattern in listed.items()
]


def other_model(line: str) -> tuple[str, str] | None:
    """Return the kind of model that a line shows, and the words that show it."""
    has_results = bool(re.search(r"\d\.\d+\S*\s+\S*\d\.\d.{0,20}$", line[-200:]))
    line = re.sub(r"\s*&\s*", "\t", line) if line.rstrip().endswith(("\\\\", "hline")) else line
    line = re.sub(r"\\multicolumn\{\d+\}\{\w+\}|\\[a-z]+|[{}]|\\\\", "", line)
    # Most lines of a log are alike but for their numbers.
    return _other_model(re.sub(r"[-\d]*\.\d+", "0.0", re.sub(" {3,}", "  ", line)), has_results)


@lru_cache(maxsize=4096)
def _other_model(line: str, has_results: bool) -> tuple[str, str] | None:
    for name, pattern, is_word in _PATTERNS if re.search("[A-Za-zτ]{2}|τ", line) else ():
        match = None if is_word and has_results else pattern.search(line)
        if match and not _is_a_term(match[0].strip(), line):
            return name, " ".join(match[0].split())
    return None


def _is_a_term(found: str, line: str) -> bool:
    """Say whether a word such as "poisson" only names a variable."""
    word = re.escape(found)
    return bool(
        re.match(rf"\s*{word}[\s│]+[-(]?[0-9]*[.,][0-9]", line)
        or (found.isalpha() and re.search(rf"~.*\b{word}\b", line))
    )


class OutOfScope(ValueError):
    """A table is of another kind of model."""

    def __init__(self, kind: str, evidence: str) -> None:
        self.model = f"{kind} ({evidence})"
        super().__init__(f"it is of {self.model}")
