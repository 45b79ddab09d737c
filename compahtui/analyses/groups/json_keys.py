"""The JSON of the tests of one factor."""

from dataclasses import asdict
from typing import Any

from compahtui.analyses.json_output import documented
from compahtui.core.data.table import Labels, pick
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import Contrast, GroupTests, SpeciesTests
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


def tests_json(tests: GroupTests, labels: Labels, by: str | None, centre: str) -> dict[str, Any]:
    """Return the keys of ANOSIM, PERMANOVA and PERMDISP."""
    design, scheme, spread = tests.design, tests.scheme, tests.overall.permdisp
    return (
        documented(
            "The samples that were tested, and each one's group.",
            labels=pick(labels, design.items),
            groups=pick(design.names, design.codes),
        )
        | documented("The factor, or null for the tree's groups.", by=by)
        | documented("How the test was drawn.", permutations=scheme.permutations, seed=scheme.seed)
        | documented(
            "Whether every permutation was tried.", exact=tests.overall.groupings <= scheme.permutations
        )
        | documented("`r` and `p`.", anosim=asdict(tests.overall.anosim))
        | documented("`f`, `r2` and `p`.", permanova=asdict(tests.overall.permanova))
        | documented(
            "With strata, the statistics that take them out: PERMANOVA's `f`, `r2` and `p`; `anosim_r` and "
            "`anosim_p`; `permdisp_f` and `permdisp_p`.",
            blocked=_blocked(tests.overall),
        )
        | documented(
            "`f`, `p`, the `centre` and each sample's `distances` from it.",
            permdisp={"f": spread.f, "p": spread.p, "centre": centre, "distances": spread.spreads},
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
