"""Diversity indices, rarefaction and rank-abundance curves."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from compahtui.analyses.counts import (
    CountSettings,
    counting_sentences,
    find_sample,
    pooled_if_asked,
    whole_counts,
)
from compahtui.analyses.diversity import views
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import DIVERSE, AnalysisSpec, MenuEntry
from compahtui.core.data.table import Labels, Table, find_factor, pick
from compahtui.core.data.variables import complete_samples, variable
from compahtui.core.diversity.indices import Column, diversity, members_of, summarise
from compahtui.core.diversity.rarefaction import Jackknife, expected_species, jackknife, rarefaction_curve
from compahtui.core.neutral.shortfall import Shortfall, shortfall_notices
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Integer, Repeated, SampleName, Word, setting
from compahtui.core.words import counted, listed
from compahtui.render.views import Chart, Listing

_LOG_BASES = {"e": "Natural logarithms.", "2": "Bits.", "10": "Decimal digits."}
_USUAL_SIZES = (10, 20, 50, 100)
_MOST_CURVES = 6


@dataclass(frozen=True, kw_only=True)
class DiversitySettings(CountSettings):
    es: Sequence[int] = setting(
        (),
        Repeated(Integer(1)),
        "E(Sn) at n",
        "Rarefy to n individuals. Unset, n is the largest of 10, 20, 50 and 100 that every sample reaches.",
        "N",
    )
    by: str | None = setting(
        None, FactorName(), "Means by", "Give each index's mean and SD by this factor.", "FACTOR"
    )
    jackknife_by: str | None = setting(
        None,
        FactorName(),
        "Jackknife by",
        "Jackknife E(Sn) over the replicates that share this factor's value.",
        "FACTOR",
    )
    log_base: str = setting("e", Word(_LOG_BASES), "Log base", "The base of the logarithms in H′.")
    sample: Sequence[str] = setting(
        (),
        Repeated(SampleName()),
        "Curves of",
        f"A sample to draw, by label or position. Unset, the first {_MOST_CURVES} are drawn.",
        "SAMPLE",
    )


def _compute(inputs: Inputs, settings: DiversitySettings, runtime: Runtime) -> AnalysisResult:
    replicates, notices = whole_counts(inputs.table, settings)
    table = pooled_if_asked(replicates, settings)
    drawn = _samples_drawn(table, settings.sample)
    sizes = tuple(dict.fromkeys(settings.es)) or (_usual_size(table),)
    columns = _measures(table, sizes, settings.log_base, runtime)
    notices += _empty_cell_notices(table.samples, columns, sizes)
    listings = [views.indices_listing(table.samples, columns, settings.log_base)]
    json = {"labels": table.samples, **_keyed(columns), "log_base": settings.log_base}
    json |= {name: columns[name].astype(np.int64) for name in ("individuals", "species")}

    if settings.jackknife_by:
        listing, json["jackknife"], short = _jackknifed(replicates, settings.jackknife_by, sizes, runtime)
        listings.insert(0, listing)
        notices += short
    if settings.by:
        each = _measures(replicates, sizes, settings.log_base, runtime) if settings.pooled else columns
        summary = summarise(each, find_factor(replicates.factors, settings.by))
        listings.insert(0, views.summary_listing(settings.by, summary))
        json["by"] = {
            "factor": settings.by,
            "groups": summary.groups,
            "samples": summary.sizes,
            "mean": _keyed(summary.means),
            "sd": _keyed(summary.sds),
        }
    methods: list[Part] = [
        *counting_sentences(settings),
        sentence(
            f"Diversity was measured by Shannon's H′ (base {settings.log_base}), Pielou's J′, "
            "Simpson's 1 − Σp² "
            f"and the number of species expected among {listed([f'{size:,}' for size in sizes])} individuals",
            aside(paper("Hurlbert 1971")),
            ".",
        ),
    ]
    if settings.by:
        methods.append(f"Means and standard deviations were taken over the samples of each {settings.by}.")
    if settings.jackknife_by:
        methods.append(
            f"The expected number was jackknifed over the samples of each {settings.jackknife_by}."
        )
    for name in filter(None, (settings.by, settings.jackknife_by)):
        notices += complete_samples(replicates.samples, [variable(replicates.factors, name)])[1]
    return inputs.result((*listings, *_curves(table, drawn)), json, notices, methods)


def _usual_size(table: Table) -> int:
    totals = table.values.sum(axis=1)
    smallest = totals[totals > 0].min(initial=math.inf)
    return max((size for size in _USUAL_SIZES if size <= smallest), default=_USUAL_SIZES[0])


def _measures(table: Table, sizes: Sequence[int], log_base: str, runtime: Runtime) -> dict[Column, Floats]:
    indices = diversity(table.values, math.e if log_base == "e" else float(log_base))
    columns: dict[Column, Floats] = {name: getattr(indices, name) for name in views.HEADINGS}
    for done, size in enumerate(sizes):
        runtime.progress("Rarefying", done / len(sizes))
        columns[size] = expected_species(table.values, size)
    return columns


def _keyed(columns: Mapping[Column, Floats]) -> dict[str, Any]:
    """The measures under their JSON keys."""
    named = {name: values for name, values in columns.items() if isinstance(name, str)}
    return {**named, "es": {str(size): values for size, values in columns.items() if isinstance(size, int)}}


def _empty_cell_notices(
    labels: Labels, columns: Mapping[Column, Floats], sizes: Sequence[int]
) -> list[Notice]:
    individuals, species = columns["individuals"], columns["species"]
    gaps = [
        ("indices", "no individuals", individuals == 0),
        ("Margalef or unbiased Simpson", "one individual", individuals == 1),
        ("evenness", "one species", species == 1),
        ("Fisher's α", "only singletons", (species == individuals) & (species > 0)),
        *(
            (f"E(S{size})", f"fewer than {size:,} individuals", (individuals > 0) & (individuals < size))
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


def _jackknifed(
    table: Table, factor: str, sizes: Sequence[int], runtime: Runtime
) -> tuple[Listing, dict[str, Any], list[Notice]]:
    members = members_of(find_factor(table.factors, factor))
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
    json = {"factor": factor, "groups": list(members), "replicates": replicates, "es": estimates}
    return views.jackknife_listing(factor, tuple(members), by_size), json, notices


def _samples_drawn(table: Table, wanted: Sequence[str]) -> list[int]:
    """Those asked for, or the first few, without any that are empty."""
    filled = table.values.sum(axis=1) > 0
    chosen = dict.fromkeys(find_sample(table.samples, name) for name in wanted)
    return (
        [row for row in chosen if filled[row]] if chosen else np.flatnonzero(filled)[:_MOST_CURVES].tolist()
    )


def _curves(table: Table, rows: list[int]) -> tuple[Chart, ...]:
    if not rows:
        return ()
    samples = dict(zip(pick(table.samples, rows), table.values[rows], strict=True))
    notes: tuple[str, ...] = ()
    if len(rows) < len(table.samples):
        notes = (f"{len(rows):,} of {len(table.samples):,} samples are drawn; the settings name others.",)
    curves = {label: rarefaction_curve(counts) for label, counts in samples.items()}
    return views.rarefaction_chart(curves, notes), views.rank_chart(samples, notes)


SPEC = AnalysisSpec(
    "diversity",
    "Diversity",
    "Diversity indices, Hurlbert's E(Sn), and rarefaction and rank-abundance curves.",
    DiversitySettings,
    _compute,
    needs="table",
    json_keys={
        "labels": "The samples.",
        "individuals, species": "Each sample's N and S.",
        "shannon, log_base": "H′, and the base of its logarithms.",
        "simpson, simpson_unbiased, pielou, margalef, brillouin, fisher_alpha": "The other indices.",
        "es": "For each n, the list of E(Sn).",
        "by": "With a factor: its `groups`, their `samples`, and each index's `mean` and `sd`.",
        "jackknife": (
            "With a factor: its `groups`, their `replicates`, and under `es` each n's `mean`, `se` "
            "and `pooled`."
        ),
    },
    entries=(
        MenuEntry(
            "Diversity",
            "Diversity",
            question=DIVERSE,
            aliases=("Shannon", "rarefaction", "richness"),
            factor="by",
        ),
    ),
)
