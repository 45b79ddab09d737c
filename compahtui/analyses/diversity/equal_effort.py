"""Hill's numbers at equal size or coverage (`--size`, `--coverage`): tables, curves, warnings and methods."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from compahtui.analyses.counts import pooled_if_asked, whole_counts
from compahtui.analyses.diversity.settings import DiversitySettings
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import Sentence, aside, paper, sentence
from compahtui.analyses.readings import cell
from compahtui.core.data.table import Table
from compahtui.core.diversity.coverage import BOOTSTRAPS, MOST_INDIVIDUALS, Bootstrap, Estimate, Frequencies
from compahtui.core.neutral.shortfall import Shortfall, shortfall_notices, too_many
from compahtui.core.notice import Fix, Notice
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.render.views import Chart, Listing, Mark, Series, View

WARNINGS = {
    "far-extrapolation": "Diversity was extrapolated to more than twice a sample's size, where S is too low.",
}
_ORDERS = {"S": "Species, S", "N1": "Common species, N1", "N2": "Dominant species, N2"}
_TITLES = {"size": ("Equal size", "Size curves"), "coverage": ("Equal coverage", "Coverage curves")}
_UNKNOWN = Estimate(math.nan, math.nan, *np.full((3, 3), math.nan))


@dataclass
class EqualEffort:
    """What `--size` and `--coverage` add to the result."""

    views: list[View] = field(default_factory=list)
    json: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    methods: list[Sentence] = field(default_factory=list)


def equal_effort(
    table: Table, drawn: Sequence[int], settings: DiversitySettings, seed: int, runtime: Runtime
) -> EqualEffort:
    """Rarefy or extrapolate each sample if the settings ask for it, and chart the rows `drawn`."""
    targets = {name: target for name in _TITLES if (target := getattr(settings, name))}
    if not targets:
        return EqualEffort()
    counts = pooled_if_asked(whole_counts(table, settings, "Extrapolation")[0], settings)
    totals, found = counts.values.sum(axis=1), EqualEffort()
    too_few = Shortfall("too-few", "fewer than 2 individuals")
    shortfalls = [too_few if total < 2 else too_many(int(total), MOST_INDIVIDUALS) for total in totals]
    found.notices += shortfall_notices(counts.samples, shortfalls, "diversity at equal size or coverage")
    usable = [row for row, shortfall in enumerate(shortfalls) if not shortfall]
    estimates, charted = {name: [_UNKNOWN] * len(totals) for name in targets}, {}
    for row in usable:
        runtime.progress("Bootstrapping", row / len(totals))
        sample = Bootstrap(counts.values[row], seed)
        for name, target in targets.items():
            estimates[name][row] = sample.at_size(target) if name == "size" else sample.at_coverage(target)
        if row in drawn:
            charted[counts.samples[row]] = sample
    for name, target in targets.items():
        at = f"{target:,} individuals" if name == "size" else f"a coverage of {100 * target:.10g}%"
        found.views.append(_listing(_TITLES[name][0], at, counts, estimates[name]))
        if charted:
            largest = {counts.samples[row]: estimates[name][row].size for row in drawn}
            found.views.append(_chart(name, charted, largest, len(totals), runtime))
        found.notices += _far_extrapolation(name, counts, estimates[name], usable)
        found.methods.append(_sentence(at, seed).about(*_TITLES[name]))
    found.json = documented(
        "With `--size` or `--coverage`, by sample: `hill0`, `hill1` and `hill2`; the same under `lower` and "
        "`upper`, their 95% limits; and the `size` and `coverage` that they hold for.",
        at_size=_json(estimates.get("size")),
        at_coverage=_json(estimates.get("coverage")),
    )
    return found


def _json(estimates: Sequence[Estimate] | None) -> dict[str, Any] | None:
    if estimates is None:
        return None
    size, coverage, *numbers = map(np.array, zip(*estimates, strict=True))
    hill, lower, upper = ({f"hill{order}": each[:, order] for order in range(3)} for each in numbers)
    return {**hill, "lower": lower, "upper": upper, "size": size, "coverage": coverage}


def _sentence(at: str, seed: int) -> Sentence:
    return sentence(
        f"Hill's numbers of order 0, 1 and 2 were rarefied or extrapolated to {at}",
        aside(paper("Chao and Jost 2012"), paper("Chao et al. 2014")),
        f", with 95% confidence intervals from {BOOTSTRAPS} bootstrap samples (seed {seed}).",
    )


def _listing(title: str, at: str, counts: Table, estimates: Sequence[Estimate]) -> Listing:
    rows = [
        (
            label,
            int(total),
            *map(
                cell, (each.size, each.coverage, *each.hill, *np.column_stack([each.lower, each.upper]).flat)
            ),
        )
        for label, total, each in zip(counts.samples, counts.values.sum(axis=1), estimates, strict=True)
    ]
    limits = [f"{order} {end}" for order in _ORDERS for end in ("lower", "upper")]
    notes = (
        f"Hill's numbers at {at}: all species (S), common ones (N1) and dominant ones (N2). Coverage is the "
        "share of the community's individuals whose species were found. A Size above N is extrapolated.",
        "The 95% limits allow for the chance of drawing individuals, not for patchiness among samples.",
    )
    headings = ("Sample", "N", "Size", "Coverage", *_ORDERS, *limits)
    return Listing(title, headings, rows, notes, caption=f"Diversity at {at}.", role="per-sample")


def _far_extrapolation(
    name: str, counts: Table, estimates: Sequence[Estimate], usable: Sequence[int]
) -> Iterator[Notice]:
    totals = counts.values.sum(axis=1)
    if not (far := [counts.samples[row] for row in usable if estimates[row].size > 2 * totals[row]]):
        return
    samples = Frequencies(counts.values[usable])
    doubled = 2 * samples.individuals
    safe = int(doubled.min()) if name == "size" else math.floor(1000 * samples.coverage(doubled).min()) / 1000
    advice = f"Use {ref(name, safe)} or less, or pool" if safe else "Pool"
    yield Notice(
        "far-extrapolation",
        f"{counted(len(far), 'sample')} had to be extrapolated beyond twice the individuals counted, where S "
        f"tends to be too low: {listed(far)}. {advice} samples ({ref('pool_by')}).",
        Fix(f"Use a {name} of {safe:,}", {name: safe}) if safe else None,
        _TITLES[name],
    )


def _curve(name: str, sample: Bootstrap, largest: float) -> list[Estimate]:
    """Return estimates from one individual to twice the sample, or to `largest` if that is more."""
    n = sample.individuals
    spaced = (np.geomspace(1, n, 10), np.linspace(1, n, 10), np.linspace(n, max(2 * n, largest), 8))
    curve = [sample.at_size(size) for size in np.unique(np.rint(np.concatenate(spaced)))]
    if name == "size":
        return curve
    # At a fixed coverage the size is uncertain too, which widens the intervals.
    return [
        sample.at_coverage(each.coverage)._replace(size=each.size) if each.coverage < 1 else each
        for each in curve
    ]


def _series(
    name: str, mark: Mark, curve: Sequence[Estimate], individuals: int, order: int
) -> Iterator[Series]:
    size, coverage, *numbers = map(np.array, zip(*curve, strict=True))
    x, (y, lower, upper) = size if name == "size" else coverage, (each[:, order] for each in numbers)
    own = size == individuals
    yield Series("", "band", x, lower, upper, colour=mark)
    yield Series(mark.level, "line", x, y, colour=mark)
    yield Series(mark.level, "points", x[own], y[own], labels=(mark.level,), colour=mark)


def _chart(
    name: str, samples: Mapping[str, Bootstrap], largest: Mapping[str, float], total: int, runtime: Runtime
) -> Chart:
    """Return the chart of S, with those of N1 and N2 as its panels."""
    curves = []
    for place, (label, sample) in enumerate(samples.items()):
        runtime.progress("Drawing the curves", place / len(samples))
        curves.append(
            (Mark("Sample", label, place), _curve(name, sample, largest[label]), sample.individuals)
        )
    x_label = "Individuals" if name == "size" else "Sample coverage"
    first, *panels = (
        Chart(
            _TITLES[name][1],
            x_label,
            y_label,
            tuple(each for curve in curves for each in _series(name, *curve, order)),
            point_labels="off",
        )
        for order, y_label in enumerate(_ORDERS.values())
    )
    caption = (
        f"Hill's numbers against sample {name}, with 95% confidence bands. A symbol marks each sample as "
        "counted; its curve is rarefied to the left, and extrapolated to the right."
    )
    others = [f"{len(samples):,} of {total:,} samples are drawn; the settings name others."] * (
        len(samples) < total
    )
    return replace(first, panels=tuple(panels), caption=caption, notes=(caption, *others))
