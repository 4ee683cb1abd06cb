"""The words that stand around a matrix, and what its title and notes say of it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from modern._files._cells import tidy

MEAN, SD, COUNT, FURTHER = "mean", "sd", "n", "further"
_STATISTICS = {
    MEAN: r"m|means?(/intercepts.*)?|average|avg|mw|mittelwert|moyenne|media|x̄|μ|\$center",
    SD: (
        r"s\.? ?d|sds|σ|std|st(d|andard)?\.? ?dev(iations?)?"
        r"|stabw|standardabweichung|écart[- ]type|dt|de"
    ),
    COUNT: r"n|obs|observations",
    FURTHER: (
        r"(cronbach'?s? |coefficient )?(α|alpha)|ω|omega|reliability|rel|cr|ave|msv|icc|vif"
        r"|min(imum)?|max(imum)?|range|median|mdn|var(iance)?|skew(ness)?|kurt(osis)?"
        r"|s\.?e|sum|%|(no\.? of )?items"
    ),
}
CORNER = re.compile(
    r"(?i)((study|observed) )?(variables?|var|measures?|constructs?|(sub)?scales?|factors?"
    r"|items?|tests?|names?|terms?|rowname|no\.?|#)\.?:?"
)
COEFFICIENT = (
    r"(?:pearson|spearman|kendall)(?:['’]?s)?[ -](?:[ck]orrelation|r|rho|tau(?:[_ -]?b)?)"
    r"|[ck]orrelations?(?: coefficient| nach pearson)?|pearson|corr|r"
)
BESIDE = (
    r"sig(?:nificance|nifikanz)?\.?(?: ?\([12]-\w+\))?|p(?:[- ]?values?)?|n|df|obs|covariance"
    r"|(?:sum of squares and )?cross-products|(?:upper|lower) \d\d% ci|\d\d% ci(?: upper| lower)?"
    r"|(?:se )?effect size(?: \(.*\))?"
)
OTHER_TABLE = re.compile(
    r"(?i)\$?(p|n|p[- ]?values?|probability values.*|sample size|n\.obs|center)"
)
NO_LABEL = re.compile(r"(?i)correlat|covarian|matrix|\b(obs|n)\s*=")

_OMITTED = re.compile(
    r"(?i)decimals?( points?)?( \w+){0,2} (omitted|removed|dropped)"
    r"|(×|\bx|multiplied by) ?1,?000?\b"
)
_TITLE = re.compile(r"(?i)(?!note).*(table|correlat|covarian|descriptive)")
_WHOLE = r"(\d{1,3}(?:[,.'’\s]\d{3})+|\d+)(?![.,]?\d)"
_SIZE = rf"{_WHOLE}(?:\s*(?:-|to|and)\s*{_WHOLE})?"
_SIZES = [
    r"(?:\bN(?:'?s)?\s*(?:=|(?:range[sd]?|var(?:y|ies|ied)) (?:from|between))"
    r"|(?i:\bobs\s*=|(?:number of observations|sample size|n\.obs)\s*(?:=|:|is|was|Note: \[1\])?))"
    rf"\s*{_SIZE}",
    rf"\bns?\s*=\s*{_SIZE}",  # often that of a subgroup, so it yields to a capital N
]


class Remarks(NamedTuple):
    """What the title and the notes say."""

    correlations: bool
    covariances: bool
    diagonal: str | None  # "sd" or "reliabilities"
    decimals_omitted: bool
    sizes: frozenset[int]


def statistic_of(name: str) -> str | None:
    """Return the statistic that heads a column or labels a row."""
    name = tidy(name).strip("().:*_")
    return next(
        (statistic for statistic, words in _STATISTICS.items() if re.fullmatch(words, name)), None
    )


def remarks_of(lines: Sequence[str]) -> Remarks:
    text = re.sub("[−–—]", "-", " ".join(lines))
    # Stata's command for covariances is `correlate` too.
    unprompted = " ".join(line for line in lines if not line.startswith((". ", "> ")))
    # In a note, "(n = 12)" counts a group.
    of_all = " ".join(
        x if _TITLE.match(x) else re.sub(r"\w \(n\s*=[^)]*\)", "", x) for x in lines
    ).replace("–", "-")
    about_diagonal = " ".join(x for x in re.split(r"[.;] ", text.lower()) if "diagonal" in x)
    sd = re.search(r"standard deviation|\bsds?\b", about_diagonal)
    reliabilities = re.search(
        r"reliabilit|alpha|α|omega|consistenc|\bave\b|extracted|communalit", about_diagonal
    )
    return Remarks(
        bool(re.search("(?i)[ck]orrelat", unprompted)),
        bool(re.search(r"(?i)[ck]ovarian|\bv?cov\b", text)),
        "reliabilities" if reliabilities else "sd" if sd else None,
        bool(_OMITTED.search(text)),
        _sizes(re.findall(_SIZES[0], text)) or _sizes(re.findall(_SIZES[1], of_all)),
    )


def _sizes(found: Iterable[tuple[str, str]]) -> frozenset[int]:
    return frozenset(int(re.sub(r"\D", "", size)[:15]) for pair in found for size in pair if size)
