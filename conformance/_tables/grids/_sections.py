"""Cutting a text into sections of one table or one fit each, so that nothing leaks between them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from conformance._tables.grids._logs import Numbered
from conformance._tables.grids._prompts import R_CODE, REPORTS, STATA
from conformance._tables.grids._scope import other_model

MOST_LINES = 5_000

_MARGIN = re.compile(r"^\s*(?:##|#>|#|/\*)(?: |$)|\*/\s*$")
_CAPTION = re.compile(
    r"[\s*#_]*(?:(?:Table)?: [*_]*)?"
    r"(?i:(?:supplement\w+ |appendix )?table [A-Z]?\d[\d.]*[a-z]?|table (?-i:[IVX]+))\b"
    r"(?![\d.]*\S* +[-(\d.]|.*\bcont(?:inued|'d|\.)|[,)]| [a-z]{2})"
)
# Each of these opens a program's output. One of least squares needs no other evidence of its kind.
_OPENINGS = {
    "R": r"Call:",
    "Stata": r"Source *[|│]? +SS +df +MS|Linear regression +Number of obs",
    "statsmodels": r"[OW]LS Regression Results|Results: \w+ least squares",
    "gretl": r"(?:Model \d+: )?(?:Pooled )?[OW]LS, using",
    "Excel": r"SUMMARY OUTPUT",
    "Minitab": r"(?i:Regression Analysis: |(?:Best Subsets|Stepwise) Regression: )",
    "MATLAB": r"Linear regression model:",
    "SAS": r"The (?:REG|GLM) Procedure",
    "other SAS": r"The [A-Z]+ Procedure",
    "EViews": r"Dependent Variable: \S+\s*$",
    "SPSS": r"(?:Table: )?(?:Variables Entered/Removed|Model Summary|Bootstrap for Coefficients)",
    "olsrr": r"Parameter Estimates\s*$",
    "float": r"\\begin\{(?:sideways)?table",
    "tabular": r"\\begin\{(?:tabular|longtable)",
    "Julia": r"[\w.]+ ~ 1 \+",
}
_OPENING = re.compile("|".join(rf"\s*(?P<g{j}>{x})" for j, x in enumerate(_OPENINGS.values())))
_LEAST_SQUARES = {"Stata", "statsmodels", "gretl", "Excel", "Minitab", "MATLAB", "SAS", "lm"}
_COMMANDS = ("R command", "Stata command")
# Output ends at its last line or at a fence. What follows is another's, unless it is plainly more.
_END = re.compile(r"\s*(F-statistic: .* on |```|~~~|\\end\{(verbatim|Soutput|stlog|lstlisting))")
_MORE = re.compile(
    r"\s*($|```|~~~|\\[a-z]|\{|p-value:|[\d.]+ % +[\d.]+ %|Analysis of Variance Table|Anova Table"
    r"|[tz] test of coefficients|Correlation of Coefficients)"
)
_RESULT = re.compile(r"\d*[.,]\d+\S*[\s&|│,;]+\S*\d|\d[.,]\d+\W*$|\"\*\"")
_NOTE = re.compile(r"(?i)\W*(notes?|source)\b|\W*[*†]|.*(standard errors|parenthes|\bp ?< ?0?\.)")


@dataclass
class Section:
    lines: list[Numbered] = field(default_factory=list)
    name: str = ""  # from its caption
    other_model: tuple[str, int, str] | None = None  # its kind, and the line and words that show it
    openings: set[str] = field(default_factory=set)
    objects: set[str] = field(default_factory=set)  # that its commands in R are about
    has_results: bool = False
    has_ended: bool = False
    awaits_output: bool = False  # of the command that it ends with

    @property
    def has_fit(self) -> bool:
        """Whether it holds results that are known to be of least squares."""
        return self.has_results and bool(self.openings & _LEAST_SQUARES)

    def is_ended_by(self, text: str, opening: str) -> bool:
        """Say whether a line, without its margin, begins another table or fit."""
        if opening == "R command":
            return not self._goes_on_in_r(text)
        if opening == "Stata command":
            return not (self.has_results and re.match(r"\s*\. +(estat|vif|test|predict)\b", text))
        if opening == "Markdown":  # one caption has one table, but one program's fit has several
            return bool(self.name) and self.has_results
        if opening == "caption":
            return bool(self.name) or (self.has_results and "float" not in self.openings)
        if opening in _LEAST_SQUARES and self.other_model and not self._has_command:
            return True
        if opening in ("SAS", "olsrr", "EViews", "SPSS") and self.openings & {"SAS", "Minitab"}:
            return False  # the next page, or one of that program's own headings
        if opening == "SPSS":
            return self.has_results and _spss_title(text) in self.openings
        return self.has_results and (opening in self.openings or not self._expects(opening))

    def _expects(self, opening: str) -> bool:
        """A step's trace is followed by its last model, and Stata's steps by its table."""
        return opening in ("R", "lm", "Stata") and self.openings <= {*_COMMANDS, "R"}

    @property
    def _has_command(self) -> bool:
        return bool(self.openings & {*_COMMANDS, "R", "caption"})

    def _goes_on_in_r(self, text: str) -> bool:
        if re.search(r"~|\bsummary\(.*\)(?!\$)\s*$", text) and not re.search("step|update", text):
            return "~" not in text and not self.has_results and bool(self.objects & _objects(text))
        is_report = re.search(rf"\b({REPORTS})\(|\$", text)
        return bool(is_report) and (not self.objects or bool(self.objects & _objects(text)))


def _spss_title(text: str) -> str:
    """One fit has each of SPSS's titles once, though a footnote's letter may be glued to it."""
    return text.split()[-1][:5]


def _objects(command: str) -> set[str]:
    found = re.findall(rf"([\w.]+) *(?:<-|\$)|\b(?:{REPORTS})\( *([\w.]+)(?![\w.(])", command)
    return {a or b for a, b in found}


def _opening(text: str, above: str) -> str:
    if STATA.match(text):
        return "Stata command"
    if re.match(r"\s*(Call: *)?(lm|aov)\(formula", text):
        return "lm"
    if "\\end{tabular}" in above:  # statsmodels prints one summary as three
        return ""
    if found := _OPENING.match(text):
        return list(_OPENINGS)[int(str(found.lastgroup)[1:])]
    if _CAPTION.match(text):
        return "caption"
    if text.startswith("|") and not above.strip():
        return "Markdown"
    if re.match(r"\s*Number of Observations Read", text):
        return "SAS's count"
    is_quotation = text.lstrip().startswith("> ") and not re.search("[($]", text)
    is_code = R_CODE.match(text) and not is_quotation and above.strip() != "Call:"
    return "R command" if is_code else ""


def sections(lines: Iterable[Numbered], *, quoted: bool, keeps_prose: bool) -> Iterator[Section]:
    """`quoted` lines all begin with ">". Unless it is kept, running text parts the sections."""
    section, above, in_prose = Section(), "", False
    for number, line in lines:
        text = line[:1000].replace("\u00a0", " ")
        text = _MARGIN.sub("", text.lstrip("\ufeff").removeprefix(">") if quoted else text)
        opening = _opening(text, above) if text.strip() else ""
        starts_prose = not above.strip() and not keeps_prose and _is_running_text(text, section)
        in_prose = bool(text.strip()) and not opening and (in_prose or starts_prose)
        other = None if in_prose else other_model(text)
        is_over = in_prose or len(section.lines) >= MOST_LINES or "\\end{table" in above
        is_over |= bool(other) and section.has_fit
        if opening == "SAS's count":
            is_over |= opening in section.openings and section.has_results
        elif opening:
            is_over |= section.is_ended_by(text, opening)
        else:
            is_over |= section.has_ended and not _MORE.match(text)
        if is_over and section.lines:
            rest = _titles_of_next(section) if opening == "SAS's count" else Section()
            yield section
            section = rest
        if not in_prose and (section.lines or text.strip()):
            _add(section, (number, line), text, opening, other)
        above = text
    if section.lines:
        yield section


def _is_running_text(text: str, section: Section) -> bool:
    is_title = bool(section.name) and not section.has_results
    is_note = section.has_results and _NOTE.match(text)
    words = re.findall(r"(?<!\S)[a-z]{2,}[,.;:]?(?!\S)", text[:400])
    is_prose = len(words) > 6 and not re.search(r"\t|[|│&~]|\S {3,}\S", text)
    return is_prose and not (is_title or is_note or "float" in section.openings)


def _titles_of_next(section: Section) -> Section:
    """Take from a section the titles that SAS printed above the next fit's count of rows."""
    starts = [j for j, (_, line) in enumerate(section.lines) if " Procedure" in line]
    start = starts[-1] if starts and len(section.lines) - starts[-1] < 16 else len(section.lines)
    rest = Section(section.lines[start:], openings=section.openings & {"SAS", "other SAS"})
    rest.other_model = None if "SAS" in rest.openings else section.other_model
    del section.lines[start:]
    return rest


def _add(
    section: Section, line: Numbered, text: str, opening: str, other: tuple[str, str] | None
) -> None:
    section.lines.append(line)
    section.openings.add(_spss_title(text) if opening == "SPSS" else opening)
    section.openings.discard("")
    if opening == "R command":
        section.objects |= _objects(text)
    elif caption := _CAPTION.match(text) if opening == "caption" else None:
        section.name = caption[0].rpartition(": ")[2].strip(" \t*#_.")
    elif opening not in _COMMANDS:
        section.has_results |= bool(_RESULT.search(text))
    if _END.match(text):
        section.has_ended = section.has_results and not section.name and not section.awaits_output
    elif not re.match(r"\s*($|\\[a-z]|\{|p-value:)", text):
        section.has_ended, section.awaits_output = False, opening in _COMMANDS
    if opening == "lm":  # R's own word outweighs any above it
        section.other_model = None
    elif other and not (section.other_model or section.has_fit):
        section.other_model = other[0], line[0], other[1]
