"""The indices by one factor or two: their means over the design's units, and whether those differ."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from compahtui.analyses.diversity.measures import keyed
from compahtui.analyses.diversity.views import heading, in_order
from compahtui.analyses.findings import design_note
from compahtui.analyses.json_output import documented
from compahtui.analyses.measure import charts, tables
from compahtui.analyses.measure.comparing import Comparison, Grouping, compare, group_name, labelled
from compahtui.analyses.measure.methods import comparison_sentences, holm_sentences
from compahtui.analyses.measure.wording import comparison_findings
from compahtui.analyses.methods import Part
from compahtui.analyses.readings import cell, interval_headings, permutation_note
from compahtui.core.diversity.groups import groups_of
from compahtui.core.diversity.indices import Column
from compahtui.core.finding import Finding
from compahtui.core.measures.means import group_mean
from compahtui.core.measures.values import as_measure
from compahtui.core.numerics.arrays import Floats
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.stats.permutations import PermutationScheme
from compahtui.render.views import Cell, Chart, Listing, View

_TESTED = {"species": "Species, S", "individuals": "Individuals, N", "shannon": "Shannon diversity, H′"}
_MOST_TESTED = 2_000
"""With more samples the tests would take far longer than all the rest, so they are left to `measure`."""


@dataclass(frozen=True, eq=False)
class IndexMeans:
    views: tuple[View, ...] = ()
    json: Mapping[str, Any] | None = None
    findings: list[Finding] | None = None
    methods: tuple[Part, ...] = ()


def index_means(
    columns: Mapping[Column, Floats], grouping: Grouping, counts: bool, runtime: Runtime
) -> IndexMeans:
    """Return every index's means, and the tests of S, N and H′. Unless these are `counts`, N is a total."""
    scheme = PermutationScheme(seed=grouping.inputs.options.seed)
    every = {
        column: Comparison(labelled(as_measure(column, columns[column]), grouping.inputs), grouping)
        for column in in_order(columns)
    }
    for done, column in enumerate(_TESTED if len(grouping.samples) <= _MOST_TESTED else ()):
        step = part_of(runtime, "Testing", done, len(_TESTED))
        every[column] = compare(every[column].measure, grouping, None, scheme, step, every_term=False)
    tested = [every[column] for column in _TESTED]
    findings, summary = comparison_findings(tested, None, "Summary"), tables.means_listing(tested, "Summary")
    if len(grouping.samples) > _MOST_TESTED:
        note = (
            f"More than {_MOST_TESTED:,} samples are not tested here. The analysis of one measure tests them."
        )
        summary = replace(summary, notes=(*summary.notes, note))
    tests = [tables.tests_listing(tested, permutation_note(scheme))] * bool(findings)
    json = documented(
        "With a factor, by index (S, N, H, J, ES50…), as in `measure`: means over the design's units.",
        means={each.measure.name: tables.means_json(each.means) for each in every.values()},
    )
    return IndexMeans(
        (summary, *_charts(tested, counts), *tests, _listing(every, grouping, counts)),
        json | _sample_means_json(columns, grouping),
        findings,
        (
            *comparison_sentences(tested, None, scheme.permutations),
            *holm_sentences(len(tested) * bool(findings)),
        ),
    )


def _sample_means_json(columns: Mapping[Column, Floats], grouping: Grouping) -> dict[str, Any]:
    groups, unbounded = groups_of(grouping.factors), (-math.inf, math.inf)
    means = {
        column: [group_mean(values, rows, np.arange(len(values)), unbounded) for rows in groups.values()]
        for column, values in columns.items()
    }
    by = {
        "factor": " ".join(grouping.names),
        "factors": grouping.names,
        "groups": list(map(group_name, groups)),
        "levels": list(groups),
        "samples": [len(rows) for rows in groups.values()],
        **{
            key: keyed(
                {column: np.array([getattr(one, name) for one in each]) for column, each in means.items()}
            )
            for key, name in (("mean", "mean"), ("sd", "sd"), ("lower", "low"), ("upper", "high"))
        },
    }
    return documented(
        "With `factors` (`factor` joins their names): the `groups`, their `levels` and `samples`, and each "
        "index's `mean`, `sd` and 95% interval from `lower` to `upper`, with every sample as a replicate.",
        by=by,
    )


def _listing(every: Mapping[Column, Comparison], grouping: Grouping, counts: bool) -> Listing:
    """S, N and H′ have their intervals, and every index its SD."""
    groups, factors = grouping.groups, " and ".join(grouping.names)
    columns: list[tuple[str, Sequence[Cell]]] = [(factors, [*map(group_name, groups)])]
    columns.append(("Samples", [len(members) for members in groups.values()]))
    for column, each in every.items():
        name = heading(column, counts)
        headings = (name, f"{name} SD", *interval_headings(name) * (column in _TESTED))
        columns += [
            (text, [cell(getattr(mean, part)) for mean in each.means.values()])
            for text, part in zip(headings, ("mean", "sd", "low", "high"), strict=False)
        ]
    # The first column must name the row by itself; the factors apart are for a spreadsheet's filters.
    columns += [(name, [levels[place] for levels in groups]) for place, name in enumerate(grouping.names)] * (
        len(grouping.names) > 1
    )
    columns.append(("Replicates", [mean.n for mean in every["species"].means.values()]))
    note = (
        f"Mean, SD and 95% confidence interval over the {grouping.unit_noun()} of each {factors}. A sample's "
        "empty cells are left out of them."
    )
    headings, cells = zip(*columns, strict=True)
    notes, caption = (note, design_note(grouping.design)), "Mean diversity of a sample in each group."
    return Listing("Means", headings, list(zip(*cells, strict=True)), notes, caption=caption, role="detail")


def _charts(tested: list[Comparison], counts: bool) -> list[Chart]:
    """S's figure holds all three."""
    made = [
        replace(
            charts.by_factor_panel(each, "means"),
            title=f"{heading(column, counts)} plot",
            y_label=_TESTED[column] if counts or column != "individuals" else "Total abundance",
            notes=(charts.means_caption([each]),),
            caption=charts.means_caption([each]),
            role="detail",
        )
        for column, each in zip(_TESTED, tested, strict=True)
    ]
    return [
        replace(made[0], panels=tuple(made[1:]), caption=charts.means_caption(tested), role="summary"),
        *made[1:],
    ]
