"""Is someone else's implementation right?

Each of the `tasks` sets problems, and judges answers against exact arithmetic. `_run` puts the
problems to an implementation through one of the `_workers`, which keep a crash or a hang from
reaching us. `_report` lays out the `_marks`, and the `_results` call on it to show themselves.
"""
