"""Joining the columns of a species file to a table, by name."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from compahtui.core.data.matching import merged_factors
from compahtui.core.data.species_lists import listed_rows, nearest_names, respelling
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.data.variables import is_missing, level_key, loose_key
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.formats.species_list import SpeciesList

WARNINGS = {
    "species-unmatched": "The species file has no row for some species, which get no value from it.",
    "species-disagree": "The species file and the table give one column different values, and both are kept.",
}
_MOST_SOUGHT = 200


class Unmatched(NamedTuple):
    taxon: str
    percent: float
    """Of all the individuals."""
    nearest: str


@dataclass(frozen=True)
class SpeciesMatch:
    """How the final table's taxa were found in the species file."""

    origin: str
    columns: Labels
    by_genus: Labels
    """The species that took the values of their genus."""
    unmatched: tuple[Unmatched, ...]
    """The most abundant first."""


@dataclass(frozen=True, eq=False)
class SpeciesFile:
    """A list of species, and how names are to be found in it."""

    name: str
    listing: SpeciesList
    genus: bool
    before: Labels
    """The columns that described the species without it."""

    def joined(self, table: Table, *, replacing: bool = False) -> tuple[Table, list[Notice]]:
        """Return the table with the file's columns, which fill the gaps in any that it has already."""
        rows = listed_rows(table.species, self.listing.names, genus=self.genus)[0]
        taxonomy, differing = dict(table.taxonomy), {}
        for heading in self.listing.columns:
            theirs = tuple(
                self._value(heading, name, own) for name, own in zip(table.species, rows, strict=True)
            )
            known = next((name for name in taxonomy if loose_key(name) == loose_key(heading)), heading)
            pairs = list(zip(taxonomy.get(known, theirs), theirs, strict=True))
            if not replacing and any(
                len({loose_key(level_key(text)) for text in pair} - {""}) > 1 for pair in pairs
            ):
                differing[known] = theirs
            else:
                taxonomy[known] = tuple(ours if is_missing(new) else new for ours, new in pairs)
        merged = merged_factors(taxonomy, differing)
        message = (
            f"{self.name} and the table disagree on {listed(list(differing))} for some species. The file's "
            f"values are kept as {listed(list(merged)[len(taxonomy) :])}."
        )
        return replace(table, taxonomy=merged), [Notice("species-disagree", message)] * bool(differing)

    def _value(self, heading: str, species: str, rows: list[int]) -> str:
        texts = self.listing.columns[heading]
        filled = list({level_key(texts[row]): row for row in rows if not is_missing(texts[row])}.values())
        if len(filled) > 1:
            places = [
                f'"{texts[row]}" for {self.listing.names[row]} in row {row + self.listing.first_row:,}'
                for row in filled[:2]
            ]
            raise DataError(
                f"{self.name} gives {species} two values of {heading}: {listed(places)}. Keep one of the "
                f"rows, or give the species one of those names exactly, with {ref('rename')}."
            )
        return texts[filled[0]] if filled else ""

    def match(self, table: Table) -> SpeciesMatch:
        """Return the account of the final table. A family that has its species' values lacks nothing."""
        rows, by_genus = listed_rows(table.species, self.listing.names, genus=self.genus)
        added = [texts for name, texts in table.taxonomy.items() if name not in self.before]
        totals = np.abs(table.values).sum(axis=0)
        order = [
            place
            for place in np.argsort(-totals, kind="stable").tolist()
            if totals[place] and not rows[place] and all(is_missing(texts[place]) for texts in added)
        ]
        names, percent = pick(table.species, order), (100 * totals[order] / totals.sum()).tolist()
        nearest = nearest_names(names[:_MOST_SOUGHT], self.listing.names) + [""] * len(names)
        origin = f"sheet {self.listing.sheet} of {self.name}" if self.listing.sheet else self.name
        unmatched = tuple(map(Unmatched, names, percent, nearest))
        return SpeciesMatch(origin, tuple(self.listing.columns), by_genus, unmatched)

    def unmatched_notices(self, unmatched: tuple[Unmatched, ...]) -> list[Notice]:
        """Return a warning of the taxa that the list lacks, with what would match them."""
        if not unmatched:
            return []
        shown = [
            f"{name} ({percent:.3g}%{f'; nearest: {near}' * bool(near)})" for name, percent, near in unmatched
        ]
        message = (
            f"{self.name} has no row for {counted(len(shown), 'taxon', 'taxa')}, with "
            f"{sum(each.percent for each in unmatched):.3g}% of the individuals: {listed(shown, 4)}."
        )
        if spelt := next(
            (f"{name}={near}" for name, _, near in unmatched if near and respelling(name, [near])), None
        ):
            message += f" If a nearest name is the same taxon, use it, as with {ref('rename', spelt)}."
        names = tuple(each.taxon for each in unmatched)
        if not (helped := listed_rows(names, self.listing.names, genus=True)[1]):
            return [Notice("species-unmatched", message)]
        message += f" {ref('match_genus', True)} gives {len(helped):,} of them the values of their genus."
        return [Notice("species-unmatched", message, Fix("Use their genus", {"match_genus": True}))]
