"""The tables of the species: SIMPER between and within groups, and IndVal."""

from collections.abc import Iterator

import numpy as np

from compahtui.analyses.common import preparation_words
from compahtui.analyses.findings import level_name
from compahtui.analyses.groups.views import groups_words, pair_name
from compahtui.analyses.readings import cell
from compahtui.core.data.table import Labels
from compahtui.core.numerics.arrays import Floats
from compahtui.core.options import Options
from compahtui.core.stats.design import Design
from compahtui.core.stats.groups import SpeciesTests
from compahtui.core.stats.indval import IndVal
from compahtui.core.stats.simper import Simper
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Listing

_COLUMNS = ("Species", "%", "Cum. %", "Av.", "Av./SD")


def species_listings(
    found: SpeciesTests, design: Design, species: Labels, up_to: float, options: Options
) -> Iterator[Listing]:
    """Yield the tables of SIMPER, between and within groups, and of IndVal."""
    if found.simper:
        yield _between_listing(found, design, species, up_to, _scale(options))
    if found.within:
        yield _within_listing(found, design, species, up_to, _scale(options))
    if design.replicated:
        yield _indval_listing(found.indval, design, species)


def _scale(options: Options) -> str:
    """What the means are means of."""
    steps = preparation_words(options)
    return f"transformed values ({', then '.join(steps)})" if steps else "untransformed values"


def _simper_rows(result: Simper, species: Labels, up_to: float) -> Iterator[list[Cell]]:
    ratio, percent, so_far = result.ratio, result.percent, 0.0
    for column in np.argsort(-result.average, kind="stable")[: np.count_nonzero(result.average)]:
        so_far += percent[column]
        means = (result.first_means[column], result.second_means[column])
        numbers = (percent[column], so_far, 100 * result.average[column], ratio[column], *means)
        yield [species[column], *map(cell, numbers)]
        if so_far >= up_to:
            return


def _key(up_to: float, whole: str) -> str:
    return (
        f"The species that make up {up_to:g}% of {whole}. Av. is a species' average part of it, on 0 to 100; "
        "Av./SD above 1 marks a consistent one."
    )


def _between_listing(
    found: SpeciesTests, design: Design, species: Labels, up_to: float, scale: str
) -> Listing:
    rows: list[list[Cell]] = []
    captions, totals = [], []
    for pair, result in found.simper.items():
        name = pair_name(design, pair)
        listed_rows = list(_simper_rows(result, species, up_to)) or [["(identical)", *[None] * 6]]
        rows += [[name, *row] for row in listed_rows]
        captions.append(f"{name}: mean dissimilarity {result.average.sum():.1%}")
        totals.append(f"{name} {result.average.sum():.1%}")
    means = [tuple(f"Mean {design.names[group]}" for group in pair) for pair in found.simper]
    notes = (
        _key(up_to, "the pair's Bray-Curtis dissimilarity"),
        f"The means are of {scale}, in the pair's first group and in its second.",
        f"Mean dissimilarity: {listed(totals)}.",
    )
    return Listing(
        "SIMPER",
        ("Pair", *_COLUMNS, *(means[0] if len(means) == 1 else ("Mean 1", "Mean 2"))),
        rows,
        notes,
        sections=tuple(captions),
        caption=f"The species that tell {groups_words(design)} apart, by SIMPER.",
        section_headings=tuple((*_COLUMNS, *pair) for pair in means),
        lead=_leading_species(found, design, species),
        role="detail",
    )


def _leading_species(found: SpeciesTests, design: Design, species: Labels) -> str:
    """Name the three species that add most to the pairs' dissimilarities, and where each is commonest."""
    shares = np.sum([each.average for each in found.simper.values()], axis=0)
    means: dict[int, Floats] = {}
    for (first, second), result in found.simper.items():
        means |= {first: result.first_means, second: result.second_means}
    if not (leading := np.argsort(-shares, kind="stable")[: min(np.count_nonzero(shares), 3)].tolist()):
        return ""
    groups = [level_name("group" if design.from_tree else design.title, name) for name in design.names]
    names = [f"{species[k]} (most in {groups[max(means, key=lambda g: means[g][k])]})" for k in leading]
    share = shares[leading].sum() / shares.sum()
    return f"{share:.0%} of the dissimilarity between {groups_words(design)} came from {listed(names)}."


def _within_listing(
    found: SpeciesTests, design: Design, species: Labels, up_to: float, scale: str
) -> Listing:
    rows: list[list[Cell]] = []
    captions, totals = [], []
    for group, result in found.within.items():
        name, size = design.names[group], counted(int(design.sizes[group]), "sample")
        listed_rows = list(_simper_rows(result, species, up_to)) or [["(none shared)", *[None] * 6]]
        rows += [[name, *row[:-1]] for row in listed_rows]
        captions.append(f"{name}: mean similarity {result.average.sum():.1%} among {size}")
        totals.append(f"{name} {result.average.sum():.1%}")
    notes = (
        _key(up_to, "the Bray-Curtis similarity within the group"),
        f"The means are of {scale}.",
        f"Mean similarity: {listed(totals)}.",
    )
    return Listing(
        "SIMPER within",
        ("Group", *_COLUMNS, "Mean"),
        rows,
        notes,
        sections=tuple(captions),
        caption=f"The species that typify each of {groups_words(design)}, by SIMPER.",
        role="detail",
    )


def _indval_listing(result: IndVal, design: Design, species: Labels) -> Listing:
    value = result.value
    rows: list[list[Cell]] = [
        [
            species[column],
            design.names[result.group[column]],
            *(cell(numbers[column]) for numbers in (value, result.p, result.specificity, result.fidelity)),
        ]
        for column in np.argsort(-value, kind="stable")[: np.count_nonzero(result.group >= 0)]
    ]
    notes = (
        "IndVal = A × B. A: the group's share of the species' abundance. B: the share of its samples that "
        "hold it. p is not corrected for the number of species.",
    )
    caption = f"Indicator species of {groups_words(design)}, by IndVal."
    return Listing(
        "IndVal", ("Species", "Group", "IndVal", "p", "A", "B"), rows, notes, caption=caption, role="detail"
    )
