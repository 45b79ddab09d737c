"""The dendrogram as a figure: on its own, or along one side of a shade plot."""

import numpy as np

from compahtui.core.data.table import pick
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.render.axis import Axis
from compahtui.render.figures.leaves import Edge, draw_groups, draw_labels, draw_marks, group_inks, pitch_for
from compahtui.render.figures.lettering import text_width, wrapped
from compahtui.render.figures.page import Layout, Legend, LegendEntry, Page
from compahtui.render.figures.style import GREY, INK
from compahtui.render.views import TreeView

_DASHES = (0, (2.2, 1.4))
_CUT_DASHES = (0, (6, 2, 1, 2))
_LONG = 500
"""A tree longer than this has its axis at both ends."""


def draw_tree(view: TreeView, layout: Layout) -> Page:
    """Leaves at the left, from the top down, as in the app and the report; or upright, along the bottom."""
    count, upright = len(view.labels), layout.look.upright
    pitch = pitch_for(count, 18 if count <= 10 else 13, layout, across=upright)
    breadth = count * pitch
    if upright:
        length = min(float(np.clip(0.45 * breadth, 120, 240 * layout.scale)), layout.height or np.inf)
        page = Page(layout, breadth, length, needs_width=True)
        edge = Edge(page, across=True, offset=length, direction=-1, pitch=pitch)
    else:
        length = layout.width or layout.scale * (220.0 if count <= 10 else 280.0 if count <= 150 else 380.0)
        page = Page(layout, length, breadth)
        edge = Edge(page, across=False, offset=0, direction=1, pitch=pitch)
    keys = draw_branches(edge, view, length)
    near, far = (-4, -1), (breadth + 4, 1)
    for at, side in (near, far) if breadth > _LONG else (near,) if upright else (far,):
        draw_ruler(edge, view, length, at, side, page.size)

    margin = Edge(page, upright, edge.offset, 1 if upright else -1, pitch).moved(2)
    margin = margin.moved(draw_marks(margin, view) + 1 if view.marks else 2)
    taken = draw_labels(margin, pick(view.labels, view.tree.order), view.species)
    if view.groups is not None:
        draw_groups(margin.moved(taken + 5 if taken else 0), view)
    if keys:
        page.keys.append(Legend("", keys))
    return page


def draw_branches(edge: Edge, view: TreeView, length: float) -> list[LegendEntry]:
    """Draw the branches outward from the edge, with the cut. Gives what the legend must explain."""
    tree, count, axis = view.tree, len(view.labels), Axis(view)
    outward = np.concatenate([np.zeros(count), axis.place(tree.levels) * length])
    (along, groups), inks = _node_places(view), group_inks(edge.page, view)
    edge.cover(length + 1)
    width = float(np.clip(edge.pitch / 9, 0.3, 1.0))

    # Each node but the root is drawn as an elbow: out to its parent's level, then along to its parent.
    nodes = np.arange(2 * count - 2)
    parents, gaps = tree.parents[nodes], np.full(len(nodes), np.nan)
    elbows_along = np.column_stack([along[nodes], along[nodes], along[parents], gaps])
    elbows_outward = np.column_stack([outward[nodes], outward[parents], outward[parents], gaps])
    dashed = np.zeros(len(nodes), dtype=bool) if view.supported is None else ~view.supported[parents - count]
    for group, is_dashed in sorted(set(zip(groups[parents].tolist(), dashed.tolist(), strict=True))):
        chosen = (groups[parents] == group) & (dashed == is_dashed)
        edge.line(
            elbows_along[chosen].ravel(),
            elbows_outward[chosen].ravel(),
            color=inks[group - 1] if group and inks else INK,
            linewidth=width,
            linestyle=_DASHES if is_dashed else "-",
            solid_joinstyle="miter",
        )

    def key(text: str, **style: object) -> LegendEntry:
        return LegendEntry([(text, False)], [style])

    keys = []
    if view.supported is not None:
        keys.append(key("SIMPROF: significant", color=INK, lw=1))
        keys.append(key("Not split by SIMPROF", color=INK, lw=1, ls=_DASHES))
    if len(turned := count + np.flatnonzero(tree.reversals)):
        ring = {
            "linestyle": "none",
            "marker": "o",
            "markersize": 3.5 * width,
            "mfc": "white",
            "mec": INK,
            "mew": 0.7,
        }
        edge.line(along[turned], outward[turned], **ring)
        keys.append(key("Reversal", **{**ring, "markersize": 3.5}))
    # A cut beyond either end of the axis has no true place on it.
    if view.cut_level is not None and 0 < (cut := axis.place(np.array([view.cut_level]))[0]) < 1:
        edge.line(
            np.array([-0.5, count - 0.5]), cut * length, color=GREY, linewidth=0.7, linestyle=_CUT_DASHES
        )
        reading = axis.factor * float(axis.number_at(np.array([cut]))[0])
        text = np.format_float_positional(reading, precision=3, fractional=False, trim="-")
        keys.append(key(f"Cut at {text}", color=GREY, lw=0.7, ls=_CUT_DASHES))
    return keys


def _node_places(view: TreeView) -> tuple[Floats, Ints]:
    """For each node, its place among the leaves, and the group that holds all of it, or else 0."""
    tree, count = view.tree, len(view.labels)
    along = tree.starts[:count].astype(float).tolist()
    groups = [0] * count if view.groups is None else view.groups.tolist()
    for first, second in tree.children.tolist():
        along.append((along[first] + along[second]) / 2)
        groups.append(groups[first] if groups[first] == groups[second] else 0)
    return np.array(along), np.array(groups, dtype=np.intp)


def draw_ruler(edge: Edge, view: TreeView, length: float, at: float, side: int, size: float) -> None:
    """The tree's axis, `at` points along the edge, with its numbers farther on (`side` 1) or back (−1)."""

    def items(*beyond: float) -> Floats:
        return np.array([(at + side * each) / edge.pitch - 0.5 for each in beyond])

    axis, free_from, widest = Axis(view), -np.inf, size
    edge.line(items(0, 0), np.array([0, length]), color=INK, linewidth=0.6)
    # A log axis gets round numbers only where its ticks have room to shift.
    most = min(int(length / ((2.5 if edge.across else 4.2) * size)) + 1, 5 if view.scale == "log10" else 11)
    for place, text in axis.ticks(max(most, 5)):
        reach = (size if edge.across else text_width(text, size)) / 2 + 1.5
        if place * length - reach >= free_from:
            edge.line(items(0, 3), place * length, color=INK, linewidth=0.6)
            x, y = map(float, edge.points(items(5.5 + (0 if edge.across else size / 2))[0], place * length))
            edge.page.write(
                x, y, text, ("left" if side > 0 else "right") if edge.across else "center", size=size
            )
            free_from = place * length + reach
            widest = max(widest, text_width(text, size)) if edge.across else size
    lines = wrapped([(axis.title, False)], size + 1, max(1.15 * length, 8 * size))
    for number, line in enumerate(lines[::side]):
        x, y = map(float, edge.points(items(10 + widest + (0.6 + 1.3 * number) * size)[0], length / 2))
        edge.page.write(x, y, line, "center", size=size + 1, upright=edge.across)
