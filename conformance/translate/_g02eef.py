"""G02EEF on the modern engine."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.linalg

import legacy
import modern
from conformance.translate._fallback import refusals
from conformance.translate._storage import fill
from legacy import Array, Matrix, Ref
from legacy._internals import assign_block, block, errors, vector
from modern._internals import Floats

_ROUNDING = 1e-6  # of RSS, which the port may have computed


def g02eef(
    istep: Ref,
    mean: str,
    weight: str,
    n: int,
    m: int,
    x: Matrix,
    ldx: int,
    name: Array,
    isx: Array,
    maxip: int,
    y: Array,
    wt: Array,
    fin: Any,
    addvar: Ref,
    newvar: Ref,
    chrss: Ref,
    f: Ref,
    model: Array,
    nterm: Ref,
    rss: Ref,
    idf: Ref,
    ifr: Ref,
    free: Array,
    exss: Array,
    q: Matrix,
    ldq: int,
    p: Array,
    wk: Array,
    ifail: Ref,
) -> None:
    """Make one step. Variables are known by their place among those in use, counted from 0."""
    arguments = dict(locals())
    errors.check_mode(ifail)
    fault = errors.g02eef_fault(
        istep, mean, weight, n, m, ldx, isx, maxip, wt, fin, nterm, rss, ldq
    )
    if fault:
        return errors.fail("G02EEF", ifail, fault)
    used, inside, outside = _roles(isx, m)
    w = vector(wt, n) if errors.is_weighted(weight) else None
    data = _Data(block(x, n, used), vector(y, n), w, mean[0].upper() == "M")
    names, is_first = [name[j] for j in used], istep.value == 0
    if data.df(inside) < 1 or data.count < 2:  # there is nothing to fit, only an error to report
        return legacy.g02eef(**arguments)
    if not is_first:
        data.resume(model, nterm.value, names, inside, outside)
    fit = data.select(inside, len(inside) + 1, float(fin))
    step = fit.steps[0] if fit.steps else fit.refused
    if not is_first and step and step.change > float(rss.value) * (1 + _ROUNDING):
        chrss.value = step.change
        fill(exss, _offers(step, outside))
        return errors.fail("G02EEF", ifail, errors.CHANGE_EXCEEDS_RSS)

    independent = _count_independent(inside, fit)
    is_of_full_rank = independent == len(inside)
    added: Any = fit.steps[0].variable if fit.steps and is_of_full_rank else None
    if added is not None:
        _enter(added, inside, outside)
    _list_names(model, names, inside)
    _list_names(free, names, outside)
    nterm.value, ifr.value, idf.value = len(inside), len(outside), data.df(inside)
    data.store(q, p, inside + outside, len(inside) if is_of_full_rank else independent)
    if not is_of_full_rank:
        return errors.fail("G02EEF", ifail, errors.FORCED_NOT_OF_FULL_RANK)
    rss.value = fit.rss
    if added is None and (fault := _why_no_step(outside, idf.value)):
        return errors.fail("G02EEF", ifail, fault)
    chrss.value, f.value = (step.change, step.f) if step else (0.0, 0.0)
    addvar.value = added is not None
    if addvar.value:
        newvar.value = names[added]
    fill(exss, _offers(step, outside))
    istep.value, ifail.value = istep.value + 1, 0
    return None


def _roles(isx: Array, m: int) -> tuple[list[int], list[int], list[int]]:
    """Return the columns in use, and the places among them of the forced ones and the free ones."""
    used = [j for j in range(1, m + 1) if isx[j] > 0]
    forced = [k for k, j in enumerate(used) if isx[j] > 1]
    return used, forced, [k for k, j in enumerate(used) if isx[j] == 1]


def _count_independent(inside: list[int], fit: modern.Regression) -> int:
    """Count the variables of the model that come before the first dependent one."""
    return next((i for i, k in enumerate(inside) if k not in fit.selected), len(inside))


def _offers(step: Any, outside: list[int]) -> list[float]:
    """Return EXSS: the sum of squares that each free variable would add."""
    return [step.offers.get(k, 0.0) if step else 0.0 for k in outside]


def _list_names(target: Array, names: list[Any], variables: list[int]) -> None:
    fill(target, (names[k] for k in variables))


def _why_no_step(outside: list[int], df: int) -> Any:
    """Return the fault, if no variable could have been added whatever its F."""
    if not outside:
        return errors.NO_FREE_VARIABLES
    return errors.NO_DEGREES_OF_FREEDOM if df == 1 else None


def _enter(k: int, inside: list[int], outside: list[int]) -> None:
    """Move a variable into the model. The first free one takes its place in the list (N3)."""
    outside[outside.index(k)] = outside[0]
    del outside[0]
    inside.append(k)


@dataclass(frozen=True)
class _Data:
    """The columns in use, the response, and any weights."""

    x: Floats
    y: Floats
    weights: Floats | None
    has_mean: bool

    @property
    def count(self) -> int:
        """The effective number of observations."""
        return len(self.y) if self.weights is None else int(np.count_nonzero(self.weights))

    def df(self, inside: list[int]) -> int:
        return self.count - self.has_mean - len(inside)

    def select(self, inside: list[int], size: int, fin: float) -> modern.Regression:
        """Go on from the model `inside` towards `size` variables."""
        options: Any = {"weights": self.weights, "intercept": self.has_mean, "max_terms": size}
        with refusals(), warnings.catch_warnings(action="ignore", category=modern.DataWarning):
            return modern.forward_regression(self.x, self.y, f_enter=fin, include=inside, **options)

    def resume(
        self, model: Array, nterm: int, names: list[Any], inside: list[int], outside: list[int]
    ) -> None:
        """Move from `outside` to `inside` the variables that earlier calls added."""
        entered = [model[k] for k in range(len(inside) + 1, nterm + 1)]
        for k in self.identify(entered, names, inside, outside):
            _enter(k, inside, outside)

    def identify(
        self, entered: list[Any], names: list[Any], forced: list[int], free: list[int]
    ) -> list[Any]:
        """Return the variables that earlier calls added, of which MODEL has only the names.

        Names may be blank or repeated. The order of entry does not depend on FIN, so the earlier
        steps can then be made again.
        """
        namesakes = [[k for k in free if names[k] == label] for label in entered]
        if all(len(found) == 1 for found in namesakes):
            return [found[0] for found in namesakes]
        return [step.variable for step in self.select(forced, len(forced) + len(entered), 0).steps]

    def store(self, q: Matrix, p: Array, order: list[int], reflected: int) -> None:
        """Fill in Q and P as the port does: the response, any mean, and the variables in `order`.

        The mean and the first `reflected` of them are made triangular. LAPACK's reflector is
        I - tau vv' with v = (1, ...), so zeta is the root of tau (N4).
        """
        ip, first = self.has_mean + reflected, 1 + self.has_mean
        columns = np.ones((len(self.y), first + len(order)), order="F")
        columns[:, 0], columns[:, first:] = self.y, self.x[:, order]
        if (w := self.weights) is not None:
            columns = (columns * np.sqrt(w)[:, None])[np.argsort(w == 0, kind="stable")]
        if ip:
            (factors, tau), _ = scipy.linalg.qr(columns[:, 1 : ip + 1], mode="raw")
            work = 64 * columns.shape[1]
            columns = scipy.linalg.lapack.dormqr("L", "T", factors, tau, columns, work)[0]
            columns[:, 1 : ip + 1] = np.triu(factors) + np.tril(factors, -1) * np.sqrt(tau)
            fill(p, np.sqrt(tau).tolist())
        assign_block(q, columns)
