"""The findings of a PERMANOVA: each term of the table, tested under the survey's design."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from compahtui.analyses.community import Community
from compahtui.analyses.findings import declaring, plural
from compahtui.analyses.permanova.views import OF_TERMS, TERMS
from compahtui.analyses.term_findings import JudgedTerm, interacting, nested_units
from compahtui.core.data.meanings import meaning_of
from compahtui.core.design.covariates import covariate_result
from compahtui.core.design.declaration import Known
from compahtui.core.design.plausible import MOST_DESIGNS, plausible_designs, with_model
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.design.terms import TermResult, spread_test, term_results
from compahtui.core.finding import Finding
from compahtui.core.models.anova import PermanovaTable, TermTest
from compahtui.core.models.formula import quoted
from compahtui.core.models.permuted import NOISE
from compahtui.core.notice import Fix, Notice
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.setting_refs import ref
from compahtui.core.stats.cautions import UNEQUAL_SIZES, unequal_spread
from compahtui.core.words import listed

WARNINGS = {
    "interaction": "Fixed factors interact, so the effect of each by itself is an average that may mislead.",
    "negative-sums": "A PERMANOVA's sum of squares is below 0, as an index that is not Euclidean allows.",
    "crossed-units": "A model crosses a unit with a place, as if plot 1 were the same plot in every site.",
}


@dataclass(frozen=True, eq=False)
class TableJudge:
    """Tests the terms of a table again, under each plausible design."""

    samples: Community
    table: PermanovaTable
    known: Known
    written: bool
    """Whether the user wrote the table's model, whose nesting then holds in every design."""

    def terms(self) -> list[JudgedTerm]:
        rows, runtime = self.table.terms, self.samples.runtime
        return [
            JudgedTerm.of(row.name, self._results(row, part_of(runtime, "Findings", done, len(rows))))
            for done, row in enumerate(rows)
        ]

    def _designs(self, row: TermTest) -> list[SurveyDesign]:
        partition = self.table.partition
        model, categories = partition.model, partition.model.categories(partition.model.formula.variables)
        nests = {name: model.categories(model.formula.parents(name)) for name in categories}
        fixed = not model.is_random(row.term) and not any(nests.get(name) for name in row.term)
        designs = plausible_designs(
            model.labels,
            self.samples.factors,
            self.known,
            model.categories(row.term) if fixed else (),
            also=categories,
            numbers=model.covariates,
            nests=nests if self.written or not fixed else None,
            most=MOST_DESIGNS if fixed else 1,
        )
        return [with_model(design, model, partition.sequential and self.written) for design in designs]

    def _results(self, row: TermTest, runtime: Runtime) -> Sequence[TermResult]:
        model, designs = self.table.partition.model, self._designs(row)
        products, scheme = self.samples.products, self.samples.scheme
        own = TermResult(designs[0], row.term, row, share=row.ss / self.table.total_ss)
        if model.covariates.isdisjoint(row.term):
            if model.is_random(row.term) and designs[0].written is model:
                return [own]
            return term_results(products, designs, row.term, scheme, runtime)
        if model.is_random(row.term):
            return [own]
        # The table's test allows for the other terms, and the design's for the replicates. Both must hold.
        results = (covariate_result(products, each, model, row.term, scheme, runtime) for each in designs)
        return [
            found if found and not found.p < own.p else replace(own, design=design)
            for design, found in zip(designs, results, strict=True)
        ]

    def cautions(self, terms: Sequence[JudgedTerm]) -> Iterator[Notice]:
        """Yield the warnings that come of the design: nested or crossed units, and unequal spread."""
        nested = [
            (term.leading.design, notice)
            for row, term in zip(self.table.terms, terms, strict=True)
            for notice in nested_units(term, row.units, "The model's table counts", OF_TERMS)
        ]
        for design, notice in nested[:1]:
            right = " + ".join([*(quoted(each.name) for each in design.covariates), design.text])
            changes = {"model": right, "random": design.random_factors}
            message = f"{notice.template} The design's own model is {declaring(changes)}."
            yield replace(notice, template=message, fix=Fix(f"Fit {right}", changes))
        if self.written and not nested:
            yield from self._crossed_units()
        samples = self.samples
        for term in terms:
            design, name = term.leading.design, term.factors[0]
            if len(term.leading.term) == 1 and name in design.variables and not term.is_random:
                sizes = np.bincount(design.variables[name].codes[design.replicates([name]).first])
                if sizes.max() > UNEQUAL_SIZES * sizes.min():
                    spread = spread_test(samples.products, design, name, samples.scheme, samples.runtime)
                    yield from unequal_spread(plural(name), spread.p, sizes)

    def _crossed_units(self) -> Iterator[Notice]:
        model = self.table.partition.model
        names = model.categories(model.formula.variables)
        likeliest = plausible_designs(model.labels, self.samples.factors, Known(), also=names, most=1)[0]
        crossed = (
            (inner, each.levels[0], outer)
            for inner, (each, parents) in likeliest.numbered.items()
            for outer, parent in parents.items()
            if each.meaning and parent.meaning in ("region", "site", "station")
            if {inner, outer} <= {*names} and outer not in model.formula.parents(inner)
        )
        for inner, level, outer in islice(crossed, 1):
            message = (
                f"The model crosses {inner} with {outer}, which is right only if {inner} {level} means the "
                f"same in every {outer}. If each {outer} has its own, use {ref('model', likeliest.text)}."
            )
            changes = {"model": likeliest.text, "random": likeliest.random_factors}
            yield Notice("crossed-units", message, Fix(f"Nest {inner} in {outer}", changes))


def term_findings(samples: Community, terms: Sequence[JudgedTerm]) -> list[Finding]:
    """Return each term's finding. A BACI's interaction comes first, and the random terms last."""

    def finding(term: JudgedTerm) -> Finding:
        (name, *more), factors = term.factors, term.leading.design.variables
        others = [] if more or term.is_random else interacting(terms, name)
        return samples.finding(term, TERMS, averaged_over=[other for other in others if other in factors])

    def is_impact(term: JudgedTerm) -> bool:
        return len(term.factors) == 2 and any(meaning_of(name) == "period" for name in term.factors)

    found = [finding(term) for term in sorted(terms, key=lambda term: (term.is_random, not is_impact(term)))]
    return [replace(each, minor=False) for each in found] if all(each.minor for each in found) else found


def negative_sums(table: PermanovaTable) -> list[Notice]:
    """Return a warning if a sum of squares is below 0."""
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


def interaction_notices(terms: Sequence[JudgedTerm]) -> list[Notice]:
    """Return a warning for the highest interaction of fixed factors, with its pairs as the fix."""
    for term in reversed(terms):
        factors = [name for name in term.factors if name in term.leading.design.variables]
        if len(factors) > 1 and not term.is_random and term.judgement.verdict == "shown":
            within, pairs = factors[0], factors[-1]
            message = (
                f"{term.key} is significant, so {listed(factors)} are hard to read one at a time. Compare "
                f"the levels of {pairs} within each {within}: "
                f"{ref('pairs', pairs)} with {ref('within', within)}."
            )
            fix = Fix(f"{pairs} within each {within}", {"pairs": pairs, "within": within})
            return [Notice("interaction", message, fix, OF_TERMS)]
    return []
