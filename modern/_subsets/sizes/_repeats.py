"""One search, repeated on other rows: the folds of a cross-validation, or resamples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from modern._data._messages import option, warn
from modern._data._numbers import Indices
from modern._subsets._columns import Rows
from modern._subsets._describe import fit_of
from modern._subsets._partial import Partial
from modern._subsets._problem import Problem, pose
from modern._subsets._progress import Progress
from modern._subsets.sizes._method import Fit, Method, Report


@dataclass
class Repeats:
    """Runs the `count` searches, and keeps track of those that cannot be trusted."""

    options: dict[str, Any]
    method: Method
    what: str  # "folds" or "resamples"
    count: int
    progress: Report
    done: int = 0
    cut_short: int = 0
    doubtful: int = 0

    def search(
        self, rows: Rows, taken: Indices, sizes: Sequence[int], targets: Indices
    ) -> tuple[Problem, list[Fit]]:
        """Search the rows `taken`, and fit `targets` at each of `sizes`."""
        try:
            part = rows.to_fit(taken)
            problem = pose(part, **self.options | self.method.layout)
        except ValueError as error:
            if self.what == "folds":
                raise ValueError(f"without one of the folds, {error}, or use other folds") from None
            raise ValueError(f"in one of the resamples, {error}") from None
        report = None if self.progress is None else self._report
        fits, finished = self.method.fits(problem, sizes, targets, report)
        self.cut_short += not finished
        self.doubtful += _is_doubtful(part) and not _is_doubtful(rows)  # which was warned of
        self.done += 1
        if self.progress:  # a quick search reports nothing itself
            last = Partial.given(problem, fits[-1].chosen)
            self._report(Progress(0.0, problem.named(last.chosen), fit_of(last)["loss"]))
        return problem, fits

    def notice_doubts(self) -> None:
        """Warn once of what went wrong in any of the searches."""
        if self.cut_short:
            warn(
                f"some {self.what}' searches were cut short: "
                f"raise {option('time_limit')} to finish them"
            )
        if self.doubtful:
            warn(
                f"in {self.doubtful:,} of {self.count:,} {self.what}, EM did not converge or gave "
                "singular covariances: leave out the emptiest columns"
            )

    def _report(self, now: Progress) -> None:
        """Report the progress of one search as a part of that of all."""
        if self.progress:
            self.progress(replace(now, done=(self.done + now.done) / self.count))


def _is_doubtful(rows: Rows) -> bool:
    return rows.estimate is not None and (not rows.estimate.converged or rows.estimate._singular)
