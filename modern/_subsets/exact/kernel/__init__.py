"""The compiled part of the exact search, which walks a subtree depth first.

A worker puts nodes into `_frames`, and calls `_walk`. That makes each node's fits (`_build`),
bounds it (`_bounds`, `_principal`), updates the fits for its children (`_fits`) and screens the
last one or two variables (`_leaves`). What comes back is a list of proposals: the subsets that
might earn a place. Every test allows for its own rounding error, so that no such subset is missed.
If only the best for one response is sought, the kernel also scores them (`_judge`) and prunes by
them at once (`_limits`).

`_jit`, `_reference` and `_vectors` adapt numba to this work. `_loader` and `_cache` make the code
available, once it has passed its `_trial`. Only `_frames`, `_trial` and `_loader` can be imported
without numba.
"""
