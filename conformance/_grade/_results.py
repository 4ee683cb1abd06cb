"""What a grade returns: its marks, which can also show themselves as text or in a notebook."""

from dataclasses import dataclass

from conformance._grade._marks import Marks
from conformance._grade._report import grade_html, grade_text, verdict
from modern._internals import printable


@dataclass(frozen=True, eq=False, repr=False)
class Grade(Marks):
    """How an implementation did. It is true if the implementation passed.

    Attributes
    ----------
    task : str
    problems : tuple of Graded
    traits : dict
        What the answers show it to be. For "sweep", its "convention". For idep and idepstep,
        whether each defect is "kept" or "repaired", by its ID.
    cause : str
        The likely cause of its failures, if they show one.
    seed : int
    """

    def _headline(self) -> str:
        return verdict(self)

    def __repr__(self) -> str:
        return printable(grade_text(self))

    def _repr_html_(self) -> str:
        return grade_html(self)


Grade.__module__ = "conformance"
