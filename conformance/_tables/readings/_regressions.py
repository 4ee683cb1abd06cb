"""From the drafts of regressions to claims."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from conformance._claims.tables._spelling import INTERCEPT, is_intercept, response_of
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._tokens import magnitude
from conformance._tables.readings._departures import by_rows, withhold_doubtful
from conformance._tables.readings._formulas import Fitted, Given, Shown, resolve
from conformance._tables.readings._meanings import (
    assign_step_estimates,
    decide_scale,
    name_brackets,
)
from conformance._tables.readings._names import Names
from conformance._tables.readings._second_readings import choose_readings, may_be_negative
from conformance._tables.readings._stars import legend_of, place_stars
from conformance._tables.readings.content._drafts import Model, Source

Claim = dict[str, Any]


def regression_claims(
    models: list[Model], names: Names | None, given: Given, *, bare: bool
) -> Iterator[tuple[int, Claim]]:
    """Yield each claim with the line at which it begins. Its values are still `Printed`.

    A model that does not match the data is claimed without them, and its claim says why in
    `unmatched`. `bare` statistics, with no table, are claimed only if that is asked for.
    """
    before: tuple[Model, Claim] | None = None
    kept = _separate_fits(
        _joined(models, names is not None and given.formula is not None, bare), names
    )
    columns = list(dict.fromkeys(other.column for other in kept))
    for place, model in enumerate(kept):
        siblings = [other for other in kept if other.source is model.source]
        name_brackets(model)
        choose_readings(model, has_data=names is not None)
        _take_from_command(model, siblings)
        numbered = len(siblings) > 1 and not model.by_term
        model.title = model.title or (f"Model {model.block}" if numbered else "")
        shown, unmatched = _shown(model, siblings), {}
        try:
            own = given.of_column((place, len(kept)), (columns.index(model.column), len(columns)))
            fitted = _without_data(model, shown) if names is None else resolve(shown, names, own)
        except ValueError as error:
            fitted, unmatched = _without_data(model, shown), {"unmatched": str(error)}
        claim = _fitted_claim(model, siblings, shown, fitted, None if unmatched else names)
        _name_previous_block(model, claim, before)
        claim |= {"column": columns.index(model.column) + 1} if len(columns) > 1 else {}
        claim |= {"printed": claim.pop("printed"), "withheld": model.withheld, **unmatched}
        if claim["printed"] or model.withheld:
            yield model.line, claim
            before = model, claim


def _separate_fits(models: list[Model], names: Names | None) -> list[Model]:
    """Place each table's stars, and then divide the models whose rows are fits of their own."""
    for source in {id(model.source): model.source for model in models}.values():
        place_stars([model for model in models if model.source is source])
    return [part for model in models for part in by_rows(model, models, names)]


def _fitted_claim(
    model: Model, siblings: list[Model], shown: Shown, fitted: Fitted, names: Names | None
) -> Claim:
    assign_step_estimates(model, siblings, fitted, names)
    decide_scale(model, fitted, names)
    withhold_doubtful(model, fitted, names is not None)
    claim = _claim(model, fitted)
    if excluded := _excluded(model, names):
        claim["printed"]["excluded"] = excluded
    if names is None and (complete := _is_complete(model, shown)) is not None:
        claim["complete"] = complete
    if names and (model.fit or model.source).departures & {"centred", "rescaled"}:
        claim["rescaled"] = True
    return claim | {"reading": "layout" if _is_whole(model) else "guessed"}


def _is_whole(model: Model) -> bool:
    """Say whether this is a program's own layout, with a row read for each of the model's df.

    Without an intercept, each program has its own idea of R2 and of the df.
    """
    is_read = model.source.is_output and model.lists_intercept and all(model.terms.values())
    return bool(is_read) and _unlisted_terms(model) == 0


def _joined(models: list[Model], has_formula: bool, bare: bool) -> list[Model]:
    """Join further output on a fit to its summary, and drop statistics that belong to no model."""
    kept: list[Model] = []
    for model in models:
        model.terms = model.terms or {label: {} for label in model.predictors}
        if earlier := next((other for other in reversed(kept) if _adds_to(model, other)), None):
            for label, values in model.terms.items():
                earlier.terms[label] |= values
            earlier.values |= model.values
            earlier.level = model.level or earlier.level
            continue
        is_table = any(not part.startswith("statement") for part in model.parts)
        alone = (bare or is_table) and (len(models) == 1 or len(model.values) > 4)
        is_enough = has_formula or len(model.values) > 2
        if model.terms or model.source.formula or (alone and is_enough):
            kept.append(model)
    return kept


