"""Cutting a text into sections of one table or one fit each, so that nothing leaks between them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from conformance._tables.grids._logs import (
    Numbered,
    near_tables,
    single_spaced,
    without_page_breaks,
)
from conformance._tables.grids._roles import CAPTION
from conformance._tables.grids._scope import Kind, OtherModel, Scope

MAX_LINES = 5_000
_LONG_LOG = 2_000  # lines, from which on only those near a table are read

_MARGIN = re.compile(r"^\s*(?:##|#>|#|/\*)(?: |$)|\*/\s*$")
# Output ends at its last line or at a fence. What follows is another's, unless it is plainly more.
_END = re.compile(r"\s*(F-statistic: .* on |```|~~~|\\end\{(verbatim|Soutput|stlog|lstlisting))")
_MORE = re.compile(
    r"\s*($|```|~~~|\\[a-z]|\{|p-value:|[\d.]+ % +[\d.]+ %|Analysis of Variance Table|Anova Table"
    r"|[tz] test of coefficients|Correlation of Coefficients)"
)
_RESULT = re.compile(r"\d[.,]\d+\W*$|[.,]\d+\S*[\s&|│,;]+\S*\d|\"\*\"")
_NOTE = re.compile(r"(?i)\W*(notes?|source)\b|\W*[*†]|.*(standard errors|parenthes|\bp ?< ?0?\.)")


@dataclass(frozen=True, eq=False, kw_only=True)
class Log:
    """How a program's commands and output are told apart in a text. Patterns begin a line."""

    opens: str = "(?!)"  # its output of least squares, which needs no other evidence of its kind
    once: str = "(?!)"  # titles of which one fit prints each once
    own: str = "(?!)"  # titles within its output, at which no other program's begins
    prompt: str = "(?!)"  # its commands
    goes_on: Callable[[str, "Section"], bool] | None = None  # whether a command is of this fit
    mend: Callable[[str, Iterable[Numbered]], Iterable[Numbered]] | None = None  # undoes its markup
    other_models: Mapping[Kind, str] = field(default_factory=dict)  # anywhere in a line


class _Opening(NamedTuple):
    kind: str  # a field of `Log`, "caption" or "Markdown"
    program: Log | None = None
    title: str = ""


@dataclass
class Section:
    lines: list[Numbered] = field(default_factory=list)
    name: str = ""  # from its caption
    other_model: OtherModel | None = None
    openings: set[_Opening] = field(default_factory=set)
    commands: list[str] = field(default_factory=list)
    has_results: bool = False
    has_ended: bool = False
    awaits_output: bool = False  # of the command that it ends with

    @property
    def has_fit(self) -> bool:
        """Whether it holds results that are known to be of least squares."""
        return self.has_results and any(opening.kind == "opens" for opening in self.openings)

    def is_ended_by(self, text: str, opening: _Opening | None) -> bool:
        """Say whether a line, without its margin, begins another table or fit."""
        if opening is None:
            return self.has_ended and not _MORE.match(text)
        kind, program, _ = opening
        if kind == "prompt":
            return not (program and program.goes_on and program.goes_on(text, self))
        if kind == "Markdown":  # one caption has one table, but one program's fit has several
            return bool(self.name) and self.has_results
        if kind == "caption":
            return bool(self.name) or self.has_results
        return self._is_ended_by_output(text, opening)

    def _is_ended_by_output(self, text: str, opening: _Opening) -> bool:
        kind, program, _ = opening
        programs = {seen.program for seen in self.openings}
        if kind == "opens" and self.other_model and not (self.commands or self.name):
            return True
        if any(seen and re.match(rf"\s*(?:{seen.own})", text) for seen in programs):
            return False
        # The trace of a search is followed by its last model.
        is_next = kind == "once" or (program and program.goes_on and programs <= {program})
        return self.has_results and (opening in self.openings or not is_next)

    def add(self, line: Numbered, text: str, opening: _Opening | None) -> None:
        self.lines.append(line)
        self.openings |= {opening} if opening else set()
        kind = opening and opening.kind
        if kind == "prompt":
            self.commands.append(text)
        elif caption := CAPTION.match(text) if kind == "caption" else None:
            self.name = caption[0].rpartition(": ")[2].strip(" \t*#_.")
        else:
            self.has_results = self.has_results or bool(_RESULT.search(text))
        if _END.match(text):
            self.has_ended = self.has_results and not self.name and not self.awaits_output
        elif not re.match(r"\s*($|\\[a-z]|\{|p-value:)", text):
            self.has_ended, self.awaits_output = False, kind == "prompt"

    def take_heading(self) -> list[Numbered]:
        """Take the lines below the last result, which head the page of the next fit."""
        results = [j for j, (_, line) in enumerate(self.lines) if _RESULT.search(line)]
        taken, self.lines = self.lines[results[-1] + 1 :], self.lines[: results[-1] + 1]
        return taken


