"""Dropping samples and species, with a record of what went and why."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from compahtui.core.data.table import Table
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.options import Options
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "samples-dropped": "Samples were dropped because they were empty, or too small for NESSm.",
}

_SUMMING_ERROR = 1e-12
"""Proportions can sum to just under 1, and must not be dropped for that at m = 1."""


@dataclass(frozen=True)
class Dropped:
    kind: Literal["sample", "species"]
    label: str
    reason: str
    """Follows the label, as "is empty"."""


@dataclass
class Dropper:
    """Drops from one table as it passes through the steps. A `cause` names the option at work."""

    options: Options
    dropped: list[Dropped] = field(default_factory=list)
    keeping_m: int | None = None
    """The largest m that would have kept every sample that is not empty, once m has dropped any."""

    def species(self, table: Table, keep: Bools, reasons: list[str], cause: str, fix: Fix | None) -> Table:
        if keep.all():
            return table
        if keep.sum() < (2 if self.options.r_mode else 1):
            raise too_few(cause, int(keep.sum()), len(keep), "species", fix)
        gone = (table.species[place] for place in np.flatnonzero(~keep))
        self.dropped += [Dropped("species", *row) for row in zip(gone, reasons, strict=True)]
        return table.keep_species(keep)

    def samples(self, table: Table, keep: Bools, reasons: list[str], cause: str, fix: Fix | None) -> Table:
        if keep.all():
            return table
        if keep.sum() < (1 if self.options.r_mode else 2):
            raise too_few(cause, int(keep.sum()), len(keep), "sample", fix)
        gone = (table.samples[place] for place in np.flatnonzero(~keep))
        self.dropped += [Dropped("sample", *row) for row in zip(gone, reasons, strict=True)]
        return table.keep_samples(keep)

    def rare_and_empty(self, table: Table) -> Table:
        """Drop the species in NDrop samples or fewer, then the samples that hold nothing."""
        ndrop, present = self.options.ndrop, table.values != 0
        occurrences = np.count_nonzero(present, axis=0)
        common, held = occurrences > ndrop, present.any(axis=1)
        reasons = [
            f"occurs in {counted(count, 'sample')} (NDrop {ndrop})" if count else "occurs in no sample"
            for count in occurrences[~common].tolist()
        ]
        cause = f"NDrop {ndrop}" if ndrop else "Dropping what is empty (NDrop 0)"
        fix = Fix("Keep all species", {"ndrop": 0}) if ndrop else None
        table = self.species(table, common, reasons, cause, fix)
        if self.keeps_empty:
            return table
        holds = np.asarray(table.values.any(axis=1) if ndrop else held)
        reasons = [f"is empty after NDrop {ndrop}" if once else "is empty" for once in held[~holds]]
        return self.samples(table, holds, reasons, cause, fix)

    def emptied(self, table: Table, cause: str, fix: Fix | None) -> Table:
        """Drop the species, then the samples, that `cause` has left with nothing."""
        present = table.values != 0
        occurs, holds = present.any(axis=0), present.any(axis=1) | self.keeps_empty
        reason = [f"is empty after {cause}"]
        table = self.species(table, occurs, reason * int((~occurs).sum()), cause, fix)
        return self.samples(table, holds, reason * int((~holds).sum()), cause, fix)

    def small(self, table: Table, totals: Floats, draws: int) -> Table:
        """Drop the samples whose totals cannot supply `draws` draws of m individuals."""
        m = self.options.m
        supplies = totals * (1 + _SUMMING_ERROR) / draws
        keep = supplies >= m
        if keep.all():
            return table
        fix = None
        if (poorest := supplies[totals > 0].min(initial=math.inf)) < m:
            self.keeping_m = min(int(poorest), m if self.keeping_m is None else self.keeping_m)
            fix = self._lower_m()
        reasons = [
            f"has a total of {total:.10g}, where {draws * m:,} individuals are drawn from each sample"
            for total in totals[~keep]
        ]
        cause = f"NESSm {m}"
        return self.emptied(self.samples(table, keep, reasons, cause, fix), cause, fix)

    @property
    def keeps_empty(self) -> bool:
        return self.options.index.keeps_empty or self.options.dummy is not None

    def _lower_m(self) -> Fix | None:
        return Fix(f"Use NESSm {self.keeping_m}", {"nessm": self.keeping_m}) if self.keeping_m else None

    def notice(self) -> Notice | None:
        gone = [each for each in self.dropped if each.kind == "sample"]
        if not gone:
            return None
        which = listed([f"{each.label} ({each.reason})" for each in gone], most=4)
        fix = self._lower_m()
        if fix:
            advice = f"To keep every sample that is not empty, lower NESSm ({ref('nessm', self.keeping_m)})."
        elif self.keeping_m == 0:
            advice = f"No NESSm keeps them all; if they are not counts, use Bray-Curtis ({ref('simopt', 6)})."
        elif self.options.uses_m:
            advice = (
                "No individuals can be drawn from an empty sample; Bray-Curtis with "
                f"{ref('dummy', 1)} keeps it."
            )
        else:
            advice = f"To keep empty samples, add a dummy species ({ref('dummy', 1)})."
            fix = Fix("Add a dummy species", {"dummy": 1})
        return Notice("samples-dropped", f"Dropped {counted(len(gone), 'sample')}: {which}. {advice}", fix)


def too_few(cause: str, left: int, had: int, kind: str, fix: Fix | None) -> DataError:
    """Return the error for a step that leaves too few samples or species to compare."""
    advice = (
        f"{fix.label}." if fix else "Check that the values are counts, and that the file was read as meant."
    )
    return DataError(f"{cause} leaves {left} of {counted(had, kind)}, too few to compare. {advice}", fix)
