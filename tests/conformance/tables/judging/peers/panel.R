# Writes panel.csv, a made-up unbalanced panel, and panel.json, what R's packages find in it.
# Run it in this folder. The tests read the two files, and need no R.
suppressMessages({library(fixest); library(sandwich); library(lmtest); library(estimatr); library(lfe)})
set.seed(1)
d <- expand.grid(year = 2001:2005, firm = 1:16)
d <- rbind(d[-sample(80, 14), ], data.frame(year = c(2002, 2004), firm = 17:18))  # two singletons
d$state <- letters[(d$firm - 1) %% 7 + 1]
d$x <- round(rnorm(nrow(d)) + d$firm / 9, 2)
d$z <- round(runif(nrow(d), 0, 9), 1)
d$w <- sample(4, nrow(d), replace = TRUE)
d$y <- round(d$x / 2 - d$z / 20 + sin(d$firm) + d$year %% 3 / 2 + rnorm(nrow(d)) * (1 + d$x^2) / 3, 2)
write.csv(d, "panel.csv", row.names = FALSE, quote = FALSE)

terms <- function(table) {
  rows <- intersect(rownames(table), c("(Intercept)", "x", "z"))
  sapply(rows, function(row) as.list(setNames(table[row, 1:4], c("b", "se", "t", "p"))), simplify = FALSE)
}
by_fixest <- function(fit) c(
  list(terms = terms(coeftable(fit)), n = nobs(fit), loglik = as.numeric(logLik(fit))),
  Filter(Negate(is.na), setNames(as.list(r2(fit, c("r2", "ar2", "wr2", "war2"))),
                                 c("r2", "adj_r2", "within_r2", "adj_within_r2"))))
by_sandwich <- function(fit, ...) list(terms = terms(coeftest(fit, vcovCL(fit, ~state, ...))))
by_estimatr <- function(fit) list(terms = terms(coef(summary(fit))), r2 = fit$r.squared, adj_r2 = fit$adj.r.squared)
by_lfe <- function(fit) with(summary(fit), list(terms = terms(coefficients), r2 = r2, adj_r2 = r2adj, sigma = rse,
  within_r2 = P.r.squared, adj_within_r2 = P.adj.r.squared))
kept <- function(...) feols(..., data = d, fixef.rm = "none")
plain <- lm(y ~ x + z, d)
dummies <- lm(y ~ x + z + factor(firm) + factor(year), d)
found <- list(
  "fixest, clustered" = by_fixest(kept(y ~ x + z, cluster = ~state)),
  "fixest, one effect" = by_fixest(kept(y ~ x + z | firm, vcov = "iid")),
  "fixest, two effects" = by_fixest(kept(y ~ x + z | firm + year, vcov = "hetero")),
  "fixest, nested" = by_fixest(kept(y ~ x + z | firm + year, cluster = ~state)),
  "fixest, not nested" = by_fixest(kept(y ~ x + z | year, cluster = ~state)),
  "fixest, weighted" = by_fixest(kept(y ~ x + z | firm + year, cluster = ~firm, weights = ~w))[-3],
  "fixest, singletons" = by_fixest(feols(y ~ x + z | firm + year, d, cluster = ~firm, fixef.rm = "singleton")),
  "sandwich, HC1" = by_sandwich(plain),
  "sandwich, HC0" = by_sandwich(plain, type = "HC0"),
  "sandwich, unadjusted" = by_sandwich(plain, type = "HC0", cadjust = FALSE),
  "sandwich, HC3" = by_sandwich(plain, type = "HC3"),
  "sandwich, jackknife" = list(terms = terms(coeftest(plain, vcovJK(plain, ~state, center = "estimate")))),
  "sandwich, dummies" = by_sandwich(dummies, type = "HC1"),
  "lm, dummies" = with(summary(dummies), list(terms = terms(coefficients), r2 = r.squared, sigma = sigma,
    f = fstatistic[[1]], df_model = fstatistic[[2]], df_resid = fstatistic[[3]], aic = AIC(dummies))),
  "estimatr, CR2" = by_estimatr(lm_robust(y ~ x + z, d, clusters = state)),
  "estimatr, CR2 and effects" = by_estimatr(lm_robust(y ~ x + z, d, clusters = state, fixed_effects = ~ firm + year)),
  "estimatr, HC2 and effects" = by_estimatr(lm_robust(y ~ x + z, d, fixed_effects = ~ state + year)),
  "lfe, clustered" = by_lfe(felm(y ~ x + z | 0 | 0 | state, d))[1:4],
  "lfe, nested" = by_lfe(felm(y ~ x + z | firm + year | 0 | state, d)),
  "lfe, one nested" = by_lfe(felm(y ~ x + z | firm | 0 | firm, d)),
  "lfe, not nested" = by_lfe(felm(y ~ x + z | year | 0 | state, d))
)
versions <- sapply(c("fixest", "sandwich", "estimatr", "lfe"), function(name) format(packageVersion(name)), simplify = FALSE)
lines <- sapply(c(list(versions = versions), found), jsonlite::toJSON, auto_unbox = TRUE, digits = I(9))
writeLines(c("{", paste0('"', names(lines), '": ', lines, collapse = ",\n"), "}"), "panel.json")
