"""What a Mantel test sets the run's matrix against: another run, kilometres, or numeric factors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from compahtui.analyses.common import (
    distance_notices,
    index_words,
    of_other_run,
    permutations_setting,
    run_distances,
    strata_setting,
)
from compahtui.analyses.explanatory import Explanatory, named_pair
from compahtui.core.data.variables import variables
from compahtui.core.environment.geography import EARTH_RADIUS, coordinate_names, great_circles
from compahtui.core.errors import DataError, OptionError
from compahtui.core.notice import Fix, Notice
from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.pipeline import Pipeline
from compahtui.core.setting_refs import ref
from compahtui.core.settings import FactorName, Kind, Repeated, Settings, Switch, Word, setting
from compahtui.core.stats.design import match_labels
from compahtui.core.stats.mantel import factor_distances

WARNINGS = {
    "degrees-as-numbers": (
        "A Mantel test took latitude and longitude as plain numbers, and not as kilometres."
    ),
}
AUTO = "auto"
CORRELATIONS = {
    "pearson": "Of the distances, as in vegan.",
    "spearman": "Of their ranks, as in PRIMER's RELATE.",
}


@dataclass(frozen=True, kw_only=True)
class MantelSettings(Settings):
    against: Sequence[str] = setting(
        (),
        Repeated(FactorName()),
        "Against",
        "A numeric factor to test against. With none, and no other matrix, all are taken.",
        "FACTOR",
    )
    geographic: str | None = setting(
        None,
        Kind(),
        "Geographic",
        "Test against kilometres, from these two factors in decimal degrees; auto finds them by name.",
        "LAT,LON",
    )
    versus_as_is: bool = setting(
        False, Switch(), "Values as is", "Take the second run's index values as they are, not as distances."
    )
    correlation: str = setting("pearson", Word(CORRELATIONS), "Correlation", "The kind of correlation.")
    permutations: int = permutations_setting()
    strata: str | None = strata_setting()


@dataclass(frozen=True, eq=False)
class SecondMatrix:
    name: str
    items: Ints
    """The places, among the run's samples, of those that it has."""
    lower: Floats
    notices: tuple[Notice, ...]
    axis_title: str
    words: str
    """For the methods, with {} where the names of its variables go."""
    variables: Sequence[str] = ()
    similarity: bool = False
    kilometres: bool = False


def second_matrices(
    samples: Explanatory, other: Pipeline | None, settings: MantelSettings
) -> Iterator[SecondMatrix]:
    """The other run; kilometres; the factors together, if several were named; then each alone."""
    if settings.versus_as_is and not other:
        raise OptionError(
            f"{ref('versus_as_is', True)} is about a second run. Name one with {ref('versus')}."
        )
    names = samples.named(settings.against)
    if not (names or other or settings.geographic):
        taken = samples.strata.name if samples.strata else None
        names = [
            each.name for each in variables(samples.factors) if each.kind == "number" and each.name != taken
        ]
        if not names:
            raise OptionError(
                "A Mantel test needs a second matrix, and these data have no numeric factor. Add some "
                f"({ref('factors_file')}), or name a second run ({ref('versus')})."
            )
    if other:
        yield _other_run(samples, other, as_is=settings.versus_as_is)
    if settings.geographic:
        yield _kilometres(samples, *_coordinates(samples, settings.geographic))
    degrees = () if settings.geographic else _degrees_notices(names)
    together = [names] if settings.against and len(names) > 1 else []
    for chosen in together + [[name] for name in names]:
        complete, items, blanks = samples.complete(chosen)
        name, lower = (
            " + ".join(chosen) if len(chosen) > 1 else chosen[0],
            factor_distances(complete.numbers(chosen)),
        )
        words = "the Euclidean distances of the z-scores of {}"
        yield SecondMatrix(name, items, lower, (*blanks, *degrees), f"Distance by {name}", words, chosen)


def _other_run(samples: Explanatory, other: Pipeline, *, as_is: bool) -> SecondMatrix:
    assert other.matrix
    ours, theirs, unmatched = match_labels(samples.labels, other.labels)
    name, index = f"Run with {index_words(other)}", other.options.index
    notices = (*unmatched, *of_other_run(other.notices if as_is else distance_notices(other)))
    lower = (other.matrix if as_is else run_distances(other)).keep_items(theirs).lower
    if not as_is:
        return SecondMatrix(
            name, ours, lower, notices, f"Distance by {index_words(other)}", "those of the second run"
        )
    words = f"the {'similarities' if index.similarity else 'values'} of the second run, as they were,"
    return SecondMatrix(name, ours, lower, notices, index.short_title, words, similarity=index.similarity)


def _coordinates(samples: Explanatory, text: str) -> list[str]:
    """The factors for latitude and longitude."""
    example = ref("geographic", "Lat,Lon")
    if text.casefold() == AUTO:
        if not (found := coordinate_names(samples.factors)):
            raise DataError(
                f"No two factors are headed as latitude and longitude. Name them, as in {example}, or add "
                f"them with {ref('factors_file')}."
            )
        return list(found)
    if len(names := named_pair(samples.factors, text)) < 2:
        raise OptionError(f'"{text}" is not two factors. Name latitude and then longitude, as in {example}.')
    if coordinate_names(names) == tuple(reversed(names)):
        right = f"{names[1]},{names[0]}"
        raise OptionError(
            f"{names[0]} is headed as a longitude, but latitude comes first. Use {ref('geographic', right)}.",
            Fix("Swap them", {"geographic": right}),
        )
    return names


def _kilometres(samples: Explanatory, latitude: str, longitude: str) -> SecondMatrix:
    names = [latitude, longitude]
    complete, items, blanks = samples.complete(names)
    north, east = complete.numbers(names).T
    for name, kind, degrees, low, high in (
        (latitude, "latitude", north, -90, 90),
        (longitude, "longitude", east, -180, 360),
    ):
        if len(beyond := np.flatnonzero((degrees < low) | (degrees > high))):
            raise DataError(
                f"{name} is {degrees[beyond[0]]:.10g} for {complete.labels[beyond[0]]}, and a {kind} is from "
                f"{low} to {high} decimal degrees. For metres on a map, put the two in a table of their own "
                f"({ref('versus_data')}) and use {ref('versus', 'simopt=euclidean')}."
            )
    words = f"great-circle distances on a sphere of radius {EARTH_RADIUS:,.0f} km, from {{}},"
    lower = great_circles(north, east)
    return SecondMatrix("Kilometres", items, lower, blanks, "Distance (km)", words, names, kilometres=True)


def _degrees_notices(names: Sequence[str]) -> tuple[Notice, ...]:
    if not (found := coordinate_names(names)):
        return ()
    text, rest = ",".join(found), [name for name in names if name not in found]
    message = (
        f"{found[0]} and {found[1]} were taken as plain numbers, which says little of how far apart "
        "the places "
        f"are. Use {ref('geographic', text)} for kilometres."
    )
    return (
        Notice("degrees-as-numbers", message, Fix("Use kilometres", {"geographic": text, "against": rest})),
    )
