"""The findings on measures: the direction, the size, the statistic, and which levels differ."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from compahtui.analyses.findings import Claim, among, level_name, noun, p_text
from compahtui.analyses.measure.comparing import CellMeans, Comparison
from compahtui.analyses.measure.settings import SCALES
from compahtui.analyses.term_findings import JudgedTerm, interacting, pair_findings, qualified
from compahtui.core.data.table import Labels
from compahtui.core.finding import Finding, PairFinding
from compahtui.core.measures.contrasts import Pair
from compahtui.core.measures.means import GroupMean
from compahtui.core.measures.values import Measure
from compahtui.core.stats.permutations import ALPHA, holm
from compahtui.core.words import listed

_Means = Mapping[str, Mapping[str, float]]
"""By a phrase such as "in Control", the mean of each level of the other factor."""
_MOST_NAMED = 6
_COMMON_WORDS = (
    "Species ",
    "Taxon ",
    "Total ",
    "Evenness",
    "Abundance ",
    "Percent ",
    "Richness ",
    "Weighted ",
    "Average ",
)


def subject(measure: Measure) -> str:
    """Return what a sentence calls a measure, other than at its start."""
    if measure.form == "species" and not measure.definition:
        return f"the abundance of {measure.title}"
    common = measure.title != measure.name and measure.title.startswith(_COMMON_WORDS)
    return measure.title[0].lower() + measure.title[1:] if common else measure.title


def opening(measure: Measure) -> str:
    """Return what a sentence calls a measure at its start. The name pH keeps its case."""
    named = subject(measure)
    return f"T{named[1:]}" if len(named) > len(measure.title) else measure.title


def decimals(means: Iterable[GroupMean]) -> int:
    """Return the decimals that give a typical SD two digits, or else a typical mean three."""
    every = list(means)
    sizes = [each.sd for each in every if each.sd > 0] or [
        abs(each.mean) / 10 for each in every if abs(each.mean) > 0
    ]
    return min(max(1 - math.floor(math.log10(np.median(sizes or [1]))), 0), 12)


def number_text(value: float, places: int) -> str:
    """Return a number with so many decimals, and a true minus sign."""
    return f"{round(value, places) + 0.0:,.{places}f}".replace("-", "−")


def mean_text(mean: GroupMean, places: int) -> str:
    """Return "38.7 ± 3.1"; the mean alone of one unit; and nothing for none."""
    return " ± ".join(number_text(each, places) for each in (mean.mean, mean.sd) if not math.isnan(each))


def holm_among(p_values: Sequence[float]) -> list[float]:
    """Return Holm's p of each of several measures' tests; NaN if only one was tested."""
    many = np.count_nonzero(~np.isnan(p_values)) > 1
    return list(holm(p_values).tolist()) if many else [math.nan] * len(p_values)


def with_holm(finding: Finding, corrected: float, tests: int) -> Finding:
    """Return a finding that, if it shows an effect, says how that fares among so many tests."""
    if finding.p is None or math.isnan(corrected):
        return finding
    finding = replace(finding, holm_p=corrected)
    if finding.verdict != "shown":
        return finding
    doubt = "" if corrected <= ALPHA else ", so this may be chance"
    return replace(
        finding, text=f"{finding.text} Allowing for {tests:,} measures, Holm's {p_text(corrected)}{doubt}."
    )


def term_holm(comparisons: Sequence[Comparison]) -> dict[tuple[str, str], float]:
    """Return Holm's p by measure and compared term. The family is a term's tests of all the measures."""
    families: dict[str, dict[str, float]] = {}
    for each in comparisons:
        for term in each.asked:
            families.setdefault(term.key, {})[each.measure.name] = term.judgement.family_p
    return {
        (name, key): p
        for key, family in families.items()
        for name, p in zip(family, holm_among(list(family.values())), strict=True)
    }


def comparison_findings(comparisons: Sequence[Comparison], scale: str | None, view: str) -> list[Finding]:
    """Return a finding for each measure and each term of the compared factors."""
    corrected, method = term_holm(comparisons), f"ANOVA of {SCALES[scale]}" if scale else "ANOVA"
    return [
        with_holm(
            _finding(each, term, method, view),
            corrected[each.measure.name, term.key],
            sum(key == term.key and not math.isnan(p) for (_, key), p in corrected.items()),
        )
        for each in comparisons
        for term in each.asked
    ]


def _finding(comparison: Comparison, term: JudgedTerm, method: str, view: str) -> Finding:
    measure, design, pairs = comparison.measure, term.leading.design, list[PairFinding]()
    changed, *others = sorted(term.factors, key=lambda name: (not design.is_time(name), design.count([name])))
    what, start, is_shown = subject(measure), opening(measure), term.judgement.verdict == "shown"
    verb, rest, more = "differ", among(design.variables[changed]), list[str]()
    if others:
        what = f"the difference in {what} {rest}"
        start, verb, rest = "", "depend", f"on {noun(others[0])}"
        more = _interaction(comparison, term, changed, others[0]) if is_shown else []
    elif design.parents[changed]:
        rest += f" within each {listed([noun(name) for name in design.parents[changed]])}"
    elif is_shown:
        pairs, levels = _pair_findings(comparison, term, changed), tuple(comparison.grouping.marks[changed])
        more = [
            _extremes(comparison, changed),
            _which_differ(pairs, comparison.main_pairs[changed], changed, levels),
        ]
    over = [] if others else interacting(comparison.terms.values(), changed)
    start = qualified(what, term, over) or start
    finding = term.finding(Claim.that(what, verb, rest, start), method, more, pairs, view)
    caution = f" The difference depended on {listed([*map(noun, over)])}." if over and finding.p else ""
    return replace(finding, key=f"{measure.name}: {term.key}", text=finding.text + caution)


def _where(factor: str, level: str) -> str:
    named = level_name(factor, level)
    return f"{'at' if named != level and not level.isalpha() else 'in'} {named}"


def _extremes(comparison: Comparison, factor: str) -> str:
    measure, grouping = comparison.measure, comparison.grouping
    every = grouping.means(measure.values, measure.limits, factor)
    means = sorted(
        ((level, each) for (level,), each in every.items() if each.n), key=lambda pair: pair[1].mean
    )
    places = decimals(every.values())

    def told(level: str, mean: GroupMean, explained: bool) -> str:
        details = [mean_text(mean, places)]
        details += [f"mean ± SD of {mean.n:,} {grouping.unit_noun((factor,))}"] * (explained and mean.n > 1)
        details += [measure.classes.of(mean.mean).lower()] if measure.classes else []
        return f"{_where(factor, level)} ({', '.join(details)})"

    high, low = told(*means[-1], True), told(*means[0], means[-1][1].n != means[0][1].n)
    return (
        f"It was higher {high} than {low}." if len(means) == 2 else f"It was highest {high} and lowest {low}."
    )


def _pair_findings(comparison: Comparison, term: JudgedTerm, factor: str) -> list[PairFinding]:
    """A pair is shown to differ only if it does under every design."""
    tests = {id(each.test): each for each in term.results}.values()
    by_design = [comparison.pairs(each, factor).get("", []) for each in tests]
    if len(by_design[0]) < 2 or len(set(map(len, by_design))) > 1:
        return []
    return pair_findings([pair.levels for pair in by_design[0]], [[p.p for p in each] for each in by_design])


def _which_differ(pairs: Sequence[PairFinding], signs: Sequence[Pair], factor: str, levels: Labels) -> str:
    """Such as "By Tukey's test, Inner and Middle exceeded Outer."; nothing of two levels."""
    shown = [
        pair.levels[:: 1 if sign.difference > 0 else -1]
        for pair, sign in zip(pairs, signs, strict=False)
        if pair.shown
    ]
    if not shown:
        return "Tukey's test showed no single pair to differ." * bool(pairs)
    if len(pairs) > math.comb(_MOST_NAMED, 2):
        return f"By Tukey's test, {len(shown):,} of the {len(pairs):,} pairs differed."
    above: dict[Labels, list[str]] = {}
    for high in levels:
        if lower := tuple(low for low in levels if (high, low) in shown):
            above.setdefault(lower, []).append(high)
    ordered = sorted(above.items(), key=lambda each: -len(each[0]))
    ordered[0][1][0] = level_name(factor, ordered[0][1][0])
    parts = "; ".join(f"{listed(higher)} exceeded {listed(lower)}" for lower, higher in ordered)
    return f"By Tukey's test, {parts}{'; no other pair was shown to differ' * (len(shown) < len(pairs))}."


def _interaction(comparison: Comparison, term: JudgedTerm, changed: str, other: str) -> list[str]:
    """How large the difference was in each level of the other factor, and where it was shown."""
    grouping, places = comparison.grouping, decimals(comparison.means.values())
    turned = grouping.names[0] != changed
    cells: CellMeans = {key[:: -1 if turned else 1]: each for key, each in comparison.means.items() if each.n}
    levels = list(grouping.marks[changed])
    means = {
        _where(other, level): own
        for level in grouping.marks[other]
        if len(own := {one: cells[one, level].mean for one in levels if (one, level) in cells}) > 1
    }
    within = comparison.pairs(term.leading, changed, other)
    least = holm([min(pair.p for pair in pairs) for pairs in within.values()])
    shown = [_where(other, level) for level, p in zip(within, least, strict=True) if p <= ALPHA]
    return [
        _changes(means, changed, levels, places) if len(levels) == 2 else _ranges(means, places),
        f"A difference was shown {'only ' * (len(shown) < len(means))}{listed(shown)}." if shown else "",
    ]


def _few(sizes: Mapping[str, float]) -> list[str]:
    """All the keys or, of many, those of the least size and the greatest."""
    ends = [min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)] if sizes else []
    return list(sizes) if len(sizes) <= _MOST_NAMED else ends


def _changes(means: _Means, factor: str, levels: Sequence[str], places: int) -> str:
    sizes = {where: own[levels[1]] - own[levels[0]] for where, own in means.items()}
    parts = [f"{number_text(sizes[where], places)} {where}" for where in _few(sizes)]
    told = f"was {listed(parts)}" if len(parts) == len(sizes) else f"ran from {' to '.join(parts)}"
    return (
        f"The mean of {level_name(factor, levels[1])} minus that of {level_name(factor, levels[0])} {told}."
    )


def _ranges(means: _Means, places: int) -> str:
    """The extremes stand in the levels' order, so that a fall through the years reads as one."""
    parts = []
    for where in _few({where: max(own.values()) - min(own.values()) for where, own in means.items()}):
        lowest, *_, highest = sorted(own := means[where], key=own.__getitem__)
        ends = (f"{number_text(own[one], places)} ({one})" for one in own if one in (lowest, highest))
        parts.append(f"from {' to '.join(ends)} {where}")
    if len(parts) < len(means):
        return f"The means ranged least {parts[0]}, and most {parts[1]}."
    return f"The means ranged {listed(parts)}."
