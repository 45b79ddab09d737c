"""The JSON of the tests of one factor."""

from dataclasses import asdict
from typing import Any

from compahtui.analyses.groups.replicates import DesignTests
from compahtui.analyses.json_output import documented
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Labels, pick
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import Contrast, GroupTests, SpeciesTests, adjusted_permdisp
from compahtui.core.stats.permanova import modified_f
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.stats.simper import Simper


def _blocked(contrast: Contrast, **more: float) -> dict[str, float] | None:
    if contrast.blocked is None:
        return None
    by_anosim, by_permanova, spread = contrast.blocked
    others = {
        "anosim_r": by_anosim.r,
        "anosim_p": by_anosim.p,
        "permdisp_f": spread.f,
        "permdisp_p": spread.p,
    }
    return asdict(by_permanova) | others | more


def _pairwise(tests: GroupTests) -> list[dict[str, Any]]:
    corrected = (
        tests.corrected(lambda pair: pair.anosim.p),
        tests.corrected(lambda pair: pair.permanova.p),
        tests.corrected(lambda pair: pair.permdisp.p),
        tests.corrected(lambda pair: pair.leading[0].p),
        tests.corrected(lambda pair: pair.leading[1].p),
    )
    return [
        {
            "groups": pick(tests.design.names, pair.groups),
            "anosim": asdict(pair.anosim) | {"p_holm": of_r},
            "permanova": asdict(pair.permanova) | {"p_holm": of_f},
            "permdisp": {"f": pair.permdisp.f, "p": pair.permdisp.p, "p_holm": of_spread},
            "blocked": _blocked(pair, anosim_p_holm=of_blocked_r, p_holm=of_blocked_f),
        }
        for pair, of_r, of_f, of_spread, of_blocked_r, of_blocked_f in zip(
            tests.pairs, *corrected, strict=True
        )
    ]


def tests_json(tests: GroupTests, distances: Matrix, by: str | None, centre: str) -> dict[str, Any]:
    """Return the keys of ANOSIM, PERMANOVA and PERMDISP."""
    design, scheme, spread = tests.design, tests.scheme, tests.overall.permdisp
    adjusted = adjusted_permdisp(spread.spreads, design.codes, PermutationScheme(1))
    return (
        documented(
            "The samples that were tested, and each one's group.",
            labels=distances.labels,
            groups=pick(design.names, design.codes),
        )
        | documented("The factor, or null for the tree's groups.", by=by)
        | documented("How the test was drawn.", permutations=scheme.permutations, seed=scheme.seed)
        | documented(
            "Whether every permutation was tried.", exact=tests.overall.groupings <= scheme.permutations
        )
        | documented("`r` and `p`.", anosim=asdict(tests.overall.anosim))
        | documented(
            "`f`, `r2` and `p`; and `f_modified`, which allows for unequal spread.",
            permanova=asdict(tests.overall.permanova) | {"f_modified": modified_f(distances, design.codes)},
        )
        | documented(
            "With strata, the statistics that take them out: PERMANOVA's `f`, `r2` and `p`; `anosim_r` and "
            "`anosim_p`; `permdisp_f` and `permdisp_p`.",
            blocked=_blocked(tests.overall),
        )
        | documented(
            "`f`, `p`, the `centre`, each sample's `distances` from it, and `f_adjusted` for small groups.",
            permdisp={
                "f": spread.f,
                "p": spread.p,
                "centre": centre,
                "distances": spread.spreads,
                "f_adjusted": adjusted.f,
            },
        )
        | documented(
            "For each pair of `groups`: `anosim`, `permanova`, `permdisp` and `blocked`, with `p_holm` (and "
            "`anosim_p_holm`).",
            pairwise=_pairwise(tests) or None,
        )
    )


def _contributions(result: Simper | None) -> dict[str, Any]:
    return {key: result and getattr(result, key) for key in ("average", "sd", "ratio", "percent")}


def species_json(found: SpeciesTests | None, design: Design, species: Labels | None) -> dict[str, Any]:
    """Return the keys of SIMPER and IndVal, which are null where those were left out."""
    between = within = indval = None
    if found:
        between = [
            {
                "groups": pick(design.names, pair),
                **_contributions(each),
                "means": [each.first_means, each.second_means],
            }
            for pair, each in found.simper.items()
        ]
        within = [
            {
                "group": name,
                "similarity": each and each.average.sum(),
                **_contributions(each),
                "mean": each and each.first_means,
            }
            for name, each in zip(design.names, map(found.within.get, range(len(design.names))), strict=True)
        ]
        best = [design.names[group] if group >= 0 else None for group in found.indval.group]
        indval = {"group": best, "value": found.indval.value, "p": found.indval.p}
    return (
        documented("The species.", species_labels=species)
        | documented(
            "For each pair of `groups`, by species: `average`, `sd`, `ratio`, `percent` and the two `means`.",
            simper=between or None,
        )
        | documented(
            "For each `group`, its mean `similarity` on 0 to 1 and, by species, `average`, `sd`, `ratio`, "
            "`percent` and `mean`; null for a group of one.",
            simper_within=within,
        )
        | documented("By species: its `group`, `value` on 0 to 1, and `p`.", indval=indval)
    )


def replicates_json(found: DesignTests | None, species: SpeciesTests | None) -> dict[str, Any]:
    """Return the key of the tests that go by the design's replicates."""
    tests = None
    if found and (test := found.term.leading.test):
        overall = found.tests.overall
        tests = {
            "count": found.replicates.count,
            "anosim": asdict(overall.leading[0]),
            "permanova": {"f": test.leading_f, "df": test.f_df, "p": test.significance.p},
            "permdisp": {"f": found.spread.f, "p": found.spread.p},
            "indval": species and {"value": species.indval.value, "p": species.indval.p},
        }
    return documented(
        "The keys above count every sample as a replicate. This has the tests that the tables show, on the "
        "design's replicates: their `count`, `anosim`, `permanova`, `permdisp` and `indval`.",
        replicates=tests,
    )
