"""PERMANOVA of a survey's whole design: crossed and nested factors, fixed and random, and covariates.

settings  the settings, and the model that they describe
views     the tables
findings  each term, tested under the survey's design
methods   the methods text
"""

from dataclasses import replace
from typing import Any

from compahtui.analyses.common import distance_notices, distance_sentences, index_words
from compahtui.analyses.community import Community
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.permanova import views
from compahtui.analyses.permanova.findings import (
    TableJudge,
    interaction_notices,
    negative_sums,
    term_findings,
)
from compahtui.analyses.permanova.methods import methods_of
from compahtui.analyses.permanova.settings import PermanovaSettings, dropped_samples, model_of
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import DIFFER, AnalysisSpec, MenuEntry
from compahtui.core.data.table import find_name
from compahtui.core.design.terms import fitted
from compahtui.core.errors import DataError, OptionError
from compahtui.core.models.anova import PermanovaTable, TermTest, permanova_table
from compahtui.core.models.cells import describe
from compahtui.core.models.fitting import fit, uneven_effort
from compahtui.core.models.formula import term_name
from compahtui.core.models.model import Model
from compahtui.core.models.pairs import PairTest, pairwise_tests
from compahtui.core.models.partition import Partition
from compahtui.core.notice import Fix, Notice
from compahtui.core.pipeline import Pipeline
from compahtui.core.resemblance.distances import require_squares
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.stats.cautions import few_permutations
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed
from compahtui.render.views import View


def _compute(inputs: Inputs, settings: PermanovaSettings, runtime: Runtime) -> AnalysisResult:
    if settings.within and not settings.pairs:
        raise OptionError(
            f"Name the factor whose pairs are to be tested within {settings.within} ({ref('pairs')}).",
            Fix("Test no pairs", {"within": None}),
        )
    pipeline = inputs.pipeline(runtime)
    labels, factors = pipeline.labels, pipeline.factors
    known = inputs.known
    model, text, kept, notices = model_of(settings, labels, factors, known)
    if settings.model and model.random and not known.is_whole:
        known = replace(known, formula=model.formula, by_model=True)
    partition, fitting = _fit(model, settings, pipeline)
    notices += fitting

    require_squares(4, len(kept), "PERMANOVA")
    samples = Community.of(pipeline, kept, settings.permutations, runtime)
    products, scheme, index_title = samples.products, samples.scheme, index_words(pipeline)
    if not products.any():
        raise DataError(
            f"The {len(kept):,} samples of this model are identical, so there is nothing to test."
        )
    compared, within = (name and find_name(factors, name) for name in (settings.pairs, settings.within))
    # The pairs go first, so that a fault in their settings does not wait for the table.
    pairs = pairwise_tests(products, partition, compared, within, scheme, runtime) if compared else ()
    table = permanova_table(products, partition, scheme, runtime)

    judge = TableJudge(samples, table, known, bool(settings.model))
    terms = judge.terms()
    findings = term_findings(samples, terms)
    notices += judge.cautions(terms)
    nested = any(notice.code == "nested-units" for notice in notices)

    # An export that names no table takes the first.
    shown: list[View] = [
        views.table_listing(table, scheme, index_title, nested),
        views.reading_listing(findings),
        views.components_listing(table),
        *([views.pairs_listing(pairs, compared, nested)] if compared else []),
        views.terms_listing(terms, index_title),
    ]
    for name in sorted(model.categories(model.formula.variables), key=model.random.__contains__)[:1]:
        shown += samples.charts(inputs, model.variables[name], index_title)
    notices += negative_sums(table)
    notices += [] if within or nested else interaction_notices(terms)
    notices += [replace(each, about=views.WITH_P) for each in uneven_effort(model)]
    notices += _few_permutations(settings.permutations, pairs)
    methods = [*distance_sentences(pipeline), *methods_of(table, model, terms, scheme, pairs, compared)]
    titles = {view.title for view in shown}
    return inputs.result(
        shown,
        _json(table, pairs, text, scheme),
        [*notices, *distance_notices(pipeline)],
        methods,
        pipeline,
        findings=findings,
        evidence=[title for title in (views.TERMS, "Pairs", "Ordination") if title in titles],
        design=terms[0].leading.design if settings.model else None,
    )


