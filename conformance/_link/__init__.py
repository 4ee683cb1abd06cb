"""A shared library with which a Fortran or C program calls G02EEF and G02DDF.

`_build` compiles `bridge.c`, which starts Python and passes on the addresses of the arguments.
`_entry` lays the ports' arrays over that `_memory`, and calls the Python routine. `interdep.h`
declares the routines for C.
"""
