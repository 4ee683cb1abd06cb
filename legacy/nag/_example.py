"""The example program of the G02EEF document, with its data format and results layout.

OURS: it sizes its arrays and names to fit the data, where the original has NMAX, MMAX and
CHARACTER*3. It can compute in any number type, and it omits IM, which the original never uses.
ASSUMED: the blanks inside its captions, which the scan does not preserve.
"""

from collections.abc import Callable, Sequence

from legacy._floating import Floating
from legacy._numbers import Real
from legacy._runtime import Array, Matrix, Ref
from legacy.nag._errors import is_weighted
from legacy.nag._fortran import ListReader, character, edit_e, edit_f, integer, real, write
from legacy.nag._g02eef import g02eef

_MAX_VARIABLES = 25_000


def example_program(text: str, number: Callable[[float], Real] = float) -> None:
    """Read the data file `text`, call :func:`g02eef` until nothing is added, and print each step.

    The file holds a heading; N, M, MEAN and WEIGHT; N rows of X, Y and, if weighted, WT; then
    ISX, the names, and FIN. `number` gives X, Y, WT and FIN the type to compute in.
    """
    print_steps(*read_data(text, number))


def read_data(
    text: str, number: Callable[[float], Real] = float
) -> tuple[str, str, Matrix, list[str], Array, Array, Array, Real]:
    """Make the program's READ statements, and return the arguments of :func:`print_steps`."""
    # A type that can be wider than a double rounds the file's digits itself, and so only once.
    takes_digits = hasattr(number, "context") or (
        isinstance(number, type) and issubclass(number, Floating)
    )

    def rounded(item: str) -> Real:
        return number(real(item) if takes_digits else float(real(item)))  # type: ignore[arg-type]

    nin = ListReader(text)
    nin.skip()
    n, m, mean, weight = nin.read("N, M, MEAN and WEIGHT", [integer] * 2 + [character] * 2)
    if not (n >= 2 and 1 <= m <= _MAX_VARIABLES):  # OURS: the original tests NMAX and MMAX
        raise ValueError(f"N is {n} and M is {m}: N must be at least 2, M from 1 to 25,000")
    width = m + 2 if is_weighted(weight) else m + 1
    rows = [nin.read(f"observation {i}", [rounded] * width) for i in range(1, n + 1)]
    isx = nin.read("ISX", [integer] * m)
    name = nin.read("the names", [character] * m)
    (fin,) = nin.read("FIN", [rounded])
    x = Matrix.of(row[:m] for row in rows)
    y, wt = Array.of(row[m] for row in rows), Array.of(row[-1] for row in rows)
    return mean, weight, x, name, Array.of(isx), y, wt, fin


def print_steps(
    mean: str,
    weight: str,
    x: Matrix,
    names: Sequence[str],
    isx: Array,
    y: Array,
    wt: Array,
    fin: Real,
    g02eef: Callable[..., None] = g02eef,
) -> None:
    """Run the program's loop on data already read."""
    n, m = x.rows, x.cols
    mmax = m + 1
    name = Array.of(label.ljust(max(3, *map(len, names))) for label in names)
    model, free, exss = Array(1, mmax), Array(1, mmax), Array(1, mmax)
    q, p, wk = Matrix(n, mmax + 2), Array(1, mmax + 1), Array(1, 2 * mmax)
    addvar, newvar, chrss, f, nterm, rss, idf, ifr = (Ref() for _ in range(8))

    def write_free() -> None:
        write("Free variables:  ", [" " * 6 + free[j] for j in range(1, ifr.value + 1)])
        write("Change in residual sums of squares for free variables:")
        write(" " * 17, [edit_f(exss[j], 9, 4) for j in range(1, ifr.value + 1)])

    write("G02EEF Example Program Results")
    istep = Ref(0)
    for _ in range(m):  # DO 60
        ifail = Ref(0)  # SCAN: the letter O
        g02eef(
            istep, mean, weight, n, m, x, n, name, isx, mmax, y, wt, fin, addvar, newvar, chrss, f,
            model, nterm, rss, idf, ifr, free, exss, q, n, p, wk, ifail,
        )  # fmt: skip
        # OURS: IF (IFAIL.NE.0) GO TO 80 is left out, because a hard failure never returns
        write()
        write(f"Step {istep.value:2d}")
        if not addvar.value:
            write("No further variables added maximum F =" + edit_f(f.value, 7, 2))
            write_free()
            break  # GO TO 80
        write("Added variable is " + newvar.value)  # SCAN: format 2A4, read as 2A
        # SCAN: format el3.4, read as E13.4, here and for RSS
        write("Change in residual sum of squares =" + edit_e(chrss.value, 13, 4))
        write("F Statistic = " + edit_f(f.value, 7, 2))
        write()
        # SCAN: format 6(1X,4), read as 6(1X,A)
        write("Variables in model:", [" " + model[j] for j in range(1, nterm.value + 1)])
        write()
        write("Residual sum of squares = " + edit_e(rss.value, 13, 4))
        write(f"Degrees of freedom = {idf.value:2d}")
        write()
        if ifr.value == 0:
            write("No free variables remaining")
            break  # GO TO 80
        write_free()
