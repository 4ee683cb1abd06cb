"""What an audit returns: its measurements, which can also show themselves as text or as a page."""

from dataclasses import dataclass

import pandas as pd

from conformance._audit._lead import lead
from conformance._audit._measurements import Measurements
from conformance._audit._page import audit_page
from conformance._audit._summary import paragraphs
from conformance._audit._text import audit_text
from conformance._reports._html import for_notebook
from modern._internals import Result, printable


@dataclass(frozen=True, eq=False, repr=False)
class Audited(Measurements):
    """One computation, run in several word lengths and by modern.

    Attributes
    ----------
    title, citation, method : str
    truth_bits : int
        The mantissa of the run whose values are taken as exact.
    digits : dict
        For each output, its correct digits in each run; None where the run gave no such output.
    troubles : dict
        For a run that chose otherwise or broke down, what happened.
    condition : float
        Of the correlations that the port works on; for a regression, the predictors'.
    smallest_pivot : float or None
        As a share of the sum of squares that its variable began with.
    choices : tuple of Choice
    widths_tried : tuple of int
        In the search for flips.
    certified_digits : float or None
        For a NIST file, how far the exact values agree with the certified coefficients.
    defects : tuple of str
        The errata that the port ran with and modern did not. Each has its own exact values.
    spread : dict
        Like `digits`, but the least and the most over the runs with random rounding; None for
        modern, whose rounding cannot be changed.
    runs, seed : int
        How many such runs were made in each word, and from what seed.
    zeros : tuple of str
        The outputs whose exact value is 0. Their error is absolute.
    large_means : dict
        The ratio of mean to standard deviation, for the columns where it is 10 or more.
    diagnosis : Diagnosis or None
        Of the run `focus`; or in double, if that run cannot be explained.
    focus : str
        The first machine asked for, or else double.
    names : dict
        What a reader would call each output.
    values : dict
        Like `digits`, but the outputs themselves, with their "exact" values.
    held : dict
        The digits that each word can hold.
    assumptions : dict
        For a run whose result is decided by a tolerance that the port assumes, how.
    unmeasured : str
        Why there are no digits, if a user's function left the audit's numbers.
    notices : tuple of str
        What in the data misleads the port in every word, such as a constant column; or what part
        of a user's function was not measured.
    """

    @property
    def summary(self) -> list[str]:
        """The result in sentences. The first item is the answer."""
        return [lead(self), *(sentence for paragraph in paragraphs(self) for sentence in paragraph)]

    def __repr__(self) -> str:
        return printable(audit_text(self, every=False))

    def _repr_html_(self) -> str:
        return Audit((self,))._repr_html_()

    def _fields(self) -> dict[str, object]:
        return {**super()._fields(), "summary": self.summary}

    def _headline(self) -> str:
        return "\n".join([self.title, *self.summary])


@dataclass(frozen=True, eq=False, repr=False)
class Audit(Result):
    """The audits of a case's computations.

    Attributes
    ----------
    parts : tuple of Audited
    """

    parts: tuple[Audited, ...]

    def to_frame(self) -> pd.DataFrame:
        """Return the correct digits of every part."""
        frames = [part.to_frame() for part in self.parts]
        return pd.concat(frames, keys=[part.title for part in self.parts], names=["part"])

    def _headline(self) -> str:
        return "\n\n".join(part._headline() for part in self.parts)

    def __repr__(self) -> str:
        return "\n\n\n".join(map(repr, self.parts))

    def _with_spread(self) -> pd.DataFrame:
        """Return the correct digits, and after them the two ends of each word's spread."""
        tables = []
        for part in self.parts:
            table, (low, high) = part.to_frame(), part._spread_frames()
            for run in low:
                table[f"{run} low"], table[f"{run} high"] = low[run], high[run]
            tables.append(table)
        return pd.concat(tables, keys=[part.title for part in self.parts], names=["part"])

    def _repr_html_(self) -> str:
        return for_notebook(audit_page(self.parts))


Audit.__module__ = Audited.__module__ = "conformance"
