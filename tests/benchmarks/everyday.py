"""Tables of everyday size, where a call's overhead counts as much as its search."""

import time
import warnings
from collections import defaultdict
from unittest.mock import patch

import numpy as np
import pandas as pd
import peers
from datasets import as_frame, every_table, factor_data, independent, load, other_tables
from peers import timed
from real_data import compare, left_by, skipping, warm_up
from tables import ratio, row, table

import modern
from modern._subsets.exact._traversal import Traversal
from modern._subsets.exact._worker import Worker

_OFTEN = {"patience": 0.5, "most": 100}
_BRIEFLY = {"patience": 0.04, "most": 10}
_LIMIT, _SLOW = 3, 2  # seconds


def everyday():
    """Choose among every size on named tables, then on others; select forward; use two cores."""
    warm_up()
    agreed = True
    for part in (_named_tables, _other_tables, _forward, _two_cores):
        with skipping(part.__name__.strip("_")), warnings.catch_warnings(action="ignore"):
            agreed &= part()
    return agreed


def survey():
    """Search every size in every table of everyday width, with each numeric column as response."""
    warm_up()
    times, slow = defaultdict(list), []
    with skipping("survey"), warnings.catch_warnings(action="ignore"):
        for name, kind, frame in every_table():
            seconds = _each_response(frame)
            times[kind] += [seconds] if seconds else []
            if max(seconds, default=0) > _SLOW:
                slow.append((name, kind, len(frame), frame.shape[1] - 1, f"{max(seconds):.2g} s"))
    table("Every size", "Tables", "Searches", "Median", "99 in 100", f"Tables over {_SLOW} s")
    for kind, found in times.items():
        every = np.concatenate(found)
        typical = map(_milliseconds, np.quantile(every, [0.5, 0.99]))
        row(kind, len(found), len(every), *typical, sum(max(each) > _SLOW for each in found))
    table("Slow tables", "Kind", "Rows", "Predictors", "Time, or when stopped")
    for each in slow:
        row(*each)
    return True


def _each_response(frame):
    """Return the processor time for each numeric response, up to the first that is slow."""
    times = []
    for response in frame.loc[:, frame.nunique() > 1].select_dtypes("number"):
        start = time.process_time()

        def stop_if_late(_, start=start):
            if time.process_time() - start > 2 * _SLOW:
                raise KeyboardInterrupt

        modern.best_by_size(frame, responses=response, threads=1, progress=stop_if_late)
        times.append(time.process_time() - start)
        if times[-1] > _SLOW:
            break
    return times


def _milliseconds(seconds):
    return f"{1000 * seconds:.3g} ms"


def _search(frame, threads=None):
    return modern.best_by_size(
        frame, responses=frame.columns[-1], threads=threads, time_limit=_LIMIT
    )


def _answers(frame, theirs):
    """Say how the subsets of each size compare, and whether ours are never the worse."""
    sizes = _search(frame).subsets
    ours = {k: frame.columns.get_indexer(each.selected) for k, each in sizes.items()}
    return compare(frame.to_numpy(float), ours, theirs.selected)


def _named_tables():
    frames = {name: as_frame(name) for name in ("Boston", "Hitters", "ames")}
    frames["card"] = pd.DataFrame(independent(load("card")))
    frames["card, with dependent"] = as_frame("card")
    rivals, agreed = peers.from_frames(frames.values(), **_OFTEN), True
    heads = "Predictors", "modern", "lmSubsets", "Ratio", "Its search", "Its core", "Ten folds"
    table("Choice by BIC", *heads, "Answers")
    for (name, frame), theirs in zip(frames.items(), rivals, strict=True):
        ours = timed(lambda: _search(frame).choose("bic").selected, **_OFTEN)[1]
        folds = timed(lambda: _search(frame).choose("cv").selected, **_OFTEN)[1]
        verdict, same = _answers(frame, theirs)
        agreed &= same
        row(
            name,
            frame.shape[1] - 1,
            *map(_milliseconds, (ours, theirs.choosing)),
            ratio(theirs.choosing / ours),
            *map(_milliseconds, (theirs.searching, theirs.bare)),
            _milliseconds(folds),
            verdict,
        )
    return agreed


def _kind(frame):
    data = frame.to_numpy(float)
    if left_by(data, range(data.shape[1] - 1)) < 1e-6:
        return "R² above 0.999999"
    return "Independent predictors" if independent(data).shape == data.shape else "Some dependent"


def _other_tables():
    frames, kinds, agreed = other_tables(), defaultdict(list), True
    rivals = peers.from_frames(frames.values(), **_BRIEFLY)
    for (name, frame), theirs in zip(frames.items(), rivals, strict=True):
        ours = timed(lambda: _search(frame).choose("bic").selected, **_BRIEFLY)[1]
        if ours >= _LIMIT:
            print(f"{name}: stopped after {_LIMIT} s, where lmSubsets took {theirs.choosing:.2g} s")
            kinds[_kind(frame)].append((0.0, False))
            continue
        verdict, same = _answers(frame, theirs)
        if not same:
            print(f"{name}: {verdict}")
        agreed &= same
        kinds[_kind(frame)].append((theirs.choosing / ours, verdict != "same fits"))
    heads = "Tables", "Level or ahead", "Least ratio", "Median", "Greatest", "Other fits"
    table("Other tables", *heads)
    for kind, found in sorted(kinds.items()):
        ratios, differ = np.array(found).T
        spread = (f"{each:.2g}" for each in np.quantile(ratios, [0, 0.5, 1]))
        row(kind, len(found), np.count_nonzero(ratios >= 1), *spread, np.count_nonzero(differ))
    return agreed


def _forward():
    data = factor_data(200, 10_000, "signal")
    x, y, theirs = data[:, :-1].copy(), data[:, -1], peers.leaps(data, 20, "forward")
    fit, ours = timed(lambda: modern.forward_regression(x, y, f_enter=0, max_terms=20))
    same = set(fit.selected) == set(theirs.selected)
    table("Forward, 20 steps", "modern", "leaps", "Ratio", "Answers")
    times = *map(_milliseconds, (ours, theirs.seconds)), ratio(theirs.seconds / ours)
    row("10,000 x 200, generated", *times, "same subset" if same else "DIFFERENT")
    return same


def _two_cores():
    frames = {
        "Chicago": independent(load("Chicago")),
        "mlb1": independent(load("mlb1")),
        "mlb1, with dependent": load("mlb1"),
    }
    table("Every size", "One core", "Two cores", "Ratio", "In the kernel", "Possible ratio")
    for name, frame in frames.items():
        frame = pd.DataFrame(frame)
        one, two = (timed(lambda: _search(frame, k), patience=2, most=50)[1] for k in (1, 2))
        whole, kernel, saved = min(_processor_times(frame) for _ in range(3))
        times = *map(_milliseconds, (one, two)), ratio(one / two)
        row(name, *times, f"{kernel / whole:.0%}", ratio(whole / (whole - saved)))
    return True


def _processor_times(frame):
    """Return the time of a search on two threads, the kernel's part, and what could overlap."""
    rounds, run, one_round = [], Worker.run, Traversal._round

    def timed_run(*arguments):
        start, work = time.thread_time(), run(*arguments)
        rounds[-1].append(time.thread_time() - start)
        return work

    def new_round(*arguments):
        rounds.append([])
        one_round(*arguments)

    with patch.object(Worker, "run", timed_run), patch.object(Traversal, "_round", new_round):
        start = time.process_time()
        _search(frame, 2)
        whole = time.process_time() - start
    kernel = sum(map(sum, rounds))
    return whole, kernel, kernel - sum(map(max, rounds))
