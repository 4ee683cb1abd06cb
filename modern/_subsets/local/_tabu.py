"""Tabu search over single exchanges, with several walks advancing together.

Each step takes the best exchange, even if it is for the worse, but may not undo a recent one
(F. Glover, Tabu search, part I, ORSA Journal on Computing 1, 1989).
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from modern._data._numbers import Floats, Indices
from modern._subsets._problem import Problem

MAX_CELLS = 100_000
"""The most numbers that a step should handle: targets by columns, over all the walks."""

_MAX_WALKS = 6
_SCREENED_TARGETS, _SCREENED_MOVES = 6, 12


class Tabu:
    """Walks among the subsets of one size. The first `fixed` variables of `start` always stay."""

    def __init__(
        self, problem: Problem, start: Sequence[int], fixed: int, rng: np.random.Generator
    ) -> None:
        self.problem, self.fixed, self.rng = problem, fixed, rng
        self.root_weights = np.sqrt(problem.weights[problem.targets])
        self.cross = self.root_weights[:, None] * problem.correlations.rows(problem.targets)
        self.barred = np.ones(self.cross.shape[1], dtype=bool)
        self.barred[problem.candidates] = False
        self.movable = min(len(start) - fixed, len(problem.candidates) - len(start) + fixed)
        cells = self.cross.size + 8 * len(start) * len(self.barred)
        walks = int(np.clip(MAX_CELLS // cells, 1, _MAX_WALKS))
        self.work = 150_000 + 5 * walks * cells
        self.ridge = 1e-13 * np.eye(len(start))  # lets a walk pass through a dependent subset
        self.best, self.least = np.array(start), np.inf
        self.restarts = self.step = 0
        self.subsets = np.tile(self.best, (walks, 1))
        self.tabu_until = np.zeros((walks, len(self.barred)), dtype=np.intp)
        self.record = np.full(walks, np.inf)  # each walk's least loss since its restart
        self.idle = np.zeros(walks, dtype=np.intp)  # steps since then
        self._restart(np.arange(walks) > 0)
        self.restarts = 0

    def steps(self, offer: Callable[[list[int]], None]) -> Iterator[int]:
        """Yield the work of each step. Offer each subset that is the best yet."""
        while True:
            self.step += 1
            try:
                loss, after = self._exchanges()
            except np.linalg.LinAlgError:  # the matrix is indefinite on some walk's subset
                self._restart(np.ones(len(self.subsets), dtype=bool))
                yield self.work
                continue
            leader = np.argmin(loss)
            if loss[leader] < self.least * (1 - 1e-12):
                self.best, self.least = self.subsets[leader].copy(), loss[leader]
                offer(self.best.tolist())
            improved = loss < self.record * (1 - 1e-12)
            self.record = np.where(improved, loss, self.record)
            self.idle = np.where(improved, 0, self.idle + 1)
            stuck = self._move(after)
            self._restart(stuck | (self.idle > 5 + self.movable))
            yield self.work

    def _restart(self, which: np.ndarray) -> None:
        """Send walks back to the best subset, with some of its variables replaced at random."""
        for walk in np.flatnonzero(which):
            outside = ~self.barred
            outside[self.best] = False
            count = self.rng.integers(min(2, self.movable), self.movable + 1)
            places = self.fixed + self.rng.permutation(len(self.best) - self.fixed)[:count]
            self.subsets[walk] = self.best
            self.subsets[walk, places] = self._replacements(places, np.flatnonzero(outside))
            self.tabu_until[walk], self.record[walk], self.idle[walk] = 0, np.inf, 0
            self.tabu_until[walk, self.best[places]] = self.step + 1 + count
            self.restarts += 1

    def _replacements(self, places: Indices, outside: Indices) -> Indices:
        """Draw variables for some places of the best subset, keeping to any quotas."""
        drawn = self.rng.permutation(outside)
        if not (quotas := self.problem.quotas):
            return drawn[: len(places)]
        kept, drawn = np.delete(self.best, places).tolist(), np.append(drawn, self.best[places])
        for _ in places:
            kept.append(quotas.allowed(kept, drawn, len(self.best))[0])
            drawn = drawn[drawn != kept[-1]]
        return np.array(kept[len(kept) - len(places) :], dtype=np.intp)

    def _move(self, after: Floats) -> np.ndarray:
        """Make each walk's best exchange. Return which walks had none to make."""
        walks = np.arange(len(after))
        flat = after.reshape(len(after), -1)
        best = flat.argmin(axis=1)
        stuck = ~(flat[walks, best] < np.inf)
        place, entering = np.divmod(best, after.shape[2])
        leaving = self.subsets[walks, place + self.fixed]
        self.subsets[walks, place + self.fixed] = entering
        tenure = self.rng.random((2, len(after)))
        self.tabu_until[walks, leaving] = self.step + 2 + tenure[0] * (3 + self.movable)
        self.tabu_until[walks, entering] = self.step + 1 + tenure[1] * (1 + self.movable / 3)
        return stuck

    def _exchanges(self) -> tuple[Floats, Floats]:
        """Return each walk's loss, and its loss after exchanging member i for variable j.

        With A the partial covariances, removing i gives ``A + u u'``, where u is row i of `own`.
        Adding j then lowers target t's residual by ``A[t, j]^2 / A[j, j]``.
        """
        problem, subsets = self.problem, self.subsets
        rows = problem.correlations.rows(subsets.ravel()).reshape(*subsets.shape, -1)
        block = rows[np.arange(len(rows))[:, None], :, subsets] + self.ridge
        factor = np.linalg.inv(np.linalg.cholesky(block))
        inverse_diagonal = np.einsum("wij,wij->wj", factor, factor)
        basis = factor @ rows
        own = (factor / np.sqrt(inverse_diagonal)[:, None]).mT[:, self.fixed :] @ basis
        variance = problem.correlations.diagonal - np.einsum("wij,wij->wj", basis, basis)
        cross = self.cross - (basis[:, :, problem.targets] * self.root_weights).mT @ basis
        residuals = variance[:, problem.targets] * self.root_weights**2
        lost = own[:, :, problem.targets] * self.root_weights
        pivots = variance[:, None] + own * own
        closed = pivots <= 2 * problem.thresholds
        pivots[closed] = 1.0
        criterion = _worst if problem.criterion == "minimax" else _total
        loss, after = criterion(residuals, cross, lost, own, pivots)
        self._forbid(after, closed)
        if problem.criterion == "minimax" and residuals.shape[1] > _SCREENED_TARGETS:
            _confirm(after, residuals, cross, lost, own, pivots)
        loss[(inverse_diagonal * problem.thresholds[subsets]).max(axis=1) >= 1] = np.inf
        return loss, after

    def _forbid(self, after: Floats, closed: np.ndarray) -> None:
        """Close the impossible exchanges, and the tabu ones unless they beat the best subset."""
        walks = np.arange(len(after))[:, None]
        closed |= self.barred
        closed[walks, :, self.subsets] = True
        if quotas := self.problem.quotas:
            counts = np.array([quotas.counts(subset) for subset in self.subsets])
            leaving = quotas.group[self.subsets[:, self.fixed :]]
            is_needed = (counts <= quotas.least)[walks, leaving][:, :, None]
            is_full = (counts >= quotas.most)[:, None, quotas.group]
            closed |= (is_needed | is_full) & (leaving[:, :, None] != quotas.group)
        tabu = self.tabu_until > self.step
        tabu = tabu[:, None] | tabu[walks, self.subsets[:, self.fixed :]][:, :, None]
        closed |= tabu & (after >= self.least * (1 - 1e-9))
        after[closed] = np.inf


