"""What the commands of R and Stata look like in a log."""

import re

REPORTS = (
    "summary|print|anova|Anova|confint|coeftest|coefci|tidy|glance|coef|coefficients|vif|drop1|add1"
    "|step|stepAIC|update|kable|xtable|round|which.max|which.min"
)
TABULATES = "stargazer|screenreg|texreg|modelsummary|msummary|apa.reg.table"
FITS = r"(?<![\w.])(lm|aov|glm|lm_robust|regsubsets(?:\.formula)?)\("
R_CODE = re.compile(
    rf"\s*(?:>(?: |$)|Call: *\w|[\w.]+ *<- *\S|[\w.]+ *= *(?:lm|summary|regsubsets|step)\("
    rf"|(?:\w+::)?(?:{FITS}|(?:{REPORTS}|{TABULATES}|library)\((?![^)]*\) +[-0-9(]))"
    r"|[\w.]+\$\w+\s*$)"
)
STATA = re.compile(r"\s*\. +[a-z_]")
