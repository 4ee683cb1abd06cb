people <- data.frame(
  age = c(31L, 45L, NA, 52L), pay = c(2.5, NA, 3.25, 4), union = c(TRUE, FALSE, NA, TRUE),
  grade = factor(c("low", "high", "mid", NA), c("low", "mid", "high")),
  hired = as.Date("2020-01-31") + 0:3, row.names = c("Ann", "Bo", "Cy", "Di"))
saveRDS(people, "people.rds")
r <- cor(swiss)
save(people, r, file = "two.RData", compress = "xz")
haven::write_sas(people[c("age", "pay")], "people.sas7bdat")

options(width = 50)
capture.output(round(r, 3), file = "r-wrapped.txt")
capture.output(as.dist(round(r, 3)), file = "r-dist.txt")
capture.output(lapply(cov.wt(swiss), round, 3), file = "r-list.txt")
writeLines(knitr::kable(r, "latex", digits = 3), "kable.tex")
writeLines(knitr::kable(r, digits = 3), "kable.txt")
options(width = 100)
capture.output(swiss, file = "r-swiss.txt")

# What R and haven can declare about a column, and what else a workspace can hold.
declared <- data.frame(y = c(1, 3, 2, 5), up = 1:4, down = 4:1)
declared$codes <- haven::labelled_spss(
  c(1, 9, 3, 98), c(agree = 1, neutral = 2, disagree = 3), na_values = 9, na_range = c(90, Inf),
  label = "Opinion")
declared$grade <- ordered(c("low", "high", "mid", "low"), c("low", "mid", "high"))
declared$known <- addNA(factor(c("a", NA, "b", "a")))
declared$big <- bit64::as.integer64(c("1", NA, "4000000000", "-2"))
declared$far <- as.Date("2020-01-31") + c(0, 4e6, NA, 1)
declared$when <- as.POSIXct("2020-01-31 10:30:00", tz = "UTC") + 0:3
declared$clock <- hms::hms(c(0, 61, 3600, 90000))
declared$month <- structure(c(492, 493, 494, 495), format.stata = "%tm")
declared$scores <- cbind(a = 1:4, b = c(2, 4, 6, 8))
declared$inner <- data.frame(p = 5:8, q = 8:5)
declared$items <- list(1, 1:2, "a", NULL)
declared$money <- structure(c(1.5, 2, 3, 4), class = "currency")
declared$digits <- as.character(1:4)
declared[[iconv("Größe", "UTF-8", "latin1")]] <- c(NA, 1.5, 1.5, 2)
saveRDS(declared, "declared.rds")
saveRDS(declared, "declared-text.rds", ascii = TRUE)
saveRDS(cbind(data.frame(y = 1:3, x = 4:6), x = 7:9), "twice.rds")
saveRDS(data.frame(a = 1:2e8, b = 2e8:1), "long.rds")
fit <- lm(pay ~ age, people)
twice <- compiler::cmpfun(function(x, n = 2) for (i in 1:n) x <- c(x, -x))
box <- new.env()
delayedAssign("later", stop("never run"), assign.env = box)
bytes <- as.raw(1:3)
count <- 1:2e9
pair <- setClass("Pair", representation(a = "numeric"))(a = 1)
save(fit, twice, box, bytes, count, pair, sum, people, file = "workspace.RData")
