"""One number for each sample, such as richness or AMBI, tested and plotted by factors or against a variable.

settings   the settings, and the scales
checks     what is refused or warned of
spread     warnings on groups that differ in spread
comparing  means, tests and pairs by one factor or two; `diversity` uses it too
trends     lines against a variable
wording    the findings
tables, charts, methods
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.measure import checks, methods, tables
from compahtui.analyses.measure.charts import by_factor_charts
from compahtui.analyses.measure.comparing import Comparison, Grouping, compare, group_name, labelled
from compahtui.analyses.measure.settings import SCALES, MeasureSettings, parse_threshold
from compahtui.analyses.measure.spread import scale_advice, unequal_spread
from compahtui.analyses.measure.trends import (
    Trend,
    predictor,
    scatter_chart,
    slopes_listing,
    trend,
    trend_findings,
    trend_holm,
)
from compahtui.analyses.measure.wording import comparison_findings, subject, term_holm
from compahtui.analyses.methods import Part, cited, paper
from compahtui.analyses.readings import permutation_note
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import MEASURE, AnalysisSpec, MenuEntry
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.meanings import PLACES, meaning_of
from compahtui.core.data.table import Labels
from compahtui.core.data.variables import complete_samples
from compahtui.core.measures.values import Measure
from compahtui.core.notice import Notice
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.setting_refs import ref
from compahtui.core.stats.cautions import few_permutations
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.render.views import Listing, Threshold, View


def _compute(inputs: Inputs, settings: MeasureSettings, runtime: Runtime) -> AnalysisResult:
    data, scale = inputs.data, settings.scale
    measures, notices = checks.chosen_measures(data, settings.of)
    measures = [labelled(each, inputs) for each in measures]
    predictors = list(
        {each.name: each for each in (predictor(data, text) for text in settings.against)}.values()
    )
    grouping, everyone, cautions = _groupings(inputs, settings, measures, predictors)
    notices += cautions
    notices += [notice for each in predictors for notice in (*each.notices, *checks.gaps(data, each))]

    scheme, parts = (
        PermutationScheme(settings.permutations, inputs.options.seed),
        len(measures) * (1 + len(predictors)),
    )
    steps = (part_of(runtime, "Testing", done, parts) for done in range(parts))
    comparisons = [compare(each, grouping, scale, scheme, next(steps)) for each in measures]
    trends = [[trend(each, x, everyone, scale, scheme, next(steps)) for each in measures] for x in predictors]
    findings = [finding for each in trends for finding in trend_findings(each, scale)]
    findings += comparison_findings(comparisons, scale, "Means")
    notices += [*scale_advice(comparisons, settings), *unequal_spread(comparisons)]
    notices += few_permutations(settings.permutations, len(measures), noun="measures") if findings else ()

    views = _views(inputs, comparisons, trends, settings, permutation_note(scheme))
    return inputs.result(
        views,
        _json(inputs, comparisons, trends),
        notices,
        _methods(comparisons, trends, settings),
        findings=findings,
        evidence=[view.title for view in views[:2]],
        design=trends[0][0].design if trends and not grouping.factors else grouping.design,
    )


def _thresholds(measures: Sequence[Measure], texts: Sequence[str]) -> list[list[Threshold]]:
    """Each measure's lines. One that bears a measure's name is that measure's alone."""
    names = [{each.name.casefold(), each.title.casefold()} for each in measures]
    lines = [
        (line, any(line.name.casefold() in own for own in names)) for line in map(parse_threshold, texts)
    ]
    return [
        [
            Threshold(line.value, f"{line.value:g}" if bound or not line.name else line.name)
            for line, bound in lines
            if not bound or line.name.casefold() in own
        ]
        for own in names
    ]


def _views(
    inputs: Inputs,
    comparisons: Sequence[Comparison],
    trends: Sequence[Sequence[Trend]],
    settings: MeasureSettings,
    note: str,
) -> list[View]:
    grouping, measures, scale = (
        comparisons[0].grouping,
        [each.measure for each in comparisons],
        settings.scale,
    )
    lines, views = _thresholds(measures, settings.threshold), list[View]()
    details: list[Listing] = []
    scaled = f", of {SCALES[scale]}" if scale else ""
    note += f" The tests are{scaled[1:]}." * bool(scale)
    if trends:
        titles = ["Scatter plot", *(f"Against {each[0].against.title}" for each in trends[1:])]
        views.append(slopes_listing(trends, note))
        views += [scatter_chart(*pair, grouping, scale, lines) for pair in zip(titles, trends, strict=True)]
    if grouping.factors:
        views += [tables.means_listing(comparisons), *by_factor_charts(comparisons, lines)]
        views.append(tables.tests_listing(comparisons, note))
        details += [tables.anova_listing(comparisons, note), tables.pairs_listing(comparisons, scaled)]
        details += [tables.kruskal_listing(comparisons), tables.intervals_listing(comparisons)]
    details.append(tables.values_listing(inputs.data, measures))
    if inputs.opened and inputs.opened.species_match:
        details.append(tables.unmatched_listing(inputs.opened.species_match))
    return [*(views or [tables.means_listing(comparisons)]), *(each for each in details if each.rows)]


