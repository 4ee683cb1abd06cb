"""Do legacy and modern agree?

`_run` puts the seeded random `_problems` to both, and names the tie or erratum behind a difference.
"""
