"""Calls to the peers, each timed inside its own process once it is loaded and warm.

A peer that is not installed is skipped. pycss is Sood and Hastie's package, not the one of that
name on PyPI.
"""

import importlib
import shutil
import subprocess
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from datasets import Absent

NO_ANSWER_AFTER = 50


@dataclass
class Timing:
    seconds: float
    selected: tuple | dict | None  # None if the peer ran out of time


def timed(call, *, patience=3.0, most=7):
    """Return the last result and the least time, repeating for as long as `patience` allows."""
    times = []
    while len(times) < most and sum(times) < patience:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return result, min(times)


@cache
def r_version(package):
    if not shutil.which("Rscript"):
        return None
    script = f'cat(format(packageVersion("{package}")))'
    done = subprocess.run(["Rscript", "-e", script], capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else None


def _require(package):
    if not r_version(package):
        raise Absent(f"R's {package} is not installed")


def _positions(text):
    return tuple(int(j) - 1 for j in text.split())


def _repeat_in_r(package, data, prepare, call, answer):
    """Repeat `call` on the matrix D, as `timed` would.

    Return each run's seconds and `answer`, a list of subsets by position from 1; or nothing if
    the time runs out.
    """
    _require(package)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "data.bin")
        data.T.tofile(file)
        script = f"""
            suppressMessages(library({package}))
            D <- matrix(readBin("{file.as_posix()}", "double", {data.size}), {len(data)})
            colnames(D) <- paste0("v", seq_len(ncol(D)))
            {prepare}
            set.seed(1)
            times <- c()
            while (length(times) < 7 && sum(times) < 3) {{
                start <- Sys.time()
                fit <- suppressWarnings({call})
                times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
                subsets <- sapply({answer}, paste, collapse = " ")
                cat("\\nrun", tail(times, 1), subsets, "\\n", sep = ";")
            }}"""
        Path(folder, "run.R").write_text(script)
        try:
            done = subprocess.run(
                ["Rscript", Path(folder, "run.R")],
                stdout=subprocess.PIPE, text=True, check=True, timeout=NO_ANSWER_AFTER + 2,
            )  # fmt: skip
        except subprocess.TimeoutExpired:
            return []
    runs = [line.split(";")[1:-1] for line in done.stdout.splitlines() if line.startswith("run;")]
    return [(float(seconds), list(map(_positions, subsets))) for seconds, *subsets in runs]


def run_r(package, data, prepare, call, answer):
    """Time a call that gives one subset."""
    runs = _repeat_in_r(package, data, prepare, call, f"list({answer})")
    return Timing(min(runs)[0], runs[0][1][0]) if runs else Timing(NO_ANSWER_AFTER, None)


def anneal(x, k, iterations):
    """Return the least time of a run, and the subset of each run."""
    call = f'anneal(R, kmin = {k}, kmax = {k}, criterion = "RM", niter = {iterations})'
    runs = _repeat_in_r("subselect", x, "R <- cor(D)", call, "list(fit$bestsets[1, ])")
    return min(runs)[0], [subsets[0] for _, subsets in runs]


def eleaps(x, k):
    call = f'eleaps(R, kmin = {k}, kmax = {k}, criterion = "RM", timelimit = 1000)'
    return run_r("subselect", x, "R <- cor(D)", call, "fit$bestsets[1, ]")


_SPLIT = "X <- D[, -ncol(D)]; y <- D[, ncol(D)]"


def _by_size(data, call):
    """Time a call of lmSubsets. The answer maps each size to its subset."""
    prepare = f"{_SPLIT}; X <- cbind(one = 1, X)"
    answer = "apply(na.omit(as.matrix(fit$subset))[, -1, drop = FALSE], 1, which, simplify = FALSE)"
    if not (runs := _repeat_in_r("lmSubsets", data, prepare, call, answer)):
        return Timing(NO_ANSWER_AFTER, None)
    return Timing(min(runs)[0], {len(subset): subset for subset in runs[0][1]})


