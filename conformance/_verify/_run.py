"""Check every printed value of a case against legacy and against modern."""

from collections.abc import Callable
from typing import Any

from conformance._claims._case import Case, load_case
from conformance._claims._shipped import PUBLISHED
from conformance._verify._check import Check
from conformance._verify._findings import Finding, Verification
from modern._internals import check_count


def verify(
    *cases: Any,
    seed: int = 0,
    thorough: bool = False,
    progress: Callable[[float, str], None] | None = None,
) -> Verification:
    """Check the printed values of some cases, by default of all the published ones.

    Parameters
    ----------
    *cases : paths of case files, or names of shipped cases
    seed : int
        For the samples of inputs within their rounding.
    thorough : bool
        Study the rounding of registered errata too, not only of new mismatches.
    progress : callable, optional
        Called with the share done and what is being checked.

    Returns
    -------
    Verification

    Raises
    ------
    ValueError
        For a mistake in a case file, naming the file and the key.

    Examples
    --------
    >>> found = verify("idep-2")
    >>> [(f.key, f.printed, f.right) for f in found.findings if "I1" in f.errata]
    [('res[1]', '.7223', '.7332')]
    """
    seed = check_count(seed, "seed", 0)
    loaded = [each if isinstance(each, Case) else load_case(each) for each in cases or PUBLISHED]
    claims = [(case, claim) for case in loaded for claim in case.claims]
    findings: list[Finding] = []
    for done, (case, claim) in enumerate(claims):

        def tick(
            share: float = done / len(claims), text: str = f"{case.name}: {claim.label}"
        ) -> None:
            if progress:
                progress(share, text)

        tick()
        try:
            findings += Check(case, claim).findings(seed, thorough, tick)
        except ValueError as error:
            raise ValueError(f"{case.name}: {claim.label}: {error}") from None
    return Verification(
        tuple(findings), {each.name: (each.title, each.citation) for each in loaded}, seed
    )
