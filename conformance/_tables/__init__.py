"""Other people's tables of least squares. Each step has a folder, named after what it makes:

    file -> `grids` -> `readings` -> `findings`

`_run` takes each table through them alone, with the user's `_request`, and `_marks` its cells for
a page. From findings to problems is the same step for every judge, and so is in `_verdicts`.
"""
