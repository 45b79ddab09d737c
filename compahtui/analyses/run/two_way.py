"""The two-way table: samples in the order of their tree against species in the order of theirs."""

from dataclasses import replace

import numpy as np

from compahtui.analyses.run.grouping import Grouping, tree_view
from compahtui.core.data.table import Table, positions_of
from compahtui.core.errors import DataError
from compahtui.core.options import Options
from compahtui.core.pipeline import Pipeline, analyse
from compahtui.render.views import TreeView, TwoWay


def two_way(pipeline: Pipeline, view: TreeView, top: int) -> TwoWay:
    """Return the shade plot along the run's tree, `view`, and a UPGMA tree of the table's other side."""
    if pipeline.prepared is None:
        raise DataError(
            "A two-way table shows the species' abundances, and a distance matrix has none. Open the table."
        )
    prepared, options = pipeline.prepared, pipeline.options
    table = prepared.transformed.keep_samples(
        positions_of(prepared.standardized.samples, prepared.transformed.samples)
    )
    table = table.keep_species(positions_of(prepared.standardized.species, table.species))
    name = options.transformation.title if options.trans else "Abundance"
    if options.r_mode:
        samples, species = _other_tree(table, "q", "bray-curtis"), view
    else:
        largest = np.argsort(-np.abs(table.values).sum(axis=0), kind="stable")[:top]
        table = table.keep_species(np.sort(largest))
        samples, species = view, _other_tree(table, "r", "percent-similarity")
    if not set(species.tree.labels) <= set(table.species):
        raise DataError("The dummy species has no place in a two-way table. Run without it.")
    table = table.keep_samples(positions_of(samples.tree.labels, table.samples))
    values = table.keep_species(positions_of(species.tree.labels, table.species)).values
    if not options.trans and values.min() >= 0:
        # Raw counts would leave all but the dominant species white.
        values, name = np.sqrt(values), "Square root of abundance"
    shown, every = len(species.labels), len(prepared.standardized.species)
    note = f"The {shown:,} most abundant of {every:,} species." if shown < every else ""
    return TwoWay("Two-way", values, name, samples, species, note)


def _other_tree(table: Table, mode: str, index: str) -> TreeView:
    options = Options(mode=mode, simopt=index if table.values.min() >= 0 else "euclidean")
    tree = analyse(table, options).tree
    assert tree
    return replace(
        tree_view(tree, options, Grouping(), {}, None), title="Species" if mode == "r" else "Samples"
    )
