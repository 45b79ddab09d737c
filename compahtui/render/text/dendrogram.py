"""Trees as lines of text: COMPAH's classed tree for the report, and a scaled one to copy or export."""

from collections.abc import Iterator, Sequence

import numpy as np

from compahtui.core.data.table import Labels
from compahtui.core.numerics.arrays import Ints
from compahtui.core.options import Options
from compahtui.core.output_choices import TreeStyle
from compahtui.core.words import group_letter
from compahtui.render.axis import Axis
from compahtui.render.text.branches import NOBODY, Branches, reversal_key
from compahtui.render.text.lines import view_lines
from compahtui.render.text.widths import cell_width, leading, pad, shorten_middle
from compahtui.render.views import Listing, TreeView

LABEL_WIDTH = 20
CLASS_WIDTH = 3
_DASHED = {"─": "╌", "│": "╎", "-": "."}
SIMPROF_KEY = "Broken lines join leaves that SIMPROF does not tell apart."


def _common_start(texts: list[str]) -> str:
    first, last = min(texts), max(texts)
    return next((first[:place] for place, each in enumerate(first) if each != last[place]), first)


def _without_shared(labels: list[str], width: int) -> list[str]:
    """The labels with as much of their common start and end left out as it takes to fit."""
    start = _common_start(labels)
    end = _common_start([label[len(start) :][::-1] for label in labels])[::-1]
    own = [label[len(start) : len(label) - len(end)] for label in labels]
    spare = width - max(map(cell_width, own))
    ending = end if cell_width(end) <= max(spare - bool(start), 1) else "…"
    spare -= cell_width(ending)
    # What stands next to the part that differs is kept, as the 0 of "03".
    opening = start if cell_width(start) <= max(spare, 1) else "…" + leading(start[::-1], spare - 1)[::-1]
    return [shorten_middle(opening + each + ending, width) for each in own]


def short_labels(labels: Labels, width: int) -> Labels:
    """Labels shortened to fit, by leaving out what they share. Those that differed still differ."""
    short = {label: label for label in labels if cell_width(label) <= width}
    long = [label for label in dict.fromkeys(labels) if label not in short]
    tried = dict(zip(long, _without_shared(long, width) if len(long) > 1 else long, strict=True))
    alike: dict[str, list[str]] = {}
    for label in long:
        alike.setdefault(shorten_middle(tried[label], width), []).append(label)
    for same in alike.values():
        tried.update(zip(same, _without_shared(same, width), strict=True) if len(same) > 1 else ())
    taken, repeats = set(short), dict[str, int]()
    for label in labels:
        if label not in short:
            text = plain = shorten_middle(tried[label], width)
            while text in taken:
                repeats[plain] = repeats.get(plain, 1) + 1
                suffix = f"~{repeats[plain]}"
                text = shorten_middle(label, max(width - len(suffix), 1)) + suffix
            short[label] = text
            taken.add(text)
    return tuple(short[label] for label in labels)


def scaled_columns(view: TreeView, axis: Axis, width: int) -> Ints:
    """Each fusion's column, where the axis is `width` columns long."""
    return np.rint(axis.place(view.tree.levels) * (width - 1)).astype(np.intp)


