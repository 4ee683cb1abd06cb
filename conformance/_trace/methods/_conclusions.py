"""What each run found, and why it stopped. Every figure is one of the port's own outputs."""

import math
from itertools import count, takewhile
from typing import Any

from conformance._claims.methods import Outputs, Pick
from conformance._claims.methods._algol import terms_of
from conformance._claims.methods._nag import predictors
from conformance._reports._text import counted, in_words
from conformance._trace._arithmetic import figure
from conformance._trace._steps import Cell, Panel, Result
from conformance._trace.methods._genstat import agreement
from conformance._trace.methods._introductions import named
from conformance._watch import Watcher
from conformance._watch._faults import missing_values
from conformance._watch._genstat import TERMS

_NEGATIVE = (
    "A true residual cannot be below 0, nor an R² above 1. Either the fit is exact but for "
    "rounding errors, or no data could have given this matrix exactly."
)


def idep(watcher: Watcher, outputs: Outputs) -> Result:
    job, chosen = watcher.job, outputs["optind"].value
    dropped = [i for i in range(1, terms_of(job).p + 1) if i not in chosen]
    left = {job.data.names[i - 1]: outputs[f"res[{i}]"] for i in dropped}
    tried = len(watcher.decisions[0].scores)
    why = f"It stopped because it had tried all {tried:,} subsets, so no other scores better."
    return _representatives(f"idep chose {{{job.data.spell(chosen)}}}.", left, why)


def idepstep(watcher: Watcher, outputs: Outputs) -> Result:
    job, chosen, decisions = watcher.job, outputs["set"].value, watcher.decisions
    if decisions and decisions[-1].chosen is None:
        why = "It stopped because no candidate qualified in the last step."
    elif not decisions and len(chosen) == job["size"]:
        why = "It stopped there because all the variables that it was asked for were obligatory."
    elif len(chosen) in (job["size"], job["back_to"]):
        why = f"It stopped because it was asked to end with {counted(len(chosen), 'variable')}."
    else:
        why = "It stopped because no other variable could enter."
    entered = outputs.get(f"steps[{len(job['obligatory'])}].set")
    if job["obligatory"] and not (entered and set(entered.value) == set(job["obligatory"])):
        why += " An obligatory variable did not enter, because its pivot was too small."
    said = f"idepstep ended with the set {{{job.data.spell(chosen)}}}."
    return _representatives(said, _under(outputs, "residuals"), why, job["standardize"])


def _representatives(said: str, left: dict[str, Any], why: str, is_share: bool = True) -> Result:
    if not left:
        return Result([said, why])
    worst = max(left, key=left.__getitem__)
    said += f" The worst predicted variable is {worst}, whose residual is {_figure(left[worst])}."
    columns = {"residual": ("What the set leaves unexplained of {}.", list(left.values()))}
    if is_share:
        explained = [1 - float(residual) for residual in left.values()]
        columns["R²"] = ("The share of the variance of {} that the set explains.", explained)
    panel = _table("The variables outside the set", list(left), columns)
    return Result([said, why], [panel], [_NEGATIVE] * bool(min(left.values()) < 0))


def g02eef(watcher: Watcher, outputs: Outputs) -> Result:
    job, chosen = watcher.job, outputs["set"].value
    steps = list(takewhile(bool, (_under(outputs, f"steps[{number}]") for number in count(1))))
    added = [step for step in steps if step["addvar"].value]
    rows = [step["newvar"].spell(job.data) for step in added]
    members = [f"{named(job, [number])} (forced)" for number in job["forced"]] + rows
    said = f"The model of {named(job, [job['response']])} has {in_words(members) or 'no variable'}."
    if steps:
        said += " " + _residual_sum(steps[-1])
    if steps and not steps[-1]["addvar"].value:
        why = (
            f"the best candidate left, {watcher.decisions[-2].chosen}, has F = "
            f"{_figure(steps[-1]['f'])}, which is not above FIN = {job['fin']:g}"
        )
    elif set(predictors(job)) <= {*chosen, *job["ignored"]}:
        why = "no candidate was left"
    elif steps and not steps[-1]["rss"] > 0:
        why = "the model fits exactly"
    else:
        why = "another variable would leave no degrees of freedom for error"
    columns = {
        heading: (about, [step[key] for step in added])
        for key, heading, about in (
            ("chrss", "fall in RSS", "How far RSS fell when {} entered."),
            ("f", "F", "The F with which {} entered."),
            ("rss", "RSS after", "The residual sum of squares after {} entered."),
        )
    }
    panels = [_table("The variables that were chosen, in order", rows, columns)] if added else []
    return Result([said, f"The selection stopped because {why}."], panels)


