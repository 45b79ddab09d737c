"""What is refused, and what is warned of, in the analysis of measures."""

from collections.abc import Iterator, Sequence

import numpy as np

from compahtui.analyses.findings import level_name, noun
from compahtui.analyses.measure.comparing import Grouping, group_name, varies
from compahtui.analyses.measure.settings import USUAL
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.table import Table, pick
from compahtui.core.design.clues import is_measurement
from compahtui.core.errors import DataError
from compahtui.core.measures.values import Measure, index_measure, measures_of
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed

WARNINGS = {
    "no-value": "A measure has no value in some samples, which are left out of its means and tests.",
    "not-measured": "One of several measures is the same in every sample, or has no values, and is left out.",
    "one-unit": "A cell of two factors has one replicate, and so no SD or interval.",
}


def _fault(measure: Measure) -> str:
    known = measure.values[~np.isnan(measure.values)]
    if not len(known):
        needs = " It needs enough whole counts of individuals." * (measure.form in ("index", "rarefied"))
        return f"{measure.name} has no value in any sample.{needs}"
    if len(measure.values) > 1 and not varies(known):
        which = " that has it" * (len(known) < len(measure.values))
        return f"{measure.name} is {known[0]:g} in every sample{which}."
    return ""


def chosen_measures(data: Data, texts: Sequence[str]) -> tuple[list[Measure], list[Notice]]:
    """Return the measures that were asked for, or the usual ones, and warnings.

    One that is constant or missing is refused if the user named it, and is otherwise left out.
    """
    if texts or not isinstance(data, Table):
        every = measures_of(data, texts or USUAL)
    else:
        every = [index_measure(data, name) for name in USUAL]
    faults = [fault for each in every if (fault := _fault(each))]
    if faults and len(every) in (len(texts), len(faults)):
        raise DataError(f"{faults[0]} There is nothing to compare: choose another measure ({ref('of')}).")
    kept = [each for each in every if not _fault(each)]
    notices = [Notice("not-measured", f"{fault} It is left out.") for fault in faults]
    return kept, notices + [notice for each in kept for notice in (*each.notices, *gaps(data, each))]


def gaps(data: Data, measure: Measure) -> Iterator[Notice]:
    """Yield a warning if some samples have no value of a measure."""
    if lacking := pick(samples_of(data), np.flatnonzero(np.isnan(measure.values))):
        samples = counted(len(lacking), "sample")
        yield Notice(
            "no-value", f"{measure.name} has no value for {samples}, left out of it: {listed(lacking)}."
        )


def require_replicates(grouping: Grouping) -> list[Notice]:
    """Refuse a factor with one level, or with a level of one unit. Of two factors, such a cell is a warning.

    In a before-after design, one outfall is rightly set against several controls.
    """
    for factor in grouping.factors:
        if len(levels := factor.among(grouping.samples).levels) < 2:
            raise DataError(
                f'{factor.name} is "{levels[0]}" in every sample, so it has no levels to compare. '
                f"Choose another factor ({ref('by')})."
            )
        if is_measurement(factor):
            raise DataError(
                f"{factor.name} holds numbers that mostly differ, and so makes no groups. Fit a line with "
                f"{ref('against', factor.name)}.",
                Fix(f"Fit against {factor.name}", {"by": None, "against": factor.name}),
            )
    units, unit = grouping.units()
    lone = [levels for levels, samples in grouping.groups.items() if len(set(units[samples])) < 2]
    if not lone or not grouping.factors:
        return []
    (name, *second), one = grouping.names, f"only one {noun(unit or 'Sample')}"
    if second:
        cells = listed([group_name(levels) for levels in lone])
        return [Notice("one-unit", f"There is {one} in {cells}, which therefore has no SD or interval.")]
    named = listed([level_name(name, level) for (level,) in lone])
    fault = f"There is {one} in {named}, so nothing shows how much {grouping.unit_noun()} vary there."
    if len(grouping.groups) - len(lone) > 1:
        where = [f"{name}!={level}" for (level,) in lone]
        raise DataError(
            f"{fault} Leave it out with {ref('where', where)}.", Fix("Leave it out", {"where": where})
        )
    time = grouping.design.times[-1].name if grouping.design.times else name
    later = f", or test the change through time with {ref('by', [name, time])}" * (time != name)
    raise DataError(f"{fault} Choose a factor with replicates ({ref('by')}){later}.")
