"""Selecting samples and species, by name, by pattern or by what describes them."""

from collections.abc import Iterable, Sequence

import numpy as np

from compahtui.core.data.conditions import Condition, about, fitting, meeting
from compahtui.core.data.matching import suggestion
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.table import Factors, Labels, Table
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref


def with_label(columns: Factors, name: str, labels: Labels) -> Factors:
    """Return the columns with the labels as one more, unless a column already has that name."""
    return columns if name.casefold() in map(str.casefold, columns) else {**columns, name: labels}


def sort_conditions(
    data: Data, conditions: Sequence[str], others: Iterable[str] = ()
) -> tuple[list[str], list[str]]:
    """Return the conditions on the samples, and those on the species. A factor wins a name that both have.

    `others` are more columns to offer, if a condition names none.
    """
    of_samples = about(conditions, [*data.factors, "Sample"])
    described = [*data.taxonomy, "Species"] if isinstance(data, Table) else []
    of_species = [text for text in about(conditions, described) if text not in of_samples]
    for text in conditions:
        if text not in of_samples and text not in of_species:
            known = ", ".join([*data.factors, "Sample (the label)", *described, *others])
            raise DataError(
                f'There is no factor "{Condition.parse(text).name}". Choose from: {known}. '
                f"Or add one with {ref('factor')} or {ref('factors_file')}."
            )
    return of_samples, of_species


def samples_where(data: Data, conditions: Sequence[str]) -> tuple[Data, list[Notice]]:
    """Return the samples that meet the conditions, and any warnings. "Sample" stands for the label."""
    meets, notices = meeting(conditions, with_label(data.factors, "Sample", samples_of(data)))
    kept = np.flatnonzero(meets)
    return data.keep_samples(kept) if isinstance(data, Table) else data.keep_items(kept), notices


def species_where(table: Table, conditions: Sequence[str]) -> tuple[Table, list[Notice]]:
    """Return the species that meet conditions on the columns that describe them, and any warnings.

    "Species" stands for the name.
    """
    meets, notices = meeting(conditions, with_label(table.taxonomy, "Species", table.species), "species")
    return table.keep_species(meets), notices


def species_named(species: Labels, name: str) -> list[str]:
    """Return the species of this name or, if there is none, those that fit it as a pattern."""
    alike = [each for each in species if each.casefold() == name.strip().casefold()]
    if found := [name] if name in species else alike or fitting(name, species):
        return found
    if "*" in name or "?" in name:
        raise DataError(f'No species fits "{name}". {suggestion(name.strip("*?"), species)}')
    raise DataError(f'There is no species "{name}". {suggestion(name, species)}')


def choose_species(table: Table, keep: Sequence[str], leave_out: Sequence[str]) -> Table:
    """Return the table with only the species in `keep` (all, if it is empty), less those in `leave_out`."""
    wanted, unwanted = (
        {each for name in names for each in species_named(table.species, name)} for names in (keep, leave_out)
    )
    kept = np.array([(name in wanted or not keep) and name not in unwanted for name in table.species])
    if not kept.any():
        raise DataError("Every species is left out. Keep at least one.")
    return table.keep_species(kept)
