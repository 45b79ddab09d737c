"""Dialogs and keys that only some analyses have. Each module here declares one `CONTROLS`, and is found.

A flow is an `async def flow(pane)`. It has `pane.settings`, `pane.set_settings`, `pane.ask_settings`,
`pane.factors()`, `pane.data()`, `pane.widget`, `pane.view_title`, `pane.flows.ask` and `pane.bench`.
The pane is brought up to date when the flow ends.
"""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from compahtui.screens.panes.pane import Pane

PaneFlow = Callable[["Pane"], Awaitable[None]]


@dataclass(frozen=True)
class Key:
    key: str
    title: str
    meaning: str
    flow: PaneFlow
    when: Callable[["Pane"], bool] | None = None
    """Whether it is on offer now; by default, whenever a view is showing."""


@dataclass(frozen=True)
class Controls:
    analyses: tuple[str, ...]
    """Their names, as in `ANALYSES`. The tree and the other panes of the run itself are "run"."""
    keys: tuple[Key, ...] = ()
    settings: PaneFlow | None = None
    """What `o` does, in place of the usual form."""


@cache
def all_controls() -> tuple[Controls, ...]:
    return tuple(import_module(f"{__name__}.{each.name}").CONTROLS for each in iter_modules(__path__))
