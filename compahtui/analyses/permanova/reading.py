"""What each term of a PERMANOVA means, in plain words."""

import math

import numpy as np

from compahtui.analyses.permanova.views import OF_TERMS
from compahtui.analyses.readings import cell, verdict
from compahtui.core.models.anova import PermanovaTable, TermTest
from compahtui.core.models.formula import Term, term_name
from compahtui.core.models.model import Model
from compahtui.core.models.permuted import NOISE
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import listed
from compahtui.render.views import Cell, Listing

WARNINGS = {
    "interaction": "Fixed factors interact, so the effect of each by itself is an average that may mislead.",
    "negative-sums": "A PERMANOVA's sum of squares is below 0, as an index that is not Euclidean allows.",
}


def _own(model: Model, term: Term) -> list[str]:
    return [term_name(factor) for factor in model.formula.own_factors(term)]


def _meanings(model: Model, term: Term) -> tuple[str, str]:
    """What a term says if it is significant, and if it is not."""
    *others, last = own = _own(model, term)
    if others:
        # It is a random factor that an effect varies among, whichever was named first.
        if random := [name for name in own if name in model.random]:
            others, last = random[:1], ":".join(name for name in own if name != random[0])
        elif len(others) > 1:
            others, last = others[:1], ":".join(own[1:])
        return f"the effect of {last} depends on {others[0]}", "no interaction shown"
    parents = [name for name in term if name not in last.split(":") and name != last]
    within = f" within {term_name(tuple(parents))}" if parents else ""
    if last in model.covariates:
        return f"the community changes with {last}{within}", "no relation shown"
    if not model.covariates.isdisjoint(parents):
        return f"the effect of {listed(parents)} depends on {last}", "no interaction shown"
    if model.is_random(term):
        return f"{last} adds variation{within}", "no added variation shown"
    return f"the levels of {last} differ{within}", "no difference shown"


def _interactions(table: PermanovaTable) -> list[TermTest]:
    """The significant interactions of fixed terms. A random one is allowed for by the denominators."""
    model = table.partition.model
    return [
        row
        for row in table.terms
        if len(_own(model, row.term)) > 1 and not model.is_random(row.term) and row.significance.p <= ALPHA
    ]


def _averaged(row: TermTest, table: PermanovaTable) -> bool:
    return any(set(row.term) < set(other.term) for other in _interactions(table))


def reading_listing(table: PermanovaTable) -> Listing:
    model, interactions = table.partition.model, _interactions(table)
    rows: list[list[Cell]] = []
    for row in table.terms:
        words = verdict(row.significance.p, *_meanings(model, row.term))
        if _averaged(row, table):
            words += ", on average*"
        rows.append([row.name, cell(row.significance.p), words])
    notes = []
    if interactions:
        names = listed([row.name for row in interactions])
        notes.append(f"* Hard to read by itself, since it averages over effects that differ ({names}).")
    if any(not math.isnan(row.significance.monte_carlo) for row in table.terms):
        notes.append("Where permutations are few, p is the Monte Carlo one.")
    notes += _lone_units(model)
    notes.append("A term that is not significant has not been shown to be absent.")
    return Listing(
        "Reading",
        ("Term", "p", "Reading"),
        rows,
        tuple(notes),
        caption="What the test of each term of the PERMANOVA shows.",
        role="detail",
    )


def summary(table: PermanovaTable) -> str:
    """The whole table in a sentence."""
    model = table.partition.model
    tested = [row for row in table.terms if not math.isnan(row.significance.p)]
    found = [
        _meanings(model, row.term)[0] + " on average" * _averaged(row, table)
        for row in tested
        if row.significance.p <= ALPHA
    ]
    others = [row.name for row in tested if row.significance.p > ALPHA]
    parts = [*found, *([f"no effect of {listed(others, 99)} is shown"] if others else [])]
    return f"At p ≤ {ALPHA:g}: {'; '.join(parts)}." if parts else "No term could be tested."


def _lone_units(model: Model) -> list[str]:
    """One impact site: its own variation cannot be seen, and is taken to be that of the controls."""
    notes = []
    for name in model.formula.variables:
        if name in model.random and (parents := model.categories(model.formula.parents(name))):
            lone = np.flatnonzero(model.levels_within_parents((name,))[1] == 1)
            levels = [" ".join(model.level(parent, sample) for parent in parents) for sample in lone.tolist()]
            if levels := list(dict.fromkeys(levels)):
                has = "has" if len(levels) == 1 else "each have"
                notes.append(f"{listed(levels)} {has} one {name}, which is taken to vary as the others do.")
    return notes


def negative_sums(table: PermanovaTable) -> list[Notice]:
    below = [row.name for row in table.terms if row.ss < -NOISE * table.total_ss]
    if not below:
        return []
    untested = [row.name for row in table.terms if math.isnan(row.significance.p)]
    message = (
        f"The sum of squares of {listed(below)} is below 0, which can happen where an index is not Euclidean "
        f"and an effect is slight{f'; so {listed(untested)} cannot be tested' if untested else ''}. "
        f"Chord distance ({ref('simopt', 'chord')}) and CNESS never give that."
    )
    return [Notice("negative-sums", message, None, OF_TERMS)]


def interaction_notices(table: PermanovaTable) -> list[Notice]:
    """A warning for the highest interaction of factors, whose fix is the pairwise tests that unpick it."""
    model = table.partition.model
    for row in reversed(_interactions(table)):
        factors = [factor[0] for factor in model.own_categories(row.term)]
        if len(factors) > 1:
            within, pairs = factors[0], factors[-1]
            message = (
                f"{row.name} is significant, so {listed(factors)} are hard to read one at a time. Compare "
                f"the levels of {pairs} within each {within}: "
                f"{ref('pairs', pairs)} with {ref('within', within)}."
            )
            fix = Fix(f"{pairs} within each {within}", {"pairs": pairs, "within": within})
            return [Notice("interaction", message, fix, OF_TERMS)]
    return []
