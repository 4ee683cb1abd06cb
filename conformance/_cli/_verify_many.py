"""``interdep verify`` on several documents: on every core, with each result written as it comes."""

import json
import os
import sys
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from conformance._cli._output import JSON_FORMAT, Format, csv_text
from conformance._cli._terminal import printable, send
from conformance._reports._text import counted, wrap
from conformance._tables._request import Request
from conformance._verdicts._findings import PassedOver
from conformance._verdicts._outcome import tables_checked
from conformance._verdicts._results import Verification
from conformance._verdicts._text import verification_text
from modern._internals import called_from, cores

# The last four are not read, but are named with the way to convert them.
SUFFIXES = (
    *(".xml", ".nxml", ".html", ".htm", ".xhtml", ".docx", ".pdf", ".txt", ".log", ".smcl", ".lst"),
    *(".out", ".rout", ".sas", ".tex", ".md", ".rtf", ".doc", ".odt", ".spv"),
)

_request: Request


def documents_in(names: Iterable[str], apart: Iterable[Any]) -> list[str]:
    """Return the files named and the documents in the folders, but for those set `apart`."""
    taken, found = {Path(each).resolve() for each in apart}, list[str]()
    for name in names:
        found += [] if os.path.isdir(name) else [name]
        for folder, below, files in os.walk(name):
            below[:] = sorted(each for each in below if not each.startswith("."))
            paths = (
                Path(folder, each) for each in sorted(files) if not each.startswith((".", "~$"))
            )
            found += [
                str(path)
                for path in paths
                if path.suffix.lower() in SUFFIXES and path.is_file() and not path.is_symlink()
                if path.resolve() not in taken
            ]
    return found


def _start(request: Request) -> None:
    global _request
    _request = request


def _unread(name: str, reason: str, seed: int) -> Verification:
    over = PassedOver(name, "", reason.removeprefix(f"{name}: "))
    return Verification(
        (), {name: (Path(name).name, "")}, seed, passed_over=(over,), _is_document=True
    )


def _verified(name: str) -> Verification:
    from conformance._tables._run import of_document

    try:
        with called_from("command"):
            return of_document(name, _request).verification
    except (ValueError, OSError, ImportError, MemoryError) as error:
        return _unread(name, str(error) or "there is not enough memory for it", _request.seed)
    except Exception as error:  # a fault of ours must not cost a folder its other files
        return _unread(name, f"our reader broke down on it ({error!r})", _request.seed)


def verify_each(names: list[str], request: Request) -> Iterator[Verification]:
    """Yield the documents' results in their order. Only a few are held at a time."""
    waiting, alone = deque(names), 0
    while waiting:
        workers = 1 if alone else min(cores(), len(waiting))
        running: deque[tuple[str, Future[Verification]]] = deque()
        pool = ProcessPoolExecutor(workers, initializer=_start, initargs=(request,))
        try:
            while waiting or running:
                while waiting and len(running) < (1 if alone else 4 * workers):
                    running.append((waiting[0], pool.submit(_verified, waiting[0])))
                    waiting.popleft()
                yield running[0][1].result()
                running.popleft()
                if alone and not (alone := alone - 1):
                    break
        except BrokenProcessPool:  # those that were running are tried again, one at a time
            if alone and running:
                yield _unread(
                    running.popleft()[0], "it stopped the program that read it", request.seed
                )
            waiting.extendleft(name for name, _ in reversed(running))
            alone = max(alone - 1, len(running))
        finally:
            pool.shutdown(cancel_futures=True)


def frame_of(found: Verification) -> pd.DataFrame:
    """Return a row for each finding, and one for each table that was passed over."""
    frame = found.to_frame()
    over = [vars(x) | {"verdict": "passed over", "note": x.reason} for x in found.passed_over]
    frame = pd.DataFrame([*frame.to_dict("records"), *over], columns=frame.columns)
    return frame.astype({"port_digits": "Int64", "page": "Int64"})


