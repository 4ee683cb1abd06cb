"""Checks of legacy and modern: against published values, against each other, and by word length."""

from conformance import translate
from conformance._audit._results import Audit, Audited, Choice
from conformance._audit._run import audit
from conformance._compare._run import Comparison, Trial, compare
from conformance._errata import ERRATA, Erratum
from conformance._verify._findings import Finding, Verdict, Verification
from conformance._verify._run import verify

__all__ = [
    "ERRATA",
    "Audit",
    "Audited",
    "Choice",
    "Comparison",
    "Erratum",
    "Finding",
    "Trial",
    "Verdict",
    "Verification",
    "audit",
    "compare",
    "translate",
    "verify",
]
