"""Each routine on the port and in translation, given the same arguments."""

import time

import numpy as np
from datasets import factor_data
from tables import row, table

import legacy
from conformance import translate
from conformance.translate._calling_sequences import NagSession
from legacy import Array, Matrix, Ref


def packed(matrix):
    return Array.of(matrix[np.tril_indices(len(matrix))].tolist())


def g02eef(side, x, hold):
    """Return the arguments of ten steps, and a function that makes them."""
    (n, m), rss = x[:, 1:].shape, Ref()
    q = Matrix.over(np.zeros((n, m + 3))) if hold is Matrix.over else Matrix(n, m + 3)
    arguments = (
        Ref(0), "M", "U", n, m, hold(x[:, 1:]), n, Array.of(map(str, range(m))), Array.of([1] * m),
        m + 1, Array.of(x[:, 0].tolist()), None, 0.0, Ref(), Ref(), Ref(), Ref(), Array(1, m + 1),
        Ref(), rss, Ref(), Ref(), Array(1, m + 1), Array(1, m + 1), q, n, Array(1, m + 2),
        Array(1, 2 * m + 2), Ref(0),
    )  # fmt: skip
    return lambda: [side.g02eef(*arguments) or rss.value for _ in range(10)]


def g02ddf(side, x):
    session = NagSession(translate, x[:, 1:].tolist(), x[:, 0].tolist(), None, True, [2] * 30)
    list(session.steps(0))
    session.routines = side
    return lambda: list(session.coefficients()[1])


def idep(side, r):
    c, res = packed(r), Array(0, len(r))
    return lambda: side.idep(len(r), 4, c, False, False, side.comb1, Array(1, 4), res) or list(res)


def idepstep(side, r):
    p, a = len(r), packed(r)
    arguments = p, a, None, Array.of([0] * (p + 1) + [20, 10], 0), 1e-10, side.onestep
    return lambda: side.idepstep(*arguments, lambda *step: None) or list(a)


def theophania(side, x):
    arguments = x[:, 1:].T.tolist(), x[:, 0].tolist(), list(map(str, range(x.shape[1] - 1)))
    return lambda: list(side.theophania(*arguments, repairs="all")["BETA"])


def forward_selection(side, r):
    P = Matrix.of(r.tolist())
    return lambda: [step.redundancy for step in side.iml.forward_selection(P, 8, order=1)]


def sscp(side, x):
    Y = Matrix.of(x.tolist())
    return lambda: list(side.iml.correlation(side.iml.sscp(Y)[0]))


def translation():
    x = factor_data(31, 5000)
    r = np.corrcoef(factor_data(100).T)
    contests = {
        "g02eef: 10 steps, 5,000 x 30": (g02eef, x, lambda rows: Matrix.of(rows.tolist())),
        "the same, with Matrix.over": (g02eef, x, Matrix.over),
        "g02ddf: 31 terms": (g02ddf, x),
        "idep: 4 of 20": (idep, r[:20, :20]),
        "idepstep: up to 20 of 100, down to 10": (idepstep, r),
        "theophania: 5,000 x 10": (theophania, x[:, :11]),
        "forward_selection: 8 of 30, with switches": (forward_selection, r[:30, :30]),
        "sscp and correlation: 5,000 x 31": (sscp, x),
    }
    table("Routine", "Port, ms", "Translated, ms", "Ratio", "Same")
    agree = []
    for name, (prepare, *data) in contests.items():
        (slow, old), (quick, new) = (timed(prepare, side, data) for side in (legacy, translate))
        agree.append(np.allclose(old, new, rtol=1e-8, atol=1e-12))
        row(name, f"{slow * 1e3:.1f}", f"{quick * 1e3:.1f}", f"{slow / quick:.1f}", agree[-1])
    return all(agree)


def timed(prepare, side, data):
    """Return the least processor time of three calls, each on new arguments, and the result."""
    times = []
    for _ in range(3):
        call, start = prepare(side, *data), time.process_time()
        result = call()
        times.append(time.process_time() - start)
    return min(times), result
