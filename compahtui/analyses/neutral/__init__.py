"""Etienne's and Ewens' fits of every sample, with charts of one."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any, NamedTuple

from compahtui.analyses.counts import counting_sentences, find_sample, pooled_if_asked, whole_counts
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import attribute_list, documented
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.neutral import charts, tables
from compahtui.analyses.neutral.checks import check_sentences, dispersal_estimate, fit_ps_of
from compahtui.analyses.neutral.settings import NeutralSettings
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import NEUTRAL, AnalysisSpec, MenuEntry
from compahtui.core.data.table import Labels, Table
from compahtui.core.neutral.curves import Envelope, likelihood_slices
from compahtui.core.neutral.etienne import Likelihood
from compahtui.core.neutral.fit import Fit, SampleFit, fit_sample, unfitted
from compahtui.core.neutral.goodness import preston
from compahtui.core.neutral.shortfall import shortfall_notices
from compahtui.core.neutral.urn import padded, urn_samples
from compahtui.core.notice import Fix, Notice
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.progress import part
from compahtui.core.runtime.threads import single_threaded_blas
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted, listed
from compahtui.render.views import Chart, Listing

WARNINGS = {
    "not-identifiable": "Very different pairs of θ and m fit a sample about as well.",
    "not-all-fitted": "Only the first samples of a long table were fitted.",
}


class _Charted(NamedTuple):
    label: str
    likelihood: Likelihood
    fit: Fit


def _compute(inputs: Inputs, settings: NeutralSettings, runtime: Runtime) -> AnalysisResult:
    dispersal, seed = dispersal_estimate(settings), inputs.options.seed
    table, notices = whole_counts(inputs.table, settings, "The neutral model")
    table = pooled_if_asked(table, settings)
    labels = table.samples
    wanted = find_sample(labels, settings.sample) if settings.sample else None

    count = len(labels) if settings.first == "all" else min(settings.first, len(labels))
    fitting = 0.05 if settings.test else 1.0
    with single_threaded_blas():
        samples, charted = _fit_samples(table, count, wanted, settings.at, part(runtime, 0, fitting))
        fit_ps = fit_ps_of(samples, settings, seed, part(runtime, fitting, 1))

    if count < len(labels):
        message = (
            f"The fits stop after {count:,} of {len(labels):,} samples. To fit them all, use "
            f"{ref('first', 'all')}."
        )
        notices.append(Notice("not-all-fitted", message, Fix("Fit them all", {"first": "all"})))
    notices += shortfall_notices(labels, [sample.shortfall for sample in samples], "neutral fit")
    if wanted is not None and (shortfall := samples[wanted].shortfall):
        message = (
            f"No charts, since {labels[wanted]} could not be fitted. Choose another with {ref('sample')}."
        )
        notices.append(Notice(shortfall.code, message))
    notices += _identifiability_notices(labels, samples)

    views: list[Listing | Chart] = [*_listings(labels, samples, settings.at)]
    if dispersal:
        views.insert(0, tables.dispersal_listing(labels, samples, dispersal))
    if settings.test:
        views.insert(0, tables.goodness_listing(labels, samples, fit_ps, settings.simulations))
    product = None
    if charted:
        views += _charts(*charted, settings.simulations, seed, runtime)
        product = tables.k_document(charted.likelihood.species, charted.likelihood.log_k)
    fitted = sentence(
        "The biodiversity number θ and the immigration probability m were fitted by maximum likelihood",
        aside(paper("Etienne 2005")),
        ", and the fit was compared by its deviance with that at m = 1",
        aside(paper("Ewens 1972")),
        ".",
    )
    methods: list[Part] = [*counting_sentences(settings), fitted]
    json = _json(labels, samples) | documented("The goodness of each fit, if it was tested.", fit_p=fit_ps)
    json |= documented(
        "With a dispersal distance: m, taking it `as_mean` and `as_scale` of the kernel.",
        m_from_dispersal=dispersal and asdict(dispersal),
    )
    return inputs.result(
        tuple(views), json, notices, [*methods, *check_sentences(settings, seed)], product=product
    )


def _fit_samples(
    table: Table, count: int, wanted: int | None, at: tuple[float, float] | None, runtime: Runtime
) -> tuple[list[SampleFit], _Charted | None]:
    """Fit the first `count` samples and the one `wanted` for the charts, whose likelihood alone is kept."""
    samples, charted = [unfitted(counts) for counts in table.values], None
    rows = sorted({*range(count), wanted or 0})
    for done, row in enumerate(rows):
        share = part(runtime, done / len(rows), (done + 1) / len(rows))
        samples[row], likelihood = fit_sample(table.values[row], at, share)
        if likelihood and (fit := samples[row].fit) and not charted and wanted in (None, row):
            charted = _Charted(table.samples[row], likelihood, fit)
    return samples, charted


def _listings(labels: Labels, samples: Sequence[SampleFit], at: tuple[float, float] | None) -> list[Listing]:
    listings = [tables.at_listing(labels, samples, *at)] if at else []
    listings.append(tables.fits_listing(labels, samples))
    if any(sample.fit for sample in samples):
        listings += [tables.comparison_listing(labels, samples), tables.maxima_listing(labels, samples)]
    return listings


def _json(labels: Labels, samples: Sequence[SampleFit]) -> dict[str, Any]:
    fits = [sample.fit for sample in samples]
    each, fitted = partial(attribute_list, samples), partial(attribute_list, fits)
    return (
        documented("The samples.", labels=labels)
        | documented("Each sample's J and S.", individuals=each("individuals"), species=each("species"))
        | documented("Its species with one individual.", singletons=each("singletons"))
        | documented("Etienne's best fit.", theta=fitted("best.theta"), m=fitted("best.m"))
        | documented("Its log-likelihood.", log_likelihood=fitted("best.log_likelihood"))
        | documented(
            "The profile intervals.", theta_interval=fitted("theta_interval"), m_interval=fitted("m_interval")
        )
        | documented("Whether the data tell θ from m.", identifiable=fitted("tells_theta_from_m"))
        | documented(
            "Every maximum, best first: `theta`, `m` and `log_likelihood`.",
            optima=[fit and [asdict(optimum) for optimum in fit.optima] for fit in fits],
        )
        | documented(
            "Ewens' fit.",
            ewens_theta=fitted("ewens.theta"),
            ewens_log_likelihood=fitted("ewens.log_likelihood"),
        )
        | documented("The comparison of the two.", deviance=fitted("deviance"), p=fitted("p"))
        | documented("At the θ and m that were given.", log_likelihood_at=each("log_likelihood_at"))
        | documented("The result in words.", reading=[tables.reading(sample) for sample in samples])
    )


def _identifiability_notices(labels: Labels, samples: Sequence[SampleFit]) -> list[Notice]:
    vague = [
        label
        for label, sample in zip(labels, samples, strict=True)
        if sample.fit and not sample.fit.tells_theta_from_m
    ]
    message = (
        f"The data cannot tell θ from m in {counted(len(vague), 'sample')}: {listed(vague)}. Very different "
        "pairs fit about as well, so quote the intervals. Larger samples may tell them apart."
    )
    return [Notice("not-identifiable", message)] if vague else []


def _charts(
    label: str, likelihood: Likelihood, fit: Fit, simulations: int, seed: int, runtime: Runtime
) -> list[Chart]:
    with single_threaded_blas():
        slices = likelihood_slices(likelihood, fit)
    simulated = list(
        urn_samples(fit.best.theta, fit.best.m, likelihood.individuals, simulations, seed, runtime)
    )
    return [
        charts.envelope_chart(label, likelihood.counts, fit.best, Envelope.of(padded(simulated))),
        charts.preston_chart(label, fit.best, preston(likelihood.counts, simulated), simulations),
        charts.profile_chart(label, fit, slices),
        charts.surface_chart(label, fit, slices),
        charts.correction_chart(label, slices),
    ]


SPEC = AnalysisSpec(
    "neutral",
    "Etienne",
    "Fit Hubbell's neutral model, θ and m, by Etienne's sampling formula, and compare it with Ewens'.",
    NeutralSettings,
    _compute,
    needs="table",
    product="ln K(D, A) of the charted sample, as comma-separated text",
    entries=(
        MenuEntry(
            "Etienne",
            question=NEUTRAL,
            place=2,
            aliases=("Hubbell", "neutral model", "goodness of fit", "dispersal"),
            preset={"first": 500},
        ),
        MenuEntry(
            "Preston",
            question=NEUTRAL,
            view="Preston",
            aliases=("octaves", "species abundance distribution"),
            meaning="The species in each class of abundance, observed and as the neutral fit expects.",
            preset={"first": 500},
        ),
    ),
)