class Cutter:
    """Cuts texts that any of these programs may have printed."""

    def __init__(self, programs: Sequence[Log]) -> None:
        self.programs = programs
        self.scope = Scope([program.other_models for program in programs])
        self._openings = [(kind, x) for kind in ("opens", "once", "prompt") for x in programs]
        patterns = (f"(?P<g{j}>{getattr(x, kind)})" for j, (kind, x) in enumerate(self._openings))
        self._opening = re.compile(rf"\s*(?:{'|'.join(patterns)})")

    def sections(self, whole: str, first: int, *, keeps_prose: bool) -> Iterator[Section]:
        """Number the lines from `first`. Unless it is kept, running text parts the sections."""
        section, above, in_prose = Section(), "", False
        for line in self._lines(whole, first, keeps_prose):
            text = _MARGIN.sub("", line[1][:1000].replace("\u00a0", " "))
            opening = self._opened(text, above)
            starts_prose = not (above.strip() or keeps_prose) and _is_running_text(text, section)
            in_prose = bool(text.strip()) and not opening and (in_prose or starts_prose)
            other = None if in_prose else self.scope.of_line(text, line[0])
            is_over = in_prose or len(section.lines) >= MAX_LINES or (other and section.has_fit)
            if section.lines and (is_over or section.is_ended_by(text, opening)):
                following = self._following(section, opening)
                yield section
                section = following
            if not in_prose and (section.lines or text.strip()):
                section.add(line, text, opening)
                section.other_model = section.other_model or other
            above = text
        if section.lines:
            yield section

    def _lines(self, whole: str, first: int, keeps_prose: bool) -> Iterable[Numbered]:
        lines: Iterable[Numbered] = without_page_breaks(single_spaced(whole.split("\n"), first))
        for program in self.programs:
            lines = program.mend(whole, lines) if program.mend else lines
        if keeps_prose or whole.count("\n") < _LONG_LOG:
            return lines
        return near_tables(lines, lambda text: self._opening.match(_MARGIN.sub("", text)))

    def opens_fit(self, title: str) -> bool:
        return (opening := self._opened(title, "")) is not None and opening.kind == "opens"

    def _opened(self, text: str, above: str) -> _Opening | None:
        if found := self._opening.match(text):
            kind, program = self._openings[int(str(found.lastgroup)[1:])]
            title = " ".join(found[0].split()) if kind == "once" else ""
            # What follows a title is the rest of it, though it may look like a command.
            is_echo = kind == "prompt" and re.fullmatch(rf"\s*(?:{program.once})\s*", above)
            return None if is_echo else _Opening(kind, program, title)
        if CAPTION.match(text):
            return _Opening("caption")
        return _Opening("Markdown") if text.startswith("|") and not above.strip() else None

    def _following(self, section: Section, opening: _Opening | None) -> Section:
        """Begin the next section. A program's own headings above a repeated title go with it."""
        following = Section()
        if opening and opening.program and opening.kind == "once" and section.has_fit:
            own = re.compile(rf"\s*(?:{opening.program.own})")
            if any(own.match(text) for _, text in section.lines[-16:]):
                for line in section.take_heading():
                    following.add(line, line[1], self._opened(line[1], "-"))
        return following


def _is_running_text(text: str, section: Section) -> bool:
    is_title = bool(section.name) and not section.has_results
    words = re.findall(r"(?<!\S)[a-z]{2,}[,.;:]?(?!\S)", text[:400])
    is_prose = len(words) > 6 and not re.search(r"\t|[|│&~]|\S {3,}\S", text)
    return is_prose and not (is_title or (section.has_results and _NOTE.match(text)))
