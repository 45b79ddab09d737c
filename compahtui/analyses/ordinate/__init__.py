"""Ordination, with the variables that are fitted onto it or that constrain it.

settings       what can be asked for
method         what every method declares
unconstrained  PCA-H, PCoA, NMDS, PCA and CA
modelled       dbRDA and CCA; `model_fitting` fits and tests their model, and `model_views` lists that
fits           fitted variables and species
stress         what the stress of an NMDS says
plots*         how a method's picture is drawn, and the settings for that
views          the tables, and the Shepard diagram
"""

from dataclasses import replace
from typing import Any

from compahtui.analyses.findings import capitalized
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.ordinate.fits import fit_json, fit_listings, fit_sentences, fitted, with_fits
from compahtui.analyses.ordinate.method import Ordinated
from compahtui.analyses.ordinate.modelled import ByCca, ByDbrda, Modelled, model_json
from compahtui.analyses.ordinate.plots import Picture, Plotter
from compahtui.analyses.ordinate.settings import CONSTRAINED, METHODS, OrdinateSettings
from compahtui.analyses.ordinate.unconstrained import UNCONSTRAINED, ordinate
from compahtui.analyses.ordinate.views import scores_listing
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import ALIKE, EXPLAINS, AnalysisSpec, MenuEntry
from compahtui.analyses.variable_outcomes import TESTS, Outcomes
from compahtui.core.errors import OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.ordination.axes import Ordination
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.render.views import View


def _compute(inputs: Inputs, settings: OrdinateSettings, runtime: Runtime) -> AnalysisResult:
    modelled = _by_model(inputs, settings, runtime)
    found = modelled or ordinate(inputs, settings, runtime)
    fits = fitted(inputs, settings, found, runtime) if settings.fits_anything else None
    options, pictures = found.pipeline.options, found.pictures(settings.arrows)
    notices, tables, methods = list(found.notices), found.tables(), found.sentences()
    if fits:
        # The fits come first, on the picture that has the observed scores.
        pictures.insert(0, with_fits(pictures.pop(-1 if modelled else 0), fits, settings))
        tables[:0] = fit_listings(fits)
        notices += fits.notices
        methods += fit_sentences(fits)
    if settings.strata and "strata" in settings.unread():
        message = f"{ref('strata')} had no effect, as nothing was tested. Use {ref('fit')} or {ref('model')}."
        notices.append(Notice("no-effect", message))

    plotter = Plotter(inputs, settings, found.result.labels, options, runtime)
    views = _views(found, pictures, tables, plotter)
    if stations := plotter.map_chart():
        views.insert(0 if settings.map else len(views), stations)
    outcomes = modelled.fitted.outcomes if modelled else fits.outcomes if fits else Outcomes()
    tests = "Selection" if modelled and modelled.fitted.selected else TESTS
    return inputs.result(
        views,
        _json(found, settings) | fit_json(fits) | model_json(modelled),
        (*notices, *outcomes.notices("Terms" if modelled else "Fits"), *plotter.notices),
        (*methods, *plotter.sentences),
        found.pipeline,
        by_index=found.by_index,
        findings=outcomes.findings or None,
        evidence=(tests, pictures[0].title) if outcomes else (),
        design=outcomes.design,
    )


def _views(
    found: Ordinated[Ordination], pictures: list[Picture], tables: list[View], plotter: Plotter
) -> list[View]:
    options, made_from = found.pipeline.options, found.made_from
    basis = capitalized(made_from) + (f"; seed {options.seed}." if found.seeded else ".")
    main, *others = (
        [replace(chart, notes=(*chart.notes, basis)) for chart in plotter.charts(each)] for each in pictures
    )
    scores = scores_listing(found.result, found.observed, plotter.columns, options.item)
    return [*main, *tables, *(chart for charts in others for chart in charts), found.diagnostic(), scores]


def _by_model(inputs: Inputs, settings: OrdinateSettings, runtime: Runtime) -> Modelled | None:
    method = ByCca if settings.method in ("ca", "cca") else ByDbrda
    if settings.has_model and not settings.constrained:
        asked = next(each for each in UNCONSTRAINED if each.name == settings.method)
        raise OptionError(
            f"{asked.title} takes no model. Use {ref('method', method.name)}, or lay the variables over it "
            f"with {ref('fit')}.",
            Fix(f"Use {method.title}", {"method": method.name}),
        )
    return method.compute(inputs, settings, runtime) if settings.constrained else None


def _json(found: Ordinated[Ordination], settings: OrdinateSettings) -> dict[str, Any]:
    """Every key is always there, and is null where the method has no such thing."""
    result, options, species = found.result, found.pipeline.options, found.species
    tested = "permutations" not in settings.unread()

    def own(name: str) -> object:
        return getattr(result, name, None)

    return (
        documented("The ordination that was made.", method=found.name)
        | documented(
            "The samples, and a list of scores for each; in dbRDA and CCA, the fitted ones.",
            labels=result.labels,
            scores=result.scores,
        )
        | documented("For each axis.", percent=own("percent"), eigenvalues=own("eigenvalues"))
        | documented("Those of a PCoA.", negative_eigenvalues=own("negative"))
        | documented("Of NMDS, on 0 to 1.", stress=own("stress"))
        | documented(
            "How the tests, and the starts of NMDS, were drawn.",
            permutations=settings.permutations if tested else None,
            seed=options.seed if tested or found.seeded else None,
        )
        | documented("The m that was used.", nessm=options.nessm if options.uses_m else None)
        | documented(
            "The species, and their loadings on each axis of PCA-H or PCA.",
            species_labels=species.labels,
            loadings=species.loadings,
        )
        | documented("Their standard coordinates, in CA and CCA.", species_scores=species.scores)
        | documented(
            "Each species' percent of the variation, in PCA-H, PCA and CA.",
            contribution=species.contribution,
            contribution_by_axis=species.contribution_by_axis,
        )
    )


def _entry(method: type[Ordinated[Ordination]], place: int = 0) -> MenuEntry:
    return MenuEntry(
        method.title,
        preset={"method": method.name},
        question=EXPLAINS if method.name in CONSTRAINED else ALIKE,
        place=place,
        aliases=method.aliases,
        factor="model" if method.name in CONSTRAINED else "mark_by",
        meaning=(METHODS | CONSTRAINED)[method.name],
    )


SPEC = AnalysisSpec(
    "ordinate",
    "Ordination",
    "Draw the samples as points, with the variables that explain the pattern.",
    OrdinateSettings,
    _compute,
    "options",
    entries=(
        MenuEntry(
            "Ordination",
            question=ALIKE,
            place=2,
            factor="mark_by",
            meaning="The samples as points, near where they are alike. The method suits the index.",
        ),
        *(_entry(method) for method in UNCONSTRAINED),
        MenuEntry(
            "Fitted variables",
            preset={"fit_all": True},
            question=EXPLAINS,
            place=1,
            aliases=("envfit", "vectors", "overlay"),
            factor="fit",
            meaning="Lay variables or species over the ordination, as arrows and centroids, with R² and p.",
        ),
        _entry(ByDbrda, place=2),
        _entry(ByCca),
        MenuEntry(
            "Map",
            preset={"map": "auto"},
            question=ALIKE,
            aliases=("stations", "coordinates"),
            factor="mark_by",
            meaning="The stations by their coordinates, marked by a factor or sized by a measure.",
        ),
    ),
    follow_tree=OrdinateSettings.following,
)
