"""PERMANOVA of a survey's whole design: crossed and nested factors, fixed and random, and covariates."""

from dataclasses import dataclass
from typing import Any

from compahtui.analyses.common import (
    distance_notices,
    distance_sentences,
    index_words,
    permutations_setting,
    run_distances,
)
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.permanova import views
from compahtui.analyses.permanova.methods import methods_of
from compahtui.analyses.permanova.reading import interaction_notices, reading_listing
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import DIFFER, AnalysisSpec, MenuEntry
from compahtui.core.data.table import Factors, Labels, find_name, pick_factors
from compahtui.core.errors import DataError, OptionError
from compahtui.core.models.anova import PermanovaTable, TermTest, permanova_table
from compahtui.core.models.fitting import fit
from compahtui.core.models.formula import parse_formula, quoted
from compahtui.core.models.model import Model, build_model
from compahtui.core.models.nesting import ignored_nesting
from compahtui.core.models.pairs import PairTest, pairwise_tests
from compahtui.core.models.proposal import describe, is_measurement, recognise
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Ints
from compahtui.core.resemblance.distances import gower_centred, require_squares
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Choice, Coded, FactorName, Kind, Repeated, Settings, setting
from compahtui.core.stats.cautions import few_permutations
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.core.words import listed

WARNINGS = {"not-in-model": "A factor was called random, but the model does not hold it."}

SUMS_OF_SQUARES = (
    Choice(1, "sequential", "Type I", 'Each term after those before it, as adonis2(by = "terms") has it.'),
    Choice(
        3, "partial", "Type III", "Each term after all the others, as PRIMER has it. Order does not matter."
    ),
)


@dataclass(frozen=True, kw_only=True)
class PermanovaSettings(Settings):
    model: str | None = setting(
        None, Kind(), "Model", "The design, such as Zone/Station * Year: / nests, * crosses, + adds.", "TEXT"
    )
    random: tuple[str, ...] = setting(
        (),
        Repeated(FactorName()),
        "Random",
        "A factor whose levels stand for many, as stations do.",
        "FACTOR",
    )
    covariate: tuple[str, ...] = setting(
        (), Repeated(FactorName()), "Covariate", "A variable of the model to take as a number.", "NAME"
    )
    ss: int = setting(
        3, Coded(SUMS_OF_SQUARES, by_name=False), "Sums of squares", "Type I (in turn) or Type III.", "1|3"
    )
    pairs: str | None = setting(
        None, FactorName(), "Pairs", "Test each pair of this factor's levels.", "FACTOR"
    )
    within: str | None = setting(
        None, FactorName(), "Within", "Test those pairs within each level of this factor.", "FACTOR"
    )
    permutations: int = permutations_setting()


def _compute(inputs: Inputs, settings: PermanovaSettings, runtime: Runtime) -> AnalysisResult:
    if settings.within and not settings.pairs:
        raise OptionError(
            f"Name the factor whose pairs are to be tested within {settings.within} ({ref('pairs')}).",
            Fix("Test no pairs", {"within": None}),
        )
    pipeline = inputs.pipeline(runtime)
    labels, factors = pipeline.labels, pipeline.factors
    model, samples, notices = model_of(settings, labels, factors)
    partition, fitting = fit(model, sequential=settings.ss == 1)
    notices = [*ignored_nesting(model, pick_factors(factors, samples)), *notices, *fitting]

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
    notices += [] if within else interaction_notices(table)
    notices += few_permutations(settings.permutations, max(1, sum(bool(pair.test) for pair in pairs)))
    methods = [*distance_sentences(pipeline), *methods_of(table, model, scheme, pairs, compared)]
    json = _json(table, pairs) | {
        "model": settings.model,
        "permutations": scheme.permutations,
        "seed": scheme.seed,
    }
    return inputs.result(shown, json, [*notices, *distance_notices(pipeline)], methods, pipeline)


