"""Warnings that depend on the options alone, so that a form can show them before any run."""

from collections.abc import Iterator

from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options

WARNINGS = {
    "not-metric": "A PCoA or an AMOVA file is made from an index that breaks the triangle inequality.",
    "ness-in-r-mode": (
        "A NESS-family index is to compare species, which is a warning on the form and an error in a run."
    ),
    "ness-on-modified-data": "A NESS-family index follows a logarithm, a root or a standardization.",
    "ness-with-dropped-species": (
        "A NESS-family index is used with NDrop above 0, which removes the rare species that it weighs."
    ),
    "ness-on-presences": "A NESS-family index follows Trans 5, so that there are no individuals to draw.",
    "incompatible-strategy": (
        "Fusion levels may leave the index's range: the linkage is issq, flexible with Beta below 0, or "
        "median or centroid with any index but SIMOPT 7, 11, 12 or 13."
    ),
    "centroid-not-combinatorial": "Centroid linkage is used with any index but SIMOPT 11, 12 or 13.",
    "average-with-correlation": (
        "Pearson's r is used with any linkage but single or complete, and so is averaged."
    ),
}

USE_UPGMA = Fix("Use UPGMA", {"clusm": 1})
SPECIES_RECIPE = Fix("Use Stand 12, Pearson's r, single linkage", {"stand": (12,), "simopt": 4, "clusm": 3})


def advise(options: Options, from_matrix: bool = False) -> tuple[Notice, ...]:
    """Return the warnings that these options call for, whatever the data.

    With `from_matrix`, the input is a distance or similarity matrix, which skips the steps that prepare a
    table.
    """
    notices = [] if from_matrix else [ness_in_r_mode(options), *_on_preparing(options)]
    if options.prncl:
        notices += _on_linkage(options)
    if options.choice("prsmm").saves == "amova":
        notices.append(not_metric(options, "an AMOVA file"))
    return tuple(notice for notice in notices if notice)


def use_index(options: Options, code: int) -> Fix:
    """Return the fix that changes to the index with this SIMOPT code."""
    return Fix(f"Use {options.changed({'simopt': code}).index.short_title}", {"simopt": code})


def not_metric(options: Options, use: str) -> Notice | None:
    """Return a warning if the index is a semimetric. `use` names what needs a metric, as "a PCoA"."""
    index = options.index
    if index.metric_code is None:
        return None
    metric = options.changed({"simopt": index.metric_code}).index
    return Notice(
        "not-metric",
        f"{index.short_title} is not a metric: a detour by a third {options.item} can be shorter than the "
        f"direct distance, which distorts {use}. "
        f"The closest metric index is {metric.short_title} (SIMOPT {metric.code}).",
        use_index(options, metric.code),
    )


def ness_in_r_mode(options: Options) -> Notice | None:
    """Return a warning if a NESS-family index is to compare species. In a run it is an error."""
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
    elif options.transformation.binary:
        yield Notice(
            "ness-on-presences",
            f"{name} draws individuals, but after Trans 5 each species has one, so NESSm no longer weighs "
            "rare against common species, and it drops the samples that have too few. "
            "Use an index of presence and absence.",
            Fix("Use Ochiai", {"trans": 0, "simopt": 3}),
        )
    if options.ndrop:
        yield Notice(
            "ness-with-dropped-species",
            f"NDrop {options.ndrop} removes the rare species, which are what {name} is meant to weigh. "
            "Set NDrop to 0, and lower NESSm to give them less weight.",
            Fix("Keep all species", {"ndrop": 0}),
        )


def _on_linkage(options: Options) -> Iterator[Notice]:
    index, strategy = options.index, options.strategy
    safer = Fix("Use single linkage", {"clusm": 3}) if index.correlation else USE_UPGMA
    dilates = strategy.dilates or (strategy.uses_beta and options.beta < 0)
    if dilates or (strategy.geometric and not index.geometric):
        yield Notice(
            "incompatible-strategy",
            f"{strategy.linkage_name} is incompatible with {index.short_title}: groups can fuse at levels "
            f"that no pair has, which cannot be read as the index. {safer.label} to stay in its range.",
            safer,
        )
    if strategy.needs_centroids and not index.has_centroids:
        yield Notice(
            "centroid-not-combinatorial",
            f"With {index.short_title}, the levels of centroid linkage are not the distances between the "
            f"groups' centroids. {safer.label}, or squared Euclidean distance (SIMOPT 13).",
            use_index(options, 13) if index.geometric else safer,
        )
    if index.correlation and strategy.averages:
        yield Notice(
            "average-with-correlation",
            f"{strategy.linkage_name} averages correlations, and their mean is not a correlation. "
            "Use single or complete linkage.",
            safer,
        )
