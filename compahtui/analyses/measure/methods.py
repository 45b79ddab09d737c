"""The methods text of measures, and of their comparisons."""

from collections.abc import Iterator, Sequence

import numpy as np

from compahtui.analyses.measure.comparing import Comparison
from compahtui.analyses.measure.settings import SCALES
from compahtui.analyses.measure.wording import opening, subject
from compahtui.analyses.methods import Part, cited, paper
from compahtui.analyses.term_findings import design_sentences
from compahtui.core.data.table import Table
from compahtui.core.measures.values import Measure
from compahtui.core.words import listed

_SOURCES = {
    "ambi": "Borja et al. 2000",
    "m-ambi": "Muxika et al. 2007",
    "rarefied": "Hurlbert 1971",
    "Shannon diversity": "Shannon 1948",
    "Evenness": "Pielou 1966",
    "Simpson's index": "Simpson 1949",
    "Chao1": "Chao 1984",
}
"""By a measure's form, or by its title."""


def measure_sentences(measures: Sequence[Measure], data: object) -> Iterator[Part]:
    """Yield what each measure is, and how much of the abundance a score leaves out."""
    if indices := [each for each in measures if each.form == "index" and not each.definition]:
        names = listed([subject(each) + f" ({each.symbol})" * bool(each.symbol) for each in indices], 99)
        sources = dict.fromkeys(_SOURCES[each.title] for each in indices if each.title in _SOURCES)
        yield cited(f"Each sample was measured by {names}", *map(paper, sources))
    for each in (each for each in measures if each.definition):
        sources = dict.fromkeys(filter(None, map(_SOURCES.get, (each.form, each.definition))))
        yield cited(f"{opening(each)} was {each.definition}", *map(paper, sources))
        if each.unscored is not None and isinstance(data, Table):
            share = np.nan_to_num(each.unscored) @ data.values.sum(axis=1) / (data.values.sum() or 1)
            most = f" (at most {np.nanmax(each.unscored):.3g}% of a sample)" if share else ""
            yield f"Species without a value made up {share:.3g}% of the abundance{most}."


def comparison_sentences(
    comparisons: Sequence[Comparison], scale: str | None, permutations: int
) -> Iterator[Part]:
    """Yield how the means were taken and tested."""
    grouping = comparisons[0].grouping
    averaged = ", after averaging the samples of each" if grouping.units()[1] else ""
    yield (
        "Means, standard deviations and 95% confidence intervals (Student's t) were taken over "
        f"{grouping.unit_noun()}{averaged}."
    )
    if not (terms := next((each.asked for each in comparisons if each.asked), [])):
        return
    design = grouping.design
    random = listed(design.random_factors)
    yield cited(
        f"Differences were tested by analysis of variance{f' of {SCALES[scale]}' if scale else ''} (model: "
        f"{design.text}{f'; {random} random' * bool(random)}), with p from {permutations:,} permutations",
        paper("Anderson 2001"),
    )
    yield from design_sentences(terms)
    if any(term.doubt for each in comparisons for term in each.asked):
        text = "A low mean in a small, patchy group was accepted only if the means' logarithms differed too"
        yield cited(text, paper("Welch 1951"))
    if any(each.letters for each in comparisons):
        yield cited("Pairs of levels were compared by Tukey's test", paper("Kramer 1956"))


def holm_sentences(measures: int) -> Iterator[Part]:
    """Yield the methods' sentence on Holm's correction, if several measures were tested."""
    if measures > 1:
        text = f"As {measures:,} measures were tested, each p is also given with Holm's correction"
        yield cited(text, paper("Holm 1979"))
