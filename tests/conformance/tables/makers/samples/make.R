# Writes the unedited tables of this folder. Run it here. The data are R's mtcars.
suppressMessages({library(fixest); library(modelsummary); library(texreg); library(lfe); library(memisc)})
options(width = 120)
keep <- function(name, table) writeLines(capture.output(print(table)), name)

small <- lm(mpg ~ wt + hp, mtcars)
large <- lm(mpg ~ wt + hp + qsec + factor(cyl), mtcars)
plain <- feols(mpg ~ wt + hp + qsec, mtcars)
absorbed <- feols(mpg ~ wt + hp | cyl + am, mtcars, cluster = ~carb)

keep("etable.txt", etable(plain, absorbed))
keep("etable-one-term.txt", etable(feols(mpg ~ wt | cyl, mtcars), feols(mpg ~ wt | gear, mtcars)))
keep("etable.tex", etable(plain, absorbed, tex = TRUE))
keep("feols.txt", summary(absorbed))
keep("felm.txt", summary(felm(mpg ~ wt + hp | cyl | 0 | carb, mtcars)))
keep("screenreg.txt", screenreg(list(small, large), single.row = TRUE, stars = c(.01, .05, .1, .2)))
keep("screenreg-felm.txt", screenreg(felm(mpg ~ wt + hp | cyl, mtcars), digits = 3))
modelsummary(list(plain, absorbed), stars = TRUE, output = "modelsummary.tex")
modelsummary(small, statistic = c("s.e. = {std.error}", "t = {statistic}"), stars = TRUE,
  output = "modelsummary-labelled.md")
write_html(mtable(small, large), "mtable.html")
writeLines(huxtable::to_latex(huxtable::huxreg(small)), "huxreg.tex")
sjPlot::tab_model(small, large)$page.content |> writeLines("tab_model.html")