def _adds_to(model: Model, earlier: Model) -> bool:
    """Say whether a model holds only more intervals, VIFs or statistics of an earlier fit."""
    mine, theirs = model.source, earlier.source
    if mine.name and theirs.name:
        is_same_fit = mine.name == theirs.name
    else:
        has_same_terms = {*model.terms, *model.unlisted} == {*earlier.terms, *earlier.unlisted}
        is_same_fit = theirs.habits.reports_in_parts and has_same_terms and not mine.formula
    if not is_same_fit or mine is theirs or mine.errors != theirs.errors:
        return False
    rows: list[tuple[dict[str, Any], Any]] = [(model.values, earlier.values)]
    rows += [(values, earlier.terms.get(label)) for label, values in model.terms.items()]
    is_new = all(old is not None and new.keys().isdisjoint(old) for new, old in rows)
    return is_new and not (model.by_term or earlier.by_term)


def _take_from_command(model: Model, siblings: list[Model]) -> None:
    """Give a column of a table the weights and the filter of the fit that the command names."""
    fits = model.source.columns
    for fitted in (model.source, *fits[-len(siblings) :]):
        fitted.check_scope()
    if len(fits) == len(siblings):
        fit = fits[next(j for j, sibling in enumerate(siblings) if sibling is model)]
        taken = ("formula", "weights", "where", "cluster", "absorbed", "filter_first", "habits")
        model.headings = model.headings or [response for response in (fit.response,) if response]
        model.errors = model.errors or fit.errors
        model.fit = replace(model.source, **{key: getattr(fit, key) for key in taken})
    if model.cluster or model.absorbed or model.errors:  # its own column outweighs a note
        source = model.fit or model.source
        cluster = model.cluster or (source.cluster if model.errors in (None, "clustered") else None)
        model.fit = replace(source, cluster=cluster, absorbed=model.absorbed or source.absorbed)
    if model.splits:
        model.fit = replace(model.fit or model.source, splits=model.splits)


def _shown(model: Model, models: list[Model]) -> Shown:
    source = model.fit or model.source
    is_short = (_unlisted_terms(model) or 0) > 0 and {"n", "df_total"} & model.values.keys()
    hidden = model.hides_terms or source.hides_terms or bool(is_short) or not model.terms
    widths = None
    if model.by_term:
        widths = {k: magnitude(v["df"]) for k, v in model.terms.items() if "df" in v}
    others = list(dict.fromkeys(label for sibling in models for label in sibling.terms))
    others = others if len({(frozenset(m.terms), m.hides_terms) for m in models}) > 1 else []
    headings = [*model.headings, model.panel] if model.panel else model.headings
    intercept = model.lists_intercept or _has_intercept(model, source)
    shown = Shown(source, list(model.terms), model.unlisted, headings, intercept, hidden)
    return replace(shown, widths=widths, others=others, factors=model.factors)


def _has_intercept(model: Model, source: Source) -> bool:
    """Say whether a model that lists no intercept has one. A program's output would list it."""
    stated = source.intercept if model.has_intercept is None else model.has_intercept
    if stated is not None:
        return stated
    if source.formula:
        return not re.search(r"- ?1\b|[~+] ?0\b", source.formula)
    return not (source.is_output and (model.has("b") or model.has("lower")))


def _unlisted_terms(model: Model) -> float | None:
    """Return how many more terms there are than rows, if the degrees of freedom tell."""
    if model.by_term or (model.fit or model.source).absorbed or "df_model" not in model.values:
        return None
    return magnitude(model.values["df_model"][0]) - len(model.slopes)


def _excluded(model: Model, names: Names | None) -> dict[str, dict[str, Printed]]:
    found = {names.variable(k) if names else k: values for k, values in model.excluded.items()}
    return {key: values for key, values in found.items() if key and values}


