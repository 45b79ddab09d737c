"""What each ordination hands to the plotter: its points, arrows, centroids and words."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from compahtui.analyses.ordinate.compute import Ordinated
from compahtui.analyses.ordinate.fits import Fits, species_table
from compahtui.analyses.ordinate.modelled import Modelled, model_summary
from compahtui.analyses.ordinate.plots import Arrows, Landmarks, Picture
from compahtui.analyses.ordinate.settings import EnvironmentSettings
from compahtui.analyses.ordinate.stress import stress_sentence, stress_summary
from compahtui.core.data.table import Labels, pick
from compahtui.core.environment.fitted import Arrow, Centroids, axis_correlations, fit_category, varies_within
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.ordination.axes import Eigenanalysis
from compahtui.core.ordination.ca import Ca
from compahtui.core.ordination.nmds import Nmds
from compahtui.core.ordination.pca import Pca, TableAxes
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import counted

_COVARIANCE = "Covariance biplot: species that go together point alike."
_MOST_LEVELS = 8
"""A category with more levels is drawn only if it was asked for by name."""


def pictures(found: Ordinated, fits: Fits | None, settings: EnvironmentSettings) -> list[Picture]:
    """The main picture, then any others. Whichever has the fitted variables comes first."""
    plain = _plain(found)
    if isinstance(found, Modelled):
        main, triplot, observed = _constrained(found, plain, settings)
        others = [main, *triplot]
        return [_with_fits(observed, fits, settings), *others] if fits else [*others, observed]
    main = _with_fits(plain, fits, settings) if fits else plain
    if isinstance(found.result, Pca):
        return [main, *_biplots(found, found.result, plain, settings.arrows)]
    if isinstance(found.result, Ca):
        return [main, _joint_plot(found.result, plain, settings.arrows)]
    return [main]


def _plain(found: Ordinated) -> Picture:
    result, options = found.result, found.pipeline.options
    titles = [f"{found.title} {axis + 1}" for axis in range(result.axes)]
    corner, asides = "", tuple[str, ...]()
    if isinstance(result, Nmds):
        summary, asides = stress_sentence(result), (stress_summary(result),)
        corner = f"{result.axes}D stress: {result.stress:.2f}"
    else:
        assert isinstance(result, Eigenanalysis)
        titles = [f"{title} ({percent:.1f}%)" for title, percent in zip(titles, result.percent, strict=True)]
        axes = counted(result.axes, "axis", "axes")
        summary = f"{result.percent.sum():.1f}% of the variation lies on {axes}."
    caption = f"{found.title} of {counted(len(result.labels), options.item)} ({found.made_from})."
    return Picture(
        found.title,
        result.labels,
        result.scores,
        tuple(titles),
        corner=corner,
        notes=() if asides else (summary,),
        caption=f"{caption} {summary}" if asides else caption,
        asides=asides,
    )


def _leading(sizes: Floats, count: int) -> Ints:
    return np.argsort(-sizes, kind="stable")[:count]


def _leading_species(result: TableAxes, count: int) -> tuple[Ints, str]:
    """The species that count most on axes 1 and 2, and a note that says so."""
    leading = _leading((result.loadings[:, :2] ** 2) @ result.eigenvalues[:2], count)
    return leading, f"The {len(leading)} leading species of {len(result.species):,}."


def _biplots(found: Ordinated, result: Pca, plain: Picture, count: int) -> Iterator[Picture]:
    """Gabriel's Euclidean and covariance biplots."""
    leading, note = _leading_species(result, count)
    kept = "CNESS distances" if found.method == "pcah" else "distances"
    for title, (samples, species), reading in (
        ("Biplot", result.euclidean_biplot(), f"Euclidean biplot: the samples keep their {kept}."),
        (
            "Covariance",
            result.covariance_biplot(),
            _COVARIANCE,
        ),
    ):
        arrows = Arrows("Species", pick(result.species, leading), species[leading], species=True)
        yield replace(
            plain, title=title, scores=samples, arrows=(arrows,), notes=(reading, note), every_plane=False
        )


def _joint_plot(result: Ca, plain: Picture, count: int) -> Picture:
    leading, note = _leading_species(result, count)
    species = Landmarks(
        "Species", pick(result.species, leading), result.species_scores[leading], species=True
    )
    notes = ("Each sample lies at the weighted average of its species.", note)
    return replace(plain, title="Biplot", landmarks=(species,), notes=notes, every_plane=False)