def regression(watcher: Watcher, outputs: Outputs) -> Result:
    job = watcher.job
    names = ["intercept"] * job["mean"] + [job.data.names[i - 1] for i in predictors(job)]
    b, se = ([outputs[f"{key}[{i + 1}]"] for i in range(len(names))] for key in ("b", "se"))
    terms = [
        f"{'−' if value < 0 else '+'} {abs(float(value)):.6g}"
        + ("" if job["mean"] and place == 0 else f" × {name}")
        for place, (name, value) in enumerate(zip(names, b, strict=True))
    ]
    right = " ".join(terms)
    equation = f"{named(job, [job['response']])} = {right[0].strip('+')}{right[2:]}"
    columns = {
        "coefficient": ("The estimated coefficient of the term “{}”.", b),
        "standard error": ("The standard error of the coefficient of “{}”.", se),
    }
    result = Result(
        [
            f"The fitted equation is {equation}.",
            _residual_sum(outputs),
            "The run stopped after the last predictor. It fits them all, and selects none.",
        ],
        [_table("The coefficients", names, columns)],
    )
    if watcher.skipped:
        result.alerts.append(
            "A variable that was set aside has a coefficient of 0, but the degrees of freedom "
            "still count it. Leave it out, and run again."
        )
    if outputs["idf"].value > 0 and any(math.isnan(error) for error in se):
        cause = "the fit is exact" if outputs["rss"] < 0 else "the predictors are dependent"
        result.alerts.append(
            "A standard error is missing, because rounding errors made its variance negative, and "
            f"a negative number has no square root. As far as this arithmetic can tell, {cause}."
        )
    return result


def _residual_sum(outputs: Outputs) -> str:
    return (
        f"The residual sum of squares (RSS) is {_figure(outputs['rss'])}, with "
        f"{counted(outputs['idf'].value, 'degree')} of freedom."
    )


def selection(watcher: Watcher, outputs: Outputs) -> Result:
    job, r2 = watcher.job, _under(outputs, "r2")
    chosen = outputs["set"].value if "set" in outputs else job["selected"]
    said = f"The set {'chosen' if 'set' in outputs else 'given'} is {{{job.data.spell(chosen)}}}."
    if len(r2) > 1:
        said += (
            f" Its redundancy, which is the mean R², is {_figure(outputs['redundancy'])}. The "
            f"least R² is {_figure(outputs['min_r2'])}, for {min(r2, key=r2.__getitem__)}."
        )
    else:
        said += f" Its R² is {_figure(outputs['min_r2'])}."
    if "set" not in outputs:
        why = "The set was given, so the run stopped once it had measured it."
        if isinstance(best := outputs.get("optimal"), Pick):
            why = f"Switches of every order show that the best set is {best.spell(job.data)}."
    elif len(chosen) < job["size"]:
        why = "The search stopped early, because no candidate or no response had any variance left."
    else:
        why = f"The search stopped because it was asked for {counted(len(chosen), 'variable')}"
        why += ", and no switch that it tried improves them." if job["switch"] else "."
    columns = {"R²": ("The share of the variance of {} that the set explains.", list(r2.values()))}
    panel = _table("The variables that are predicted", list(r2), columns)
    return Result([said, why], [panel], [_NEGATIVE] * bool(max(r2.values()) > 1))


def theophania(watcher: Watcher, outputs: Outputs) -> Result:
    job = watcher.job
    said = (
        f"The least-squares prediction of {named(job, [job['response']])} correlates with it by "
        f"RHO = {_figure(outputs['RHO'])}. For maximum covariance, the macro gives "
        f"ETA = {_figure(outputs['ETA'])}."
    )
    columns = {
        name: (about, [outputs[f"{name}[{i}]"] for i in range(1, len(TERMS) + 1)])
        for name, about in (
            ("BETA", "The weight of {} by least squares."),
            ("GAMA", "The weight of {} by maximum covariance."),
        )
    }
    result = Result(
        [said, agreement(outputs), "The macro selects nothing, so it stops after its last stage."],
        [_table("The weights of the five terms", TERMS, columns)],
    )
    if kept := [id for id in ("T1", "T2", "T4") if id not in job["repairs"]]:
        result.alerts.append(
            f"These figures are the macro's own, with {in_words(kept)} not repaired."
            + " ETA is not a true correlation until T4 is repaired." * ("T4" in kept)
        )
    if missing := missing_values(outputs):
        result.alerts.append(f"In this run {missing}.")
    return result


def _under(outputs: Outputs, prefix: str) -> Outputs:
    """Return the outputs whose keys are `prefix`, a dot and a name, by that name."""
    start = f"{prefix}."
    return {key[len(start) :]: value for key, value in outputs.items() if key.startswith(start)}


def _figure(value: Any) -> str:
    return figure(float(value))


def _table(name: str, rows: list[str], columns: dict[str, tuple[str, list[Any]]]) -> Panel:
    """Each column has a sentence with a place for the row's name, and its values."""
    cells: list[list[Cell | None]] = [
        [Cell(float(values[i]), about.format(row)) for about, values in columns.values()]
        for i, row in enumerate(rows)
    ]
    return Panel(name, rows, list(columns), cells)
