"""The commands in a paste, as far as they describe a model. They are only read, never run."""

import re
from collections.abc import Iterator
from functools import partial

from conformance._claims.tables._spelling import outermost, response_of
from conformance._tables.grids._lines import BAR, Line
from conformance._tables.grids._prompts import FITS, R_CODE, REPORTS, STATA, TABULATES
from conformance._tables.grids._scope import other_model
from conformance._tables.readings.content._drafts import Event, ReaderState, Source

_ARGUMENTS = {
    "lm": ("formula", "data", "subset", "weights"),
    "glm": ("formula", "family", "data", "weights", "subset"),
    "lm_robust": ("formula", "data", "weights", "subset"),
}
_OTHER_CODE = re.compile(r"\s*(?:>>> |In \[\d+\]:|Out\[\d+\]:|\? \w)")
_SAS = re.compile(r"(?i)\bmodel ++(\w++) *+=([\w -]++)(?:/[^;]{0,500}+)?;")
_SPSS = re.compile(r"\s*(?:REGRESSION\s*(?:$|/)|/[A-Z]{4,})")
_FORMULA = re.compile(r"\s*([\w.]+) ~ 1 \+ .*")  # as Julia and MATLAB print it
_LONGEST = 200  # lines in a command


def commands(lines: list[Line]) -> Iterator[Event]:
    """Take the commands out of the lines, and yield what each says."""
    for at, line in enumerate(lines):
        text = line.text
        if line.spans:
            continue
        if R_CODE.match(line.text):
            echoed = "Call:" in line.text or "formula =" in line.text
            echoed = echoed and not line.text.lstrip().startswith(">") and "<-" not in line.text
            yield at, partial(_r_call if echoed else _r_command, _take_r(lines, at))
        elif STATA.match(line.text):
            yield at, partial(_stata, _take_stata(lines, at))
        elif sas := _SAS.search(line.text):
            yield at, partial(_sas, sas)
            line.consume()
        elif formula := _FORMULA.fullmatch(line.text):
            yield at, partial(_name_response, formula[1])
            line.describe()
        elif _OTHER_CODE.match(line.text) or _SPSS.match(line.text):
            line.consume()
        line.opens = line.text != text


def _name_response(name: str, state: ReaderState) -> None:
    state.source.response = state.source.response or name


def _take_r(lines: list[Line], at: int) -> str:
    text = ""
    for line in lines[at : at + _LONGEST]:
        if text and line.is_blank:
            break
        text += " " + re.sub(r"^\s*(?:[>+] |Call:)|\s#.*", "", line.text).strip()
        line.consume()
        if text.count("(") <= text.count(")"):
            break
    return text.strip().replace(BAR, "|").replace("\t", " ")


def _take_stata(lines: list[Line], at: int) -> str:
    text = lines[at].text.strip()[2:]
    lines[at].consume()
    for line in lines[at + 1 : at + _LONGEST]:
        if not line.text.startswith("> "):
            break
        text = re.sub("///.*", " ", text) + line.text[2:]
        line.consume()
    return text.replace(BAR, "|")


def _arguments(text: str, order: tuple[str, ...]) -> dict[str, str]:
    """Return the arguments of an R call by name, given the text after its bracket."""
    named, bare = {}, []
    for argument in outermost(text, ","):
        if match := re.fullmatch(r"([\w.]+) *=(?!=) *(.*)", argument):
            full = (each for each in order if each.startswith(match[1]))
            named[next(full, match[1])] = match[2]
        else:
            bare.append(argument)
    return named | dict(zip((each for each in order if each not in named), bare, strict=False))


def _fitted(text: str) -> Source | None:
    """Return what a call of lm or regsubsets says."""
    if not (call := re.search(FITS, text)):
        return None
    given = _arguments(text[call.end() :], _ARGUMENTS.get(call[1], _ARGUMENTS["lm"]))
    formula = given.get("formula", given.get("x", ""))
    source = Source(command=text, dialect="r", weights=given.get("weights"))
    if re.fullmatch(r"[^~\"']+~.+", formula) and not re.match(r"[\w.]*formula\(", formula):
        source.formula, source.response = formula, response_of(formula)
        _take_offsets(source, given.get("offset"))
    filters = [
        each for each in (_rows_of(given.get("data", "")), given.get("subset")) if each is not None
    ]
    if filters:
        joined = " & ".join(f"({each})" for each in filters) if filters[1:] else filters[0]
        source.where = joined if all(filters) else ""
    source.filter_first = bool(source.where) and "subset" not in given
    source.recoded = "contrasts" in given
    if call[1] == "lm_robust":
        source.errors = "clustered" if "clusters" in given else "unstated"
    return source


def _take_offsets(source: Source, argument: str | None) -> None:
    """Subtract the offsets from the response."""
    left, _, right = (source.formula or "").partition("~")
    terms = outermost(right, "+")
    offsets = [each[6:] for each in terms if re.fullmatch(r"offset\(.*\)", each)]
    if offsets := offsets + ([f"({argument})"] if argument else []):
        kept = " + ".join(each for each in terms if not each.startswith("offset(")) or "1"
        source.formula = f"{' - '.join([left.strip(), *offsets])} ~ {kept}"
        source.departures.add("offset")


