"""The text that a piece of LaTeX prints. No macro is defined or expanded, and no file is read."""

import re
import unicodedata
from collections import deque
from collections.abc import Iterable
from functools import cache, lru_cache

from pylatexenc.latex2text import LatexNodes2Text

from conformance._tables.grids.formats._runs import UNKNOWN, Level, Run
from conformance._tables.grids.formats.latex._syntax import ROW_END, Node, arguments, parse, source


def _by_name(names_by_value: dict[str, str]) -> dict[str, str]:
    return {name: value for value, names in names_by_value.items() for name in names.split()}


# Macros that print nothing themselves, by the signature of the arguments that are not printed.
# Whatever group follows those is printed as any other is.
_LAYOUT = _by_name(
    {
        "": """bf it rm sf tt sc sl em bfseries itshape rmfamily sffamily ttfamily scshape upshape
            mdseries normalfont selectfont tiny scriptsize footnotesize small normalsize large Large
            LARGE huge Huge boldmath unboldmath textbf textit textrm textsf texttt textsc textsl
            textup textmd textnormal emph underline uline hl text mbox hbox fbox rlap llap clap
            mathrm mathbf mathit mathsf mathtt mathcal mathbb mathnormal boldsymbol bm operatorname
            mathord mathbin mathrel mathrlap mathllap displaystyle textstyle scriptstyle
            scriptscriptstyle left right big Big widehat bar overline tilde widetilde
            centering raggedright raggedleft RaggedRight justifying arraybackslash noindent indent
            relax protect strut mathstrut bigstrut unskip ignorespaces leavevmode xspace null
            begingroup endgroup bgroup egroup smallskip medskip bigskip vfill hline Hline hrule
            singlespacing onehalfspacing doublespacing newpage clearpage allowbreak nobreak vline
            ensuremath insertTableNotes FloatBarrier url nolinkurl ! - / @""",
        "o": """toprule midrule bottomrule addlinespace hdashline pagebreak nopagebreak num tablenum
            numprint si unit makecell thead shortstack smash added""",
        "m": """label phantom hphantom vphantom noalign cline hhline cdashline Xhline extracolsep
            href hyperlink setstretch linespread sisetup index sout st adjustbox huxtpad huxbpad""",
        "*m": "hspace vspace",
        "om": """color textcolor colorbox cellcolor rowcolor arrayrulecolor rotatebox captionsetup
            SetCell SetRow deleted""",
        "mo": "scalebox raisebox",
        "oo": "makebox framebox",
        "mm": "setlength addtolength setcounter fontsize multicolumn",
        "*mm": "resizebox",
        "omm": "rule",
        "ooom": "parbox",
        "opm": "cmidrule",
        "mmm": "specialrule definecolor",
        "omomo": "multirow",
        "*moom": "newcommand renewcommand providecommand newcolumntype",
    }
)
TABULARS = _by_name(  # the last argument specifies the columns
    {
        "om": """tabular array longtable longtable* supertabular xtabular NiceTabular
            tblr talltblr longtblr booktabs""",
        "mom": "tabular* tabularx tabulary xltabular",
    }
)
_ENVIRONMENTS = TABULARS | _by_name(
    {
        "o": "table table* sidewaystable threeparttable tablenotes TableNotes itemize enumerate",
        "m": "adjustbox spacing",
        "ooom": "minipage subtable",
        "omom": "wraptable",
    }
)
_LEVELS = dict.fromkeys(("^", r"\sym", r"\textsuperscript"), Level.RAISED)
_LEVELS |= dict.fromkeys((r"\tnote", r"\TblrNote", r"\tmark"), Level.LINK)
_LEVELS |= dict.fromkeys(("_", r"\textsubscript"), Level.LOWERED)
_MATH = {"$": None, r"\(": True, r"\)": False}  # a dollar sign goes either way
PARAGRAPH = "\n\n"
# What pylatexenc lacks, or prints with a character that a legend would not be typed with.
_CHARACTERS = {"~": " ", "&": " ", "\n": " ", "--": "–", "---": "—", ROW_END: "\n"} | {
    "\\" + name: character
    for name, character in _by_name(
        {
            "*": "ast star textasteriskcentered",
            "†": "dag dagger textdagger",
            "‡": "ddag ddagger textdaggerdbl",
            "<": "lt textless",
            ">": "gt textgreater",
            "|": "vert mid lvert rvert textbar",
            "%": "% percent",
            "^": "textasciicircum",
            "_": "_ textunderscore",
            "§": "S",
            "¶": "P",
            "−": "textminus",
            "✓": "checkmark",
            " ": "quad qquad enspace enskip space hfill hfil dotfill ; : ,",
            "\n": "newline linebreak",
            PARAGRAPH: "par",
        }
    ).items()
}
_ACCENTS = {"\\" + name for name in "'`\"^~=.cvuHrk"}


