"""Variables and species fitted onto a run's ordination."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from compahtui.analyses.explanatory import ADD_VARIABLES, Explanatory, kinds_sentence
from compahtui.analyses.inputs import Inputs
from compahtui.analyses.json_output import documented
from compahtui.analyses.methods import Part, aside, paper, sentence
from compahtui.analyses.ordinate.method import Ordinated
from compahtui.analyses.ordinate.plots import Overlay, Picture
from compahtui.analyses.ordinate.settings import EnvironmentSettings
from compahtui.analyses.readings import RESULT, cell
from compahtui.analyses.variable_findings import VariableJudge
from compahtui.analyses.variable_outcomes import Outcome, Outcomes
from compahtui.core.data.meanings import key_of
from compahtui.core.data.table import Labels, Table, positions_of
from compahtui.core.data.variables import variable
from compahtui.core.environment.fitted import Arrow, Centroids, fit_category, fit_numbers
from compahtui.core.environment.variable_tests import fit_test
from compahtui.core.errors import DataError, OptionError
from compahtui.core.measures.values import with_measures
from compahtui.core.notice import Notice
from compahtui.core.numerics.arrays import Floats
from compahtui.core.ordination.axes import Ordination
from compahtui.core.pipeline import item_factors
from compahtui.core.runtime import Runtime
from compahtui.core.runtime.batches import part_of
from compahtui.core.setting_refs import ref
from compahtui.core.stats.permutations import ALPHA
from compahtui.core.words import counted, listed
from compahtui.render.views import Cell, Listing

F = TypeVar("F", bound=Arrow | Centroids)
_MADE_THE_AXES = "The species made the axes, so their p only ranks them."
_MOST_LEVELS = 8
"""A category with more levels is drawn only if it was asked for by name."""


@dataclass(eq=False)
class Fits:
    samples: Explanatory
    scores: Floats
    """What was fitted onto. Of a constrained ordination, the observed scores."""
    named: dict[str, Arrow | Centroids] = field(default_factory=dict)
    """The variables, and any species that were asked for by name."""
    levels: dict[str, Labels] = field(default_factory=dict)
    """Those of each category."""
    named_species: list[str] = field(default_factory=list)
    species: dict[str, Arrow] = field(default_factory=dict)
    """With `fit_species`, all of them, best first."""
    measures: list[str] = field(default_factory=list)
    """Those of the numbers that were computed from the table, such as S."""
    outcomes: Outcomes = field(default_factory=Outcomes)
    notices: list[Notice] = field(default_factory=list)

    @property
    def numbers(self) -> list[str]:
        return [name for name in self.named if name not in self.levels and name not in self.named_species]

    def outcome(self, name: str) -> Outcome | None:
        return next((each for each in self.outcomes if each.name == name), None)

    def is_shown(self, name: str) -> bool:
        outcome = self.outcome(name)
        return outcome.finding.verdict == "shown" if outcome else self.named[name].p <= ALPHA


def fitted(
    inputs: Inputs, settings: EnvironmentSettings, found: Ordinated[Ordination], runtime: Runtime
) -> Fits:
    """Fit the variables and species that the settings name onto an ordination."""
    labels, options, table = found.result.labels, found.pipeline.options, found.species_table()
    factors = item_factors(inputs.data, options, labels)
    own = Explanatory(labels, factors, settings.permutations, options.seed, settings.strata)
    asked, species = _variables_and_species(settings, own, table)
    measured, notices = with_measures(factors, labels, inputs.data, asked if table else ())
    samples = replace(own, factors=measured)
    names = samples.named(asked)
    fits = Fits(samples, found.observed, named_species=species, notices=notices)
    fits.measures = [name for name in names if name not in factors]
    fits.notices += samples.misread(() if settings.fit_all else names) if names else ()
    _fit_variables(fits, names, found.weights, runtime)
    if settings.fit_species or species:
        _fit_species(fits, table, found.weights, runtime, every=settings.fit_species)
    if settings.constrained and names:
        message = (
            f"The axes of a {found.title} were chosen to fit its model, so p is too small for any fitted "
            f"variable that goes with the model's. To test a variable, add it to {ref('model')}."
        )
        fits.notices.append(Notice("circular-test", message))
    elif tested := [name for name in names if name in factors]:
        parts = (part_of(runtime, "Testing the fits", place, len(tested)) for place in range(len(tested)))
        outcomes = [_outcome(inputs, own, found, settings, *each) for each in zip(tested, parts, strict=True)]
        fits.outcomes = Outcomes.of_separate(outcomes)
    return fits


def _outcome(
    inputs: Inputs,
    every: Explanatory,
    found: Ordinated[Ordination],
    settings: EnvironmentSettings,
    name: str,
    runtime: Runtime,
) -> Outcome:
    samples, kept, _ = every.complete([name])
    inputs = replace(inputs, options=found.pipeline.options)
    judge = VariableJudge.of(inputs, samples, [name], f"fit to {found.result.axes}D {found.title}", "R²")
    table = found.species_table()
    return judge.outcome(
        name,
        [judge.predictor(name)],
        lambda replicates, one: fit_test(found.observed[kept], replicates, one[0], samples.scheme, runtime),
        judge.claim(variable(samples.factors, name)),
        table=table and table.keep_samples(kept),
        invalid="the axes are arbitrary" if found.result.arbitrary else "",
        named=_is_asked(name, settings),
    )


def _is_asked(name: str, settings: EnvironmentSettings) -> bool:
    return key_of(name).casefold() in map(str.casefold, settings.fit)


def _variables_and_species(
    settings: EnvironmentSettings, samples: Explanatory, table: Table | None
) -> tuple[list[str], list[str]]:
    """What is to be fitted. A variable wins over a species of the same name."""
    known = {key_of(name).casefold() for name in samples.factors}
    spellings = {key_of(name).casefold(): name for name in (table.species if table else ())}
    spellings = {key: name for key, name in spellings.items() if key not in known}
    species = [spellings[key] for key in map(str.casefold, settings.fit) if key in spellings]
    names = [name for name in settings.fit if name.casefold() not in spellings]
    names += [*samples.candidates("number"), *samples.candidates("category")] if settings.fit_all else []
    if not (names or species or settings.fit_species):
        raise DataError(
            f"These data have no variables to fit. {ADD_VARIABLES} Or fit the species, with "
            f"{ref('fit_species', True)}."
        )
    return names, list(dict.fromkeys(species))


def _fit_variables(fits: Fits, names: Sequence[str], weights: Floats | None, runtime: Runtime) -> None:
    """Each is fitted to the samples that have it, so that a gap in one costs the others nothing."""
    tested: dict[Labels, tuple[Explanatory, list[str]]] = {}
    fits.notices += fits.samples.complete(names)[2] if names else ()
    for place, name in enumerate(names):
        samples, kept, _ = fits.samples.complete([name])
        each = variable(samples.factors, name)
        if len(kept) < 3 or len(each.levels) < 2:
            raise DataError(
                f"{name} has {counted(len(each.levels), 'value')} in {counted(len(kept), 'sample')}, and a "
                f"fit needs 2 values and 3 samples. Fill it in, or fit another ({ref('fit')})."
            )
        scores, part = fits.scores[kept], part_of(runtime, "Fitting variables", place, len(names))
        how = (samples.scheme, None if weights is None else weights[kept], part)
        if variable(fits.samples.factors, name).kind == "number":
            fits.named[name] = fit_numbers(scores, samples.numbers([name]), *how)[0]
        else:
            fits.named[name], fits.levels[name] = fit_category(scores, each.codes, *how), each.levels
        tested.setdefault(samples.labels, (samples, []))[1].append(name)
    for samples, together in tested.values():
        fits.notices += samples.cautions(together, list(fits.levels))


def _fit_species(
    fits: Fits, table: Table | None, weights: Floats | None, runtime: Runtime, *, every: bool
) -> None:
    if table is None:
        raise OptionError(
            "Species can be fitted only onto an ordination of the samples of a table, not of its species or "
            f"of a matrix. Use {ref('fit_species', False)}."
        )
    samples, kept, blanks = fits.samples.complete([])
    if len(kept) < 3:
        gaps = "".join(f" {notice.template}" for notice in blanks)
        raise DataError(f"A fit needs 3 samples, and has {len(kept)}.{gaps}")
    fits.notices += [*blanks, *samples.cautions([])]
    table = table if every else table.keep_species(positions_of(fits.named_species, table.species))
    weights = None if weights is None else weights[kept]
    arrows = fit_numbers(fits.scores[kept], table.values[kept], samples.scheme, weights, runtime)
    found = dict(zip(table.species, arrows, strict=True))
    fits.named |= {name: found[name] for name in fits.named_species}
    fits.species = dict(_best_first(found)) if every else {}


def _best_first(fits: Mapping[str, F]) -> list[tuple[str, F]]:
    return sorted(fits.items(), key=lambda each: 1 if math.isnan(each[1].r2) else -round(each[1].r2, 12))


def _reading(fits: Fits, name: str) -> str:
    if outcome := fits.outcome(name):
        return outcome.reading("related", "no relation shown")
    if name in fits.measures:
        return "from the species"
    return "made the axes" if name in fits.named_species else "not a fair test"


def fit_listings(fits: Fits) -> Iterator[Listing]:
    """Yield the tables of the fitted variables, their centroids and the fitted species."""
    axes = [f"Axis {axis + 1}" for axis in range(fits.scores.shape[1])]
    drawn = fits.samples.permutation_note

    def numbers(fit: Arrow | Centroids) -> list[Cell]:
        direction = fit.direction.tolist() if isinstance(fit, Arrow) else [math.nan] * len(axes)
        return [cell(value) for value in (fit.r2, fit.p, *direction)]

    if fits.named:
        rows: list[list[Cell]] = []
        for name, fit in _best_first(fits.named):
            kind = (
                "species" if name in fits.named_species else "category" if name in fits.levels else "number"
            )
            rows.append([name, kind, *numbers(fit), _reading(fits, name)])
        notes = (
            "R² is how much of a number the axes explain, or how much of the axes a category does. The axes' "
            "columns give the direction in which a number rises.",
            *([_MADE_THE_AXES] if fits.named_species else []),
            *fits.outcomes.samples_note(),
            drawn,
        )
        yield Listing(
            "Fits",
            ("Variable", "Type", "R²", "p", *axes, RESULT),
            rows,
            notes,
            caption="The variables fitted to the ordination.",
            role="detail" if fits.outcomes else "summary",
        )
    if fits.outcomes:
        yield fits.outcomes.listing("R²", corrected=True)
    if fits.levels:
        rows = [
            [name, level, *place]
            for name, fit in fits.named.items()
            if isinstance(fit, Centroids)
            for level, place in zip(fits.levels[name], fit.centroids.tolist(), strict=True)
        ]
        yield Listing(
            "Centroids",
            ("Variable", "Level", *axes),
            rows,
            caption="The centroids of the fitted categories.",
            role="detail",
        )
    if fits.species:
        rows = [[name, *numbers(fit)] for name, fit in fits.species.items()]
        yield Listing(
            "Species fits",
            ("Species", "R²", "p", *axes),
            rows,
            (_MADE_THE_AXES, drawn),
            caption="The species fitted to the ordination.",
        )


def fit_sentences(fits: Fits) -> list[Part]:
    """Return the methods text of the fits."""
    what = [*fits.numbers, *fits.levels, *(["each species"] if fits.species else fits.named_species)]
    ways = [
        *(["by regression on the axes"] if len(what) > len(fits.levels) else []),
        *(["as the centroids of the levels"] if fits.levels else []),
    ]
    return [
        sentence(
            f"The ordination was related to {listed(what, 40)}, {' or '.join(ways)}",
            aside(paper("Jongman et al. 1987")),
            f", and each R² was tested by {fits.samples.permuting}.",
        ),
        *([kinds_sentence(fits.numbers, list(fits.levels))] if fits.numbers or fits.levels else []),
        *fits.outcomes.sentences(),
    ]


def fit_json(fits: Fits | None) -> dict[str, Any]:
    """Return the JSON keys of the fits, which are null without any."""
    named, species, levels = (fits.named, fits.species, fits.levels) if fits else ({}, {}, {})

    def of(name: str, fit: Arrow | Centroids) -> dict[str, Any]:
        if isinstance(fit, Arrow):
            return vars(fit)
        return {**vars(fit), "centroids": dict(zip(levels[name], fit.centroids, strict=True))}

    return documented(
        "By name: `r2`, `p`, and a number's `direction` or a category's `centroids` by level.",
        fits={name: of(name, fit) for name, fit in named.items()} or None,
        species_fits={name: of(name, fit) for name, fit in species.items()} or None,
    )


def with_fits(picture: Picture, fits: Fits, settings: EnvironmentSettings) -> Picture:
    """Return the picture with the arrows and centroids that were asked for by name, or are significant."""
    spare = picture.scores.shape[1] - fits.scores.shape[1]
    drawn = {
        name: fit
        for name, fit in fits.named.items()
        if _is_asked(name, settings)
        or (fits.is_shown(name) and len(fits.levels.get(name, ())) <= _MOST_LEVELS)
    }

    def padded(places: Floats) -> Floats:
        return np.pad(places, [(0, 0), (0, spare)])

    def arrows(title: str, names: Labels, among: Mapping[str, Arrow | Centroids]) -> list[Overlay]:
        tips = {
            name: fit.tip
            for name in names
            if isinstance(fit := among.get(name), Arrow) and not math.isnan(fit.r2)
        }
        if not tips:
            return []
        return [Overlay(title, tuple(tips), padded(np.array([*tips.values()])), species=title == "Species")]

    species = (*fits.named_species, *list(fits.species)[: settings.arrows])
    sets = [
        *arrows("Variables", tuple(fits.numbers), drawn),
        *arrows("Species", species, drawn | fits.species),
    ]
    landmarks = [
        Overlay(name, fits.levels[name], padded(fit.centroids))
        for name, fit in drawn.items()
        if isinstance(fit, Centroids)
    ]
    notes = ["An arrow points where its value rises; a longer one fits better."] if sets else []
    if len(drawn) < len(fits.named):
        most = max(map(len, fits.levels.values()), default=0)
        many = f" and up to {_MOST_LEVELS} levels" if most > _MOST_LEVELS else ""
        which = f"{'those named, and ' * bool(settings.fit)}those with p ≤ {ALPHA}{many}"
        notes.append(f"Of {counted(len(fits.named), 'variable')}, {which} are drawn.")
    return replace(picture, arrows=tuple(sets), landmarks=tuple(landmarks), notes=(*picture.notes, *notes))
