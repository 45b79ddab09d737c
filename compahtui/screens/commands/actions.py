"""What can be done from any main screen. A row here gives its key, its place in the palette and its help.

Code is named as "module:name" within `screens`, and is loaded when it is first wanted.
"""

from importlib import import_module
from typing import Any, NamedTuple


class Action(NamedTuple):
    title: str
    key: str
    """As Textual names it; empty for an action that only the palette offers."""
    meaning: str
    flow: str
    """An `async def flow(bench)`."""
    aliases: tuple[str, ...] = ()


class Place(NamedTuple):
    """A main screen, with its tab in the title line."""

    mode: str
    key: str
    meaning: str
    screen: str
    """A `MainScreen`, which is made with the `Workbench`."""


# fmt: off
ACTIONS = (
    Action("Run", "ctrl+r", "Run the form's options, and keep the run", "workbench:Workbench.run", ("keep",)),
    Action("Open", "ctrl+o", "Open a data file", "workbench:Workbench.pick_file", ("file",)),
    Action("Select", "ctrl+t", "Choose samples and species; pool; derive", "tidying.selecting:ask_selection"),
    Action("Add a file", "", "Combine another survey with this one", "tidying.files:add_file", ("combine",)),
    Action("Files", "", "See which species are in which file or sheet", "tidying.files:ask_files"),
    Action("Names", "ctrl+k", "Merge, rename or drop species", "tidying.names:ask_names", ("tidy",)),
    Action("Import preview", "ctrl+u", "See and change how the file is read", "workbench:Workbench.reread"),
    Action("Sweep", "ctrl+g", "Run one option over several values", "sweep:sweep"),
    Action("Set-ups", "ctrl+l", "Fill the form from a recipe", "options:choose_recipe", ("recipes",)),
    Action("Output files", "ctrl+e", "Name the report and COMPAH's other files", "options:name_files"),
    Action("Figure size and look", "", "For exported figures", "workbench:Workbench.ask_look"),
    Action("Messages", "", "Read again what the app has said", "dialogs.help:read_messages"),
    Action("Save COMM.DAT", "ctrl+s", "Save the options as COMPAH would", "workbench:Workbench.save_comm"),
    Action("Add to project", "P", "Add this result to the project", "project.adding:add_showing"),
)
PLACES = (
    Place("options", "f2", "Go to the options form", "work:WorkScreen"),
    Place("results", "f3", "Go to the tree and the other results", "work:WorkScreen"),
    Place("runs", "f4", "Go to the list of runs", "runs:RunsScreen"),
    Place("project", "f9", "Go to the project, to build its report", "project.screen:ProjectScreen"),
)
# fmt: on
OPENERS: dict[str, str] = {".toml": "project.adding:open_project"}
"""By a file's suffix, an `async def flow(bench, path)` that opens what is not a data file."""


def load(name: str) -> Any:
    module, _, path = name.partition(":")
    found: Any = import_module(f"compahtui.screens.{module}")
    for part in path.split("."):
        found = getattr(found, part)
    return found
