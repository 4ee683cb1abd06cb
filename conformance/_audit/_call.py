"""One call of a user's own function, which an audit can repeat in any word as it does a job."""

import dataclasses
import inspect
import io
import linecache
import math
import numbers
import sysconfig
from collections.abc import Callable, Collection, Iterator
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import islice
from pathlib import Path
from types import CodeType, FrameType, TracebackType
from typing import Any

import numpy as np
import pandas as pd

import legacy
from conformance._audit._numbers import Number, TooLong, counting, exactly
from conformance._audit._places import Place
from conformance._claims.methods import Outputs, Pick
from conformance._claims.methods._base import Kind

MAX_OPERATIONS = 200_000

_OURS = tuple(str(Path(file).parent) for file in (__file__, legacy.__file__))
_LIBRARIES = (*(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")), "<frozen")


class Unmeasured(ValueError):
    """The function computes something outside the audit's numbers."""


@dataclass(frozen=True, eq=False)
class Call:
    """A function and its arguments. `change` is made to each real input before it is rounded."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    max_operations: int = MAX_OPERATIONS
    change: Callable[[Fraction], Fraction] = Fraction
    counts: list[int] = field(default_factory=list)  # the operations of each run so far
    notices: list[str] = field(default_factory=list)  # of a float that was computed unmeasured

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", type(self.function).__name__)

    def with_inputs(self, change: Callable[[Fraction], Fraction]) -> "Call":
        return replace(self, change=change)

    def run(self, engine: Any, wanted: Collection[str] = ()) -> Outputs:
        """Return the outputs, in the word of `engine`. Whatever goes wrong is a ValueError."""
        is_shadowed = isinstance(engine.word.real, type) and issubclass(engine.word.real, Number)
        kind: Any = engine.word.real if is_shadowed else counting(engine.word)
        floats: list[Place] = []

        def real(given: Any) -> Number:
            exact = exactly(given)
            return kind(exact if isinstance(exact, str) else self.change(exact))

        def on_float(frame: FrameType) -> None:
            if not floats:
                floats.append(self.locate(frame))

        kind.max_operations, kind.on_float = self.max_operations, on_float
        kind.on_operand = None if self.counts else self._check_operand
        try:
            result = self._result(real, object)
        except TooLong:
            raise ValueError(
                f"it is still going after {self.max_operations:,} operations"
            ) from None
        except Exception as error:
            if not floats:
                place = self._raised_at(error.__traceback__)
                raise ValueError(f"line {place.line} raises {error!r}") from error
        finally:
            self.counts.append(kind.operations)
        if floats:
            raise Unmeasured(f"{self._where(floats[0])} turns a number into a float")
        outputs = dict(_leaves("result", result, lambda value: isinstance(value, kind)))
        if is_shadowed:
            return outputs
        return {
            key: output if isinstance(output, Pick) else output.value
            for key, output in outputs.items()
        }

    def on_floats(self) -> Outputs:
        """Return the outputs of the function on Python's own floats. It may raise anything."""
        return dict(_leaves("result", self._result(float, float), _is_real))

    def refusal(self, error: ValueError) -> Unmeasured:
        """Explain why the function fails on the audit's numbers, though it runs on floats."""
        if isinstance(error, Unmeasured):
            return error
        cause = error.__cause__
        if cause is None:
            raise ValueError(f"{self.name} is too large to audit, since {error}: give it less data")
        return Unmeasured(f"{self._where(self._raised_at(cause.__traceback__))} raises {cause!r}")

    def _result(self, real: Callable[[Any], Any], dtype: type) -> Any:
        """Call the function on a copy of its arguments. If it returns nothing, it changes those."""
        arguments = [
            argument
            if isinstance(argument, numbers.Integral)
            else _converted(argument, real, dtype)
            for argument in self.arguments
        ]
        with redirect_stdout(io.StringIO()):
            result = self.function(*arguments)
            result = list(result) if inspect.isgenerator(result) else result
        if result is not None:
            return result
        changed = [argument for argument in arguments if isinstance(argument, list | np.ndarray)]
        return changed[0] if len(changed) == 1 else changed

    def locate(self, frame: Any) -> Place:
        """Describe the innermost statement of the user's, among `frame` and its callers."""
        frame = self._own_frame(frame)
        return _place(frame.f_code, frame.f_lineno, frame.f_lasti)

    def _own_frame(self, frame: Any) -> Any:
        while frame.f_back.f_code is not Call._result.__code__ and not self._is_own(frame.f_code):
            frame = frame.f_back
        return frame

    def _check_operand(self, value: float, frame: FrameType) -> None:
        """Note the first operand that Python has computed by itself, out of the audit's sight."""
        if self.notices or _looks_written(value):
            return
        if value not in self._own_frame(frame).f_code.co_consts:
            self.notices.append(
                f"only part of {self.name} was measured: {self._where(self.locate(frame))} uses "
                f"{float(value)!r}, which was not computed from the arguments and is taken as "
                "exact. To measure how it was made, pass its constants as arguments"
            )

    def _raised_at(self, traceback: TracebackType | None) -> Place:
        entries = []
        while traceback:
            entries.append(traceback)
            traceback = traceback.tb_next
        entry = ([link for link in entries if self._is_own(link.tb_frame.f_code)] or entries)[-1]
        return _place(entry.tb_frame.f_code, entry.tb_lineno, entry.tb_lasti)

    def _is_own(self, code: CodeType) -> bool:
        """Installed code is passed over, unless the function under audit is itself installed."""
        home = getattr(inspect.unwrap(self.function), "__code__", code)
        is_installed = home.co_filename.startswith(_LIBRARIES)
        return not code.co_filename.startswith(_OURS if is_installed else (*_OURS, *_LIBRARIES))

    def _where(self, place: Place) -> str:
        shown = f" ({place.variables[0]})" if place.variables else ""
        return f"line {place.line} of {place.file}{shown}"


def _place(code: CodeType, line: int, instruction: int) -> Place:
    """Return a place whose one variable is the expression being computed, if it can be read."""
    first, last, start, end = next(islice(code.co_positions(), instruction // 2, None))
    text = linecache.getline(code.co_filename, line).encode()
    expression = (
        (text[start:end] if first == last == line else text).decode(errors="replace").strip()
    )
    action = f"it computes {expression}" if expression else "its source cannot be read"
    return Place(code.co_filename, line, f"line {line}", action, (expression,) * bool(expression))


def _looks_written(value: float) -> bool:
    """Say whether a float is the nearest to a short decimal, a simple fraction, pi or e."""
    if not math.isfinite(value) or float(f"{value:.12g}") == value or value in (math.pi, math.e):
        return True
    simple = Fraction(value).limit_denominator(10**6)
    return float(simple) == value and abs(simple.numerator) * simple.denominator < 10**12


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Integral)


def _converted(value: Any, real: Callable[[Any], Any], dtype: type) -> Any:
    """Return a copy in which every number is `real`. Whole ones too, since they are data."""
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        return real(value)
    if isinstance(value, np.ndarray) and value.dtype.kind in "fiuO":
        cells = [_converted(element, real, dtype) for element in value.ravel().tolist()]
        return np.fromiter(cells, dtype, len(cells)).reshape(value.shape)
    if isinstance(value, pd.Series | pd.DataFrame):
        return value.map(lambda element: _converted(element, real, dtype))
    if isinstance(value, dict):
        return {key: _converted(item, real, dtype) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        cells = [_converted(item, real, dtype) for item in value]
        if hasattr(value, "_fields"):
            return type(value)(*cells)
        return tuple(cells) if isinstance(value, tuple) else cells
    return value


def _leaves(key: str, value: Any, is_measured: Callable[[Any], bool]) -> Iterator[tuple[str, Any]]:
    """Yield each number that can be measured, and each whole number or word as a choice."""
    if dataclasses.is_dataclass(value):
        value = vars(value)
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    elif isinstance(value, np.ndarray):
        value = value.tolist()
    if is_measured(value):
        yield key, value
    elif isinstance(value, numbers.Integral | str | np.bool_):
        yield key, Pick(Kind.WHOLE, value)
    elif isinstance(value, dict | pd.Series | pd.DataFrame):
        for name, item in value.items():
            yield from _leaves(f"{key}.{name}", item, is_measured)
    elif isinstance(value, list | tuple):
        for i, item in enumerate(value):
            yield from _leaves(f"{key}[{i}]", item, is_measured)
