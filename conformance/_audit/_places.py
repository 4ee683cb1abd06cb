"""Where an operation stands: the port's line, the step of its algorithm, and the variables.

The ports contain no hooks, so this is read from their frames: each function that does arithmetic
has a method here, which knows its local names and the tags of its statements.
"""

import linecache
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from types import FrameType
from typing import Any

from conformance._claims.methods import Job
from conformance._claims.methods._algol import terms_of
from conformance._watch._genstat import TERMS
from conformance._watch._nag import columns_of_q
from conformance._watch._tags import tagged
from conformance._watch._watcher import column_names, short_name
from conformance.translate._stepwise import SUMMARY

_SECTION = re.compile(r"\s*# SECTION (\d)")

Clause = tuple[str, Sequence[str]]
"""What a statement does, with a {} for each variable, and the variables."""


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    step: str
    action: str
    variables: tuple[str, ...]


def locate(job: Job, frame: FrameType) -> Place:
    """Describe the innermost statement, among `frame` and its callers, that a reader would know."""
    stack = _Stack(job, frame)
    step, (action, variables) = _READERS[stack.function](stack)
    file = short_name(stack.file)
    return Place(file, stack.line, step, action.format(*variables), tuple(dict.fromkeys(variables)))


class _Stack:
    """The functions that are running, with their local names. Each method describes one."""

    def __init__(self, job: Job, frame: Any) -> None:
        self.job, self.function = job, ""
        self.calls: dict[str, dict[str, Any]] = {}
        self.lines: dict[str, tuple[str, int]] = {}
        while frame.f_code is not Job.run.__code__:
            code = frame.f_code
            name = re.sub(r"\.<\w+>", "", code.co_qualname).rpartition(".")[2]
            self.calls[name] = {**frame.f_locals, **self.calls.get(name, {})}
            self.lines.setdefault(name, (code.co_filename, frame.f_lineno))
            if not self.function and name in _READERS:
                self.function = name
            frame = frame.f_back
        self.file, self.line = self.lines[self.function]
        self.local = self.calls[self.function]

    def at(self, *tags: str) -> bool:
        return any(self.line in tagged(self.file, tag) for tag in tags)

    def named(self, *subscripts: str, among: Sequence[str] | None = None) -> list[str]:
        """Return the variables that some local subscripts, counted from 1, stand for."""
        return [(among or self.columns)[self.local[subscript] - 1] for subscript in subscripts]

    @property
    def columns(self) -> list[str]:
        """The names of the columns that the port was given."""
        job = self.job
        if job.method.name == "idep" and not job.data.is_matrix:
            return list(map(str, terms_of(job).names(job.data.names)))
        return column_names(job)

    def a_set(self, members: Collection[int]) -> str:
        return f"{{{', '.join(self.columns[i - 1] for i in members)}}}"

    def expand(self) -> tuple[str, Clause]:
        return "squares and products", ("two values are multiplied", [])

    def sscp_update(self) -> tuple[str, Clause]:
        step = "sums of squares and products"
        if self.at("@centre"):
            return step, ("{} is corrected for its mean", self.named("i"))
        if self.at("@products"):
            return step, _summed(*self.named("i", "j"))
        if self.at("@mean"):
            return step, ("the mean of {} is brought up to date", self.named("i"))
        return step, ("a row is given its weight", [])

    def correlation(self) -> tuple[str, Clause]:
        return "correlations", ("the products are scaled", [])

    def idep(self) -> tuple[str, Clause]:
        marked = [i for i in range(1, self.local["p"] + 1) if self.local["ii"].peek(i)]
        inside = [self.columns[i - 1] for i in marked]
        (pivot,) = self.named("q", among=inside)
        step = f"subset {self.a_set(marked[: self.local['r']])}, pivot on {pivot}"
        if self.at("@kept"):
            return step, _swept(self.named("i", "j", among=inside), pivot)
        if self.at("@dropped"):
            (row,) = self.named("i")
            return step, _swept([row, *self.named("j", among=[*inside, row])], pivot)
        return step, ("a multiplier for {} is formed", [pivot])

    def findnext(self) -> tuple[str, Clause]:
        return f"step {len(self._moved()) + 1}, the choice", ("{} is tried", self.named("m"))

    def onestep(self) -> tuple[str, Clause]:
        (pivot,) = self.named("q")
        moved = self._moved()
        step = f"step {len(moved) + 1}, pivot on {pivot}"
        if not self.at("@update"):
            return step, ("a multiplier for {} is formed", [pivot])
        inside = [name for name in moved if moved.count(name) % 2]
        if pivot in inside:
            return step, ("{} is taken out of row {} and column {}", [pivot, *self.named("i", "j")])
        return step, _swept(self.named("i", "j"), pivot, inside)

    def _moved(self) -> list[str]:
        """Return the variable that idepstep added or eliminated at each step so far."""
        reports, names = self.calls["call_idepstep"]["reports"], self.columns
        return [names[report.variable - 1] for report in reports if report.flag != SUMMARY]

    def pivot(self) -> tuple[str, Clause]:
        """Both IML's SWEEP and GENSTAT's INV have a function `_pivot`."""
        if "INV" in self.calls:
            names, order, step = self._variates(), range(1, self.local["k"]), self._section()
        else:
            names, order, step = self._sweeping()
        (pivot,) = self.named("k", among=names)
        if not self.at("@update"):
            return step, ("the row of {} is divided by its pivot", [pivot])
        earlier = [names[i - 1] for i in order]
        return step, _swept(self.named("i", "j", among=names), pivot, earlier)

    def _sweeping(self) -> tuple[Sequence[str], Any, str]:
        """Return the names of the matrix's rows, those already swept, and the step."""
        names, k, order = self.columns, self.local["k"], list(self.calls["sweep"]["IX"])
        earlier = order[: order.index(k)]
        if test := self.calls.get("f_test"):
            return [names[i - 1] for i in (*test["IY"], *test["IX"])], earlier, self._selecting()
        if determinant := self.calls.get("_determinant"):
            return [names[i - 1] for i in determinant["index"]], range(1, k), self._selecting()
        if "fit_by_sweep" in self.calls:
            return names, earlier, f"pivot on {names[k - 1]}"
        return names, earlier, self._selecting()

    def _selecting(self) -> str:
        """Return the step of Duncan and Dunn's selection."""
        if "statistics" in self.calls:
            purposes = {"f_test": "test", "_determinant": "determinants"}
            purpose = next((purposes[call] for call in purposes if call in self.calls), "sweep")
            return f"{purpose} of {self.a_set(self.calls['statistics']['IX'])}"
        if "_forward_step" in self.calls:
            return f"choice of predictor {len(self.calls['_forward_step']['IX']) + 1}"
        return "trials of switches"

    def selection(self) -> tuple[str, Clause]:
        if self.function == "statistics" and self.at("@explained"):
            return self._selecting(), ("the residual of {} is taken from 1", self.named("j"))
        actions = {
            "redundancy": "the mean residual is taken from 1",
            "f_test": "F and its tail are found",
            "_determinant": "the pivots are multiplied",
        }
        return self._selecting(), (actions.get(self.function, "a set is tried"), [])

    def fit_by_sweep(self) -> tuple[str, Clause]:
        if self.at("@uncorrect"):
            return "sums of squares and products", _summed(*self.named("i", "j"))
        if self.at("@sweep"):
            return f"pivot on {self.columns[self.calls['sweep']['k'] - 1]}", ("it is tested", [])
        if self.at("@begin"):
            return "intercept", ("its variance is begun", [])
        if self.at("@intercept"):
            return "intercept", ("the part of {} is taken from the mean", self.named("i"))
        if self.at("@variance"):
            return "intercept", ("row {} and column {} add to its variance", self.named("i", "j"))
        return "standard errors", ("the inverse is scaled by the RSS", [])

    def driver(self) -> tuple[str, Clause]:
        """These only test a number, or change its sign, between the steps that compute."""
        return "between two steps", ("a number is tested", [])

    def described(self) -> tuple[str, Clause]:
        return "description of the set", ("its criteria are derived", [])

    def reflect(self) -> tuple[str, Clause]:
        names, k = self._columns_of_q(), self.local["k"]
        step, pivot = f"reflection {k}, for {names[k]}", names[k]
        if not self.at("@project", "@adjust"):
            return step, ("the reflector of {} is formed", [pivot])
        (column,) = self.named("col", among=names)
        if self.at("@project"):
            return step, ("{} is projected on {}", [column, pivot])
        if k == self.calls["g02eef"]["im"]:
            return step, ("{} is corrected for its mean", [column])
        return step, ("{} is adjusted for {}", [column, pivot])

    def _columns_of_q(self) -> list[str]:
        reflecting = self.function == "_reflect"
        return columns_of_q(self.job, self.calls["g02eef"], "the mean", reflecting=reflecting)

    def g02eef(self) -> tuple[str, Clause]:
        port, response = self.local, self.columns[-1]
        if "ip" not in port and port["istep"].value == 0:
            return "filling Q", ("a row is weighted", [])
        if self.at("@rss"):
            return "the RSS", _summed(response, response)
        if self.at("@rank"):
            name = self._columns_of_q()[port["k"]]
            return f"reflection {port['k']}, for {name}", ("{} is tested for dependence", [name])
        step = f"step {port['istep'].value + 1}, the choice"
        names = self._columns_of_q() if "best" in port else []
        if self.at("@squares", "@products"):
            other = names[port["col"] - 1] if self.at("@squares") else response
            return step, _summed(names[port["col"] - 1], other)
        if self.at("@residual"):
            return step, ("{} is adjusted for {}", [response, names[port["ip"] + port["best"]]])
        return step, ("the candidates are tested", [])

    def g02ddf(self) -> tuple[str, Clause]:
        terms = ["the mean"] * self.job["mean"] + self.columns
        if self.at("@solve"):
            return "back-substitution", (
                "the coefficient of {} is solved for",
                self.named("i", among=terms),
            )
        if self.at("@entry"):
            pair = self.named("i", "j", among=terms)
            return "back-substitution", ("the entry of R's inverse for {} and {} is found", pair)
        if self.at("@invert"):
            return "back-substitution", ("R is inverted", [])
        return "standard errors", ("the coefficients' covariances are formed", [])

    def ssp(self) -> tuple[str, Clause]:
        def name(variate: str, among: str) -> str:
            found = [member is self.local[variate] for member in self.local[among]]
            return self._variates()[found.index(True)]

        if self.at("@mean"):
            return self._section(), ("the mean of {} is taken", [name("x", "variates")])
        if self.at("@centre"):
            return self._section(), ("{} is corrected for its mean", [name("x", "variates")])
        return self._section(), _summed(name("a", "centred"), name("b", "centred"))

    def rotate(self) -> tuple[str, Clause]:
        return self._section(), ("{} and {} are rotated together", self.named("j", "k"))

    def theophania(self) -> tuple[str, Clause]:
        if self.at("@centre"):
            return self._section(), ("{} is corrected for its mean", self.named("j"))
        if self.at("@criterion"):
            return self._section(), ("{} is corrected for its mean", self.columns[-1:])
        return self._section(), (
            "the macro computes {}",
            linecache.getline(self.file, self.line).split()[:1],
        )

    def _variates(self) -> Sequence[str]:
        return [*TERMS, "CRIT"] if "FREG" in self.calls["theophania"] else self.columns

    def _section(self) -> str:
        return _statement_of_the_macro(*self.lines["theophania"])