def model_of(
    settings: PermanovaSettings, labels: Labels, factors: Factors
) -> tuple[Model, Ints, list[Notice]]:
    """The model that the settings describe, the samples that it holds, and its warnings."""
    if not settings.model:
        raise _no_model(labels, factors)
    formula = parse_formula(settings.model, factors)
    random, covariates = (
        tuple(dict.fromkeys(find_name(factors, name) for name in names))
        for names in (settings.random, settings.covariate)
    )
    if both := [name for name in random if name in covariates]:
        raise OptionError(
            f"{both[0]} is given as {ref('random')} and as {ref('covariate')}. It can only be one."
        )
    if absent := [name for name in covariates if name not in formula.variables]:
        whole = " + ".join([*map(quoted, absent), settings.model.rpartition("~")[2].strip()])
        raise OptionError(
            f"The model does not hold the covariate {listed(absent)}. Add it: {ref('model', whole)}.",
            Fix(f"Add {listed(absent)}", {"model": whole}),
        )
    used = [name for name in random if name in formula.variables]
    model, samples, left_out = build_model(formula, labels, factors, covariates=covariates, random=used)
    for name in model.categories(formula.variables):
        if name not in random and is_measurement(each := model.variables[name]):
            raise DataError(
                f"{name} has {len(each.levels):,} different numbers among {len(samples):,} samples, so it "
                f"looks like a measurement. Fit it as a number with {ref('covariate', name)}. If its values "
                f"are names of groups, say so with {ref('category', name)}.",
                Fix(f"{name} is a covariate", {"covariate": (*covariates, name)}),
            )
    notices = list(left_out)
    if unused := [name for name in random if name not in used]:
        message = f"The model does not hold {listed(unused)}, so {ref('random', unused[0])} had no effect."
        notices.append(Notice("not-in-model", message))
    return model, samples, notices


def _no_model(labels: Labels, factors: Factors) -> OptionError:
    if found := recognise(labels, factors):
        return OptionError(
            f"Say which model to test. The factors show this design: {describe(found.model)}. "
            f"To test it, use {found.advice}.",
            Fix(f"Test {found.text}", found.settings),
        )
    hint = "" if factors else f" These data have no factors; add some with {ref('factors_file')}."
    return OptionError(f"Say which model to test, such as {ref('model', 'Zone * Year')}.{hint}")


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


def _json(table: PermanovaTable, pairs: tuple[PairTest, ...]) -> dict[str, Any]:
    model = table.partition.model
    terms = {
        row.name: {"df": row.df, "ss": row.ss, "ms": row.ms, "r2": row.ss / table.total_ss}
        | _test_json(row)
        | {"component": row.component, "weights": row.denominator | {k: -w for k, w in row.numerator.items()}}
        for row in table.terms
    }
    return {
        "labels": model.labels,
        "design": describe(model),
        "variables": {name: model.role(name) for name in model.formula.variables},
        "terms": terms,
        "residual": {"df": table.residual_df, "ss": table.residual_ss},
        "total": {"df": table.total_df, "ss": table.total_ss},
        "pairwise": [
            {"groups": pair.levels, "within": pair.within, "t": pair.t, "p_holm": pair.holm}
            | _test_json(pair.test)
            for pair in pairs
        ]
        or None,
    }


SPEC = AnalysisSpec(
    "permanova",
    "PERMANOVA",
    "Test each term of a design: crossed and nested factors, fixed or random, and covariates.",
    PermanovaSettings,
    _compute,
    "options",
    json_keys={
        "labels": "The samples that were tested.",
        "model, design": "The model as it was given, and the design in words.",
        "variables": "How each was taken: `fixed`, `random` or `covariate`.",
        "permutations, seed": "How the tests were drawn.",
        "terms": (
            "By name: `df`, `ss`, `ms`, `r2`, `f`, `p`, `component`; the `denominator` terms and their "
            "`weights` (below 0: added to the numerator); the `units` permuted, the `distinct` permutations, "
            "whether p is `exact`, and `p_monte_carlo` where they are fewer than 100."
        ),
        "residual, total": "`df` and `ss`.",
        "pairwise": (
            "For each pair of `groups`, and the levels that it is `within`: `t`, `p_holm`, and `f`, `p` and "
            "the rest as for a term."
        ),
    },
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
