"""PERMANOVA of a survey's whole design: crossed and nested factors, fixed and random, and covariates.

settings  the settings, and the model that they describe
draft     a design as the app's dialog edits it
views     the tables
reading   each term in plain words
methods   the methods text
"""

from dataclasses import replace
from typing import Any

from compahtui.analyses.common import (
    distance_notices,
    distance_sentences,
    index_words,
    run_distances,
)
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.permanova import views
from compahtui.analyses.permanova.methods import methods_of
from compahtui.analyses.permanova.reading import interaction_notices, negative_sums, reading_listing, summary
from compahtui.analyses.permanova.settings import PermanovaSettings, dropped_samples, model_of
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import DIFFER, AnalysisSpec, MenuEntry
from compahtui.core.data.table import find_name, pick_factors
from compahtui.core.errors import DataError, OptionError
from compahtui.core.models.anova import PermanovaTable, TermTest, permanova_table
from compahtui.core.models.fitting import fit, uneven_effort
from compahtui.core.models.nesting import PSEUDOREPLICATED, crossed_units, ignored_nesting
from compahtui.core.models.pairs import PairTest, pairwise_tests
from compahtui.core.models.proposal import describe
from compahtui.core.notice import Fix
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.stats.cautions import few_permutations
from compahtui.core.stats.permutations import PermutationScheme


def _compute(inputs: Inputs, settings: PermanovaSettings, runtime: Runtime) -> AnalysisResult:
    if settings.within and not settings.pairs:
        raise OptionError(
            f"Name the factor whose pairs are to be tested within {settings.within} ({ref('pairs')}).",
            Fix("Test no pairs", {"within": None}),
        )
    pipeline = inputs.pipeline(runtime)
    labels, factors = pipeline.labels, pipeline.factors
    model, samples, notices = model_of(settings, labels, factors)
    partition, fitting = fit(model, settings.ss == 1, dropped_samples(pipeline))
    tested = pick_factors(factors, samples)
    nested = ignored_nesting(model, tested)
    notices = [*crossed_units(model, tested), *nested, *notices, *fitting]

    require_squares(4, len(samples), "PERMANOVA")
    distances = run_distances(pipeline)
    products = gower_centred(distances.keep_items(samples) if len(samples) < len(labels) else distances)
    del distances
    if not products.any():
        raise DataError(
            f"The {len(samples):,} samples of this model are identical, so there is nothing to test."
        )
    scheme = PermutationScheme(settings.permutations, pipeline.options.seed)
    compared, within = (name and find_name(factors, name) for name in (settings.pairs, settings.within))
    # The pairs go first, so that a fault in their settings does not wait for the table.
    pairs = pairwise_tests(products, partition, compared, within, scheme, runtime) if compared else ()
    table = permanova_table(products, partition, scheme, runtime)

    shown = [
        views.table_listing(table, scheme, index_words(pipeline)),
        reading_listing(table),
        views.components_listing(table),
        *([views.pairs_listing(pairs, compared)] if compared else []),
    ]
    if nested:
        shown = [replace(view, notes=(PSEUDOREPLICATED, *view.notes)) for view in shown]
    else:
        shown[0] = replace(shown[0], notes=(summary(table), *shown[0].notes))
    notices += negative_sums(table)
    notices += [] if within or nested else interaction_notices(table)
    notices += [replace(each, about=views.WITH_P) for each in uneven_effort(model)]
    for each in few_permutations(settings.permutations, max(1, sum(bool(pair.test) for pair in pairs))):
        of_terms = any(few_permutations(settings.permutations))
        notices.append(replace(each, about=views.WITH_P if of_terms else ("Pairs",)))
    methods = [*distance_sentences(pipeline), *methods_of(table, model, scheme, pairs, compared)]
    json = _json(table, pairs, settings.model, scheme)
    return inputs.result(shown, json, [*notices, *distance_notices(pipeline)], methods, pipeline)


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
            "The model as it was given, and the design in words.", model=formula, design=describe(model)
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
            "Groups",
            question=DIFFER,
            aliases=("adonis", "adonis2", "design", "BACI", "nested", "repeated measures", "two-way"),
            factor="model",
            asks="Which design is to be tested?",
            meaning="Tests zones, years and their interaction as the survey was laid out. It finds the "
            "design for you.",
        ),
    ),
)
