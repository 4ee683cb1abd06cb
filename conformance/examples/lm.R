# interdep grade regression -- Rscript lm.R
library(jsonlite)

solve_one <- function(problem) unname(coef(lm(problem$y ~ problem$X)))

input <- file("stdin", "r")
while (length(line <- readLines(input, n = 1))) {
  result <- solve_one(fromJSON(line))
  cat(toJSON(list(result = result), digits = NA), "\n") # by default it keeps only 4 decimals
  flush(stdout())
}
