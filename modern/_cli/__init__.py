"""The subcommands that :mod:`modern` owns. :mod:`conformance` mounts them."""

from modern._cli._regress import forward, polynomial
from modern._cli._select import select

__all__ = ["forward", "polynomial", "select"]
