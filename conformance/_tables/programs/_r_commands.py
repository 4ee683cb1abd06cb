"""R's commands, as far as they describe a model. They are only read, never run."""

import re
from collections.abc import Callable
from functools import partial

from conformance._claims.tables._spelling import outermost, response_of
from conformance._tables.grids._cells import BAR, Line
from conformance._tables.grids._scope import Kind, Scope
from conformance._tables.grids._sections import Section
from conformance._tables.readings.content._drafts import Habits, ReaderState, Source

REPORTS = (
    "summary|print|anova|Anova|confint|coeftest|coefci|tidy|glance|coef|coefficients|vif|drop1|add1"
    "|step|stepAIC|update|kable|xtable|round|which.max|which.min"
)
TABULATES = "stargazer|screenreg|texreg|modelsummary|msummary|apa.reg.table|etable"
FITS = r"(?<![\w.])(lm|aov|glm|lm_robust|feols|felm|regsubsets(?:\.formula)?)\("
# A heading may be a call that was cut short with dots. That is no command.
CODE = (
    r"> .*[($]|>\s*$|[\w.]+ *<- *\S|[\w.]+ *= *(?:lm|summary|regsubsets|step)\(|[\w.]+\$\w+\s*$"
    rf"|(?!.*\.\.\d*$)(?:\w+::)?(?:{FITS}|(?:{REPORTS}|{TABULATES}|library)\((?![^)]*\) +[-0-9(]))"
)
OTHER_MODELS = {
    Kind.MIXED: r"\b[gn]?lmer?\(",
    Kind.CHOICE: r"\b(?:polr|multinom|clm)\(",
    Kind.PROBIT: r"link ?= ?\W?probit|binomial\(\W?probit",
    Kind.NEGATIVE_BINOMIAL: r"\b(?:glm\.nb|fenegbin)\(",
    Kind.POISSON: r"family ?= ?\W?(?:quasi)?poisson|\bfepois\(",
    Kind.LOGIT: r"family ?= ?\W?(?:quasi)?binomial",
    Kind.SURVIVAL: r"\b(?:coxph|survreg)\(",
    Kind.INSTRUMENTS: r"\b(?:ivreg|iv_robust|tsls)\("
    r"|\bfe(?:ols|lm)\((?!.*\.\.)[^~]*~[^~,]*\|[^~,]*~",
    Kind.PANEL: r"\bplm\(",
    Kind.QUANTILE: r"\brq\(",
    Kind.M_ESTIMATED: r"\b(?:rlm|lmrob)\(",
    Kind.GLS: r"\b(?:gls|geeglm)\(",
    Kind.NONLINEAR: r"\bnls\(",
    Kind.ADDITIVE: r"\bgam\(",
    Kind.PENALIZED: r"\b(?:glmnet|lm\.ridge)\(",
    Kind.SURVEY: r"\bsvyglm\(",
    Kind.BAYESIAN: r"\b(?:stan_glm|brm)\(",
    Kind.GLM: r"gaussian\((?:link ?= ?)?\W?(?:log|inverse)|\bfeglm\(|^(?:GL)?ML? estimation",
}
HABITS = Habits(names_by_formula=True, reports_in_parts=True, rounds_twice=True)
_SCOPE = Scope([OTHER_MODELS])
_ARGUMENTS = {
    "lm": ("formula", "data", "subset", "weights"),
    "glm": ("formula", "family", "data", "weights", "subset"),
    "lm_robust": ("formula", "data", "weights", "subset"),
}
_MAX_LINES = 200  # in a command


def command(lines: list[Line], at: int) -> Callable[[ReaderState], None] | None:
    text = lines[at].text.lstrip()
    if not re.match(rf"{CODE}|> |Call: *\w", text):
        return None
    is_echo = ("Call:" in text or "formula =" in text) and text[0] != ">" and "<-" not in text
    return partial(_r_call if is_echo else _r_command, _take_r(lines, at))


def goes_on(text: str, section: Section) -> bool:
    """Say whether a command reports on the fit that a section is about."""
    objects = set().union(*map(_objects, section.commands))
    if re.search(r"~|\bsummary\(.*\)(?!\$)\s*$", text) and not re.search("step|update", text):
        return "~" not in text and not section.has_results and bool(objects & _objects(text))
    is_report = re.search(rf"\b({REPORTS})\(|\$", text)
    return bool(is_report) and (not objects or bool(objects & _objects(text)))


def _objects(command: str) -> set[str]:
    found = re.findall(rf"([\w.]+) *(?:<-|\$)|\b(?:{REPORTS})\( *([\w.]+)(?![\w.(])", command)
    return {a or b for a, b in found}


def _take_r(lines: list[Line], at: int) -> str:
    text = ""
    for line in lines[at : at + _MAX_LINES]:
        if text and line.is_blank:
            break
        text += " " + re.sub(r"^\s*(?:[>+] |Call:)|\s#.*", "", line.text).strip()
        line.consume()
        if text.count("(") <= text.count(")"):
            break
    return text.strip().replace(BAR, "|").replace("\t", " ")


