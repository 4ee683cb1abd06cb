"""Tables that are not one plain fit: a model for each row, or a departure that a note declares."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from conformance._claims.tables._spelling import is_intercept, may_be_product, outermost
from conformance._tables.grids._tokens import magnitude
from conformance._tables.readings._formulas import Fitted
from conformance._tables.readings._names import Names
from conformance._tables.readings.content._drafts import Model

_CRUDE = re.compile(r"(?i)\b(univaria\w+|bivaria\w+|crude|unadjusted|simple)\b")
_STANDARDIZED = re.compile(r"(?i)\b(std|standardi[sz]ed)\b")
_RESAMPLED = re.compile(r"(?i)bootstrap|indirect")
_NO_COEFFICIENT = re.compile(r"(?i)[(\[](range|IQR|interquartile|min\W+max|ratio)\b")
_CONSTANT = re.compile(r"(?i)\b(intercepts?|const|[ck]onstante?)\b|_cons")  # often left unmarked
_OF_THE_MEAN = ("r", "r2", "adj_r2", "f", "p", "ss_model", "ss_total", "ms_model", "mean_y")


def by_rows(model: Model, models: list[Model], names: Names | None) -> Iterator[Model]:
    """Yield the model, or one for each of its rows if each is a regression of its own."""
    siblings = [other for other in models if other.source is model.source]
    slopes = model.slopes
    fits = [magnitude(v["r2"]) for k, v in model.row_values.items() if "r2" in v and k in slopes]
    varies = len(set(fits)) > 1
    titled = [
        any(map(_CRUDE.search, (*other.headings, other.estimate_heading)))
        for other in (model, *siblings)
    ]
    noted = "separate" in model.source.departures and not any(titled) and len(siblings) == 1
    is_cumulative = (
        fits == sorted(fits) and len(fits) == len(slopes) and "r2_change" in model.values
    )
    if titled[0] or noted or (varies and not is_cumulative):
        yield from _separate(model, slopes, names)
    elif varies:
        yield from _cumulative(model, slopes)
    else:
        yield model


def _part(model: Model, labels: list[str], own: list[str], title: str) -> Model:
    """Return a model of these terms, with the statistics that stand beside some of them."""
    rows = [model.row_values.get(label, {}) for label in own]
    values = {key: [value] for row in rows for key, value in row.items()}
    terms = {label: model.terms[label] if label in own else {} for label in labels}
    return replace(model, terms=terms, values=values, title=title, unlisted=[], withheld={})


def _separate(model: Model, slopes: list[str], names: Names | None) -> Iterator[Model]:
    groups: dict[str, list[str]] = {}
    for label in slopes:  # the levels of a factor are in one model
        term = names and names.term(label, under=model.factors.get(label, ""))
        groups.setdefault((term and term[0].level and term[0].variable) or label, []).append(label)
    return (_part(model, labels, labels, f"{name} alone") for name, labels in groups.items())


def _cumulative(model: Model, slopes: list[str]) -> Iterator[Model]:
    for j, label in enumerate(slopes, 1):
        step = _part(model, slopes[:j], [label], f"Step {j}")
        if j < len(slopes):
            step.step_estimates = {label: step.terms[label]}
            step.terms[label] = {}
        yield step


def withhold_doubtful(model: Model, fitted: Fitted, has_data: bool) -> None:
    """Leave unclaimed what a declared departure, or an unknown coding, would change."""
    source = model.fit or model.source
    said = source.departures
    _withhold_tests(model)
    for label, values in model.terms.items():
        if label not in fitted.keys:
            model.withhold(values, values, "it depends on a coding that the data do not show")
        if "absolute" in said and "t" in values:
            values["abs_t"] = values.pop("t")
        is_indirect = _RESAMPLED.search(f"{model.factors.get(label, '')} {label}")
        if "resampled" in said or is_indirect:
            model.withhold(values, ("lower", "upper", "beta_lower", "beta_upper"), "resampled")
        is_median = "medians" in said and not (model.is_named or source.is_output)
        if is_median or _NO_COEFFICIENT.search(label):
            model.withhold(values, ("lower", "upper"), "it may not be a coefficient's interval")
    if "offset" in said:
        model.withhold(model.values, _OF_THE_MEAN, "the model has an offset")
    if "scaled weights" in said:
        model.withhold(model.values, set(model.values) - {"n"}, "the program scales its weights")
    if has_data and model.by_term:
        _withhold_sums(model, fitted)


def _withhold_tests(model: Model) -> None:
    """Leave out the p-values and marks of other tests, and a lack of marks that says nothing."""
    for values, below in pairwise(model.terms.values()):
        if "p" not in below and below.keys() & {"se", "lower"}:
            model.withhold(values, ["p"], "it may be the test of the rows below too")
    for label, values in model.terms.items():
        if reason := _other_tests(model, label):
            model.withhold(values, ("p", "stars"), reason)
        elif "corrected threshold" in (model.fit or model.source).departures:
            model.withhold(values, ["stars"], "corrected for multiple tests")
        elif is_intercept(label) or not _CONSTANT.search(label):
            continue
        model.untested.add(label)


def _other_tests(model: Model, label: str) -> str | None:
    source = model.source
    if "other tests" in source.departures:
        return "it is not from a t test"
    if "transformed" in source.departures and not (model.is_named or source.is_output):
        return "it may be a test on another scale than the estimate's"
    if "corrected" in source.departures:
        return "corrected for multiple tests"
    # Standardizing changes the tests of the intercept, and of the terms within a product.
    is_alone = model.has("b") != model.has("beta")
    is_changed = is_intercept(label) or any(map(may_be_product, model.terms))
    if is_alone and is_changed and _STANDARDIZED.search(model.estimate_heading):
        return "it may be the test of the model before it was standardized"
    if "mixed tails" in source.departures or (source.tails and is_intercept(label)):
        return "one-tailed or two-tailed"
    return None


def _withhold_sums(model: Model, fitted: Fitted) -> None:
    """Leave out the tests of terms that depend on the contrasts, or on the program's order."""
    is_type_three = model.lists_intercept or not model.source.habits.names_by_formula
    parts = {label: set(outermost(key, ":")) for label, key in fitted.keys.items()}
    orders = list(map(len, parts.values()))
    for j, (label, own) in enumerate(parts.items()):
        values = model.terms[label]
        is_within = is_intercept(label) or any(own < other for other in parts.values())
        if is_type_three and is_within and "ss" in values:
            model.withhold(values, set(values) - {"df"}, "it depends on the contrasts")
        if max(orders[: j + 1]) > min(orders[j:]):  # a formula would put the interaction later
            tests = [key for key in values if key.startswith("sequential")]
            model.withhold(values, tests, "it follows another order than a formula's")
