"""The inputs that several tasks share: published ones, classic hard ones, and random ones."""

from functools import cache
from typing import Any

import numpy as np

from conformance._claims._case import load_case
from conformance._claims._shipped import SHIPPED
from conformance._grade.tasks._exact import symmetric
from modern._internals import Floats

LONGLEY = np.array(
    [
        [83.0, 234289, 2356, 1590, 107608, 1947, 60323],
        [88.5, 259426, 2325, 1456, 108632, 1948, 61122],
        [88.2, 258054, 3682, 1616, 109773, 1949, 60171],
        [89.5, 284599, 3351, 1650, 110929, 1950, 61187],
        [96.2, 328975, 2099, 3099, 112075, 1951, 63221],
        [98.1, 346999, 1932, 3594, 113270, 1952, 63639],
        [99.0, 365385, 1870, 3547, 115094, 1953, 64989],
        [100.0, 363112, 3578, 3350, 116219, 1954, 63761],
        [101.2, 397469, 2904, 3048, 117388, 1955, 66019],
        [104.6, 419180, 2822, 2857, 118734, 1956, 67857],
        [108.4, 442769, 2936, 2798, 120445, 1957, 68169],
        [110.8, 444546, 4681, 2637, 121950, 1958, 66513],
        [112.6, 482704, 3813, 2552, 123366, 1959, 68655],
        [114.2, 502601, 3931, 2514, 125368, 1960, 69564],
        [115.7, 518173, 4806, 2572, 127852, 1961, 69331],
        [116.9, 554894, 4007, 2827, 130081, 1962, 70551],
    ]
)
"""Longley (1967), J. Amer. Statist. Assoc. 62, 819-841: United States government statistics, in the
public domain. Employment, the response, stands last."""

GREEDY_TRAP = symmetric(
    [
        *(1.0,),
        *(0.11, 1.0),
        *(-0.03, 0.36, 1.0),
        *(-0.74, 0.33, 0.32, 1.0),
        *(0.09, -0.53, 0.13, -0.32, 1.0),
        *(-0.52, 0.11, 0.24, 0.23, -0.3, 1.0),
    ]
)
"""By either criterion, forward selection with switches misses the best three of these variables,
and so does backward elimination. It was found by a random search."""


@cache
def published(case: str, dataset: int = 0) -> Floats:
    """Return the matrix or the table of a shipped case."""
    return load_case(SHIPPED / f"{case}.toml").datasets[dataset].data.doubles


def observations(rng: np.random.Generator, n: int, p: int, noise: float = 1.0) -> Floats:
    """Return two common factors plus noise. The less noise, the worse the conditioning."""
    return rng.normal(size=(n, 2)) @ rng.normal(size=(2, p)) + noise * rng.normal(size=(n, p))


def correlations(columns: Any) -> Floats:
    """Return correlations that are exactly symmetric, with exactly 1 on the diagonal."""
    lower = np.tril(np.corrcoef(columns, rowvar=False), -1)
    return lower + lower.T + np.eye(len(lower))


def random_correlations(rng: np.random.Generator, p: int, noise: float = 1.0) -> Floats:
    return correlations(observations(rng, 2 * p + 4, p, noise))


def near_tie(p: int, winner: int) -> Floats:
    """Return equal correlations, but for one variable's, which are larger in the ninth place."""
    matrix = np.full((p, p), 0.5)
    matrix[winner] = matrix[:, winner] = 0.5 + 4e-9
    np.fill_diagonal(matrix, 1.0)
    return matrix
