"""The layouts that one program has to itself, a file for each program.

Every file here is loaded, and registers its readers with `from_line` or `of_table`. A reader knows
its layout by the program's own fixed words, so no two take the same lines, and their order is free.
"""

import pkgutil
from importlib import import_module

for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
