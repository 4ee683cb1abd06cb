"""Optional dependencies."""

import importlib
from types import ModuleType

_PACKAGES = {
    "stat": "pyreadstat",
    "excel": "python-calamine",
    "parquet": "pyarrow",
    "documents": "pypdfium2",
    "link": "cffi",
    "plot": "matplotlib",
    "sklearn": "scikit-learn",
}


class MissingExtra(ImportError):
    """An optional dependency is not installed."""


def require(module: str, extra: str, purpose: str) -> ModuleType:
    """Import a module that an extra brings, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = _PACKAGES[extra]
        raise MissingExtra(
            f"{purpose} needs {package}: run `pip install {package}`, "
            f'or `pip install ".[{extra}]"` in a clone of interdep'
        ) from None
