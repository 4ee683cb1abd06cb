"""R, with its named vectors, its comparison of several models, and the words of its packages."""

import re
from collections.abc import Iterable
from itertools import pairwise

from conformance._claims.tables._spelling import response_of
from conformance._tables.grids._cells import Printed
from conformance._tables.grids._logs import Numbered
from conformance._tables.grids._rows import table_at
from conformance._tables.grids._scope import Kind, OutOfScope
from conformance._tables.grids._table import Row, Table
from conformance._tables.programs import _r_commands, _r_step
from conformance._tables.programs._r_commands import HABITS
from conformance._tables.programs._r_step import formula_at
from conformance._tables.readings.content._drafts import Model, ReaderState
from conformance._tables.readings.content._notes import begins, names_response
from conformance._tables.readings.content._program import Phrase, Program


def read_comparison(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read R's anova of several models."""
    if not re.match(r"\s*Model 1: .*~", rows[at].line.text):
        return None
    formulas = []
    while at < len(rows) and re.match(r"\s*Model \d+: ", rows[at].line.text):
        formula, at = formula_at(rows, at)
        formulas.append(formula.partition(": ")[2])
    found = table_at(rows, at, at) if at < len(rows) else None
    if not found or found[0].keys[:3] != ["df_resid", "rss", "df"]:
        return at
    _compared(found[0], formulas, state)
    return found[1]


def _compared(table: Table, formulas: list[str], state: ReaderState) -> None:
    """The F tests all use the variance of the largest."""
    rows = [row for row in table.rows if row.values]
    if len(rows) != len(formulas):
        return
    shared = state.source
    for row, formula in zip(rows, formulas, strict=True):
        row = Row(row.line, row.tokens[:1], row.tokens[1:], [])
        cells = dict(zip(table.keys, row.values, strict=False))
        response = response_of(formula)
        state.begin(shared.same_fit(name=None, formula=formula, response=response, habits=HABITS))
        model = state.model("comparison", row.line.number)
        model.by_term, model.title = True, f"Model {row.label}"
        names = {"df_resid": "df_resid", "rss": "rss"}
        if row.line is rows[-1].line and len(cells) > 2 and cells["df"].is_whole:
            names |= {"df": "df_change", "f": "f_change", "p": "p_change"}
        for key, name in names.items():
            if key in cells and cells[key].kind == "number":
                model.add({name: cells[key].value})
    state.begin()


def named_vector(rows: list[Row], at: int) -> tuple[dict[str, Printed | None], int]:
    """Return R's print of a named vector, names above values, and the line after it."""
    found: dict[str, Printed | None] = {}
    while at + 1 < len(rows) and rows[at].tokens and not rows[at].values:
        names, row = rows[at], rows[at + 1]
        if row.stub or row.rest or not row.values:
            break
        labels = [word.text for word in names.tokens]
        if len(labels) != len(row.values):  # a name has a blank, but ends above its value's end
            ends = [0, *(number.end for number in row.values)]
            labels = [names.line.text[a:b].strip() for a, b in pairwise(ends)]
            if " ".join(labels).split() != names.line.text.split() or not all(labels):
                break
        names.line.describe()
        for label, token in zip(labels, row.values, strict=True):
            found[label] = token.value if token.kind == "number" else None
        at += 2
    return found, at


def read_vector(rows: list[Row], at: int, state: ReaderState) -> int | None:
    """Read the coefficients that R prints for a fit, or car's variance inflation factors."""
    command = state.source.command
    titled = at and re.fullmatch(r"\s*Coefficients:\s*", rows[at - 1].line.text)
    key = "vif" if re.fullmatch(r"(car::)?vif\([\w.]+\)", command) else "b"
    asked = re.fullmatch(r"coef(ficients)?\([\w.]+\)|[\w.]+\$coef\w*", command)
    if not (titled or asked or key == "vif") or state.group:
        return None
    values, end = named_vector(rows, at)
    if not values:
        return None
    model: Model = state.model(f"column {key}", at)
    model.terms = {label: {key: value} for label, value in values.items() if value}
    model.unlisted = [label for label, value in values.items() if not value]
    state.source.habits, state.source.is_output = HABITS, key == "b"
    return end


def _tidy(table: Table, state: ReaderState) -> None:
    headings = {column.text.replace("¦", "|") for column in table.columns}
    if "Pr(>|z|)" in headings and state.source.errors is None:
        raise OutOfScope(Kind.LIKELIHOOD, "Pr(>|z|)")
    if any(heading.startswith("Pr(>") for heading in headings):
        state.source.habits = HABITS


def _without_colours(text: str, lines: Iterable[Numbered]) -> Iterable[Numbered]:
    """Strip what knitr puts around the commands in LaTeX."""
    if "\\hlkwd{" not in text:
        return lines
    return ((number, re.sub(r"\\hl\w+\{([^{}]*)\}", r"\1", line)) for number, line in lines)


def _absorbs(match: re.Match[str], state: ReaderState) -> None:
    state.source.absorbed = re.findall(r"[^\W\d][\w.^]*", match[1])


R = Program(
    opens=r"(?:Call: *)?(?:lm|aov)\(formula",
    once=r"Call:|Parameter Estimates\s*$|OLS estimation",
    prompt=_r_commands.CODE,
    goes_on=_r_commands.goes_on,
    mend=_without_colours,
    other_models=_r_commands.OTHER_MODELS,
    command=_r_commands.command,
    phrases=(
        Phrase(
            r"^\s*(?:Analysis of Variance Table|Anova Table|Single term (?:deletions|additions)"
            r"|Regression results using|OLS estimation|[tz] test of coefficients)",
            begins,
            is_title=True,
        ),
        Phrase(r"Regression results using (.+) as the criterion", names_response),
        Phrase(r"^\s*(?:Signif\w*\.? codes|[0-9.,]+ '[*. ]+'(?: |$)).*", is_taken=True),
        Phrase(r"Fitting linear model: (.+?) ~", names_response),
        Phrase(r"(?:^|, )Fixed[- ]effects: +(.+)", _absorbs, is_taken=True),
        Phrase(
            r"^\s*# (A tibble|… with \d+ more var|ℹ \d+ more var).*", is_title=True, is_taken=True
        ),
    ),
    sentences=(
        r"Residual standard error: *<sigma> on <df_resid> degrees of freedom",
        r"F-statistic: *<f> on <df_model> and <df_resid> DF(?:,\s+p-value: *<p>)?",
        r"\(<n_dropped> observations? deleted due to missingness\)",
        r"Multiple R-squared ?\(full model\): *<r2>[\s,]+Adjusted R-squared: *<adj_r2>",
        r"Multiple R-squared ?\(proj\.? model\): *<within_r2>"
        r"[\s,]+Adjusted R-squared[^:]*: *<adj_within_r2>",
        r"Residual deviance: *<rss> +on <df_resid> +degrees of freedom",
    ),
    line_readers=(
        *(read_comparison, read_vector),
        *(_r_step.read_step, _r_step.read_single_terms, _r_step.read_summary),
    ),
    tidy=_tidy,
)
