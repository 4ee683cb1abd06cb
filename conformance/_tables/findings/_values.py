"""The right value of each entry of a claim."""

from typing import Any

import numpy as np

from conformance._claims.tables._read import Entry, TableClaim
from conformance._claims.tables._vocabulary import CHANGE
from conformance._tables.findings._conventions import UNKNOWN_STATISTIC, NotCheckable
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._samples import Sample
from conformance._tables.findings._selection import Contest
from conformance._tables.findings._statistics import Model, printed_change
from conformance._tables.findings._steps import Steps
from conformance._tables.findings._subsets import Subsets
from conformance._tables.findings._term_statistics import Term
from conformance._tables.findings._terms import INTERCEPT, find_columns, is_reference
from modern._internals import Floats, parse

_OF_ROWS: dict[str, Any] = {"min": np.min, "median": np.median, "max": np.max}


@np.errstate(all="ignore")
def value_of(evidence: Evidence, entry: Entry) -> Floats | Contest:
    """Return the entry's value in each version of the inputs, or the contest of a choice."""
    method = evidence.claim.method
    if entry.statistic == "other":
        raise NotCheckable(UNKNOWN_STATISTIC)
    try:
        if method in ("best-subsets", "stepwise"):
            if "search" not in evidence.cache:
                evidence.cache["search"] = (Steps if method == "stepwise" else Subsets)(evidence)
            found = evidence.cache["search"].value(entry)
        else:
            found = (_of_regression if method == "regression" else _of_variables)(evidence, entry)
    except np.linalg.LinAlgError:
        raise NotCheckable("the predictors are too nearly dependent") from None
    return found if isinstance(found, Contest) else np.atleast_1d(np.asarray(found, dtype=float))


def _model(evidence: Evidence, sample: Sample, listed: tuple[str, ...] = ()) -> Model:
    """Return the model of all a sample's columns. Of aliased ones, those `listed` are kept."""
    if (key := ("model", sample)) not in evidence.cache:
        found = {j for name in listed for j in find_columns(name, sample.columns, sample.levels)}
        every, shown = set(sample.every), found - {INTERCEPT}
        first, rest = (shown, every - shown) if shown else (every, set())
        kept = evidence.decide(
            ("independent", tuple(sample.columns)),
            lambda: sample.independent(tuple(sorted(first)), tuple(sorted(rest))),
        )
        evidence.cache[key] = Model(evidence, sample, kept), not shown <= set(kept)
    return evidence.cache[key][0]


def _of_regression(evidence: Evidence, entry: Entry) -> Any:
    claim, key = evidence.claim, entry.statistic
    if entry.term is None and evidence.assumed.fit_units == "given":
        evidence = evidence.before_rescaling
    sample = evidence.sample
    bases = {x for x in claim.untested_terms if is_reference(x, sample.columns, sample.levels)}
    if entry.term in bases:
        raise NotCheckable("it is the reference level of its factor")
    model = _model(evidence, sample, tuple(term for term in claim.terms if term not in bases))
    if entry.term is not None:
        return _of_term(evidence, model, entry)
    if key in CHANGE:
        earlier = _model(evidence, evidence.sample_of(_previous_formula(evidence)))
        return printed_change(earlier, model, entry)
    if key == evidence.assumed.count and evidence.dataset.data.n is None:
        raise NotCheckable("the sample size was taken from it")
    if key == "df_resid" and evidence.cluster and entry.value.value == model.clusters.count - 1:
        return model.clusters.count - 1  # it is printed as the second df of F
    return model.statistic(key)


def _of_term(evidence: Evidence, model: Model, entry: Entry) -> Any:
    claim, key, (kind, name, _) = evidence.claim, entry.statistic, entry.path
    if kind == "excluded":
        larger = f"{evidence.options['formula']} + {evidence.variable(name)}"
        model = _model(evidence, evidence.sample_of(larger))
    term = Term(model, find_columns(name, model.sample.columns, model.sample.levels))
    _, lists_aliased = evidence.cache["model", model.sample]
    if lists_aliased and len(term.columns) == 1 and not key.startswith(("seq", "df")):
        raise NotCheckable("the terms listed are aliased, so their coefficients are arbitrary")
    if key == "p" and not term.is_intercept and claim.layout[kind][name].keys() & {"b", "t"}:
        return term.p  # it is the p of t, whatever the type of the sums of squares beside it
    return term.statistic(claim.meaning(entry, evidence.assumed.bracket))


def _previous_formula(evidence: Evidence) -> str:
    """Return the block before a regression: the one named, the claim before, or the mean alone."""
    if "previous" in evidence.options:
        return evidence.options["previous"]
    blocks = [claim for claim in evidence.others if claim.method == "regression"]
    place = blocks.index(evidence.claim)

    def nests(smaller: TableClaim, larger: TableClaim) -> bool:
        a, b = (parse(claim.options["formula"], evidence.names) for claim in (smaller, larger))
        return a.response == b.response and set(a.terms) < set(b.terms)

    if place and nests(blocks[place - 1], evidence.claim):
        return blocks[place - 1].options["formula"]
    if place + 1 < len(blocks) and nests(evidence.claim, blocks[place + 1]):
        return f"{evidence.variable(evidence.formula.response)} ~ {int(evidence.formula.intercept)}"
    raise NotCheckable("the block before this one is not known: name it in `previous`")


def _of_variables(evidence: Evidence, entry: Entry) -> Any:
    key, (first, *second) = entry.statistic, map(evidence.variable, entry.path[1:])
    is_pair = bool(second) and second[0].casefold() != first.casefold()
    sample = evidence.sample_of(f"{first} ~ {second[0] if is_pair else 1}")
    model = _model(evidence, sample)
    if second and not is_pair:
        if key != "r":
            raise NotCheckable("a variable's correlation with itself has no test")
        return 1.0
    if second:
        return Term(model, sample.every).statistic(key)
    if key in _OF_ROWS:
        return _OF_ROWS[key](sample.rows.design.y)
    if key in ("n", "mean"):
        return model.statistic("n" if key == "n" else "mean_y")
    sd = model.statistic("sd_y")
    return sd / np.sqrt(model.n) if key == "se" else sd**2 if key == "variance" else sd
