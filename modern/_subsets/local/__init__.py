"""Local search with restarts, for problems beyond proof and for the start of a long proof.

A search begins from one independent subset and proposes better ones. `_tabu` does so for problems
of moderate width, and `_iterated` for all others. `_restarts` picks between them and has their
proposals judged. `_search` is the public function.
"""
