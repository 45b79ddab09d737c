"""Warnings that depend on the options alone, so that a form can show them before any run."""

from collections.abc import Iterator

from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options

USE_UPGMA = Fix("Use UPGMA", {"clusm": 1})
SPECIES_RECIPE = Fix("Use Stand 12, Pearson's r, single linkage", {"stand": (12,), "simopt": 4, "clusm": 3})


def advise(options: Options, from_matrix: bool = False) -> tuple[Notice, ...]:
    """What is unwise in these options. A ready matrix skips the steps that prepare a table."""
    notices = [] if from_matrix else [ness_in_r_mode(options), *_on_preparing(options)]
    if options.prncl:
        notices += _on_sorting(options)
    if options.choice("prsmm").saves == "amova":
        notices.append(not_metric(options, "an AMOVA file"))
    return tuple(notice for notice in notices if notice)


def use_index(options: Options, code: int) -> Fix:
    """The fix that changes to another index."""
    return Fix(f"Use {options.changed({'simopt': code}).index.short_title}", {"simopt": code})


def not_metric(options: Options, use: str) -> Notice | None:
    """A warning if the index is a semimetric. `use` names what wants a metric, as "a PCoA"."""
    index = options.index
    if index.metric_kin is None:
        return None
    kin = options.changed({"simopt": index.metric_kin}).index
    return Notice(
        "not-metric",
        f"{index.short_title} is not a metric: a detour by a third {options.item} can be shorter than the "
        f"direct distance, which distorts {use}. Its metric kin is {kin.short_title} (SIMOPT {kin.code}).",
        use_index(options, kin.code),
    )


def ness_in_r_mode(options: Options) -> Notice | None:
    """A warning on the form, and an error in a run."""
    if not (options.r_mode and options.index.hypergeometric):
        return None
    return Notice(
        "ness-in-r-mode",
        f"{options.index.short_title} draws individuals from samples, so it cannot compare species (R mode). "
        "To cluster species to match it, use Stand 12, SIMOPT 4 (Pearson's r) and ClusM 3 (single linkage).",
        SPECIES_RECIPE,
    )


def _on_preparing(options: Options) -> Iterator[Notice]:
    if not options.index.hypergeometric:
        return
    name = options.index.short_title
    steps = [f"Stand {step.code}" for step in options.standardizations]
    undo: dict[str, object] = {"stand": ()} if steps else {}
    if options.transformation.compresses:
        steps.insert(0, f"Trans {options.trans}")
        undo["trans"] = 0
    if steps:
        yield Notice(
            "ness-on-modified-data",
            f"{name} draws individuals, but after {' and '.join(steps)} the values are no longer counts. "
            "Use the raw counts, and raise NESSm to give rare species more weight.",
            Fix("Use the raw counts", undo),
        )
    if options.ndrop:
        yield Notice(
            "ness-with-dropped-species",
            f"NDrop {options.ndrop} removes the rare species, which are what {name} is meant to weigh. "
            "Set NDrop to 0, and lower NESSm to give them less weight.",
            Fix("Keep all species", {"ndrop": 0}),
        )


def _on_sorting(options: Options) -> Iterator[Notice]:
    index, strategy = options.index, options.strategy
    calm = Fix("Use single linkage", {"clusm": 3}) if index.correlation else USE_UPGMA
    dilates = strategy.dilates or (strategy.uses_beta and options.beta < 0)
    if dilates or (strategy.geometric and not index.geometric):
        yield Notice(
            "incompatible-strategy",
            f"{strategy.title} sorting is incompatible with {index.short_title}: groups can fuse at levels "
            f"that no two items have, which cannot be read as the index. {calm.label} to stay in its range.",
            calm,
        )
    if strategy.needs_centroids and not index.has_centroids:
        yield Notice(
            "centroid-not-combinatorial",
            f"With {index.short_title}, the levels of centroid sorting are not the distances between the "
            f"groups' centroids. {calm.label}, or squared Euclidean distance (SIMOPT 13).",
            use_index(options, 13) if index.geometric else calm,
        )
    if index.correlation and strategy.averages:
        yield Notice(
            "average-with-correlation",
            f"{strategy.title} sorting averages correlations, and their mean is not a correlation. "
            "Use single or complete linkage.",
            calm,
        )
