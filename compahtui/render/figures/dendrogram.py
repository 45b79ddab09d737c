"""The dendrogram as a figure: on its own, or along one side of a shade plot."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D

from compahtui.core.data.table import pick
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.render.axis import Axis
from compahtui.render.figures.leaves import STRIP, Edge, draw_groups, draw_labels, draw_marks, pitch_for
from compahtui.render.figures.page import Page, text_width
from compahtui.render.figures.style import GREY, INK, TYPE_SIZE, colour
from compahtui.render.views import TreeView

_DASHES = (0, (2.2, 1.4))
_CUT_DASHES = (0, (6, 2, 1, 2))
_TALL = 480
"""A tree taller than this has its axis at both ends."""


def draw_tree(view: TreeView) -> Page:
    """Leaves at the left, from the top down, as in the app and the report."""
    count, order = len(view.labels), view.tree.order
    pitch = pitch_for(count, widest=18 if count <= 10 else 13)
    length = 220.0 if count <= 10 else 280.0 if count <= 150 else 380.0
    page = Page(length, count * pitch)
    edge = Edge(page, across=False, offset=0, direction=1, pitch=pitch)
    keys = draw_branches(edge, view, length)
    draw_ruler(edge, view, length, count * pitch + 4, side=1)
    if count * pitch > _TALL:
        draw_ruler(edge, view, length, -4, side=-1)

    margin = Edge(page, across=False, offset=-2, direction=-1, pitch=pitch)
    if view.marks:
        draw_marks(margin, view)
    margin = margin.moved(STRIP + 1 if view.marks else 2)
    taken = draw_labels(margin, pick(view.labels, order), view.species)
    if view.groups is not None:
        draw_groups(margin.moved(taken + 5), view.groups[order])
    page.add_legend(keys)
    return page


def draw_branches(edge: Edge, view: TreeView, length: float) -> list[tuple[Artist, str]]:
    """Draw the branches outward from the edge, with the cut. Gives what the legend must explain."""
    tree, count, axis = view.tree, len(view.labels), Axis(view)
    outward = np.concatenate([np.zeros(count), axis.place(tree.levels) * length])
    along, groups = _node_places(view)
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
            color=colour(group - 1) if group else INK,
            linewidth=width,
            linestyle=_DASHES if is_dashed else "-",
            solid_joinstyle="miter",
        )

    keys: list[tuple[Artist, str]] = []
    if view.supported is not None:
        keys.append((Line2D([], [], color=INK, lw=1), "SIMPROF: significant"))
        keys.append((Line2D([], [], color=INK, lw=1, ls=_DASHES), "Not split by SIMPROF"))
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
        keys.append(
            (Line2D([], [], ls="none", marker="o", ms=3.5, mfc="white", mec=INK, mew=0.7), "Reversal")
        )
    # A cut beyond either end of the axis has no true place on it.
    if view.cut_level is not None and 0 < (cut := axis.place(np.array([view.cut_level]))[0]) < 1:
        edge.line(
            np.array([-0.5, count - 0.5]), cut * length, color=GREY, linewidth=0.7, linestyle=_CUT_DASHES
        )
        reading = float(axis.number_at(np.array([cut]))[0])
        text = np.format_float_positional(reading, precision=3, fractional=False, trim="-")
        keys.append((Line2D([], [], color=GREY, lw=0.7, ls=_CUT_DASHES), f"Cut at {text}"))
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


def draw_ruler(
    edge: Edge, view: TreeView, length: float, at: float, side: int, size: float = TYPE_SIZE
) -> None:
    """The tree's axis, `at` points along the edge, with its numbers farther on (`side` 1) or back (−1)."""

    def items(*beyond: float) -> Floats:
        return np.array([(at + side * each) / edge.pitch - 0.5 for each in beyond])

    def write(beyond: float, outward: float, text: str, size: float) -> None:
        x, y = edge.points(items(beyond)[0], outward)
        edge.page.write(float(x), float(y), text, "center", size=size, upright=edge.across)

    axis = Axis(view)
    edge.line(items(0, 0), np.array([0, length]), color=INK, linewidth=0.6)
    free_from = -np.inf
    # A log axis gets round numbers only where its ticks have room to shift.
    most = min(int(length / (4.2 * size)) + 1, 5 if view.scale == "log10" else 11)
    for place, text in axis.ticks(max(most, 5)):
        reach = text_width(text, size) / 2 + 1.5
        if place * length - reach >= free_from:
            edge.line(items(0, 3), place * length, color=INK, linewidth=0.6)
            write(5.5 + size / 2, place * length, text, size)
            free_from = place * length + reach
    write(10 + 1.6 * size, length / 2, axis.title, size + 1)
