"""The JSON of the tests of one factor."""

from dataclasses import asdict
from typing import Any

from compahtui.core.data.table import Labels, pick
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import Contrast, GroupTests, SpeciesTests
from compahtui.core.stats.simper import Simper

JSON_KEYS = {
    "labels, groups": "The samples that were tested, and each one's group.",
    "by": "The factor, or null for the tree's groups.",
    "permutations, seed": "How the test was drawn.",
    "exact": "Whether every permutation was tried.",
    "anosim": "`r` and `p`.",
    "permanova": "`f`, `r2` and `p`.",
    "blocked": (
        "With strata, the statistics that take them out: PERMANOVA's `f`, `r2` and `p`; `anosim_r` and "
        "`anosim_p`; `permdisp_f` and `permdisp_p`."
    ),
    "permdisp": "`f`, `p`, the `centre` and each sample's `distances` from it.",
    "pairwise": (
        "For each pair of `groups`: `anosim`, `permanova`, `permdisp` and `blocked`, with `p_holm` (and "
        "`anosim_p_holm`)."
    ),
    "species_labels": "The species.",
    "simper": (
        "For each pair of `groups`, by species: `average`, `sd`, `ratio`, `percent` and the two `means`."
    ),
    "simper_within": (
        "For each `group`, its mean `similarity` on 0 to 1 and, by species, `average`, `sd`, `ratio`, "
        "`percent` and `mean`; null for a group of one."
    ),
    "indval": "By species: its `group`, `value` on 0 to 1, and `p`.",
}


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


def tests_json(tests: GroupTests, labels: Labels, centre: str) -> dict[str, Any]:
    """The keys of the species are null here, until `species_json` fills them."""
    design, spread = tests.design, tests.overall.permdisp
    return {
        "labels": pick(labels, design.items),
        "groups": pick(design.names, design.codes),
        "permutations": tests.scheme.permutations,
        "seed": tests.scheme.seed,
        "exact": tests.overall.groupings <= tests.scheme.permutations,
        "anosim": asdict(tests.overall.anosim),
        "permanova": asdict(tests.overall.permanova),
        "blocked": _blocked(tests.overall),
        "permdisp": {"f": spread.f, "p": spread.p, "centre": centre, "distances": spread.spreads},
        "pairwise": _pairwise(tests) or None,
        **dict.fromkeys(("species_labels", "simper", "simper_within", "indval")),
    }


def _contributions(result: Simper | None) -> dict[str, Any]:
    return {key: result and getattr(result, key) for key in ("average", "sd", "ratio", "percent")}


def species_json(found: SpeciesTests, design: Design, species: Labels) -> dict[str, Any]:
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
    return {"species_labels": species, "simper": between or None, "simper_within": within, "indval": indval}
