"""The columns of a fit, made again for new rows."""

from typing import Any

import numpy as np

from modern._data._design import new_rows
from modern._data._factors import as_factor
from modern._data._formula import columns_in, parse
from modern._data._numbers import Floats
from modern._data._tables import as_table, columns_for, frame_for


def columns_of(fit: Any, X: Any) -> Floats:
    """Return a column for each of a Regression's coefficients."""
    if (coding := fit._coding) is None:
        return columns_for(X, fit.columns, fit.selected)
    if "formula" not in coding:
        return _with_factors(fit, X, coding["every_level"])[:, coding["kept"]]
    model = parse(coding["formula"], coding["memory"]["columns"])
    needed = columns_in(*(node for j in coding["terms"] for node in model.parts[j]))
    wanted = tuple(name for name in fit.columns if str(name) in needed)
    frame = frame_for(X, fit.columns, wanted)
    return new_rows(frame, model, coding["memory"], coding["terms"])[:, coding["kept"]]


def _with_factors(fit: Any, X: Any, every_level: bool) -> Floats:
    frame = frame_for(X, fit.columns, fit.selected)
    blocks = [np.empty((len(frame), 0))]
    for j, name in enumerate(fit.selected):
        if name in fit.levels:
            factor = as_factor(frame.iloc[:, j], name).known(fit.levels[name])
            block = factor.columns(every_level)[0]
            if np.isnan(block).any():
                raise ValueError(
                    f"X has missing values in column {name!r}: drop or fill those rows"
                )
        else:
            block = as_table(frame.iloc[:, [j]], "X", least_rows=0)[0]
        blocks.append(block)
    return np.hstack(blocks)
