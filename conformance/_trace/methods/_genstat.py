"""THEOPHANIA in the stages of its paper, with each defect beside its repair."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

import legacy
from conformance._claims._word_lengths import Word
from conformance._claims.methods import Outputs
from conformance._errata import ERRATA
from conformance._trace._listing import PRINTED, Listing
from conformance._trace._steps import Formulae, Panel, Step
from conformance._trace.methods import _genstat_tables as tables
from conformance._trace.methods._genstat_tables import Run, Table
from conformance._watch._genstat import TheophaniaWatcher

_ORIGIN = f"{PRINTED} The repairs are ours, and what GENSTAT's functions do is assumed."
_CLOSE = 0.95  # our own threshold of agreement, for the paper gives none


@dataclass(frozen=True)
class _Defect:
    id: str
    columns: tuple[str, ...]  # that it acts on first
    tag: str  # of its line in the macro


@dataclass(frozen=True)
class _Stage:
    title: str
    purpose: str
    formulae: Formulae  # as the method should be, so a defective column departs from them
    tags: tuple[str, str]  # of its lines, and of the one that does the work
    tables: Callable[[Run], list[Table]]
    defects: tuple[_Defect, ...] = ()


_STAGES = (
    _Stage(
        "Harris's metric",
        "The measures are standardized and then weighted, so that one which the others predict "
        "well counts for more.",
        (
            (
                "The divisor",
                "U[j] = 1 / √w[j], where w is the diagonal of the correlations' inverse",
            ),
            ("A weighted measure", "h[i,j] = (x[i,j] − mean[j]) / SD[j] / U[j]"),
        ),
        ("@metric", "@weights"),
        tables.metric,
        (_Defect("T1", ("U",), "@weights"),),
    ),
    _Stage(
        "The level",
        "A unit's level says how high it stands on all the measures together. It is their first "
        "principal component, standardized.",
        (
            ("The component", "x[j] = Σ c[j,k] x[k] / λ, where c holds the covariances of h"),
            ("The level", "L[i] = Σ h[i,j] x[j] / √λ"),
            ("Its structure", "HL[j] = U[j] × x[j] × √λ"),
        ),
        ("@level", "@component"),
        tables.level,
        (_Defect("T3", ("HL",), "@structure"),),
    ),
    _Stage(
        "The inconsistency",
        "A unit's inconsistency says how far its measures scatter about its level.",
        (
            ("The scatter", "d[i] = √(mean of (h[i,j] − L[i])²)"),
            ("Standardized", "CON[i] = (d[i] − mean of d) / SD of d"),
            ("Its structure", "HCON[j] = U[j] × Σ h[i,j] CON[i] / n × √(n / (n − 1))"),
        ),
        ("@inconsistency", "@scatter"),
        tables.inconsistency,
        (_Defect("T2", ("d", "CON"), "@recentred"), _Defect("T3", ("HCON",), "@divisor")),
    ),
    _Stage(
        "The five terms",
        "The level, the inconsistency, their squares and their product are to predict the "
        "criterion. Both regressions need only these correlations.",
        (("From corrected products", "r[j,k] = s[j,k] / √(s[j,j] × s[k,k])"),),
        ("@terms", "@correlations"),
        tables.correlations,
    ),
    _Stage(
        "Least squares",
        "The first regression finds the weights whose sum correlates best with the criterion. They "
        "can be unstable, because the five terms are related.",
        (
            ("The weights", "BETA[j] = Σ v[j,k] Q[k], where v is the inverse of R"),
            ("The correlation", "RHO = √(Σ Q[j] BETA[j])"),
            ("Standard errors", "SEBETA[j] = √(v[j,j] × (1 − RHO²) / (n − 6))"),
            ("The test", "FRHO = RHO² / (1 − RHO²) × (n − 6) / 5"),
        ),
        ("@least-squares", "@beta"),
        tables.least_squares,
    ),
    _Stage(
        "Maximum covariance",
        "The second regression weights each term by its own correlation with the criterion. It "
        "needs no inverse, so it is stable, but it cannot correlate better than least squares.",
        (
            ("The weights", "GAMA[j] = Q[j] / c, where c = √(Σ Q[j]²)"),
            ("The correlation", "ETA = c / √(Σ GAMA[j] r[j,k] GAMA[k])"),
            ("The test", "FETA = ETA² × (n − 2) / (1 − ETA²)"),
        ),
        ("@covariance", "@gamma"),
        tables.maximum_covariance,
        (_Defect("T4", ("ETA", "FETA"), "@eta"),),
    ),
    _Stage(
        "Testing each term",
        "Each weight of the second regression is a multiple of a simple correlation, so the test "
        "of that correlation serves for the weight.",
        (
            ("The test", "FGAMA[j] = Q[j]² × (n − 2) / (1 − Q[j]²)"),
            ("The standard error", "SEQ[j] = (1 − Q[j]²) / √n"),
        ),
        ("@tests", "@errors"),
        tables.tests,
        (_Defect("T5", ("FGAMA",), "@bracket"), _Defect("T6", ("SEQ",), "@errors")),
    ),
    _Stage(
        "Comparing the two",
        "If the two regressions nearly agree, little is lost by taking the stable one. None of "
        "these four measures of agreement should be above 1.",
        (
            ("Predictions", "RELRER = ETA / RHO"),
            ("Errors", "RELREE = √(1 − RHO²) / √(1 − ETA²)"),
            ("Weights, structures", "RELBG, RELFS = Σ a[j] b[j] / √(Σ a[j]² × Σ b[j]²)"),
        ),
        ("@relations", "@ratio"),
        tables.relations,
        (_Defect("T4", ("RELRER", "RELREE"), "@ratio"),),
    ),
)


def steps(watcher: TheophaniaWatcher, word: Word, outputs: Outputs) -> Iterator[Step]:
    if not outputs:
        return
    job, run = watcher.job, Run(watcher)

    @cache
    def with_repair(id: str) -> dict[_Stage, list[Table]]:
        """Keep only the tables, because a whole run holds many copies of every row."""
        options = {**job.options, "repairs": (*job["repairs"], id)}
        again = TheophaniaWatcher(replace(job, options=options), drawing=True)
        again.run(word)
        repaired = Run(again)
        found = {stage: stage.tables(repaired) for stage in _STAGES}
        again.before_line.clear()
        return found

    for number, stage in enumerate(_STAGES, 1):
        lines, main = stage.tags
        listing = Listing.of(legacy.theophania, lines, _ORIGIN).marking(main)
        step = Step(f"Stage {number}: {stage.title}", stage.purpose, stage.formulae, listing, [])
        step.path = [earlier.title for earlier in _STAGES[: number - 1]]
        if stage is _STAGES[-1]:
            step.text += f" {agreement(outputs)}"
        found = stage.tables(run)
        for defect in stage.defects:
            if defect.id in job["repairs"]:
                step.text += f" {defect.id} is repaired in this run."
                continue
            erratum = ERRATA[defect.id]
            step.alerts.append(f"{erratum.id}, a {erratum.kind}. {erratum.title}. {erratum.text}")
            step.listing = step.listing.marking(defect.tag)
            pairs = zip(found, with_repair(defect.id)[stage], strict=True)
            found = [_beside(table, repaired, defect) for table, repaired in pairs]
        if step.alerts:
            step.text += " The formulae are those of the repaired method."
        step.panels = list(map(_panel, found))
        yield step


def agreement(outputs: Outputs) -> str:
    """Say whether the two regressions agree, by figures that defect T4 does not affect.

    The predictions' correlation is the true ETA over RHO. That ETA is GAMA'Q over the standard
    deviation of the weighted sum, which is GAMA'S.
    """
    GAMA, Q, S = (
        [float(outputs[f"{name}[{j}]"]) for j in range(1, 6)] for name in ("GAMA", "Q", "S")
    )
    eta = float(np.dot(GAMA, Q) / np.dot(GAMA, S))
    predictions, weights = eta / (float(outputs["RHO"]) or math.nan), float(outputs["RELBG"])
    if math.isnan(predictions + weights):
        return "The two regressions cannot be compared, because a value is missing."
    if predictions < _CLOSE:
        verdict = "The two regressions do not agree closely"
    elif weights < _CLOSE:
        verdict = "The two regressions agree in their predictions, but not in their weights"
    else:
        verdict = "The two regressions agree"
    return (
        f"{verdict}: the predictions correlate by {predictions:.3f} (RELRER, with T4 repaired), "
        f"and the cosine between the weights is {weights:.3f} (RELBG). We count {_CLOSE} as close."
    )


def _beside(table: Table, repaired: Table, defect: _Defect) -> Table:
    """Follow each column that a defect acts on by the same column with that one repair."""
    columns = {}
    for name, cells in table.columns.items():
        if name not in defect.columns or table.of_measures:
            columns[name] = cells
            continue
        for cell, mended in zip(cells, repaired.columns[name], strict=True):
            cell.about += f" This is the macro's own value, with {defect.id}."
            cell.formula = None
            cell.marks.add("defect")
            mended.about += f" Here {defect.id} is repaired, and nothing else is changed."
            mended.marks.add("repaired")
        columns[f"{name} with {defect.id}"] = cells
        columns[f"{name} repaired"] = repaired.columns[name]
    return replace(table, columns=columns)


def _panel(table: Table) -> Panel:
    cells = [list(row) for row in zip(*table.columns.values(), strict=True)]
    return Panel(table.name, table.rows, list(table.columns), cells)
