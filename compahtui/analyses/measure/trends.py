"""A measure against a variable or time: its line among the true replicates, its finding and its plot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from compahtui.analyses.findings import Claim, f_text, make_finding, p_text
from compahtui.analyses.measure.charts import called, in_panels, panel
from compahtui.analyses.measure.comparing import Grouping, varies
from compahtui.analyses.measure.settings import SCALES, tested_values
from compahtui.analyses.measure.tables import short_title
from compahtui.analyses.measure.wording import holm_among, opening, subject, with_holm
from compahtui.analyses.readings import cell
from compahtui.analyses.variable_findings import replicates_text
from compahtui.core.data.dates import date_in, dates_of
from compahtui.core.data.matrix import Data, samples_of
from compahtui.core.data.table import pick
from compahtui.core.data.variables import variables
from compahtui.core.design.sampling import Sampling
from compahtui.core.design.survey import SurveyDesign
from compahtui.core.design.verdict import Judgement, judge
from compahtui.core.environment.variable_tests import (
    LEAST_DF,
    Predictor,
    VariableTest,
    regression_test,
    under_each,
)
from compahtui.core.errors import DataError
from compahtui.core.finding import Finding
from compahtui.core.measures.slopes import Line, least_squares_line
from compahtui.core.measures.values import Measure, measure
from compahtui.core.numerics.arrays import Ints
from compahtui.core.ordination.responses import TableResponse
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.render.views import Chart, Listing, Series, Threshold


def predictor(data: Data, text: str) -> Measure:
    """Return the numbers to fit a line against. Dates become years, with their fractions."""
    for each in variables(data.factors):
        named = each.name.casefold() == text.casefold()
        if named and each.kind == "category" and any(map(date_in, each.levels)):
            dates = [f"{d.year}-{d.month or 7:02}-{d.day or 1:02}" if d else "NaT" for d in dates_of(each)]
            days = (np.array(dates, "datetime64[D]") - np.datetime64("2000-01-01")) / np.timedelta64(1, "D")
            years = 2000 + days / 365.25
            return Measure(each.name, f"{each.name} (years)", "variable", years, column=each.name)
    return measure(data, text)


@dataclass(frozen=True, eq=False)
class Trend:
    measure: Measure
    against: Measure
    samples: Ints
    design: SurveyDesign
    test: VariableTest
    line: Line | None
    """These three are those of the leading design."""
    judgement: Judgement

    @property
    def replicates(self) -> str:
        return replicates_text(self.design, self.test.replicates)

    def json(self, corrected: float) -> dict[str, Any]:
        numbers = {key: getattr(self.line, key, None) for key in ("intercept", "slope", "r2", "rho")}
        p = self.test.p
        classical = self.line.p if self.line and not math.isnan(p) else None
        return {
            "n": self.test.replicates.count,
            **numbers,
            "p": p,
            "p_classical": classical,
            "p_holm": corrected,
        }


def trend(
    response: Measure,
    against: Measure,
    everyone: Grouping,
    scale: str | None,
    scheme: PermutationScheme,
    runtime: Runtime,
) -> Trend:
    """Test the slope under each design, among the replicates that hold most of the variable's variance."""
    samples = np.flatnonzero(~np.isnan(response.values + against.values))
    x, y = against.values[samples], tested_values(response, scale)[samples]
    if len(samples) < 3 or not varies(x):
        raise DataError(
            f"A line needs 3 samples that differ in {against.name}, and have {response.name} too. "
            f"Fill in the values, or choose another variable ({ref('against')})."
        )
    rows = TableResponse((y - y.mean())[:, None] / (np.ptp(y) or 1), np.ones(len(y)))
    designs = everyone.designs(samples)
    tests = under_each(
        [Sampling.of(design, {}) for design in designs],
        [Predictor(against.name, x[:, None])],
        lambda replicates, tested: regression_test(rows, replicates, tested, [], scheme, runtime),
    )
    judgement = judge(designs, [test.p for test in tests])
    test, design = tests[judgement.leading], designs[judgement.leading]
    return Trend(
        response, against, samples, design, test, least_squares_line(x, y, test.replicates), judgement
    )


def trend_holm(trends: Sequence[Trend]) -> list[float]:
    """Return Holm's p of each measure's slope against one variable."""
    return holm_among([each.judgement.family_p for each in trends])


