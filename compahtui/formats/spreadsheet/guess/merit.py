"""How much a plan's result would look like a community table.

Merits are points, which only serve to compare the readings of one file. A community table has many species
with the names of taxa, each once; several samples; and values that are often zero, and never negative.
"""

import math

import numpy as np

from compahtui.formats.spreadsheet.cells import TEXT
from compahtui.formats.spreadsheet.grid import block, spread
from compahtui.formats.spreadsheet.guess.vocabulary import (
    SAMPLE_NAMES,
    SPECIES_NAMES,
    Meaning,
    is_latin,
    is_taxon,
    meaning,
    share,
    speaks_of_measurement,
)
from compahtui.formats.spreadsheet.plan import Plan, Role

CLOSE = 1.5
"""A reading within this of the best is nearly as likely."""
MATRIX_MERIT = 7.0


def merit(plan: Plan) -> float:
    rows, columns = plan.rows.having(Role.COUNTS), plan.columns.having(Role.COUNTS)
    some_rows, some_columns = spread(rows, 400), spread(columns, 400)
    values = np.nan_to_num(plan.grid.rough_numbers(some_rows, some_columns))
    if plan.shape == "long":
        names, naming = [plan.rows.headings[row] for row in rows.tolist()], plan.species
        keys = plan.columns.joined(plan.columns.labels, rows)
        samples, unfit = len(set(keys)), keys.count("") / len(keys)
        filled = len(set(zip(keys, names, strict=True))) / samples / len(set(names))
        zeros = 1 - filled * (float((values != 0).mean()) if values.size else 1)
    else:
        by_rows = plan.samples_in == "rows"
        side, lines = (plan.columns, columns) if by_rows else (plan.rows, rows)
        names = [side.headings[line] or str(line) for line in lines.tolist()]
        naming = [] if by_rows else plan.columns.labels
        samples = len(rows if by_rows else columns)
        # Species that would be summed as repeats, and samples that are headed as measurements.
        unfit = 1 - len(set(names)) / len(names)
        unfit += (
            0 if by_rows else share(_is_measured, [plan.columns.headings[k] for k in some_columns.tolist()])
        )
        zeros = float((values == 0).mean())
    species = list(dict.fromkeys(names))
    headed = any(meaning(plan.columns.headings[line]) in SPECIES_NAMES for line in naming)
    text = (block(plan.grid.kinds, some_rows, some_columns) == TEXT).sum() / max(values.size, 1)
    # Many rows make a large table of any sheet, which is no merit unless it has species too.
    size = min(2, math.log2(samples) / 1.5) + min(3, math.log2(1 + samples * len(species) * (1 - zeros)) / 3)
    return float(
        min(3, 4 * share(is_taxon, species) + share(is_latin, species) + 2 * headed)
        + min(3.5, math.log2(len(species)) / 2)
        + size * min(1, 0.4 + len(species) / 10)
        - 3 * (samples == 1)
        + min(1.5, 6 * zeros)
        + 0.5 * (values == np.round(values)).all()
        - (values < 0).any()
        - 5 * unfit
        - min(3, 20 * text)
        + plan.support
    )


def _is_measured(heading: str) -> bool:
    may_name = (Meaning.NONE, *SAMPLE_NAMES, Meaning.REPLICATE, Meaning.DESIGN)
    return meaning(heading) not in may_name or speaks_of_measurement(heading)