def ruler(axis: Axis, width: int, room: int) -> tuple[str, str]:
    """The numbers of an axis `width` columns long, and the line of ticks under them, in `room` columns."""
    numbers, line = [" "] * room, ["─"] * width
    free_from = 0
    for place, text in axis.ticks(width // 9 + 1):
        column = round(place * (width - 1))
        start = max(min(column - len(text) // 2, room - len(text)), 0)
        if start >= free_from and len(text) <= room:
            numbers[start : start + len(text)], line[column] = text, "┴"
            free_from = start + len(text) + 1
    return "".join(numbers), "".join(line)


def dash_unsupported(view: TreeView, text: str, owners: Ints) -> str:
    """Break the lines below each split that SIMPROF did not find real."""
    if view.supported is None:
        return text
    count = len(view.labels)
    upright = np.array([character in "│I" for character in text], dtype=bool)
    splits = np.where(upright, owners, view.tree.parents[owners]) - count
    broken = (owners != NOBODY) & (splits >= 0) & ~view.supported[np.maximum(splits, 0)]
    return "".join(_DASHED.get(each, each) if dash else each for each, dash in zip(text, broken, strict=True))


def tree_lines(view: TreeView, width: int = 100) -> Iterator[str]:
    """The tree in box characters under its axis, to fit `width` columns."""
    style, axis = Options().tree_style, Axis(view)
    labels = short_labels(view.labels, width // 3)
    margins = _margins(view, labels)
    indent = cell_width(margins[0])
    length = width - indent - 2
    numbers, line = ruler(axis, length, length + 2)
    yield from (" " * indent + text.rstrip() for text in (axis.title, numbers, line))
    yield from _rows(view, Branches(view.tree, scaled_columns(view, axis, length), style), margins)
    yield from _keys(view, style, labels)


def fusion_classes(view: TreeView, classes: int) -> Ints:
    """Each fusion's class, from 0. A level on a limit belongs to the class that ends there."""
    places = Axis(view, tight=True).place(view.tree.levels)
    return np.maximum(np.ceil(places * classes - 1e-9).astype(np.intp) - 1, 0)


def class_limits(view: TreeView, classes: int) -> Listing:
    axis = Axis(view, tight=True)
    limits = axis.number_at(np.linspace(0, 1, classes + 1)).tolist()
    counts = np.bincount(fusion_classes(view, classes), minlength=classes).tolist()
    rows = [(number + 1, limits[number], limits[number + 1], counts[number]) for number in range(classes)]
    notes = [f"The limits are values of {axis.title}."]
    if view.scale == "log10" and (view.index.distance(view.tree.levels) <= 0).any():
        notes.append("Fusions at a distance of 0 count in the first class.")
    return Listing("Class limits", ("Class", "From", "To", "Fusions"), rows, tuple(notes))


def classed_tree(view: TreeView, options: Options) -> Iterator[str]:
    """COMPAH's tree: the table of class limits, then three columns to a class."""
    style, classes = options.tree_style, options.classes
    yield from view_lines(class_limits(view, classes))
    yield ""
    # The report's 132 columns hold 35 classes and 27 more, in which the group's letter must fit too.
    letters = len(group_letter(int(view.groups.max()))) if view.groups is not None else 0
    labels = short_labels(view.labels, min(LABEL_WIDTH, 24 - letters))
    margins = _margins(view, labels, least=len("Class"))
    heading = pad("Class", cell_width(margins[0])) + "".join(f"{n:>2} " for n in range(1, classes + 1))
    columns = fusion_classes(view, classes) * CLASS_WIDTH + 1
    yield heading.rstrip()
    yield from _rows(view, Branches(view.tree, columns, style), margins)
    yield heading.rstrip()
    yield from _keys(view, style, labels)


def _margins(view: TreeView, labels: Labels, least: int = 0) -> list[str]:
    """What stands before each leaf's line: its label and its group's letter, all equally wide."""
    width = max(least, *map(cell_width, labels))
    if view.groups is None:
        return [pad(label, width) + " " for label in labels]
    letters = [group_letter(group) for group in view.groups.tolist()]
    room = max(map(len, letters))
    return [f"{pad(label, width)} {letter:<{room}} " for label, letter in zip(labels, letters, strict=True)]


def _rows(view: TreeView, branches: Branches, margins: Sequence[str]) -> Iterator[str]:
    blank = " " * cell_width(margins[0])
    for row in range(branches.height):
        tip = branches.tip_at(row)
        margin = blank if tip == NOBODY else margins[tip]
        yield (margin + dash_unsupported(view, *branches.line(row))).rstrip()


def _keys(view: TreeView, style: TreeStyle, labels: Labels) -> Iterator[str]:
    if view.tree.reversals.any():
        yield from ("", reversal_key(style))
    if view.supported is not None:
        yield from ("", SIMPROF_KEY)
    shortened = {short: whole for short, whole in zip(labels, view.labels, strict=True) if short != whole}
    if shortened:
        yield ""
        yield from view_lines(
            Listing("Shortened labels", ("In the tree", "In full"), list(shortened.items()))
        )
