"""The methods text of a PERMANOVA, which states the design."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from compahtui.analyses.methods import Part, aside, cited, paper, sentence
from compahtui.analyses.permanova.views import WITH_P
from compahtui.analyses.term_findings import JudgedTerm, design_sentences
from compahtui.core.models.anova import PermanovaTable
from compahtui.core.models.cells import replication
from compahtui.core.models.formula import term_name
from compahtui.core.models.model import Model
from compahtui.core.models.pairs import PairTest
from compahtui.core.models.significance import FEW_PERMUTATIONS
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed


def _variable(model: Model, name: str) -> str:
    if name in model.covariates:
        return f"{name} (a covariate, centred)"
    parents = model.categories(model.formula.parents(name))
    nested = f", nested in {listed(parents)}" if parents else ""
    return f"{name} ({model.role(name)}, {model.cells([*parents, name]).max() + 1:,} levels{nested})"


def methods_of(
    table: PermanovaTable,
    given: Model,
    terms: Sequence[JudgedTerm],
    scheme: PermutationScheme,
    pairs: Sequence[PairTest],
    compared: str | None,
) -> Iterator[Part]:
    """Yield the methods of a PERMANOVA. `given` keeps any term that had to serve as the residual."""
    model = table.partition.model
    variables = listed([_variable(model, name) for name in model.formula.variables], 99)
    yield sentence(
        f"The effects of {variables} were tested by PERMANOVA",
        aside(paper("Anderson 2001")),
        f" of {len(model.labels):,} samples",
        aside(replication(model) if model.categories(model.formula.variables) else ""),
        ".",
    )
    if len(table.terms) > 1:
        kind = "sequential (Type I)" if table.partition.sequential else "partial (Type III)"
        yield f"The terms were {listed([row.name for row in table.terms], 99)}, with {kind} sums of squares."
    if lost := [term_name(term) for term in given.terms if term not in model.terms]:
        if np.bincount(given.cells(given.categories(given.formula.variables))).max() == 1:
            yield f"There were no replicates, so {listed(lost)} served as the residual."
        else:
            yield f"Some combinations of levels had no sample, so {listed(lost)} could not be fitted."
    if model.random:
        quasi = [row.name for row in table.terms if len(row.numerator | row.denominator) > 1]
        yield sentence(
            "Denominators came from the expected mean squares of the restricted mixed model",
            sentence(f", with quasi-F ratios for {listed(quasi, 99)}", aside(paper("Satterthwaite 1946")))
            if quasi
            else "",
            ".",
        )
    yield from _permutation_sentences(table, pairs, scheme)
    yield from design_sentences(terms)
    if pairs:
        within = f" within each level of {listed(list(pairs[0].within))}" if pairs[0].within else ""
        yield cited(
            f"The levels of {compared} were compared in pairs{within}, with Holm's correction",
            paper("Holm 1979"),
        ).about("Pairs")


def _permutation_sentences(
    table: PermanovaTable, pairs: Sequence[PairTest], scheme: PermutationScheme
) -> Iterator[Part]:
    model = table.partition.model
    tests = [*table.terms, *(pair.test for pair in pairs if pair.test)]
    yield sentence(
        f"Each p came from {scheme.permutations:,} permutations",
        ", or all where there were fewer," if any(test.significance.test.exact for test in tests) else "",
        " of each term's residuals on the others" if len(table.terms) > 1 else " of the samples",
        aside("Smith's method", paper("Winkler et al. 2014")) if len(table.terms) > 1 else "",
        sentence(", in whole cells of the term's denominator", aside(paper("Anderson and ter Braak 2003")))
        if model.random
        else "",
        ".",
    ).about(*WITH_P)
    by_rotation = [not math.isnan(test.significance.monte_carlo) for test in tests]
    if any(by_rotation):
        count = len(table.terms)
        yield sentence(
            f"With fewer than {FEW_PERMUTATIONS} distinct permutations, a Monte Carlo p was used",
            aside(paper("Anderson and Robinson 2003")),
            ", drawn by random rotations",
            aside(paper("Langsrud 2005")),
            ".",
        ).about(*WITH_P[:-1] * any(by_rotation[:count]), *["Pairs"] * any(by_rotation[count:]))
