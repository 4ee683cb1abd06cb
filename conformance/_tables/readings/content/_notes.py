"""Titles, legends and notes: what a paste says of its models outside the tables."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from conformance._tables.grids._lines import BAR, Line
from conformance._tables.readings.content._drafts import Event, ReaderState

Act = Callable[[ReaderState], None]

_STARTS = re.compile(
    r"\s*(?:[OW]LS Regression Results|Results: \w+ least squares|The (?:REG|GLM) Procedure"
    r"|Linear regression\b|(?:Model \d+: )?(?:Pooled )?[OW]LS, using"
    r"|Table [A-Z]?\d[\d.]*(?![\d.]|\S* +[-(\d.])"
    r"|Analysis of Variance Table|Anova Table|[tz] test of coefficients"
    r"|SUMMARY OUTPUT|Single term (?:deletions|additions)|Regression Analysis:"
    r"|Regression results using|Subset selection object|Model: MODEL\d+)"
)
_CONTINUED = re.compile(r"(?i)(^|\(|[.:,—-] *|\d )(continued|cont'd|cont\.)( on next page)?\W*$")
_SAS_STEP = re.compile(r"\s*(?:\w+ Selection|Backward Elimination|\w+ R-Square Imp\w+): Step \d+")
_TITLE = re.compile(
    r"\s*(?:Table: )?(Variables Entered/Removed|Model Summary|ANOVA|Coefficients)"
    r"(?:[a-dᵃᵇᶜᵈ,]*|\([a-d,]+\)| \((.+)\))\s*$"
)
_RESPONSE = re.compile(
    r"(?i)(?P<lead>^\s*(?:[a-h]\.?\s+|Notes?[.:].*?|The )?|  |\. The )"
    r"(?:Dep(?:endent|\.)? ?Var(?:iable|\.)?|Response(?: variable)?|Outcome(?: variable)?|DV"
    r"|Criterion(?: variable)?) ?(?::|=| is\b)[ \t]*(?P<name>[^\s│](?:\S| (?!\s))*?)"
    r"(?:[\s│]*$|(?<=[\w)]{3})\.(?= (?-i:[A-Z*])))"
)
_NAMED_IN_TITLE = re.compile(
    r"(?i)Regression results using (.+) as the criterion|Regression(?: Analysis)?: (.+) versus"
    r"|^\s*Response is (.+?) on \d+ predictors"
    r"|^\s*Model (?:Summary|Coefficients) - (.+)"
    r"|Fitting linear model: (.+?) ~"
    r"|^Table .*?\b(?:dependent variable ?: ([^()\t]{1,80}?)[.)]*$"
    r"|regressions? of ([^()\t]{1,80}?)(?: on |[.*]*$))"
    r"|\bpredicting ([^(\t]+?)(?: from .*| *\(.*|\.)?\s*$"
)
_DESCRIPTION = re.compile(
    r"\b\d\d?/\d\d?/\d{2,4}\b"
    r"|\b\d{4}-\d\d-\d\d\b|\b\d\d?:\d\d(?::\d\d)?\b|\b\d\d? [A-Z][a-z]{2} \d{4}\b"
    r"|\b[A-Z][a-z]{2,8} \d\d?, \d{4}\b|^\s*\[\d+\]"
    r"|\b(?:Tables?|Eq\.) [A-Z]?\d[\d.]*"
    r"|using observations [-\d:/]+"
    r"|\b(?:Model|Step|Block) \d+(?=:|\s*$)|^\s*\[?\d+ Variables .*|^\d+ subsets of each size.*"
)
_LIMITS = r"(?:intervals?|CIs?|limits)"
# What a note may declare that the data, as they are, would not reproduce.
DEPARTURES = {
    "resampled": rf"(bootstrap|percentile|BCa|bias[- ]corrected|profile).*{_LIMITS}"
    rf"|{_LIMITS}\b.*(bootstrap|percentile|BCa)|^\W*Bootstrap for|bias[- ]corrected",
    "weighted by EViews": r"^\s*Weighted Statistics",
    "medians": r"\bmedians?\b|\bIQR\b|interquartile|geometric mean|back-transformed|sensitivity \(",
    "centred": r"(mean|were|was|are|is|been)[- ]cent(er|r)ed"
    r"|cent(er|r)ed (at|on|around|before|prior)",
    "rescaled": r"(variables?|predictors?|measures|scores|covariates).{0,30}(were|are|was|been) "
    r"(z-)?(standardi[sz]ed|scored|(re)?scaled)|z-(scored|transformed)"
    r"|per (1[- ])?(SD|standard dev)",
    "corrected": r"Bonferroni|\bHolm\b|\bFDR\b|Benjamini|false discovery|[SŠ]id[aá]k"
    r"|(adjusted|corrected) for multiple",
    "other tests": r"overall p\b|likelihood[- ]ratio test|\bp(-values?)? for (linear )?trend"
    r"|permutation|^\W*Bootstrap for Coefficients|bootstrap\w* p\b",
    "mixed tails": r"one[- ](tailed|sided)(.*two[- ](tailed|sided)|.{0,20} (for|where|when|if) )"
    r"|two[- ](tailed|sided).*one[- ](tailed|sided)",
    "absolute": r"absolute (values? of )?[tz]\b|\|t\| (values|statistics)",
    "logged": r"(outcome|response|dependent variable).{0,20}\blog(ged|-?transformed|arithm)",
    "separate": r"each (row|predictor|variable|cell|coefficient).{0,40}(separate|own|different)"
    r"|separate (simple|univaria|bivaria)"
    r"|(simple|univariable|univariate|bivariate) (linear )?regressions",
}
_SYMBOL = r"(\*{1,4}|[†‡+]|(?<![\w.])\.)"
_CUT = r"(0?[.,][0-9]+|[0-9.]+ ?%)"
_BRACKETED = re.compile(
    r"(?i)(absolute (?:values? of )?)?\b(standard errors?|std\.? ?err\w*\.?|SEs?|[tz][- ]?"
    r"(?:stat\w*|values?|ratios?)|p[- ]?values?)\b[^.;]{0,70}?\bin (?:square |round )?"
    r"(parenthes|bracket)"
)


def notes(lines: list[Line]) -> Iterator[Event]:
    """Yield what the titles and notes say. Legends and the like are taken out of the lines."""
    for line in lines:
        wrapped = line.number and lines[line.number - 1].text.rstrip().endswith("tandardized")
        if line.is_blank or line.is_rule or wrapped:  # then "Coefficients" is no title
            continue
        for read in (_start, _legend, _errors, _brackets, _sample, _footnote, _remarks):
            yield from ((line.number, act) for act in read(line))
        for match in _DESCRIPTION.finditer(line.text):
            line.describe(*match.span())


def responses(lines: list[Line]) -> Iterator[Event]:
    """Yield the names of the responses, from lines that have lost their statistics."""
    for line in lines:
        if " predictors" not in line.text and (match := _RESPONSE.search(line.text)):
            below = bool(match["lead"].strip())
            name = match["name"].removesuffix(".")
            line.consume(match.end("lead"), match.end())
            yield line.number, partial(_respond, name, below)
        elif match := _NAMED_IN_TITLE.search(line.text):
            name = next(filter(None, match.groups())).strip()
            line.describe(match.start(), match.end())
            yield line.number, partial(_respond, name, False)


def _respond(name: str, below: bool, state: ReaderState) -> None:
    """Name the response. Above a table, a new name is the start of another model."""
    known = state.source.response
    if not below and known not in (None, name):
        state.begin()
    if state.source.formula is None:
        state.source.response = name


def _set(**fields: object) -> Act:
    return lambda state: vars(state.source).update(fields)


def _start(line: Line) -> Iterator[Act]:
    text = line.text
    if _CONTINUED.search(text):
        line.consume()
        yield lambda state: setattr(state, "continues", True)
    elif re.match(r"\s*# (A tibble|… with \d+ more var|ℹ \d+ more var)", text):
        line.consume()
    elif panel := re.match(r"\s*Panel [A-Z]\b\W*(.*?)\s*$", text):
        line.consume()
        yield partial(_open_panel, panel[1] or panel[0].strip())
    elif _SAS_STEP.match(text):
        line.consume()
        yield lambda state: state.begin(state.source.same_fit())
    elif _STARTS.match(text):
        line.opens = True
        yield _begin
    elif title := _TITLE.match(text):
        line.consume()
        yield partial(_titled, title[1], title[2])
    line.opens |= line.text != text  # a title that was consumed is now blank
    if re.match(r"\s*(?:Model \d+: )?(?:Pooled )?[OW]LS, using", line.text):
        yield _set(dialect="gretl", is_output=True, stars={"*": 0.1, "**": 0.05, "***": 0.01})
    if re.match(r"\s*(The (REG|GLM) Procedure|SUMMARY OUTPUT)", line.text):
        yield _set(is_output=True)
    if re.match(r"\s*[tz] test of coefficients", line.text):
        yield lambda state: _set(errors=state.source.errors or "unstated")(state)


def _begin(state: ReaderState) -> None:
    """Start another model, unless a command has just done so."""
    if state.group or any(each.source is state.source for each in state.drafts[-1:]):
        state.begin()


def _open_panel(title: str, state: ReaderState) -> None:
    state.begin(state.source)  # the notes at the foot are for every panel
    state.panel = title


def _titled(title: str, response: str | None, state: ReaderState) -> None:
    known = state.source.response
    opens = title.startswith("Variables") and state.group
    if title in state.titles or opens or (response and known not in (None, response)):
        state.begin()
    state.titles.add(title)
    if response:
        state.source.response, state.source.is_output = response, True


def _legend(line: Line) -> Iterator[Act]:
    text, found = line.text, {}
    if not re.search("[*†‡+<']", text):
        return
    if re.match(r"\s*Significance codes", text):
        line.consume()  # R's, but retyped
    elif re.match(r"\s*(Signif\. codes|[0-9.,]+ '[*. ]+'(?: |$))", text):  # R's, which may wrap
        found = {"***": "0.001", "**": "0.01", "*": "0.05", ".": "0.1"}
        line.consume()
    says = (
        r"[ :=]*(?:indicates|denotes|means)? *\(?(?:p(?:-value)? ?<=? ?|significant at (?:the )?)"
    )
    for match in re.finditer(rf"(?i)(?<![0-9*]){_SYMBOL}{says}{_CUT}(?:[.,;](?!\S))?", text):
        if match[1] != "." or not re.match(r"[0-9a-z)]", text[match.start() - 1 :][:1]):
            found[match[1]] = match[2]
            line.consume(*match.span())
    symbols, cuts = re.findall(r"\*{1,4}", text), list(re.finditer(r"[0-9.]+ ?%|0?\.[0-9]+", text))
    if not found and "signific" in text and len(set(symbols)) == len(symbols) == len(cuts) > 1:
        found = dict(zip(symbols, (each[0] for each in cuts), strict=True))
        line.consume(cuts[0].start(), cuts[-1].end())
    if legend := {symbol: cut for symbol, each in found.items() if (cut := _share(each))}:
        yield lambda state: state.source.stars.update(legend)


def _share(text: str) -> float | None:
    if not re.fullmatch(r"[0-9]*[.,]?[0-9]+ ?%?", text):
        return None
    share = float(text.replace(",", ".").strip(" %")) / (100 if "%" in text else 1)
    return share if 0 < share < 1 else None


def _errors(line: Line) -> Iterator[Act]:
    text = line.text
    about = r"(?i)standard errors|std\.? ?err|covariance type|\bSEs?\b|t[- ]statistics|^\W*\w+\W*$"
    if not re.search(about, text) or re.match(r"(?i)\s*(std\.? ?errors|vcov)\s*\t", text):
        return
    if kind := errors_named(text if len(text.split()) > 1 or BAR in text else ""):
        some = re.search(r"(?i)\b(column|model|specification)s? \(?\d", _sentence(text, "error|SE"))
        yield partial(_set_errors, "unstated" if some else kind)
    if cluster := re.search(r"adjusted for [\d,]+ clusters in (\w+)", text):
        line.describe(*cluster.span())
        yield _set(cluster=cluster[1])


def _sentence(text: str, about: str) -> str:
    """Return the sentences of a note that mention something."""
    return " ".join(
        each for each in re.split(r"(?<=[.;]) (?=[A-Z])", text) if re.search(about, each)
    )


def errors_named(text: str) -> str | None:
    """Return the kind of standard error that a note or a heading names."""
    if re.search(r"(?i)\bcluster(ed|s|ing|-robust)|\bcluster\)|Type: +cluster|^by: ", text):
        return "clustered"
    if re.search(r"(?i)\bHAC\b|newey|bootstrap|jackknife|driscoll|conley|\bHC(3a|[45])", text):
        return "other"
    if kind := re.search(r"\bHC[0-3]\b", text):
        return kind[0]
    robust = (
        r"(?i)(?<!non-)\brobust\b|heteros[ck]edastic\w*[- ]consistent"
        r"|\bHuber|\bWhite\W{0,3}(s |\d{4}\W+)?(st|SE)"
    )
    return "robust" if re.search(robust, text) else None


def _set_errors(kind: str, state: ReaderState) -> None:
    if kind != "robust" or state.source.errors in (None, "unstated"):
        state.source.errors = kind


def _brackets(line: Line) -> Iterator[Act]:
    for match in _BRACKETED.finditer(line.text):
        key = {"s": "se", "t": "t", "z": "z", "p": "p"}[match[2][0].lower()]
        mark = "(" if match[3].lower() == "parenthes" else "["
        yield partial(_set_bracket, "abs_t" if match[1] else key, mark=mark)
    if said := re.search(
        r"(?:coefficients?|estimates?|[βBb]) \((SE|[tFp])[- ]?(?:values?)?\)", line.text
    ):
        yield partial(_set_bracket, said[1].lower())
    if level := re.search(r"(?i)\b([5-9]\d)% confidence intervals? (are )?in ", line.text):
        line.describe(*level.span())
        yield _set(level=int(level[1]) / 100)


def _set_bracket(key: str, state: ReaderState, mark: str = "(") -> None:
    state.source.brackets[mark] = key


def _sample(line: Line) -> Iterator[Act]:
    """Yield the weights and the choice of rows."""
    named = r"(?:Variable used as weight:|Weighting series:|^\s*Weight:|Weighted by)"
    if match := re.search(rf"{named} +(\S(?:\S| (?!\s))*)", line.text):
        line.consume(*match.span())
        yield _set(weights=match[1].removesuffix("."))
    elif re.search(r"WLS Regression|Weighted least sq|Weighted Residuals|sum of wgt is", line.text):
        yield lambda state: _set(weights=state.source.weights or "")(state)
    if match := re.search(r"Selecting only cases for which (\w+) *([<>=~]+) *(.+?)\s*$", line.text):
        line.consume(*match.span())
        sign = {"=": "==", "~=": "!="}.get(match[2], match[2])
        value = match[3] if re.fullmatch(r"[-0-9.]+", match[3]) else f'"{match[3]}"'
        yield _set(where=f"{match[1]} {sign} {value}")
    if re.search(r"using observations (?!1-)\d+-\d+ \(n = |^\s*Sample: (?!1 )\d\S* \d", line.text):
        line.describe()
        yield _set(where="")
    if re.match(r"\s*(Full data range|Current sample):", line.text):
        line.consume()
    if re.search(r"(?i)regression through the origin|No intercept in model", line.text):
        yield _set(intercept=False)


def _footnote(line: Line) -> Iterator[Act]:
    if match := re.match(r"\s*([a-h])\.?\s+Predictors: *(.+?)\s*$", line.text):
        line.consume()
        yield partial(_predictors, match[1], match[2].split(", "))
    elif re.match(r"\s*[a-h]\.?\s+Predictors in the Model", line.text):
        line.consume()


def _predictors(letter: str, names: list[str], state: ReaderState) -> None:
    state.source.is_output = True
    for model in state.group.values():
        if letter in model.footnotes or len(state.group) == 1:
            model.predictors = model.predictors or names


def _remarks(line: Line) -> Iterator[Act]:
    text = line.text
    if re.search(r"(?i)\b(one|1)[- ](tailed|sided)", text) and not re.search(r"Sig\. \(1", text):
        yield _set(tails=1)
    if search := re.search(r"\b(Stepwise|Forward|Backward) \([Cc]riteri|\bEnter\s*$", text):
        yield partial(_set_search, {"Stepwise": "both"}.get(search[1], (search[1] or "").lower()))
    if re.search(r"(?i)\bbest[- ]subsets?\b|\bbest (model|subset) (of|for) each", text):
        yield _set(search="exhaustive")
    hidden = (
        r"(?i)\b(not (shown|reported|displayed)|output omitted|omitted \d+ rows|more rows"
        r"|control(s|ling|led) for|adjusted for (?![\d,]+ clusters|multiple)|includ\w+ .{0,40}"
        r"(controls|dummies|fixed effects)|(controls|dummies|fixed effects) .{0,20}included)"
    )
    if re.search(hidden, text) or re.fullmatch(r"\s*\[?(\.\.\.|…|⋮)\]?\s*", text):
        yield _hiding(line, _sentence(text, hidden))
    for key, pattern in DEPARTURES.items():
        if re.search(pattern, text, re.I):
            said = _sentence(text, f"(?i){pattern}")
            if key == "corrected" and re.search("signific|threshold", said):
                key = "corrected threshold"
            yield lambda state, key=key: state.source.departures.add(key)  # type: ignore[misc]
    kind = r"standardi[sz]ed (\(?beta\)? |regression |OLS )*(coefficients?|estimates|betas|weights)"
    is_heading = re.search(r"Standardi[sz]ed Coefficients", text)
    if (match := re.search(rf"(?i)\b(un)?{kind}", text)) and not is_heading:
        both = len(re.findall(r"(?i)standardi[sz]ed", text)) > 1
        yield _set(scale=None if both else "b" if match[1] else "beta")


def _hiding(line: Line, sentence: str) -> Act:
    """Note that terms are not shown: in the columns that a sentence names, or else in all."""
    named = re.search(
        r"(?i)\b(?:column|model)s? ((?:\(?\d\d?\)?(?:-|, ?(?:and )?| and | to )?)+)", sentence
    )
    if not named:
        return _set(hides_terms=True)
    spans = re.findall(r"(\d+)(?:\)?(?:-| to )\(?(\d+))?", named[1])
    columns = {str(j) for first, last in spans for j in range(int(first), int(last or first) + 1)}
    line.describe(start := line.text.find(named[0]), start + len(named[0]))
    return lambda state: state.source.hiding_columns.update(columns)


def _set_search(direction: str, state: ReaderState) -> None:
    """Note the method of one of SPSS's steps. Only a backward search may follow an Enter."""
    source = state.source
    after_enter = source.search == "mixed" and direction == "backward"
    source.search = (
        direction if direction and (source.search in (None, direction) or after_enter) else "mixed"
    )
