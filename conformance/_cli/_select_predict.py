"""``interdep select --predict``: estimates for new rows, and their errors where those are known."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from modern import Subset
from modern._internals import Options, is_factor, listing, raw_table, table_text

_ROWS_SHOWN = 20


def check_prediction(predict: str | None, estimates: Path | None, interval: float | None) -> None:
    """Refuse, before any work, flags that do not go together."""
    if predict is None and (estimates or interval is not None):
        raise ValueError(
            f"{'--estimates' if estimates else '--interval'} needs --predict: add that"
        )
    if interval is not None and not 0 < interval < 1:
        raise ValueError(f"--interval is {interval:g}, but must lie between 0 and 1, as 0.95 does")


def read_new(path: str, reading: Options) -> pd.DataFrame:
    """Read every column and row of the new file, which is laid out as the first one is."""
    whole = replace(reading, columns=(), ignore=(), needed=(), unused=(), factors=())
    new = raw_table(path, replace(whole, diagonal=None, triangle=None))
    empty = [before for before in new.attrs["empty_rows"] if before < len(new)]
    if not empty or not isinstance(new.index, pd.RangeIndex):
        return new
    # A row with no value at all keeps its place, since its number is all that identifies it.
    places = new.index + np.searchsorted(empty, new.index, side="right")
    return new.set_axis(places).reindex(range(len(new) + len(empty)))


@dataclass(frozen=True)
class Prediction:
    """The estimates, a row for each new row, and the errors, a row for each response it holds."""

    estimates: pd.DataFrame
    errors: pd.DataFrame
    interval: float | None

    @classmethod
    def of(
        cls, subset: Subset, new: pd.DataFrame, interval: float | None, weights: str | None
    ) -> "Prediction":
        for name in (*subset.selected, *subset.r2.index):
            if name in new.attrs["unreadable"]:
                raise ValueError(new.attrs["unreadable"][name])
        if absent := [name for name in subset.selected if name not in new]:
            raise ValueError(
                f"the file of --predict lacks {listing(absent)}, which the search selected: "
                "add it there, or give --exclude"
            )
        found = subset.predict(new, interval, weights=new.get(weights) if interval else None)
        parts = (
            {"fit": found} if interval is None else {k: found[k] for k in found.columns.levels[0]}
        )
        known = [name for name in parts["fit"] if name in new and not is_factor(new[name])]
        errors = _errors(new[known], {key: part[known] for key, part in parts.items()})
        return cls(_labelled(parts, new), errors, interval)

    def headline(self) -> str:
        """Say how well the new rows were predicted, if that is known."""
        rows, errors = f"{len(self.estimates):,} new rows", self.errors
        if errors.empty:
            return f"Estimates were made for {rows}."
        line = f"In {rows}, the held-out R2 is {errors['r2'].mean():.4f}"
        if len(errors) > 1:
            line += f" on average, and {errors['r2'].min():.4f} at worst"
        if self.interval is None:
            return f"{line}."
        covered = np.average(errors["covered"], weights=errors["rows"])
        return f"{line}.\nThe {self.interval * 100:g}% intervals hold {covered:.1%} of the values."

    def text(self, show_estimates: bool) -> str:
        """Return the errors, or if there are none the estimates, unless those are saved."""
        if not self.errors.empty:
            return f"{self.headline()}\n\n{table_text(self.errors.rename(columns={'r2': 'R2'}))}"
        if not show_estimates:
            return self.headline()
        table = table_text(self.estimates.set_index("row"), _ROWS_SHOWN)
        return f"{self.headline()} To save them, give --estimates.\n\n{table}"

    def record(self, show_estimates: bool) -> dict[str, Any]:
        """Return the same for JSON."""
        record = {"n": len(self.estimates), "interval": self.interval, "errors": self.errors}
        return record | ({"estimates": self.estimates.to_dict("records")} if show_estimates else {})


def _errors(actual: pd.DataFrame, parts: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Compare the estimates with the values that are there. R^2 is about the new rows' own mean."""
    squared, variance = ((actual - parts["fit"]) ** 2).mean(), actual.var(ddof=0)
    table = {"rows": actual.count(), "rmse": squared**0.5, "r2": 1 - squared / variance}
    if "lower" in parts:
        inside = (parts["lower"] <= actual) & (actual <= parts["upper"])
        table["covered"] = inside.sum() / actual.count()
    return pd.DataFrame(table)[variance > 0]


def _labelled(parts: dict[str, pd.DataFrame], new: pd.DataFrame) -> pd.DataFrame:
    """Put each estimate beside its limits, after the row's name and any columns of text."""
    columns = {
        name if key == "fit" else f"{name} {key}": parts[key][name].to_numpy()
        for name in parts["fit"]
        for key in ("fit", "lower", "upper")
        if key in parts
    }
    rows = new.index + 1 if isinstance(new.index, pd.RangeIndex) else new.index
    text = {name: new[name].to_numpy(dtype=object) for name in new if is_factor(new[name])}
    return pd.DataFrame({"row": rows, **text, **columns})
