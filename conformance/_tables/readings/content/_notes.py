"""What captions, headings and notes say of a table's models. A row's label says none of it."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, groupby

from conformance._tables.grids._cells import BAR, Line, Role
from conformance._tables.grids._marks import definitions
from conformance._tables.readings.content._drafts import Event, ReaderState
from conformance._tables.readings.content._errors import ABOUT_ERRORS, note_errors
from conformance._tables.readings.content._program import WORDS, Phrase, Program, says

PROSE = Role.CAPTION | Role.NOTE
_LIMITS = r"(?:intervals?|CIs?|limits)"
# What a note may declare that the data, as they are, would not reproduce. A heading that says so
# speaks only of its own column.
_DEPARTURES = {
    "resampled": rf"(bootstrap|percentile|BCa|bias[- ]corrected|profile).*{_LIMITS}"
    rf"|{_LIMITS}\b.*(bootstrap|percentile|BCa)|bias[- ]corrected",
    "centred": r"(mean|were|was|are|is|been)[- ]cent(er|r)ed"
    r"|cent(er|r)ed (at|on|around|before|prior)",
    "rescaled": r"(variables?|predictors?|measures|scores|covariates).{0,30}(were|are|was|been) "
    r"(z-)?(standardi[sz]ed|scored|(re)?scaled)|z-(scored|transformed)"
    r"|per (1[- ])?(SD|standard dev)",
    "corrected": r"Bonferroni|\bHolm\b|\bFDR\b|Benjamini|false discovery|[SŠ]id[aá]k"
    r"|Tukey|Dunnett|Scheff[eé]|(adjusted|corrected) for multiple",
    "other tests": r"overall p\b|likelihood[- ]ratio test|\bp(-values?)? for (linear )?trend"
    r"|permutation|bootstrap\w* p\b",
    "mixed tails": r"one[- ](tailed|sided)(.*two[- ](tailed|sided)|.{0,20} (for|where|when|if) )"
    r"|two[- ](tailed|sided).*one[- ](tailed|sided)",
    "betas": r"^(?!.*unstandardi).*\bstandardi[sz]ed (\S+ ){0,2}(coefficient|estimate|beta|weight)"
    r"|^\W*beta coefficients",
    "absolute": r"absolute (values? of )?[tz]\b|\|t\| (values|statistics)",
    "transformed": r"\b(log\w*|rank|root)[- ]?transform",
    "logged": r"(outcome|response|dependent variable).{0,20}\blog(ged|-?transformed|arithm)",
}
_OF_ANY_WORDS = {
    "deviations": r"standard deviations?|\bS\.?D\b",
    "medians": r"\bmedians?\b|\bIQR\b|interquartile|geometric mean|back-transformed|sensitivity \(",
    "separate": r"each (row|predictor|variable|cell|coefficient).{0,40}(separate|own|different)"
    r"|separate (simple|univaria|bivaria)"
    r"|(simple|univariable|univariate|bivariate) (linear )?regressions",
}
_HIDDEN = (
    r"(?i)\b(not (shown|reported|displayed)|output omitted|omitted \d+ rows|more rows"
    r"|control(s|ling|led) for|adjusted for (?![\d,]+ clusters|multiple)|includ\w+ .{0,40}"
    r"(controls|dummies|fixed effects)|(controls|dummies|fixed effects) .{0,20}included)"
    r"|^\s*\[?(\.\.\.|…|⋮)\]?\s*$"
)
_BRACKETED = (
    r"(?i)(absolute (?:values? of )?)?\b(standard[- ]errors?|std\.? ?err\w*\.?|SEs?|[tz][- ]?"
    r"(?:stat\w*|values?|ratios?)|p[- ]?values?)\b[^.;]{0,70}?\bin (?:square |round )?"
    r"(parenthes|bracket)"
)
_RESPONSE = re.compile(
    r"(?i)(?P<lead>^\s*(?:[a-h]\.?\s+|Notes?[.:].*?|The )?|  |[.,] (?:The )?)"
    r"(?:Dep(?:endent|\.)? ?Var(?:iable|\.)?|Response(?: variable)?|Outcome(?: variable)?|DV"
    r"|Criterion(?: variable)?) ?(?::|=| is\b)[ \t]*(?P<name>[^\s│](?:\S| (?!\s))*?)"
    r"(?:[\s│]*$|(?<=[\w)]{3})\.(?= (?-i:[A-Z*]))|(?=, Fixed effects))"
)
_NAMED_IN_TITLE = (
    r"(?i)^Table .*?\b(?:dependent variable ?: ([^()\t]{1,80}?)[.)]*$"
    r"|regressions? of ([^()\t]{1,80}?)(?: on |[.*]*$))"
    r"|\bpredicting ([^(\t]+?)(?: from .*| *\(.*|\.)?\s*$"
)


def notes(lines: list[Line], programs: Sequence[Program]) -> Iterator[Event]:
    """Yield what the titles and notes say."""
    for line in lines:
        wrapped = line.number and lines[line.number - 1].text.rstrip().endswith("tandardized")
        if wrapped or not _is_words(line):
            continue
        for pattern, phrase in _phrases(tuple(programs)):
            for match in pattern.finditer(line.text) if line.role in phrase.roles else ():
                line.opens |= phrase.is_title
                if phrase.is_taken:
                    line.consume(*match.span())
                if phrase.act:
                    yield line.number, partial(phrase.act, match)
    cut_off = {line.number + 1 for line in lines if line.printed.rstrip(f" {BAR}").endswith("<")}
    for is_words, paragraph in groupby(lines, lambda x: _is_words(x) or x.number in cut_off):
        yield from _legend(list(paragraph)) if is_words else ()


def _is_words(line: Line) -> bool:
    return line.role is not Role.RESULTS and not line.is_rule and bool(line.printed.strip())


def _legend(paragraph: list[Line]) -> Iterator[Event]:
    """Read a legend, which may wrap from line to line."""
    starts = list(accumulate((len(line.printed) + 1 for line in paragraph), initial=0))
    text = re.sub(f"[\t{BAR}]", " ", "\n".join(line.printed for line in paragraph))
    for mark, level, (start, end) in definitions(text):
        for line, at in zip(paragraph, starts, strict=False):
            if at < end and start < at + len(line.printed):
                line.consume(max(start - at, 0), end - at + (text[end : end + 1] in ".,;"))
                yield line.number, partial(_define, mark, level)


@cache
def _phrases(programs: tuple[Program, ...]) -> list[tuple[re.Pattern[str], Phrase]]:
    openings = [
        Phrase(rf"^\s*(?:{program.opens})", partial(_open, program), is_title=True)
        for program in programs
        if not program.command  # else its commands and calls begin its fits
    ]
    own = [phrase for program in programs for phrase in program.phrases]
    return [(re.compile(phrase.pattern), phrase) for phrase in (*openings, *own, *_PHRASES)]


def responses(lines: list[Line]) -> Iterator[Event]:
    """Yield the names of the responses, from lines that have lost their statistics."""
    for line in lines:
        if line.role is not Role.RESULTS and (match := _RESPONSE.search(line.text)):
            line.consume(match.end("lead"), match.end())
            yield line.number, partial(_respond, match["name"].removesuffix("."))


def _respond(name: str, state: ReaderState) -> None:
    if state.source.formula is None:
        state.source.response = name


def names_response(match: re.Match[str], state: ReaderState) -> None:
    _respond(next(filter(None, match.groups())).strip(), state)


def begins(_: re.Match[str], state: ReaderState) -> None:
    """Start another model, unless a command has just done so."""
    if any(draft.source is state.source for draft in state.drafts[-1:]):
        state.begin()


def departs(key: str, match: re.Match[str], state: ReaderState) -> None:
    is_threshold = key == "corrected" and re.search("signific|threshold", _sentence(match))
    state.source.departures.add("corrected threshold" if is_threshold else key)


def _open(program: Program, match: re.Match[str], state: ReaderState) -> None:
    begins(match, state)
    state.say(**program.facts)


def _open_panel(match: re.Match[str], state: ReaderState) -> None:
    state.begin(state.source)  # the notes at the foot are for every panel
    state.panel = match[1] or match[0].strip()


def _define(mark: str, level: float | None, state: ReaderState) -> None:
    state.source.legend.setdefault(mark, set()).add(level)


def _sentence(match: re.Match[str]) -> str:
    before = re.split(r"(?<=[.;]) (?=[A-Z])", match.string[: match.start()])[-1]
    return before + re.split(r"(?<=[.;]) (?=[A-Z])", match.string[match.start() :])[0]


def _bracket(match: re.Match[str], state: ReaderState) -> None:
    key = "abs_t" if match[1] else {"s": "se"}.get(first := match[2][0].lower(), first)
    state.source.brackets["(" if match[3].lower() == "parenthes" else "["] = key


_PHRASES = [
    Phrase(
        r"(?i)^(?:.*(?:\(|[.:,—-] *|\d ))?(continued|cont'd|cont\.)( on next page)?\W*$",
        lambda _, state: setattr(state, "continues", True),
        is_title=True,
        is_taken=True,
    ),
    Phrase(r"^\s*Panel [A-Z]\b\W*(.*?)\s*$", _open_panel, is_title=True, is_taken=True),
    Phrase(r"^\s*(?:Linear regression\b|Table [A-Z]?\d[\d.]*(?![\d.]))", begins, is_title=True),
    Phrase(_NAMED_IN_TITLE, names_response),
    Phrase(ABOUT_ERRORS, note_errors, PROSE | Role.SUBHEADING),
    Phrase(_BRACKETED, _bracket),
    Phrase(
        r"(?:[Cc]oefficients?|[Ee]stimates?|[βBb]) \((SE|[tFp])[- ]?(?:values?|stat\w*)?\)",
        lambda match, state: state.source.brackets.update({"(": match[1].lower()}),
    ),
    Phrase(
        r"(?i)\b([5-9]\d)% confidence intervals? (are )?in ",
        lambda match, state: state.say(level=int(match[1]) / 100),
    ),
    Phrase(
        r"(?:Variable used as weight:|Weighting series:|^\s*Weights?:|Weighted by)"
        r" +(\S(?:\S| (?!\s))*)",
        lambda match, state: state.say(weights=match[1].removesuffix(".")),
        is_taken=True,
    ),
    Phrase(
        r"WLS Regression|Weighted least sq|Weighted Residuals|sum of wgt is",
        lambda _, state: state.say(weights=state.source.weights or ""),
    ),
    Phrase(r"(?i)regression through the origin|No intercept in model", says(intercept=False)),
    Phrase(r"(?i)(?<!Sig\. \()\b(one|1)[- ](tailed|sided)", says(tails=1)),
    Phrase(
        r"(?i)\bbest[- ]subsets?\b|\bbest (model|subset) (of|for) each", says(search="exhaustive")
    ),
    Phrase(_HIDDEN, says(hides_terms=True)),
    *(Phrase(f"(?i){words}", partial(departs, key), PROSE) for key, words in _DEPARTURES.items()),
    *(Phrase(f"(?i){words}", partial(departs, key), WORDS) for key, words in _OF_ANY_WORDS.items()),
]
