"""The programs whose tables are of the usual kind, so that they need only a few words."""

import re
from collections.abc import Iterable

from conformance._tables.grids._logs import Numbered
from conformance._tables.grids._table import Table
from conformance._tables.readings.content._drafts import ReaderState
from conformance._tables.readings.content._notes import departs, names_response
from conformance._tables.readings.content._program import Phrase, Program, says


def _name_the_constant(table: Table, _: ReaderState) -> None:
    if any(column.text == "t-Statistic" for column in table.columns):
        for row in table.rows:
            row.term = "Constant" if row.label == "C" else row.term


def _name_the_response(match: re.Match[str], state: ReaderState) -> None:
    state.source.response = state.source.response or match[1]


def _without_tuples(text: str, lines: Iterable[Numbered]) -> Iterable[Numbered]:
    """In Markdown each label is a pair, with its section; and each heading, with its number."""

    def label(match: re.Match[str]) -> str:
        return {"coef": match[2], "stats": match[2], "fe": f"{match[2]} FE"}.get(match[1], match[1])

    if "('coef', '" not in text:
        return lines
    return ((number, re.sub(r"\('([^']*)', '([^']*)'\)", label, line)) for number, line in lines)


_EVIEWS = Program(
    once=r"Dependent Variable:(?= \S+\s*$)",
    phrases=(
        Phrase(
            r"^\s*Weighted Statistics", lambda match, state: departs("scaled weights", match, state)
        ),
        Phrase(r"^\s*Sample: (?!1 )\d\S* \d", says(where="")),
    ),
    tidy=_name_the_constant,
)
_STATSMODELS = Program(
    opens=r"[OW]LS Regression Results|Results: \w+ least squares",
    phrases=(Phrase(r"^\s*(?:>>> |In \[\d+\]:|Out\[\d+\]:).*", is_title=True, is_taken=True),),
)
_PYFIXEST = Program(
    opens="Estimation: +OLS",
    mend=_without_tuples,
    phrases=(Phrase(r"^\s*sample: (?!None)", says(where="")),),
)
_EXCEL = Program(opens="SUMMARY OUTPUT", facts={"is_output": True})
_MATLAB = Program(
    opens="Linear regression model:",
    sentences=(
        r"F-statistic vs\. constant model: *<f>, p-value = *<p>",
        r"(?<=,  )Adjusted R-Squared <adj_r2>",
    ),
)
_JULIA = Program(
    once=r"(?=[\w.]+ ~ 1 \+)", phrases=(Phrase(r"^\s*([\w.]+) ~ 1 \+ ", _name_the_response),)
)
_JAMOVI = Program(phrases=(Phrase(r"^\s*Model (?:Summary|Coefficients) - (.+)", names_response),))

OTHERS = (_EVIEWS, _STATSMODELS, _PYFIXEST, _EXCEL, _MATLAB, _JULIA, _JAMOVI)
