"""Whether the samples are the rows or the columns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import NUMBER, TEXT
from compahtui.formats.spreadsheet.grid import spread
from compahtui.formats.spreadsheet.guess.names import (
    SAMPLE_NAMES,
    SPECIES_NAMES,
    is_latin,
    is_numbered_sample,
    is_taxon,
    kind,
    share,
)
from compahtui.formats.spreadsheet.guess.weights import DOUBT, ranked, score
from compahtui.formats.spreadsheet.plan import Plan, Rival
from compahtui.formats.vocabulary import stem

WARNINGS = {
    "orientation-assumed": "The sheet does not show clearly whether the samples are its rows or its columns.",
}

_REASONS = {
    "heading_says_so": "a column's heading says what the rows are",
    "taxonomy_alongside": "a column describes species",
    "others_are_taxa": "the {other} have names of taxa",
    "others_are_latin": "the {other} have Latin names",
    "named_as_samples": "the {own} are named like samples",
    "described_as_samples": "some {other} describe samples",
    "names_repeat_along": "headings repeat, as a station's name does",
    "nameless": "the rows have no names",
    "format_says_so": "its format says so",
    "others_run_from_rare_to_common": "the {other} run from rare to common, as species do",
    "numbered_and_others_named": "the {own} are numbered and the {other} named",
}


@dataclass(frozen=True)
class _Names:
    """What the rows are called, in each column of text whose values mostly differ; or the columns."""

    lists: list[list[str]]
    inequality: float
    """The mean of their totals over the median. A few species make up most of a community."""

    def mostly(self, test: Callable[[str], bool], least: float) -> bool:
        return any(share(test, names) >= least for names in self.lists)

    def variety(self) -> float:
        """The share of distinct names, once their numbers are taken out. Too few names say nothing."""
        names = max(self.lists, key=len, default=[])
        return len(set(map(stem, names))) / len(names) if len(names) >= 6 else 0.5


def _as_samples(own: _Names, other: _Names, corners: list[str]) -> dict[str, float]:
    """The features of taking `own` as the samples."""
    ends = [*corners, *(name for names in other.lists for name in (*names[:8], *names[-8:]))]
    described = {name for name in ends if len(name) > 2 and not name[-1].isdigit()}
    taxa = other.mostly(is_taxon, 0.4)
    return {
        "others_are_taxa": taxa,
        "others_are_latin": not taxa and other.mostly(is_latin, 0.6),
        "named_as_samples": own.mostly(is_numbered_sample, 0.6),
        "described_as_samples": min(
            2, sum(kind(name) in ("measurement", "time", "replicate") for name in described)
        ),
        "others_run_from_rare_to_common": other.inequality > 1.6 * own.inequality,
        "numbered_and_others_named": own.variety() <= 0.45 and other.variety() >= 0.7,
    }


def _inequalities(plan: Plan, body: Ints, numeric: Ints) -> list[float]:
    """Those of the rows and of the columns; 1 if these are not the sparse values of a community."""
    values = np.nan_to_num(plan.grid.rough_numbers(spread(body, 2000), spread(numeric, 200))).clip(-1, 1e100)
    values = values[:, (values == 0).any(axis=0) | (values.shape[1] > 40)]
    if min(values.shape) < 6 or (values < 0).any() or not 0.3 < (values == 0).mean() < 1:
        return [1.0, 1.0]
    totals = (values.sum(axis=1), values.sum(axis=0))
    return [float(each[each > 0].mean() / np.median(each[each > 0])) for each in totals]


def _declared(plan: Plan) -> str:
    """What mothur's or PC-ORD's header says. The latter counts and names the rows, then the columns."""
    grid = plan.grid
    if "numotus" in map(str.casefold, plan.columns.headings[:4]):
        return "rows"
    if (plan.header or 0) < 2 or grid.width < 2 or not (grid.text(0, 0) + grid.text(1, 0)).isdecimal():
        return ""
    return next(
        (way for row, way in enumerate(("columns", "rows")) if kind(grid.text(row, 1)) == "species"), ""
    )


def _features(plan: Plan, body: Ints) -> dict[str, dict[str, float]]:
    grid, headings, rows = plan.grid, plan.columns.headings, body[:: len(body) // 300 + 1]
    kinds = grid.kinds[rows]
    wordy, used = (kinds == TEXT).sum(axis=0) > (kinds == NUMBER).sum(axis=0), grid.filled[rows].any(axis=0)
    naming = np.union1d(np.flatnonzero(wordy)[:40], np.argmax(used)).tolist()
    labels = [
        texts for column in naming if 2 * len(set(texts := grid.column_texts(column, rows))) > len(texts)
    ]
    numeric, corners = np.flatnonzero(used & ~wordy), [headings[column] for column in naming]
    inequalities, said = _inequalities(plan, body, numeric), set(map(kind, corners))
    # Rows of text between the header and the numbers are not in the body, but may describe the samples.
    above = np.arange((plan.header or 0) + 1, body[0])
    described = [text for column in naming for text in grid.column_texts(column, above)]
    down = _Names(labels, inequalities[0])
    along = _Names([[headings[column] for column in numeric.tolist() if headings[column]]], inequalities[1])
    return {
        "rows": {
            "heading_says_so": not said.isdisjoint(SAMPLE_NAMES),
            **_as_samples(down, along, corners),
            "nameless": not labels,
            "format_says_so": _declared(plan) == "rows",
            "customary": True,
        },
        "columns": {
            "heading_says_so": not said.isdisjoint(SPECIES_NAMES),
            "taxonomy_alongside": "taxonomy" in {*said, *map(kind, along.lists[0][:6])},
            **_as_samples(along, down, described),
            "names_repeat_along": 3 * len(set(along.lists[0])) < 2 * len(along.lists[0]),
            "format_says_so": _declared(plan) == "columns",
        },
    }


def guess_orientation(plan: Plan, body: Ints) -> None:
    """Set `plan.samples_in`. The other way round is offered only if the sheet says little against it."""
    features = _features(plan, body)
    (own, _), (other, margin) = ranked({way: score(**found) for way, found in features.items()})
    holding = [
        name
        for name, _ in ranked({name: score(**{name: each}) for name, each in features[own].items() if each})
    ]
    reasons = " and ".join(_REASONS[name] for name in holding[:2] if name in _REASONS).format(
        own=own, other=other
    )
    plan.samples_in = own
    if margin >= DOUBT:
        plan.sentences.append(f"Samples are in {own}, since {reasons}.")
        return
    plan.sentences.append(f"Samples are assumed to be in {own}.")
    plan.rivals.append(Rival(f"with the samples in {other}", {"samples_in": other}, margin))
    plan.warn(
        "orientation-assumed",
        f"The samples are taken to be the {own}: {reasons or 'nothing in the sheet says which they are'}. "
        f"If they are the {other}, use {ref('samples_in', other)}.",
    )
