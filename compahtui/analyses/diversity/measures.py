"""The measures of each sample, with the reasons for those that it lacks, and the jackknife."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from compahtui.analyses.counts import rounding_advice
from compahtui.analyses.diversity import views
from compahtui.analyses.json_output import documented
from compahtui.core.data.counts import not_counts_notice, scaled_counts_notice
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.data.variables import variable
from compahtui.core.diversity.groups import groups_of
from compahtui.core.diversity.indices import Column, diversity
from compahtui.core.diversity.rarefaction import Jackknife, expected_species, jackknife
from compahtui.core.measures.values import whole_samples
from compahtui.core.neutral.shortfall import Shortfall, shortfall_notices
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.render.views import Listing

WARNINGS = {
    "needs-counts": "Samples hold fractions, so the diversity indices that need whole counts are empty "
    "for them.",
}

_USUAL_SIZES = (10, 20, 50, 100)
_NEEDING_COUNTS = "E(Sn), Chao1, Fisher's α, Margalef, Brillouin or unbiased Simpson"
_ALWAYS_VALID = "S, H′, J′, Simpson and Hill's numbers hold for cover and biomass too."


def counted_samples(table: Table) -> tuple[Bools, list[Notice]]:
    """Return which samples hold counts of individuals, and what should be said of the others."""
    whole = whole_samples(table.values)
    if whole.all():
        advice = f"Unless they are counts, use no {_NEEDING_COUNTS}. {_ALWAYS_VALID}"
        cautions = scaled_counts_notice(table.values), not_counts_notice(table.values, "Rarefaction", advice)
        return whole, list(filter(None, cautions))
    names, which = pick(table.samples, np.flatnonzero(~whole)), "these values, which are not whole counts"
    if whole.any():
        which = f"{counted(len(names), 'sample')} with fractions: {listed(names)}"
    rounding, fix = rounding_advice(table.values)
    message = (
        f"No {_NEEDING_COUNTS} for {which}. {_ALWAYS_VALID} If individuals were counted, use "
        f"{ref('multiply_by')}, or {rounding}."
    )
    scaled = scaled_counts_notice(table.values[whole])
    return whole, [Notice("needs-counts", message, fix), *filter(None, [scaled])]


def usual_size(table: Table, whole: Bools) -> int:
    """Return the largest usual n that every sample of counts reaches, or else the smallest."""
    totals = table.values.sum(axis=1)
    smallest = totals[whole & (totals > 0)].min(initial=math.inf)
    return max((size for size in _USUAL_SIZES if size <= smallest), default=_USUAL_SIZES[0])


def measures(
    table: Table, whole: Bools, sizes: Sequence[int], log_base: str, runtime: Runtime
) -> dict[Column, Floats]:
    """Return each index, and E(Sn) at each of the `sizes`, by sample."""
    indices = diversity(table.values, math.e if log_base == "e" else float(log_base), whole)
    columns: dict[Column, Floats] = {name: getattr(indices, name) for name in views.HEADINGS}
    for done, size in enumerate(sizes):
        runtime.progress("Rarefying", done / len(sizes))
        columns[size] = np.where(whole, expected_species(table.values, size), np.nan)
    return columns


def keyed(columns: Mapping[Column, Floats]) -> dict[str, Any]:
    """The measures under their JSON keys."""
    named = {name: values for name, values in columns.items() if isinstance(name, str)}
    return {**named, "es": {str(size): values for size, values in columns.items() if isinstance(size, int)}}


def empty_cell_notices(
    labels: Labels, columns: Mapping[Column, Floats], whole: Bools, sizes: Sequence[int]
) -> list[Notice]:
    """Return a warning for each reason why samples lack an index."""
    individuals, species = columns["individuals"], columns["species"]
    gaps = [
        ("indices", "no individuals", individuals == 0),
        ("Margalef or unbiased Simpson", "one individual", whole & (individuals == 1)),
        ("evenness", "one species", species == 1),
        ("Fisher's α", "only singletons", whole & (species == individuals) & (species > 0)),
        *(
            (
                f"E(S{size})",
                f"fewer than {size:,} individuals",
                whole & (individuals > 0) & (individuals < size),
            )
            for size in sizes
        ),
    ]
    return [
        notice
        for missing, reason, where in gaps
        for notice in shortfall_notices(
            labels, [Shortfall("too-few", reason) if lacks else None for lacks in where], missing
        )
    ]


def jackknifed(
    table: Table, factor: str, sizes: Sequence[int], runtime: Runtime
) -> tuple[Listing, dict[str, Any], list[Notice]]:
    """Jackknife E(Sn) within each level of a factor. Return its table, its JSON and its warnings."""
    members = {level: rows for (level,), rows in groups_of([variable(table.factors, factor)]).items()}
    by_size: dict[int, list[Jackknife]] = {size: [] for size in sizes}
    for done, rows in enumerate(members.values()):
        runtime.progress("Jackknifing", done / len(members))
        for size in sizes:
            by_size[size].append(jackknife(table.values[rows], size))

    notices, estimates = [], {}
    for size, results in by_size.items():
        estimates[str(size)] = {
            "mean": [each.estimate for each in results],
            "se": [each.standard_error for each in results],
            "pooled": [each.pooled for each in results],
        }
        if short := [
            group for group, each in zip(members, results, strict=True) if math.isnan(each.estimate)
        ]:
            message = (
                f"No jackknife of E(S{size}) for {counted(len(short), 'group')}: {listed(short)}. It needs "
                f"{size:,} individuals left when any one replicate is taken out. Try a smaller {ref('es')}."
            )
            notices.append(Notice("too-few", message))
    replicates = [len(rows) for rows in members.values()]
    json = documented(
        "With a factor: its `groups`, their `replicates`, and under `es` each n's `mean`, `se` and `pooled`.",
        jackknife={"factor": factor, "groups": list(members), "replicates": replicates, "es": estimates},
    )
    return views.jackknife_listing(factor, tuple(members), by_size), json, notices