def _constrained(
    found: Modelled, plain: Picture, settings: EnvironmentSettings
) -> tuple[Picture, list[Picture], Picture]:
    """The fitted samples with the variables; the same with species, if any; the observed samples."""
    result, weights = found.result, found.weights
    beside = result.residual_scores[:, : settings.axes - 1]
    scores = np.hstack([result.scores, beside])
    left = [f"Residual 1 ({100 * value / result.total:.1f}%)" for value in result.residual_eigenvalues]
    arrows = []
    if found.numbers:
        tips = axis_correlations(scores, found.samples.numbers(found.numbers), weights)
        arrows.append(Arrows("Variables", tuple(found.numbers), tips))
    landmarks = [
        Landmarks(name, each.levels, fit_category(scores, each.codes, None, weights).centroids)
        for name, each in found.model.variables.items()
        if name in found.categories
    ]
    single = ("The model has one axis; the other is the first of what it leaves.",) if beside.size else ()
    main = replace(
        plain,
        scores=scores,
        axis_titles=(*plain.axis_titles, *left[: beside.shape[1]]),
        arrows=tuple(arrows),
        landmarks=tuple(landmarks),
        notes=(model_summary(result.tests), *single),
        caption=f"{plain.caption} They lie where the model puts them.",
    )
    observed = replace(
        main,
        title="Observed",
        scores=np.hstack([result.observed, beside]),
        arrows=(),
        landmarks=(),
        notes=("The samples lie where their species put them, on the same axes.", *main.notes[1:]),
        caption=plain.caption,
    )
    return main, list(_triplot(found, main, settings.arrows)), observed


def _triplot(found: Modelled, main: Picture, count: int) -> Iterator[Picture]:
    triplot = replace(main, title="Triplot", every_plane=False)
    if species := found.result.species:
        places = np.hstack([species.scores, species.residual])[:, : main.scores.shape[1]]
        eigenvalues = found.result.eigenvalues[:2]
        leading = _leading(species.weights * (species.scores[:, :2] ** 2 @ eigenvalues), count)
        points = Landmarks("Species", pick(species.labels, leading), places[leading], species=True)
        note = f"The {len(leading)} leading species of {len(species.labels):,}, as points."
        yield replace(triplot, landmarks=(*main.landmarks, points), notes=(*main.notes, note))
    elif table := species_table(found):
        table = table.keep_species(varies_within(table.values, None))
        tips = axis_correlations(main.scores, table.values)
        leading = _leading((tips[:, : min(2, found.result.axes)] ** 2).sum(axis=1), count)
        arrows = Arrows("Species", pick(table.species, leading), tips[leading], species=True)
        note = f"The {len(leading)} species that correlate best with the axes, of {len(table.species):,}."
        yield replace(triplot, arrows=(*main.arrows, arrows), notes=(*main.notes, note))


def _with_fits(picture: Picture, fits: Fits, settings: EnvironmentSettings) -> Picture:
    asked, spare = {name.casefold() for name in settings.fit}, picture.scores.shape[1] - fits.scores.shape[1]
    drawn = {
        name: fit
        for name, fit in fits.named.items()
        if name.casefold() in asked or (fit.p <= ALPHA and len(fits.levels.get(name, ())) <= _MOST_LEVELS)
    }

    def padded(places: Floats) -> Floats:
        return np.pad(places, [(0, 0), (0, spare)])

    def arrows(title: str, names: Labels, among: Mapping[str, Arrow | Centroids]) -> list[Arrows]:
        tips = {
            name: fit.tip
            for name in names
            if isinstance(fit := among.get(name), Arrow) and not math.isnan(fit.r2)
        }
        if not tips:
            return []
        return [Arrows(title, tuple(tips), padded(np.array([*tips.values()])), species=title == "Species")]

    species = (*fits.named_species, *list(fits.species)[: settings.arrows])
    sets = [
        *arrows("Variables", tuple(fits.numbers), drawn),
        *arrows("Species", species, drawn | fits.species),
    ]
    landmarks = [
        Landmarks(name, fits.levels[name], padded(fit.centroids))
        for name, fit in drawn.items()
        if isinstance(fit, Centroids)
    ]
    notes = ["An arrow points where its value rises; a longer one fits better."] if sets else []
    if len(drawn) < len(fits.named):
        many = (
            f" and up to {_MOST_LEVELS} levels"
            if any(len(each) > _MOST_LEVELS for each in fits.levels.values())
            else ""
        )
        notes.append(f"Of {counted(len(fits.named), 'variable')}, those with p ≤ {ALPHA}{many} are drawn.")
    return replace(picture, arrows=tuple(sets), landmarks=tuple(landmarks), notes=(*picture.notes, *notes))
