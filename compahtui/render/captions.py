"""The caption of a figure: what it shows, and all that is kept out of the image."""

import numpy as np

from compahtui.core.words import counted, group_letter
from compahtui.render.axis import Axis
from compahtui.render.views import Chart, Drawable, NumberGrid, TreeView, TwoWay

_BOXES = (
    "Boxes show the median and quartiles, and whiskers the farthest value within 1.5 interquartile ranges."
)


def figure_caption(view: Drawable) -> str:
    """A paragraph to stand under the view's figure."""
    if isinstance(view, Chart):
        word = "by" if view.categories else "against"
        plain = (
            f"{view.y_label} {word} {view.x_label}." if view.x_label and view.y_label else f"{view.title}."
        )
        text = view.caption or " ".join([plain, *view.notes])
        boxed = any(series.kind == "boxes" for each in (view, *view.panels) for series in each.series)
        return f"{text} {_BOXES}" if boxed and "quartile" not in text else text
    if isinstance(view, TreeView):
        return " ".join([f"Dendrogram of {_leaves(view)} by {_index(view)}.", *_on_tree(view)])
    if isinstance(view, TwoWay):
        return _two_way_caption(view)
    return _heat_map_caption(view)


def _leaves(view: TreeView) -> str:
    return counted(len(view.labels), "species" if view.species else "sample")


def _index(view: TreeView) -> str:
    return view.method or Axis(view).title


def _on_tree(view: TreeView) -> list[str]:
    sentences = []
    if view.groups is not None and (count := int(view.groups.max())) > 1:
        found = (
            "that SIMPROF found" if view.supported is not None and view.cut_level is None else "of the cut"
        )
        sentences.append(f"Bars mark the {count:,} groups {found}, A to {group_letter(count)}.")
    if view.supported is not None:
        sentences.append("Dashed branches are splits that SIMPROF did not support.")
    if view.marks:
        sentences.append(f"Leaves are marked by {view.mark_name}.")
    if np.any(view.tree.reversals):
        sentences.append("A ring marks a fusion that is closer than one inside it.")
    return sentences


def _two_way_caption(view: TwoWay) -> str:
    samples, species = view.samples, view.species
    sentences = [
        f"Shade plot of {_leaves(species)} in {_leaves(samples)}.",
        view.note,
        f"Shading shows {view.value_name[0].lower()}{view.value_name[1:]}"
        + ("" if "bundance" in view.value_name else " of abundance")
        + "; white is absent.",
        f"Samples are clustered by {_index(samples)}; species by {_index(species)}.",
        *_on_tree(samples),
        *_on_tree(species),
    ]
    return " ".join(filter(None, sentences))


def _heat_map_caption(view: NumberGrid) -> str:
    rows, columns = len(view.row_labels), len(view.column_labels)
    shown = f"{rows:,} × {columns:,} values ({view.title.lower()})"
    if view.corner == "Sample":
        shown = f"the {view.title.lower()} values of {columns:,} species in {counted(rows, 'sample')}"
    elif view.row_labels == view.column_labels:
        shown = f"the {rows:,} × {rows:,} {view.title.lower()}"
    way = "higher" if view.shade_range[0] <= view.shade_range[1] else "lower"
    return " ".join([f"Heat map of {shown}. Darker cells hold {way} values.", *view.notes])
