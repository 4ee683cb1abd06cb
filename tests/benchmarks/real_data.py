"""The sections on real data. Each returns whether the answers agreed."""

import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import peers
from datasets import Absent, factor_data, independent, load, with_factors
from peers import timed
from tables import duration, ratio, row, table

import modern

REGRESSIONS = ("mlb1", "Chicago", "card", "generated")


@contextmanager
def skipping(work):
    try:
        yield
    except Absent as why:
        row(work, f"skipped: {why}")


def warm_up():
    """Load the kernel, compiling it if need be."""
    modern.best_subset(factor_data(44), 8)


def left_by(data, subset):
    """Return 1 - R^2 of the last column, by least squares on the rows."""
    z = (data - data.mean(axis=0)) / data.std(axis=0)
    x, y = z[:, list(subset)], z[:, -1]
    return np.mean((y - x @ np.linalg.lstsq(x, y, rcond=1e-7)[0]) ** 2)


def _is_dependent(data, subset):
    return np.linalg.eigvalsh(np.atleast_2d(np.corrcoef(data[:, list(subset)].T)))[0] < 1e-10


def compare(data, ours, theirs):
    """Refit both sides' subsets. Say how they compare, and whether ours are never the worse."""
    if theirs is None:
        return "no answer to compare", True
    excess = np.array([left_by(data, theirs[k]) - left_by(data, ours[k]) for k in ours])
    better = (theirs[k] for k, each in zip(ours, excess, strict=True) if each < -1e-7)
    if not all(_is_dependent(data, subset) for subset in better):  # or it fits rounding errors
        return "DIFFERENT: the peer's fit better", False
    worse = np.count_nonzero(excess > 1e-7)
    if worse:
        return f"the peer's fit worse at {worse} of {len(ours)} sizes", True
    return "the peer fits rounding errors" if (excess < -1e-7).any() else "same fits", True


def _contest(name, data, peer, **options):
    """Print our time on one core beside the peer's. Return whether the answers agreed."""
    p = data.shape[1] - 1
    found, seconds = timed(lambda: modern.best_by_size(data, responses=p, threads=1, **options))
    assert all(each.optimal for each in found.subsets.values())
    ours, mine = {k: found[k].selected for k in found}, (name, p, duration(seconds))
    try:
        theirs = peer(data)
    except Absent as why:
        row(*mine, f"skipped: {why}", "", "")
        return True
    if theirs.selected is not None and not set(ours) <= set(theirs.selected):
        verdict, agreed = f"DIFFERENT: the peer has sizes {list(theirs.selected)}", False
    else:
        verdict, agreed = compare(data, ours, theirs.selected)
    over = "over " * (theirs.selected is None)
    row(*mine, over + duration(theirs.seconds), over + ratio(theirs.seconds / seconds), verdict)
    return agreed


def sizes():
    """Every size for one response, without and with the dependent columns; then BIC alone."""
    warm_up()
    agreed = True
    table("Every size", "Predictors", "modern", "lmSubsets", "Ratio", "Answers")
    for name in REGRESSIONS:
        with skipping(name):
            agreed &= _contest(name, independent(load(name)), peers.every_size)
    for name in REGRESSIONS[:-1]:
        with skipping(name):
            agreed &= _contest(f"{name}, with dependent", load(name), peers.every_size)
    table("Best by BIC", "Predictors", "modern", "lmSelect", "Ratio", "Answers")
    for name in REGRESSIONS:
        with skipping(name):
            agreed &= _contest(name, independent(load(name)), peers.lm_select, by="bic")
    return agreed


def stopped():
    """Give each search the time that subselect's annealing takes; then watch the gap fall."""
    warm_up()
    table("Loss", "Time", "anneal: median", "anneal: best", "best_subset", "local_search")
    for name, k, iterations in (
        ("digits", 10, 1000),
        ("digits", 20, 1000),
        ("digits", 20, 20_000),
        ("farm", 10, 1000),
        ("farm", 20, 1000),
        ("leaf", 20, 1000),
    ):
        with skipping(work := f"{name}, k = {k}"):
            seconds, subsets = peers.anneal(load(name), k, iterations)
            moments = modern.Moments.from_data(load(name))
            losses = [modern.evaluate(moments, subset).loss for subset in subsets]
            ours = [
                modern.best_subset(moments, k, time_limit=seconds).loss,
                modern.local_search(moments, k, time_limit=seconds).loss,
            ]
            figures = (f"{x:.3f}" for x in (np.median(losses), min(losses), *ours))
            row(work, duration(seconds), *figures)
    _gaps(limits=(0.1, 1, 10))
    return True


def _gaps(limits):
    table("Gap", "Eigenvalues alone", *(f"After {limit} s" for limit in limits))
    for name, k in (("farm", 10), ("digits", 10), ("digits", 20), ("meats", 10)):
        with skipping(work := f"{name}, k = {k}"):
            x = load(name)
            runs = [modern.best_subset(x, k, time_limit=limit) for limit in limits]
            least = np.linalg.eigvalsh(np.corrcoef(x.T))[:-k].sum()
            gaps = ("proved" if each.optimal else f"{each.gap:.2g}" for each in runs)
            row(work, f"{(runs[-1].loss - least) / (x.shape[1] - k):.2g}", *gaps)


def proofs():
    """Time proofs that no peer finishes."""
    warm_up()
    table("Proof", "Columns", "Time")
    for name, k, criterion in (
        ("leaf", 10, "redundancy"),
        ("cells", 10, "redundancy"),
        ("farm", 10, "redundancy"),
        ("digits", 8, "redundancy"),
        ("meats", 6, "redundancy"),
        ("breast_cancer", 10, "minimax"),
    ):
        with skipping(work := f"{name}, {criterion}, k = {k}"):
            x = load(name)
            seconds = timed(lambda: modern.best_subset(x, k, criterion=criterion))[1]
            row(work, x.shape[1], duration(seconds))
    with skipping(work := "ames, one response, 40 factors, k = 5"):
        frame = with_factors("ames")
        seconds = timed(lambda: modern.best_subset(frame, 5, responses="Sale_Price"))[1]
        row(work, frame.shape[1], duration(seconds))
    return True


def first_use():
    """Time a search in a new process, after the imports: with an empty cache, then again."""
    table("Search in a new process", "Empty cache", "Second run")
    for work, p, call in (
        ("Every size, 19 predictors", 19, "best_by_size(x, responses=19)"),
        ("Redundancy, p = 20, k = 6", 19, "best_subset(x, 6)"),
        ("Redundancy, p = 30, k = 10", 29, "best_subset(x, 10)"),
    ):
        script = f"""
import sys, time, numpy, modern
x, start = numpy.load(sys.argv[1]), time.perf_counter()
modern.{call}
print(time.perf_counter() - start)"""
        with tempfile.TemporaryDirectory() as folder:
            np.save(file := Path(folder, "x.npy"), factor_data(p + 1))
            command, env = [sys.executable, "-c", script, file], {"NUMBA_CACHE_DIR": folder}
            runs = [
                subprocess.run(command, env=os.environ | env, capture_output=True, check=True)
                for _ in range(2)
            ]
        row(work, *(duration(float(run.stdout)) for run in runs))
    return True
