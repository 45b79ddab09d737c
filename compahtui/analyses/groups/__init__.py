"""Tests of one factor: do these groups differ, and by which species?"""

from dataclasses import dataclass
from typing import Self

from compahtui.analyses.common import (
    distance_notices,
    distance_sentences,
    index_words,
    permutations_setting,
    run_distances,
    strata_setting,
)
from compahtui.analyses.community import Community
from compahtui.analyses.findings import plural
from compahtui.analyses.groups import species_views, views
from compahtui.analyses.groups.differences import differences_listing
from compahtui.analyses.groups.json_keys import replicates_json, species_json, tests_json
from compahtui.analyses.groups.methods import (
    OF_DISTANCES,
    distance_test_sentences,
    species_sentences,
    with_table_titles,
)
from compahtui.analyses.groups.replicates import DesignTests, circular_finding, design_tests
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Part, sentence
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.tree_groups import FoundGroups, TreeGroups
from compahtui.analyses.spec import DIFFER, SPECIES, AnalysisSpec, MenuEntry
from compahtui.analyses.term_findings import nested_units
from compahtui.core.data.table import Table, pick
from compahtui.core.data.variables import Variable, variable, variables
from compahtui.core.errors import OptionError
from compahtui.core.notice import JSON_ONLY, Fix, Notice
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Real, Settings, Word, setting
from compahtui.core.stats.cautions import group_cautions, negative_values, simper_cautions, unequal_spread
from compahtui.core.stats.design import Design, design_of, group_letters
from compahtui.core.stats.groups import MOST_PAIRED_GROUPS, GroupTests, compare_groups, compare_species
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed
from compahtui.render.views import View

WARNINGS = {
    "no-species-tests": "R mode and a distance matrix have no SIMPER or IndVal.",
}
_MOST_FOR_MEDIANS = 2000
"""Medians need every principal coordinate, which takes a time that grows as the cube of the samples."""
CENTRES = {
    "auto": f"The spatial median; with more than {_MOST_FOR_MEDIANS:,} samples, the centroid.",
    "median": "The group's spatial median, as in vegan.",
    "centroid": "The group's mean, as in PRIMER. Faster, but too ready to find a difference in small groups.",
}


@dataclass(frozen=True, kw_only=True)
class _TestSettings(Settings):
    by: str | None = setting(None, FactorName(), "By", "The factor that gives the groups.", "FACTOR")
    permutations: int = permutations_setting()
    strata: str | None = strata_setting()
    centre: str = setting("auto", Word(CENTRES), "Centre", "Where PERMDISP measures spread from.")
    simper_percent: float = setting(
        70.0,
        Real(above=0, high=100),
        "SIMPER %",
        "SIMPER lists species up to this cumulative percent.",
        "PERCENT",
    )


@dataclass(frozen=True, kw_only=True)
class GroupsSettings(TreeGroups, _TestSettings):
    ALTERNATIVES = ("by", "cut", "simprof")

    def following(self, grouping: Grouping) -> Self:
        return self if self.by or self.takes_tree_groups else self.with_groups_of(grouping)


def _compute(inputs: Inputs, settings: GroupsSettings, runtime: Runtime) -> AnalysisResult:
    if settings.by and settings.takes_tree_groups:
        raise OptionError(
            f"Groups come from a factor ({ref('by')}) or from a cut ({ref('cut')}). Leave one out.",
            Fix(f"Test {settings.by}", {"cut": None, "simprof": False}),
        )
    pipeline = inputs.pipeline(runtime)
    cut = settings.tree_groups(inputs, runtime) if settings.takes_tree_groups else None
    table = _abundances(pipeline)
    design = _design(
        settings,
        pipeline,
        cut,
        singles=isinstance(table, Table) and len(pipeline.labels) <= MOST_PAIRED_GROUPS,
    )
    scheme = PermutationScheme(settings.permutations, pipeline.options.seed, design.strata)
    usual = "median" if len(design.items) <= _MOST_FOR_MEDIANS else "centroid"
    centre = usual if settings.centre == "auto" else settings.centre
    distances = run_distances(pipeline, design.items)
    tests = compare_groups(distances, design, scheme, runtime, median=centre == "median")
    samples = Community.of(pipeline, design.items, settings.permutations, runtime)
    found = (
        design_tests(inputs, samples, tests, centre == "median")
        if settings.by and design.replicated
        else None
    )
    leading, index_title = found.tests if found else tests, index_words(pipeline)
    groups = f"the {plural(design.title)}" if settings.by else "these groups"

    before, after = views.distance_listings(leading, found, index_title, centre)
    methods: list[Part] = [*(cut.sentences if cut else ())]
    methods += [sentence(each).about(*OF_DISTANCES) for each in distance_sentences(pipeline)]
    methods += distance_test_sentences(leading, found, groups, centre) if design.replicated else []
    notices = [*_cautions(leading, found), *distance_notices(pipeline)]
    json = tests_json(tests, distances, settings.by, centre)
    if isinstance(table, Notice):
        notices.append(table)
        json |= species_json(None, design, None) | replicates_json(found, None)
    else:
        species = compare_species(table.values, design, scheme, runtime)
        of_replicates = (
            found.with_indicators(species, table.values[design.items], runtime) if found else species
        )
        before += species_views.species_listings(
            of_replicates, design, table.species, settings.simper_percent, pipeline.options
        )
        notices += simper_cautions(pipeline.options)
        methods += species_sentences(species, tests, groups)
        json |= species_json(species, design, table.species) | replicates_json(found, of_replicates)

    answer: list[View] = [differences_listing(found, samples.table)] if found and found.pairs else []
    answer += samples.charts(inputs, Variable(design.title, pick(design.names, design.codes)), index_title)
    return inputs.result(
        [*before, *after, *answer],
        json,
        map(with_table_titles, notices),
        methods,
        pipeline,
        findings=found.findings if found else [circular_finding()] * bool(cut),
        evidence=[view.title for view in (*before[: not (found and found.pairs)], *answer)],
        design=found.design if found else None,
    )


