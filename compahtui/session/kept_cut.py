"""The groups on show as a factor. It is a part of the selection, so that commands can repeat it."""

from compahtui.core.data.assignments import split_assignment
from compahtui.core.errors import OptionError
from compahtui.core.stats.design import group_letters
from compahtui.files.opening import Opened, select, with_groups
from compahtui.render.views import TreeView


def with_cut_as_factor(opened: Opened, view: TreeView | None, name: str) -> Opened:
    if view is None or view.groups is None or view.species:
        raise OptionError("Only groups of samples can be kept as a factor. Cut a Q-mode tree first, with [.")
    selection = opened.source.selection
    others = [each for each in selection.assign if split_assignment(each)[0].casefold() != name.casefold()]
    if len(others) == len(selection.assign) and name.casefold() in map(str.casefold, opened.data.factors):
        raise OptionError(f'The file already has a factor "{name}". Choose another name.')
    if "=" in name or (len(others) < len(selection.assign) and (selection.where or selection.pool_by)):
        raise OptionError(f'"{name}" holds = or may be in use by the selection. Choose another name.')
    return select(opened, with_groups(opened, name, view.tree.labels, group_letters(view.groups)))
