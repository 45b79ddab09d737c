"""The groups study: do these groups differ, and by which species?"""

from dataclasses import asdict, dataclass
from typing import Any

from compahtui.analyses.groups import views
from compahtui.analyses.inputs import (
    distance_notices,
    index_words,
    permutations_setting,
    run_distances,
    strata_setting,
)
from compahtui.analyses.spec import AnalysisResult, AnalysisSpec, Inputs
from compahtui.core.data.table import Labels, Table, find_factor, pick
from compahtui.core.errors import OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.pipeline import Pipeline
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Integer, Real, Settings, Word, setting
from compahtui.core.stats.cautions import group_cautions, negative_values, simper_cautions
from compahtui.core.stats.design import Design, design_of, group_letters
from compahtui.core.stats.groups import GroupTests, SpeciesTests, compare_groups, compare_species
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed

_MOST_FOR_MEDIANS = 2000
"""Medians need every principal coordinate, which takes a time that grows as the cube of the items."""
CENTRES = {
    "auto": f"The spatial median; with more than {_MOST_FOR_MEDIANS:,} items, the centroid.",
    "median": "The group's spatial median, as in vegan.",
    "centroid": "The group's mean, as in PRIMER. Faster, but too ready to find a difference in small groups.",
}


@dataclass(frozen=True, kw_only=True)
class GroupsSettings(Settings):
    by: str | None = setting(None, FactorName(), "By", "The factor that gives the groups.", "FACTOR")
    cut: int | None = setting(
        None, Integer(2), "Cut", "Take the tree's K groups instead; this is circular.", "K"
    )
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


def run(inputs: Inputs, settings: GroupsSettings, runtime: Runtime) -> AnalysisResult:
    if settings.by and settings.cut:
        raise OptionError(
            f"Groups come from a factor ({ref('by')}) or from a cut ({ref('cut')}). Leave one out.",
            Fix(f"Test {settings.by}", {"cut": None}),
        )
    pipeline = inputs.pipeline(runtime, tree=bool(settings.cut))
    design = _design(inputs, settings, pipeline)
    scheme = PermutationScheme(settings.permutations, pipeline.options.seed, design.strata)
    usual = "median" if len(design.items) <= _MOST_FOR_MEDIANS else "centroid"
    centre = usual if settings.centre == "auto" else settings.centre
    tests = compare_groups(run_distances(pipeline), design, scheme, runtime, median=centre == "median")
    shown = [views.tests_listing(tests, index_words(pipeline.options))]
    shown += [views.pairs_listing(tests)] if len(tests.pairs) > 1 else []
    notices = [*design.notices, *group_cautions(tests), *distance_notices(pipeline)]
    within = f" within {settings.strata}" if settings.strata else ""
    methods = (
        f"Differences among {f'the levels of {settings.by}' if settings.by else 'the groups of the tree'} "
        f"({index_words(pipeline.options)}) were tested by ANOSIM (Clarke 1993) and PERMANOVA "
        f"(Anderson 2001), and their spread about the {centre} by PERMDISP (Anderson 2006), with "
        f"{settings.permutations:,} permutations{within}."
    ) + " Pairwise p values were corrected by Holm's method (Holm 1979)." * (len(tests.pairs) > 1)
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
        methods += " Species were ranked by SIMPER (Clarke 1993) and IndVal (Dufrêne and Legendre 1997)."
        json |= _species_json(found, design, table.species)
    return AnalysisResult(
        (*shown, views.spread_listing(tests, centre)), json, tuple(notices), methods=methods
    )


def _design(inputs: Inputs, settings: GroupsSettings, pipeline: Pipeline) -> Design:
    labels, factors = pipeline.labels, pipeline.factors
    if settings.by:
        return design_of(settings.by, find_factor(factors, settings.by), labels, factors, settings.strata)
    membership = pipeline.tree.cut(settings.cut) if pipeline.tree and settings.cut else inputs.groups
    if membership is not None:
        letters = group_letters(membership)
        return design_of("The tree's cut", letters, labels, factors, settings.strata, from_tree=True)
    usable = [name for name, values in factors.items() if 1 < len(set(values) - {""}) < len(values)]
    choices = f" Factors with groups: {listed(usable)}." if usable else ""
    raise OptionError(
        f"Say which groups to test: a factor ({ref('by')}) or a cut of the tree ({ref('cut')}).{choices}",
        Fix(f"Test {usable[0]}", {"by": usable[0]}) if usable else None,
    )


def _abundances(pipeline: Pipeline) -> Table | Notice:
    """The table for SIMPER and IndVal, or why there is none."""
    if pipeline.prepared is None:
        return Notice(
            "no-species-tests", "A ready matrix has no species, so SIMPER and IndVal were left out."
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
    run,
    "options",
)
