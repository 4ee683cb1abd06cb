"""``interdep verify``."""

from typing import Annotated

import typer

from conformance._claims._case import load_case
from conformance._claims._shipped import PUBLISHED
from conformance._cli._output import (
    Format,
    FormatOption,
    Html,
    OutputOption,
    check_destinations,
    emit,
    write_whole,
)
from conformance._cli._terminal import progress_line
from conformance._verify import _run as _verify
from conformance._verify._text import verification_text


def verify(
    cases: Annotated[
        list[str] | None,
        typer.Argument(help="Case files or shipped names; by default all published."),
    ] = None,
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
    """Check printed values. The exit status is 1 if any FAILED.

    \b
    Examples:
      interdep verify
      interdep verify idepstep --all
      interdep verify mine.toml --html review.html
    """
    check_destinations([html, output], cases or [])
    loaded = [load_case(each) for each in cases or PUBLISHED]
    with progress_line() as show:
        found = _verify.verify(*loaded, seed=seed, thorough=every or bool(html), progress=show)
    text = verification_text(found, every=every, published=not cases)
    emit(form, output, text=text, frame=found.to_frame(), record=found.to_dict())
    if html:
        from conformance._verify._page import verification_page

        write_whole(html, verification_page(found, loaded, audit=audit).encode())
    if not found.passed:
        raise typer.Exit(1)