def _cautions(tests: GroupTests, found: DesignTests | None) -> list[Notice]:
    notices = [*tests.design.notices, *group_cautions(tests)]
    if found:
        keys = "The JSON keys anosim, permanova, permdisp, pairwise and indval count"
        notices += nested_units(found.term, len(found.design.labels), keys, (JSON_ONLY,))
        notices += unequal_spread(plural(found.term.key), found.spread.p, tests.design.sizes)
    return notices


def _design(
    settings: GroupsSettings, pipeline: Pipeline, cut: FoundGroups | None, *, singles: bool
) -> Design:
    labels, factors = pipeline.labels, pipeline.factors
    if settings.by:
        by = variable(factors, settings.by)
        return design_of(by.name, by.texts, labels, factors, settings.strata, singles=singles)
    if cut:
        letters = group_letters(cut.membership)
        return design_of("The tree's cut", letters, labels, factors, settings.strata, from_tree=True)
    usable = [each.name for each in variables(factors) if 1 < len(each.levels) < len(labels)]
    choices = f" Factors with groups: {listed(usable)}." if usable else ""
    raise OptionError(
        f"Say which groups to test: a factor ({ref('by')}) or a cut of the tree ({ref('cut')}).{choices}",
        Fix(f"Test {usable[0]}", {"by": usable[0]}) if usable else None,
    )


def _abundances(pipeline: Pipeline) -> Table | Notice:
    """The table for SIMPER and IndVal, or why there is none."""
    if pipeline.prepared is None:
        return Notice(
            "no-species-tests", "A distance matrix has no species, so SIMPER and IndVal were left out."
        )
    if pipeline.options.r_mode:
        return Notice(
            "no-species-tests", "SIMPER and IndVal describe groups of samples, so R mode has neither."
        )
    return negative_values(pipeline.prepared.standardized) or pipeline.prepared.standardized


SPEC = AnalysisSpec(
    "groups",
    "Group tests",
    "Test whether groups differ (ANOSIM, PERMANOVA, PERMDISP), and by which species (SIMPER, IndVal).",
    GroupsSettings,
    _compute,
    "options",
    entries=(
        MenuEntry(
            "Group tests",
            question=DIFFER,
            place=1,
            factor="by",
            aliases=("one-way", "Tests"),
            meaning="Whether the levels of the current factor differ, which pairs do, and by which species.",
        ),
        MenuEntry(
            "ANOSIM",
            question=DIFFER,
            view="Tests",
            factor="by",
            meaning="Tests one factor by ranked distances, with PERMANOVA beside it.",
        ),
        MenuEntry(
            "PERMDISP",
            question=DIFFER,
            view="Spread",
            factor="by",
            aliases=("betadisper", "dispersion", "spread"),
            meaning="Tests whether some groups vary more than others.",
        ),
        MenuEntry(
            "SIMPER",
            question=SPECIES,
            place=1,
            view="SIMPER",
            factor="by",
            aliases=("similarity percentages", "characterizing species"),
            meaning="The species that tell each pair of groups apart, and that typify each group.",
        ),
        MenuEntry(
            "IndVal",
            question=SPECIES,
            place=2,
            view="IndVal",
            factor="by",
            aliases=("indicator species",),
            meaning="The species that are faithful to one group, and rare outside it.",
        ),
    ),
    follow_tree=GroupsSettings.following,
)