def _total(
    residuals: Floats, cross: Floats, lost: Floats, own: Floats, pivots: Floats
) -> tuple[Floats, Floats]:
    """Return the sum of the residuals, now and after each exchange."""
    loss, rise = residuals.sum(axis=1), np.einsum("wit,wit->wi", lost, lost)[:, :, None]
    gain = np.einsum("wtj,wtj->wj", cross, cross)[:, None] + own * (2 * lost @ cross + own * rise)
    return loss, loss[:, None, None] + rise - gain / pivots


def _worst(
    residuals: Floats, cross: Floats, lost: Floats, own: Floats, pivots: Floats
) -> tuple[Floats, Floats]:
    """Return the largest residual now, and after each exchange among the few likeliest targets."""
    without = residuals[:, None] + lost * lost
    likeliest: Indices = np.argsort(-without, axis=2)[:, :, :_SCREENED_TARGETS]
    walks, after = np.arange(len(own))[:, None], np.zeros(own.shape)
    places = np.arange(own.shape[1])
    for t in likeliest.transpose(2, 0, 1):
        covariance = cross[walks, t] + lost[walks, places, t][:, :, None] * own
        left = without[walks, places, t][:, :, None] - covariance * covariance / pivots
        np.maximum(after, left, out=after)
    return residuals.max(axis=1), after


def _confirm(
    after: Floats, residuals: Floats, cross: Floats, lost: Floats, own: Floats, pivots: Floats
) -> None:
    """Judge the most promising exchanges on all the targets, and close the others."""
    walks, flat = np.arange(len(after))[:, None], after.reshape(len(after), -1)
    count = min(_SCREENED_MOVES, flat.shape[1])
    i, j = np.divmod(np.argpartition(flat, count - 1, axis=1)[:, :count], after.shape[2])
    covariance = cross[walks, :, j] + lost[walks, i] * own[walks, i, j][:, :, None]
    left = residuals[:, None] + lost[walks, i] ** 2
    left -= covariance**2 / pivots[walks, i, j][:, :, None]
    confirmed = np.maximum(after[walks, i, j], left.max(axis=2))
    after[:] = np.inf
    after[walks, i, j] = confirmed
