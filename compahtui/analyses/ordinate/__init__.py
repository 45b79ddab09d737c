"""Ordination, with the variables that are fitted onto it or that constrain it.

settings  what can be asked for
compute   PCA-H, PCoA, NMDS, PCA and CA of a run
modelled  dbRDA and CCA, with their tests
fits      fitted variables and species
stress    what the stress of an NMDS says
pictures  what each method hands to the plotter
plots*    how a picture is drawn, and the settings for that
views     the tables, and the Shepard diagram
"""

from dataclasses import replace
from functools import partial
from typing import Any

from compahtui.analyses.inputs import Inputs
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.ordinate import views
from compahtui.analyses.ordinate.compute import (
    METHODS,
    TITLES,
    Ordinated,
    conversion_sentences,
    method_words,
    ordinate,
    usual_method,
)
from compahtui.analyses.ordinate.fits import Fits, fit_json, fit_listings, fit_sentences, fitted
from compahtui.analyses.ordinate.modelled import (
    Modelled,
    by_model,
    model_json,
    model_listing,
    model_sentences,
)
from compahtui.analyses.ordinate.pictures import pictures
from compahtui.analyses.ordinate.plots import Plotter
from compahtui.analyses.ordinate.settings import CONSTRAINED, OrdinateSettings
from compahtui.analyses.result import AnalysisResult
from compahtui.analyses.spec import ALIKE, EXPLAINS, AnalysisSpec, MenuEntry
from compahtui.core.data.matrix import Data
from compahtui.core.errors import OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.options import Options
from compahtui.core.ordination.axes import Eigenanalysis
from compahtui.core.ordination.ca import Ca
from compahtui.core.ordination.nmds import Nmds, is_raced
from compahtui.core.ordination.pca import Pca, TableAxes
from compahtui.core.ordination.pcoa import Pcoa
from compahtui.core.runtime import Runtime
from compahtui.core.setting_refs import ref
from compahtui.core.words import counted
from compahtui.render.views import View


def _compute(inputs: Inputs, settings: OrdinateSettings, runtime: Runtime) -> AnalysisResult:
    found = _ordinated(inputs, settings, runtime)
    result, options = found.result, found.pipeline.options
    fits = fitted(inputs, settings, found, runtime)
    plotter = Plotter(inputs, settings, result.labels, options, runtime)
    basis = found.made_from + (f"; seed {options.seed}." if found.method == "nmds" else ".")
    main, *others = (
        [
            replace(chart, notes=(*chart.notes, basis[0].upper() + basis[1:]))
            for chart in plotter.charts(picture)
        ]
        for picture in pictures(found, fits, settings)
    )

    shown: list[View] = [*main, *(fit_listings(fits) if fits else ())]
    shown += [model_listing(found)] if isinstance(found, Modelled) else []
    shown += [views.species_listing(result)] if isinstance(result, TableAxes) else []
    shown += [chart for charts in others for chart in charts]
    if isinstance(result, Eigenanalysis):
        shown.append(views.axes_listing(result, weighted=found.weights is not None))
    if isinstance(result, Nmds):
        shown.append(views.shepard_chart(result, options.index.short_title))
    shown.append(views.scores_listing(result, plotter.columns, options.item))

    notices = [*found.notices, *(fits.notices if fits else ()), *plotter.notices]
    if settings.strata and not (fits or isinstance(found, Modelled)):
        message = f"{ref('strata')} had no effect, as nothing was tested. Use {ref('fit')} or {ref('model')}."
        notices.append(Notice("no-effect", message))
    methods = [*_sentences(found, settings), *(fit_sentences(fits) if fits else ()), *plotter.sentences]
    json = _json(found, fits, settings)
    return inputs.result(tuple(shown), json, notices, methods, found.pipeline, by_index=found.by_index)


def _ordinated(inputs: Inputs, settings: OrdinateSettings, runtime: Runtime) -> Ordinated:
    if settings.constrained:
        return by_model(inputs, settings, runtime)
    if settings.model:
        method = "cca" if settings.method == "ca" else "dbrda"
        raise OptionError(
            f"{TITLES[settings.method]} takes no model. Use {ref('method', method)}, or lay the variables "
            f"over it with {ref('fit')}.",
            Fix(f"Use {TITLES[method]}", {"method": method}),
        )
    return ordinate(inputs, settings, runtime)


def _sentences(found: Ordinated, settings: OrdinateSettings) -> list[Part]:
    if isinstance(found, Modelled):
        return [*conversion_sentences(found), *model_sentences(found)]
    points = counted(len(found.result.labels), found.pipeline.options.item)
    biplots = sentence("Species were shown in biplots", aside(paper("Gabriel 1971")), ".")
    raced = (
        "The random starts were compared on a random subset of the samples, and up to three of the best were "
        "completed on all."
    )
    return [
        *conversion_sentences(found),
        sentence(f"The {points} were ordinated by ", method_words(found, settings), "."),
        *([raced] if found.method == "nmds" and is_raced(len(found.result.labels), settings.starts) else []),
        *([biplots] if isinstance(found.result, Pca) else []),
    ]


