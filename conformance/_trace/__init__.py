"""What does a port do, step by step?

`_run` narrates the events that a watcher saw. `_text` and `_page` lay them out.
"""
