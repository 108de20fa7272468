"""The packages that ringspan can do without."""

import importlib
from typing import Any


def require(package: str) -> Any:
    """Imports a package, or says how to get it."""
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as missing:
        message = f"this needs {package}; install it with `pip install {package}`"
        raise ModuleNotFoundError(message, name=package) from missing
