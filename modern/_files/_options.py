"""What a user may say about a file."""

from collections.abc import Sequence
from dataclasses import dataclass

from modern._data._arguments import check_count, check_option
from modern._data._messages import by_place, hint, option

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "\\t": "\t"}
_CHOICES = {
    "decimal": (".", ","),
    "diagonal": ("variances", "sd", "reliabilities", "none"),
    "triangle": ("lower", "upper"),
    "summaries": ("keep", "skip"),
}


@dataclass(frozen=True)
class Options:
    """See :func:`modern.read_table` and :func:`modern.read_matrix`.

    Two fields are set by commands, not by users. `needed` columns must be there, but select
    nothing. `unused` columns must be there too, and are left out: their gaps cost no rows.
    """

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip: int = 0
    sheet: str | None = None
    columns: Sequence[str] = ()
    ignore: Sequence[str] = ()
    drop_missing: bool = False
    needed: Sequence[str] = ()
    missing: Sequence[str | float] = ()
    factors: Sequence[str] = ()
    unused: Sequence[str] = ()
    diagonal: str | None = None
    triangle: str | None = None
    summaries: str | None = None
    header_rows: int | None = None
    keep_missing: bool = False

    def __post_init__(self) -> None:
        for field in ("columns", "ignore", "needed", "missing", "factors", "unused"):
            given = getattr(self, field)
            if isinstance(given, str | int | float):
                given = [given]
            object.__setattr__(self, field, () if given is None else tuple(given))
        if self.drop_missing and self.keep_missing:
            keep = by_place(python="`keep_missing`", command="--em", case="`keep_missing`")
            raise ValueError(f"give {option('drop_missing')} or {keep}, but not both")
        check_count(self.skip, option("skip"), 0)
        if self.header_rows is not None:
            check_count(self.header_rows, option("header_rows"), 1)
            if self.header is False:
                raise ValueError(
                    f"{option('header_rows')} needs a header: drop {option('header', False)}"
                )
        for field, choices in _CHOICES.items():
            if getattr(self, field) is not None:
                check_option(getattr(self, field), option(field), choices)
        if self.delimiter is not None and len(self.delimiter) != 1:
            check_option(self.delimiter, option("delimiter"), list(DELIMITERS))

    @property
    def separator(self) -> str | None:
        """The character that `delimiter` names."""
        return DELIMITERS.get(self.delimiter or "", self.delimiter)

    def wanted(self, names: Sequence[str]) -> list[int]:
        """Return the positions of the columns to read."""
        known = set(names)
        factors = [name for name in self.factors if name != "all" or name in known]
        for name in (*self.columns, *self.ignore, *self.needed, *self.unused, *factors):
            if name not in known:
                raise ValueError(f"there is no column {name!r}: {hint(name, names)}")
        if both := set(self.ignore) & {*self.needed, *factors}:
            raise ValueError(
                f"{min(both)!r} is both used and ignored: take it out of {option('ignore')}"
            )
        kept = {*self.columns, *self.needed, *factors} if self.columns else known
        kept -= set(self.ignore)
        kept -= set(self.unused) - set(self.needed)
        return [j for j, name in enumerate(names) if name in kept]

    def insists_on(self, name: str) -> bool:
        return name in self.columns or name in self.needed

    def is_factor(self, name: str, *, holds_text: bool) -> bool:
        return name in self.factors or (holds_text and "all" in self.factors)
