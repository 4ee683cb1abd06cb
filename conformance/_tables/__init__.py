"""Other people's tables of least squares. Each step has a folder, named after what it makes:

    file -> `grids` -> `readings` -> `findings`

`_run` takes each table through them alone, with the user's `_request`, and keeps it `_marked` for a
page. `programs` declares what is known of each program. From findings to problems is the same step
for every judge, and so is in `_verdicts`.
"""
