"""Take each table of a paste or a document through the pipeline, alone."""

import bz2
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from conformance._claims._case import FORMAT, case_of
from conformance._claims._schema import Mistake
from conformance._claims.tables._read import TableClaim
from conformance._tables._marked import MarkedTable, marked
from conformance._tables._request import Request, respelt
from conformance._tables.findings._run import check_tables
from conformance._tables.grids import formats
from conformance._tables.grids._grid import (
    Grid,
    grids_of_document,
    grids_of_text,
)
from conformance._tables.grids._scope import OutOfScope
from conformance._tables.grids._sections import Cutter
from conformance._tables.programs import PROGRAMS
from conformance._tables.readings._printout import NoRegression, Printout, Reader
from conformance._verdicts._findings import Finding, PassedOver, Verdict
from conformance._verdicts._results import Verification
from modern._internals import listing, option, read_text

MAX_PASTED = 250_000  # characters
MAX_PASTED_LINES = 5_000
MAX_PASTED_NUMBERS = 10_000  # in one table
MAX_LOG_BYTES = 100_000_000  # bytes

_PACKED: dict[str, Any] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_CUTTER = Cutter(PROGRAMS)
_NUMBER = re.compile(r"(?<![\w.,])[.,]?[0-9]")
_NO_REGRESSION = "it is no table of a regression, or not one that we can read"
_NOTHING_TO_JUDGE = (
    "there are no data for it, and none of its numbers can be checked against another"
)
Progress = Callable[[str], None]


def verify_table(
    printout: Any,
    data: Any = None,
    *,
    matrix: bool = False,
    n: int | None = None,
    response: str | list[str] | None = None,
    formula: str | list[str] | None = None,
    seed: int = 0,
    **options: Any,
) -> Verification:
    """Check a pasted regression or selection table: against data, or else against itself.

    Parameters
    ----------
    printout : path, or text of several lines
    data : path or DataFrame, optional
        Raw data; or with `matrix`, a file of correlations or covariances.
    n : int, optional
        The sample size, if neither the matrix nor the table gives it.
    response, formula : str, optional
        The model, where the table does not tell.
    seed : int
    **options
        Keys of a case file: those of ``[data]``, such as `decimal`, and those of its claims, such
        as `weights`, `where`, `cluster`, `absorb`, `errors` and `level`. The first four, `response`
        and `formula` may be lists with a value for each column; for `absorb`, a list of lists. With
        ``reading="confirmed"`` you vouch for our reading, so that every conflict is FAILED and
        none is a question.

    Examples
    --------
    >>> table = '''
    ...            B     SE     t
    ... dose     0.52   0.21   2.48
    ... age      0.10   0.04   5.20
    ... sex      1.30   0.50   2.60'''
    >>> [f.name for f in verify_table(table).problems[0].findings]
    ['coefficient of age', 'standard error of age', 't of age']
    """
    given = {"n": n, "response": response, "formula": formula}
    return of_paste(printout, Request.of(data, matrix, options | given, seed)).verification


def verify_document(
    path: Any, data: Any = None, *, matrix: bool = False, seed: int = 0, **options: Any
) -> Verification:
    """Check every least-squares table of an article, a log or a listing, each by itself.

    Parameters
    ----------
    path : path
        JATS XML, HTML, docx, PDF, or text: a log, SMCL, a listing, LaTeX or Markdown.
    data : path or DataFrame, optional
        A model whose variables these lack is checked against itself.
    matrix, seed, **options
        As for :func:`verify_table`. They apply to every table, or with ``only="Table 4"`` or a list
        of such names, only those are checked.

    Returns
    -------
    Verification
        Its `passed_over` lists the tables that were not judged. If none was, it has not `passed`.

    Raises
    ------
    ValueError
        For a file that is damaged, past a limit, or in a format that is not read.
    """
    return of_document(path, Request.of(data, matrix, options, seed)).verification


