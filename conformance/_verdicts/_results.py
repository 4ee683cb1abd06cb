"""What a verification returns: its outcome, which can also show itself as a page."""

from dataclasses import dataclass

from conformance._reports._html import for_notebook
from conformance._verdicts._outcome import Outcome
from conformance._verdicts._page import verification_page


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Outcome):
    """The findings on some cases.

    Attributes
    ----------
    findings : tuple of Finding
    citations : dict
        For each case, its title and citation.
    seed : int
        Of the samples of rounded inputs.
    notes : tuple of str
        What holds for a whole table, such as the conventions that it was found to follow.
    passed_over : tuple of PassedOver
        Each table of a paste or a document that was not judged, with the reason.
    files : tuple of str
        Every file that was read.
    without_data : tuple of PassedOver
        Each table with a model for which the data that were given could not be used, and why.
    """

    def _repr_html_(self) -> str:
        return for_notebook(verification_page(self))


Verification.__module__ = "conformance"
