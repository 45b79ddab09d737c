"""Options and parts of a tree, summarized in a line."""

from typing import Any

import numpy as np

from compahtui.core.data.table import Table
from compahtui.core.options import PREPARING, Options
from compahtui.core.resemblance import Index
from compahtui.core.settings import Choice, Coded, Setting, Settings
from compahtui.core.stats.simper import most_different_species
from compahtui.core.words import group_letter, listed
from compahtui.render.axis import in_percent
from compahtui.render.tables import members_text
from compahtui.render.text.folding import level_counts
from compahtui.render.text.numbers import cell_text
from compahtui.render.views import TreeView


def _title(choice: Choice) -> str:
    return choice.short_title if isinstance(choice, Index) else choice.title


def value_text(setting: Setting, value: Any, *, coded: bool = True) -> str:
    """A setting's value for a person: a coded one by its title, after its number if `coded`."""
    kind, values = setting.single, value if setting.repeats else (value,)
    if value is None or not values:
        return "none"
    if not isinstance(kind, Coded):
        return setting.text(value)
    return " → ".join(f"{each} " * coded + _title(kind.find(each)) for each in values)


def method_text(options: Options, m: int | None = None, *, from_matrix: bool = False) -> str:
    """For example "fourth root · Bray-Curtis · UPGMA". `m` is what NESSm "auto" came to."""
    if from_matrix:
        options = options.changed({name: getattr(Options(), name) for name in PREPARING})
    parts = ["R mode"] if options.r_mode else []
    parts += [f"NDrop {options.ndrop}"] if options.ndrop else []
    steps = [options.transformation.title.lower()] if options.trans else []
    steps += (
        ["Stand " + "+".join(str(step.code) for step in options.standardizations)] if options.stand else []
    )
    parts += reversed(steps) if options.stand_first else steps
    parts += [options.index.short_title]
    parts += [f"m {options.nessm if m is None else m}"] if options.uses_m and not from_matrix else []
    strategy = options.strategy.name
    parts += [strategy.upper() if strategy in ("upgma", "wpgma", "issq") else strategy]
    return " · ".join(parts)


def changes_text(now: Settings, before: Settings) -> list[str]:
    """Each setting that differs, with its new value."""
    declared = now.declared()
    return [
        f"{declared[name].label} {value_text(declared[name], value, coded=False)}"
        for name, value in now.differences(before).items()
    ]


def settings_text(settings: Settings) -> list[str]:
    """An analysis's settings for one line: those that were changed, then the other main ones."""
    changed, parts = settings.differences(), []
    for name, each in sorted(settings.declared().items(), key=lambda pair: pair[0] not in changed):
        value = getattr(settings, name)
        usual = name not in settings.MINOR and value not in (None, (), False, "auto", "none")
        if name not in settings.unread() and (name in changed or usual):
            parts.append(each.label + f" {value_text(each, value, coded=False)}" * (value is not True))
    return parts


def _level_text(view: TreeView, fusion: int) -> str:
    level = view.tree.levels[fusion]
    return f"{100 * level:.4g}%" if in_percent(view.index) else f"{level:.4g}"


def node_text(view: TreeView, node: int, items: Table | None) -> tuple[str, str]:
    """Two lines on a leaf or a fusion. `items` has a row for each leaf, where the data are at hand."""
    tree, count = view.tree, len(view.labels)
    if node < count:
        return _leaf_text(view, node, items)
    step = node - count
    sides = [tree.members(side) for side in tree.children[step].tolist()]
    names = [members_text(tree.labels, side, most=2 if len(side) == 2 else 1) for side in sides]
    level = f"At {_level_text(view, step)}" + (" (a reversal)" if tree.reversals[step] else "")
    if view.supported is not None:
        level += " (SIMPROF: significant)" if view.supported[step] else " (could be chance)"
    leading = (
        [] if items is None else [items.species[k] for k in most_different_species(items.values, *sides)[:3]]
    )
    counts = level_counts(view, node)
    if counts and len(counts) < tree.sizes[node] > 3:
        held = ", ".join(f"{number:,} {name}" for name, number in counts[:4])
        level += f": {held}" + ", …" * (len(counts) > 4)
    else:
        level += f": {names[0]} + {names[1]}"
    return level, f"Its two sides differ most in {listed(leading)}" if leading else ""


def _leaf_text(view: TreeView, leaf: int, items: Table | None) -> tuple[str, str]:
    tree = view.tree
    parts = [tree.labels[leaf]]
    parts += [f"group {group_letter(view.groups[leaf])}"] if view.groups is not None else []
    parts += [f"first joins at {_level_text(view, tree.parents[leaf] - len(tree.labels))}"]
    if items is None:
        return " · ".join(parts), ""
    row = items.values[leaf]
    largest = [k for k in np.argsort(-row, kind="stable")[:3].tolist() if row[k] > 0]
    # A label that is only a number would read as an amount.
    kind = "sample " if view.species else "species "
    names = [kind * items.species[k].isdigit() + items.species[k] for k in largest]
    amounts = [cell_text(float(f"{row[k]:.3g}") if row[k] % 1 else row[k]) for k in largest]
    most = ", ".join(f"{name} ({amount})" for name, amount in zip(names, amounts, strict=True))
    return " · ".join(parts), f"Most abundant{' in' if view.species else ''}: {most}" if largest else ""
