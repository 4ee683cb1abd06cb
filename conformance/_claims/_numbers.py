"""Numbers as they were printed: their digits say how exactly they are meant."""

import math
from dataclasses import dataclass
from decimal import Decimal

from modern._internals import canonical, half_unit


@dataclass(frozen=True)
class Number:
    """A number as it was printed. It may be only a bound, as in "<.001", or a percentage."""

    text: str
    value: float
    half_unit: float
    relation: str = ""

    @classmethod
    def read(cls, text: str) -> "Number | None":
        relation = {"<": "<", "≤": "<", ">": ">", "≥": ">"}.get(text[:1], "")
        body = text[len(relation) :].removesuffix("%")
        if "," in body or (digits := canonical(body)) is None:
            return None
        exact = Decimal(digits).scaleb(-2 * text.endswith("%"))
        return cls(text, float(exact), half_unit(str(exact)), relation)

    @property
    def interval(self) -> tuple[float, float]:
        """The least and the greatest value that would be printed so."""
        if self.relation:
            return (-math.inf, self.value) if self.relation == "<" else (self.value, math.inf)
        # An exact half may be printed either way, and a double lands a hair to one side of it.
        margin = self.half_unit + 4e-16 * abs(self.value)
        return self.value - margin, self.value + margin

    @property
    def digits(self) -> str:
        """The significant digits."""
        mantissa = self.text.upper().replace("D", "E").partition("E")[0]
        return "".join(filter(str.isdigit, mantissa)).lstrip("0")

    def meets(self, low: float, high: float) -> bool:
        """Say whether some value from `low` to `high` would be printed so."""
        least, greatest = self.interval
        return bool(low <= greatest and least <= high)

    def spell(self, value: float, extra: int = 0) -> str:
        """Spell another value in this one's manner, with `extra` digits."""
        if self.relation or not math.isfinite(value):
            return f"{value:.4g}"
        mantissa, exponent, _ = self.text.upper().replace("D", "E").partition("E")
        if exponent:
            digits = max(len(self.digits), 1)
            return f"{value:.{digits - 1 + extra}{'e' if 'e' in self.text else 'E'}}"
        percent = self.text.endswith("%")
        decimals = sum(map(str.isdigit, mantissa.partition(".")[2]))
        text = f"{value * 100**percent:z.{decimals + extra}f}"
        if abs(float(text)) < 1 and self.text.lstrip("-−").startswith("."):
            text = text.replace("0.", ".", 1)
        return text + "%" * percent
