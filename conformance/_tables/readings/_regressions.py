"""From the drafts of regressions to claims."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from conformance._claims.tables._spelling import INTERCEPT, is_intercept, outermost, response_of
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
from conformance._tables.readings.content._drafts import ANYONES, Model, Source
from modern._internals import parse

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
        claim = _fitted_claim(model, siblings, shown, fitted, None if unmatched else names, given)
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
    model: Model,
    siblings: list[Model],
    shown: Shown,
    fitted: Fitted,
    names: Names | None,
    given: Given,
) -> Claim:
    assign_step_estimates(model, siblings, fitted, names)
    decide_scale(model, fitted, names)
    withhold_doubtful(model, fitted, names is not None)
    claim = _claim(model, fitted, names is not None)
    if excluded := _excluded(model, names):
        claim["printed"]["excluded"] = excluded
    if names is None and (complete := _is_complete(model, shown)) is not None:
        claim["complete"] = complete
    if names and (model.fit or model.source).departures & {"centred", "rescaled"}:
        claim["rescaled"] = True
    if names and "cp" in model.values and (full := _full(model, claim, names, given)):
        claim["full"] = full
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
        earlier = next((other for other in reversed(kept) if _is_same_fit(model, other)), None)
        if earlier and model.source is not earlier.source:
            if _absorbs(earlier, model):
                continue
            _inherit(model, earlier)
        is_table = any(not part.startswith("statement") for part in model.parts)
        alone = (bare or is_table) and (len(models) == 1 or len(model.values) > 4)
        is_enough = has_formula or len(model.values) > 2
        if model.terms or model.source.formula or (alone and is_enough):
            kept.append(model)
    return kept


def _is_same_fit(model: Model, earlier: Model) -> bool:
    mine, theirs = model.source, earlier.source
    if mine.name and theirs.name:
        return mine.name == theirs.name and mine.formula in (None, theirs.formula)
    if mine.formula or mine.response not in (None, theirs.response) or not model.terms:
        return False
    labels = {*earlier.terms, *earlier.unlisted}
    if model.by_term:
        stems = [outermost(label, ":")[0] for label in model.terms]
        others = [label for label in labels if not is_intercept(label)]
        return all(any(label.startswith(stem) for label in others) for stem in stems) and all(
            label.startswith(tuple(stems)) for label in others
        )
    further = not model.has("b") or mine.errors is not None or mine.habits is ANYONES
    return further and theirs.habits.reports_in_parts and {*model.terms, *model.unlisted} == labels


def _absorbs(earlier: Model, model: Model) -> bool:
    """Add intervals, VIFs or statistics to a summary, so that each can be held against the rest."""
    if model.by_term or earlier.by_term or model.source.errors != earlier.source.errors:
        return False
    if not set(model.terms) <= set(earlier.terms) or set(model.values) & set(earlier.values):
        return False
    if any(set(values) & set(earlier.terms[label]) for label, values in model.terms.items()):
        return False
    for label, values in model.terms.items():
        earlier.terms[label] |= values
    earlier.values |= model.values
    earlier.level = model.level or earlier.level
    return True


def _inherit(model: Model, earlier: Model) -> None:
    mine, theirs = model.source, earlier.source
    for field in ("formula", "response", "weights", "where", "intercept"):
        if getattr(mine, field) is None:
            setattr(mine, field, getattr(theirs, field))
    mine.habits = theirs.habits if mine.habits is ANYONES else mine.habits
    mine.recoded |= theirs.recoded
    if model.by_term and not mine.formula and earlier.has("b"):
        model.has_intercept = earlier.lists_intercept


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
    hidden = model.hides_terms or source.hides_terms or bool(is_short)
    hidden |= model.block in source.hiding_columns or not model.terms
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
    """Return how many more terms there are than rows, if the degrees of freedom agree on that."""
    counts = {key: magnitude(values[0]) for key, values in model.values.items() if "df_" in key}
    if "n" in model.values:
        counts.setdefault("df_total", magnitude(model.values["n"][0]) - 1)
    if model.by_term or (model.fit or model.source).absorbed or "df_model" not in counts:
        return None
    spare = (0,) if model.lists_intercept else (0, 1)
    if {"df_resid", "df_total"} <= set(counts) and (
        counts["df_model"] + counts["df_resid"] - counts["df_total"] not in spare
    ):
        return 0
    return counts["df_model"] - len(model.slopes)


def _full(model: Model, claim: Claim, names: Names, given: Given) -> str | None:
    """Return the model whose variance the Cp of a selection's step uses."""
    terms = [names.expression(label) for label in model.source.candidates]
    if model.source.knows_candidates and terms and all(terms):
        return f"{response_of(claim['formula'])} ~ {' + '.join(map(str, terms))}"
    return given.formula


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


