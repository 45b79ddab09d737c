"""The methods text of the tests of one factor, and the tables that each sentence and warning bears on."""

from collections.abc import Iterator
from dataclasses import replace

from compahtui.analyses.methods import Sentence, aside, paper, sentence
from compahtui.core.notice import Notice
from compahtui.core.stats.groups import GroupTests, SpeciesTests

_OF_POSITION, _OF_SPREAD = ("Tests", "Pairs"), ("Tests", "Spread", "Spread pairs")
_OF_PAIRS, _SIMPER = ("Pairs", "Spread pairs"), ("SIMPER", "SIMPER within")
OF_DISTANCES = ("Pairs", *_OF_SPREAD)
_WITH_P = (*OF_DISTANCES, "IndVal")
_ABOUT = {
    "nested-units": _WITH_P,
    "circular-test": _WITH_P,
    "few-permutations": _WITH_P,
    "few-distinct-permutations": _WITH_P,
    "singleton-group": OF_DISTANCES,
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


def distance_test_sentences(tests: GroupTests, groups: str, centre: str) -> Iterator[Sentence]:
    strata = tests.design.strata_name
    yield sentence(
        f"Differences among {groups} were tested by ANOSIM",
        aside(f"the mean of R within {strata}" if strata else "", paper("Clarke 1993")),
        " and PERMANOVA",
        aside(f"after the effect of {strata}" if strata else "", paper("Anderson 2001")),
        f", with {_drawn(tests)}.",
    ).about(*_OF_POSITION)
    yield sentence(
        f"The spread of {groups} about the {centre} was compared by PERMDISP",
        aside(paper("Anderson 2006")),
        f", with {_drawn(tests)}.",
    ).about(*_OF_SPREAD)
    if len(tests.pairs) > 1:
        holm = aside(paper("Holm 1979"))
        yield sentence("Pairwise p values were corrected by Holm's method", holm, ".").about(*_OF_PAIRS)


def species_sentences(found: SpeciesTests, tests: GroupTests, groups: str) -> Iterator[Sentence]:
    simper = sentence("were ranked by SIMPER", aside(paper("Clarke 1993")), ".")
    if found.simper:
        yield sentence(f"The species that tell {groups} apart ", simper).about("SIMPER")
    if found.within:
        yield sentence(f"The species that typify each of {groups} ", simper).about("SIMPER within")
    if tests.design.replicated:
        yield sentence(
            f"Indicator species of {groups} were found by IndVal",
            aside(paper("Dufrêne and Legendre 1997")),
            ".",
        ).about("IndVal")
