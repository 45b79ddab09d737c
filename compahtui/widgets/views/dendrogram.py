"""A tree to explore: a cursor, folding and zoom."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise
from typing import ClassVar

import numpy as np
from rich.style import Style
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size
from textual.strip import Strip

from compahtui.core.data.variables import Variable
from compahtui.core.numerics.arrays import Ints
from compahtui.core.output_choices import TreeStyle
from compahtui.core.words import group_letter
from compahtui.render.axis import Axis
from compahtui.render.marks import group_colours, is_continuous, level_marks
from compahtui.render.terminal_plots.glyphs import UNICODE
from compahtui.render.text.branches import NOBODY, Branches
from compahtui.render.text.dendrogram import dash_unsupported, ruler, scaled_columns, short_labels
from compahtui.render.text.folding import fold_name, folds_to_fit, leading_level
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
A tall tree is folded to fit: `◀══` is a branch, with the number of its samples and their commonest level.
**→** goes toward the root and **←** toward the leaves. `┊` is the cut, `•` marks what changed group, `◄` is a
reversal, and broken lines join what SIMPROF does not tell apart."""
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "fold", "Fold", tooltip="Open a folded branch, or fold one to a line"),
        Binding("plus", "zoom(1)", "Zoom in", tooltip="Show every leaf; then stretch the axis"),
        Binding("minus", "zoom(-1)", "Zoom out", show=False, tooltip="Shrink the axis; then fold to fit"),
    ]
    head = 2

    def __init__(
        self, view: TreeView, style: TreeStyle, describe: Callable[[TreeView, int], Sequence[str]]
    ) -> None:
        super().__init__()
        self._view, self._style, self._describe = view, style, describe
        self.cursor = self._leaf = int(view.tree.order[0])
        self._folded: set[int] = set()
        self._fitted = True
        """Whether the folds follow the window's height. Folding by hand ends that, until the next tree."""
        self._every_leaf, self._zoom = False, 1
        self._found: int | None = None
        self._moved: Collection[str] = ()
        self._drawn: object = None
        self._named: object = None
        self._lay_out()

    def show(self, view: TreeView, style: TreeStyle, moved: Collection[str] = ()) -> None:
        """Another cut, scale or tree. The cursor stays on its sample; on the same tree, so do the folds.

        `moved` are the labels of the leaves to point out.
        """
        before = self._view.tree
        self._view, self._style, self._moved = view, style, moved
        if view.tree is not before:
            tip = self.cursor if self.cursor < len(before.labels) else self._leaf
            leaf = before.order[before.starts[tip]]  # The tip may be a fold.
            labels, label = view.tree.labels, before.labels[leaf]
            row = int(self._branches.rows[self.cursor]) - self.scroll_offset.y
            self.cursor = self._leaf = labels.index(label) if label in labels else int(view.tree.order[0])
            self._folded, self._fitted, self._found = set(), not self._every_leaf, None
            self._lay_out()
            self.put_cursor(self.cursor)
            # The eye is on the cursor, so that keeps its line of the window where it can.
            top = max(int(self._branches.rows[self.cursor]) - row, 0)
            self.scroll_to(y=top, animate=False, immediate=True)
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
        if self._fitted and self.outer_size.height:
            self._folded = folds_to_fit(view.tree, self._rows_in_sight(), leaf=self._found)
        if self._named != (naming := (view.tree, view.labels, view.marks, width, frozenset(self._folded))):
            self._named = naming
            self._name_tips(width)
        self._letter_width = 0 if view.groups is None else len(group_letter(int(view.groups.max())))
        self._margin = self._label_width + self._mark_width + self._letter_width + 3
        length = max(width - self._margin - 3, 4) * self._zoom
        drawing = view.tree, view.scale, view.roots, self._style, length, frozenset(self._folded)
        if self._drawn != drawing:
            self._drawn, self._axis, self._length = drawing, Axis(view), length
            columns = scaled_columns(view, self._axis, length)
            self._branches = Branches(view.tree, columns, self._style, self._folded)
            self._tip_starts = view.tree.starts[self._branches.tips]
            self._ruler = ruler(self._axis, length, length + 2)
        self._size_used = self.outer_size
        self._colour_nodes()
        self.rows_apart = self._branches.spacing
        self._cut_column = NOBODY
        if view.cut_level is not None:
            self._cut_column = round(float(self._axis.place(np.array([view.cut_level]))[0]) * (length - 1))
        self.virtual_size = Size(self._margin + length + 2, self._branches.height + self.head)

    def _rows_in_sight(self) -> int:
        lines = self.outer_size.height - self.head - (self._zoom > 1)
        return max((lines + 1) // 2 if self._style.double_spaced else lines, 2)

    def _name_tips(self, width: int) -> None:
        """Give each leaf and fold its label, and the level of the marking factor under a symbol."""
        view, room = self._view, min(max(width // 4, 12), 32)
        self._names = dict(enumerate(short_labels(view.labels, room)))
        self._names |= {node: fold_name(view, node, room) for node in self._folded}
        self._label_width = max(*map(cell_width, self._names.values()), _LEAST_LABEL_WIDTH)
        factor = Variable(view.mark_name, view.marks)
        continuous = is_continuous(factor, view.study_marks)
        marks = {} if continuous else level_marks(factor, view.study_marks)
        self._levels = {level: mark.number or 0 for level, mark in marks.items()}
        levels = {leaf: (level, "") for leaf, level in enumerate(view.marks)}
        levels |= {node: leading_level(view, node) for node in self._folded if view.marks}
        self._marks = {}
        for node, (level, share) in levels.items():
            number = self._levels.get(level)
            symbol = "" if number is None else UNICODE.markers[number % len(UNICODE.markers)] + " "
            self._marks[node] = f" {symbol}{shorten_middle(level, max(width // 6, 1))}{share}", number
        self._mark_width = max((cell_width(text) for text, _ in self._marks.values()), default=0)

    def _colour_nodes(self) -> None:
        """Colour each branch by its group; or without a cut, by the level that all its leaves share."""
        view, tree = self._view, self._view.tree
        if view.groups is not None:
            leaves = np.array(group_colours(view))[view.groups - 1]
        else:
            leaves = np.array([self._levels.get(level, NOBODY) for level in view.marks or view.labels])
        drawn = leaves[tree.order] if view.marks or view.groups is not None else np.full(len(leaves), NOBODY)
        changes = np.cumsum(np.diff(drawn, prepend=drawn[0]) != 0)
        alike = changes[tree.starts] == changes[tree.starts + tree.sizes - 1]
        # The last place is NOBODY's.
        self._colours = np.append(np.where(alike, drawn[tree.starts], NOBODY), NOBODY)

    def _colour(self, number: int | None) -> Style:
        return PLAIN if number is None or number == NOBODY else self.colour(number)

    def _under_cursor(self, nodes: Ints) -> np.ndarray:
        tree = self._view.tree
        offsets = tree.starts[nodes] - tree.starts[self.cursor]
        return np.asarray(
            (nodes != NOBODY) & (nodes <= self.cursor) & (offsets >= 0) & (offsets < tree.sizes[self.cursor])
        )

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._size_used != self.outer_size:  # A frame can come before the message of a new size.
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
        if self._folded and self.has_focus and len(hinted := f"{scale} · + unfolds") < self._margin - 1:
            scale = hinted
        name = "similarity" if view.index.similarity else "distance"
        if view.scale == "sqrt" or view.roots:
            name = "√distance" if view.index.similarity else "√level"
        text = self._ruler[y]
        if y == 1 and self._cut_column != NOBODY:
            text = text[: self._cut_column] + "▼" + text[self._cut_column + 1 :]
        if y == 1 and not self._style.box:
            text = text.translate(str.maketrans("─┴▼", "-+v"))
        title = " " + shorten_middle(scale if y else name, self._margin - 2 + y)
        yield pad(title, self._margin), self.part_style("accent")
        if y == 0 and left and text[left - 1 : left] != " ":
            # What is left of a number that has slid out of view would read as another number.
            text = text[:left] + text[left:].lstrip("0123456789.e+-").rjust(len(text) - left)
        yield text[left:], self.part_style("quiet")

    def _label(self, tip: int) -> Iterator[Piece]:
        if tip == NOBODY:
            yield " " * self._margin, PLAIN
            return
        view, members = self._view, self._view.tree.members(tip)
        colour = self._colour(int(self._colours[tip]))
        style = Style(italic=view.species and len(members) == 1, bold=bool(self._under_cursor(np.array(tip))))
        if tip == self.cursor:
            style += CURSOR if self.has_focus else Style(underline=True)
        yield " ", PLAIN
        yield pad(self._names[tip], self._label_width), colour + style
        mark, number = self._marks.get(tip, ("", None))
        yield pad(mark, self._mark_width), self._colour(number) if view.groups is None else PLAIN
        moved = bool(self._moved) and any(view.tree.labels[leaf] in self._moved for leaf in members.tolist())
        yield ("•" if self._style.box else "*") if moved else " ", self.part_style("accent") + BOLD
        groups = set() if view.groups is None else set(view.groups[members].tolist())
        yield pad(group_letter(*groups) if len(groups) == 1 else "", self._letter_width + 1), colour + BOLD

    def _branch(self, row: int, visible: slice) -> Iterator[Piece]:
        text, owners = self._branches.line(row)
        owners = np.pad(owners, (0, max(self._length - len(owners), 0)), constant_values=NOBODY)[visible]
        text = dash_unsupported(self._view, text.ljust(self._length)[visible], owners)
        # Each character's look: its colour from 1, doubled, plus 1 under the cursor; or one of two marks.
        looks = 2 * (self._colours[owners] + 1) + self._under_cursor(owners)
        on_cut, on_cursor = -1, -2
        if 0 <= (cut := self._cut_column - visible.start) < len(text) and text[cut] == " ":
            text, looks[cut] = text[:cut] + ("┊" if self._style.box else ":") + text[cut + 1 :], on_cut
        spot = self._branches.columns[self.cursor] - visible.start
        if (
            row == self._branches.rows[self.cursor]
            and 0 <= spot < len(text)
            and self.cursor not in self._folded
        ):
            looks[spot] = on_cursor
        changes = (np.flatnonzero(np.diff(looks)) + 1).tolist()
        for start, end in pairwise([0, *changes, len(text)] if text else []):
            look, piece = int(looks[start]), text[start:end]
            if look < 0:
                style = self.part_style("quiet") if look == on_cut else self.part_style("accent") + CURSOR
            elif look % 2:
                colour = self.colour(look // 2 - 1) if look > 1 else self.part_style("accent")
                piece, style = piece.translate(_HEAVY), colour + BOLD
            else:
                style = self._colour(look // 2 - 1)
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

    def action_step(self, across: int, down: int) -> None:
        tree, count = self._view.tree, len(self._view.labels)
        is_tip = self.cursor < count or self.cursor in self._folded
        if down and is_tip:
            self.go_to(self.position + down)
        elif down:
            self._to_next_branch(down)
        elif across > 0 and tree.parents[self.cursor] >= 0:
            self.put_cursor(int(tree.parents[self.cursor]))
        elif across < 0 and self.cursor in self._folded:
            self.action_fold()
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
            tree, self._found = view.tree, order[found]
            if over := [each for each in self._folded if 0 <= found - tree.starts[each] < tree.sizes[each]]:
                self._open(max(over))
            self.cursor = self._leaf = order[found]
            self.on_resize()
        return found is not None

    def _open(self, node: int) -> None:
        """Open a branch as far as the window can show it whole."""
        tree = self._view.tree
        self._folded -= {
            each for each in self._folded if 0 <= tree.starts[each] - tree.starts[node] < tree.sizes[node]
        }
        self._folded |= folds_to_fit(tree, self._rows_in_sight(), node, self._found)

    def action_fold(self) -> None:
        tree, self._fitted, self._found = self._view.tree, False, None
        if self.cursor in self._folded:
            self._open(self.cursor)
            self._lay_out()
            for end in (tree.sizes[self.cursor] - 1, 0):
                self.reveal(self._tip_place(tree.starts[self.cursor] + end) * self.rows_apart)
        else:
            self.cursor = self.cursor if self.cursor >= len(tree.labels) else int(tree.parents[self.cursor])
            self._folded.add(self.cursor)
        self.on_resize()

    def action_zoom(self, way: int) -> None:
        """Step between the whole tree, every leaf, and an axis stretched about the cursor's fusion."""
        if self._zoom == 1 and (way < 0 or self._folded):
            self._folded, self._fitted, self._every_leaf, self._found = set(), way < 0, way > 0, None
        else:
            self._zoom = min(int(self._zoom * 2.0**way), _MOST_ZOOM)
        self._lay_out()
        node = self.cursor if self.cursor >= len(self._view.labels) else self._view.tree.parents[self.cursor]
        left = int(self._branches.columns[node]) - (self.window.width - self._margin) // 2
        self.scroll_to(x=max(left, 0), animate=False, force=True)
        self.on_resize()
