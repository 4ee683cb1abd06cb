# Writes answers.json from R's lm and step. Run it in this folder: Rscript answers.R
#
# The data are as shipped with R and its package MASS: mtcars (Henderson and Velleman, 1981),
# warpbreaks (Tippett, 1950), airquality (Chambers, Cleveland, Kleiner and Tukey, 1983) and birthwt
# (Hosmer and Lemeshow, 1989), in which race is spelt out.
table <- function(name) read.csv(paste0(name, ".csv"))
fitted_by <- function(name, formula, weights = NULL, where = NULL) {
  d <- table(name)
  spelt <- function(text) if (!is.null(text)) str2lang(text)
  fit <- eval(bquote(lm(.(as.formula(formula)), d, weights = .(spelt(weights)), subset = .(spelt(where)))))
  s <- summary(fit)
  a <- anova(fit)
  rows <- head(names(fitted(fit))[if (is.null(weights)) TRUE else fit$weights > 0], 3)
  list(
    data = name, formula = formula, weights = weights, where = where,
    terms = I(labels(terms(fit))), names = I(rownames(s$coefficients)),
    aliased = I(names(which(s$aliased))), coef = I(s$coefficients[, 1]), stderr = I(s$coefficients[, 2]),
    p = I(s$coefficients[, 4]), lower = I(confint(fit, level = 0.9)[!s$aliased, 1]),
    n = nobs(fit), sigma = s$sigma, r2 = s$r.squared, adj_r2 = s$adj.r.squared, f = s$fstatistic[[1]],
    loglik = c(logLik(fit)), aic = AIC(fit), bic = BIC(fit),
    anova_df = I(a$Df), anova_ss = I(a$`Sum Sq`), anova_p = I(head(a$`Pr(>F)`, -1)),
    rows = as.integer(rows) - 1, fitted = unname(fitted(fit)[rows])
  )
}
fits <- list(
  fitted_by("mtcars", "mpg ~ 1"),
  fitted_by("mtcars", "mpg ~ . - disp"),
  fitted_by("mtcars", "log(mpg) ~ wt * factor(cyl) + I(hp^2) + log(disp, 2)"),
  fitted_by("mtcars", "100/mpg ~ (wt + hp + qsec)^2 - wt:qsec + sqrt(disp)"),
  fitted_by("mtcars", "mpg ~ poly(hp, 3) + poly(wt, 2, raw = TRUE) + scale(qsec)"),
  fitted_by("mtcars", "mpg ~ ordered(gear) + as.factor(am):wt + I(hp > 120)"),
  fitted_by("mtcars", "mpg ~ relevel(factor(cyl), ref = \"8\") + relevel(factor(gear), 2)"),
  fitted_by("mtcars", "mpg ~ factor(cyl) * factor(gear)"),
  fitted_by("mtcars", "mpg ~ 0 + wt + factor(am) + factor(cyl)", weights = "1/wt"),
  fitted_by("mtcars", "mpg ~ wt + hp - 1", weights = "gear - 3"),
  fitted_by("mtcars", "mpg ~ wt + hp + I(2 * wt - hp/3) + I((qsec - mean(qsec))^2)"),
  fitted_by("mtcars", "mpg ~ factor(cyl) + poly(wt, 2)", where = "cyl %in% c(6, 8) & !(hp > 300)"),
  fitted_by("mtcars", "mpg ~ factor(am)/poly(wt, 2) + ifelse(hp < 100, 0, hp - 100)"),
  fitted_by("warpbreaks", "breaks ~ wool * tension"),
  fitted_by("warpbreaks", "breaks ~ wool:tension"),
  fitted_by("warpbreaks", "breaks ~ wool:tension - 1"),
  fitted_by("warpbreaks", "breaks ~ wool + tension %in% wool"),
  fitted_by("warpbreaks", "breaks ~ C(factor(tension), contr.sum) + C(factor(wool), contr.helmert)"),
  fitted_by("warpbreaks", "breaks ~ factor(tension, levels = c(\"L\", \"M\", \"H\"), ordered = TRUE) * wool"),
  fitted_by("airquality", "Ozone ~ Wind + Temp + factor(Month)"),
  fitted_by("airquality", "Ozone ~ . - Solar.R"),
  fitted_by("airquality", "Wind ~ scale(Solar.R) + I(Ozone > 50 | Temp > 85)", where = "Day <= 20"),
  fitted_by("birthwt", "bwt ~ age * race * smoke + I(race == \"white\"):lwt", weights = "lwt"),
  fitted_by("birthwt", "bwt ~ lwt:race + lwt:factor(ui) + pmin(ftv, 2)", where = "race != \"other\"")
)
stepped <- function(name, formula, direction, by, start, include = "1", weights = NULL) {
  d <- table(name)
  d <- d[complete.cases(d), ]
  upper <- formula(terms(as.formula(formula), data = d))
  first <- if (start == "all") upper else update(upper, paste(". ~", start))
  fit <- eval(bquote(lm(.(first), d, weights = .(if (!is.null(weights)) str2lang(weights)))))
  k <- if (by == "aic") 2 else log(nrow(d))
  fit <- step(fit, list(lower = as.formula(paste("~", include)), upper = upper), direction = direction, k = k, trace = 0)
  path <- fit$anova[-1, ]
  list(
    data = name, formula = formula, direction = direction, by = by, start = start, include = include,
    weights = weights, steps = I(as.character(path$Step)), df = I(abs(path$Df)), rss = I(path$`Resid. Dev`),
    criterion = I(path$AIC), terms = I(labels(terms(fit))), coef = I(sort(unname(coef(fit))))
  )
}
births <- "bwt ~ age + lwt + race + smoke + factor(ptl) + ht + ui + factor(ftv)"
pairs <- "bwt ~ (age + lwt + race + smoke + ht + ui)^2"
cars <- "mpg ~ factor(cyl) + disp + hp + wt + qsec + am + factor(gear)"
paths <- list()
for (by in c("aic", "bic")) for (f in list(c("birthwt", births), c("birthwt", pairs), c("mtcars", cars)))
  for (way in list(c("forward", "1"), c("backward", "all"), c("both", "1"), c("both", "all")))
    paths[[length(paths) + 1]] <- stepped(f[1], f[2], way[1], by, way[2])
paths <- c(paths, list(
  stepped("birthwt", births, "both", "aic", "age + factor(ftv)", include = "age", weights = "lwt"),
  stepped("airquality", "log(Ozone) ~ Solar.R * Wind * Temp + factor(Month) + poly(Day, 2)", "both", "aic", "1"),
  stepped("mtcars", "mpg ~ factor(cyl) * factor(gear) + wt + I(cyl > 4) + hp", "backward", "aic", "all"),
  stepped("mtcars", "mpg ~ 0 + factor(cyl) + wt + hp + disp + qsec", "backward", "aic", "all")
))
lines <- function(each) paste(sapply(each, jsonlite::toJSON, auto_unbox = TRUE, digits = I(12), null = "null"), collapse = ",\n")
cat('{"made_by": "', R.version.string, '",\n"fits": [\n', lines(fits), '],\n"paths": [\n', lines(paths), "]}\n", sep = "", file = "answers.json")
