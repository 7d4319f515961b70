"""Imports the packages that only some functions need."""

import importlib
from typing import Any


def needed(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}, which pip or conda installs ({error})") from None
