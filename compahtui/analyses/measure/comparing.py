"""A measure by one factor or two: its means over the design's units, its tests and its pairs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from compahtui.analyses.findings import level_name, p_text, plural
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.marking import study_marks
from compahtui.analyses.measure.settings import tested_values
from compahtui.analyses.methods.data_steps import species_noun
from compahtui.analyses.term_findings import JudgedTerm
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import Labels, pick, pick_factors, positions_of
from compahtui.core.data.variables import Variable, variable
from compahtui.core.design.clues import is_unit
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.design.terms import TermResult, fitted, term_results
from compahtui.core.diversity.groups import Groups, groups_of
from compahtui.core.errors import DataError, OptionError
from compahtui.core.measures.contrasts import (
    AnovaRow,
    Pair,
    anova_table,
    kruskal_wallis,
    letters,
    log_means_p,
    tukey_pairs,
)
from compahtui.core.measures.means import GroupMean, group_mean
from compahtui.core.measures.values import Measure
from compahtui.core.models.formula import term_name
from compahtui.core.models.model import lies_within
from compahtui.core.models.pairs import MOST_PAIRS, partition_among
from compahtui.core.models.partition import Partition
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.runtime.memory import require_memory
from compahtui.core.setting_refs import ref
from compahtui.core.stats.arrangements import group_members
from compahtui.core.stats.permutations import ALPHA, PermutationScheme
from compahtui.core.words import listed
from compahtui.render.views import Mark

_MOST_PERMUTED = 300_000
"""Past this df × samples², a random term that was not asked about has only its classical p."""
UNEQUAL_SIZES = 1.5
_PATCHY = 0.5
"""The least SD, as a share of the mean, of values that are patchy."""

CellMeans = Mapping[Labels, GroupMean]


def group_name(levels: Labels) -> str:
    """Return the name of a combination of levels."""
    return " ".join(levels) or "All samples"


def labelled(measure: Measure, inputs: Inputs) -> Measure:
    """Return a measure under the title that a project's labels give it, or else one that suits the taxa."""
    assert inputs.opened
    if measure.title == "Species richness" and species_noun(inputs.opened)[0] == "taxon":
        measure = replace(measure, title="Taxon richness")
    label = inputs.opened.label(measure.name)
    return measure if label == measure.name else replace(measure, title=label, symbol="")


@dataclass(frozen=True, eq=False)
class Grouping:
    """The samples in the cells of up to two factors, and the units that are their replicates."""

    inputs: Inputs
    factors: tuple[Variable, ...]
    numbers: Labels = ()
    """The variables that are measured or fitted, and so are no factors of a design."""
    _partitions: dict[bytes, Partition | None] = field(default_factory=dict)
    _designs: dict[bytes, tuple[SurveyDesign, ...]] = field(default_factory=dict)

    @classmethod
    def by(cls, inputs: Inputs, names: Sequence[str], numbers: Sequence[str] = ()) -> "Grouping":
        factors = {each.name: each for each in (variable(inputs.data.factors, name) for name in names)}
        if len(factors) > 2:
            raise OptionError(
                f"Means can be drawn by one factor or two ({ref('by')}), not by {listed(list(factors))}. "
                "Leave one out."
            )
        grouping = cls(
            inputs, tuple(factors.values()), tuple(name for name in numbers if name not in factors)
        )
        if not grouping.groups:
            raise DataError(
                f"No sample has a value of {listed(grouping.names)}. Fill in the values, or choose another "
                f"({ref('by')})."
            )
        return grouping

    @property
    def names(self) -> Labels:
        return tuple(each.name for each in self.factors)

    @cached_property
    def marks(self) -> dict[str, dict[str, Mark]]:
        """For each factor, its levels in the order of a legend, with their colours."""
        return {each.name: study_marks(self.inputs, each) for each in self.factors}

    @cached_property
    def groups(self) -> Groups:
        """In the order of the first factor's legend, and then of the second's."""
        if not self.factors:
            return {(): np.arange(len(samples_of(self.inputs.data)))}
        ranks = [{level: rank for rank, level in enumerate(each)} for each in self.marks.values()]
        found = groups_of(self.factors).items()
        return dict(sorted(found, key=lambda cell: [*map(dict.__getitem__, ranks, cell[0])]))

    @cached_property
    def samples(self) -> Ints:
        """Those that have every factor."""
        return np.sort(np.concatenate(list(self.groups.values())))

    @cached_property
    def _fixed(self) -> Labels:
        """Of two factors, stations stay random: their grabs would else be the replicates of the other."""
        codes = [each.codes[self.samples] for each in self.factors]
        if len(codes) < 2:
            return self.names
        random = {*self.inputs.known.random, *(each.name for each in self.factors if is_unit(each))}
        within = lies_within(*codes), lies_within(*codes[::-1])
        outer = [name for name, inner in zip(self.names, within, strict=True) if not inner] or self.names
        return tuple(name for name in outer if name not in random) or tuple(outer[:1])

    def designs(self, samples: Ints) -> tuple[SurveyDesign, ...]:
        """Return the designs of these samples, the likeliest first."""
        if (key := samples.tobytes()) not in self._designs:
            data = self.inputs.data
            labels, factors = pick(samples_of(data), samples), pick_factors(data.factors, samples)
            self._designs[key] = self.inputs.designs(
                labels, factors, self._fixed, also=self.names, numbers=self.numbers
            )
        return self._designs[key]

    def partition(self, samples: Ints) -> Partition | None:
        """Return the division of these samples' variation under the likeliest design."""
        if (key := samples.tobytes()) not in self._partitions:
            design = self.designs(samples)[0]
            self._partitions[key] = fitted(design.written or design.model) if design.variables else None
        return self._partitions[key]

    @property
    def design(self) -> SurveyDesign:
        return self.designs(self.samples)[0]

    def units(self, names: Labels | None = None) -> tuple[Ints, str | None]:
        """Return each sample's replicate of these factors, or of both, and the factor that names those."""
        design, codes = self.design, np.full(len(samples_of(self.inputs.data)), -1)
        replicates = design.replicates([name for name in names or self.names if name in design.variables])
        codes[self.samples] = replicates.codes
        return codes, replicates.unit if replicates.count < len(self.samples) else None

    def unit_noun(self, names: Labels | None = None) -> str:
        """Return what the replicates are: "stations", or "samples"."""
        return plural(self.units(names)[1] or "Sample")

    def means(self, values: Floats, limits: tuple[float, float], only: str | None = None) -> CellMeans:
        """Return the mean over the units of each cell, or of each level of `only` one of the factors."""
        groups, units = self.groups, self.units((only,) if only else None)[0]
        if only:
            place, cells = self.names.index(only), groups.items()
            rows = {level: [each for key, each in cells if key[place] == level] for level in self.marks[only]}
            groups = {(level,): np.concatenate(each) for level, each in rows.items() if each}
        return {levels: group_mean(values, samples, units, limits) for levels, samples in groups.items()}


