"""``interdep verify`` on several documents: on every core, with each result written as it comes."""

import html
import json
import signal
import sys
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from conformance._cli._output import (
    JSON_FORMAT,
    PAGE_END,
    PAGE_START,
    Format,
    csv_text,
    is_page,
    print_result,
    utf8,
    writing,
)
from conformance._cli._terminal import Show, one_line, printable
from conformance._cli._verify_folder import Listing
from conformance._cli._workers import in_order
from conformance._reports._text import counted, wrap
from conformance._tables._request import Request
from conformance._verdicts._findings import Finding, PassedOver
from conformance._verdicts._outcome import tables_checked
from conformance._verdicts._results import Verification
from conformance._verdicts._text import verification_text
from modern._internals import called_from

_request: Request


def _work(request: Request, name: str) -> Verification:
    global _request
    _request = request
    return _verified(name)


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
    except OSError as error:
        return _unread(name, error.strerror or str(error), _request.seed)
    except (ValueError, ImportError, MemoryError) as error:
        return _unread(name, str(error) or "there is not enough memory for it", _request.seed)
    except Exception as error:  # a fault of ours must not cost a folder its other files
        return _unread(name, f"our reader broke down on it ({error!r})", _request.seed)


def verify_each(listing: Listing, request: Request, show: Show) -> Generator[Verification]:
    """Yield the documents' results in their order. A file that proves to be none is left out."""
    with closing(in_order(partial(_work, request), listing.names)) as results:
        for done, (name, found) in enumerate(zip(listing.names, results, strict=True), 1):
            show(done / len(listing.names), name)
            found = found or _unread(name, "it stopped the program that read it", request.seed)
            if found.findings or name not in listing.tried:
                yield found
            else:
                errors = (over.reason for over in found.passed_over if not over.table)
                listing.left_out[name] = next(errors, "it has no table that can be judged")


def frame_of(found: Verification) -> pd.DataFrame:
    """Return a row for each finding, and one for each table that was passed over."""
    over = [vars(x) | {"verdict": "passed over", "note": x.reason} for x in found.passed_over]
    rows = [vars(x) | {"errata": " ".join(x.errata)} for x in found.findings]
    columns = [field.name for field in fields(Finding)]
    # The strings of pandas cannot hold a file's name that is not UTF-8.
    frame = pd.DataFrame([*rows, *over], columns=columns, dtype=object)
    return frame.astype({"port_digits": "Int64", "page": "Int64"})


@contextmanager
def _writer(form: Format, output: Path | None) -> Iterator[Callable[[str], None]]:
    if output is None:
        yield partial(print_result, form)
        return
    with _kill_as_exit(), writing(output) as write:
        if is_page(form, output):
            write(utf8(PAGE_START))
            yield lambda text: write(utf8(html.escape(printable(text))))
            write(utf8(PAGE_END))
        else:
            yield lambda text: write(utf8(printable(text)))


@contextmanager
def _kill_as_exit() -> Iterator[None]:
    """Have `kill` and `timeout` leave no part of a file behind, as Ctrl-C leaves none."""
    before = None
    with suppress(ValueError):  # only the main thread hears signals
        before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        if before is not None:
            signal.signal(signal.SIGTERM, before)


def write_each(
    results: Iterable[Verification],
    left_out: dict[str, str],
    form: Format,
    output: Path | None,
    *,
    every: bool,
) -> Counter[str]:
    """Write each result at once, and return the counts that decide the exit status.

    `left_out` is complete only when the results have ended.
    """
    totals, summary = Counter[str](), dict[str, Any]()
    with _writer(form, output) as write:
        for found in results:
            if form is Format.csv:
                write(csv_text(frame_of(found), header=not totals))
            elif form is Format.json:
                write("" if totals else f'{{"format": {JSON_FORMAT}, "findings": [')
                write(_findings_as_json(found, totals["values"], summary))
            else:
                write(verification_text(found, every=every, published=False) + "\n\n\n")
            totals += _counts(found)
        totals["left out"] = len(left_out)
        if form is Format.json:
            summary["passed"] = has_passed(totals)
            summary["left_out"] = [{"file": x, "reason": left_out[x]} for x in sorted(left_out)]
            write("\n],\n" + json.dumps(summary, indent=2)[2:] + "\n")
        elif form is Format.table:
            write(left_out_text(left_out) + "\n".join(wrap(summary_of(totals))) + "\n")
    return totals


def left_out_text(left_out: dict[str, str]) -> str:
    lines = "".join(one_line(f"  {name}: {left_out[name]}.") + "\n" for name in sorted(left_out))
    return f"Left out:\n{lines}\n" if lines else ""


def _counts(found: Verification) -> Counter[str]:
    checked, unchecked = found._table_counts()
    return Counter(
        checked=checked,
        unchecked=unchecked,
        files=1,
        unread=sum(not over.table for over in found.passed_over),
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
    ) + (f" {counted(totals['left out'], 'more file')} left out." if totals["left out"] else "")


def _findings_as_json(found: Verification, before: int, summary: dict[str, Any]) -> str:
    """Return a result's findings, and add the rest of it to the `summary`."""
    record = found.to_dict()
    findings = record.pop("findings")
    record["cautions"] = [f"{next(iter(found.citations))}: {text}" for text in found.cautions]
    for conflict in (*record["problems"], *record["questions"], *record["contradictions"]):
        conflict["findings"] = [before + number for number in conflict["findings"]]
    for key, value in record.items():
        if isinstance(value, list):
            summary.setdefault(key, []).extend(value)
        else:
            summary[key] = summary.get(key, {}) | value if isinstance(value, dict) else value
    return "".join(f"{',' if before + j else ''}\n{json.dumps(x)}" for j, x in enumerate(findings))
