"""Reading tables and matrices as people save them.

`_source` opens a file, and `_formats` turns it into rows of cells or typed columns. In those,
`_table` finds a table of observations and `_matrix` a symmetric matrix. Both read numbers by
`_cells`, and share their `_options`.
"""
