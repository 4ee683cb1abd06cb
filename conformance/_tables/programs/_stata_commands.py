"""Stata's commands, as far as they describe a model. They are only read, never run."""

import re
from collections.abc import Callable
from functools import partial

from conformance._claims.tables._spelling import outermost
from conformance._tables.grids._cells import BAR, Line
from conformance._tables.grids._scope import Kind, Scope
from conformance._tables.programs._stata_filter import translated
from conformance._tables.readings.content._drafts import Habits, ReaderState, Source

PROMPT = r"\. +[a-z_]"
_OTHER_COMMANDS = {
    Kind.MIXED: "(?:xt)?mixed",
    Kind.CHOICE: "[mo](?:logit|probit)",
    Kind.NEGATIVE_BINOMIAL: "nbreg",
    Kind.SURVIVAL: "stcox|streg",
    Kind.INSTRUMENTS: r"ivreg\w*",
    Kind.PANEL: "xtreg",
    Kind.QUANTILE: "[bs]*qreg",
    Kind.TIME_SERIES: "arima|arch|prais|var",
    Kind.TOBIT: "heckman",
    Kind.M_ESTIMATED: "rreg",
    Kind.NONLINEAR: "nl",
    Kind.SURVEY: "svy",
}
OTHER_MODELS = {
    kind: rf"^\s*\. (?:\w+[^:\n]{{0,60}}: *)?(?:{names})\b"
    for kind, names in _OTHER_COMMANDS.items()
}
HABITS = Habits(translate_filter=translated)
_SCOPE = Scope([OTHER_MODELS])
_MAX_LINES = 200  # in a command


def command(lines: list[Line], at: int) -> Callable[[ReaderState], None] | None:
    is_command = re.match(PROMPT, lines[at].text.lstrip())
    return partial(_stata, _take_stata(lines, at)) if is_command else None


def _take_stata(lines: list[Line], at: int) -> str:
    text = lines[at].text.strip()[2:]
    lines[at].consume()
    for line in lines[at + 1 : at + _MAX_LINES]:
        if not line.text.startswith("> "):
            break
        text = re.sub("///.*", " ", text) + line.text[2:]
        line.consume()
    return text.replace(BAR, "|")


def _stata(text: str, state: ReaderState) -> None:
    source = Source(command=text, habits=HABITS)
    main = re.sub(r"^(?:(?:xi|qui\w*|eststo\b[^:]*|stepwise[^:]*|sw\b[^:]*) *:? *)+", "", text)
    head, *options = outermost(main, ",")
    if weight := re.search(r"\[ *([apfi]?w)\w* *= *([^\]]*)\]", head):
        source.weights, head = weight[2].strip(), head.replace(weight[0], " ")
        source.errors = "robust" if weight[1] == "pw" else None
    if condition := re.search(r"\bif\b(.*)", head):
        source.where = condition[1].strip()
    if re.search(r"\bin +\S+/\S+", head) or re.match(r"by(sort)?\b", head):
        source.where = ""
    source.has_lowest_bases = not re.search(r"\bi?b(\d+|n|\(\S+\))\.", head)
    _stata_options(" ".join(options), source)
    if re.match(r"(esttab|estout|est\w* +tab)", main):
        source.columns = list(state.fits)
    elif found := _SCOPE.of_line(f". {main.split(chr(32))[0]} "):
        state.fits.append(Source(other_model=found))
    elif re.match(r"a?reg\w* ", main):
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
    if absorbed := re.search(r"\ba(?:bs\w*)?\(([^()]*)\)", options):
        source.absorbed = [name.removeprefix("i.") for name in absorbed[1].split()]
    if re.search(r"\bnoc(ons\w*)?\b", options):
        source.intercept = False
