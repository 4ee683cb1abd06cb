"""What an audit finds."""

from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd

from conformance._audit._lead import lead
from conformance._audit._summary import paragraphs
from modern._internals import Result, printable


def _restore(self: Any, state: dict[str, Any]) -> None:
    """Unpickle. A field that an earlier release did not have takes its default."""
    tables = [each.name for each in fields(self) if each.default_factory is dict]
    vars(self).update({name: {} for name in tables} | state)


@dataclass(frozen=True)
class Choice:
    """One decision of the port, as the high-precision run made it.

    Attributes
    ----------
    question, measure, chosen, runner_up : str
    margin : float or None
        How far the runner-up's score was behind; 0 for an exact tie; None without a runner-up.
    flips_at : int or None
        The widest mantissa, in bits, at which this is the first decision to come out otherwise.
        None if it never is, or if the search for flips was left out.
    otherwise : dict
        For each word, the share of its runs with random rounding in which that happened.
    """

    question: str
    measure: str
    chosen: str
    runner_up: str
    margin: float | None
    flips_at: int | None
    otherwise: dict[str, float] = field(default_factory=dict, hash=False)

    __setstate__ = _restore


@dataclass(frozen=True)
class Loss:
    """The digits that an output loses at one line of a port, in one step.

    Attributes
    ----------
    digits : float
    file, line : str, int
        A port's file is named from the folder that holds the packages; your own, as Python has it.
    step, action : str
        The step of the algorithm, and what the line does there.
    variables : tuple of str
    cause : {"cancellation", "rounding", "overflow", "underflow"}
    cancelled : pair of float, or None
        Of a cancellation, the two numbers whose difference lost most.
    """

    digits: float
    file: str
    line: int
    step: str
    action: str
    variables: tuple[str, ...]
    cause: str
    cancelled: tuple[float, float] | None


@dataclass(frozen=True)
class Branch:
    """A test that a run answers otherwise than exact arithmetic does, and that spoils an output.

    Attributes
    ----------
    file, line, step : str, int, str
        As for a :class:`Loss`.
    value, exact : float
        The number that was tested.
    """

    file: str
    line: int
    step: str
    value: float
    exact: float


@dataclass(frozen=True)
class Diagnosis:
    """Where and why the worst output of one run loses its digits, and what would keep them.

    Attributes
    ----------
    run, output, name : str
        The word, the output's key, and what a reader would call it.
    digits : float
        What it keeps.
    losses : tuple of Loss
        The largest first. They add up to what it loses, within 0.2 digits, unless it should be 0.
    steps : tuple of pairs
        Each step of the algorithm, and the digits that the output can still keep after it.
    perturbed_inputs, rounded_inputs : float or None
        What exact arithmetic keeps of it when the inputs are changed at random in their last bit,
        and when they are rounded to the word. None if a choice then comes out otherwise.
    cures : dict
        For each change that was tried and gained a digit or more, what the worst output then keeps.
    branch : Branch or None
        If there is one, `losses` and `steps` are those of the number that was tested there.
    proviso : str
        What had to be changed before a run that went wrong could be explained. Usually empty.
    """

    run: str
    output: str
    name: str
    digits: float
    losses: tuple[Loss, ...]
    steps: tuple[tuple[str, float], ...]
    perturbed_inputs: float | None
    rounded_inputs: float | None
    cures: dict[str, float] = field(hash=False)
    branch: Branch | None = None
    proviso: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Audited(Result):
    """One computation, run in several word lengths and by modern.

    Attributes
    ----------
    title, citation, method : str
    truth_bits : int
        The mantissa of the run that is taken as the truth.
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
        For a NIST file, how far the truth agrees with the certified coefficients.
    defects : tuple of str
        The errata that the port ran with and modern did not. Each is scored against its own truth.
    spread : dict
        Like `digits`, but the least and the most over the runs with random rounding; None for
        modern, whose rounding cannot be changed.
    runs, seed : int
        How many such runs were made in each word, and from what seed.
    zeros : tuple of str
        The outputs whose truth is 0. Their error is absolute.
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

    title: str
    citation: str
    method: str
    truth_bits: int
    digits: dict[str, dict[str, float | None]]
    troubles: dict[str, str]
    condition: float
    smallest_pivot: float | None
    choices: tuple[Choice, ...]
    widths_tried: tuple[int, ...]
    certified_digits: float | None
    defects: tuple[str, ...]
    spread: dict[str, dict[str, tuple[float, float] | None]] = field(default_factory=dict)
    runs: int = 0
    seed: int = 0
    zeros: tuple[str, ...] = ()
    large_means: dict[str, float] = field(default_factory=dict)
    diagnosis: Diagnosis | None = None
    focus: str = "double"
    names: dict[str, str] = field(default_factory=dict)
    values: dict[str, dict[str, float | None]] = field(default_factory=dict)
    held: dict[str, float] = field(default_factory=dict)
    assumptions: dict[str, str] = field(default_factory=dict)
    unmeasured: str = ""
    notices: tuple[str, ...] = ()

    __setstate__ = _restore

    @property
    def summary(self) -> list[str]:
        """The result in sentences. The first item is the answer."""
        return [lead(self), *(sentence for each in paragraphs(self) for sentence in each)]

    def to_frame(self) -> pd.DataFrame:
        """Return the correct digits, outputs by runs."""
        return pd.DataFrame.from_dict(self.digits, orient="index", dtype=float).rename_axis(
            "output"
        )

    def _spread_frames(self) -> list[pd.DataFrame]:
        """Return the low ends of the spread and the high ends, outputs by words."""
        frame = pd.DataFrame.from_dict(self.spread, orient="index").rename_axis("output")
        words = frame.drop(columns=["modern", "plain floats"], errors="ignore")
        return [words.map(lambda pair, end=end: pair and pair[end]).astype(float) for end in (0, 1)]

    def _grouped(self, frame: pd.DataFrame | None = None) -> pd.DataFrame:
        """Return the worst of each array or sequence, in a frame by outputs: the digits' own."""
        frame = self.to_frame() if frame is None else frame
        return frame.groupby(self._families(frame.index), sort=False).min().rename_axis("output")

    def _families(self, keys: pd.Index) -> Any:
        """Return the array or the sequence that each output belongs to."""
        if self.method == "function":  # whose few outputs stand alone
            return keys.to_numpy()
        plain = keys.astype(str).str.replace(r"^steps\[\d+\]\.", "", regex=True)
        return plain.str.extract(r"^(\w+)")[0].to_numpy()

    def __repr__(self) -> str:
        from conformance._audit._text import audit_text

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
        from conformance._audit._page import audit_page
        from conformance._reports._html import for_notebook

        return for_notebook(audit_page(self))


for _each in (Audit, Audited, Branch, Choice, Diagnosis, Loss):
    _each.__module__ = "conformance"
