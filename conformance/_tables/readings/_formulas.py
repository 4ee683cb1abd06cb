"""The model that a printout shows, as a formula, weights and a filter on the data."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import filterfalse
from typing import Any

from conformance._claims.tables._spelling import (
    INTERCEPT,
    is_intercept,
    outermost,
    response_of,
    split_formula,
)
from conformance._reports._text import counted
from conformance._tables.readings._names import Names, Part, Term
from conformance._tables.readings.content._drafts import Source
from modern._internals import (
    Formula,
    columns_in,
    design,
    hint,
    listing,
    option,
    parse,
    parse_expression,
    quote,
    spell,
)


@dataclass(frozen=True)
class Given:
    """What the user says, where the printout does not."""

    response: str | None = None
    formula: str | None = None
    weights: str | None = None
    where: str | None = None
    cluster: str | None = None
    absorb: Sequence[str] | None = None
    by_column: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # one value for each

    def of_column(self, *places: tuple[int, int]) -> "Given":
        """Return what is said of one model, from its place and the count in each way to count."""
        own: dict[str, Any] = {}
        for key, values in self.by_column.items():
            if not (fitting := [place for place, count in places if count == len(values)]):
                joined = ", with its effects joined by +" if key == "absorb" else ""
                raise ValueError(
                    f"{option(key)} has {len(values)} values, but the table has "
                    f"{counted(places[0][1], 'model')}: give one value for all{joined}, "
                    "or one for each"
                )
            own[key] = values[fitting[0]] or None
        return replace(self, **own)


@dataclass
class Shown:
    """What a printout shows of a model."""

    source: Source
    labels: Sequence[str]
    unlisted: Sequence[str] = ()
    headings: Sequence[str] = ()
    intercept: bool = True
    hides_terms: bool = False
    widths: Mapping[str, float] | None = None  # if the labels are whole terms, their df where known
    factors: Mapping[str, str] = field(default_factory=dict)  # the heading above a row, if any
    keeps_dot: bool = False  # whether the labels are too few to say what a dot stands for
    others: Sequence[str] = ()  # the labels of all the models in the paste, if they differ

    @property
    def is_whole(self) -> bool:
        """Whether a stated formula is this model's own, not one for all the models of a table."""
        return bool(self.source.formula) or not self.others


@dataclass
class Fitted:
    """A model in the names of the data. A label with no key has values that cannot be placed."""

    options: dict[str, Any]
    keys: dict[str, str] = field(default_factory=dict)


def resolve(shown: Shown, names: Names, given: Given) -> Fitted:
    """Match a model to the data, or raise a ValueError with the option that would settle it."""
    shown = replace(shown, others=()) if given.formula and "formula" in given.by_column else shown
    shown, given = _without_bars(shown, given)
    grouping = _grouping(shown.source, names, given)
    stated = _stated(shown, names, given)
    if "absorb" in grouping and shown.hides_terms and stated is None:
        # The effects may be all that is not shown, which the data must then bear out.
        shown, grouping = replace(shown, hides_terms=False), grouping | {"complete": False}
    terms = _terms(shown, names, stated, by_order=given.formula is not None)
    options = _sample(shown.source, names, given)
    response = _response(shown, names, given, stated, terms)
    _check_logarithm(shown.source, response)
    factors = {part.variable for term in terms.values() for part in term if part.is_factor}
    codes = _codes(shown, names, stated, terms)
    intercept = stated.intercept if stated and shown.is_whole else shown.intercept
    formula = partial(_formula, response, intercept, factors, names)
    if names.table is not None and (factors or options):
        levels = _levels(names, formula(codes), options)
        if shown.widths is None and not (stated and shown.is_whole):
            terms = _as_dummies(terms, levels, names)
            codes = _codes(shown, names, stated, terms)
    first = {"filter_first": True} if shown.source.filter_first and not given.where else {}
    return Fitted({"formula": formula(codes), **options, **grouping, **first}, _keys(shown, terms))


def _formula(
    response: str, intercept: bool, factors: set[Any], names: Names, codes: list[tuple[str, ...]]
) -> str:
    """Write a formula, in which a factor that the data code by numbers is declared."""
    numeric = (quote(name) for name in factors if name and not names.is_text(name))
    wrap = {code: f"factor({code})" for code in numeric}
    right = dict.fromkeys(":".join(wrap.get(code, code) for code in term) for term in codes)
    return f"{response} ~ {' + '.join(right) or '1'}{'' if intercept else ' - 1'}"


def _check_logarithm(source: Source, response: str) -> None:
    if "logged" in source.departures and not re.search("(?i)log|ln|^l_?", response):
        logged = option("response", f"log({response})")
        raise ValueError(f"a note says that the response is a logarithm: give {logged}")