def every_size(data):
    return _by_size(data, "lmSubsets_fit(X, y, include = 1)")


def lm_select(data):
    return _by_size(data, 'lmSelect_fit(X, y, include = 1, penalty = "BIC")')


_FROM_FRAMES = """
suppressMessages(library(lmSubsets))
options(warn = -1)
least <- function(call) {
    times <- c()
    while (length(times) < most && sum(times) < patience) {
        start <- Sys.time()
        call()
        times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
    }
    min(times)
}
for (file in commandArgs(TRUE)) {
    d <- read.csv(file)
    X <- cbind(one = 1, as.matrix(d[-ncol(d)]))
    subsets <- na.omit(as.matrix(lmSubsets(y ~ ., d)$subset))[, -1, drop = FALSE]
    cat(least(function() lmSelect(lmSubsets(y ~ ., d), penalty = "BIC")),
        least(function() lmSubsets(y ~ ., d)),
        least(function() lmSubsets_fit(X, d$y, include = 1)),
        apply(subsets, 1, function(row) paste(which(row), collapse = " ")), sep = ";")
    cat("\\n")
}"""


@dataclass
class FromFrame:
    """The seconds that lmSubsets takes on one table, and its subset of each size."""

    choosing: float  # from a data frame to the choice by BIC
    searching: float  # without the choice
    bare: float  # its inner routine, on a matrix that is ready
    selected: dict


def from_frames(frames, *, patience, most):
    """Time lmSubsets on each frame, all in one process. The response is the last column."""
    _require("lmSubsets")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{i}.csv") for i in range(len(frames))]
        for file, frame in zip(files, frames, strict=True):
            frame.to_csv(
                file, index=False, header=[*map("v{}".format, range(frame.shape[1] - 1)), "y"]
            )
        script = Path(folder, "run.R")
        script.write_text(f"patience <- {patience}; most <- {most}{_FROM_FRAMES}")
        lines = subprocess.check_output(["Rscript", script, *files], text=True).splitlines()
    fields = (line.split(";") for line in lines)
    return [
        FromFrame(*map(float, each[:3]), {len(s): s for s in map(_positions, each[3:])})
        for each in fields
    ]


def lm_subsets(data, k):
    """Time the sizes up to k, and return the largest."""
    found = _by_size(data, f"lmSubsets_fit(X, y, include = 1, nmax = {k + 1})")
    return Timing(found.seconds, found.selected and found.selected[k])


def leaps(data, k, method):
    call = f'regsubsets(X, y, nvmax = {k}, method = "{method}", really.big = TRUE)'
    return run_r("leaps", data, _SPLIT, call, f"which(summary(fit)$which[{k}, -1])")


def load_pycss():
    if not hasattr(np, "in1d"):
        np.in1d = np.isin
    try:
        return importlib.import_module("pycss.subset_selection")
    except ImportError:
        return None


def pycss(x, k, *, swap):
    css, r = load_pycss(), np.corrcoef(x.T)
    css.swapping_css(r[:20, :20], 3)

    def search():
        chosen = css.greedy_css(r, k)[0]
        return css.swapping_css(r, k, S_init=chosen)[0] if swap else chosen

    chosen, seconds = timed(search)
    return Timing(seconds, tuple(chosen.tolist()))


def sequential_selector(data, k):
    from sklearn.feature_selection import SequentialFeatureSelector
    from sklearn.linear_model import LinearRegression

    rows = np.arange(len(data))  # one fit for each candidate, scored on its own rows, as ours is
    selector = SequentialFeatureSelector(
        LinearRegression(), n_features_to_select=k, cv=[(rows, rows)]
    )
    _, seconds = timed(lambda: selector.fit(data[:, :-1], data[:, -1]))
    return Timing(seconds, tuple(selector.get_support(indices=True).tolist()))
