"""Checks of legacy and modern: against published values, against each other, and by word length."""

from conformance import translate
from conformance._audit import audit
from conformance._audit_results import Audit, Audited, Choice
from conformance._compare import Comparison, Trial, compare
from conformance._errata import ERRATA, Erratum
from conformance._findings import Finding, Verdict, Verification
from conformance._verify import verify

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
