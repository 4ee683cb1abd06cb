"""Other people's tables of least squares. Each step has a folder, named after what it makes:

file -> `grids` -> `claims` -> `findings`
"""
