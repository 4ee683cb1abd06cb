"""``interdep verify``."""

import os
import re
import sys
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import typer

from conformance._claims._case import Case, load_case, with_their_data
from conformance._claims._datasets import READING
from conformance._claims._shipped import PUBLISHED, SAMPLES
from conformance._cli._output import (
    Format,
    FormatOption,
    Html,
    OutputOption,
    check_destinations,
    emit,
    format_for,
    utf8,
    write_whole,
)
from conformance._cli._reading import reads_a_file
from conformance._cli._terminal import printable, progress_line, send
from conformance._cli._verify_folder import Listing, documents_in, is_replaceable
from conformance._cli._verify_many import (
    frame_of,
    has_passed,
    left_out_text,
    summary_of,
    verify_each,
    write_each,
)
from conformance._tables._request import Request
from conformance._verdicts._results import Verification
from conformance._verdicts._text import verification_text
from conformance._verify import _run
from modern._internals import Options, read_text

Text = str | None


def _option(help: str, metavar: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar)


@reads_a_file
def verify(
    reading: Options,
    cases: Annotated[
        list[str] | None,
        typer.Argument(help="Articles, logs, folders or cases. By default the five sources."),
    ] = None,
    table: Annotated[Text, _option("A pasted regression or selection table.", "PRINTOUT")] = None,
    data: Annotated[
        Text, _option("Its data; without them it is checked against itself.", "FILE")
    ] = None,
    matrix: Annotated[
        bool, typer.Option("--matrix", help="The data are correlations or covariances.")
    ] = False,
    n: Annotated[int | None, _option("The sample size, if it is not printed.", "N", "--n")] = None,
    response: Annotated[
        list[str] | None, _option("What is predicted, if the table does not say.", "NAME")
    ] = None,
    formula: Annotated[
        list[str] | None, _option("The model, as 'y ~ x + log(z) + group'.", "FORMULA", "--formula")
    ] = None,
    weights: Annotated[list[str] | None, _option("The column of weights.", "NAME")] = None,
    where: Annotated[
        list[str] | None,
        _option(
            "The rows used, as 'age > 30'. Repeat it for each column, if they differ.", "FILTER"
        ),
    ] = None,
    cluster: Annotated[
        list[str] | None, _option("The column by which errors are clustered.", "NAME")
    ] = None,
    absorb: Annotated[
        list[str] | None, _option("The fixed effects, as 'state + year'.", "NAMES")
    ] = None,
    only: Annotated[
        list[str] | None, _option("Check just this table: 'Table 4', 'line 20'.", "NAME")
    ] = None,
    option: Annotated[
        list[str] | None, _option("Any other key of a case: errors=HC3.", "KEY=VALUE")
    ] = None,
    save_case: Annotated[Path | None, _option("Write the table as a case file.", "FILE")] = None,
    every: Annotated[
        bool, typer.Option("--all", help="List every value, and explain errata.")
    ] = False,
    seed: Annotated[int, typer.Option(help="For the random numbers.")] = 0,
    html: Html = None,
    audit: Annotated[
        bool, typer.Option("--audit", help="Add the ports' digits and margins to the page.")
    ] = False,
    form: FormatOption = Format.table,
    output: OutputOption = None,
) -> None:
    """Check printed values. The exit status is 1 if any FAILED, or if the data contradict them.

    It is 2 if a document cannot be read, if none has anything to judge, or if the data cannot be
    used for any table.

    \b
    Examples:
      interdep verify
      interdep verify paper.docx
      interdep verify analysis.log --data survey.dta --html review.html
      interdep verify articles/ --format csv -o findings.csv
      interdep verify --table lm.txt --data d.csv --html review.html
      interdep verify --table table2.txt --data r.txt --matrix --n 120 --response y
      interdep verify --table table2.txt
      interdep verify mine.toml --all
    """
    outputs = [html, output, save_case]
    if any(outputs):
        inputs = [*with_their_data(cases or []), *filter(None, [table, data])]
        check_destinations(outputs, inputs, is_replaceable)
    options = _given(n=n, response=response, formula=formula, weights=weights, where=where)
    options |= _given(cluster=cluster, absorb=absorb and [[names] for names in absorb], only=only)
    options |= _reading_keys(reading) | dict(map(_key_and_value, option or []))
    documents = list(filter(_is_document, cases or ()))
    loaded = _cases_among(cases or (() if table else PUBLISHED), documents)
    _check_sources(cases, documents, table, data, save_case, has_options=matrix or bool(options))
    found = _of_cases(loaded, seed, thorough=every or bool(html))
    request = Request.of(data, matrix, options, seed)
    if (loaded and documents) or documents[1:] or any(map(os.path.isdir, documents)):
        if save_case:
            raise ValueError("--save-case writes one case: name one document")
        listing = documents_in(documents, data, outputs)
        raise typer.Exit(_many(found, listing, request, every, html, form, output))
    found = found or _one(table, documents, request, save_case)
    text = verification_text(found, every=every, published=not cases and not table)
    emit(form, output, text=text, frame=frame_of(found), record=found.to_dict())
    if html:
        write_whole(html, utf8(_page(found, loaded, audit)))
    _finish(found, has_shown_text=form is Format.table and not output)