@cache
def _statement_of_the_macro(file: str, line: int) -> str:
    above = linecache.getlines(file)[:line]
    section = [found[1] for source_line in above if (found := _SECTION.match(source_line))][-1]
    return f"section {section}, {above[-1].split()[0].rstrip(',')}"


def _summed(first: str, second: str) -> Clause:
    if first == second:
        return "the squares of {} are summed", [first]
    return "the products of {} and {} are summed", [first, second]


def _swept(entry: Sequence[str], pivot: str, earlier: Collection[str] = ()) -> Clause:
    """Say what an entry of a symmetric matrix is, once the `earlier` variables have been swept."""
    row, column = entry
    if row in earlier and column in earlier:
        return "the inverse's entry for {} and {} is adjusted for {}", [row, column, pivot]
    if row in earlier or column in earlier:
        pair = [row, column] if row in earlier else [column, row]
        return "the coefficient of {} for {} is adjusted for {}", [*pair, pivot]
    if row == column:
        return "the variance of {} is adjusted for {}", [row, pivot]
    return "the covariance of {} and {} is adjusted for {}", [row, column, pivot]


_READERS = {
    "expand": _Stack.expand,
    "sscp_update": _Stack.sscp_update,
    "correlation": _Stack.correlation,
    "idep": _Stack.idep,
    "findnext": _Stack.findnext,
    "onestep": _Stack.onestep,
    "_pivot": _Stack.pivot,
    **dict.fromkeys(
        ("statistics", "redundancy", "f_test", "_determinant", "_forward_step", "_measure"),
        _Stack.selection,
    ),
    **dict.fromkeys(("idepstep", "steps", "correlations", "back_switch", "best"), _Stack.driver),
    "fit_by_sweep": _Stack.fit_by_sweep,
    **dict.fromkeys(("described", "_in_own_units"), _Stack.described),
    "_reflect": _Stack.reflect,
    "g02eef": _Stack.g02eef,
    "g02ddf": _Stack.g02ddf,
    "SSP": _Stack.ssp,
    "_rotate": _Stack.rotate,
    "theophania": _Stack.theophania,
}
