"""Recognise a model that is not linear least squares, and refuse it by name."""

import re

from conformance._tables.grids._lines import Line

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
    rf"|{_STATA}(?:xtreg|areg|reghdfe) |absorbing indicators|^\s*Number of (?:groups|id)\b"
    rf"|^Fixed-effects: |The PANEL Procedure"
    rf"|{_OVER}panel{_ALONE}",
    "a quantile regression": r"\brq\(|QuantReg\b|(?:Quantile|Median) (?:regression|estimates)"
    rf"|{_STATA}[bs]*qreg |^Model \d+: LAD\b|{_OVER}quantile{_ALONE}",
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


def check_scope(lines: list[Line]) -> None:
    """Raise a ValueError that names the kind of model, if it is not linear least squares."""
    text = "\n".join(re.sub(" {3,}", "  ", line.text) for line in lines)
    for name, pattern in _MODELS.items():
        for match in re.finditer(pattern, text, re.I | re.M):
            number = text.count("\n", 0, match.end() - 1)
            if not _is_a_term(match[0].strip(), lines[number].text):
                raise out_of_scope(name, lines[number].paste_line, match[0])


def _is_a_term(found: str, line: str) -> bool:
    """Say whether a word such as "poisson" only names a variable."""
    word = re.escape(found)
    return bool(
        re.match(rf"\s*{word}[\s│]+[-(]?[0-9]*[.,][0-9]", line)
        or (found.isalpha() and re.search(rf"~.*\b{word}\b", line))
    )


def out_of_scope(name: str, line: int, evidence: str) -> ValueError:
    return ValueError(
        f"the printout is of {name} (line {line + 1}: {' '.join(evidence.split())!r}), "
        "and only linear least squares can be verified: if it has such a model too, paste it alone"
    )
