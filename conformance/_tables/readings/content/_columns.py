"""The columns of a table of coefficients: which model each is of, and what it holds."""

from itertools import pairwise

from conformance._claims.tables._spelling import is_intercept
from conformance._tables.grids._table import Table
from conformance._tables.grids._tokens import magnitude


def column_groups(table: Table) -> list[dict[int, str | None]]:
    """Return for each model side by side the keys of its columns."""
    keys = table.keys
    estimate = next((key for key in keys if key in ("b", "beta")), None)
    starts = [j for j, key in enumerate(keys) if key == estimate and key]
    between = keys[starts[0] + 1 : starts[1]] if starts[1:] else []
    is_alone = len(starts) == len(keys)
    if not is_alone and not set(between) & set(keys[starts[1] :] if between else ()):
        starts = [0]  # one model, though it may have two estimates, as "Beta" and "Std. Beta"
    elif keys[: starts[0]] == between[len(between) - starts[0] :]:
        starts = [start - starts[0] for start in starts]  # each has an n or the like before it
    spans = [range(*ends) for ends in pairwise([0, *starts[1:], len(keys)])]
    return [_meanings(table, span) for span in spans]


def _meanings(table: Table, span: range) -> dict[int, str | None]:
    """Settle the headings whose meaning depends on their neighbours."""
    keys: dict[int, str | None] = {}
    for_model = any(table.keys[j] in ("r2", "adj_r2", "r2_change") for j in span)
    for j in span:
        key, before = table.keys[j], keys.get(j - 1)
        if key in ("r", "beta", "beta_lower", "beta_upper"):
            key = _of_scale(table, j)
        elif key == "sd" and before in ("b", "beta"):
            key = "se"
        elif key in ("p", "t", "se", "lower", "upper") and _is_of_another(table, span, j):
            key = None
        elif key == "f" and for_model:
            key = "model_f"
        elif key == "p" and before in ("model_f", "f_change"):
            key = "model_p" if before == "model_f" else "p_change"
        keys[j] = None if key in keys.values() else key
    return keys


def _of_scale(table: Table, j: int) -> str | None:
    """Tell a row's r from the model's R, and a raw β from a standardized one."""
    key = table.keys[j] or ""
    if key == "r":
        return key if table.columns[j].text.endswith("R") else "zero_order"
    if "b" in table.keys:
        return key
    return "b" if key == "beta" and _has_intercept(table, j) else key.removeprefix("beta_")


def _is_of_another(table: Table, span: range, j: int) -> bool:
    """Say whether a column stands before the estimate, and its like after it."""
    keys = table.keys[j + 1 : span.stop]
    estimate = next((k for k, key in enumerate(keys) if key in ("b", "beta")), None)
    is_first = not {"b", "beta"} & set(table.keys[span.start : j])
    return is_first and estimate is not None and table.keys[j] in keys[estimate:]


def _has_intercept(table: Table, j: int) -> bool:
    cells = [row.cells.get(j) for row in table.rows if is_intercept(row.label)]
    return any(cell and cell.values and magnitude(cell.value) for cell in cells)
