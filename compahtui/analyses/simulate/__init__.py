"""Neutral samples drawn from Etienne's urn."""

from dataclasses import dataclass

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import cited, paper
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.simulate.views import (
    ancestry_listing,
    simulated_ranks,
    simulated_samples,
    simulation_summary,
)
from compahtui.analyses.spec import NEUTRAL, AnalysisSpec, MenuEntry
from compahtui.core.data.table import Table, numbered
from compahtui.core.diversity.indices import diversity, mean_and_sd
from compahtui.core.errors import OptionError
from compahtui.core.neutral.urn import Ancestry, expected_simpson, padded, urn_ancestries
from compahtui.core.numerics.arrays import Ints
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Integer, Real, Settings, setting
from compahtui.core.words import counted, exact_number
from compahtui.formats.limits import MOST_CELLS, MOST_LABELS


@dataclass(frozen=True, kw_only=True)
class SimulateSettings(Settings):
    theta: float = setting(
        50.0, Real(above=0), "θ", "The fundamental biodiversity number: how rich the region is.", "X"
    )
    m: float = setting(
        0.1, Real(above=0, high=1), "m", "The immigration probability; 1 is no dispersal limitation.", "X"
    )
    size: int = setting(
        1000, Integer(1, 100_000_000), "Individuals", "The individuals in each sample, J.", "N"
    )
    samples: int = setting(10, Integer(1, 1_000_000), "Samples", "How many independent samples to draw.", "N")
    ancestry_rows: int = setting(
        20_000,
        Integer(1, 1_000_000),
        "Ancestry rows",
        "The most ancestors that the table of ancestry lists.",
        "N",
    )


def _draw(
    settings: SimulateSettings, seed: int, runtime: Runtime
) -> tuple[list[Ints], list[int], list[Ancestry]]:
    """Each sample's abundances and number of ancestors, and the ancestry of as many as will be listed.

    It stops as soon as their table would be too large to open as data.
    """
    samples, ancestors, listed, room = [], [], [], settings.ancestry_rows
    for drawn in urn_ancestries(settings.theta, settings.m, settings.size, settings.samples, seed, runtime):
        samples.append(drawn.abundances)
        if len(samples[-1]) > min(MOST_LABELS, MOST_CELLS // settings.samples):
            raise OptionError(
                f"A table of {settings.samples:,} × {len(samples[-1]):,} is too large: the limit is "
                f"{MOST_CELLS:,} cells, and {MOST_LABELS:,} species. Ask for fewer samples, or smaller ones."
            )
        ancestors.append(len(drawn.species))
        if room > 0:
            listed.append(drawn.ranked())
            room -= ancestors[-1]
    return samples, ancestors, listed


def _compute(inputs: Inputs, settings: SimulateSettings, runtime: Runtime) -> AnalysisResult:
    theta, m, size, seed = settings.theta, settings.m, settings.size, inputs.options.seed
    samples, ancestors, ancestries = _draw(settings, seed, runtime)
    values = padded(samples)
    table = Table(
        values,
        tuple(f"Simulated {number}" for number in numbered(len(values))),
        tuple(f"Species {number}" for number in numbered(values.shape[1])),
        title=f"Simulated: theta {exact_number(theta)}, m {exact_number(m)}, J {size}, seed {seed}",
    )
    indices = diversity(values)
    views = (
        simulation_summary(table, indices, theta, m, size),
        simulated_samples(table, indices, ancestors),
        ancestry_listing(table, ancestries, sum(ancestors), settings.ancestry_rows),
        simulated_ranks(table),
    )
    json = (
        documented("A list for each sample.", abundances=[abundances.tolist() for abundances in samples])
        | documented("How many immigrant ancestors each sample has.", ancestors=ancestors)
        | documented("The mean number of species.", mean_species=mean_and_sd(indices.species)[0])
        | documented("The mean of unbiased Simpson.", mean_simpson=mean_and_sd(indices.simpson_unbiased)[0])
        | documented("Etienne's expectation of it.", expected_simpson=expected_simpson(theta, m, size))
    )
    drawn = cited(
        f"Neutral samples of {counted(size, 'individual')} were simulated by the urn scheme",
        f"{counted(settings.samples, 'sample')}",
        f"θ = {exact_number(theta)}",
        f"m = {exact_number(m)}",
        paper("Etienne 2005"),
    )
    return inputs.result(views, json, (), [drawn], product=table)


SPEC = AnalysisSpec(
    "simulate",
    "Urn",
    "Simulate neutral samples at a given θ and m, by Etienne's urn.",
    SimulateSettings,
    _compute,
    needs="nothing",
    product="the simulated samples, as a table that opens as data",
    entries=(MenuEntry("Urn", question=NEUTRAL, place=3, aliases=("simulate", "ancestry")),),
)
