"""``make bench``: modern beside its peers. Name sections to run only those."""

import math
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import peers
from datasets import factor_data
from everyday import everyday, survey
from peers import Timing, timed
from real_data import first_use, proofs, sizes, stopped, warm_up
from tables import row, table
from translation import translation

import legacy
import modern


def idep_extrapolated(x, k, sample=300):
    """Time legacy.idep on the first subsets, and scale to them all."""
    p, calls = x.shape[1], iter(range(sample + 1))

    def combi(n, r, ind, first):
        legacy.comb1(n, r, ind, first)
        first.value = next(calls) == sample

    c = legacy.Array.of(np.corrcoef(x.T)[np.tril_indices(p)].tolist())
    start = time.perf_counter()
    legacy.idep(p, k, c, False, False, combi, legacy.Array(1, k), legacy.Array(0, p))
    return Timing((time.perf_counter() - start) / sample * math.comb(p, k), None)


def contests():
    """Yield the work, our call, the data and responses, and for each peer its name and call."""
    for p, k in ((30, 10), (30, 15), (40, 8)):
        x = factor_data(p)
        work = f"Exact redundancy, p = {p}, k = {k}"
        yield (
            work,
            lambda: modern.best_subset(x, k),
            x,
            None,
            {"subselect": lambda: peers.eleaps(x, k)},
        )
    x = factor_data(100)
    rivals = {"legacy.idep, extrapolated": lambda: idep_extrapolated(x, 5)}
    yield (
        "Exact minimax, p = 100, k = 5",
        lambda: modern.best_subset(x, 5, criterion="minimax"),
        x,
        None,
        rivals,
    )
    x = factor_data(40, 1000, "noise")
    rivals = {
        "lmSubsets": lambda: peers.lm_subsets(x, 10),
        "leaps": lambda: peers.leaps(x, 10, "exhaustive"),
    }
    yield (
        "Exact, one response, p = 40, k = 10",
        lambda: modern.best_subset(x, 10, responses=[40]),
        x,
        [40],
        {},  # its peers find every smaller size too
    )
    work = "The same, every k up to 10"
    yield work, lambda: modern.best_by_size(x, 10, responses=[40]).subsets[10], x, [40], rivals
    x = factor_data(2000)
    for switch, work in enumerate(("Forward, p = 2000, k = 50", "The same with switch=1")):
        rivals = {"pycss": lambda: peers.pycss(x, 50, swap=switch)}
        yield work, lambda: modern.stepwise(x, 50, switch=switch).final, x, None, rivals
    x = factor_data(200, 10_000, "signal")
    rivals = {"scikit-learn": lambda: peers.sequential_selector(x, 20)}
    regressors = x[:, :-1].copy()
    yield (
        "forward_regression, 10,000 x 200, 20 steps",
        lambda: regress(regressors, x[:, -1]),
        x,
        [200],
        rivals,
    )


def regress(x, y):
    return modern.forward_regression(x, y, f_enter=0, max_terms=20)


def agreement(ours, theirs, x, responses):
    if theirs.selected is None:
        return "no answer to compare"
    if set(ours) == set(theirs.selected):
        return "same subset"
    a, b = (modern.evaluate(x, s, responses=responses).redundancy for s in (ours, theirs.selected))
    return (
        f"{'DIFFERENT' if abs(a - b) > 1e-3 or len(x) > x.shape[1] else 'local optima'}: "
        f"{a:.5f}, peer {b:.5f}"
    )


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def speed():
    found = {name: peers.r_version(name) for name in ("subselect", "lmSubsets", "leaps")}
    found["pycss"] = peers.load_pycss() and "installed"
    print("Peers:", ", ".join(f"{name} {found[name] or 'NOT INSTALLED'}" for name in found))
    warm_up()
    table("Work", "modern", "Peak MB", "Peer", "Its time", "Ratio", "Answers")
    agreed = True
    for work, ours, x, responses, rivals in contests():
        result, seconds = timed(ours)
        mine = work, f"{seconds:.3g} s", f"{peak_megabytes(ours):.1f}"
        if not rivals:
            row(*mine, "", "", "", "")
        for name, call in rivals.items():
            if not found.get(name, True):
                row(*mine, name, "not installed", "", "")
                continue
            theirs = call()
            over = "over " * (theirs.seconds == peers.NO_ANSWER_AFTER)
            verdict = agreement(result.selected, theirs, x, responses)
            agreed &= "DIFFERENT" not in verdict
            ratio = theirs.seconds / seconds
            times = f"{over}{theirs.seconds:,.{0 if theirs.seconds > 10 else 3}f} s"
            row(*mine, name, times, f"{over}{ratio:,.{0 if ratio > 100 else 1}f}", verdict)
    return agreed


