"""``interdep errata``."""

from collections.abc import Iterable
from typing import Annotated

import typer

from conformance._cli._terminal import known
from conformance._errata import ERRATA, Erratum
from conformance._reports._text import columns, wrap


def errata_text(errata: Iterable[Erratum], *, brief: bool) -> str:
    if brief:
        return "\n".join(columns((each.id, each.kind, each.title) for each in errata))
    lines = []
    for each in errata:
        lines += [f"{each.id} ({each.source}, {each.kind}): {each.title}", *wrap(each.text, "  ")]
        if each.corrections:
            lines += (
                f"    {line}" for line in columns([("", "printed", "computed"), *each.corrections])
            )
    return "\n".join(lines)


def errata(ids: Annotated[list[str] | None, typer.Argument(help="Such as S1.")] = None) -> None:
    """List what the sources get wrong or leave open, or explain some of it.

    \b
    Examples:
      interdep errata
      interdep errata S1 T4
    """
    chosen = [ERRATA[known(each.upper(), "the ID", list(ERRATA))] for each in ids or ERRATA]
    print(errata_text(chosen, brief=not ids))
    print("\nOnly scans of the sources were available, so a misprint may be the scan's.")
