"""The variables themselves: each one's type, range and gaps, and which go together."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from compahtui.analyses.explanatory import ADD_VARIABLES, skew_notices, text_among_numbers
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import cited, paper
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import EXPLAINS, AnalysisSpec, MenuEntry
from compahtui.analyses.variables import views
from compahtui.core.data.deriving import Rule
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import Labels
from compahtui.core.data.variables import Variable, variables
from compahtui.core.environment.screening import STRONG, correlations, strong_pairs, summary
from compahtui.core.errors import DataError
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Real, Settings, setting
from compahtui.core.words import counted, exact_number
from compahtui.render.views import View


@dataclass(frozen=True, kw_only=True)
class VariablesSettings(Settings):
    strong: float = setting(
        STRONG, Real(low=0, high=1), "Strong", "List the pairs of numbers whose |r| is at least this.", "R"
    )


def _compute(inputs: Inputs, settings: VariablesSettings, runtime: Runtime) -> AnalysisResult:
    assert inputs.opened
    labels, every = samples_of(inputs.data), variables(inputs.data.factors)
    if not every:
        raise DataError(f"These data have no variables. {ADD_VARIABLES}")
    numeric = [each for each in every if each.kind == "number"]
    names = tuple(each.name for each in numeric)
    numbers = np.array([each.numbers(labels) for each in numeric]).reshape(len(numeric), len(labels)).T
    r, samples = correlations(numbers)
    pairs = [
        views.Pair(names[a], names[b], float(r[a, b]), int(samples[a, b]))
        for a, b in strong_pairs(r, settings.strong)
    ]
    rules = [Rule.parse(text) for text in inputs.opened.source.selection.derive]

    shown: list[View] = [views.variables_listing(every, labels, rules, pairs)]
    if len(numeric) > 1:
        shown += [views.pairs_listing(pairs, settings.strong), views.correlation_grid(names, r)]
    if categories := [each for each in every if each.kind == "category" and each.levels]:
        shown.append(views.levels_listing(categories))
    json = documented(
        "By name: `type`, `missing` and `distinct`; then a number's `minimum`, `median`, `maximum` and "
        "`skewness`, or the samples in each of a category's `levels`.",
        variables={each.name: _described(each, labels) for each in every},
    ) | documented(
        "The strong pairs, strongest first: their `variables`, `r` and the number of `samples`.",
        correlations=[{"variables": pair[:2], "r": pair.r, "samples": pair.samples} for pair in pairs],
    )
    methods = cited(
        f"The {counted(len(every), 'variable')} were screened for missing values, for skewness, and "
        "for pairs of "
        "numbers with a strong Pearson correlation",
        f"|r| ≥ {exact_number(settings.strong)}",
        paper("Dormann et al. 2013"),
    )
    notices = (*text_among_numbers(labels, every), *skew_notices(inputs, names, numbers))
    return inputs.result(shown, json, notices, [methods])


def _described(each: Variable, labels: Labels) -> dict[str, Any]:
    common = {"type": each.kind, "missing": int(each.missing.sum()), "distinct": len(each.levels)}
    if each.kind == "number":
        return common | vars(summary(each.numbers(labels)))
    return common | {"levels": dict(zip(each.levels, np.bincount(each.codes[~each.missing]), strict=True))}


SPEC = AnalysisSpec(
    "variables",
    "Variables",
    "Show each variable's type, range, missing values and strong correlations, before it is used.",
    VariablesSettings,
    _compute,
    "table",
    entries=(
        MenuEntry(
            "Variables",
            question=EXPLAINS,
            aliases=("environment", "factors", "draftsman plot", "correlations", "skewness"),
        ),
    ),
)
