"""``outrepr``: the printout of ``idepstep``.

ASSUMED (S5), since Algol 1204's manual was not available: in a format, ``?`` starts a line and
each digit is one place; ``line(k)`` prints k new lines and returns 0; the caption of the
residuals starts a line.
"""

from legacy._arguments import check_arguments
from legacy._numbers import Real
from legacy._runtime import Array


def outrepr(p: int, nr: Array, m: int, flag: Real, ind: Array, residuals: Array) -> None:
    """Print one step of :func:`idepstep`.

    `flag` is 1 when variable m was chosen, -1 when eliminated, 2 when entered obligatorily, and
    3 for the summary after the obligatory variables.
    """
    check_arguments(outrepr, locals(), unchecked=("ind",))  # OURS
    # SCAN: the format is '??variable←now123←'; ← is read as a blank, and one is added after now
    if flag != 3:
        _print(f"\n\nvariable now {nr[m]:3d} ")
    if flag == 1:
        _print("chosen")
    elif flag == -1:
        _print("eliminated")
    elif flag == 2:
        _print("chosen obligatorily")  # SCAN: ← for the blank
    if flag != 2:
        _print("\nthe set of representants:")
        m = 0
        for i in range(1, p + 1):
            if ind[i] == 1:
                m = m + 1
                if m == 21:
                    m = _line(1)
                _print(f"{nr[i]:4d}")
        # SCAN: an "end" here would close this block, but so does the later "end flag+2.0" (≠). The
        # later one is taken, since Table 1 has no residuals after its first obligatory variable.
        _print("\nResidual sums of squares:")
        m = ind[0]
        for i in range(1, p + 1):
            if ind[i] == 0:
                # SCAN: the format is '%[1234]u1234567.12345u'; % is read as ?, and u as a blank
                _print(f"\n[{nr[i]:4d}] {float(residuals[i]):13.5f} ")
                if i == m:
                    _print("(maxres)")
    _line(2)


def _print(text: str) -> None:
    print(text, end="")


def _line(count: int) -> int:
    _print("\n" * count)
    return 0
