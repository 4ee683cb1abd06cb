"""The cases and the example files that come with the package."""

from pathlib import Path

SHIPPED = Path(__file__).parents[1] / "cases"
EXAMPLE_FILES = Path(__file__).parents[1] / "examples"
PUBLISHED = (
    *("idep-1", "idep-2", "idep-3", "idepstep", "g02eef", "g02ddf"),
    *("duncan-dunn-1", "duncan-dunn-2", "duncan-dunn-3"),
)
SAMPLES = ("subsets", "theophania")
"""Shipped cases whose values were computed independently, not published."""