def _arguments(text: str, order: tuple[str, ...]) -> dict[str, str]:
    """Return the arguments of an R call by name, given the text after its bracket."""
    named, bare = {}, []
    for argument in outermost(text, ","):
        if match := re.fullmatch(r"([\w.]+) *=(?!=) *(.*)", argument):
            full = (name for name in order if name.startswith(match[1]))
            named[next(full, match[1])] = match[2]
        else:
            bare.append(argument)
    return named | dict(zip((name for name in order if name not in named), bare, strict=False))


def _fitted(text: str) -> Source | None:
    """Return what a call of lm or regsubsets says."""
    if not (call := re.search(FITS, text)):
        return None
    given = _arguments(text[call.end() :], _ARGUMENTS.get(call[1], _ARGUMENTS["lm"]))
    formula = given.get("formula", given.get("x", ""))
    source = Source(command=text, habits=HABITS, weights=given.get("weights"))
    if re.fullmatch(r"[^~\"']+~.+", formula) and not re.match(r"[\w.]*formula\(", formula):
        source.formula, source.response = formula, response_of(formula)
        _take_offsets(source, given.get("offset"))
    filters = [x for x in (_rows_of(given.get("data", "")), given.get("subset")) if x is not None]
    if filters:
        joined = "({}) & ({})".format(*filters) if filters[1:] else filters[0]
        source.where = joined if all(filters) else ""
    source.filter_first = bool(source.where) and "subset" not in given
    if call[1] in ("lm_robust", "feols", "felm"):
        source.cluster = given.get("clusters", given.get("cluster", "")).strip("~\"' ") or None
        source.errors = "clustered" if source.cluster else "unstated"
        source.absorbed = re.findall(r"[\w.]+", given.get("fixed_effects", ""))
    return source


def _take_offsets(source: Source, argument: str | None) -> None:
    """Subtract the offsets from the response."""
    left, _, right = (source.formula or "").partition("~")
    terms = outermost(right, "+")
    offsets = [term[6:] for term in terms if re.fullmatch(r"offset\(.*\)", term)]
    if offsets := offsets + ([f"({argument})"] if argument else []):
        kept = " + ".join(term for term in terms if not term.startswith("offset(")) or "1"
        source.formula = f"{' - '.join([left.strip(), *offsets])} ~ {kept}"
        source.departures.add("offset")


def _rows_of(data: str) -> str | None:
    """Return the filter in an argument `data`: None for a whole table, "" if it is not plain."""
    if re.fullmatch(r"[\w.:]*|(read\.\w+|na\.omit)\(.*\)|[\w.]+\[ *,.*\]", data):
        return None
    if match := re.fullmatch(
        r"(?:subset|(?:dplyr::)?filter)\([\w.:]+, *(?:subset *= *)?(.*)", data
    ):
        parts = outermost(match[1], ",")
        return parts[0] if len(parts) == 1 else ""
    match = re.fullmatch(r"[\w.]+\[(.*), *\]", data)
    if not match or re.match(r"[-0-9]|c\(", match[1]):  # rows by their numbers
        return ""
    return re.sub(r"^which\((.*)\)$", r"\1", match[1])


def _r_call(text: str, state: ReaderState) -> None:
    """Read the call that a summary echoes."""
    source, before = _fitted(text), state.source
    source = source or (Source() if state.group else before)
    if not state.group:
        source.name, source.command = before.name, f"{before.command} {source.command}"
    if source.name and not re.match(r"(step|stepAIC)\(", source.command):
        held = [name for name, fit in state.objects.items() if fit.name == source.name]
        state.objects |= dict.fromkeys(held, source)
    state.begin(source)


def _r_command(text: str, state: ReaderState) -> None:
    assigned = re.match(r"\(?([\w.]+) *(?:<-|=(?!=)) *(.*)", text)
    code = assigned[2] if assigned else text
    source = _fitted(code) or _mentioned(code, state)
    source.command, source.habits = code, HABITS
    source.other_model = _SCOPE.of_line(code) or source.other_model
    if re.search(rf"\b({TABULATES})\(", code):
        names = [word for word in re.findall(r"[\w.]+", code) if word in state.objects]
        source = Source(command=code, columns=[state.objects[name] for name in names])
    if re.search(r"\b(coeftest|coefci)\(|vcov|\bse *= *list", code):
        is_computed = not re.search("HAC|NeweyWest|vcovBS", code)  # then the judge finds the kind
        source = source.same_fit(errors="unstated" if is_computed else "other")
    if re.search(r"\b(step|stepAIC|update)\(", code):
        response = None if re.search(r", *[^.~ ][^,]*~", code) else source.response
        source = source.same_fit(name=None, formula=None, response=response)
    if assigned:
        source.name = source.name or f"{assigned[1]} {len(state.objects)}"  # a name may be reused
        state.objects[assigned[1]] = state.objects[source.name] = source
    state.begin(source.same_fit(errors=source.errors))


def _mentioned(code: str, state: ReaderState) -> Source:
    """Return the fit that a command reports on."""
    inner = re.match(rf"(?:(?:\w+::)?(?:{REPORTS})\( *)*([\w.]+) *(?:$|[,)$]|%>%|\|>)", code)
    if not inner:
        return Source()
    known = state.objects.setdefault(inner[1], Source(name=inner[1]))
    return known.same_fit(errors=known.errors)
