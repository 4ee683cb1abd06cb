"""The kind of standard errors that a note, a heading or a cell names, and their clusters."""

import re

from conformance._tables.readings.content._drafts import ReaderState

ABOUT_ERRORS = (
    r"(?i)(?:^|(?<=[.;] ))(?:(?![.;] (?-i:[A-Z])).)*?(?:standard[- ]err|std\.? ?err|covariance type"
    r"|\bSEs?\b|t[- ]statistics|^\s*Inference:|│\s+Robust\s*$)(?:(?![.;] (?-i:[A-Z])).)*"
)
"""A whole sentence about them."""

_CLUSTERS = re.compile(
    r"(?i)(?:\bby:? (?:the )?|clusters in |cluster(?:ed|ing) (?:at|on) (?:the )?|clustered \()"
    r"([\w. &-]+?)(?:[- ]levels?\b|\s*[,;)]|\.?\s*$|\. | (?:are |is )?(?:in|shown|reported) )"
)


def errors_named(text: str) -> str | None:
    """Return the kind of standard error that some words name."""
    if re.search(
        r"(?i)\bcluster(ed|s|ing|-robust|\)| s\.?e)|Type: +cluster|^by: |\bCRV?[0-3]\b", text
    ):
        return "clustered"
    if re.search(r"(?i)\bHAC\b|newey|bootstrap|jackknife|driscoll|conley|\bHC(3a|[45])", text):
        return "other"
    if kind := re.search(r"\bHC[0-3]\b", text):
        return kind[0]
    robust = (
        r"(?i)(?<!non-)\brob(ust\b|\.)|heteros[ck]edastic\w*[- ]consistent|\bhetero\b"
        r"|\bHuber|\bWhite\W{0,3}(s |\d{4}\W+)?(st|SE)"
    )
    return "robust" if re.search(robust, text) else None


def clusters_named(text: str) -> str | None:
    match = _CLUSTERS.search(text)
    return match[1] if match and errors_named(text) == "clustered" else None


def note_errors(match: re.Match[str], state: ReaderState) -> None:
    source, kind = state.source, errors_named(match[0])
    if kind and (kind != "robust" or source.errors in (None, "unstated")):
        source.errors = kind
    source.cluster = clusters_named(match[0]) or source.cluster
