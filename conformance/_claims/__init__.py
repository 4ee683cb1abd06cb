"""What a publication says, and how to recompute it.

`_case` reads a case file into `_datasets` and claims. A claim is about least-squares `tables`, or
about one of the old `methods`, whose options `_schema` checks. Such a method drives either of the
two `_engines`, legacy in any of the `_word_lengths` or modern, and returns its outputs by the keys
that the printed values have.
"""
