"""The table under the finding: the pairs, with their leading species."""

import numpy as np

from compahtui.analyses.findings import design_note, plural
from compahtui.analyses.groups.replicates import DIFFERENCES, DesignTests
from compahtui.analyses.readings import cell
from compahtui.core.data.table import Table, pick
from compahtui.core.stats.simper import typical_species
from compahtui.render.views import Cell, Listing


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
