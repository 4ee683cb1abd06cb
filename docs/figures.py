"""The manual's pictures, drawn from the shipped cases when it is built."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import modern
from conformance import translate
from conformance._audit import _studies
from conformance._claims._case import load_case


def _data(case: str, claim: int = 0) -> pd.DataFrame:
    data = load_case(case).claims[claim].job.data
    return pd.DataFrame(data.doubles, columns=data.names)


def _axes(**labels: str) -> plt.Axes:
    axes = plt.figure(figsize=(6.4, 3.4), layout="constrained").add_subplot()
    axes.set(**labels)
    return axes


def idep() -> None:
    table, axes = _data("idep-2", 1), _axes(xlabel="chosen variable", ylabel="residual variance")
    left = {name: 1 - modern.evaluate(table, name, terms="squares").r2 for name in table}
    pd.DataFrame(left).T.sort_index(axis=1).plot.bar(ax=axes, rot=0, ylim=(0.7, 0.8))
    axes.legend(title="predicted variable", ncols=3)


def idepstep() -> None:
    moments = modern.Moments.from_matrix(_data("idepstep"))
    axes = _axes(xlabel="step", ylabel="largest residual")
    for table1, label, style in ((True, "as printed", "s--"), (False, "the listing", "o-")):
        steps = translate.run_idepstep(moments, 5, start=["3", "5"], back_to=2, table1=table1).steps
        axes.plot(range(2, 9), [step.loss for step in steps[1:]], style, label=label)
    axes.legend()


def g02eef() -> None:
    table, axes = _data("g02eef"), _axes(ylabel="fall in RSS on entry")
    fit = modern.forward_regression(table.drop(columns=["Y", "DAY"]), table["Y"], include="COD")
    offers = {"beside COD": fit.steps[0].offers, "beside COD and TS": fit.refused.offers}
    pd.DataFrame(offers).plot.bar(ax=axes, rot=0)


def theophania() -> None:
    table, axes = _data("theophania"), _axes(xlabel="level", ylabel="inconsistency")
    scores = modern.level_consistency(table.drop(columns="rating"), table["rating"]).scores
    plt.colorbar(axes.scatter(*scores.to_numpy().T, c=table["rating"]), label="rating")


def duncan_dunn() -> None:
    r = _data("duncan-dunn-1", 2)
    moments, axes = modern.Moments.from_matrix(r), _axes(xlabel="redundancy", ylabel="minimum R²")
    every = {frozenset(names): modern.evaluate(moments, names) for names in combinations(r, 3)}
    points = np.array([(subset.redundancy, subset.min_r2) for subset in every.values()])
    axes.scatter(*points.T, s=8, color="0.7", label="every set of three")
    for label, names in {
        "Divekar's": "beta_F I_S R_PB",
        "printed": "beta_R R_B n_e",
        "best": "beta_F I_S phi_EB",
    }.items():
        subset = every[frozenset(names.split())]
        axes.scatter(subset.redundancy, subset.min_r2, label=label)
    axes.legend()


def conditioning() -> None:
    axes = _axes(ylabel="correct digits")
    _studies.conditioning().table.plot(
        "condition", ["sweep", "G02EEF", "modern"], ax=axes, logx=True, marker="o"
    )
