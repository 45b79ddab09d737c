"""The expected species shared, ESS = H Hᵀ, and the manual's Figure 1: the samples' paths as m grows."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from compahtui.analyses.counts import find_sample
from compahtui.analyses.ess.views import diagonal_listing, pcah_paths, shared_grid, species_paths
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import cited, paper
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import REAL, AnalysisSpec, MenuEntry
from compahtui.core.data.matrix import Matrix
from compahtui.core.data.table import Table, pick
from compahtui.core.errors import DataError, OptionError
from compahtui.core.ordination.pcah import cness_options, pcah
from compahtui.core.prepare.contribution import species_contributions
from compahtui.core.prepare.hypergeometric import hit_probabilities
from compahtui.core.prepare.standardizations import by_sample_length
from compahtui.core.resemblance.expected_shared import expected_shared, hit_paths
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.settings import Kind, Repeated, SampleName, Settings, setting
from compahtui.core.words import listed
from compahtui.render.views import Chart

_MOST_PATHS = 6


@dataclass(frozen=True, kw_only=True)
class EssSettings(Settings):
    sample: Sequence[str] = setting(
        (),
        Repeated(SampleName()),
        "Paths of",
        f"A sample to draw, by label or position. Unset, {_MOST_PATHS} are drawn from across the table.",
        "SAMPLE",
    )
    species: Sequence[str] = setting(
        (),
        Repeated(Kind()),
        "Axes",
        "One of the two species on the axes. Unset, two are chosen that most drawn samples hold.",
        "NAME",
    )


def _compute(inputs: Inputs, settings: EssSettings, runtime: Runtime) -> AnalysisResult:
    inputs.need_table()
    own = inputs.options.index.hypergeometric and not inputs.options.r_mode
    pipeline = inputs.pipeline(runtime, "prepared", inputs.options if own else cness_options(inputs.options))
    assert pipeline.prepared
    counts, m = pipeline.prepared.items, pipeline.options.m
    hits = hit_probabilities(counts.values, m)
    diagonal, lower = expected_shared(hits, runtime)
    normalized = replace(counts, values=by_sample_length(hits, m))
    method = cited(
        f"The number of species shared by random draws of m = {m} individuals was estimated for each pair",
        paper("Grassle and Smith 1976"),
    )
    return inputs.result(
        (
            shared_grid(Matrix(lower, counts.samples), diagonal, m),
            *_paths(counts, normalized, m, settings),
            diagonal_listing(counts.samples, hits.sum(axis=1), diagonal, m),
        ),
        documented("The samples, and m.", labels=counts.samples, nessm=m)
        | documented("The species expected in both of two draws from each sample.", diagonal=diagonal)
        | documented("The same between samples, row by row.", lower_triangle=lower),
        [notice for stage in (pipeline.consensus, pipeline.prepared) if stage for notice in stage.notices],
        [method],
        pipeline,
        by_index=False,
    )


def _paths(counts: Table, normalized: Table, m: int, settings: EssSettings) -> list[Chart]:
    spread = np.rint(np.linspace(0, len(counts.samples) - 1, _MOST_PATHS)).astype(int).tolist()
    rows = list(dict.fromkeys([find_sample(counts.samples, name) for name in settings.sample] or spread))
    labels, (sizes, paths) = pick(counts.samples, rows), hit_paths(counts.values[rows], m)
    charts = []
    if len(counts.species) > 1:
        axes = _axes(normalized.keep_samples(np.array(rows)), settings.species)
        charts.append(species_paths(labels, pick(counts.species, axes), sizes, paths[:, :, axes], m))
    with suppress(DataError):  # Identical samples have no axes.
        if (ordination := pcah(normalized)).scores.shape[1] > 1:
            centred = paths / np.linalg.norm(paths, axis=2, keepdims=True) - normalized.values.mean(axis=0)
            charts.append(pcah_paths(labels, ordination.percent, sizes, centred @ ordination.loadings, m))
    return charts


def _axes(drawn: Table, wanted: Sequence[str]) -> list[int]:
    folded = [name.casefold() for name in drawn.species]
    if len(wanted) > 2 or any(name.casefold() not in folded for name in wanted):
        raise OptionError(
            f"The paths take one or two of the table's species ({ref('species')}), not {listed(wanted)}. "
            f"Choose from: {listed(drawn.species)}."
        )
    shares = species_contributions(drawn.values) if len(drawn.samples) > 1 else drawn.values[0]
    # A path runs along an axis wherever a sample lacks one of the two.
    ranking = np.lexsort((-shares, -np.count_nonzero(drawn.values, axis=0)))
    chosen = [folded.index(name.casefold()) for name in wanted]
    return list(dict.fromkeys([*chosen, *ranking[:2].tolist()]))[:2]


SPEC = AnalysisSpec(
    "ess",
    "Species shared",
    "The species that draws of m individuals are expected to share (H Hᵀ), and the samples' paths as m "
    "grows.",
    EssSettings,
    _compute,
    "options",
    entries=(
        MenuEntry("Species shared", question=REAL, aliases=("ESS", "Expected species shared")),
        MenuEntry(
            "Paths with m",
            question=REAL,
            aliases=("Geometry of CNESS", "Figure 1"),
            view="Paths",
            meaning="How the samples move as the draw size m grows, and rare species come to count.",
        ),
    ),
)
