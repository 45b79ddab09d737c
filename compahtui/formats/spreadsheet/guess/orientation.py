"""Whether the samples are the rows or the columns. Each rule that applies casts a weighted vote."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from compahtui.core.numerics.arrays import Floats, Ints
from compahtui.core.setting_refs import ref
from compahtui.formats.spreadsheet.cells import NUMBER, TEXT
from compahtui.formats.spreadsheet.grid import spread
from compahtui.formats.spreadsheet.guess.vocabulary import (
    SAMPLE_NAMES,
    SPECIES_NAMES,
    Meaning,
    is_numbered_sample,
    is_taxon,
    meaning,
    share,
    stem,
)
from compahtui.formats.spreadsheet.plan import Plan, Rival, shortened

WARNINGS = {
    "orientation-assumed": "The sheet does not show clearly whether the samples are its rows or its columns.",
}

_SURE = 2.0
"""The lead in votes that needs no warning."""


@dataclass(frozen=True)
class Vote:
    samples_in: str
    weight: float
    why: str


@dataclass(frozen=True)
class _Names:
    """The words around the numbers."""

    corners: list[str]
    """The headings of the first column and of the columns of text."""
    headings: list[str]
    """Those of the other columns."""
    labels: list[list[str]]
    """The cells of each column of text whose values mostly differ."""
    above: list[list[str]]
    """The first two cells of the sheet's first two rows."""


def _corner_heading(names: _Names) -> Iterator[Vote]:
    for meanings, samples_in in ((SAMPLE_NAMES, "rows"), (SPECIES_NAMES, "columns")):
        if corner := next((corner for corner in names.corners if meaning(corner) in meanings), ""):
            yield Vote(samples_in, 2, f'a column is headed "{shortened(corner)}"')


def _taxonomy_columns(names: _Names) -> Iterator[Vote]:
    for heading in [*names.corners, *names.headings[:6]]:
        if meaning(heading) is Meaning.TAXONOMY:
            yield Vote("columns", 2, f'"{shortened(heading)}" describes species')
            return


def _scientific_names(names: _Names) -> Iterator[Vote]:
    if share(is_taxon, names.headings) >= 0.4:
        yield Vote("rows", 3, "the headings are names of taxa")
    if any(share(is_taxon, labels) >= 0.4 for labels in names.labels):
        yield Vote("columns", 3, "the rows have names of taxa")


def _numbered_samples(names: _Names) -> Iterator[Vote]:
    if share(is_numbered_sample, names.headings) >= 0.6:
        yield Vote("columns", 1.5, "the headings look like samples")
    if any(share(is_numbered_sample, labels) >= 0.6 for labels in names.labels):
        yield Vote("rows", 1.5, "the rows' labels look like samples")


def _sample_descriptors(names: _Names) -> Iterator[Vote]:
    describing = (Meaning.COVARIATE, Meaning.DATE, Meaning.REPLICATE)
    ends = [*names.corners, *names.headings[:8], *names.headings[-8:]]
    edges = [label for labels in names.labels for label in (*labels[:8], *labels[-8:])]
    for texts, samples_in, line in ((ends, "rows", "column"), (edges, "columns", "row")):
        plain = (text for text in texts if len(text) > 2 and not text[-1].isdigit())
        if found := next((text for text in plain if meaning(text) in describing), ""):
            yield Vote(samples_in, 1, f'the {line} "{shortened(found)}" describes samples')


def _by_values(plan: Plan, body: Ints, names: _Names) -> Iterator[Vote]:
    """For a sheet whose words say nothing. Rows are the custom, so it takes more to vote for columns."""
    grid, rows = plan.grid, spread(body, 300)
    labels = [*names.labels, grid.column_texts(int(np.argmax(grid.filled[rows].any(axis=0))), rows)][0]
    numeric = np.flatnonzero((grid.kinds[body[:50]] != TEXT).all(axis=0))[1:]
    if min(len(body), len(numeric), len(names.headings)) < 6:
        return
    values = grid.rough_numbers(spread(body, 20_000), spread(numeric, 40 if len(body) > 2000 else 400))
    # A few species make up most of a community, while samples are of more nearly one size.
    ratio = _inequality(np.nan_to_num(values), 1) / _inequality(np.nan_to_num(values), 0)
    # Samples are numbered, while each species has a name of its own.
    down, along = (len(set(map(stem, each))) / len(each) for each in (labels, names.headings))
    if ratio < 0.5:
        yield Vote("rows", 1.5, "the columns run from rare to common, as species do")
    if down <= 0.3 and along >= 0.7:
        yield Vote("rows", 1.5, "the rows are numbered and the columns named")
    if ratio > 2.5 and len(body) > len(numeric):
        yield Vote("columns", 1.5, "the rows run from rare to common, as species do")
    if along <= 0.3 and down >= 0.7 and ratio > 1.25:
        yield Vote("columns", 1.5, "the columns are numbered and the rows named")


