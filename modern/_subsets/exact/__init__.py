"""Branch and bound, as docs/exact-search.md describes it.

A node fixes some variables as chosen and leaves others free. `_tree` bounds nodes (`_bounds`,
`_principal`) and branches on them with numpy, which is enough for small searches. In a large one a
`_traversal` hands nodes to workers, whose compiled `kernel` proposes subsets: each is scored by
`_judge`, or for one response by the kernel's own, before it can become an incumbent (`_by_size`).
`_search` shares the work out between the proof, a local search and the lower bound. One response
with few candidates needs none of that: `_breadth` makes all the proposals.
"""
