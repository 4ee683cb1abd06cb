# Writes data/, r/, rare/ and R's part of refused/. Run it in the samples folder.
suppressMessages({
  library(broom); library(car); library(leaps); library(lmtest); library(sandwich)
  library(stargazer); library(texreg)
})
for (name in c("mtcars", "airquality", "warpbreaks")) {
  write.csv(get(name), sprintf("data/%s.csv", name), row.names = FALSE)
}
cement <- read.csv("../../../../data/cement.csv")

session <- function(file, code, prompt = "> ", margin = "", width = 80) {
  options(width = width)
  place <- new.env()
  lines <- character()
  for (command in strsplit(code, "\n *")[[1]]) {
    shown <- capture.output({
      result <- withVisible(eval(parse(text = command), place))
      if (result$visible) print(result$value)
    })
    if (length(shown)) shown <- paste0(margin, shown)
    lines <- c(lines, if (!is.na(prompt)) paste0(prompt, command), shown)
  }
  writeLines(lines, paste0(file, ".txt"))
}
output <- function(file, code, ...) session(file, code, prompt = NA, ...)

output("r/swiss-dot", "summary(lm(Fertility ~ ., swiss))")
output("r/mtcars-transformed",
  "summary(lm(log(mpg) ~ poly(hp, 2) + wt * factor(cyl) + I(qsec^2) + I(disp > 200), mtcars))")