class Printer:
    """Gathers the runs of text that nodes print, and the footnotes that they hold."""

    def __init__(self, in_math: bool = False) -> None:
        self.runs: list[Run] = []
        self.footnotes: list[list[Node]] = []
        self.in_math = in_math

    def print(self, nodes: Iterable[Node], level: Level = Level.PLAIN) -> list[Run]:
        rest = deque(nodes)
        while rest:
            node = rest.popleft()
            if node.is_environment:
                self.environment(node, level)
            elif node.text == "{":
                self.print(node.children, level)
            elif node.text in _MATH:
                self.in_math = not self.in_math if node.text == "$" else bool(_MATH[node.text])
            elif node.text in _LEVELS and self._is_script(node, rest):
                self.print(self._script(rest), _LEVELS[node.text])
            elif node.text.startswith("\\") and node.text not in _CHARACTERS:
                self.macro(node.text, rest, level)
            elif not self._is_closed_up(node, rest):
                self.runs.append((_CHARACTERS.get(node.text, node.text), level))
        return self.runs

    def environment(self, node: Node, level: Level) -> None:
        body = deque(node.children)
        arguments(body, _ENVIRONMENTS.get(node.text, ""))
        self.print(body, level)

    def macro(self, macro: str, rest: deque[Node], level: Level) -> None:
        name = macro[1:]
        if name in _LAYOUT:
            options = arguments(rest, _LAYOUT[name])
            if name == "textcolor" and source(options[-1]) == "white":  # it may only keep a place
                self.runs.append((UNKNOWN, level))
        elif name == "hat":  # over nothing, it is the sign of a power
            base = Printer(in_math=True).print(arguments(rest, "m")[0], level)
            self.runs += base or [("^", level)]
        elif name == "def":
            while rest and rest.popleft().text != "{":
                pass
        elif name in ("item", "footnotemark"):
            self.runs.append((PARAGRAPH if name == "item" else "", Level.PLAIN))
            mark = arguments(rest, "o")[0]
            is_word = re.search(r"(?<![\\a-zA-Z])[a-zA-Z]{3}", source(mark))  # as "Note:"
            self.print(mark, Level.PLAIN if is_word else Level.LINK)
            self.runs.append((" ", Level.PLAIN))
        elif name in ("footnote", "footnotetext", "tablefootnote"):
            self.footnotes.append(arguments(rest, "om")[1])
        elif name in ("SI", "qty", "frac"):
            _, first, second = arguments(rest, "omm")
            self.print([*first, Node("/" if name == "frac" else "~"), *second], level)
        elif macro in _ACCENTS:
            letter = re.sub("[^a-zA-Z]", "", source(arguments(rest, "m")[0]))
            accented = _character(f"{macro}{{{letter[:1]}}}") + letter[1:] if letter else name
            self.runs.append((accented, level))
        else:
            self.runs.append((_character(macro), level))

    def _is_script(self, node: Node, rest: deque[Node]) -> bool:
        """Outside a formula, "log_pay" and "I(x^2)" are names that were left unescaped."""
        if self.in_math or node.text not in ("^", "_"):
            return True
        return bool(rest) and not rest[0].text.isalnum()

    def _script(self, rest: deque[Node]) -> list[Node]:
        """With no braces, only one character is raised."""
        if rest and rest[0].text.isalnum() and not rest[0].is_environment:
            word = rest.popleft().text
            rest.extendleft([Node(word[1:]), Node(word[0])])
        return arguments(rest, "m")[0]

    def _is_closed_up(self, node: Node, rest: deque[Node]) -> bool:
        """A formula ignores blanks, and a thin space does not divide a number."""
        if node.text == r"\,":
            last = self.runs[-1][0][-1:] if self.runs else ""
            return bool(rest) and bool(re.fullmatch(r"[-−\d]\d+", last + rest[0].text))
        return self.in_math and node.text.isspace()


def formula_runs(formula: str) -> list[Run]:
    """Read a formula from another format, which may have a whole document around it."""
    formula = formula.rpartition(r"\begin{document}")[2].partition(r"\end{document}")[0]
    formula = re.sub(r"(?<!\\)(\$|\\[][()])", "", formula)
    try:
        return Printer(in_math=True).print(parse(formula, 0, len(formula)))
    except RecursionError:
        return [(UNKNOWN, Level.PLAIN)]


@cache
def _converter() -> LatexNodes2Text:
    return LatexNodes2Text()


@lru_cache(maxsize=1024)
def _character(latex: str) -> str:
    """Return the character or word that a macro names. One that we do not know may be a sign."""
    if latex.endswith("}"):
        return unicodedata.normalize("NFC", _converter().latex_to_text(latex))
    known = _converter().latex_context.get_macro_spec(latex[1:])
    printed = getattr(known, "simplify_repl", None)
    return printed if isinstance(printed, str) and re.fullmatch("[^%<]+", printed) else UNKNOWN