def _without_bars(shown: Shown, given: Given) -> tuple[Shown, Given]:
    """Take the fixed effects and the clusters out of the printout's formula and the user's."""
    source = shown.source
    if source.formula:
        parts = split_formula(source.formula)
        source = replace(source, absorbed=parts.pop("absorb", source.absorbed), **parts)
    if given.formula:
        given = replace(given, **split_formula(given.formula))
    return replace(shown, source=source), given


def _grouping(source: Source, names: Names, given: Given) -> dict[str, Any]:
    """Return the clusters and the fixed effects: the printout's own, or else the user's.

    What the user says of a whole table holds `if_needed`, since its models often differ.
    """
    options: dict[str, Any] = {}
    own_cluster, users_cluster = ([x.cluster] if x.cluster else [] for x in (source, given))
    for key, own, users in (
        ("cluster", own_cluster, _columns_named("cluster", users_cluster, names)),
        ("absorb", source.absorbed, _columns_named("absorb", given.absorb or [], names)),
    ):
        found = [names.grouping(label) for label in own]
        is_for_column = users and {key, "formula"} & given.by_column.keys()
        if own and all(found) and not is_for_column:
            options[key] = list(dict.fromkeys(found))
        elif users:
            options[key] = users
            if key not in given.by_column:
                options.setdefault("if_needed", []).append(key)
        elif own and key == "absorb":
            lost = [label for label, name in zip(own, found, strict=True) if not name]
            raise ValueError(
                f"the printout has fixed effects for {listing(lost)}, which the data lack: name "
                f"the columns of all its effects with {option('absorb')}"
            )
    if "cluster" in options:
        options["cluster"] = options["cluster"][0]
    return options | ({"errors": "clustered"} if source.cluster and not source.errors else {})


def _columns_named(key: str, named: Sequence[str], names: Names) -> list[str | None]:
    """Return the columns that the user names with an option."""
    for name in filterfalse(names.variable, named):
        raise ValueError(
            f"{option(key)} names {name!r}, which the data lack: {hint(name, names.columns)}"
        )
    return list(dict.fromkeys(map(names.variable, named)))


def _stated(shown: Shown, names: Names, given: Given) -> Formula | None:
    """Return the formula of the printout's own call, or else the user's."""
    own = shown.source.formula
    has_dot = re.search(r"(?<![\w.`])\.(?![\w.`])", (own or "").partition("~")[2])
    if has_dot and shown.labels and not shown.keeps_dot:
        own = None  # the file may have columns that the dot did not stand for
    if given.formula:
        try:
            return parse(own or given.formula, names.columns)
        except ValueError:
            return parse(given.formula, names.columns)
    try:
        return parse(own, names.columns) if own else None
    except ValueError as error:
        advice = f"give the model in the data's names with {option('formula')}"
        raise ValueError(f"in the printout, {error}; or {advice}") from None


def _by_name(
    shown: Shown, names: Names, stated: Formula | None, by_order: bool
) -> dict[str, Term | None]:
    """Return the term that each label names in the data, or None if it names none."""
    known = names.columns if shown.source.habits.names_by_formula and not by_order else []
    if stated and shown.source.formula:
        known = list(stated.variables[1:])
    others = shown.others if by_order and not shown.source.formula else ()
    every = dict.fromkeys([*others, *shown.labels, *shown.unlisted])
    return {
        label: names.term(label, known, under=shown.factors.get(label, ""))
        for label in every
        if not is_intercept(label) or names.variable(label) in known
    }


def _terms(shown: Shown, names: Names, stated: Formula | None, by_order: bool) -> dict[str, Term]:
    found = _by_name(shown, names, stated, by_order)
    lost = [label for label, term in found.items() if not term and label not in shown.unlisted]
    if stated and by_order:
        found |= _by_columns(found, stated, names)
        found |= _by_order(lost, found, stated, names) if lost else {}
    if lost := [label for label in lost if label in shown.labels and found.get(label, ()) is None]:
        raise ValueError(
            f"the printout has {listing(lost)}, which the data lack "
            f"({hint(lost[0], names.columns)}). Give the model with {option('formula')}, in the "
            "data's names and the order of the rows, as 'log(y) ~ log(x/100) + I(z^2)'"
        )
    terms = {label: term for label, term in found.items() if term}
    if shown.source.has_lowest_bases:
        terms = _labels_in_order(terms, names)
    return {label: _coded(term, label, shown) for label, term in terms.items()}


