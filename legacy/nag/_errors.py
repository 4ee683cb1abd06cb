"""The library's IFAIL convention, and the conditions on entry that the routines document.

RECONSTRUCTED: the document lists the conditions, but not the wording of the messages.
"""

import sys
from numbers import Integral

from legacy._numbers import Real
from legacy._runtime import Array, Matrix, Ref, assigned

Fault = tuple[int, str]

# G02EEF
NO_DEGREES_OF_FREEDOM = (3, "Degrees of freedom for error will equal 0 if a variable is added.")
FORCED_NOT_OF_FULL_RANK = (5, "The variables forced into the model are not of full rank.")
NO_FREE_VARIABLES = (6, "There are no free variables.")  # N5: glossed by "ISX = 0"
CHANGE_EXCEEDS_RSS = (7, "The change in the sum of squares is greater than RSS.")
# G02DDF
SINGULAR_WITHOUT_TOL = (1, "On entry, R is singular and TOL.eq.0.0")
NO_ERROR_DEGREES = (2, "The degrees of freedom for error are 0.")
SVD_FAILED = (3, "The SVD failed to converge.")


class NagError(RuntimeError):
    """A hard failure: the routine was called with IFAIL = 0 and met error number ``.ifail``."""

    def __init__(self, routine: str, ifail: int, explanation: str) -> None:
        super().__init__(routine, ifail, explanation)
        self.ifail = ifail

    def __str__(self) -> str:
        return "{} ended with IFAIL = {}: {}".format(*self.args)


def fail(routine: str, ifail: Ref, fault: Fault) -> None:
    """Set IFAIL. If it was 0, print and stop; if -1, print and return; if 1, only return."""
    code, explanation = fault
    mode = ifail.value
    ifail.value = code
    if mode == 1:
        return
    outcome = "soft failure - control returned" if mode else "hard failure - execution terminated"
    print(
        f" ** {explanation}\n"
        f" ** ABNORMAL EXIT from NAG Library routine {routine}: IFAIL ={code:6d}\n"
        f" ** NAG {outcome}",
        file=sys.stderr,
    )
    if mode == 0:
        raise NagError(routine, code, explanation)


def check_mode(ifail: Ref) -> None:
    """Refuse an IFAIL left over from a failed call."""
    if ifail.value not in (-1, 0, 1):
        raise ValueError(f"IFAIL is {ifail.value} on entry: set it to 0, -1 or 1 before each call")


def g02eef_fault(
    istep: Ref,
    mean: str,
    weight: str,
    n: int,
    m: int,
    ldx: int,
    isx: Array,
    maxip: int,
    wt: Array,
    fin: Real,
    nterm: Ref,
    rss: Ref,
    ldq: int,
) -> Fault | None:
    """Return the first of errors 1, 2 and 4 that the arguments show."""
    # SCAN: it has lost the bar of most >= and <=. So the constraints N > 2, M > 1, LDX > N,
    # LDQ > N, ISTEP > 0 and FIN > 0.0 are read with >=, as the list of errors confirms.
    for wrong, condition in (
        (n < 2, f"N.lt.2: N = {n}"),  # SCAN: the list of errors has N < 1, read as N <= 1
        (m < 1, f"M.lt.1: M = {m}"),
        (ldx < n, f"LDX.lt.N: LDX = {ldx}, N = {n}"),
        (ldq < n, f"LDQ.lt.N: LDQ = {ldq}, N = {n}"),
        (istep.value < 0, f"ISTEP.lt.0: ISTEP = {istep.value}"),
        (istep.value > 0 and nterm.value == 0, "ISTEP.ne.0 and NTERM.eq.0"),
        # SCAN: RSS < 0.0, read as <=
        (istep.value > 0 and rss.value <= 0, "ISTEP.ne.0 and RSS.le.0.0"),
        (fin < 0, f"FIN.lt.0.0: FIN = {fin}"),
        # SCAN: '7' once for 'Z'
        (mean[:1].upper() not in ("M", "Z"), f"MEAN is not valid: MEAN = {mean}"),
        (weight[:1].upper() not in ("U", "W"), f"WEIGHT is not valid: WEIGHT = {weight}"),
    ):
        if wrong:
            return 1, f"On entry, {condition}"
    if is_weighted(weight):
        for i in range(1, n + 1):
            if wt[i] < 0:  # SCAN: the constraint WT(i) > 0.0 is read with >=, as a weight may be 0
                return 2, f"On entry, WT({i}).lt.0.0"
    for j in range(1, m + 1):
        if isx[j] < 0:  # SCAN: the constraint ISX(j) > 0 is read with >=, and IFAIL =14 as 4
            return 4, f"On entry, ISX({j}).lt.0"
    used = sum(isx[j] > 0 for j in range(1, m + 1))
    if used == 0:
        return 4, "On entry, there are no forced or free variables."
    needed = used + (mean[:1].upper() == "M")
    if maxip < needed:  # SCAN: MAXIP > is read with >=, but the count of ISX > 0 as it stands
        return 4, f"On entry, MAXIP is too small: MAXIP = {maxip}, and ISX needs {needed}"
    return None


def g02ddf_fault(n: int, ip: int, ldq: int, tol: Real) -> Fault | None:
    """Return error 1 if the arguments show it."""
    for wrong, condition in (
        (ip < 1, f"IP.lt.1: IP = {ip}"),
        (n < ip, f"N.lt.IP: N = {n}, IP = {ip}"),
        (ldq < n, f"LDQ.lt.N: LDQ = {ldq}, N = {n}"),
        (tol < 0, f"TOL.lt.0.0: TOL = {tol}"),
    ):
        if wrong:
            return 1, f"On entry, {condition}"
    return None


def is_weighted(weight: str) -> bool:
    """Read WEIGHT as a CHARACTER*1 argument is read: by its first letter."""
    return weight[:1].upper() == "W"


def observations(n: int, ip: int, q: Matrix, idf: Ref) -> int:
    """Return G02DDF's N, less any rows that G02EEF left out for their weight of zero (ASSUMED).

    IDF is a result, and may hold anything on entry. It is believed only if Q bears it out, by
    holding nothing but zeros below row IDF + IP.
    """
    counted = ip + next((int(value) for value in assigned(idf) if isinstance(value, Integral)), 0)
    below = ((i, j) for i in range(counted + 1, n + 1) for j in range(1, ip + 2))
    return counted if ip < counted < n and all(q.peek(cell) == 0 for cell in below) else n
