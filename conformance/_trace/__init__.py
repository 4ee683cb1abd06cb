"""What does a port do, step by step?

`_run` has a port watched. `methods` explains what was seen as `_steps`, with each cell's
`_arithmetic` and the port's `_listing`. `_text` and `_page` lay the steps out.
"""