def _without_data(model: Model, shown: Shown) -> Fitted:
    keys: dict[str, str] = {}
    for label in model.terms:
        key, repeats = label.rstrip("'"), len(label) - len(label.rstrip("'"))
        if repeats and key in model.terms:  # a level that two factors share
            key = f"{model.factors[label]}: {key}" if label in model.factors else key
            key += f" ({repeats + 1})" if key in keys.values() else ""
        else:
            key = INTERCEPT if is_intercept(label) else label
        keys[label] = key
    weights = shown.source.weights
    return Fitted({} if weights is None else {"weights": weights or "unnamed"}, keys)


def _is_complete(model: Model, shown: Shown) -> bool | None:
    """Say whether the terms listed are all that the model has, if the printout shows that."""
    unlisted_intercept = shown.intercept and not model.lists_intercept
    if shown.source.absorbed:
        return False
    if shown.hides_terms or model.by_term or unlisted_intercept or not all(model.terms.values()):
        return False
    if _unlisted_terms(model):  # statsmodels lists aliased terms too
        return False
    return True if shown.source.is_output else None


def _claim(model: Model, fitted: Fitted) -> Claim:
    source = model.source
    claim: Claim = {"method": "regression", **_label(model, fitted), **fitted.options}
    errors = model.errors or source.errors
    level = model.level or source.level if model.has("lower") or model.has("beta_lower") else None
    claim |= {"errors": errors} if errors and not model.by_term else {}
    claim |= {"level": level} if level else {}
    claim |= shared_options(source)
    printed: dict[str, Any] = {key: v[0] if len(v) == 1 else v for key, v in model.values.items()}
    terms = {key: _with_stars(model, k) for k, key in fitted.keys.items() if model.terms[k]}
    claim |= {"may_be_negative": keys} if (keys := may_be_negative(terms)) else {}
    return claim | {"printed": ({"terms": terms} if terms else {}) | printed}


def _label(model: Model, fitted: Fitted) -> Claim:
    source = model.source
    label = model.title or source.formula or fitted.options.get("formula") or source.response
    if not label:
        return {}
    label = f"{model.panel}, {label}" if model.panel else label
    return {"label": label if len(label) <= 60 else label[:57] + "..."}


def shared_options(source: Source) -> Claim:
    options: Claim = {"stars": legend} if (legend := legend_of(source)) else {}
    options |= {"tails": 1} if source.tails else {}
    return options | ({"rounded_twice": True} if source.habits.rounds_twice else {})


def _with_stars(model: Model, label: str) -> dict[str, Printed]:
    """In a table with stars, a term without any is claimed to have none."""
    values = model.terms[label]
    tested = [values[key] for key in ("p", "b", "beta") if key in values]
    if not model.has_stars or label in model.untested or "stars" in values or not tested:
        return values
    line, _, end = tested[0].place
    return values | {"stars": Printed("none", (line, end, end))}


def _name_previous_block(model: Model, claim: Claim, before: tuple[Model, Claim] | None) -> None:
    """Name the block before, or leave the changes unclaimed if no block is nested in this one."""
    printed = claim["printed"]
    changes = [key for key in printed if "change" in key]
    if not changes:
        return
    first = bool(re.fullmatch(r"\w+ [1I]", model.title))
    texts = [[value.text for value in model.values.get(key, ())] for key in ("r2", "r2_change")]
    if before and not first and _is_nested(before, model, claim):
        claim |= {"previous": before[1]["formula"]} if "formula" in claim else {"nested": True}
    elif (first or texts[0] == texts[1] != []) and ("formula" in claim or not before):
        if "formula" in claim:
            claim["previous"] = f"{response_of(claim['formula'])} ~ 1"
    else:
        for key in changes:
            del printed[key]


def _is_nested(before: tuple[Model, Claim], model: Model, claim: Claim) -> bool:
    """A printed change shows one response. The rows are the same unless the n differ."""
    sizes = {block.values["n"][0].text for block in (before[0], model) if "n" in block.values}
    if len(sizes) > 1 or ("formula" in claim) != ("formula" in before[1]):
        return False
    slopes = [set(block.slopes) for block in (before[0], model)]
    return slopes[0] < slopes[1] or not slopes[1]
