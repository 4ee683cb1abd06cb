"""Do legacy and modern agree?

`_run` puts the seeded random `_problems` to both, and names the tie or erratum behind a difference.
Some are repeated by `_callers`, who bring procedures and names of their own.
"""
