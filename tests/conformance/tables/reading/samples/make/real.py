"""Write pspp/, gretl/, statsmodels/ and their part of refused/. Run it in the samples folder."""

import subprocess
from pathlib import Path

import numpy as np  # noqa: F401 (the formulae use it)
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from statsmodels.iolib.summary2 import summary_col


def pspp(path, commands, *options):
    names = " ".join(f"{name} F8.2" for name in pd.read_csv(path))
    syntax = f"GET DATA /TYPE=TXT /FILE='{path}' /DELIMITERS=',' /FIRSTCASE=2 /VARIABLES={names}.\n"
    words = ["pspp", "-O", "format=txt", *(f"-O{each}" for each in options), "-"]
    return subprocess.run(words, input=syntax + commands, capture_output=True, text=True).stdout


def gretl(path, commands):
    script = f"set echo off\nset messages off\nopen {Path(path).resolve()} --quiet\n{commands}\n"
    text = subprocess.run(["gretlcli", "-b", "-"], input=script, capture_output=True, text=True)
    return text.stdout[text.stdout.index("Model 1") :].removesuffix("Done\n")


def main():
    cars, air = pd.read_csv("data/mtcars.csv"), pd.read_csv("data/airquality.csv")
    plain = smf.ols("mpg ~ wt + hp", cars).fit()
    rich = smf.ols("mpg ~ wt * C(cyl) + np.log(hp) + I(qsec ** 2)", cars).fit()
    robust = smf.ols("Ozone ~ Q('Solar.R') + Wind", air).fit(cov_type="HC3")
    columns = summary_col([plain, rich], stars=True, info_dict={"N": lambda fit: f"{fit.nobs:.0f}"})
    regression = "REGRESSION /VARIABLES=wt hp /STATISTICS={} /DEPENDENT=mpg.\n"
    path = "data/mtcars.csv"
    texts = {
        "statsmodels/mtcars-summary": rich.summary(),
        "statsmodels/airquality-summary2": robust.summary2(),
        "statsmodels/mtcars-latex": plain.summary(alpha=0.1).as_latex(),
        "statsmodels/mtcars-columns": columns,
        "statsmodels/mtcars-origin": smf.ols("mpg ~ wt + qsec - 1", cars).fit().summary(),
        "pspp/mtcars-boxes": pspp(
            path,
            regression.format("DEFAULTS CI TOL")
            + "CORRELATIONS mpg wt hp /STATISTICS=DESCRIPTIVES.",
            "box=unicode",
        ),
        "pspp/mtcars-narrow": pspp(path, regression.format("ALL"), "box=ascii", "width=70"),
        "pspp/mtcars-origin": pspp(path, regression.format("DEFAULTS /ORIGIN"), "box=ascii"),
        "gretl/mtcars-three": gretl(
            path,
            "ols mpg const wt dummify(cyl)\nwls hp mpg const wt qsec\nols mpg wt hp --robust",
        ),
        "gretl/airquality-gaps": gretl("data/airquality.csv", "logs Wind\nols Ozone 0 l_Wind Temp"),
        "gretl/mtcars-omit": gretl(path, "ols mpg const wt hp qsec am drat\nomit --auto=0.05"),
        "refused/probit-gretl": gretl(path, "probit am const wt"),
        "refused/instrumental-gretl": gretl(path, "tsls mpg const wt ; const disp"),
        "refused/logit-statsmodels": smf.logit("am ~ wt", cars).fit(disp=0).summary(),
        "refused/mixed-statsmodels": smf.mixedlm("mpg ~ wt", cars, groups="cyl").fit().summary(),
        "refused/ARIMA-statsmodels": sm.tsa.ARIMA(cars.mpg, order=(1, 0, 0)).fit().summary(),
    }
    for name, text in texts.items():
        Path(f"{name}.txt").write_text(f"{text}".rstrip() + "\n", "utf-8")


if __name__ == "__main__":
    main()
