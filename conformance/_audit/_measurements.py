"""What an audit measures."""

from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd

from modern._internals import Result


def _restore(self: Any, state: dict[str, Any]) -> None:
    """Unpickle. A field that an earlier release did not have takes its default."""
    tables = [attribute.name for attribute in fields(self) if attribute.default_factory is dict]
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
class Measurements(Result):
    """The figures from which the reports are written. `Audited` says what each field is."""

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


Branch.__module__ = Choice.__module__ = Diagnosis.__module__ = Loss.__module__ = "conformance"
