"""From the table as read to what an index compares: drop, transform, standardize, add the dummy."""

from dataclasses import dataclass, replace

import numpy as np

from compahtui.core.advice import ness_in_r_mode, use_index
from compahtui.core.data.checks import first_cell, refuse_extremes, refuse_negatives
from compahtui.core.data.counts import are_whole, not_counts_notice, scaled_counts_notice
from compahtui.core.data.table import Table, pick, positions_of, unique_labels
from compahtui.core.errors import DataError, OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, round_half_away
from compahtui.core.options import Options
from compahtui.core.prepare.contribution import species_contributions
from compahtui.core.prepare.dropping import Dropped, Dropper
from compahtui.core.prepare.duplicates import equalized
from compahtui.core.prepare.standardizations import NOISE, OF_SPECIES, Standardization, constant
from compahtui.core.runtime import QUIET, Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "fractions-rounded": "A step rounded fractions to whole individuals.",
    "weak-transformation": (
        "With Stand first, the transformation undoes the standardization (presence/absence), or has "
        "almost no effect (log10(x + 1) of values that are all 1 or less)."
    ),
    "constant-species": "A species with the same value in every sample became zero under Stand 6, 11 or 13.",
}

_STAGE = "Preparing the data"
_LAST_DIGIT = 5e-16


@dataclass(frozen=True, eq=False)
class Prepared:
    edited: Table
    """Without rare species and empty samples."""
    transformed: Table
    """After Trans, and so with Stand first after the standardizations too."""
    standardized: Table
    """After Trans and Stand, in either order, and every drop: samples × species, without the dummy."""
    items: Table
    """What the index sees: with the dummy, rounded if the index rounds, and transposed in R mode."""
    dropped: tuple[Dropped, ...]
    notices: tuple[Notice, ...]
    untransformed: Table | None = None
    """With Stand first, the table between the last standardization and the transformation."""

    @property
    def stages(self) -> dict[str, Table]:
        """The table after each step, in the order of the steps: what PrEdD, PrTrD and PrStD give."""
        if self.untransformed:
            return {
                "edited": self.edited,
                "standardized": self.untransformed,
                "transformed": self.standardized,
            }
        return {"edited": self.edited, "transformed": self.transformed, "standardized": self.standardized}


def prepare(table: Table, options: Options, runtime: Runtime = QUIET) -> Prepared:
    """Drop, transform and standardize a table, in COMPAH's order (Gallagher 1999) unless Stand is first.

    Returns the table after each step (samples × species), the table that the index compares (transposed in R
    mode), what was dropped, and the warnings.
    """
    runtime.progress(_STAGE, 0.0)
    _check_preparable(table, options)
    steps = _Steps(options)
    edited = steps.edit(table)
    stand_first = options.stand_first and options.applies("stand_first")
    standardized = transformed = edited if stand_first else steps.transform(edited)
    for done, step in enumerate(options.standardizations, 1):
        runtime.progress(_STAGE, done / (len(options.standardizations) + 1))
        standardized = steps.standardize(standardized, step)
    untransformed = standardized if stand_first else None
    if stand_first:
        standardized = transformed = steps.transform(standardized)
    standardized, items = steps.for_index(steps.keep_contributors(standardized))
    runtime.progress(_STAGE, 1.0)
    notices = tuple(notice for notice in (steps.dropper.notice(), *steps.notices.values()) if notice)
    items = items.transposed() if options.r_mode else items
    return Prepared(
        edited, transformed, standardized, items, tuple(steps.dropper.dropped), notices, untransformed
    )


def _check_preparable(table: Table, options: Options) -> None:
    if notice := ness_in_r_mode(options):
        raise OptionError(notice.template, notice.fix)
    if options.uses_m and options.m < 1:
        raise OptionError(
            "NESSm is 0, but a hypergeometric step must draw at least one individual. Set it to 1 or more.",
            Fix("Use NESSm 10", {"nessm": 10}),
        )
    samples, species = table.values.shape
    if (species if options.r_mode else samples) < 2 or not table.values.size:
        raise DataError(
            f"The table has {counted(samples, 'sample')} and {counted(species, 'species')}, too few "
            f"to compare. If it was read the wrong way round, say so with {ref('samples_in')}. "
            "Diversity and the neutral models take a single sample."
        )


