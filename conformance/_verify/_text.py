"""A verification as text."""

import textwrap
from collections.abc import Iterator
from itertools import groupby

from conformance._errata import ERRATA
from conformance._reports._text import columns, wrap
from conformance._verify._findings import Finding, Verdict, Verification


def verification_text(found: Verification, *, every: bool, published: bool) -> str:
    """Return the counts, the errata and the mismatches; with `every`, each value as well."""
    counts = [
        (
            textwrap.shorten(source, 18, placeholder="...") if " " in source else source[:18],
            *(f"{sides['legacy'][v]} / {sides['modern'][v]}" for v in Verdict),
        )
        for source, sides in found.counts().items()
    ]
    heads = (
        "legacy / modern",
        "reproduced",
        "within rounding",
        "erratum",
        "not checkable",
        "FAILED",
    )
    lines = [*(_every_value(found) if every else []), *columns([heads, *counts], "<>")]
    if published:
        lines.append("THEOPHANIA prints no numbers. For its defects see `interdep errata`.")
    if errata := _errata_rows(found):
        lines += ["", *columns([("ID", "value", "printed", "right", ""), *errata])]
    for each in found.findings:
        quiet = each.verdict is Verdict.ERRATUM or each.verdict is Verdict.NOT_CHECKABLE
        if each.note and (every or not quiet) and "never published" not in each.note:
            lines += [
                "",
                *wrap(f"{each.verdict}: {each.case}, {each.claim}, {each.key}"),
                *wrap(each.note, "  "),
            ]
    return "\n".join([*lines, "", *wrap(found._headline())])


def _every_value(found: Verification) -> Iterator[str]:
    for (case, claim), findings in groupby(found.findings, lambda each: (each.case, each.claim)):
        rows = [
            (
                f.key,
                f.printed,
                f.legacy,
                _verdict(f, f.legacy_verdict),
                f.modern,
                _verdict(f, f.modern_verdict),
            )
            for f in findings
        ]
        yield from (
            f"{case}: {claim}",
            *(
                f"  {line}"
                for line in columns([("", "printed", "legacy", "", "modern", ""), *rows])
            ),
            "",
        )


def _verdict(finding: Finding, verdict: Verdict) -> str:
    return " ".join([verdict, *finding.errata]) if verdict is Verdict.ERRATUM else verdict


def _errata_rows(found: Verification) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for id, erratum in ERRATA.items():
        if shown := [each for each in found.findings if id in each.errata]:
            # The registry lists an erratum's most telling value first.
            keys = [key for key, _, _ in erratum.corrections]
            first = min(shown, key=lambda each: keys.index(each.key) if each.key in keys else 0)
            rows.append(
                (
                    id,
                    first.key,
                    first.printed,
                    first.right,
                    f"+{len(shown) - 1} more" * (len(shown) > 1),
                )
            )
    return rows
