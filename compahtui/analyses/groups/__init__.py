"""Tests of one factor: do these groups differ, and by which species?"""

from dataclasses import asdict, dataclass
from typing import Any, Self

from compahtui.analyses.common import (
    distance_notices,
    distance_sentences,
    index_words,
    permutations_setting,
    run_distances,
    strata_setting,
)
from compahtui.analyses.groups import views
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.run.grouping import Grouping
from compahtui.analyses.run.tree_groups import FoundGroups, TreeGroups
from compahtui.analyses.spec import DIFFER, AnalysisSpec, MenuEntry
from compahtui.core.data.table import Labels, Table, find_factor, pick
from compahtui.core.data.variables import variables
from compahtui.core.errors import OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Real, Settings, Word, setting
from compahtui.core.stats.cautions import group_cautions, negative_values, simper_cautions
from compahtui.core.stats.design import Design, design_of, group_letters
from compahtui.core.stats.groups import GroupTests, SpeciesTests, compare_groups, compare_species
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed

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
    design = _design(settings, pipeline, cut)
    scheme = PermutationScheme(settings.permutations, pipeline.options.seed, design.strata)
    usual = "median" if len(design.items) <= _MOST_FOR_MEDIANS else "centroid"
    centre = usual if settings.centre == "auto" else settings.centre
    tests = compare_groups(run_distances(pipeline), design, scheme, runtime, median=centre == "median")
    shown = [views.tests_listing(tests, index_words(pipeline))]
    shown += [views.pairs_listing(tests)] if len(tests.pairs) > 1 else []
    notices = [*design.notices, *group_cautions(tests), *distance_notices(pipeline)]
    within = f" within {settings.strata}" if settings.strata else ""
    methods: list[Part] = [
        *(cut.sentences if cut else ()),
        *distance_sentences(pipeline),
        sentence(
            f"Differences among {f'the levels of {settings.by}' if settings.by else 'these groups'} "
            "were tested by ANOSIM",
            aside(paper("Clarke 1993")),
            " and PERMANOVA",
            aside(paper("Anderson 2001")),
            f", and their spread about the {centre} by PERMDISP",
            aside(paper("Anderson 2006")),
            f", with {settings.permutations:,} permutations{within}.",
        ),
    ]
    if len(tests.pairs) > 1:
        methods.append(
            sentence("Pairwise p values were corrected by Holm's method", aside(paper("Holm 1979")), ".")
        )
    json = _json(tests, pipeline.labels, centre) | {
        "by": settings.by,
        "species_labels": None,
        "simper": None,
        "indval": None,
    }

    table = _abundances(pipeline)
    if isinstance(table, Notice):
        notices.append(table)
    else:
        found = compare_species(table.values, design, scheme, runtime)
        if found.simper:
            shown.append(views.simper_listing(found, design, table.species, settings.simper_percent))
            notices += simper_cautions(pipeline.options)
        shown.append(views.indval_listing(found.indval, design, table.species))
        methods.append(
            sentence(
                "Species were ranked by SIMPER",
                aside(paper("Clarke 1993")),
                " and IndVal",
                aside(paper("Dufrêne and Legendre 1997")),
                ".",
            )
        )
        json |= _species_json(found, design, table.species)
    return inputs.result((*shown, views.spread_listing(tests, centre)), json, notices, methods, pipeline)


def _design(settings: GroupsSettings, pipeline: Pipeline, cut: FoundGroups | None) -> Design:
    labels, factors = pipeline.labels, pipeline.factors
    if settings.by:
        return design_of(settings.by, find_factor(factors, settings.by), labels, factors, settings.strata)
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


def _json(tests: GroupTests, labels: Labels, centre: str) -> dict[str, Any]:
    design = tests.design
    pairwise = [
        {
            "groups": pick(design.names, pair.groups),
            "anosim": asdict(pair.anosim) | {"p_holm": holm_r},
            "permanova": asdict(pair.permanova) | {"p_holm": holm_f},
        }
        for pair, holm_r, holm_f in zip(tests.pairs, tests.anosim_holm, tests.permanova_holm, strict=True)
    ]
    return {
        "labels": pick(labels, design.items),
        "groups": pick(design.names, design.codes),
        "permutations": tests.scheme.permutations,
        "seed": tests.scheme.seed,
        "anosim": asdict(tests.overall.anosim),
        "permanova": asdict(tests.overall.permanova),
        "permdisp": {
            "f": tests.permdisp.f,
            "p": tests.permdisp.p,
            "centre": centre,
            "distances": tests.permdisp.spreads,
        },
        "pairwise": pairwise or None,
    }


def _species_json(found: SpeciesTests, design: Design, species: Labels) -> dict[str, Any]:
    simper = [
        {
            "groups": pick(design.names, pair),
            "average": result.average,
            "sd": result.sd,
            "ratio": result.ratio,
            "percent": result.percent,
            "means": [result.first_means, result.second_means],
        }
        for pair, result in found.simper.items()
    ]
    best = [design.names[group] if group >= 0 else None for group in found.indval.group]
    indval = {"group": best, "value": found.indval.value, "p": found.indval.p}
    return {"species_labels": species, "simper": simper or None, "indval": indval}


SPEC = AnalysisSpec(
    "groups",
    "Group tests",
    "Test whether groups differ (ANOSIM, PERMANOVA, PERMDISP), and by which species (SIMPER, IndVal).",
    GroupsSettings,
    _compute,
    "options",
    json_keys={
        "labels, groups": "The samples that were tested, and each one's group.",
        "by": "The factor, or null for the tree's groups.",
        "permutations, seed": "How the test was drawn.",
        "anosim": "`r` and `p`.",
        "permanova": "`f`, `r2` and `p`.",
        "permdisp": "`f`, `p`, the `centre` and each sample's `distances` from it.",
        "pairwise": "For each pair of `groups`, `anosim` and `permanova`, with `p_holm`.",
        "species_labels": "The species.",
        "simper": (
            "For each pair of `groups`, by species: `average`, `sd`, `ratio`, `percent` and the two `means`."
        ),
        "indval": "By species: its `group`, `value` on 0 to 1, and `p`.",
    },
    entries=(
        MenuEntry(
            "Tests",
            "Groups",
            question=DIFFER,
            aliases=("ANOSIM", "PERMDISP", "SIMPER", "IndVal"),
            factor="by",
        ),
    ),
    follow_tree=GroupsSettings.following,
)
