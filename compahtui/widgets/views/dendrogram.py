"""A tree to explore: a cursor, folding and zoom."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise
from typing import ClassVar

import numpy as np
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.strip import Strip

from compahtui.core.numerics.arrays import Ints
from compahtui.core.output_choices import TreeStyle
from compahtui.core.words import counted, group_letter
from compahtui.render.axis import Axis
from compahtui.render.marks import group_colours
from compahtui.render.text.branches import NOBODY, Branches
from compahtui.render.text.dendrogram import dash_unsupported, ruler, scaled_columns, short_labels
from compahtui.render.text.widths import cell_width, pad, shorten_middle
from compahtui.render.views import TreeView
from compahtui.widgets.views.lines import BOLD, CURSOR, PLAIN, LineView, Piece, next_match

_HEAVY = str.maketrans("─│┘┐┤└┌├┴┬┼╌╎", "━┃┛┓┫┗┏┣┻┳╋╍╏")
"""The branch under the cursor keeps its group's colour, and shows without any."""
_MOST_ZOOM = 32
_LEAST_LABEL_WIDTH = 8
"""The name of the axis stands over the labels."""


class Dendrogram(LineView):
    HELP = """\
The cursor moves over leaves and fusions: **→** goes up to the fusion, **←** back toward the leaves, and
**↑ ↓** to the next branch. `hjkl` do the same, and `H` `L` slide a zoomed tree. The lines below tell the
level and what sets the two sides apart. `┊` is the cut, `•` a sample that changed group, `◄` a reversal,
and broken lines join what SIMPROF does not tell apart."""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "fold", "Fold", show=False, tooltip="Fold the branch to one line, or open it"),
        Binding(
            "g", "fold_groups", "Fold groups", show=False, tooltip="Fold each group to a line, or open all"
        ),
        Binding("plus,equals_sign", "zoom(2)", "Zoom in", show=False, tooltip="Stretch the axis"),
        Binding("minus", "zoom(0.5)", "Zoom out", show=False, tooltip="Shrink the axis back"),
    ]
    head = 2

    def __init__(
        self, view: TreeView, style: TreeStyle, describe: Callable[[TreeView, int], Sequence[str]]
    ) -> None:
        super().__init__()
        self._view, self._style, self._describe = view, style, describe
        self.cursor = self._leaf = int(view.tree.order[0])
        self._folded: set[int] = set()
        self._zoom = 1
        self._moved: Collection[str] = ()
        self._drawn: object = None
        self._named: object = None
        self._lay_out()

    def show(self, view: TreeView, style: TreeStyle, moved: Collection[str] = ()) -> None:
        """Another cut, scale or tree. The cursor stays on its sample; on the same tree, so do the folds.

        `moved` are the labels of the leaves to point out.
        """
        before, by_groups = self._view.tree, bool(self._folded) and self._folded == self._whole_groups()
        self._view, self._style, self._moved = view, style, moved
        if view.tree is not before:
            leaf = self.cursor if self.cursor < len(before.labels) else self._leaf
            labels, label = view.tree.labels, before.labels[leaf]
            row = int(self._branches.rows[self.cursor]) - self.scroll_offset.y
            self.cursor = self._leaf = labels.index(label) if label in labels else int(view.tree.order[0])
            self._folded = self._whole_groups() if by_groups else set()
            self._lay_out()
            self.put_cursor(self.cursor)
            # The eye is on the cursor, so that keeps its line of the window where it can.
            self.scroll_to(
                y=max(int(self._branches.rows[self.cursor]) - row, 0), animate=False, immediate=True
            )
        self._lay_out()
        self.put_cursor(self.cursor)

    def showing(self) -> TreeView:
        return self._view

    def on_resize(self) -> None:
        self._lay_out()
        self.put_cursor(self.cursor)
        # The scroll bars, and so the window, settle only after this size is known.
        self.call_after_refresh(lambda: self.put_cursor(self.cursor))

    def _lay_out(self) -> None:
        """Do again only what the change calls for: moving the cut must stay quick on a large tree."""
        view, width = self._view, max((self.outer_size.width or 80) - 1, 20)
        if self._named != (naming := (view.labels, view.marks, width)):
            self._named, self._names = naming, short_labels(view.labels, min(max(width // 4, 12), 32))
            self._name_width = max(map(cell_width, self._names))
            self._mark_width = min(max(map(cell_width, view.marks), default=0), max(width // 8, 1))
        folds = max((len(self._fold_name(node)) for node in self._folded), default=0)
        self._label_width = max(self._name_width, folds, _LEAST_LABEL_WIDTH)
        self._letter_width = 1 if view.groups is None else len(group_letter(int(view.groups.max())))
        self._margin = (
            self._label_width + self._letter_width + 3 + (self._mark_width and self._mark_width + 1)
        )
        length = max(width - self._margin - 3, 4) * self._zoom
        if self._drawn != (
            drawing := (view.tree, view.scale, view.roots, self._style, length, frozenset(self._folded))
        ):
            self._drawn, self._axis, self._length = drawing, Axis(view), length
            self._branches = Branches(
                view.tree, scaled_columns(view, self._axis, length), self._style, self._folded
            )
            self._tip_starts = view.tree.starts[self._branches.tips]
            self._ruler = ruler(self._axis, length, length + 2)
        self._colours, self._width = group_colours(view), self.outer_size.width
        self.rows_apart = self._branches.spacing
        self._cut_column = NOBODY
        if view.cut_level is not None:
            self._cut_column = round(float(self._axis.place(np.array([view.cut_level]))[0]) * (length - 1))
        self.virtual_size = Size(self._margin + length + 2, self._branches.height + self.head)

    def _fold_name(self, node: int) -> str:
        return "▸ " + counted(int(self._view.tree.sizes[node]), "species" if self._view.species else "sample")

    def _groups_of(self, nodes: Ints) -> Ints:
        """The group that each node lies within, or 0."""
        tree, groups = self._view.tree, self._view.groups
        if groups is None:
            return np.zeros_like(nodes)
        first = groups[tree.order[tree.starts[nodes]]]
        last = groups[tree.order[tree.starts[nodes] + tree.sizes[nodes] - 1]]
        return np.where((first == last) & (nodes != NOBODY), first, 0)

    def _under_cursor(self, nodes: Ints) -> np.ndarray:
        tree = self._view.tree
        offsets = tree.starts[nodes] - tree.starts[self.cursor]
        return np.asarray(
            (nodes != NOBODY) & (nodes <= self.cursor) & (offsets >= 0) & (offsets < tree.sizes[self.cursor])
        )

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._width != self.outer_size.width:  # A frame can come before the message of a new size.
            self._lay_out()
        return super().render_lines(crop)

    def pieces(self, y: int) -> Iterator[Piece]:
        left, row = self.scroll_offset.x, y - self.head + self.scroll_offset.y
        if y < self.head:
            yield from self._heading(y, left)
        elif row < self._branches.height:
            yield from self._label(self._branches.tip_at(row))
            yield from self._branch(row, slice(left, left + max(self.size.width - self._margin, 0)))

    def _heading(self, y: int, left: int) -> Iterator[Piece]:
        view = self._view
        scale = view.scale + (" of √" if view.roots and view.scale == "log10" else "")
        scale += f" ×{self._zoom}" if self._zoom > 1 else ""
        name = "similarity" if view.index.similarity else "distance"
        if view.scale == "sqrt" or view.roots:
            name = "√distance" if view.index.similarity else "√level"
        text = self._ruler[y]
        if y == 1 and self._cut_column != NOBODY:
            text = text[: self._cut_column] + "▼" + text[self._cut_column + 1 :]
        if y == 1 and not self._style.box:
            text = text.translate(str.maketrans("─┴▼", "-+v"))
        yield (
            pad(" " + shorten_middle(scale if y else name, self._margin - 1), self._margin),
            self.part_style("accent"),
        )
        if y == 0 and left and text[left - 1 : left] != " ":
            # What is left of a number that has slid out of view would read as another number.
            text = text[:left] + text[left:].lstrip("0123456789.e+-").rjust(len(text) - left)
        yield text[left:], self.part_style("quiet")

    def _label(self, tip: int) -> Iterator[Piece]:
        if tip == NOBODY:
            yield " " * self._margin, PLAIN
            return
        view, node = self._view, np.array([tip])
        group, is_leaf = int(self._groups_of(node)[0]), tip < len(view.labels)
        colour = self.colour(self._colours[group - 1]) if group else PLAIN
        style = colour + Style(italic=view.species and is_leaf, bold=bool(self._under_cursor(node)[0]))
        yield " ", PLAIN
        name = self._names[tip] if is_leaf else self._fold_name(tip)
        yield (
            pad(name, self._label_width),
            style + CURSOR
            if tip == self.cursor and self.has_focus
            else style + Style(underline=tip == self.cursor),
        )
        if self._mark_width:
            mark = shorten_middle(view.marks[tip], self._mark_width) if is_leaf else ""
            yield " " + pad(mark, self._mark_width), self.part_style("quiet")
        moved = is_leaf and view.tree.labels[tip] in self._moved
        yield ("•" if self._style.box else "*") if moved else " ", self.part_style("accent") + BOLD
        yield f"{group_letter(group):<{self._letter_width}} ", colour + BOLD

    def _branch(self, row: int, visible: slice) -> Iterator[Piece]:
        text, owners = self._branches.line(row)
        text, owners = (
            text.ljust(self._length),
            np.pad(owners, (0, max(self._length - len(owners), 0)), constant_values=NOBODY),
        )
        text, owners = dash_unsupported(self._view, text[visible], owners[visible]), owners[visible]
        # Each character's look: its group, doubled, plus 1 under the cursor; or one of two marks.
        looks = 2 * self._groups_of(owners) + self._under_cursor(owners)
        on_cut, on_cursor = -1, -2
        if (
            0 <= (cut := self._cut_column - visible.start) < len(text)
            and text[cut] == " "
            and self._cut_column != NOBODY
        ):
            text, looks[cut] = text[:cut] + ("┊" if self._style.box else ":") + text[cut + 1 :], on_cut
        spot = self._branches.columns[self.cursor] - visible.start
        if row == self._branches.rows[self.cursor] and 0 <= spot < len(text):
            looks[spot] = on_cursor
        for start, end in pairwise(
            [0, *(np.flatnonzero(np.diff(looks)) + 1).tolist(), len(text)] if text else []
        ):
            look, piece = int(looks[start]), text[start:end]
            if look < 0:
                style = self.part_style("quiet") if look == on_cut else self.part_style("accent") + CURSOR
            elif look % 2:
                colour = self.colour(self._colours[look // 2 - 1]) if look > 1 else self.part_style("accent")
                piece, style = piece.translate(_HEAVY), colour + BOLD
            else:
                style = self.colour(self._colours[look // 2 - 1]) if look else PLAIN
            yield piece, style

    def status(self) -> Sequence[str]:
        return self._describe(self._view, self.cursor)

    def _tip_place(self, place_in_order: int) -> int:
        return int(np.searchsorted(self._tip_starts, place_in_order, side="right")) - 1

    @property
    def position(self) -> int:
        return int(self._branches.rows[self.cursor]) // self.rows_apart

    def go_to(self, position: int) -> None:
        tips = self._branches.tips
        self._leaf = int(tips[min(max(position, 0), len(tips) - 1)])
        self.put_cursor(self._leaf)

    def put_cursor(self, node: int) -> None:
        """On this node, or on the fold that hides it."""
        tree, branches = self._view.tree, self._branches
        self.cursor = max(node, int(branches.tips[self._tip_place(tree.starts[node])]))
        row, column = int(branches.rows[self.cursor]), int(branches.columns[self.cursor])
        if self._zoom == 1:
            self.reveal(row, 0)
        else:
            self.reveal(row, None if column < 0 else max(column - 4, 0), column + 4, self._margin)

    def step(self, across: int, down: int) -> None:
        tree, count = self._view.tree, len(self._view.labels)
        is_tip = self.cursor < count or self.cursor in self._folded
        if down and is_tip:
            self.go_to(self.position + down)
        elif down:
            self._to_next_branch(down)
        elif across > 0 and tree.parents[self.cursor] >= 0:
            self.put_cursor(int(tree.parents[self.cursor]))
        elif across < 0 and not is_tip:
            first, second = tree.children[self.cursor - count].tolist()
            self.put_cursor(second if tree.starts[self._leaf] >= tree.starts[second] else first)

    def _to_next_branch(self, down: int) -> None:
        """To the largest neighbouring branch that reaches no farther along the axis than this one."""
        tree, columns = self._view.tree, self._branches.columns
        here = int(tree.starts[self.cursor])
        beside = here + int(tree.sizes[self.cursor]) if down > 0 else here - 1
        if not 0 <= beside < len(tree.labels):
            return
        node = self._leaf = int(self._branches.tips[self._tip_place(beside)])
        while (above := int(tree.parents[node])) >= 0 and columns[above] <= columns[self.cursor]:
            if tree.starts[above] <= here < tree.starts[above] + tree.sizes[above]:
                break
            node = above
        self.put_cursor(node)

    def search(self, text: str) -> bool:
        view, order = self._view, self._view.tree.order.tolist()
        names = [f"{view.tree.labels[leaf]}\n{view.labels[leaf]}" for leaf in order]
        found = next_match(names, text, int(view.tree.starts[self.cursor]))
        if found is not None:
            tree = view.tree
            self._folded -= {
                node for node in self._folded if 0 <= found - tree.starts[node] < tree.sizes[node]
            }
            self.cursor = self._leaf = order[found]
            self.on_resize()
        return found is not None

    def action_fold(self) -> None:
        if self.cursor < len(self._view.labels):
            self.cursor = int(self._view.tree.parents[self.cursor])
        self._folded ^= {self.cursor}
        self.on_resize()

    def _whole_groups(self) -> set[int]:
        tree = self._view.tree
        fusions = np.arange(len(tree.labels), len(tree.parents))
        whole_groups = (self._groups_of(fusions) > 0) & (self._groups_of(tree.parents[fusions]) == 0)
        return set(fusions[whole_groups].tolist())

    def action_fold_groups(self) -> None:
        if not self._folded and self._view.groups is None:
            self.notify("Cut the tree first, with [ or c.")
        self._folded = set() if self._folded else self._whole_groups()
        self.on_resize()

    def action_zoom(self, factor: float) -> None:
        """Zoom about the cursor's fusion, or the one that its leaf first joins."""
        self._zoom = min(max(int(self._zoom * factor), 1), _MOST_ZOOM)
        self._lay_out()
        node = self.cursor if self.cursor >= len(self._view.labels) else self._view.tree.parents[self.cursor]
        left = int(self._branches.columns[node]) - (self.window.width - self._margin) // 2
        self.scroll_to(x=max(left, 0), animate=False, force=True)
        self.on_resize()
