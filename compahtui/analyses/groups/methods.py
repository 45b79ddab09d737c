"""The methods text of the tests of one factor, and the tables that each sentence and warning bears on."""

from collections.abc import Iterator
from dataclasses import replace

from compahtui.analyses.groups.replicates import DIFFERENCES, DesignTests
from compahtui.analyses.methods import Part, Sentence, aside, cited, paper, sentence
from compahtui.analyses.term_findings import design_sentences
from compahtui.core.notice import Notice
from compahtui.core.stats.groups import GroupTests, SpeciesTests

_OF_POSITION, _OF_SPREAD = (DIFFERENCES, "Tests", "Pairs"), (DIFFERENCES, "Tests", "Spread", "Spread pairs")
_OF_PAIRS, _SIMPER = (DIFFERENCES, "Pairs", "Spread pairs"), ("SIMPER", "SIMPER within")
OF_DISTANCES = ("Pairs", *_OF_SPREAD)
_WITH_P = (*OF_DISTANCES, "IndVal")
_ABOUT = {
    "circular-test": _WITH_P,
    "few-permutations": _WITH_P,
    "few-distinct-permutations": ("Tests", "Pairs", "IndVal"),
    "singleton-group": ("Tests", "Pairs", "Spread", "Spread pairs"),
    "unequal-spread": _OF_POSITION,
    "simper-other-index": _SIMPER,
    "simper-without-dummy": _SIMPER,
}


def with_table_titles(notice: Notice) -> Notice:
    """The warning, with the titles of the tables that it concerns."""
    return replace(notice, about=notice.about or _ABOUT.get(notice.code, ()))


def _drawn(tests: GroupTests) -> str:
    ways, asked, strata = tests.overall.groupings, tests.scheme.permutations, tests.design.strata_name
    drawn = f"all {ways:,.0f} possible" if ways <= asked else f"{asked:,}"
    return f"{drawn} permutations{f' within {strata}' if strata else ''}"


def distance_test_sentences(
    tests: GroupTests, found: DesignTests | None, groups: str, centre: str
) -> Iterator[Part]:
    """Yield the methods of PERMANOVA, ANOSIM and PERMDISP."""
    strata, design = tests.design.strata_name, found and found.design
    model = f", under the design {design.text}" if design and len(design.variables) > 1 else ""
    yield sentence(
        f"Differences among {groups} were tested by PERMANOVA",
        aside(paper("Anderson 2001")),
        f"{model}, with up to {tests.scheme.permutations:,} permutations.",
    ).about(*_OF_POSITION)
    yield from design_sentences([found.term, *found.interactions]) if found else ()
    yield sentence(
        "ANOSIM",
        aside(f"the mean of R within {strata}" if strata else "", paper("Clarke 1993")),
        f" was made on the same replicates, with {_drawn(tests)}.",
    ).about("Tests", "Pairs")
    yield sentence(
        f"The spread of {groups} about the {centre} was compared by PERMDISP",
        aside(paper("Anderson 2006")),
        sentence(", adjusted for small groups", aside(paper("Stier et al. 2013"))) if found else "",
        ".",
    ).about(*_OF_SPREAD)
    if len(tests.pairs) > 1:
        holm = aside(paper("Holm 1979"))
        yield sentence("Pairwise p values were corrected by Holm's method", holm, ".").about(*_OF_PAIRS)


def species_sentences(found: SpeciesTests, tests: GroupTests, groups: str) -> Iterator[Sentence]:
    """Yield the methods' sentences on SIMPER and IndVal."""
    simper = cited("were ranked by SIMPER", paper("Clarke 1993"))
    if found.simper:
        yield sentence(f"The species that tell {groups} apart ", simper).about("SIMPER")
    if found.within:
        yield sentence(f"The species that typify each of {groups} ", simper).about("SIMPER within")
    if tests.design.replicated:
        yield cited(
            f"Indicator species of {groups} were found by IndVal", paper("Dufrêne and Legendre 1997")
        ).about("IndVal")
