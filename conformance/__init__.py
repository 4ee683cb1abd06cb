"""Checks of legacy and modern: against published values, against each other, and by word length."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from conformance import translate
    from conformance._audit._function import audit_function
    from conformance._audit._measurements import Branch, Choice, Diagnosis, Loss
    from conformance._audit._results import Audit, Audited
    from conformance._audit._run import audit
    from conformance._compare._run import Comparison, Trial, compare
    from conformance._errata import ERRATA, Erratum
    from conformance._grade._marks import Graded
    from conformance._grade._results import Grade
    from conformance._grade._run import grade
    from conformance._tables._run import verify_document, verify_table
    from conformance._trace._results import Trace, TraceStep
    from conformance._trace._run import trace
    from conformance._verdicts._findings import Finding, PassedOver, Verdict
    from conformance._verdicts._problems import Problem
    from conformance._verdicts._results import Verification
    from conformance._verify._run import verify

__all__ = [
    "ERRATA",
    "Audit",
    "Audited",
    "Branch",
    "Choice",
    "Comparison",
    "Diagnosis",
    "Erratum",
    "Finding",
    "Grade",
    "Graded",
    "Loss",
    "PassedOver",
    "Problem",
    "Trace",
    "TraceStep",
    "Trial",
    "Verdict",
    "Verification",
    "audit",
    "audit_function",
    "compare",
    "grade",
    "trace",
    "translate",
    "verify",
    "verify_document",
    "verify_table",
]

_HOMES = {"audit": "_audit._run", "trace": "_trace._run", "verify": "_verify._run"}
_HOMES |= dict.fromkeys(("verify_document", "verify_table"), "_tables._run")
_HOMES |= dict.fromkeys(("Audit", "Audited"), "_audit._results")
_HOMES |= dict.fromkeys(("Branch", "Choice", "Diagnosis", "Loss"), "_audit._measurements")
_HOMES |= {"audit_function": "_audit._function"}
_HOMES |= dict.fromkeys(("Comparison", "Trial", "compare"), "_compare._run")
_HOMES |= dict.fromkeys(("ERRATA", "Erratum"), "_errata")
_HOMES |= dict.fromkeys(("Finding", "PassedOver", "Verdict"), "_verdicts._findings")
_HOMES |= {"grade": "_grade._run", "Grade": "_grade._results", "Graded": "_grade._marks"}
_HOMES |= {"Problem": "_verdicts._problems", "Verification": "_verdicts._results"}
_HOMES |= dict.fromkeys(("Trace", "TraceStep"), "_trace._results")


def __getattr__(name: str) -> Any:
    """Import a name at its first use, so that the command line starts quickly."""
    if name == "translate":
        return import_module(f"{__name__}.translate")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]