@dataclass(frozen=True, eq=False)
class Comparison:
    measure: Measure
    grouping: Grouping
    scale: str | None = None
    terms: Mapping[str, JudgedTerm] = field(default_factory=dict)
    """Those of the compared factors are tested under every design, and the rest under the likeliest."""

    @cached_property
    def samples(self) -> Ints:
        """Those that have the factors and the measure."""
        return self.grouping.samples[~np.isnan(self.measure.values[self.grouping.samples])]

    @cached_property
    def tested(self) -> Floats:
        """Their values, on the scale of the tests."""
        return tested_values(self.measure, self.scale)[self.samples]

    @cached_property
    def means(self) -> CellMeans:
        return self.grouping.means(self.measure.values, self.measure.limits)

    @property
    def asked(self) -> list[JudgedTerm]:
        """The terms of the compared factors."""
        return [term for term in self.terms.values() if set(term.results[0].term) <= set(self.grouping.names)]

    @cached_property
    def anova(self) -> dict[str, AnovaRow]:
        """The classical table of every term of the likeliest design, and last the residual."""
        whole = self.grouping.partition(self.samples) if self.terms else None
        return anova_table(self.tested, whole) if whole else {}

    def observations(self, result: TermResult) -> Floats:
        """Return the values that a test's partition divides: the samples', or their units' means."""
        assert result.partition and result.test
        design = result.design
        places = positions_of(result.partition.model.labels, design.labels)
        if len(places) == len(design.labels):
            return self.tested[places]
        cells = design.cells(result.test.unit_cells)
        return (np.bincount(cells, self.tested) / np.bincount(cells))[cells[places]]

    def pairs(self, result: TermResult, factor: str, within: str | None = None) -> dict[str, list[Pair]]:
        """Return Tukey's pairs of a factor in each level of `within`, or else under ""."""
        whole = result.partition
        if whole is None or result.obstacle or math.comb(result.design.count([factor]), 2) > MOST_PAIRS:
            return {}
        values, found = self.observations(result), {}
        for members in group_members(whole.model.cells([within] if within else [])):
            partition = partition_among(whole, members, factor) if within else whole
            if partition and (factor,) in partition.model.terms:
                level = whole.model.level(within, members[0]) if within else ""
                found[level] = tukey_pairs(values[members], partition, factor)
        return found

    @cached_property
    def main_pairs(self) -> dict[str, list[Pair]]:
        """The pairs of each compared factor, under the likeliest design."""
        mains = (term.results[0] for term in self.asked if len(term.results[0].term) == 1)
        return {each.term[0]: self.pairs(each, each.term[0]).get("", []) for each in mains}

    @cached_property
    def cell_pairs(self) -> dict[str, list[Pair]]:
        """The pairs of the first factor: in each level of the second, or else under ""."""
        first, *second = self.grouping.names or ("",)
        both = [term.results[0] for term in self.asked if len(term.factors) == 2]
        if not second:
            return {"": self.main_pairs[first]} if first in self.main_pairs else {}
        return self.pairs(both[0], first, second[0]) if both else {}

    @cached_property
    def letters(self) -> dict[Labels, str]:
        """Tukey's letters of each cell, among those in its level of the second factor."""
        found: dict[Labels, str] = {}
        for level, pairs in self.cell_pairs.items():
            if pairs and not any(math.isnan(pair.p) for pair in pairs):
                cells = [key for key, each in self.means.items() if each.n and (not level or key[1] == level)]
                cells.sort(key=lambda key: -self.means[key].mean)
                marks = letters([key[0] for key in cells], [pair.levels for pair in pairs if pair.p <= ALPHA])
                found |= {key: marks[key[0]] for key in cells}
        return {key: found[key] for key in self.means if key in found}

    @property
    def shown_letters(self) -> dict[Labels, str]:
        """The letters, unless they would tell apart levels that no finding does, or tell none apart."""
        if len(set(self.letters.values())) < 2:
            return {}
        first = (term for term in self.asked if self.grouping.names[0] in term.factors)
        return self.letters if any(term.judgement.verdict == "shown" for term in first) else {}

    @cached_property
    def kruskal(self) -> tuple[float, float] | None:
        """H and its p, among the units' means of one factor's levels."""
        groups = [each.values for each in self.means.values() if each.n]
        valid = len(self.grouping.factors) == 1 and any(not term.results[0].obstacle for term in self.asked)
        return kruskal_wallis(groups) if valid else None