def of_paste(printout: Any, request: Request, progress: Progress | None = None) -> "Checked":
    """Check a paste. Unlike a document it is refused if none of it can be checked as asked."""
    is_text = isinstance(printout, str) and "\n" in printout
    text = printout if is_text else read_text(printout, limit=4 * MAX_PASTED)
    _check_size(len(text), MAX_PASTED, "characters")
    _check_size(len(text.splitlines()), MAX_PASTED_LINES, "lines")
    if text.lstrip().startswith("<") and "</table" in text.lower():
        grids = list(grids_of_document(formats.markup_parts(text), _CUTTER))
    else:
        grids = list(grids_of_text(text, _CUTTER, is_paste=True))
    for grid in grids:
        _check_size(
            len(_NUMBER.findall(" ".join(grid.texts))), MAX_PASTED_NUMBERS, "numbers in one table"
        )
    is_file = not is_text and printout != "-"
    checked = Checked(os.fspath(printout) if is_file else "the table", request, is_file, True)
    checked.add_all(grids, progress)
    if checked.unmatched and all(f.evidence == "table" for f in checked.findings):
        raise ValueError(checked.unmatched[0].reason)
    if not checked.findings:
        raise ValueError(checked.refusals[0] if checked.refusals else _nothing_found(text))
    request.check_all_applied(claim for claims in checked.claims for claim in claims)
    return checked


def of_document(path: Any, request: Request, progress: Progress | None = None) -> "Checked":
    checked = Checked(os.fspath(path), request, is_file=path != "-", is_paste=False)
    try:
        with _unpacked(Path(path)) as whole:
            if (parts := None if path == "-" else formats.parts_of(whole)) is not None:
                checked.add_all(grids_of_document(parts, _CUTTER), progress)
                return checked
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    checked.add_all(
        grids_of_text(read_text(path, limit=MAX_LOG_BYTES), _CUTTER, is_paste=False), progress
    )
    return checked


@contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    """Yield the file itself, or a copy of what it unpacks to."""
    if not (unpack := _PACKED.get(path.suffix.lower())):
        yield path
        return
    with TemporaryDirectory() as folder, path.open("rb") as packed:
        try:
            content = unpack(packed).read(MAX_LOG_BYTES + 1)
        except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
            raise ValueError(f"it is damaged, and cannot be unpacked ({error})") from None
        if len(content) > MAX_LOG_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {MAX_LOG_BYTES:,} bytes")
        (copy := Path(folder, path.stem)).write_bytes(content)
        yield copy


def _check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise ValueError(
            f"the printout has {size:,} {what}, over the limit of {limit:,}: "
            "paste only the tables to be verified, or verify the file as a document"
        )


def _nothing_found(text: str) -> str:
    if text.lstrip().startswith("{\\rtf"):
        return "the printout is RTF: save it as docx or HTML, and verify that as a document"
    return (
        "no table of a regression or a selection was found in the printout: paste it with its "
        "headings (such as B, SE, t, p), one row of the table on each line"
    )


