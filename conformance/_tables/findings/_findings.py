"""From a judgement to a finding, with the ports' second opinion."""

from contextlib import suppress

from conformance._claims._case import Case
from conformance._claims._numbers import Number
from conformance._claims.tables._read import Entry, TableClaim
from conformance._claims.tables._vocabulary import COUNTS
from conformance._tables.findings._conventions import NotCheckable
from conformance._tables.findings._evidence import Evidence
from conformance._tables.findings._limits import numbers
from conformance._verdicts import _precision as precision
from conformance._verdicts._findings import Finding, Verdict
from conformance._verdicts._judgement import Judgement

_BY_PORT = (
    *("b", "se", "t", "p", "f", "lower", "upper", "beta", "partial", "semipartial", "semipartial2"),
    *("r", "r2", "adj_r2", "sigma", "rss", "ss_model", "ms_model", "ms_resid", "aic", "bic", "cp"),
)


def second_opinion(evidence: Evidence | None, entry: Entry, judged: Judgement) -> float | None:
    """Return the value by G02EEF and G02DDF, or for a matrix by SWEEP, if that is quick."""
    if evidence is None or judged.value is None or entry.statistic not in _BY_PORT:
        return None
    if (
        evidence.errors != "classical"
        or evidence.absorbed
        or evidence.claim.method == "descriptives"
    ):
        return None
    with suppress(NotCheckable):
        return float(numbers(evidence, entry)[0])
    return None


def finding(
    case: Case, claim: TableClaim, entry: Entry, judged: Judgement, by_port: float | None
) -> Finding:
    def spell(value: float | None, extra: int = 0) -> str:
        if value is None:
            return ""
        if entry.statistic in COUNTS:
            return f"{value:.10g}"
        if isinstance(entry.value, Number):
            return entry.value.spell(value, extra)
        return f"p = {value:.3g}"

    verdict, second, digits = judged.verdict, Verdict.NOT_CHECKABLE, None
    if by_port is not None and judged.value is not None:
        is_reproduced = verdict is Verdict.REPRODUCED
        if entry.value.meets(by_port, by_port) or not is_reproduced:
            second = verdict
        else:
            digits = precision.digits_kept(by_port, judged.value)
            judged = judged.saying(precision.about_port(digits))
    computed = spell(judged.value, 2) or judged.right
    is_off = verdict in (Verdict.FAILED, Verdict.WITHIN_ROUNDING)
    evidence = "matrix" if claim.dataset.data.is_matrix else "data"
    return Finding(
        *(case.name, case.source, claim.label, entry.key),
        printed=entry.text,
        legacy=spell(by_port, 2),
        modern=computed,
        legacy_verdict=second,
        modern_verdict=verdict,
        right=(spell(judged.value) or judged.right) if is_off else "",
        note=" ".join(judged.said),
        verdict=verdict,
        name=entry.name,
        statistic=entry.statistic,
        computed=computed,
        supporting=claim.supporting,
        rounding=str(judged.rounding),
        port_digits=digits,
        table=claim.options.get("table", ""),
        evidence=evidence if claim.has_data else "table",
        conflict=str(judged.conflict or ""),
        severity=judged.severity,
        confirmed_by=judged.confirmed_by,
    )