def compare(
    measure: Measure,
    grouping: Grouping,
    scale: str | None,
    scheme: PermutationScheme,
    runtime: Runtime,
    *,
    every_term: bool = True,
) -> Comparison:
    """Test a measure's terms by PERMANOVA on its Euclidean distances, whose F is that of ANOVA."""
    untested = Comparison(measure, grouping, scale)
    samples, values, terms = untested.samples, untested.tested, {}
    if grouping.factors and len(samples) > 2 and varies(values):
        require_memory(48 * len(values) ** 2, f"A test of {len(values):,} samples", "Pool or select them.")
        designs, centred = grouping.designs(samples), (values - values.mean()) / np.ptp(values)
        model, products = designs[0].model, np.outer(centred, centred)
        wanted = asked = [term for term in model.terms if set(term) <= set(grouping.names)]
        if every_term and (whole := grouping.partition(samples)):
            sizes = dict(zip(whole.model.terms, whole.df * len(values) ** 2, strict=False))
            others = [term for term in sizes if not model.is_random(term) or sizes[term] <= _MOST_PERMUTED]
            wanted = [term for term in model.terms if term in asked or term in others]
        for done, term in enumerate(wanted if asked else ()):
            step = part_of(runtime, "ANOVA", done, len(wanted))
            results = term_results(products, designs if term in asked else designs[:1], term, scheme, step)
            judged = JudgedTerm.of(term_name(term), results)
            terms[judged.key] = _unless_patchy(judged, untested) if judged.key in grouping.names else judged
    return replace(untested, terms=terms)


def _unless_patchy(term: JudgedTerm, comparison: Comparison) -> JudgedTerm:
    """Withhold a verdict that rests on a small group's low mean, where that may have missed the patches."""
    measure, grouping = comparison.measure, comparison.grouping
    if term.judgement.verdict != "shown" or measure.limits[0] < 0 or term.is_random:
        return term
    means = grouping.means(tested_values(measure, comparison.scale), measure.limits, term.key)
    groups = {level: each for (level,), each in means.items() if each.n > 1}
    largest = max(groups.values(), key=lambda each: each.n, default=None)
    poor = [
        level_name(term.key, level)
        for level, each in groups.items()
        if largest and UNEQUAL_SIZES * each.n <= largest.n and each.mean < largest.mean
        if each.sd >= _PATCHY * each.mean
    ]
    # Among blocks, the spread of a level's values is not that of its test.
    if not poor or term.leading.design.replicates([term.key]).across:
        return term
    if (p := log_means_p([each.values for each in groups.values()])) <= ALPHA:
        return term
    doubt = (
        f"it was lower in {listed(poor)} ({term.statistics('ANOVA')}), but so few patchy replicates often "
        f"miss the patches (Welch's test of the logarithms of the means, {p_text(p)})"
    )
    return replace(term, judgement=replace(term.judgement, verdict="cannot tell", p=None), doubt=doubt)


def varies(values: Floats) -> bool:
    """Return whether the values that are not NaN differ by more than rounding."""
    known = values[~np.isnan(values)]
    return bool(len(known) and np.ptp(known) > 1e-12 * np.abs(known).max())