def _groupings(
    inputs: Inputs, settings: MeasureSettings, measures: Sequence[Measure], predictors: Sequence[Measure]
) -> tuple[Grouping, Grouping, list[Notice]]:
    """Return the samples grouped by the factors, the same as one group, and the warnings of grouping."""
    notices = []
    numbers = [each.column for each in (*measures, *predictors) if each.column]
    numbers = [name for name in numbers if meaning_of(name) not in (*PLACES, "time", "period")]
    fitted = {each.name.casefold() for each in predictors}
    by = [name for name in settings.by or () if name.casefold() not in fitted]
    if len(by) < len(settings.by or ()):
        notices.append(Notice("no-effect", f"A variable in {ref('against')} is fitted, and makes no groups."))
    grouping, everyone = Grouping.by(inputs, by, numbers), Grouping.by(inputs, (), numbers)
    notices += [
        *checks.require_replicates(grouping),
        *complete_samples(samples_of(inputs.data), grouping.factors)[1],
    ]
    return grouping, everyone, notices


def _slopes_json(trends: Sequence[Sequence[Trend]]) -> dict[str, dict[str, Any]]:
    slopes: dict[str, dict[str, Any]] = {}
    for family in trends:
        for each, p in zip(family, trend_holm(family), strict=True):
            slopes.setdefault(each.measure.name, {})[each.against.name] = each.json(p)
    return slopes


def _pairs_json(comparison: Comparison) -> dict[str, Any]:
    pairs = tables.named_pairs(comparison)
    return {name: {"difference": pair.difference, "p": pair.p} for name, pair in pairs.items()}


def _by_group_name(letters: Mapping[Labels, str]) -> dict[str, str]:
    return {group_name(levels): text for levels, text in letters.items()}


def _json(
    inputs: Inputs, comparisons: Sequence[Comparison], trends: Sequence[Sequence[Trend]]
) -> dict[str, Any]:
    measures, corrected = [each.measure for each in comparisons], term_holm(comparisons)
    named = {each.measure.name: each for each in comparisons if each.grouping.factors}
    match = inputs.opened.species_match if inputs.opened else None
    return (
        documented("The samples.", labels=samples_of(inputs.data))
        | documented(
            "By measure, as are all that follow: each sample's value.",
            values={m.name: m.values for m in measures},
        )
        | documented(
            "Each sample's class by AMBI or M-AMBI, and the percent of its individuals that lack a score.",
            classes={
                m.name: [m.classes.of(value) or None for value in m.values] for m in measures if m.classes
            },
            unscored={m.name: m.unscored for m in measures if m.unscored is not None},
        )
        | documented(
            "For each level, or two joined by a space: its `n` units, their `mean` and `sd`, and the 95% "
            "interval from `low` to `high`.",
            means={each.measure.name: tables.means_json(each.means) for each in comparisons},
        )
        | documented(
            "For each term of the design: `df`, the denominator's `df2`, `f`, `p` by permutation, "
            "`p_classical` from the F distribution, and `p_holm` over the measures.",
            tests={name: tables.tests_json(each, corrected) for name, each in named.items()},
        )
        | documented(
            "Tukey's `A v B`: the `difference` A − B on the tested scale, and `p`. Each level's letters.",
            pairs={name: _pairs_json(each) for name, each in named.items()},
            letters={name: _by_group_name(each.letters) for name, each in named.items()},
        )
        | documented(
            "With one factor, Kruskal and Wallis's `h` and its `p`.",
            kruskal={
                name: dict(zip("hp", each.kruskal, strict=True))
                for name, each in named.items()
                if each.kruskal
            },
        )
        | documented(
            "By variable: `n` replicates, `intercept`, `slope`, `r2`, `rho`, `p`, `p_classical`, `p_holm`.",
            slopes=_slopes_json(trends),
        )
        | documented(
            "Not by measure: each `taxon` that the species file lacks, its `percent` and the `nearest` name.",
            unmatched=[each._asdict() for each in match.unmatched] if match else [],
        )
    )


def _methods(
    comparisons: Sequence[Comparison], trends: Sequence[Sequence[Trend]], settings: MeasureSettings
) -> Iterator[Part]:
    grouping, measures = comparisons[0].grouping, [each.measure for each in comparisons]
    yield from methods.measure_sentences(measures, grouping.inputs.data)
    if grouping.factors or not trends:
        yield from methods.comparison_sentences(comparisons, settings.scale, settings.permutations)
    if any(each.kruskal for each in comparisons):
        ranks = cited("The levels were also compared by ranks", paper("Kruskal and Wallis 1952"))
        yield ranks.about("Kruskal-Wallis")
    for first, *_ in trends:
        scaled = f" to {SCALES[settings.scale]}" if settings.scale else ""
        yield (
            f"Lines against {subject(first.against)} were fitted{scaled} by least squares among "
            f"{first.replicates}, and tested by {settings.permutations:,} permutations."
        )
    yield from methods.holm_sentences(len(measures) if trends or grouping.factors else 0)


SPEC = AnalysisSpec(
    "measure",
    "Measure",
    "Test and plot one number, such as richness, a species or AMBI, by factors or against a variable.",
    MeasureSettings,
    _compute,
    needs="table",
    entries=(
        MenuEntry(
            "One measure",
            question=MEASURE,
            place=1,
            factor="by",
            meaning="Test and plot an index, a species, a variable or a score such as AMBI.",
            aliases=(
                "Measure",
                "ANOVA",
                "Box plot",
                "Tukey",
                "Kruskal-Wallis",
                "Regression",
                "AMBI",
                "M-AMBI",
                "BMWP",
                "EPT",
            ),
        ),
    ),
)
