"""Caswell's test as views, and as the text of CASOUT.DAT."""

import math
import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from compahtui.analyses.readings import RESULT, cell
from compahtui.core.data.table import Labels
from compahtui.core.neutral.caswell import CaswellTest
from compahtui.core.numerics.arrays import Floats
from compahtui.core.words import counted
from compahtui.render.views import Chart, Document, Listing, Series

_SIGNIFICANT = 0.05
_LESS_EVEN, _MORE_EVEN = "less even than neutral", "more even than neutral"
_NEUTRAL = "consistent with neutral"


def reading(test: CaswellTest) -> str:
    """What the test says of a sample, in a few words."""
    if test.shortfall:
        return test.shortfall.reason
    if test.exact is None or test.exact.p > _SIGNIFICANT:
        return _NEUTRAL
    return _LESS_EVEN if test.exact.less_even else _MORE_EVEN


def caswell_listing(labels: Labels, tests: Sequence[CaswellTest]) -> Listing:
    """Return the table of each sample's V and its tests."""
    headings = (
        "Sample",
        "V",
        "Exact p",
        RESULT,
        "p of F",
        "H′",
        "E[H′]",
        "SD",
        "S",
        "N",
        "F",
        "df1",
        "df2",
        "Simulations",
    )
    rows = [
        (
            label,
            cell(test.v),
            cell(test.p_exact),
            reading(test),
            *map(cell, (test.p, test.shannon, test.expected, test.sd)),
            test.species,
            test.individuals,
            *map(cell, (test.f, test.df1, test.df2)),
            test.draws or None,
        )
        for label, test in zip(labels, tests, strict=True)
    ]
    notes = [
        "V is how many SDs H′ lies from that of a neutral sample with the same N and S: below 0 is more "
        "dominated, above 0 more even. Readings use the exact two-sided p, at 0.05; F is Goldman's "
        "approximation."
    ]
    if drawn := sum(bool(test.exact and test.exact.draws) for test in tests):
        notes.append(
            f"The exact p of {counted(drawn, 'sample')} is estimated from simulated neutral samples."
        )
    return Listing(
        "Caswell's V",
        headings,
        rows,
        tuple(notes),
        caption="Each sample's diversity against that of a neutral sample of its size and richness.",
        lead=_answer(labels, tests),
        role="per-sample",
    )


def _answer(labels: Labels, tests: Sequence[CaswellTest]) -> str:
    """Say how many samples depart from neutrality, beside the number that would by chance."""
    tested = [(label, test) for label, test in zip(labels, tests, strict=True) if not test.shortfall]
    if not tested:
        return "No sample could be tested."
    if len(tested) == 1:
        label, test = tested[0]
        subject = "The community" if len(labels) == 1 else f"Only {label} could be tested. It"
        return f"{subject} was {reading(test)} (V = {test.v:.2f}, exact p = {test.p_exact:.2g})."
    readings = [reading(test) for _, test in tested]
    return (
        f"Of {len(tested):,} samples tested, {readings.count(_LESS_EVEN):,} had a less even community than a "
        f"neutral one and {readings.count(_MORE_EVEN):,} a more even one. Chance alone gives about "
        f"{len(tested) * _SIGNIFICANT:,.1f} in all."
    )


def v_chart(labels: Labels, tests: Sequence[CaswellTest]) -> Chart:
    """Each sample's V, in the order of the file."""
    places: dict[str, list[int]] = {}
    for place, test in enumerate(tests):
        if not test.shortfall:
            places.setdefault(reading(test), []).append(place)
    points = [
        Series(
            name,
            "points",
            np.array(chosen) + 1.0,
            np.array([tests[place].v for place in chosen]),
            labels=tuple(labels[place] for place in chosen),
        )
        for name, chosen in sorted(places.items())
    ]
    span = np.array([0.5, len(tests) + 0.5])
    guides = [Series("", "guide", span, np.full(2, level)) for level in (-2.0, 2.0)]
    note = "Samples in the order of the file. The dashed lines are 2 SD from neutral."
    return Chart(
        "V plot",
        "Sample",
        "V",
        (*guides, *points),
        notes=(note,),
        caption=f"Caswell's V. {note}",
        legend_title="Exact test",
    )


def casout(labels: Labels, values: Floats, tests: Sequence[CaswellTest]) -> Document:
    """What Goldman's program wrote, for every sample and with more digits, and then p and the reading."""
    lines = ["Caswell's Neutral Model"]
    for label, counts, test in zip(labels, values, tests, strict=True):
        lines += _casout_sample(label, counts, test)
    return Document("CASOUT", lines)


def _casout_sample(label: str, counts: Floats, test: CaswellTest) -> Iterator[str]:
    yield from ("", f"Sample: {label}", f"N = {test.individuals}     k = {test.species}", "", "Frequencies:")
    frequencies = " ".join(map(str, counts[counts > 0].astype(np.int64).tolist()))
    yield from textwrap.wrap(frequencies, 78, initial_indent="  ", subsequent_indent="  ")
    yield from _block({"H'": test.shannon, "E[H']": test.expected, "SD[H']": test.sd, "V (N.D.)": test.v})
    yield from _block(
        {"F-ratio": test.f, "df1": test.df1, "df2": test.df2, "p (2-sided)": test.p, "exact p": test.p_exact}
    )
    yield from ("", f"{'Not tested' if test.shortfall else 'Reading'}: {reading(test)}.")


def _block(numbers: dict[str, float]) -> Iterator[str]:
    yield ""
    yield "".join(f"{name:>15}" for name in numbers)
    yield "".join(f"{'-' if math.isnan(value) else f'{value:.6g}':>15}" for value in numbers.values())