@contextmanager
def _writer(output: Path | None) -> Iterator[Callable[[str], None]]:
    if output is None:
        yield lambda text: send(sys.stdout, printable(text))
        return
    with output.open("w", encoding="utf-8", newline="") as file:
        yield lambda text: print(text, end="", file=file, flush=True)


def write_each(
    results: Iterable[Verification], form: Format, output: Path | None, *, every: bool
) -> Counter[str]:
    """Write each result at once, and return the counts that decide the exit status."""
    totals, summary = Counter[str](), dict[str, Any]()
    with _writer(output) as write:
        write(f'{{"format": {JSON_FORMAT}, "findings": [' if form is Format.json else "")
        for found in results:
            if form is Format.csv:
                write(csv_text(frame_of(found), header=not totals))
            elif form is Format.json:
                write(_findings_as_json(found, totals["values"], summary))
            else:
                write(verification_text(found, every=every, published=False) + "\n\n\n")
            totals += _counts(found)
        if form is Format.json:
            summary["passed"] = has_passed(totals)
            write("\n],\n" + json.dumps(summary, indent=2)[2:] + "\n")
        elif form is Format.table:
            write("\n".join(wrap(summary_of(totals))) + "\n")
    return totals


def _counts(found: Verification) -> Counter[str]:
    checked, unchecked = found._table_counts()
    return Counter(
        checked=checked,
        unchecked=unchecked,
        files=1,
        unread=sum(not each.table for each in found.passed_over),
        judged=int(found.has_judged),
        values=len(found.findings),
        problems=len(found.problems),
        faulty=int(bool(found.problems)),
        contradicted=int(bool(found.contradictions)),
        given_data=int(found._has_data),
        data_unused=int(found._data_went_unused),
        unmatched=int(bool(found.without_data) or (found._data_went_unused and found.has_judged)),
    )


def _data_went_unused(totals: Counter[str]) -> bool:
    return totals["data_unused"] == totals["given_data"] > 0


def has_passed(totals: Counter[str]) -> bool:
    """One file of data need not serve for every document, but it must serve for one."""
    is_at_odds = totals["problems"] or totals["contradicted"]
    return bool(totals["judged"]) and not is_at_odds and not _data_went_unused(totals)


def summary_of(totals: Counter[str]) -> str:
    empty = totals["files"] - totals["judged"] - totals["unread"]
    opening = ""
    if count := totals["contradicted"]:
        opening = f"Not a pass. The data contradict a table in {counted(count, 'file')}. "
    if _data_went_unused(totals):
        opening = "Not a pass. The data could not be used for any table. "
    elif count := totals["unmatched"]:
        opening += f"The data could not be used for a table in {counted(count, 'file')}. "
    return (
        f"{opening}{counted(totals['files'], 'file')}: {totals['judged']} judged, {empty} with "
        f"nothing to judge, {totals['unread']} not read. "
        f"{counted(totals['problems'], 'problem')}, in {counted(totals['faulty'], 'file')}. "
        f"{tables_checked(totals['checked'], totals['unchecked'])}"
    )


def _findings_as_json(found: Verification, before: int, summary: dict[str, Any]) -> str:
    """Return a result's findings, and add the rest of it to the `summary`."""
    record = found.to_dict()
    findings = record.pop("findings")
    record["cautions"] = [f"{next(iter(found.citations))}: {text}" for text in found.cautions]
    for conflict in (*record["problems"], *record["questions"], *record["contradictions"]):
        conflict["findings"] = [before + each for each in conflict["findings"]]
    for key, value in record.items():
        if isinstance(value, list):
            summary.setdefault(key, []).extend(value)
        else:
            summary[key] = summary.get(key, {}) | value if isinstance(value, dict) else value
    return "".join(f"{',' if before + j else ''}\n{json.dumps(x)}" for j, x in enumerate(findings))
