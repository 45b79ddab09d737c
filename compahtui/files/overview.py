"""Which species are in which file or sheet, as views."""

import numpy as np

from compahtui.core.data.combining import SOURCE
from compahtui.core.data.pooling import sum_rows
from compahtui.core.data.table import Table, positions_of
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import listed
from compahtui.files.opening import Opened
from compahtui.render.views import Cell, Listing


def source_totals(opened: Opened, table: Table) -> Floats:
    """Sources × species: each species' total in each part of `table`, which has all the samples."""
    labels = tuple(part.label for part in opened.parts)
    if len(labels) < 2:
        return sum_rows(table.values, np.zeros(len(table.samples), dtype=np.intp), 1)
    return sum_rows(table.values, positions_of(table.factors[SOURCE], labels), len(labels))


def total_cells(totals: Floats) -> list[Cell]:
    """A species' totals, with a blank where it is absent."""
    return [None if not total else int(total) if total.is_integer() else total for total in totals.tolist()]


def uncounted_note(table: Table) -> str:
    """Why the sources hold fewer species than the table lists; empty if they do not."""
    absent = [
        name
        for name, found in zip(table.species, np.count_nonzero(table.values, axis=0), strict=True)
        if not found
    ]
    if not absent:
        return ""
    return (
        f"{len(table.species) - len(absent):,} of the {len(table.species):,} species are counted here, "
        f"since no sample has {listed(absent, 3)}."
    )


def sources_views(opened: Opened) -> list[Listing]:
    """The size of each part, and each species' total in each, under the final names. None for a matrix."""
    whole, named = (opened.as_read or opened).data, opened.unselected
    if not isinstance(named, Table) or not opened.parts:
        return []
    # A rule may have replaced the factor Source.
    totals = source_totals(opened, Table(named.values, named.samples, named.species, whole.factors))
    found = totals != 0
    alone = found & (found.sum(axis=0) == 1)
    sizes: list[list[Cell]] = [
        [
            part.label,
            part.source.name + (f", sheet {part.settled.sheet}" if part.reading.sheets else ""),
            whole.factors[SOURCE].count(part.label) if len(opened.parts) > 1 else len(named.samples),
            int(found[place].sum()),
            int(alone[place].sum()),
            *total_cells(totals[place].sum(keepdims=True)),
        ]
        for place, part in enumerate(opened.parts)
    ]
    everywhere = found.all(axis=0).tolist()
    order = sorted(
        range(len(everywhere)), key=lambda each: (everywhere[each], named.species[each].casefold())
    )
    return [
        Listing(
            "Sources",
            ("Source", "File", "Samples", "Species", "Only here", "Total"),
            sizes,
            tuple(filter(None, [uncounted_note(named)])),
        ),
        Listing(
            "Species by source",
            ("Species", *(part.label for part in opened.parts)),
            [[named.species[each], *total_cells(totals[:, each])] for each in order],
            ("Each species' total. Those that some source lacks come first.",),
        ),
    ]
