"""The steps from the combined table to the one that is analysed, in the order of `Selection`."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from compahtui.core.data import names, pooling, scaling, selecting
from compahtui.core.data.assignments import assigned_factors, named_samples
from compahtui.core.data.deriving import Rule, derived
from compahtui.core.data.matching import (
    as_first_named,
    matched_factors,
    merged_factors,
    suggestion,
    without_repeats,
)
from compahtui.core.data.matrix import Data, Matrix, samples_of
from compahtui.core.data.table import Factors, Labels, Table, factor_levels, find_name
from compahtui.core.data.variables import declare_levels, merge_levels, order_levels
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.files.building.measuring import OnMeasures
from compahtui.files.building.naming import read_names, with_typed_names
from compahtui.files.building.species_file import SpeciesFile, SpeciesMatch
from compahtui.files.building.stored import StoredFiles
from compahtui.files.source import Selection, Source
from compahtui.formats.archives import unpacked
from compahtui.formats.species_list import read_species_list
from compahtui.formats.spreadsheet.factor_sheet import read_factors
from compahtui.formats.vocabulary import with_meanings

WARNINGS = {"names-unused": "A names file lists none of the species."}

D = TypeVar("D", bound=Data)
_NEED_SPECIES = (
    *("tidy_names", "names_file", "rename", "species_file", "species_sheet", "keep", "leave_out"),
    *("multiply_by", "divide_by", "aggregate_by", "pool_by", "pool"),
)


@dataclass(frozen=True)
class AddedFactors:
    """Factors that were taken from another sheet."""

    names: Labels
    origin: str
    """As "sheet sites of study.xlsx"."""
    matched_by: str
    """As "site and plot"."""
    settled: Mapping[str, object]
    """The changes of the selection that leave nothing of this join to guess."""


@dataclass(eq=False)
class Steps:
    """Applies a source's selection, and keeps an account of what each step did."""

    source: Source
    files: StoredFiles
    record_columns: Factors
    spent: list[str]
    """The conditions that were applied to records."""
    sentences: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The final name of each species that has another."""
    pooled_by: Labels = ()
    averaged: tuple[str, ...] = ()
    filed_names: Mapping[str, str] = field(default_factory=dict)
    added_factors: AddedFactors | None = None
    species_file: SpeciesFile | None = None
    species_match: SpeciesMatch | None = None
    on_measures: OnMeasures = field(default_factory=OnMeasures)

    @property
    def selection(self) -> Selection:
        return self.source.selection

    def described(self, data: Data) -> Data:
        """Every sample and species, under their final names and with all their factors."""
        if isinstance(data, Table):
            data = self._with_species_file(self._named(data))
            data = replace(data, taxonomy=merge_levels(data.taxonomy, self.selection.merge_levels))
        elif wrong := [name for name in self.selection.differences() if name in _NEED_SPECIES]:
            raise DataError(
                f"{ref(wrong[0])} needs abundances, and a distance matrix has none. Open the table instead."
            )
        return replace(data, factors=with_meanings(self._factors(data)))

    def _named(self, table: Table) -> Table:
        selection = self.selection
        if not (selection.tidy_names or selection.names_file or selection.rename):
            return table
        if selection.names_file:
            path = Path(selection.names_file)
            self.filed_names = filed = read_names(self.files.read(path), Source(path).name, table.species)
            listed_keys = set(names.tidy_keys([*filed, *filed.values()]).values())
            if listed_keys.isdisjoint(names.tidy_keys(table.species).values()):
                message = (
                    f"{Source(path).name} lists none of the species. Its first column holds the old names."
                )
                self.notices.append(Notice("names-unused", message))
        renamings = with_typed_names(self.filed_names, selection, table.species, strict=not self.spent)
        final = names.final_names(table.species, renamings, tidy=selection.tidy_names)
        self.renamed = {old: new for old, new in zip(table.species, final, strict=True) if old != new}
        named = names.renamed(table, final)
        changes = listed([f"{old} → {new}" for old, new in self.renamed.items()], 12)
        left = counted(len(named.species), "species")
        self.sentences.append(f"Renamed {changes}, leaving {left}." if changes else "No name was changed.")
        return named

    def _with_species_file(self, table: Table) -> Table:
        selection = self.selection
        if not (selection.species_file or selection.species_sheet):
            return table
        origin = Source(Path(selection.species_file)) if selection.species_file else self.source
        content, rank = unpacked(self.files.read(origin.path), origin.name), selection.aggregate_by or ""
        taxa = (texts for name, texts in table.taxonomy.items() if name.casefold() == rank.casefold())
        wanted = tuple(dict.fromkeys(filter(None, (*table.species, *next(taxa, ())))))
        listing = read_species_list(content, origin.name, selection.species_sheet, wanted)
        self.species_file = SpeciesFile(origin.name, listing, selection.match_genus, tuple(table.taxonomy))
        return self._with_notices(*self.species_file.joined(table))

    def _factors(self, data: Data) -> Factors:
        selection, labels = self.selection, samples_of(data)
        factors: Factors = {**self._joined(data), **assigned_factors(selection.assign, labels)}
        factors = merge_levels(declare_levels(factors, (), selection.real_level), selection.merge_levels)
        conditions = tuple(text for text in selection.where if text not in self.spent)
        self.on_measures = OnMeasures.among(replace(data, factors=factors), selection.derive, conditions)
        rules = [text for text in selection.derive if text not in self.on_measures.rules]
        factors, notices = derived(factors, labels, rules)
        self.notices += notices
        self.sentences += [f"{rule.name} is {rule.in_words()}." for rule in map(Rule.parse, selection.derive)]
        factors = merge_levels(factors, selection.merge_levels)
        for name in selection.merge_levels:
            find_name({**factors, **getattr(data, "taxonomy", {}), **self.record_columns}, name)
        factors = {**factors, **self._assigned_to_pools(factors)}
        if lost := [name for name in named_samples(selection.assign) if name not in factors]:
            message = f"{listed(lost)} names none of the samples, and is left out. Check {ref('assign')}."
            self.notices.append(Notice("factors-unmatched", message))
        factors = declare_levels(factors, selection.category, selection.real_level)
        return order_levels(factors, selection.level_order, strict=not self.spent)

    def _joined(self, data: Data) -> Factors:
        selection = self.selection
        if not (selection.factors_file or selection.factors_sheet):
            if selection.factors_key:
                raise DataError(
                    f"{ref('factors_key')} needs {ref('factors_file')} or {ref('factors_sheet')}."
                )
            return data.factors
        origin = Source(Path(selection.factors_file)) if selection.factors_file else self.source
        content = unpacked(self.files.read(origin.path), origin.name)
        known = self._to_match_by(data)
        found = read_factors(
            content, origin.name, selection.factors_sheet, samples_of(data), known, selection.factors_key
        )
        ours = as_first_named(found.ours, data.factors, found.theirs)
        factors, unmatched = matched_factors(ours, found.theirs, found.factors, origin.name)
        self.notices += [*found.notices, *unmatched]
        if any(found.by):
            factors, contradicted = without_repeats(data.factors, factors, origin.name)
            self.notices += contradicted
        place = f"sheet {found.sheet} of {origin.name}" if found.sheet else origin.name
        by = listed([name or "label" for name in found.by])
        settled = {"factors_sheet": found.sheet or None, "factors_key": found.keys}
        self.added_factors = AddedFactors(tuple(factors), place, by, settled) if factors else None
        self.sentences.append(f"Factors from {place}, matched by {by}: {listed(list(factors)) or 'no more'}.")
        return merged_factors(data.factors, factors)

    def _to_match_by(self, data: Data) -> Factors:
        """The data's factors, and those that rules make of them alone, such as the year of a date."""
        factors = data.factors
        for rule in self.selection.derive:
            # The rule is applied again after the join, and is refused there if it is at fault.
            with suppress(DataError):
                factors = {**derived(factors, samples_of(data), [rule])[0], **data.factors}
        return merge_levels(factors, self.selection.merge_levels)

    def _assigned_to_pools(self, factors: Factors) -> Factors:
        """A level that is given to a pool is that of each sample in it."""
        selection = self.selection
        if not (selection.pool_by and selection.assign):
            return {}
        pools = pooling.pool_of_each(factors, selection.with_parents(selection.pool_by, factors))
        of_pools = [name for name, labels in named_samples(selection.assign).items() if labels <= set(pools)]
        assigned = assigned_factors(selection.assign, pools)
        return {name: assigned[name] for name in of_pools}

    def selected(self, data: Data) -> Data:
        """The samples and species that are wanted, scaled and pooled."""
        selection, before = self.selection, data
        conditions = [
            text for text in selection.where if text not in (*self.spent, *self.on_measures.conditions)
        ]
        of_samples, of_species = selecting.sort_conditions(data, conditions, self.record_columns)
        if self.spent:
            self.sentences.append(f"Kept the records with {listed(self.spent)}.")
        if of_samples:
            data = self._with_notices(*selecting.samples_where(data, of_samples))
            total = counted(len(samples_of(before)), "sample")
            self.sentences.append(f"Kept {len(samples_of(data)):,} of {total}: {listed(of_samples)}.")
        self.pooled_by = selection.with_parents(selection.pool_by, before.factors)
        pools = pooling.pool_of_each(before.factors, self.pooled_by)
        for label in selection.leave_out_sample:
            if label not in pools and label not in samples_of(before):
                raise DataError(
                    f'There is no sample "{label}". {suggestion(label, pools or samples_of(before))}'
                )
        data = self._without(data, [label for label in selection.leave_out_sample if label not in pools])
        if isinstance(data, Matrix):
            return data
        table = self._summed(self._scaled(self._chosen(data, of_species)))
        self.notices += names.similar_names(table.species)
        final = self._without(table, [label for label in selection.leave_out_sample if label in pools])
        assert isinstance(final, Table)
        return self._measured(final)

    def _measured(self, table: Table) -> Table:
        kept = self._with_notices(*self.on_measures.applied(table))
        if conditions := self.on_measures.conditions:
            total = counted(len(table.samples), "sample")
            self.sentences.append(f"Kept {len(kept.samples):,} of {total}: {listed(conditions)}.")
        if self.species_file:
            self.species_match = match = self.species_file.match(kept)
            self.notices += self.species_file.unmatched_notices(match.unmatched)
            self.sentences.append(f"From {match.origin}, matched by name: {listed(match.columns)}.")
        return kept

    def _with_notices(self, data: D, notices: list[Notice]) -> D:
        self.notices += notices
        return data

    def _without(self, data: Data, labels: list[str]) -> Data:
        if not labels:
            return data
        kept = np.flatnonzero([label not in labels for label in samples_of(data)])
        if not len(kept):
            raise DataError(f"Every sample is left out. Take one out of {ref('leave_out_sample')}.")
        self.sentences.append(f"Left out {listed(labels)}.")
        return data.keep_samples(kept) if isinstance(data, Table) else data.keep_items(kept)

    def _chosen(self, table: Table, conditions: list[str]) -> Table:
        selection = self.selection
        if not (conditions or selection.keep or selection.leave_out):
            return table
        chosen = selecting.choose_species(table, selection.keep, selection.leave_out)
        if conditions:
            chosen = self._with_notices(*selecting.species_where(chosen, conditions))
        why = f": {listed(conditions)}" if conditions else ""
        self.sentences.append(
            f"Kept {len(chosen.species):,} of {counted(len(table.species), 'species')}{why}."
        )
        return chosen

    def _scaled(self, table: Table) -> Table:
        if by := self.selection.multiply_by:
            table = scaling.multiplied(table, by)
            self.sentences.append(f"Multiplied by {by}.")
        if by := self.selection.divide_by:
            table = scaling.divided(table, by)
            self.sentences.append(f"Divided by {by}.")
        return table

    def _summed(self, table: Table) -> Table:
        selection = self.selection
        if rank := selection.aggregate_by:
            table = self._with_notices(*pooling.aggregated(table, rank))
            table = self.species_file.joined(table, replacing=True)[0] if self.species_file else table
            self.sentences.append(f"Summed by {rank} into {counted(len(table.species), 'taxon', 'taxa')}.")
        if self.pooled_by:
            groups = factor_levels(pooling.pool_of_each(table.factors, self.pooled_by))[1]
            self.averaged = tuple(pooling.averaged_factors(table.factors, groups))
            table = self._with_notices(*pooling.pooled(table, self.pooled_by, selection.pool == "mean"))
            pools = counted(len(table.samples), "sample")
            self.sentences.append(f"Pooled by {listed(self.pooled_by)} ({selection.pool}) into {pools}.")
            self.sentences += [f"Each pool has the mean of {listed(self.averaged)}."] * bool(self.averaged)
        return table
