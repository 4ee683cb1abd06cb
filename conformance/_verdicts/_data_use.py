"""Where the user's data contradict a table, or could not be used for it.

Neither accuses the authors, since the data or our model may be the wrong ones. But a reader must
not take such a run for a pass, so every report says it first.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

from conformance._reports._text import in_words, with_page
from conformance._verdicts._findings import Finding, PassedOver, Verdict
from modern._internals import option

_MAX_NAMED = 3


def is_compared(finding: Finding) -> bool:
    """Say whether the data, or a matrix, gave a value to set beside the printed one."""
    return finding.evidence != "table" and bool(finding.computed)


def contradicted_models(findings: Iterable[Finding]) -> tuple[tuple[Finding, ...], ...]:
    """Return the values that differ, for each model that the data contradict."""
    models = groupby(findings, lambda finding: (finding.case, finding.table, finding.claim))
    return tuple(filter(None, (_contradicted(list(model)) for _, model in models)))


def _contradicted(model: Sequence[Finding]) -> tuple[Finding, ...]:
    """The coefficients decide, since the errors and tests may be of a kind that we do not know.

    The data contradict a model if they put at least as many of its coefficients in question as they
    reproduce. If it has no coefficients, they must reproduce nothing.
    """
    coefficients = [finding for finding in model if finding.statistic == "b"]
    coefficients = coefficients or [finding for finding in model if finding.statistic == "beta"]
    deciding = list(filter(is_compared, coefficients or model))
    differing = tuple(finding for finding in deciding if finding.is_question)
    agreeing = sum(
        finding.verdict in (Verdict.REPRODUCED, Verdict.WITHIN_ROUNDING) for finding in deciding
    )
    return differing if agreeing <= (len(differing) if coefficients else 0) else ()


def about_contradictions(models: Sequence[Sequence[Finding]], *, is_case: bool) -> str:
    def spell(key: str) -> str:
        return f"`{key}`" if is_case else option(key)

    first = models[0][0]
    subject = "The matrix contradicts" if first.evidence == "matrix" else "The data contradict"
    return (
        f"Not a pass. {subject} {_some([_model_name(model[0]) for model in models])}. For example, "
        f"the {first.name} is printed as {first.printed}, and we compute {first.computed}. This "
        "does not show that the authors erred, because the data or our model may not be theirs. "
        f"Check that the data are the right ones, then choose the rows with {spell('where')}, the "
        f"model with {spell('formula')}, or the weights with {spell('weights')}."
    )


def about_unused_data(tables: Sequence[PassedOver], *, is_total: bool) -> str:
    """Say for which `tables` the data could not be used. If `is_total`, they served for none."""
    names = list(dict.fromkeys(with_page(table.table, table.page) for table in tables))
    opening = (
        "Not a pass. The data could not be used for any table"
        if is_total
        else f"The data could not be used for some or all of {_some(names)}"
    )
    if not tables:
        return f"{opening}. The reasons are given below."
    return (
        f"{opening}, so those models were at most checked against themselves. In {names[0]}, "
        f"{tables[0].reason}."
    )


def _model_name(finding: Finding) -> str:
    table = "" if finding.table == "line 1" else with_page(finding.table, finding.page)
    return f"{table} ({finding.claim})" if table else f"“{finding.claim}”"


def _some(names: list[str]) -> str:
    rest = len(names) - _MAX_NAMED
    return in_words([*names[:_MAX_NAMED], f"{rest} more"] if rest > 1 else names)