def _finding(found: Trend, scale: str | None) -> Finding:
    line, test, what, x = found.line, found.test, opening(found.measure), subject(found.against)
    claim, statistics, size = Claim.that(subject(found.measure), "change", f"with {x}", what), "", ""
    if line and not math.isnan(test.p):
        method = f"regression of {SCALES[scale]}" if scale else "regression"
        p = p_text(test.p, monte_carlo=test.monte_carlo)
        statistics = f"{method}, {f_text(line.f, (1, line.df))}, {p}, R² = {line.r2:.2f}; {found.replicates}"
        ends = np.array([line.x.min(), line.x.max()])
        start, end = (f"{value:,.4g}" if abs(value) < 1e3 else f"{value:.0f}" for value in ends)
        first, last = (
            f"{value:.3g}" if abs(value) < 100 else f"{value:,.0f}"
            for value in _drawn(found, line.band(ends)[0], scale)
        )
        claim = claim._replace(shown=f"{what} {'rose' if line.slope > 0 else 'fell'} with {x}")
        size = (
            f"The line ran from {first} at {x} {start} to {last} at {end}, a slope of {line.slope:.3g}"
            f"{' on that scale' * bool(scale)} (Spearman's ρ = {line.rho:.2f})."
        ).replace(" -", " −")
    return make_finding(
        f"{found.measure.name}: {found.against.name}",
        found.judgement,
        claim,
        statistics,
        if_shown=[size],
        no_test=f"its replicates are {found.replicates}, and a line needs {LEAST_DF + 1} or more",
        view="Slopes",
    )


def trend_findings(trends: Sequence[Trend], scale: str | None) -> list[Finding]:
    """Return the finding of each measure against one variable."""
    corrected = trend_holm(trends)
    tests = sum(not math.isnan(p) for p in corrected)
    return [with_holm(_finding(each, scale), p, tests) for each, p in zip(trends, corrected, strict=True)]


def slopes_listing(by_variable: Sequence[Sequence[Trend]], note: str) -> Listing:
    """Return the table of each measure's line against each variable."""
    many, rows = len(by_variable[0]) > 1, []
    for trends in by_variable:
        for each, corrected in zip(trends, trend_holm(trends), strict=True):
            found = each.json(corrected)
            keys = ("slope", "intercept", "r2", "rho", "p", *["p_holm"] * many)
            numbers = (None if found[key] is None else cell(found[key]) for key in keys)
            rows.append((short_title(each.measure), each.against.title, *numbers, each.replicates))
    headings = (
        "Measure",
        "Against",
        "Slope",
        "Intercept",
        "R²",
        "ρ",
        "p",
        *["p (Holm)"] * many,
        "Replicates",
    )
    caption = "Least-squares lines and Spearman's ρ, with p by permutation."
    caption += " Many measures are many tests: Holm's p allows for their number." * many
    return Listing("Slopes", headings, rows, (caption, note), caption=caption)


def _drawn(found: Trend, values: Any, scale: str | None) -> Any:
    """Values of the tested scale on the measure's own, and within its possible range."""
    own = 10**values - 1 if scale == "log" else np.maximum(values, 0) ** 2 if scale else values
    return np.clip(own, *found.measure.limits)


def _scatter(found: Trend, grouping: Grouping, scale: str | None, lines: Sequence[Threshold]) -> Chart:
    cells, line, data = found.test.replicates.cells, found.line, grouping.inputs.data
    x, y = found.against.values[found.samples], tested_values(found.measure, scale)[found.samples]
    x, y = (line.x, line.y) if line else cells.means(np.column_stack([x, y])).T
    firsts = found.samples[cells.first]
    names = data.factors[cells.names[0]] if cells.names else samples_of(data)
    labels = () if found.test.replicates.kind == "values" else pick(names, firsts)
    points = Series("", "points", x, _drawn(found, y, scale), labels=labels)
    series = [points]
    if grouping.factors:
        factor = grouping.factors[0]
        codes = factor.codes[firsts]
        if (codes >= 0).all() and (codes[cells.codes] == factor.codes[found.samples]).all():
            series = []
            for level, mark in grouping.marks[factor.name].items():
                own = np.flatnonzero(codes == factor.levels.index(level))
                named = labels and pick(labels, own)
                series.append(Series(mark.level, "points", x[own], points.y[own], labels=named, colour=mark))
    corner = ""
    if line and not math.isnan(found.test.p):
        along = np.linspace(x.min(), x.max(), 60)
        middle, low, high = (_drawn(found, each, scale) for each in line.band(along))
        series[:0] = [Series("", "band", along, low, high), Series("", "line", along, middle)]
        corner = f"R² = {line.r2:.2f}" + (f", {p_text(found.judgement.p)}" if found.judgement.p else "")
    return replace(
        panel(found.measure, found.against.title, series, lines), corner=corner, point_labels="off"
    )


def scatter_chart(
    title: str,
    trends: Sequence[Trend],
    grouping: Grouping,
    scale: str | None,
    lines: Sequence[Sequence[Threshold]],
) -> Chart:
    """Return the measures against one variable, marked by the first factor unless a replicate mixes it."""
    measures, first = [each.measure for each in trends], trends[0]
    adjusted = any(each.test.replicates.taken_out for each in trends)
    caption = (
        f"Scatter plot of {called(measures)} against {subject(first.against)}, with the least-squares "
        f"line and its 95% confidence band{f', fitted to {SCALES[scale]}' if scale else ''}. The points are "
        f"{first.replicates}{', adjusted for the rest of the design' * adjusted}."
    )
    charts = [_scatter(each, grouping, scale, own) for each, own in zip(trends, lines, strict=True)]
    return in_panels(title, charts, measures, caption)
