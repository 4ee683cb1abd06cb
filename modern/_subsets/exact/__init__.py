"""Branch and bound.

A node fixes some variables as chosen and leaves others free. `_tree` bounds and splits nodes with
numpy, which is enough for small searches. A large one hands subtrees to `_kernel`, compiled code
that only sieves: each subset that it lets through is judged by `_batch` like any other.
"""

from modern._subsets.exact._best_subset import best_subset
from modern._subsets.local._search import local_search

__all__ = ["best_subset", "local_search"]
