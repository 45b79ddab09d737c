"""A terminal workbench for community ecologists.

The names in `__all__` are the public API, and later releases keep them. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from compahtui.version import __version__

if TYPE_CHECKING:
    from compahtui.api import (
        CompahWarning,
        Result,
        analyse,
        make_matrix,
        make_table,
        read,
        read_options,
        study,
    )
    from compahtui.core.data.matrix import Matrix
    from compahtui.core.data.table import Table
    from compahtui.core.errors import CompahError
    from compahtui.core.options import Options

__all__ = [
    "CompahError",
    "CompahWarning",
    "Matrix",
    "Options",
    "Result",
    "Table",
    "__version__",
    "analyse",
    "make_matrix",
    "make_table",
    "read",
    "read_options",
    "study",
]


def __getattr__(name: str) -> object:
    """The API loads on first use, so that the commands do not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'compahtui' has no attribute '{name}'")
    return getattr(import_module("compahtui.core.errors" if name == "CompahError" else "compahtui.api"), name)


def __dir__() -> list[str]:
    return __all__