def _given(**options: Any) -> dict[str, Any]:
    return {key: value for key, value in options.items() if value not in (None, [])}


def _check_sources(
    cases: list[str] | None,
    documents: list[str],
    table: Text,
    data: Text,
    save_case: Path | None,
    *,
    has_options: bool,
) -> None:
    """Refuse sources and options that do not go together."""
    if table is None and not documents and (data or has_options or save_case):
        raise ValueError(
            "these options go with a document or a pasted table: name one or add --table, or give "
            "them as keys in the case"
        )
    if table is not None and cases:
        raise ValueError("--table is verified by itself: verify the cases in another run")
    if data == "-" and (save_case or table == "-"):
        raise ValueError("the data cannot come from standard input here: name a file")


def _cases_among(names: Iterable[str], documents: list[str]) -> list[Case]:
    return [load_case(name) for name in names if name not in documents]


def _of_cases(cases: list[Case], seed: int, *, thorough: bool) -> Verification | None:
    if not cases:
        return None
    with progress_line() as show:
        return _run.verify(*cases, seed=seed, thorough=thorough, progress=show)


def _finish(found: Verification, *, has_shown_text: bool) -> None:
    """Exit with the run's status. Its cautions are shown even if the report went elsewhere."""
    if found.cautions and not has_shown_text:
        send(sys.stderr, printable("\n".join(found.cautions)) + "\n")
    if not found.passed:
        raise typer.Exit(1 if found.problems or found.contradictions else 2)


def _is_document(name: str) -> bool:
    """A case is known by its name, or else by its own keys."""
    if name in PUBLISHED + SAMPLES and not os.path.isfile(name):
        return False
    if os.path.isdir(name):
        return True
    if not os.path.isfile(name) or ".toml" in Path(name.lower()).suffixes:
        return False
    try:
        text = read_text(name, limit=2_000_000)
    except ValueError:
        return True
    return not re.search(r"(?m)^\W{0,3}(format\W{0,3}= *\d|\[\[claims\]\])", text)


def _one(
    table: str | None, documents: list[str], request: Request, case: Path | None
) -> Verification:
    from conformance._tables._run import of_document, of_paste

    with progress_line() as show:
        check = of_document if table is None else of_paste
        checked = check(table or documents[0], request, partial(show, None))
    if case and checked.claims:
        claims = [claim for of_table in checked.claims for claim in of_table]
        write_whole(case, request.case_text(Path(checked.name).name, claims, case).encode())
    return checked.verification


def _many(
    of_cases: Verification | None,
    listing: Listing,
    request: Request,
    every: bool,
    html: Path | None,
    form: Format,
    output: Path | None,
) -> int:
    """Verify several documents, and return the exit status."""
    reports: list[Any] = []

    def results(documents: Iterator[Verification]) -> Iterator[Verification]:
        count = 0
        for count, found in enumerate(chain(filter(None, [of_cases]), documents), 1):
            if html:
                from conformance._verdicts._page import report

                reports.append(report(found, count))
            yield found
        if count == bool(of_cases):
            send(sys.stderr, left_out_text(listing.left_out))
            raise ValueError("there is no document in the folder: name a file, or another folder")

    form = format_for(form, output)
    with progress_line() as show, closing(verify_each(listing, request, show)) as documents:
        totals = write_each(results(documents), listing.left_out, form, output, every=every)
    left_out = left_out_text(listing.left_out)
    if output or form is not Format.table:
        send(sys.stderr, left_out + summary_of(totals) + "\n")
    if html:
        from markupsafe import Markup

        from conformance._verdicts._page import page_of

        reports += [Markup("<hr><pre>{}</pre>").format(left_out)] if left_out else []
        page = page_of(f"{totals['files']} files", reports, (), request.seed, summary_of(totals))
        write_whole(html, utf8(page))
    if totals["problems"] or totals["contradicted"]:
        return 1
    return 2 if totals["unread"] or not has_passed(totals) else 0


def _page(found: Verification, cases: list[Case], audit: bool) -> str:
    """Claims about a port are audited too, and with `audit` all claims."""
    from conformance._audit._page import plots
    from conformance._audit._run import audit_briefly
    from conformance._verdicts._page import verification_page

    def about_ports(case: Case) -> Case:
        return replace(
            case, claims=tuple(x for x in case.claims if getattr(x, "about_port", False))
        )

    audited = cases if audit else list(map(about_ports, cases))
    return verification_page(found, plots(audit_briefly(audited).parts))


def _reading_keys(reading: Options) -> dict[str, Any]:
    """Return the reading options that were given, as a case file holds them."""
    given = {key: getattr(reading, key) for key in READING}
    return {
        key: list(value) if isinstance(value, tuple) else value
        for key, value in given.items()
        if value != getattr(Options(), key)
    }


def _key_and_value(pair: str) -> tuple[str, Any]:
    key, equals, text = (part.strip() for part in pair.partition("="))
    if not equals:
        raise ValueError(f"--option cannot be {pair!r}: write KEY=VALUE, as in errors=HC3")
    with suppress(tomllib.TOMLDecodeError, RecursionError):
        return key, tomllib.loads(
            f"value = {text}", parse_float=str if key in ("means", "sds") else float
        )["value"]
    return key, text
