"""``interdep errata``."""

from typing import Annotated

import typer

from conformance._cli._terminal import known
from conformance._errata import ERRATA, Erratum
from conformance._reports._text import columns, wrap


def errata(ids: Annotated[list[str] | None, typer.Argument(help="Such as S1.")] = None) -> None:
    """List what the sources get wrong or leave open, or explain some of it.

    \b
    Examples:
      interdep errata
      interdep errata S1 T4
    """
    chosen = [ERRATA[known(name.upper(), "the ID", list(ERRATA))] for name in ids or ERRATA]
    if ids:
        for erratum in chosen:
            _explain(erratum)
    else:
        print(*columns((listed.id, listed.kind, listed.title) for listed in chosen), sep="\n")
    print("\nOnly scans of the sources were available, so a misprint may be the scan's.")


def _explain(erratum: Erratum) -> None:
    print(f"{erratum.id} ({erratum.source}, {erratum.kind}): {erratum.title}")
    print(*wrap(erratum.text, "  "), sep="\n")
    if erratum.corrections:
        for line in columns([("", "printed", "computed"), *erratum.corrections]):
            print(f"    {line}")
