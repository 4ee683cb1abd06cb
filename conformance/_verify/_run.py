"""Check every printed value of some cases."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from conformance._claims._case import Case, load_case
from conformance._claims._engines import Legacy
from conformance._claims._shipped import PUBLISHED
from conformance._claims.tables._read import TableClaim
from conformance._verdicts._findings import Finding
from conformance._verdicts._precision import SECOND_OPINION
from conformance._verdicts._results import Verification
from conformance._verify._check import Check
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
    loaded = [
        given if isinstance(given, Case) else load_case(given) for given in cases or PUBLISHED
    ]
    findings: list[Finding] = []
    notes: list[str] = []
    for done, case in enumerate(loaded):

        def tick(share: float = 0.0, label: str = "", done: int = done, case: Case = case) -> None:
            if progress:
                progress((done + share) / len(loaded), f"{case.name}: {label}")

        try:
            findings += _check_case(case, seed, thorough, tick, notes)
        except ValueError as error:
            raise ValueError(f"{case.name}: {case.discretion.error(str(error))}") from None
    citations = {
        loaded_case.name: (loaded_case.title, loaded_case.citation) for loaded_case in loaded
    }
    files = dict.fromkeys(name for loaded_case in loaded for name in _files_of(loaded_case))
    return Verification(tuple(findings), citations, seed, tuple(notes), files=tuple(files))


def _files_of(case: Case) -> list[str]:
    """Return a user's case file and its data. A file elsewhere is named in full."""
    here = Path.cwd().resolve()
    data = [str(x.relative_to(here) if x.is_relative_to(here) else x) for x in case.files]
    return [case.name, *data] if data else []


def _check_case(
    case: Case, seed: int, thorough: bool, tick: Callable[[float, str], None], notes: list[str]
) -> Iterator[Finding]:
    """Yield the findings in the order of the claims, and add to the `notes`."""
    tables: dict[Any, list[Finding]] = {}
    if any(isinstance(claim, TableClaim) for claim in case.claims):
        from conformance._tables.findings._run import check_tables

        tables, conventions = check_tables(case, seed, partial(tick, 0.0, "the tables"))
        notes += conventions
    ports = Legacy(budget=SECOND_OPINION)
    for done, claim in enumerate(case.claims):
        if isinstance(claim, TableClaim):
            yield from tables[claim]
            continue
        report = partial(tick, done / len(case.claims), claim.label)
        report()
        try:
            yield from Check(case, claim, ports).findings(seed, thorough, report)
        except ValueError as error:
            raise ValueError(f"{claim.label}: {error}") from None