def _few_permutations(permutations: int, pairs: tuple[PairTest, ...]) -> list[Notice]:
    about = views.WITH_P if any(few_permutations(permutations)) else ("Pairs",)
    tests = max(1, sum(bool(pair.test) for pair in pairs))
    return [replace(each, about=about) for each in few_permutations(permutations, tests)]


def _fit(
    model: Model, settings: PermanovaSettings, pipeline: Pipeline
) -> tuple[Partition, tuple[Notice, ...]]:
    """A model that the user wrote is fitted as written, or refused. The design's own is cut down to fit."""
    try:
        return fit(model, settings.ss == 1, dropped_samples(pipeline))
    except DataError:
        if settings.model or not (partition := fitted(model, sequential=settings.ss == 1)):
            raise
    lost = [term_name(term) for term in model.terms if term not in partition.model.terms]
    done = [
        *[f"{listed(lost)} could not be fitted"] * bool(lost),
        *["the terms were fitted in turn (Type I)"] * partition.sequential,
    ]
    message = f"Some combinations of levels have no sample, so {' and '.join(done)}."
    return partition, (Notice("empty-cells", message, about=views.OF_TERMS),)


def _test_json(test: TermTest | None) -> dict[str, Any]:
    if test is None:
        return dict.fromkeys(("f", "p", "p_monte_carlo", "denominator", "units", "distinct", "exact"))
    found = test.significance
    return {
        "f": test.f,
        "p": found.test.p,
        "p_monte_carlo": found.monte_carlo,
        "denominator": list(test.denominator),
        "units": test.units,
        "distinct": found.test.distinct,
        "exact": found.test.exact,
    }


def _json(
    table: PermanovaTable, pairs: tuple[PairTest, ...], formula: str | None, scheme: PermutationScheme
) -> dict[str, Any]:
    model = table.partition.model
    terms = {
        row.name: {"df": row.df, "ss": row.ss, "ms": row.ms, "r2": row.ss / table.total_ss}
        | _test_json(row)
        | {"component": row.component, "weights": row.denominator | {k: -w for k, w in row.numerator.items()}}
        for row in table.terms
    }
    pairwise = [
        {"groups": pair.levels, "within": pair.within, "t": pair.t, "p_holm": pair.holm}
        | _test_json(pair.test)
        for pair in pairs
    ]
    return (
        documented("The samples that were tested.", labels=model.labels)
        | documented(
            "The model as it was given, or else the design's; and that model in words.",
            model=formula,
            design=describe(model),
        )
        | documented(
            "How each was taken: `fixed`, `random` or `covariate`.",
            variables={name: model.role(name) for name in model.formula.variables},
        )
        | documented("How the tests were drawn.", permutations=scheme.permutations, seed=scheme.seed)
        | documented(
            "By name: `df`, `ss`, `ms`, `r2`, `f`, `p`, `component`; the `denominator` terms and their "
            "`weights` (below 0: added to the numerator); the `units` permuted, the `distinct` permutations, "
            "whether p is `exact`, and `p_monte_carlo` where they are fewer than 100, unless ties "
            "made them so.",
            terms=terms,
        )
        | documented(
            "`df` and `ss`.",
            residual={"df": table.residual_df, "ss": table.residual_ss},
            total={"df": table.total_df, "ss": table.total_ss},
        )
        | documented(
            "For each pair of `groups`, and the levels that it is `within`: `t`, and `f`, `p` and the rest "
            "as for a term. `p_holm` corrects `p_monte_carlo` where there is one, and else `p`.",
            pairwise=pairwise or None,
        )
    )


SPEC = AnalysisSpec(
    "permanova",
    "PERMANOVA",
    "Test each term of a design: crossed and nested factors, fixed or random, and covariates.",
    PermanovaSettings,
    _compute,
    "options",
    entries=(
        MenuEntry(
            "PERMANOVA",
            question=DIFFER,
            place=2,
            aliases=("adonis", "adonis2", "design", "BACI", "nested", "repeated measures", "two-way"),
            factor="model",
            meaning="Tests every factor of the survey's design, and their interactions.",
        ),
    ),
)