def _json(found: Ordinated, fits: Fits | None, settings: OrdinateSettings) -> dict[str, Any]:
    """Every key is always there, and is null where the method has no such thing."""
    result, options = found.result, found.pipeline.options
    json: dict[str, Any] = dict.fromkeys(key for keys in SPEC.json_keys for key in keys.split(", "))
    json |= {"method": found.method, "labels": result.labels, "scores": result.scores}
    json["nessm"] = options.nessm if options.uses_m else None
    if isinstance(result, Eigenanalysis):
        json |= {"percent": result.percent, "eigenvalues": result.eigenvalues}
    if isinstance(result, Pcoa):
        json["negative_eigenvalues"] = result.negative
    if isinstance(result, Nmds):
        json |= {"stress": result.stress, "seed": options.seed}
    if isinstance(result, TableAxes):
        json |= {"species_labels": result.species, "contribution": result.contribution}
        json["contribution_by_axis"] = result.contribution_by_axis
        json |= (
            {"species_scores": result.species_scores}
            if isinstance(result, Ca)
            else {"loadings": result.loadings}
        )
    if isinstance(found, Modelled):
        json |= model_json(found)
        if species := found.result.species:
            json |= {"species_labels": species.labels, "species_scores": species.scores}
    if fits or isinstance(found, Modelled):
        json |= {"permutations": settings.permutations, "seed": options.seed}
    return json | (fit_json(fits) if fits else {})


def _is_usual(method: str, data: Data, options: Options, samples: int) -> bool:
    return usual_method(data, options, samples) == method


def _entry(method: str, *aliases: str) -> MenuEntry:
    if method in CONSTRAINED:
        pane, question, factor = "Environment", EXPLAINS, "model"
    else:
        pane, question, factor = "Ordination", ALIKE, "mark_by"
    return MenuEntry(
        TITLES[method],
        pane,
        {"method": method},
        partial(_is_usual, method),
        question=question,
        aliases=aliases,
        factor=factor,
        meaning=(METHODS | CONSTRAINED)[method],
    )


SPEC = AnalysisSpec(
    "ordinate",
    "Ordination",
    "Draw the samples as points, with the variables that explain the pattern.",
    OrdinateSettings,
    _compute,
    "options",
    json_keys={
        "method": "The ordination that was made.",
        "labels, scores": "The samples, and a list of scores for each; in dbRDA and CCA, the fitted ones.",
        "percent, eigenvalues": "For each axis.",
        "negative_eigenvalues": "Those of a PCoA.",
        "stress": "Of NMDS, on 0 to 1.",
        "permutations, seed": "How the tests, and the starts of NMDS, were drawn.",
        "nessm": "The m that was used.",
        "species_labels, loadings": "The species, and their loadings on each axis of PCA-H or PCA.",
        "species_scores": "Their standard coordinates, in CA and CCA.",
        "contribution, contribution_by_axis": "Each species' percent of the variation, in PCA-H, PCA and CA.",
        "fits, species_fits": (
            "By name: `r2`, `p`, and a number's `direction` or a category's `centroids` by level."
        ),
        "model, df, ss, r2, adjusted_r2, f, p": "The whole model of a dbRDA or CCA, and its test.",
        "blocked": "With strata, the model's `df`, `ss` and `f` after them. `p` belongs to this F.",
        "terms": "By name, each after all the others: `df`, `ss`, `r2`, `f`, `p`, `blocked` and `vif`.",
        "residual": "The `df` and `ss` that the model leaves.",
        "observed_scores": "Where their species put the samples on the axes of a dbRDA or CCA.",
    },
    entries=(
        _entry("pcah"),
        _entry("pcoa", "PCO", "metric MDS"),
        _entry("nmds", "MDS", "metaMDS"),
        _entry("pca", "principal components", "factor analysis"),
        _entry("ca", "correspondence analysis", "reciprocal averaging"),
        MenuEntry(
            "Fitted variables",
            "Environment",
            {"fit_all": True},
            question=EXPLAINS,
            aliases=("envfit", "vectors", "overlay"),
            factor="fit",
            meaning="Lay variables or species over the ordination, as arrows and centroids, with R² and p.",
        ),
        _entry("dbrda", "DistLM", "RDA", "capscale", "redundancy analysis"),
        _entry("cca", "canonical correspondence analysis", "CANOCO"),
    ),
    follow_tree=OrdinateSettings.following,
)
