"""A terminal workbench for community ecologists.

The names in `__all__` are the public API, and later releases keep them. All else may change.

core      the science
formats   bytes to values and back
render    views, and how they are drawn
files     opening data, and writing views
analyses  each analysis, behind one `Request` and one `execute`
project   the project file, and its report
session   the app's state
widgets, screens, app   the app
cli, api  the commands, and these names
arrays    the main methods on plain arrays
"""

from importlib import import_module
from typing import TYPE_CHECKING

from compahtui.analyses import ANALYSES as _ANALYSES
from compahtui.version import __version__

if TYPE_CHECKING:
    from compahtui import arrays
    from compahtui.api.calling import study
    from compahtui.api.data import make_matrix, make_table, read, read_options
    from compahtui.api.functions import *  # noqa: F403 - their names are those of the analyses
    from compahtui.api.project import build, draft
    from compahtui.api.reporting import CompahWarning
    from compahtui.api.results import Analysis, ResultTable
    from compahtui.api.tree import Result, analyse
    from compahtui.core.data.matrix import Matrix
    from compahtui.core.data.table import Table
    from compahtui.core.errors import CompahError
    from compahtui.core.options import Options

__all__ = [
    "Analysis",
    "CompahError",
    "CompahWarning",
    "Matrix",
    "Options",
    "Result",
    "ResultTable",
    "Table",
    "__version__",
    "analyse",
    "arrays",
    "build",
    "draft",
    "make_matrix",
    "make_table",
    "read",
    "read_options",
    "study",
]
__all__ += _ANALYSES

_HOMES = {
    "CompahError": "core.errors",
    "CompahWarning": "api.reporting",
    **dict.fromkeys(("build", "draft"), "api.project"),
    "study": "api.calling",
    **dict.fromkeys(("Result", "analyse"), "api.tree"),
    **dict.fromkeys(("Analysis", "ResultTable"), "api.results"),
    **dict.fromkeys(_ANALYSES, "api.functions"),
}


def __getattr__(name: str) -> object:
    """The API loads on first use, so that the commands do not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'compahtui' has no attribute '{name}'")
    if name == "arrays":
        return import_module("compahtui.arrays")
    return getattr(import_module(f"compahtui.{_HOMES.get(name, 'api.data')}"), name)


def __dir__() -> list[str]:
    return __all__
