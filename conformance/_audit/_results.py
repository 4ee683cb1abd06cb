"""What an audit finds, and the sentences that sum it up."""

import math
from dataclasses import dataclass

import pandas as pd

from modern._internals import Result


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
    """

    question: str
    measure: str
    chosen: str
    runner_up: str
    margin: float | None
    flips_at: int | None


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

    @property
    def summary(self) -> list[str]:
        """The result in sentences."""
        worst = self.to_frame().min().dropna()
        kept = ", ".join(f"{digits:.1f} in {run}" for run, digits in worst.items())
        said = [f"The worst output keeps these correct digits: {kept}."] if kept else []
        said += [f"In {run}, {trouble}." for run, trouble in self.troubles.items()]
        condition = (
            f"is {self.condition:.3g}"
            if math.isfinite(self.condition)
            else "is infinite, to rounding"
        )
        pivot = (
            ""
            if self.smallest_pivot is None
            else f", and the smallest relative pivot {self.smallest_pivot:.3g}"
        )
        said.append(f"The condition number {condition}{pivot}.")
        if self.defects:
            said.append(
                f"The port ran with defects {', '.join(self.defects)}, so its results are "
                "not modern's: the option repairs=all removes them."
            )
        if self.certified_digits is not None:
            said.append(
                f"The truth meets the certified coefficients to {self.certified_digits:.1f} digits."
            )
        return said + self._about_choices()

    def to_frame(self) -> pd.DataFrame:
        """Return the correct digits, outputs by runs."""
        return pd.DataFrame.from_dict(self.digits, orient="index", dtype=float).rename_axis(
            "output"
        )

    def _grouped(self) -> pd.DataFrame:
        """Return the worst digits of each array or sequence."""
        frame = self.to_frame()
        families = (
            frame.index.astype(str)
            .str.replace(r"^steps\[\d+\]\.", "", regex=True)
            .str.extract(r"^(\w+)")[0]
        )
        return frame.groupby(families.to_numpy(), sort=False).min().rename_axis("output")

    def _about_choices(self) -> list[str]:
        said = []
        if ties := sum(choice.margin == 0 for choice in self.choices):
            said.append(
                f"Exact ties decide {ties} of the {len(self.choices)} choices, "
                "so rounding may pick either way."
            )
        if self.choices and self.widths_tried:
            widest, top = (
                max(choice.flips_at or 0 for choice in self.choices),
                max(self.widths_tried),
            )
            if widest < top:
                said.append(
                    "Every choice is the same at each mantissa tried from "
                    f"{max(widest + 1, min(self.widths_tried))} to {top} bits."
                )
            else:
                said.append(f"A choice comes out otherwise even at {top} bits.")
        return said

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


Choice.__module__ = Audited.__module__ = Audit.__module__ = "conformance"