class _Steps:
    """The steps of one preparation, and what they gather on the way."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.dropper = Dropper(options)
        self.notices: dict[str, Notice] = {}
        self.negatives_from = ""
        self.in_own_units = True
        self.standardized = False

    def edit(self, table: Table) -> Table:
        table = self.dropper.rare_and_empty(table)
        refuse_extremes(table)
        # Checked this early too, or presence/absence would turn a code such as −99 into a presence.
        self._refuse_negatives_for_index(table)
        # Means of replicates and multiplied values have been rounded already.
        return table if are_whole(table.values) else self._equalized(table, _LAST_DIGIT)

    def transform(self, table: Table) -> Table:
        step = self.options.transformation
        name, undo = f"Trans {step.code} ({step.title})", Fix("Do not transform", {"trans": 0})
        advice = "do not transform"
        if self.standardized:
            advice, undo = "transform first", Fix("Transform first", {"stand_first": False})
            self._warn(self._weak_transformation(table, name, undo))
        if step.compresses or (step.binary and self.negatives_from):
            refuse_negatives(table, name, self.negatives_from, advice, undo)
            self.in_own_units = False
        if step.rounds:
            unrounded = "transforming first" if self.standardized else "Trans 0"
            return self._rounded(table, name, unrounded, undo, name)
        return replace(table, values=step.apply(table.values))

    def _weak_transformation(self, table: Table, name: str, swap: Fix) -> Notice | None:
        step = self.options.transformation
        if step.binary:
            message = (
                f"{name} comes last, so it wipes out the standardization. To standardize the presences, "
                f"use {ref('stand_first', False)}."
            )
            return Notice("weak-transformation", message, swap)
        if step.name == "log" and table.values.max() <= 1 + NOISE:
            message = (
                f"The standardized values are all 1 or less, so {name} hardly changes their ratios; PRIMER "
                f"takes the logarithm of percentages. A root works alike on any scale: use {ref('trans', 4)}."
            )
            return Notice("weak-transformation", message, Fix("Use the fourth root", {"trans": 4}))
        return None

    def standardize(self, table: Table, step: Standardization) -> Table:
        name = f"Stand {step.code} ({step.title})"
        if step.hypergeometric:
            refuse_negatives(table, name, self.negatives_from, "choose a Stand that draws no individuals")
            self._warn_if_not_counts(table, f"Stand {step.code}")
            if step.unrounded_code is not None:
                chain = [
                    step.unrounded_code if each is step else each.code
                    for each in self.options.standardizations
                ]
                fix = Fix(f"Use Stand {step.unrounded_code}", {"stand": tuple(chain)})
                table = self._rounded(table, f"Stand {step.code}", f"Stand {step.unrounded_code}", fix)
            table = self.dropper.small(table, table.values.sum(axis=1), draws=1)
        if step.refuses_negatives:
            refuse_negatives(table, name, self.negatives_from, "leave it out", self._without(step))
        if step.needs_spread:
            self._warn(self._constant_species(table, step))
        result = replace(table, values=step.apply(table.values, self.options.m))
        if (undefined := np.isnan(result.values)).any():
            raise DataError(
                f"{name} is undefined for {first_cell(result, undefined)[0]}: negative values leave it "
                "nothing to divide by. Leave that standardization out.",
                self._without(step),
            )
        refuse_extremes(result, after=name)
        self.in_own_units, self.standardized = False, True
        if table.values.min() >= 0 > result.values.min():
            self.negatives_from = name
        return self._equalized(result, NOISE, centred=step.centres)

    def _equalized(self, table: Table, within: float, centred: bool = False) -> Table:
        if self.options.r_mode:
            return replace(table, values=np.ascontiguousarray(equalized(table.values.T, within, centred).T))
        return replace(table, values=equalized(table.values, within, centred))

    def keep_contributors(self, table: Table) -> Table:
        least = self.options.min_contribution
        if least is None:
            return table
        shares = species_contributions(table.values)
        # Four equal species must each reach 25%, whichever way the division rounds.
        keep = shares * (1 + 1e-12) >= least
        reasons = [f"holds {share:.3g}% of the sum of squares, below {least:g}%" for share in shares[~keep]]
        cause, fix = ref("min_contribution", least), Fix("Keep all species", {"min_contribution": None})
        return self.dropper.emptied(self.dropper.species(table, keep, reasons, cause, fix), cause, fix)

    def for_index(self, table: Table) -> tuple[Table, Table]:
        """The table after the drops that the index calls for, and the same as the index sees it."""
        index, dummy = self.options.index, self.options.dummy
        if self.negatives_from:
            self._refuse_negatives_for_index(table)
        seen = table
        if index.hypergeometric:
            self._warn_if_not_counts(table, index.short_title)
            if index.unrounded_code is not None:
                fix = use_index(self.options, index.unrounded_code)
                seen = self._rounded(seen, f"SIMOPT {index.code}", f"SIMOPT {index.unrounded_code}", fix)
                dummy = None if dummy is None else float(round_half_away(np.array([dummy]))[0])
                if dummy != self.options.dummy:
                    message = (
                        f"SIMOPT {index.code} rounded the dummy species to {dummy:g}. {fix.label} to keep it."
                    )
                    self._warn(Notice("fractions-rounded", message, fix))
            seen = self.dropper.small(seen, seen.values.sum(axis=1) + (dummy or 0), index.draws)
        if seen.values.shape != table.values.shape:
            table = table.keep_samples(positions_of(seen.samples, table.samples))
            table = table.keep_species(positions_of(seen.species, table.species))
        return table, seen if dummy is None else _with_dummy(seen, dummy)

    def _refuse_negatives_for_index(self, table: Table) -> None:
        index = self.options.index
        if not index.allows_negatives:
            name, advice = f"{index.short_title} (SIMOPT {index.code})", "use Euclidean distance (SIMOPT 7)"
            refuse_negatives(table, name, self.negatives_from, advice, use_index(self.options, 7))

    def _rounded(self, table: Table, name: str, unrounded: str, fix: Fix, cause: str = "") -> Table:
        if are_whole(table.values):
            return table
        rounded: Floats = round_half_away(table.values)
        # Densities multiplied back into counts miss whole numbers by a rounding error, which is no news.
        if (fractions := np.abs(table.values - rounded) > 1e-9 * table.values).any():
            place, value = first_cell(table, fractions)
            message = (
                f"{name} rounded {counted(int(fractions.sum()), 'fraction')} to whole individuals, first "
                f"{value:.10g} for {place}. Values below 0.5 are lost; {unrounded} keeps them all."
            )
            self._warn(Notice("fractions-rounded", message, fix))
        return self.dropper.emptied(replace(table, values=rounded), cause or f"{name}'s rounding", fix)

    def _constant_species(self, table: Table, step: Standardization) -> Notice | None:
        names = pick(table.species, np.flatnonzero(constant(table.values, OF_SPECIES)))
        if not names:
            return None
        return Notice(
            "constant-species",
            f"Stand {step.code} ({step.title}) set {counted(len(names), 'species')} with the same value in "
            f"every sample to zero: {listed(names)}. Leave that standardization out if they should count.",
            self._without(step),
        )

    def _without(self, step: Standardization) -> Fix:
        chain = tuple(each.code for each in self.options.standardizations if each is not step)
        return Fix(f"Leave out Stand {step.code}", {"stand": chain})

    def _warn_if_not_counts(self, table: Table, method: str) -> None:
        # Logarithms of plain counts have no 1 and a smallest value that recurs, too.
        if not self.in_own_units:
            return
        self._warn(scaled_counts_notice(table.values))
        if not self.options.transformation.binary:
            advice = f"Unless they are counts, use Bray-Curtis ({ref('simopt', 6)})."
            self._warn(not_counts_notice(table.values, method, advice))

    def _warn(self, notice: Notice | None) -> None:
        if notice:
            self.notices.setdefault(notice.code, notice)


def _with_dummy(table: Table, value: float) -> Table:
    with_dummy = replace(
        table,
        values=np.column_stack([table.values, np.full(len(table.samples), value)]),
        species=unique_labels([*table.species, "Dummy"]),
        taxonomy={name: (*values, "") for name, values in table.taxonomy.items()},
    )
    refuse_extremes(with_dummy)
    return with_dummy
