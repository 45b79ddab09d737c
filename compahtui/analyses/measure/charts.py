"""Measures as box plots, plots of means and scatter plots. Several measures make panels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from compahtui.analyses.findings import noun
from compahtui.analyses.measure.comparing import Comparison
from compahtui.analyses.measure.wording import subject
from compahtui.core.data.matrix import samples_of
from compahtui.core.data.table import Labels, pick
from compahtui.core.measures.values import Measure
from compahtui.core.words import listed
from compahtui.render.views import Chart, Series, Threshold

MOST_PANELS = 24


def axis_title(measure: Measure) -> str:
    """Return a measure's title, with its symbol if it has one."""
    return f"{measure.title}, {measure.symbol}" if measure.symbol else measure.title


def panel(measure: Measure, x_label: str, series: Sequence[Series], lines: Sequence[Threshold] = ()) -> Chart:
    """Return a measure's chart, with the user's thresholds or else with its classes."""
    classes = None if lines else measure.classes
    return Chart(
        measure.title,
        x_label,
        axis_title(measure),
        tuple(series),
        species_named=measure.species,
        thresholds=tuple(map(Threshold, classes.boundaries) if classes else lines),
        classes=classes.short_names if classes else (),
    )


def in_panels(title: str, charts: Sequence[Chart], measures: Sequence[Measure], caption: str) -> Chart:
    """Return the one chart under this title, or a grid of the first `MOST_PANELS`."""
    classed = (each.classes for each, chart in zip(measures, charts, strict=True) if chart.classes)
    if headings := list(dict.fromkeys(each.heading.lower() for each in classed if each)):
        caption += f" Level lines divide the classes of {listed(headings)}."
    if len(charts) > MOST_PANELS:
        caption += f" The first {MOST_PANELS} of {len(charts):,} measures are drawn."
    if len(charts) == 1:
        return replace(charts[0], title=title, caption=caption, notes=(caption,))
    return Chart(
        title,
        charts[0].x_label,
        "Abundance" if all(each.form == "species" for each in measures) else "",
        (),
        notes=(caption,),
        caption=caption,
        species_named=tuple(name for each in measures for name in each.species),
        categories=charts[0].categories,
        panels=tuple(charts[:MOST_PANELS]),
    )


def called(measures: Sequence[Measure]) -> str:
    """Return the measures as a caption names them."""
    if len(measures) > 1 and all(each.form == "species" for each in measures):
        return f"the abundance of {len(measures):,} taxa"
    return listed([subject(each) for each in measures])


def by_factor_panel(
    comparison: Comparison, kind: Literal["means", "boxes"], lines: Sequence[Threshold] = ()
) -> Chart:
    """Return a measure's means or boxes: the first factor along the axis, and the second as series."""
    grouping, letters = comparison.grouping, comparison.shown_letters
    first, *second = grouping.names
    categories = tuple(dict.fromkeys(key[0] for key in grouping.groups))
    data, unit = grouping.inputs.data, grouping.units()[1]
    names = data.factors[unit] if unit else samples_of(data)

    def series(level: str) -> Series:
        cells: list[Labels] = [
            key for key, each in comparison.means.items() if each.n and level in ("", key[-1])
        ]
        means, x = (
            [comparison.means[key] for key in cells],
            [float(categories.index(key[0])) for key in cells],
        )
        y, low, high = np.array([(each.mean, each.low, each.high) for each in means]).reshape(-1, 3).T
        drawn = Series(level, "means", np.array(x), y, high, lower=low)
        if kind == "boxes":
            values = np.concatenate([[], *(each.values for each in means)])
            labels = tuple(name for each in means for name in pick(names, each.firsts))
            drawn = Series(level, kind, np.repeat(x, [each.n for each in means]), values, labels=labels)
        marks = tuple(letters.get(key, "") for key in cells) if letters else ()
        return replace(drawn, letters=marks, colour=grouping.marks[second[0]][level] if level else None)

    present = {key[-1] for key, each in comparison.means.items() if each.n}
    levels = [level for level in grouping.marks[second[0]] if level in present] if second else [""]
    return replace(panel(comparison.measure, first, [*map(series, levels)], lines), categories=categories)


def replicates_text(comparisons: Sequence[Comparison]) -> str:
    """Return "3 stations", or "7 to 11 samples"."""
    sizes = [mean.n for each in comparisons for mean in each.means.values() if mean.n] or [0]
    span = f"{min(sizes):,}" + f" to {max(sizes):,}" * (max(sizes) > min(sizes))
    return f"{span} {comparisons[0].grouping.unit_noun()}"


def letters_note(comparisons: Sequence[Comparison]) -> str:
    """Return the sentence that explains the letters, after a blank; nothing if there are none."""
    if not any(each.shown_letters for each in comparisons):
        return ""
    second = comparisons[0].grouping.names[1:]
    start = f"Within each {noun(second[0])}, groups" if second else "Groups"
    return f" {start} that share a letter were not shown to differ (Tukey's test)."


def means_caption(comparisons: Sequence[Comparison]) -> str:
    """Return the caption of a plot of means with their intervals."""
    by, cut = listed([noun(name) for name in comparisons[0].grouping.names]), ""
    if any(
        mean.sd > 0 and limit in (mean.low, mean.high)
        for each in comparisons
        for mean in each.means.values()
        for limit in each.measure.limits
    ):
        cut = ", cut off at the possible range"
    return (
        f"Means of {called([each.measure for each in comparisons])} by {by}, with 95% confidence intervals"
        f"{cut} (n = {replicates_text(comparisons)}).{letters_note(comparisons)}"
    )


def by_factor_charts(comparisons: Sequence[Comparison], lines: Sequence[Sequence[Threshold]]) -> list[Chart]:
    """Return the plot of means and the box plot, the latter first if every box has five values or more."""
    measures, grouping = [each.measure for each in comparisons], comparisons[0].grouping
    panels = [
        [by_factor_panel(each, kind, own) for each, own in zip(comparisons, lines, strict=True)]
        for kind in ("means", "boxes")
    ]
    points = f"the means of {grouping.unit_noun()}" if grouping.units()[1] else "samples"
    boxes = (
        f"Box plots of {called(measures)} by {listed([noun(name) for name in grouping.names])}. The points "
        f"are {points}.{letters_note(comparisons)}"
    )
    charts = [
        in_panels("Means plot", panels[0], measures, means_caption(comparisons)),
        in_panels("Box plot", panels[1], measures, boxes),
    ]
    return charts[:: -1 if min(mean.n for mean in comparisons[0].means.values()) >= 5 else 1]
