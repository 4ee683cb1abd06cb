"""What a user may say about a file."""

from collections.abc import Sequence
from dataclasses import dataclass

from modern._data._arguments import check_count, check_option
from modern._data._messages import hint

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "\\t": "\t"}


@dataclass(frozen=True)
class Options:
    """See :func:`modern.read_table`.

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

    def __post_init__(self) -> None:
        for field in ("columns", "ignore", "needed", "missing", "factors", "unused"):
            given = getattr(self, field)
            one = isinstance(given, str | int | float)
            object.__setattr__(self, field, (given,) if one else tuple(given))
        check_count(self.skip, "--skip", 0)
        if self.decimal is not None:
            check_option(self.decimal, "--decimal", (".", ","))
        if self.delimiter is not None and len(self.delimiter) != 1:
            check_option(self.delimiter, "--delimiter", list(DELIMITERS))

    def wanted(self, names: Sequence[str]) -> list[int]:
        """Return the positions of the columns to read."""
        known = set(names)
        for name in (*self.columns, *self.ignore, *self.needed, *self.unused):
            if name not in known:
                raise ValueError(f"there is no column {name!r}: {hint(name, names)}")
        if both := set(self.ignore) & set(self.needed):
            raise ValueError(f"{min(both)!r} is both used and ignored: take it out of --ignore")
        kept = ({*self.columns, *self.needed} if self.columns else known) - set(self.ignore)
        kept -= set(self.unused) - set(self.needed)
        return [j for j, name in enumerate(names) if name in kept]

    def insists_on(self, name: str) -> bool:
        return name in self.columns or name in self.needed