def _inequality(values: Floats, axis: int) -> float:
    """The mean of the totals over their median; 1 if these are not the sparse values of a community."""
    if (values < 0).any() or not 0.3 < (values == 0).mean() < 1:
        return 1.0
    totals = np.minimum(values, 1e100).sum(axis=axis)
    return float(totals[totals > 0].mean() / np.median(totals[totals > 0]))


def _pc_ord_counts(names: _Names) -> Iterator[Vote]:
    """A PC-ORD sheet starts with how many rows it has and what they are, then likewise for columns."""
    if len(names.above) == 2 and all(len(cells) == 2 and cells[0].isdecimal() for cells in names.above):
        for cells, samples_in in zip(names.above, ("columns", "rows"), strict=True):
            if meaning(cells[1]) is Meaning.SPECIES:
                yield Vote(samples_in, 4, "its PC-ORD header says so")


def _mothur_columns(names: _Names) -> Iterator[Vote]:
    if any(heading.casefold() == "numotus" for heading in names.headings[:3]):
        yield Vote("rows", 4, "it is a mothur shared file")


_RULES: tuple[Callable[[_Names], Iterator[Vote]], ...] = (
    _corner_heading,
    _taxonomy_columns,
    _scientific_names,
    _numbered_samples,
    _sample_descriptors,
    _pc_ord_counts,
    _mothur_columns,
)


def _names_in(plan: Plan, body: Ints) -> _Names:
    grid, headings = plan.grid, plan.columns.headings
    kinds = grid.kinds[body]
    wordy = (kinds == TEXT).sum(axis=0) > (kinds == NUMBER).sum(axis=0)
    first = int(np.argmax(grid.filled[body].any(axis=0)))
    sample = body[:: len(body) // 300 + 1]
    columns = [grid.column_texts(column, sample) for column in np.flatnonzero(wordy)[:40].tolist()]
    return _Names(
        [heading for column, heading in enumerate(headings) if wordy[column] or column == first],
        [heading for column, heading in enumerate(headings) if heading and not wordy[column]],
        [labels for labels in columns if 2 * len(set(labels)) > len(labels)],
        [
            [grid.text(row, column) for column in range(min(2, grid.width))]
            for row in range(min(2, plan.header or 0))
        ],
    )


def guess_orientation(plan: Plan, body: Ints) -> None:
    names = _names_in(plan, body)
    votes = [vote for rule in _RULES for vote in rule(names)]
    hinted = bool(votes)
    votes = votes or list(_by_values(plan, body, names))
    lead = sum(vote.weight if vote.samples_in == "rows" else -vote.weight for vote in votes)
    plan.samples_in = "rows" if lead >= 0 else "columns"
    other = "columns" if lead >= 0 else "rows"
    reasons = " and ".join([vote.why for vote in votes if vote.samples_in == plan.samples_in][:2])
    against = [vote.why for vote in votes if vote.samples_in == other and vote.weight >= _SURE]
    decided = any(vote.weight >= _SURE for vote in votes if vote.samples_in == plan.samples_in)
    if hinted and (abs(lead) >= _SURE or (decided and not against)):
        plan.sentences.append(f"Samples are in {plan.samples_in}, since {reasons}.")
        return
    evidence = f"{reasons}, although {against[0]}" if against and reasons else reasons
    evidence = evidence or "nothing in the sheet says which they are"
    plan.sentences.append(f"Samples are assumed to be in {plan.samples_in}.")
    plan.rivals.append(
        Rival(
            f"with the samples in {other}", {"samples_in": other}, close=(-1.5 if hinted else -2) < lead < 1.5
        )
    )
    plan.warn(
        "orientation-assumed",
        f"The samples are taken to be the {plan.samples_in}: {evidence}. "
        f"If they are the {other}, use {ref('samples_in', other)}.",
    )
