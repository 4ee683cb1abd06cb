# Writes birthwt.csv and r.json: run `Rscript make.R` in this folder, with MASS and leaps installed.
# birthwt is from Hosmer and Lemeshow (1989), as shipped with MASS. Made with R 4.2.2 and leaps 3.1.
library(leaps)
d <- MASS::birthwt[-1]
d$race <- c("white", "black", "other")[d$race]
d$ptl <- pmin(d$ptl, 2)
d$ftv <- pmin(d$ftv, 3)
write.csv(d, "birthwt.csv", row.names = FALSE, quote = FALSE)
for (name in c("race", "ptl", "ftv")) d[[name]] <- factor(d[[name]])
x <- setdiff(names(d), "bwt")
uneven <- 1 + seq_len(nrow(d)) %% 7 / 2
fold <- seq_len(nrow(d)) %% 5

json <- function(v) {
  if (is.list(v) && !is.null(names(v)))
    return(paste0("{", paste0('"', names(v), '": ', sapply(v, json), collapse = ",\n"), "}"))
  if (is.list(v)) return(paste0("[", paste(sapply(v, json), collapse = ", "), "]"))
  paste0("[", paste(if (is.character(v)) dQuote(v, FALSE) else signif(v, 12), collapse = ", "), "]")
}
fit <- function(set, rows, w, intercept) {
  do.call(lm, list(reformulate(set, "bwt", intercept), d[rows, ], weights = w[rows]))
}
best <- function(size, rows, w, intercept) {
  fits <- combn(x, size, fit, FALSE, rows, w, intercept)
  fits[[which.min(sapply(fits, deviance))]]
}

# Factors whole: lm on every subset, and the same again without each fold.
by_lm <- function(w, intercept) {
  fits <- lapply(seq_along(x), best, TRUE, w, intercept)
  s2 <- summary(fits[[length(x)]])$sigma^2
  errors <- sapply(seq_along(x), function(size) sapply(0:4, function(i) {
    out <- fold == i
    weighted.mean((d$bwt[out] - predict(best(size, !out, w, intercept), d[out, ]))^2, w[out])
  }))
  shares <- tapply(w, fold, sum)
  list(
    selected = lapply(fits, function(f) labels(terms(f))),
    redundancy = sapply(fits, function(f) summary(f)$r.squared),
    adj_r2 = sapply(fits, function(f) summary(f)$adj.r.squared),
    cp = sapply(fits, function(f) extractAIC(f, s2)[2]),
    aic = sapply(fits, AIC), bic = sapply(fits, BIC),
    cv = apply(errors, 2, weighted.mean, shares),
    cv_se = apply(errors, 2, function(e) sqrt(cov.wt(cbind(e), c(shares), method = "ML")$cov / 4)),
    terms = names(coef(fits[[6]])), coef = coef(fits[[6]]), p = coef(summary(fits[[6]]))[, 4]
  )
}

# Each dummy by itself, as regsubsets takes them.
by_leaps <- function(w, method) {
  s <- summary(regsubsets(bwt ~ ., d, weights = w, nvmax = 12, method = method))
  selected <- unname(apply(s$which[, -1], 1, function(row) names(which(row))))
  list(selected = selected, redundancy = s$rsq, adj_r2 = s$adjr2, cp = s$cp, bic = s$bic)
}

by_step <- function(k) {
  s <- step(lm(bwt ~ ., d), k = k, trace = 0)
  list(selected = labels(terms(s)), value = extractAIC(s, k = k)[2])
}
race_added <- function(responses) {
  y <- as.matrix(d[responses])
  test <- anova(lm(y ~ ui + race, d), lm(y ~ ui, d), test = if (ncol(y) > 1) "Wilks" else "F")
  test[2, "Pr(>F)"]
}
even <- rep(1, nrow(d))
writeLines(json(list(
  lm = list(plain = by_lm(even, TRUE), weighted = by_lm(uneven, TRUE), origin = by_lm(uneven, FALSE)),
  leaps = list(exact = by_leaps(even, "exhaustive"), forward = by_leaps(even, "forward"),
               backward = by_leaps(even, "backward")),
  step = list(aic = by_step(2), bic = by_step(log(nrow(d)))),
  race_added = c(race_added("bwt"), race_added(c("bwt", "lwt", "age")))
)), "r.json")
