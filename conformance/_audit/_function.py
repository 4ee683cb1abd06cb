"""The audit of a user's own function."""

import linecache
import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from conformance._audit._arithmetic import exact_word_beside
from conformance._audit._call import MAX_OPERATIONS, Call, Unmeasured
from conformance._audit._diagnosis import diagnose
from conformance._audit._results import Audit, Audited
from conformance._audit._run import FEW_RUNS, RUNS, Plan, tabulate
from conformance._audit._scores import Reference, quietly
from conformance._audit._spread import spread
from conformance._claims._engines import Legacy
from conformance._claims._word_lengths import DOUBLE

OLD_MACHINES = ("ibm360", "vax", "ibm7094")

_MANY_OPERATIONS = 10_000
_NOTABLE = 0.5  # digits


def audit_function(
    f: Callable[..., Any],
    *args: Any,
    machines: Iterable[str] | None = None,
    bits: Iterable[int] = (),
    runs: int | None = None,
    seed: int = 0,
) -> Audit:
    """Find how many digits of ``f(*args)`` survive in each word length, and where the rest go.

    Parameters
    ----------
    f : callable
        Plain Python, or numpy on arrays of objects. It may return numbers in lists, arrays, tuples
        or dicts; if it returns None, what it leaves in its lists and arrays is scored. It is called
        about 80 times, each time on a new copy of `args`.
    *args
        Every float is replaced by a number of the word, and so is every int within a list or an
        array. An int that stands alone, such as a subscript, stays as it is.
    machines : names, optional
        The old computers to run on, as for :func:`legacy.machine`; by default "ibm360", "vax" and
        "ibm7094". The diagnosis is of the first that you name, or else of double precision.
    bits, runs, seed
        As for :func:`audit`.

    Returns
    -------
    Audit
        With one part. If `f` leaves the audit's numbers, by ``float``, ``math`` or compiled code,
        that part has no digits and no diagnosis, and its summary says where.

    Notes
    -----
    The exact value is that of `f` on the given floats, in arithmetic of 200 more bits. Arithmetic
    that never meets an argument stays Python's, and is not measured: `notices` says where such a
    value comes in. A function that makes more than 200,000 operations is refused.

    Examples
    --------
    >>> def variance(x):
    ...     mean = sum(x) / len(x)
    ...     return sum(v * v for v in x) / len(x) - mean * mean
    >>> found = audit_function(variance, [1e6 + 0.1 * k for k in range(10)]).parts[0].diagnosis
    >>> found.digits < 5, found.losses[0].cause
    (True, 'cancellation')
    """
    if not callable(f):
        raise TypeError("audit_function takes the function first, and then its arguments")
    named = OLD_MACHINES if machines is None else machines
    plan = Plan.of(bits, named, runs, seed, flips=False, diagnosis=True)
    focus = DOUBLE if machines is None or not plan.machines else plan.machines[0]
    call, wide = Call(f, args), exact_word_beside(max(word.bits for word in plan.words))
    linecache.checkcache()  # the user may have mended the file since it was last read
    blank = Audited(call.name, "", "function", wide.bits, {}, {}, math.nan, None, (), (), None, ())
    with quietly():
        plain = call.on_floats()  # an error here is the function's own
    try:
        reference = _reference(call, wide)
    except Unmeasured as error:
        return Audit((replace(blank, unmeasured=str(error)),))
    # A loop that waits for more digits than a word has would never end.
    limit = min(20 * call.counts[0] + 1000, MAX_OPERATIONS)
    reference = replace(reference, job=replace(call, max_operations=limit))
    repeats = (FEW_RUNS if call.counts[0] > _MANY_OPERATIONS else RUNS) if runs is None else runs
    scores = {word.name: reference.score(Legacy(word)) for word in plan.words}
    spreads = {
        word.name: spread(reference, None, word, repeats, plan.seed, lambda: None)
        for word in plan.words
        if repeats
    }
    # On floats, numpy and Python's sum may add in another order than on objects.
    native = reference.score_of(partial(dict, plain), Legacy(DOUBLE))
    double = scores[DOUBLE.name].digits
    if any(abs(digits - double.get(key, 0)) > _NOTABLE for key, digits in native.digits.items()):
        scores["plain floats"] = native
    part = replace(
        blank,
        **tabulate(reference, plan.words, scores, spreads),
        runs=repeats,
        seed=plan.seed,
        focus=focus.name,
        notices=tuple(call.notices),
        diagnosis=diagnose(reference, focus, scores[focus.name], None, plan.seed),
    )
    return Audit((part,))


def _reference(call: Call, wide: Any) -> Reference:
    try:
        reference = Reference.of(call, (), wide)
    except ValueError as error:
        raise call.refusal(error) from None
    if not reference.numbers:
        raise Unmeasured("no real number in its result is computed from the arguments")
    if repr(Reference.of(call, (), wide).exact) != repr(reference.exact):
        raise Unmeasured("two calls with the same arguments give different results")
    return reference
