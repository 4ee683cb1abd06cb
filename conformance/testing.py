"""Case files and grades as pytest tests.

In a test module::

    from conformance.testing import case_tests, grade_test

    test_my_paper = case_tests("mine.toml")
    test_my_sweep = grade_test(sweep, "sweep")
"""

from collections.abc import Callable
from typing import Any

import pytest

from conformance._grade._run import grade
from conformance._verdicts._findings import Finding, Verdict
from conformance._verify._run import verify

__all__ = ["case_tests", "grade_test"]


def case_tests(*cases: Any, seed: int = 0) -> Callable[[Finding], None]:
    """Return a parametrized test of the cases, which :func:`conformance.verify` takes.

    A FAILED value fails with its explanation, and one that is not checkable is skipped.
    """
    findings = verify(*cases, seed=seed).findings
    ids = [f"{finding.case}: {finding.claim}: {finding.key}" for finding in findings]

    @pytest.mark.parametrize("finding", findings, ids=ids)
    def test(finding: Finding) -> None:
        if finding.verdict is Verdict.NOT_CHECKABLE:
            pytest.skip(finding.note)
        if finding.verdict is Verdict.FAILED:
            pytest.fail(finding.note, pytrace=False)

    return test


def grade_test(f: Any, task: str, **options: Any) -> Callable[[], None]:
    """Return a test that fails, with the report, unless `f` passes :func:`conformance.grade`."""

    def test() -> None:
        if not (found := grade(f, task, **options)):
            pytest.fail(repr(found), pytrace=False)

    return test