def _labels_in_order(terms: dict[str, Term], names: Names) -> dict[str, Term]:
    """Match value labels to bare codes: the lowest is the base, and the rest rise."""
    pairs = [pair for label in terms for pair in re.findall(r"([^#=]+)=([^#]+)", label)]
    found = dict(terms)
    for factor in dict(pairs):
        labels = list(dict.fromkeys(level for other, level in pairs if other == factor))
        name = names.variable(factor)
        if name and not names.is_text(name) and len(labels) == len(names.levels(name)) - 1:
            codes = dict(zip(labels, names.levels(name)[1:], strict=True))
            for label, term in found.items():
                level = dict(re.findall(r"([^#=]+)=([^#]+)", label)).get(factor)
                known = names.term(f"{name}={codes[level]}") if level else None
                found[label] = tuple(
                    known[0] if known and p.in_doubt and p.variable == name else p for p in term
                )
    return found


def _coded(term: Term, label: str, shown: Shown) -> Term:
    """Mark the factors of a term, and those among them whose coding is in doubt."""
    if shown.widths is not None:
        wide = len(term) == 1 and term[0].variable and shown.widths.get(label, 1) > 1
        return (replace(term[0], is_factor=True),) if wide else term
    return tuple(replace(x, in_doubt=True) if x.is_factor and not x.level else x for x in term)


def _unnamed(found: dict[str, Term | None], stated: Formula) -> list[str]:
    """Return the formula's terms that no label names."""
    named = {frozenset(part.code for part in term) for term in found.values() if term}
    pairs = zip(stated.terms, stated.parts, strict=True)
    return [term for term, parts in pairs if frozenset(map(spell, parts)) not in named]


def _by_columns(
    found: dict[str, Term | None], stated: Formula, names: Names
) -> dict[str, Term | None]:
    """Take a label such as "ln(income)" for the formula's one term in that column."""

    def columns(code: str) -> set[str]:
        return set(columns_in(parse_expression(code, names.columns, "")))

    known = {spell(node) for parts in stated.parts for node in parts}
    free = [term for term in map(names.term, _unnamed(found, stated)) if term and len(term) == 1]
    paired: dict[str, Term | None] = {}
    for label, term in found.items():
        if term and len(term) == 1 and term[0].code not in known and not term[0].is_factor:
            same = [other for other in free if columns(other[0].code) == columns(term[0].code)]
            paired |= {label: same[0]} if len(same) == 1 and not same[0][0].is_factor else {}
    return paired


def _by_order(
    lost: list[str], found: dict[str, Term | None], stated: Formula, names: Names
) -> dict[str, Term | None]:
    """Pair the labels that name no variable with the formula's terms that no label names."""
    free = _unnamed(found, stated)
    if len({term.count(":") for term in free}) > 1:  # a formula puts its interactions last
        written = ["".join(term.split()) for term in outermost(stated.text.partition("~")[2], "+")]
        free.sort(key=lambda term: written.index(term) if term in written else len(written))
    # Rows below all the terms may hold something derived from them, and are left unclaimed.
    rest = lost[len(free) :]
    if len(free) > len(lost) or rest != list(found)[len(found) - len(rest) :]:
        return {}
    return dict.fromkeys(rest, ()) | dict(zip(lost, map(names.term, free), strict=False))


def _response(
    shown: Shown, names: Names, given: Given, stated: Formula | None, terms: dict[str, Term]
) -> str:
    if stated and shown.is_whole:
        return spell(stated.left)
    used = {part.code for label in shown.labels for part in terms.get(label, ())}
    for text in _titles(shown, given):
        unnamed = text == "y" and (given.response or stated)  # statsmodels' name for any array
        if (code := names.expression(text)) and code not in used and not unnamed:
            return code
    if stated:
        return spell(stated.left)
    if given.response:
        return spell(parse_expression(given.response, names.columns, option("response")))
    # A caption says "occupational prestige" for prestige. The data must then bear that out.
    own = shown.source.response or ""
    named = set(map(names.expression, own.split())) - {None, *used}
    if len(named) == 1 and not re.search(r"(?i)\b(log|ln|change|square)|[(/]", own):
        return str(named.pop())
    said = f"names {listing([own])}, which the data lack, as" if own else "does not name"
    raise ValueError(f"the printout {said} the response: give its column with {option('response')}")


def _titles(shown: Shown, given: Given) -> list[str]:
    """Return the texts that may name the response, with the likeliest first."""
    if given.response and "logged" in shown.source.departures:
        return []
    texts = list(reversed(shown.headings))
    if own := shown.source.response:
        texts += [own, own.split()[0]] if shown.source.is_output else [own]  # SAS adds its label
    opening = r"(?i)^(outcome|dependent variable|dep\. ?var\.?|DV|response) ?[:=] *"
    return [re.sub(opening, "", text) for text in texts]


