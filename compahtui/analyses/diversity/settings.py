"""The settings of the diversity analysis, and the sentences that tell of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from compahtui.analyses.counts import CountSettings, counting_sentences
from compahtui.analyses.methods import Part, aside, cited, paper, sentence
from compahtui.analyses.methods.text import joined
from compahtui.core.settings import FactorName, Integer, Kind, Real, Repeated, SampleName, Word, setting
from compahtui.core.words import listed

_LOG_BASES = {"e": "Natural logarithms.", "2": "Bits.", "10": "Decimal digits."}
MOST_CURVES = 6


@dataclass(frozen=True, kw_only=True)
class DiversitySettings(CountSettings):
    es: Sequence[int] = setting(
        (),
        Repeated(Integer(1)),
        "E(Sn) at n",
        "Rarefy to n individuals. Unset, n is the largest of 10, 20, 50 and 100 that every sample reaches.",
        "N",
    )
    size: int | None = setting(
        None, Integer(1), "Equal size", "Rarefy or extrapolate Hill's numbers to this many individuals.", "N"
    )
    coverage: float | None = setting(
        None,
        Real(above=0, below=1),
        "Equal coverage",
        "Rarefy or extrapolate Hill's numbers to this coverage, such as 0.95.",
        "C",
    )
    by: str | Sequence[str] | None = setting(
        None,
        Repeated(FactorName()),
        "Means by",
        "Give means with intervals, and composition, by this factor. A second splits each of its levels.",
        "FACTOR",
    )
    jackknife_by: str | None = setting(
        None,
        FactorName(),
        "Jackknife by",
        "Jackknife E(Sn) over the replicates that share this factor's value.",
        "FACTOR",
    )
    log_base: str = setting("e", Word(_LOG_BASES), "Log base", "The base of the logarithms in H′.")
    sample: Sequence[str] = setting(
        (),
        Repeated(SampleName()),
        "Curves of",
        f"A sample to draw, by label or position. Unset, the first {MOST_CURVES} are drawn.",
        "SAMPLE",
    )
    top: int = setting(8, Integer(1, 30), "Leading taxa", "How many taxa the composition plot names.", "N")
    rank: str | None = setting(
        None, Kind(), "Rank", "Show composition by this column of the taxonomy, such as Family.", "COLUMN"
    )


def method_sentences(settings: DiversitySettings, sizes: Sequence[int], samples: int) -> Iterator[Part]:
    """Yield the methods' sentences on the indices and rarefaction."""
    yield from counting_sentences(settings)
    yield sentence(
        "Diversity was measured by Shannon's H′",
        aside(f"base {settings.log_base}", paper("Shannon 1948")),
        sentence(", Pielou's J′", aside(paper("Pielou 1966"))),
        sentence(", Simpson's 1 − Σp²", aside(paper("Simpson 1949"))),
        cited(" and Hill's N1 and N2", paper("Hill 1973")),
    )
    if sizes:
        among = listed([f"{size:,}" for size in sizes])
        yield cited(f"Samples were rarefied to {among} individuals", paper("Hurlbert 1971"))
    estimators = [sentence("Chao1", aside(paper("Chao 1984")))] * bool(sizes)
    estimators += [sentence("Chao2", aside(paper("Chao 1987")))] * (samples > 1)
    if estimators:
        yield sentence("Total richness was estimated by ", joined(estimators, " and "), ".")
    if settings.jackknife_by:
        yield f"Rarefied richness was jackknifed over the samples of each {settings.jackknife_by}."
