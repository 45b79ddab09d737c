"""Testing a term that holds a covariate, among the replicates that the covariate really has."""

from dataclasses import replace

from compahtui.core.data.variables import Variable
from compahtui.core.design import clues
from compahtui.core.design.cells import Cells
from compahtui.core.design.sampling import Sampling
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.design.terms import TermResult, fitted, is_one_series, result_of, term_results
from compahtui.core.models.formula import Formula, Term
from compahtui.core.models.model import Model
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import Runtime
from compahtui.core.stats.permutations import PermutationScheme

LEAST_TIMES = 4
"""A trend through fewer times than this cannot be told from the variation of the times about it."""


def covariate_result(
    products: Floats,
    design: SurveyDesign,
    model: Model,
    term: Term,
    scheme: PermutationScheme,
    runtime: Runtime,
) -> TermResult | None:
    """Test a term of `model` among the units, times or distinct values between which its covariate varies.

    A good year is good at every station, so a trend is tested against the variation of the years about it.
    Returns None where the design adds nothing to the model's own test.
    """
    name, *more = (each for each in term if each in model.covariates)
    covariate, groups = model.variables[name], model.categories(term)
    if more or design.independent:
        return None
    if design.is_time(name) and len(covariate.levels) < LEAST_TIMES:
        return TermResult(design, term, obstacle="few times")
    if design.is_time(name) and groups and is_one_series(design, term):
        return TermResult(design, term, obstacle="one series")
    if groups and clues.is_measurement(covariate):
        return None
    if groups:
        # The covariate's values stand as a factor too, so that only the interaction's own scatter is left.
        twin = Variable(f"{name} values", covariate.texts)
        terms = (*(each for each in model.terms if set(each) < set(term)), (twin.name,), term)
        whole = replace(model, variables={**model.variables, twin.name: twin}, random=frozenset())
        cells = Cells(term, model.cells(term))
        units = replace(whole, formula=Formula((*term, twin.name), terms)).among(cells.first)
        centroids = cells.centroid_products(products)
        return result_of(products, centroids, term, design, fitted(units, term, True), term, scheme, runtime)
    numbers = covariate.numbers(model.labels)
    times = {each.name: each.codes for each in design.times}
    found = Sampling(len(numbers), design.units, times).replicates(numbers[:, None])
    if found.kind == "samples" or found.kind == "visits":
        return term_results(products, [design], term, scheme, runtime)[0]
    cells = Cells(found.cells.names or term, found.cells.codes)
    means = Variable(name, tuple(map(repr, cells.means(numbers).tolist())))
    units = Model(Formula(term, (term,)), means.texts, {name: means}, frozenset(term))
    centroids = cells.centroid_products(products)
    return result_of(products, centroids, cells.names, design, fitted(units, term), term, scheme, runtime)
