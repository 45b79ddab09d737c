"""Diversity indices, richness estimators and curves, of each sample and by group."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from compahtui.analyses.counts import abundances, find_sample, pooled_if_asked, whole_counts
from compahtui.analyses.diversity import by_group, views
from compahtui.analyses.diversity.beta import BETA_SENTENCE, beta_json, beta_listing
from compahtui.analyses.diversity.equal_effort import equal_effort
from compahtui.analyses.diversity.means import IndexMeans, index_means
from compahtui.analyses.diversity.measures import (
    counted_samples,
    empty_cell_notices,
    jackknifed,
    keyed,
    measures,
    usual_size,
)
from compahtui.analyses.diversity.settings import MOST_CURVES, DiversitySettings, method_sentences
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.measure.comparing import Grouping, group_name
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import DIVERSE, SPECIES, AnalysisSpec, MenuEntry
from compahtui.core.data.checks import refuse_extremes
from compahtui.core.data.table import Labels, Table, pick
from compahtui.core.data.variables import complete_samples, is_missing, variable
from compahtui.core.diversity.coverage import sample_coverage
from compahtui.core.diversity.groups import Groups, composition
from compahtui.core.diversity.indices import Column
from compahtui.core.diversity.rarefaction import rarefaction_curve
from compahtui.core.diversity.richness import Richness, richness
from compahtui.core.errors import DataError
from compahtui.core.numerics.arrays import Bools, Floats
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.render.views import Chart, View

_MOST_BARS = 80


def _compute(inputs: Inputs, settings: DiversitySettings, runtime: Runtime) -> AnalysisResult:
    replicates, notices = abundances(inputs.table, settings)
    refuse_extremes(replicates)
    each_whole, cautions = counted_samples(replicates)
    table, counts = pooled_if_asked(replicates, settings), bool(each_whole.all())
    whole = np.array([counts]) if settings.pooled else each_whole
    sizes = tuple(dict.fromkeys(settings.es)) or (usual_size(table, whole),)
    columns = measures(table, whole, sizes, settings.log_base, runtime)
    notices += [*cautions, *empty_cell_notices(table.samples, columns, whole, sizes)]
    coverage = sample_coverage(table.values * whole[:, None])
    shown: list[View] = [views.indices_listing(table.samples, columns, coverage, settings.log_base, counts)]
    json = _indices_json(table.samples, columns, settings.log_base, counts)
    json |= documented(
        "The share of the community's individuals whose species were found.", coverage=coverage
    )

    grouping, means = Grouping.by(inputs, settings.by or ()), IndexMeans()
    factors, marks = list(grouping.factors), grouping.marks
    groups = grouping.groups if factors else {}
    if settings.jackknife_by:
        whole_counts(replicates, settings, "The jackknife")
        listing, estimates, short = jackknifed(replicates, settings.jackknife_by, sizes, runtime)
        json |= estimates
        shown.insert(0, listing)
        notices += short
    if factors:
        each = (
            measures(replicates, each_whole, sizes, settings.log_base, runtime)
            if settings.pooled
            else columns
        )
        means = index_means(each, grouping, counts, runtime)
        json |= means.json or {}
        # An export that names no table takes the first.
        shown[:0] = sorted(means.views, key=lambda view: view.title != "Means")
    drawn = _drawn_samples(table, settings.sample)
    equal = equal_effort(replicates, drawn, settings, inputs.options.seed, runtime)
    # The curves with intervals take the place of the plain rarefaction curves.
    shown = [*equal.views, *shown, *_curves(table, whole, drawn, rarefy=not equal.views)]
    if each_whole.all() and not equal.views and 1 < len(groups) <= MOST_CURVES:
        shown.append(_curves_of_groups(replicates, groups, marks))
    json |= equal.json | beta_json(replicates.values)

    overall = richness(replicates.values)
    json |= documented(
        "Over all the samples: Chao2, and the species expected in 1, 2… of them.",
        chao2=overall.chao2,
        accumulation=overall.accumulation,
    )
    several = bool(overall.species) and len(replicates.samples) > 1
    shown += _richness_views(replicates, overall, groups, marks) if several else []
    if overall.species:
        shown += _composition(replicates if factors else table, groups, " and ".join(marks), settings)

    jackknifing = [variable(replicates.factors, settings.jackknife_by)] if settings.jackknife_by else []
    notices += complete_samples(replicates.samples, factors + jackknifing)[1]
    methods = method_sentences(settings, sizes if whole.any() else (), len(replicates.samples))
    return inputs.result(
        tuple(shown),
        json,
        notices + equal.notices,
        [*methods, *means.methods, *equal.methods, *[BETA_SENTENCE] * several],
        findings=means.findings,
        evidence=[view.title for view in means.views[:2]],
        design=grouping.design if factors else None,
    )


def _curves_of_groups(table: Table, groups: Groups, marks: by_group.Marks) -> Chart:
    pools = {group_name(levels): table.values[rows].sum(axis=0) for levels, rows in groups.items()}
    own = next(iter(marks.values())) if len(marks) == 1 else {}
    filled = {name: counts for name, counts in pools.items() if counts.any()}
    return views.pooled_rarefaction_chart(filled, own, " and ".join(marks))


def _richness_views(table: Table, overall: Richness, groups: Groups, marks: by_group.Marks) -> list[View]:
    """Return the accumulation curves, Chao2 and beta diversity, of all the samples and of each group."""
    apart = [(levels, richness(table.values[rows])) for levels, rows in groups.items()]
    named = {"All samples": overall, **{group_name(levels): each for levels, each in apart}}
    return [
        by_group.accumulation_chart(overall, apart, marks),
        by_group.richness_listing(" and ".join(marks) or "Of", named),
        beta_listing(table.values, groups, " and ".join(marks)),
    ]


def _indices_json(
    labels: Labels, columns: Mapping[Column, Floats], log_base: str, counts: bool
) -> dict[str, Any]:
    of = keyed(columns)
    return (
        documented("The samples.", labels=labels)
        | documented(
            "Each sample's N, or its total cover or biomass, and S.",
            individuals=of["individuals"].astype(int if counts else float),
            species=of["species"].astype(int),
        )
        | documented("H′, and the base of its logarithms.", shannon=of["shannon"], log_base=log_base)
        | documented(
            "Simpson's 1 − Σp², and the same without replacement.",
            simpson=of["simpson"],
            simpson_unbiased=of["simpson_unbiased"],
        )
        | documented("Pielou's J′ and Margalef's d.", pielou=of["pielou"], margalef=of["margalef"])
        | documented(
            "Brillouin's H and Fisher's α.", brillouin=of["brillouin"], fisher_alpha=of["fisher_alpha"]
        )
        | documented("Hill's N1 and N2, and Chao1.", hill1=of["hill1"], hill2=of["hill2"], chao1=of["chao1"])
        | documented("For each n, the list of E(Sn).", es=of["es"])
    )


def _composition(table: Table, groups: Groups, title: str, settings: DiversitySettings) -> tuple[View, ...]:
    """By group if there are groups, else by sample, or of all the samples if those are too many."""
    rank, taxa = "Species", table.species
    if settings.rank:
        known = {name.casefold(): name for name in table.taxonomy}
        if settings.rank.casefold() not in known:
            choices = (
                f"Choose from: {', '.join(known.values())}." if known else "This table has only their names."
            )
            raise DataError(f'No column "{settings.rank}" describes the species ({ref("rank")}). {choices}')
        rank = known[settings.rank.casefold()]
        taxa = tuple("" if is_missing(name) else name for name in table.taxonomy[rank])
    of_samples = not groups and len(table.samples) <= _MOST_BARS
    if of_samples:
        groups = {(label,): np.array([row]) for row, label in enumerate(table.samples)}
    groups = groups or {("All samples",): np.arange(len(table.samples))}
    shares, names = (
        composition(table.values, taxa, groups, settings.top),
        tuple(map(group_name, groups)),
    )
    return by_group.composition_views(shares, names, title or "Sample", rank, of_samples)


def _drawn_samples(table: Table, wanted: Sequence[str]) -> list[int]:
    """Return the positions of the samples asked for, or of the first few, without any that are empty."""
    filled = table.values.sum(axis=1) > 0
    chosen = dict.fromkeys(find_sample(table.samples, name) for name in wanted)
    return [row for row in chosen if filled[row]] if chosen else np.flatnonzero(filled)[:MOST_CURVES].tolist()


def _curves(table: Table, whole: Bools, rows: list[int], *, rarefy: bool) -> list[Chart]:
    notes: tuple[str, ...] = ()
    if len(rows) < len(table.samples):
        notes = (f"{len(rows):,} of {len(table.samples):,} samples are drawn; the settings name others.",)
    samples = dict(zip(pick(table.samples, rows), table.values[rows], strict=True))
    curves = {
        table.samples[row]: rarefaction_curve(table.values[row]) for row in rows if rarefy and whole[row]
    }
    rarefaction = [views.rarefaction_chart(curves, notes)] if curves else []
    return rarefaction + ([views.rank_chart(samples, notes, bool(whole.all()))] if rows else [])


_entry = partial(MenuEntry, question=DIVERSE, factor="by")
_ENTRIES = (
    _entry(
        "Diversity",
        place=1,
        meaning="Each sample's S, N, H′ and other indices; with a factor, their means and tests.",
        aliases=("Indices", "Shannon", "Simpson", "Evenness", "Hill's numbers", "Chao1", "DIVERSE", "Means"),
    ),
    _entry(
        "Rarefaction",
        place=2,
        view="Rarefaction of groups",
        meaning="Richness at an equal size or coverage, and rank-abundance curves.",
        aliases=("Curves", "Rank abundance", "Hurlbert", "ESNNEW", "iNEXT", "Coverage"),
    ),
    _entry(
        "Accumulation",
        view="Accumulation",
        meaning="How the species add up over the samples, how many were missed, and their turnover.",
        aliases=("Chao2", "Richness", "specaccum", "Turnover", "betapart"),
    ),
    _entry(
        "Composition",
        question=SPECIES,
        view="Composition",
        meaning="The leading species or families of each group, as stacked bars.",
        aliases=("Stacked bars", "Relative abundance"),
    ),
)

SPEC = AnalysisSpec(
    "diversity",
    "Diversity",
    "Diversity indices and their means by group, rarefaction, richness estimators and composition.",
    DiversitySettings,
    _compute,
    needs="table",
    entries=_ENTRIES,
)
