"""The path of a selection: one term in or out at each step, until the rule allows no move."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf, log

from modern._data._messages import listing, option, warn
from modern._regression._model import Model, Move
from modern._regression._problem import Problem
from modern._regression._results import RegressionStep
from modern._regression._rules import Rule

_TIE = 1e-12


@dataclass
class Search:
    """Moves a model, and records the steps."""

    model: Model
    rule: Rule
    direction: str
    forced: Sequence[int]
    free: list[int]  # out of the model, in the order of the problem
    most: int
    needs: dict[int, list[int]]  # the terms that the contrasts of an interaction rely on
    steps: list[RegressionStep] = field(default_factory=list)
    refused: RegressionStep | None = None

    def __post_init__(self) -> None:
        formula = self.model.problem.formula
        self._variables = [frozenset(term) for term in formula.parts] if formula else []

    def run(self) -> None:
        """Take steps until none is allowed, or one would return to an earlier model."""
        seen = {frozenset(self.model.terms)}
        while chosen := self._next():
            term, step = chosen
            if (after := frozenset(self.model.terms) ^ {term}) in seen:
                warn(f"the search was stopped where moving {step.variable!r} would begin a cycle")
                return
            seen.add(after)
            self.steps.append(step)
            if step.action == "add":
                self.model.add(term)
                self.free.remove(term)
            else:
                self.model.remove(term)
                self.free = sorted([*self.free, term])

    def _next(self) -> tuple[int, RegressionStep] | None:
        """A test removes before it adds (Efroymson, 1960). A criterion takes the better move."""
        rule = self.rule
        weakest, removal = self._removal() if self.direction != "forward" else (inf, None)
        leaves = removal and (weakest < rule.remove or len(self.model.terms) > self.most)
        if leaves and (rule.by in ("f", "p") or weakest == -inf):
            return removal
        strongest, addition = self._addition() if self.direction != "backward" else (-inf, None)
        if leaves and not strongest > max(-weakest, rule.enter):
            return removal
        if addition and not strongest > rule.enter:
            self.refused = addition[1]
            return None
        return addition

    def _addition(self) -> tuple[float, tuple[int, RegressionStep] | None]:
        model, terms = self.model, self.free
        if self._variables:  # an interaction waits for its margins
            waiting = [self._variables[j] for j in terms]
            lowest = [len(a) == 1 or not any(b < a for b in waiting) for a in waiting]
            terms = [j for j, low in zip(terms, lowest, strict=True) if low]
            free = set(self.free)
            terms = [j for j in terms if free.isdisjoint(self.needs.get(j, ()))]
        if not terms or len(model.terms) >= self.most or model.df < 2 or model.state.fits_exactly():
            return -inf, None
        moves, offers = model.additions(terms)
        if not moves:
            return -inf, None
        evidence, move = self._extreme(moves, 1)
        return evidence, (move.term, self._step("add", move, terms, offers))

    def _removal(self) -> tuple[float, tuple[int, RegressionStep] | None]:
        terms = [j for j in self.model.terms if j not in self.forced]
        if self._variables:  # a margin stays while its interaction does
            higher = [self._variables[j] for j in self.model.terms if len(self._variables[j]) > 1]
            terms = [
                j for j in terms if not any(self._variables[j] < variables for variables in higher)
            ]
            needed = {k for j in self.model.terms for k in self.needs.get(j, ())}
            terms = [j for j in terms if j not in needed]
        if not terms:
            return inf, None
        moves = self.model.removals(terms)
        idle = [move for move in moves if not move.term_df]
        evidence, move = self._extreme(idle[-1:] or moves, -1)
        return evidence, (move.term, self._step("remove", move, terms, [m.change for m in moves]))

    def _extreme(self, moves: list[Move], sign: int) -> tuple[float, Move]:
        """Return the first of the moves with the most evidence, or with the least."""
        scores = [sign * self.rule.evidence(move, self.model.problem.n) for move in moves]
        top = max(scores)
        first = next(j for j, s in enumerate(scores) if s == top or top - s < _TIE * abs(s))
        return sign * scores[first], moves[first]

    def _step(self, action: str, move: Move, terms: list[int], sums: list[float]) -> RegressionStep:
        problem, total, out = self.model.problem, self.model.state.total, action == "remove"
        rss, df = (move.rss + move.change * out) * total, move.df + move.term_df * out
        offers = {problem.terms[j]: share * total for j, share in zip(terms, sums, strict=True)}
        n, criterion = problem.n, None
        if (penalty := self.rule.penalty(n)) is not None:
            criterion = (n * (log(rss) - log(n)) if rss else -inf) + penalty * (n - df)
        numbers = (move.change * total, move.f, rss, df, offers)
        return RegressionStep(problem.terms[move.term], *numbers, action, move.term_df, criterion)


def begin(
    problem: Problem,
    forced: Sequence[int],
    start: Sequence[int],
    barred: Sequence[int],
    needs: dict[int, list[int]],
) -> tuple[Model, list[int]]:
    """Return the first model and the free terms. Terms that add nothing to it are left out."""
    model = Model(problem, list(dict.fromkeys([*start, *forced])))
    constant, chosen = set(model.constant_terms()), set(model.state.chosen)
    if names := [problem.terms[j] for j in sorted(constant - set(barred))]:
        warn(f"set aside because constant: {listing(names)}")
    if model.state.is_flat:
        warn("y is constant, so there is nothing for a variable to explain")
    # A margin that repeats another term stays, for that one may leave.
    needed = {k for j in model.terms for k in needs.get(j, ())} - constant
    for term in [j for j in model.terms if chosen.isdisjoint(problem.span(j)) and j not in needed]:
        model.terms.remove(term)
        if term not in constant:
            name = problem.terms[term]
            warn(f"set aside because dependent on the variables named before: {name!r}")
    if model.df < 1 and set(model.terms) - set(forced):
        raise ValueError(
            f"the first model leaves no degree of freedom of the {problem.n:,} rows, so no term "
            f"can be tested: start with fewer, or give {option('direction', 'both')}"
        )
    out = {*model.terms, *forced, *barred, *constant}
    return model, [j for j in range(len(problem.terms)) if j not in out]
