"""The measures that suit a table, so that nobody has to know how they are written."""

from collections.abc import Iterator
from typing import NamedTuple

from compahtui.core.data.matrix import Data
from compahtui.core.data.table import Table
from compahtui.core.data.variables import Variable, variables
from compahtui.core.measures import syntax
from compahtui.core.measures.biotic import group_score

_GROUPS = ("Scores", "Indices", "Variables", "Leading taxa", "Groups of taxa")
_MOST_CLASSES = 6
"""A column of numbers with no more values than this may be one of classes."""


class Offer(NamedTuple):
    text: str
    title: str
    group: str


def offered_measures(data: Data) -> list[Offer]:
    """Return the measures that suit these data, apart from single species, group by group."""
    offers = [
        Offer(each.name, each.name, "Variables") for each in variables(data.factors) if each.kind == "number"
    ]
    if isinstance(data, Table):
        taken = {name.casefold() for name in (*data.factors, *data.species)}
        for name in syntax.INDEX_NAMES:
            index = syntax.INDICES[name.lower()]
            title = ", ".join(filter(None, (index.title, index.short)))
            offers.append(Offer(index.field if name.lower() in taken else name, title, "Indices"))
        offers += [Offer(f"ES{size}", f"Species among {size} individuals", "Indices") for size in (50, 100)]
        offers.append(Offer("leading(12)", "The 12 most abundant species", "Leading taxa"))
        offers += [offer for column in variables(data.taxonomy) for offer in _offered_by(column)]
    return sorted(offers, key=lambda offer: _GROUPS.index(offer.group))


def _offered_by(column: Variable) -> Iterator[Offer]:
    name, scores = column.name, {group_score(level) for level in column.levels}
    is_groups = None not in scores and sum(score >= 0 for score in scores if score is not None) > 1
    if is_groups:
        yield Offer(f"ambi({name})", f"AMBI, from {name}", "Scores")
        yield Offer(f"m-ambi({name})", f"M-AMBI, from {name}", "Scores")
    if column.kind == "number" and len(column.levels) > 2:
        yield Offer(f"weighted({name})", f"Mean {name}, weighted by abundance", "Scores")
        yield Offer(f"sum({name})", f"Sum of {name} over the taxa present, as BMWP", "Scores")
        yield Offer(f"average({name})", f"Mean {name} of the taxa present, as ASPT", "Scores")
    elif column.kind == "category" and len(column.levels) > 1:
        yield Offer(f"leading(12; {name})", f"The 12 most abundant by {name}", "Leading taxa")
    for level in column.levels if column.kind == "category" or len(column.levels) <= _MOST_CLASSES else ():
        for function, words in (("percent", "percent"), ("count", "individuals"), ("richness", "species")):
            yield Offer(f"{function}({name}={level})", f"{name} {level}: {words}", "Groups of taxa")