output("r/mtcars-weighted", "summary(lm(mpg ~ wt + hp, mtcars, subset = cyl > 4, weights = 1/disp))")
output("r/mtcars-aliased", "summary(lm(mpg ~ wt + hp + I(2 * wt) + qsec - 1, mtcars))")
output("r/mtcars-recoded", "d <- transform(mtcars, cyl = relevel(factor(cyl), '8'))
  summary(lm(mpg ~ wt + cyl, d))")
output("r/warpbreaks-wrapped", "summary(lm(breaks ~ wool * tension, warpbreaks))", width = 44)
session("r/airquality-knitr", "fit <- lm(Ozone ~ Solar.R + Wind + Temp, data = airquality)
  summary(fit)
  confint(fit, level = 0.9)
  vif(fit)", prompt = "", margin = "## ")
session("r/warpbreaks-anova", "fit <- lm(breaks ~ wool + tension, data = warpbreaks)
  anova(fit)
  Anova(fit)
  drop1(fit, test = 'F')
  anova(lm(breaks ~ wool, warpbreaks), fit)")
session("r/mtcars-blocks", "a <- lm(mpg ~ wt, mtcars)
  b <- lm(mpg ~ wt + hp, mtcars)
  m <- lm(mpg ~ wt + hp + qsec + am, mtcars)
  anova(a, b, m)
  m <- update(m, . ~ . - qsec)
  anova(m)
  vif(m)")
output("r/mtcars-offset", "summary(lm(mpg ~ hp + offset(-3 * wt), mtcars))")
session("r/mtcars-robust", "fit <- lm(mpg ~ wt + hp, data = subset(mtcars, gear < 5))
  coeftest(fit, vcov = vcovHC(fit, type = 'HC1'))")
session("r/mtcars-broom", "fit <- lm(mpg ~ wt + hp + factor(am), data = mtcars)
  tidy(fit, conf.int = TRUE)
  glance(fit)")
output("r/cement-step", "step(lm(y ~ 1, cement), ~ x1 + x2 + x3 + x4, test = 'F')")
output("r/mtcars-step", "step(lm(mpg ~ wt * qsec + factor(gear) + drat, mtcars), k = log(32))")
output("r/swiss-stepaic", "MASS::stepAIC(lm(Fertility ~ ., swiss), trace = 0)$anova")
session("r/swiss-regsubsets", "fit <- regsubsets(Fertility ~ ., data = swiss)
  s <- summary(fit)
  s
  s$rsq
  s$cp
  s$bic
  which.max(s$adjr2)
  coef(fit, 3)", width = 60)
session("r/mtcars-regsubsets", "summary(regsubsets(mpg ~ wt + hp + factor(cyl), mtcars, nbest = 2))")
fits <- "a <- lm(mpg ~ wt + factor(cyl), mtcars)
  b <- lm(mpg ~ wt * hp, mtcars)
  c <- lm(log(qsec) ~ wt + drat, mtcars)\n"
output("r/mtcars-stargazer", paste0(fits, "stargazer(a, b, c, type = 'text')"))
output("r/mtcars-stargazer-latex", paste0(fits, "stargazer(a, b, c, header = FALSE)"))
session("r/mtcars-texreg", paste0(fits, "screenreg(list(a, b, c), single.row = TRUE)"))

session("rare/mtcars-two-filters", "summary(lm(mpg ~ wt, subset(mtcars, cyl > 4), subset = am == 0))")
session("rare/mtcars-by-condition", "summary(lm(mpg ~ wt, mtcars[which(mtcars$hp < 200), ]))")
session("rare/airquality-na-omit", "summary(lm(Ozone ~ Wind, na.omit(airquality)))")
session("rare/airquality-gaps-in-filter", "summary(lm(Ozone ~ Wind, airquality, subset = Solar.R > 99))")
session("rare/mtcars-zero-weights", "summary(lm(mpg ~ wt, mtcars, weights = vs))")
session("rare/mtcars-offset-argument", "summary(lm(mpg ~ hp, mtcars, offset = -3 * wt))")
session("rare/mtcars-fewer-columns", "d <- mtcars[, c('mpg', 'wt', 'hp')]
  summary(lm(mpg ~ ., d))")
session("rare/mtcars-named-levels", "d <- transform(mtcars, am = factor(am, labels = c('Auto', 'Hand')))
  summary(lm(mpg ~ wt + hp + am, d))")
session("rare/mtcars-sum-contrasts", "d <- transform(mtcars, vs = factor(vs))
  summary(lm(mpg ~ wt + hp + qsec + drat + vs, d, contrasts = list(vs = 'contr.sum')))")
session("rare/mtcars-clustered", "fit <- lm(mpg ~ wt + hp, mtcars)
  coeftest(fit, vcovCL(fit, cluster = ~carb))")
session("rare/mtcars-newey-west", "fit <- lm(mpg ~ wt + hp, mtcars)
  coeftest(fit, NeweyWest(fit))")
session("rare/mtcars-step-scope", "step(lm(mpg ~ wt + drat + gear + hp, mtcars), list(lower = ~drat))")
session("rare/mtcars-step-penalty", "step(lm(mpg ~ wt + drat + qsec + hp, mtcars), k = 5)")
session("rare/swiss-subsets-unlisted", "s <- summary(regsubsets(Fertility ~ ., swiss))
  s$adjr2
  which.min(s$bic)")
session("rare/swiss-subsets-forced", "summary(regsubsets(Fertility ~ ., swiss, force.in = 2))")
session("rare/swiss-subsets-forced-out", "summary(regsubsets(Fertility ~ ., swiss, force.out = 3))")

output("refused/logit-r", "summary(glm(am ~ wt, binomial, mtcars))")
output("refused/Poisson-r", "summary(glm(breaks ~ wool, poisson, warpbreaks))")
output("refused/mixed-r", "summary(lme4::lmer(mpg ~ wt + (1 | cyl), mtcars))")
output("refused/instrumental-r", "summary(AER::ivreg(mpg ~ wt | disp, data = mtcars))")
output("refused/Cox-r", "summary(survival::coxph(survival::Surv(mpg, am) ~ wt, mtcars))")
output("refused/quantile-r", "summary(quantreg::rq(Fertility ~ Education, data = swiss), se = 'iid')")
output("refused/ARIMA-r", "arima(lh, order = c(1, 0, 0))")
output("refused/panel-r", "data(Grunfeld, package = 'plm')
  summary(plm::plm(inv ~ value, Grunfeld))")
output("refused/probit-stargazer",
  "a <- glm(am ~ wt, binomial, mtcars); b <- glm(am ~ wt, binomial('probit'), mtcars)
  stargazer(a, b, type = 'text')")