def _claim(model: Model, fitted: Fitted, has_data: bool) -> Claim:
    source = model.source
    claim: Claim = {"method": "regression", **_label(model, fitted), **fitted.options}
    errors = model.errors or source.errors
    level = model.level or source.level if model.has("lower") or model.has("beta_lower") else None
    claim |= {"errors": errors} if errors and not model.by_term else {}
    claim |= {"level": level} if level else {}
    claim |= shared_options(
        source, model.has_stars or model.has("stars") or any("stars" in key for key in model.values)
    )
    printed: dict[str, Any] = {key: v[0] if len(v) == 1 else v for key, v in model.values.items()}
    terms = _printed_terms(model, fitted, has_data)
    claim |= {"may_be_negative": keys} if (keys := may_be_negative(terms)) else {}
    return claim | {"printed": ({"terms": terms} if terms else {}) | printed}


def _label(model: Model, fitted: Fitted) -> Claim:
    source = model.source
    label = model.title or source.formula or fitted.options.get("formula") or source.response
    if not label:
        return {}
    label = f"{model.panel}, {label}" if model.panel else label
    return {"label": label if len(label) <= 60 else label[:57] + "..."}


def _printed_terms(model: Model, fitted: Fitted, has_data: bool) -> dict[str, dict[str, Printed]]:
    terms = {
        key: values if label in model.untested else _with_stars(model, values)
        for label, key in fitted.keys.items()
        if (values := model.terms[label])
    }
    return _in_order(terms) if model.by_term and has_data else terms


def shared_options(source: Source, has_stars: bool) -> Claim:
    options: Claim = {"stars": legend} if (legend := legend_of(source)) and has_stars else {}
    options |= {"tails": 1} if source.tails else {}
    return options | ({"rounded_twice": True} if source.habits.rounds_twice else {})


def _with_stars(model: Model, values: dict[str, Printed]) -> dict[str, Printed]:
    """In a table with stars, a term without any is claimed to have none."""
    tested = [values[key] for key in ("p", "b", "beta") if key in values]
    if not model.has_stars or "stars" in values or not tested:
        return values
    line, _, end = tested[0].place
    return values | {"stars": Printed("none", (line, end, end))}


def _in_order(terms: dict[str, dict[str, Printed]]) -> dict[str, dict[str, Printed]]:
    """Leave out sequential tests that follow another order than a formula's, as patsy's may."""
    keys = list(terms)
    usual = sorted(keys, key=lambda key: len(outermost(key, ":")))
    return {
        key: {k: v for k, v in terms[key].items() if same or not k.startswith("sequential")}
        for j, key in enumerate(keys)
        for same in [usual[j] == key and set(usual[:j]) == set(keys[:j])]
    }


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
    if "formula" in claim:
        small, large = parse(before[1]["formula"]), parse(claim["formula"])
        terms = [{frozenset(term) for term in formula.parts} for formula in (small, large)]
        return small.response == large.response and terms[0] < terms[1]
    slopes = [set(block.slopes) for block in (before[0], model)]
    return slopes[0] < slopes[1] or not slopes[1]
