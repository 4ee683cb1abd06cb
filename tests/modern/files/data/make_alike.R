# Writes alike.RData in each of R's forms, and alike.json with what R prints for each table in it.
# Made with R 4.5.3, arrow, data.table, tibble and jsonlite, in a UTF-8 locale.
frame <- function(...) structure(list(...), class = "data.frame", row.names = seq_along(..1))
wrapped <- function(x) .Internal(wrap_meta(x, 0L, 0L))
numbers <- c(5e4, 1e5, -1200000, 1e-4, 0.0001234, 0.1 + 0.2, 1 / 3, 1e15, 2^62, 1e-300, -0, NA, NaN, -Inf)
arrow::write_parquet(
  frame(x = c(1.5, NA, 4), i = c(NA, 2L, 3L), s = c("é", NA, "b"), f = factor(c("b", "a", NA))),
  parquet <- tempfile())

tables <- function() {
  before <- options(scipen = 20)
  long <- as.character(numbers)
  options(before)
  list(
    sequences = frame(up = 1:3, down = 1:-1, large = 3e9:(3e9 + 2)),
    deferred = frame(short = as.character(numbers), long = long, whole = as.character(99990:100003)),
    wrapped = frame(
      i = wrapped(c(1L, NA, 3L)), x = wrapped(c(1.5, NA, NaN)), l = wrapped(c(TRUE, NA, FALSE)),
      s = wrapped(wrapped(as.character(1:3))), r = wrapped(as.raw(1:3))),
    arrow = arrow::read_parquet(parquet),
    levels = frame(
      f = factor(c("", " ", "NA", NA)), o = ordered(c("", "b", "a", ""), c("b", "", "a")),
      s = c("", "NA", NA, "a\n\\?\""), e = c(iconv("Größe", "UTF-8", "latin1"), "Größe", "日本", "x")),
    times = frame(
      day = data.table::as.IDate(c("1900-02-28", NA, "2020-01-31")),
      zoned = as.POSIXct(c("2020-06-30 23:30:01", NA, "2021-01-16 22:30:00"), "America/New_York"),
      parts = strptime(c("1969-12-31 23:59:58", NA, "2024-02-29 01:02:03"), "%F %T", "Asia/Tokyo")),
    tibble = tibble::as_tibble(women),
    keyed = data.table::data.table(cars, key = "dist"),
    formal = setClass("Survey", contains = "data.frame", where = globalenv())(women))
}

# What stands beside the tables, and is saved before them.
components <- prcomp(women)
nothing <- data.frame()
calls <- matrix(expression(a, b, c, d), 2)
tree <- as.dendrogram(hclust(dist(cumsum(1:400)), "single"))
model <- reformulate(rep("x", 1500), "y")
code <- compiler::cmpfun(eval(str2lang(paste("function(x)", paste(rep("x", 400), collapse = "+")))))
chain <- Reduce(function(parent, i) new.env(FALSE, parent), 1:1100, globalenv())
unnamed <- list(cars, women)
others <- c("components", "nothing", "calls", "tree", "model", "code", "chain")

write <- function(file, others, ...) {
  objects <- list2env(tables(), parent = globalenv())
  save(list = c(others, names(tables()), "unnamed"), envir = objects, file = file, ...)
}
write("alike.RData", others, compress = "xz")
write("alike-text.RData", NULL, ascii = TRUE, compress = "bzip2")
write("alike-2.RData", NULL, version = 2)

printed <- function(column) {
  if (inherits(column, c("Date", "POSIXt"))) return(format(column))
  if (is.factor(column) || is.character(column)) enc2utf8(as.character(column)) else as.numeric(column)
}
as_read <- function(file) {
  load(file, objects <- new.env())
  lapply(mget(names(tables()), objects), function(table) lapply(unclass(table), printed))
}
files <- c("alike.RData", "alike-text.RData", "alike-2.RData")
jsonlite::write_json(sapply(files, as_read, simplify = FALSE), "alike.json", na = "null", digits = NA)