def _rows_of(data: str) -> str | None:
    """Return the filter in an argument `data`: None for a whole table, "" if it is not plain."""
    if re.fullmatch(r"[\w.:]*|read\.\w+\(.*\)|[\w.]+\[ *,.*\]", data):
        return None
    if re.fullmatch(r"na\.omit\([\w.:]+\)", data):
        return "complete.cases(.)"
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
        held = [name for name, each in state.objects.items() if each.name == source.name]
        state.objects |= dict.fromkeys(held, source)
    state.begin(source)


def _r_command(text: str, state: ReaderState) -> None:
    assigned = re.match(r"\(?([\w.]+) *(?:<-|=(?!=)) *(.*)", text)
    code = assigned[2] if assigned else text
    source = _fitted(code) or _mentioned(code, state)
    source.command, source.dialect = code, "r"
    source.other_model = other_model(code) or source.other_model
    if re.search(rf"\b({TABULATES})\(", code):
        names = [each for each in re.findall(r"[\w.]+", code) if each in state.objects]
        source = Source(command=code, columns=[state.objects[each] for each in names])
    if re.search(r"\b(coeftest|coefci)\(|vcov|\bse *= *list", code):
        source = source.same_fit(errors=_errors_asked(code))
    if re.search(r"\b(step|stepAIC|update)\(", code):
        source = source.same_fit(name=None, formula=None, response=None)
    if re.search(r"\bupdate\(.*\b(data|subset|weights) *=", code):
        source.where, source.weights = None, None
    if assigned:
        source.name = source.name or f"{assigned[1]} {len(state.objects)}"  # a name may be reused
        state.objects[assigned[1]] = state.objects[source.name] = source
    state.recoded |= bool(re.match(r"contrasts\(.*<-|options\(.*contr", text))
    state.begin(source.same_fit(errors=source.errors))


def _mentioned(code: str, state: ReaderState) -> Source:
    """Return the fit that a command reports on."""
    inner = re.match(rf"(?:(?:\w+::)?(?:{REPORTS})\( *)*([\w.]+) *(?:$|[,)$]|%>%|\|>)", code)
    if not inner:
        return Source()
    known = state.objects.setdefault(inner[1], Source(name=inner[1]))
    return known.same_fit(errors=known.errors)


def _errors_asked(code: str) -> str:
    if re.search(r"vcovCL|cluster", code):
        return "clustered"
    if re.search(r"HAC|NeweyWest|vcovBS|HC[45]", code):
        return "other"
    if kind := re.search(r"(?i)[\"'](hc[0-3])[\"']", code):
        return kind[1].upper()
    if re.search(r"vcovHC|hccm|sandwich", code) and "const" not in code:
        return "robust"
    return "classical" if re.fullmatch(r"(\w+::)?coef(test|ci)\([\w.]+\)", code) else "unstated"


def _stata(text: str, state: ReaderState) -> None:
    if re.match(r"(estat +)?vif\b", text):
        return
    source = Source(command=text, dialect="stata")
    main = re.sub(r"^(?:(?:xi|qui\w*|eststo\b[^:]*|stepwise[^:]*|sw\b[^:]*) *:? *)+", "", text)
    head, *options = outermost(main, ",")
    if weight := re.search(r"\[ *([apfi]?w)\w* *= *([^\]]*)\]", head):
        source.weights, head = weight[2].strip(), head.replace(weight[0], " ")
        source.errors = "robust" if weight[1] == "pw" else None
    if condition := re.search(r"\bif\b(.*)", head):
        source.where = condition[1].strip()
    if re.search(r"\bin +\S+/\S+", head) or re.match(r"by(sort)?\b", head):
        source.where = ""
    if re.match(r"(stepwise|sw)\b", text):
        source.consider(re.split(r"\b(?:if|in)\b", head)[0].split()[2:])
    source.recoded = bool(re.search(r"\bi?b(\d+|n|\(\S+\))\.", head))
    _stata_options(" ".join(options), source)
    if re.match(r"(esttab|estout|est\w* +tab)", main):
        source.columns = list(state.fits)
    elif re.match(r"(eststo|est\w*) +clear", text):
        state.fits.clear()
    elif found := other_model(f". {main} "):
        state.fits.append(Source(other_model=found))
    elif re.match(r"reg\w* ", main):
        state.fits.append(source)
    state.begin(source)


def _stata_options(options: str, source: Source) -> None:
    if cluster := re.search(r"\b(?:vce\(cl\w* +|cl\w*\()(\w+)", options):
        source.errors, source.cluster = "clustered", cluster[1]
    elif kind := re.search(r"\bhc([23])\b", options):
        # With weights, Stata's releases differ in the leverages that they use.
        source.errors = "other" if source.weights else f"HC{kind[1]}"
    elif re.search(r"\b(r|ro|rob|robust)\b", options):
        source.errors = "HC1"
    if re.search(r"\bnoc(ons\w*)?\b", options):
        source.intercept = False


def _sas(match: re.Match[str], state: ReaderState) -> None:
    source = Source(command=match[0], response=match[1], knows_candidates=True)
    for name in match[2].split():
        span = re.fullmatch(r"(\w+?)(\d{1,3})-\1(\d{1,3})", name)  # x1-x4
        numbers = range(int(span[2]), int(span[3]) + 1) if span else ()
        source.consider([f"{span[1]}{j}" for j in numbers] if span else [name])
    source.knows_candidates = "-" not in "".join(source.candidates)
    state.begin(source)
