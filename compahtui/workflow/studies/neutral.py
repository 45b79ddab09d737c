"""Etienne's and Ewens' fits of every sample, with charts of one."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from compahtui.core.neutral.curves import Envelope, likelihood_slices
from compahtui.core.neutral.etienne import Likelihood
from compahtui.core.neutral.fit import Fit, SampleFit, fit_sample
from compahtui.core.neutral.progress import part
from compahtui.core.neutral.shortfall import shortfall_notices
from compahtui.core.neutral.urn import padded, urn_samples
from compahtui.core.notice import Notice
from compahtui.core.runtime import Runtime
from compahtui.core.settings import Kind, Real, Whole, setting
from compahtui.core.table import Labels
from compahtui.core.words import counted, exact_number, listed
from compahtui.render import neutral_charts as charts
from compahtui.render import neutral_fits as tables
from compahtui.render.views import Chart, Listing
from compahtui.workflow.studies.counted import CountSettings, find_sample, samples_to_study, whole_counts
from compahtui.workflow.study import Findings, Study, Subject

_FIT_KEYS: dict[str, Callable[[Fit], object]] = {
    "theta": lambda fit: fit.best.theta,
    "m": lambda fit: fit.best.m,
    "log_likelihood": lambda fit: fit.best.log_likelihood,
    "ewens_theta": lambda fit: fit.ewens.theta,
    "ewens_log_likelihood": lambda fit: fit.ewens.log_likelihood,
    "deviance": lambda fit: fit.deviance,
    "p": lambda fit: fit.p,
    "optima": lambda fit: [asdict(optimum) for optimum in fit.optima],
    "theta_interval": lambda fit: list(fit.theta_interval),
    "m_interval": lambda fit: list(fit.m_interval),
    "identifiable": lambda fit: fit.tells_theta_from_m,
}


class ThetaAndM(Kind):
    """A pair of parameters, written "48,0.1"."""

    def parse(self, value: Any) -> tuple[float, float]:
        try:
            theta, m = value.replace(",", " ").split() if isinstance(value, str) else value
            return Real(above=0).parse(theta), Real(above=0, high=1).parse(m)
        except (TypeError, ValueError):
            raise ValueError("θ above 0, a comma, and m above 0 up to 1, such as 48,0.1") from None

    def text(self, value: Any) -> str:
        return ",".join(map(exact_number, value))


@dataclass(frozen=True, kw_only=True)
class NeutralSettings(CountSettings):
    at: tuple[float, float] | None = setting(
        None, ThetaAndM(), "At θ,m", "Also give the log-likelihood at this θ and m.", "THETA,M"
    )
    sample: str | None = setting(
        None,
        Kind(),
        "Charts of",
        "The sample to chart, by label or position. Unset, it is the first that could be fitted.",
        "SAMPLE",
    )
    simulations: int = setting(
        200, Whole(40, 10_000), "Simulations", "How many samples are drawn for the envelope.", "N"
    )


def _run(subject: Subject, settings: NeutralSettings, runtime: Runtime) -> Findings:
    table, notices = whole_counts(subject.table, settings)
    table = samples_to_study(table, settings)
    labels = table.samples
    wanted = find_sample(labels, settings.sample) if settings.sample else None

    samples: list[SampleFit] = []
    charted: tuple[str, Likelihood, Fit] | None = None
    for row, counts in enumerate(table.values):
        sample, likelihood = fit_sample(
            counts, settings.at, part(runtime, row / len(labels), (row + 1) / len(labels))
        )
        samples.append(sample)
        if likelihood and sample.fit and not charted and wanted in (None, row):
            charted = labels[row], likelihood, sample.fit

    notices += shortfall_notices(labels, [sample.shortfall for sample in samples], "neutral fit")
    notices += _confounding_notices(labels, samples)
    views: list[Listing | Chart] = [tables.at_listing(labels, samples, *settings.at)] if settings.at else []
    views.append(tables.fits_listing(labels, samples))
    if any(sample.fit for sample in samples):
        views += [tables.intervals_listing(labels, samples), tables.maxima_listing(labels, samples)]
    product = tables.k_document(0, np.empty(0))
    if charted:
        views += _charts(*charted, settings.simulations, subject.options.seed, runtime)
        product = tables.k_document(charted[1].species, charted[1].log_k)
    return Findings(tuple(views), _facts(labels, samples), tuple(notices), product)


def _facts(labels: Labels, samples: Sequence[SampleFit]) -> dict[str, Any]:
    facts: dict[str, Any] = {"labels": labels}
    for key in ("individuals", "species", "singletons"):
        facts[key] = [getattr(sample, key) for sample in samples]
    for key, value_of in _FIT_KEYS.items():
        facts[key] = [value_of(sample.fit) if sample.fit else None for sample in samples]
    facts["log_likelihood_at"] = [sample.log_likelihood_at for sample in samples]
    facts["reading"] = [tables.reading(sample) for sample in samples]
    return facts


def _confounding_notices(labels: Labels, samples: Sequence[SampleFit]) -> list[Notice]:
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
    slices = likelihood_slices(likelihood, fit)
    simulated = urn_samples(fit.best.theta, fit.best.m, likelihood.individuals, simulations, seed, runtime)
    return [
        charts.envelope_chart(label, likelihood.counts, fit.best, Envelope.of(padded(list(simulated)))),
        charts.profile_chart(label, fit, slices),
        charts.surface_chart(label, fit, slices),
        charts.correction_chart(label, slices),
    ]


STUDY = Study(
    "neutral",
    "Etienne",
    "Fit Hubbell's neutral model, θ and m, by Etienne's sampling formula, and compare it with Ewens'.",
    NeutralSettings,
    _run,
    needs="table",
    product="ln K(D, A) of the charted sample, as comma-separated text",
)