def _codes(
    shown: Shown, names: Names, stated: Formula | None, terms: dict[str, Term]
) -> list[tuple[str, ...]]:
    """Return the terms of the formula, each as the spellings of its parts."""
    own = [*shown.labels, *shown.unlisted]
    listed = [tuple(part.code for part in terms[label]) for label in own if label in terms]
    if stated is None:
        if shown.hides_terms:
            raise ValueError(
                "the printout does not show every term of the model, or which column each number "
                f"is in: give the whole model with {option('formula')}, or its fixed "
                f"effects with {option('absorb')}"
            )
        return listed
    whole = [tuple(map(spell, parts)) for parts in stated.parts]
    if shown.is_whole:
        return whole
    shown_somewhere = {frozenset(p.variable or p.code for p in term) for term in terms.values()}
    hidden = [term for term in whole if _variables(term, names) not in shown_somewhere]
    return listed + hidden if shown.hides_terms else listed


def _variables(codes: tuple[str, ...], names: Names) -> frozenset[str]:
    parts = [part for code in codes for part in names.term(code) or ()]
    return frozenset(part.variable or part.code for part in parts)


def _sample(source: Source, names: Names, given: Given) -> dict[str, str]:
    """Return the weights and the filter."""
    weights = source.weights if given.weights is None else given.weights
    if weights == "":
        raise ValueError(f"the fit is weighted, but not by name: give {option('weights')}")
    if source.where == "" and given.where is None:
        raise ValueError(
            f"the fit uses only some of the rows: say which with {option('where')}, such as "
            f"'year > 1990', or give data with those rows alone and {option('where', 'TRUE')}"
        )
    where = given.where or _row_filter(source, names)
    # A row is not used if it lacks any variable that a selection could choose.
    needed = map(names.variable, source.candidates)
    if present := [f"!is.na({quote(name)})" for name in needed if name and names.has_gaps(name)]:
        where = " & ".join([f"({where})", *present] if where else present)
    if weights and (name := names.variable(weights)):
        weights = name
    return {key: text for key, text in (("weights", weights), ("where", where)) if text}


def _row_filter(source: Source, names: Names) -> str | None:
    if not source.where:  # a row of the header may give each column one level of a variable
        own = (names.level_under(label, text) for label, text in source.splits.items())
        return " & ".join(_is_level(part, names) for part in own if part) or None
    translate = source.habits.translate_filter
    return translate(source.where, names) if translate else source.where


def _levels(names: Names, formula: str, options: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """Return the levels in the rows that the model uses, and check its weights and its filter."""
    for key, text in options.items():
        try:
            design(names.table, f"{response_of(formula)} ~ 1", **{key: text})  # type: ignore[arg-type]
        except ValueError as error:
            raise ValueError(f"{error}; or give {option(key)} in place of {text!r}") from None
    return design(names.table, formula, **options).levels  # type: ignore[arg-type]


def _as_dummies(
    terms: dict[str, Term], levels: dict[str, tuple[str, ...]], names: Names
) -> dict[str, Term]:
    """Make a term of each level, for a factor of which more than one level is not listed."""
    parts = [part for term in terms.values() for part in term]
    doubtful = {part.variable for part in parts if part.in_doubt}
    listed = {(part.variable, part.level) for part in parts}
    partly = {
        name
        for name, every in levels.items()
        if name not in doubtful and sum((name, level) not in listed for level in every) > 1
    }

    def dummy(part: Part) -> Part:
        if part.variable not in partly or part.level is None:
            return part
        code = spell(parse_expression(f"as.numeric({_is_level(part, names)})", names.columns, ""))
        return Part(code, code)

    return {label: tuple(map(dummy, term)) for label, term in terms.items()}


def _is_level(part: Part, names: Names) -> str:
    """Write the condition that a row has a part's level."""
    level = (part.level or "").replace("\\", "\\\\").replace('"', '\\"')
    level = f'"{level}"' if names.is_text(part.variable or "") else level
    return f"{part.code} == {level}"


def _keys(shown: Shown, terms: dict[str, Term]) -> dict[str, str]:
    """Name each term, except those whose value depends on a coding that is in doubt."""
    mine = {label: terms.get(label, ()) for label in shown.labels}
    doubtful = [term for term in mine.values() if any(part.in_doubt for part in term)]
    beside = [{part.code for part in term if not part.in_doubt} for term in doubtful]
    return {
        label: ":".join(part.key for part in term) or INTERCEPT
        for label, term in mine.items()
        if (term or is_intercept(label)) and term not in doubtful
        if not any({part.code for part in term} <= others for others in beside)
    }