def growth():
    warm_up()
    table("Work", "Rows x columns", "Time", "Rows x 10", "Columns x 10")
    for work, call, n, p in (
        ("Exact redundancy, k = 3", lambda x: modern.best_subset(x, 3), 5000, 20),
        ("Forward, k = 50", lambda x: modern.stepwise(x, 50), 500, 2000),
        ("forward_regression, 20 steps", lambda x: regress(x[:, :-1], x[:, -1]), 10_000, 200),
    ):
        times = []
        for x in (factor_data(p, n), factor_data(p, 10 * n), factor_data(10 * p, n)):
            times.append(timed(lambda: call(x))[1])
        row(
            work,
            f"{n:,} x {p:,}",
            f"{times[0]:.3g} s",
            *(f"x {t / times[0]:.1f}" for t in times[1:]),
        )
    return True


def reach():
    warm_up()
    table("Criterion", "Largest p proved in a minute, k = 10", "Time", "Next p tried")
    for criterion, widths in (("redundancy", range(44, 200, 2)), ("minimax", range(80, 400, 10))):
        proved = "none", ""
        for p in widths:
            x = factor_data(p)
            result, seconds = timed(
                lambda: modern.best_subset(x, 10, criterion=criterion, time_limit=60), most=1
            )
            if not result.optimal:
                break
            proved = p, f"{seconds:.0f} s"
        row(criterion, *proved, p)
    return True


def streaming():
    """Run the command on long files. Each run is measured by a small parent of its own."""
    import pyarrow as pa
    import pyarrow.csv
    import pyarrow.parquet

    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, "
        "capture_output=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    piece = pa.Table.from_pandas(pd.DataFrame(factor_data(20, 1_000_000).round(4)).add_prefix("v"))
    table("select, 20 columns", "1 million rows", "10 million rows", "Time ratio", "Memory ratio")
    for kind, writer in (("CSV", pa.csv.CSVWriter), ("Parquet", pa.parquet.ParquetWriter)):
        runs = []
        for pieces in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                file = str(Path(folder, "long"))
                with writer(file, piece.schema) as out:
                    for _ in range(pieces):
                        out.write_table(piece)
                command = [
                    sys.executable,
                    "-c",
                    measure,
                    sys.executable,
                    "-m",
                    "conformance",
                    "select",
                    file,
                    "--size",
                    "3",
                ]
                peak, seconds = timed(lambda: subprocess.check_output(command), most=1)
            runs.append((seconds, int(peak) / (1e6 if sys.platform == "darwin" else 1e3)))
        ratios = (f"{large / small:.2f}" for small, large in zip(*runs, strict=True))
        row(kind, *(f"{seconds:.1f} s, {peak:.0f} MB" for seconds, peak in runs), *ratios)
    return True


def main(names):
    every = (
        everyday,
        survey,
        sizes,
        stopped,
        proofs,
        first_use,
        speed,
        growth,
        reach,
        streaming,
        translation,
    )
    sections = {each.__name__: each for each in every}
    if unknown := [name for name in names if name not in sections]:
        sys.exit(f"There is no section {unknown[0]}: choose from {', '.join(sections)}")
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, "
        f"numpy {np.__version__}"
    )
    sys.exit(not all([sections[name]() for name in names or sections]))  # noqa: C419


if __name__ == "__main__":
    main(sys.argv[1:])