@dataclass
class Checked:
    """What has been found in the tables of one paste or document so far."""

    name: str
    request: Request
    is_file: bool
    is_paste: bool
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    passed_over: list[PassedOver] = field(default_factory=list)
    tables: list[MarkedTable] = field(default_factory=list)
    claims: list[list[dict[str, Any]]] = field(default_factory=list)  # of each table
    unmatched: list[PassedOver] = field(default_factory=list)  # models that do not match the data
    refusals: list[str] = field(default_factory=list)  # what to say if no table can be checked
    left_out: list[str] = field(default_factory=list)  # the tables that `only` does not name
    names: dict[str, int] = field(default_factory=dict)  # how many tables have had each

    @property
    def verification(self) -> Verification:
        data = [name for key, name in (self.request.source or {}).items() if key.endswith("_file")]
        files = [self.name, *data] if self.is_file else data
        return Verification(
            tuple(self.findings),
            {self.name: (Path(self.name).name, "")},
            self.request.seed,
            tuple(self.notes),
            tuple(self.passed_over),
            tuple(files),
            tuple(self.unmatched),
            _tables=tuple(self.tables),
            _is_document=not self.is_paste,
            _n_left_out=len(self.left_out),
            _has_data=self.request.dataset.data.values is not None,
        )

    def add_all(self, grids: Iterable[Grid], progress: Progress | None) -> None:
        reader = Reader(PROGRAMS, self.request.names, self.request.given, is_paste=self.is_paste)
        notes: dict[str, list[str]] = {}
        for grid in grids:
            self.names[grid.name] = count = self.names.get(grid.name, 0) + 1
            is_wanted = self.request.wants(grid.name)  # a table's name stands for all its parts
            grid.name += f" ({count})" if count > 1 else ""
            if progress:
                progress(f"{self.name}: {grid.name}")
            is_wanted = is_wanted or self.request.wants(grid.name)
            if not (is_wanted and (grid.has_results or self.is_paste)):
                reader.pass_over(grid)
                self.left_out += [grid.name] if grid.has_results else []
                continue
            if (reason := self._add(grid, reader, notes)) and grid.has_results:
                self.passed_over.append(PassedOver(self.name, grid.name, reason, grid.page))
        if self.left_out and not (self.findings or self.passed_over):
            raise ValueError(
                f"no table is named as {option('only')} says: there are {listing(self.left_out)}"
            )
        for note, tables in notes.items():
            listed = ", ".join(tables[:5]) + (f" and {len(tables) - 5} more" if tables[5:] else "")
            self.notes.append(f"{listed}: {note}" if len(tables) < len(self.tables) else note)

    def _add(self, grid: Grid, reader: Reader, notes: dict[str, list[str]]) -> str:
        """Check one table, or return why it is passed over."""
        try:
            if grid.unread:
                raise ValueError(grid.unread)
            printout = reader.read(grid)
            by_claim, said = self._judged(printout)
        except NoRegression:
            return _NO_REGRESSION
        except OutOfScope as error:
            only = "and only linear least squares can be verified"
            self.refusals.append(f"the printout is of {error.model}, {only}")
            return str(error)
        except ValueError as error:
            self.refusals.append(str(error))
            return str(error)
        except Exception as error:  # a fault of ours must not cost a document its other tables
            if self.is_paste:
                raise
            return f"our reader broke down on it ({error!r})"
        findings = [finding for claim in by_claim for finding in claim]
        reasons = dict.fromkeys(printout.unmatched.values())
        self.unmatched += [PassedOver(self.name, grid.name, why, grid.page) for why in reasons]
        is_open = all(f.verdict is Verdict.NOT_CHECKABLE and not f.conflict for f in findings)
        if is_open and not self.is_paste:
            why = next(iter(reasons), "")
            return f"{_NOTHING_TO_JUDGE} ({why})" if why else _NOTHING_TO_JUDGE
        said += [f"Checked without the data, as {why}." for why in reasons]
        for note in dict.fromkeys([*said, *printout.remarks]):
            notes.setdefault(note, []).append(grid.name)
        self.tables.append(marked(printout, by_claim, len(self.findings)))
        self.findings += findings
        self.claims.append(printout.claims)
        return ""

    def _judged(self, printout: Printout) -> tuple[list[list[Finding]], list[str]]:
        """Make an ordinary case of a table's claims, and judge that."""
        self.request.apply(printout)
        table = {"title": Path(self.name).name, "claims": printout.claims}
        try:
            case = case_of(table, self.name, self.request.datasets, FORMAT)
        except Mistake as error:
            raise ValueError(respelt(re.sub(r"^claims\[\d+\]\.?", "", str(error)))) from None
        found, notes = check_tables(case, self.request.seed, lambda: None)
        pages = printout.grid.pages

        def placed(number: int, finding: Finding) -> Finding:
            places = printout.places.get((number, finding.key))
            page = pages[places[0][0]] if pages and places else printout.grid.page
            if page is None and "`" not in finding.note:
                return finding
            return replace(finding, note=respelt(finding.note), page=page)

        claims = (claim for claim in case.claims if isinstance(claim, TableClaim))
        return [[placed(j, f) for f in found[claim]] for j, claim in enumerate(claims)], notes
