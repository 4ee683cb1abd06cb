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
