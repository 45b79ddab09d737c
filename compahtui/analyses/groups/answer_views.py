"""What stands under the finding: the pairs with their leading species, and a small ordination."""

import numpy as np

from compahtui.analyses.findings import design_note, plural
from compahtui.analyses.groups.replicates import DIFFERENCES, DesignTests
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.marking import study_marks
from compahtui.analyses.readings import cell
from compahtui.analyses.scatter import plane
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.data.variables import Variable
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import axis_signs, leading_eigen
from compahtui.core.stats.simper import typical_species
from compahtui.render.views import Cell, Chart, Listing, Series

ORDINATION = "Ordination"


def differences_listing(found: DesignTests, table: Table | None) -> Listing:
    """Return each pair's test, with the species that each side has most more of."""
    factor, rows = found.design.variables[found.term.key], list[list[Cell]]()
    corrected = {pair.levels: pair.p for pair in found.findings[0].pairs}
    for pair in found.pairs:
        test = pair.test
        row: list[Cell] = [" v ".join(pair.levels), cell(test.leading_f) if test else None]
        row.append(corrected.get(pair.levels, cell(pair.holm)))
        if table:
            first, second = (factor.codes == factor.levels.index(level) for level in pair.levels)
            typical = typical_species(table.values[first | second], second[first | second].astype(np.intp), 1)
            row += ["".join(pick(table.species, each)) for each in typical]
        rows.append(row)
    headings = (
        "Pair",
        "F",
        "p (Holm)" if len(rows) > 1 else "p",
        *("More in the first", "More in the second") * bool(table),
    )
    notes = [design_note(found.design)]
    if len(rows) > 1:
        notes.append(
            "Each row is the same PERMANOVA on that pair alone; p is corrected for the number of pairs."
        )
    caption = f"Differences between the {plural(factor.name)}, by PERMANOVA of {found.term.replicates}."
    return Listing(DIFFERENCES, headings, rows, tuple(notes), caption=caption)


def ordination_chart(
    inputs: Inputs, products: Floats, labels: Labels, groups: Variable, index_title: str
) -> Chart:
    """Return the samples' first two principal coordinates, marked by group."""
    eigenvalues, vectors = leading_eigen(products, 2)
    scores = vectors * np.sqrt(eigenvalues)
    x, y = plane(scores * axis_signs(scores))
    series = []
    for level, mark in study_marks(inputs, groups).items():
        members = np.flatnonzero(groups.codes == groups.levels.index(level))
        series.append(
            Series(level, "points", x[members], y[members], labels=pick(labels, members), colour=mark)
        )
    caption = f"Principal coordinates of the samples ({index_title}), marked by {groups.name}."
    return Chart(
        ORDINATION, "PCoA 1", "PCoA 2", tuple(series), equal_aspect=True, caption=caption, point_labels="off"
    )
