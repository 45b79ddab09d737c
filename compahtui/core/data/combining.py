"""Several tables as one: stacked by sample, and matched by the species' names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from compahtui.core.data.matching import normalize_label
from compahtui.core.data.table import Factors, Labels, Table, positions_of, unique_labels
from compahtui.core.data.variables import is_missing
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import exact_number, listed

WARNINGS = {
    "factor-renamed": "Files that were combined have a column Source or Label, which took another name.",
    "sources-differ": (
        "Of the files or sheets that were combined, one shares no species with the others, or lacks a column."
    ),
    "sources-repeat": "Two of the files or sheets that were combined hold the same samples and values.",
}

SOURCE = "Source"
"""The factor that says which table each sample came from."""
LABEL = "Label"
"""The factor that keeps the samples' labels as each table has them, where those clash."""


def combined(tables: Mapping[str, Table]) -> tuple[Table, list[Notice]]:
    """Return the tables, given under their sources' names, as one, and any warnings.

    A species that a table lacks is 0 there. If any label is in two tables, every label ends in its source.
    """
    species = tuple(dict.fromkeys(name for table in tables.values() for name in table.species))
    sources = tuple(source for source, table in tables.items() for _ in table.samples)
    values, row = np.zeros((len(sources), len(species))), 0
    for table in tables.values():
        values[row : row + len(table.samples), positions_of(table.species, species)] = table.values
        row += len(table.samples)
    labels = tuple(label for table in tables.values() for label in table.samples)
    factors = _stacked([(table.factors, len(table.samples)) for table in tables.values()])
    notices = [
        *_unshared_species_notices(tables),
        *_missing_factor_notices(tables, factors),
        *_repeats(tables),
    ]
    own = [(SOURCE, sources)]
    if len(set(labels)) < len(labels):
        # The labels that recur are the stations, which a design then needs as a factor.
        own += [] if labels in factors.values() else [(LABEL, labels)]
        labels = unique_labels(f"{label} {source}" for label, source in zip(labels, sources, strict=True))
    names, columns = zip(*own, *factors.items(), strict=True)
    factors = dict(zip(unique_labels(names), columns, strict=True))
    for name, now in zip(names, factors, strict=True):
        if now != name:
            held = "each sample's file or sheet" if name == SOURCE else "each sample's label in its file"
            message = f'The factor {name} holds {held}. Your own column of that name is "{now}".'
            notices.append(Notice("factor-renamed", message))
    return Table(values, labels, species, factors, _taxonomy(list(tables.values()), species)), notices


def _stacked(parts: Sequence[tuple[Factors, int]]) -> Factors:
    """Each column of any part, blank where a part lacks it. Names match in any capitals and spacing."""
    names: dict[str, str] = {}
    keyed = []
    for columns, _ in parts:
        keys = dict(zip(unique_labels(map(normalize_label, columns)), columns, strict=True))
        names |= {key: name for key, name in keys.items() if key not in names}
        keyed.append({key: columns[name] for key, name in keys.items()})
    return {
        name: tuple(
            text for own, (_, size) in zip(keyed, parts, strict=True) for text in own.get(key, ("",) * size)
        )
        for key, name in names.items()
    }


def _taxonomy(tables: Sequence[Table], species: Labels) -> Factors:
    listings = [name for table in tables for name in table.species]
    stacked = _stacked([(table.taxonomy, len(table.species)) for table in tables])
    return {rank: first_known(texts, listings, species) for rank, texts in stacked.items()}


def first_known(texts: Labels, owners: Sequence[str], wanted: Labels) -> Labels:
    """Return, for each of the `wanted` owners, the first of its texts that is not missing."""
    known: dict[str, str] = {}
    for owner, text in zip(owners, texts, strict=True):
        if is_missing(known.get(owner, "")):
            known[owner] = text
    return tuple(known[owner] for owner in wanted)


def _unshared_species_notices(tables: Mapping[str, Table]) -> list[Notice]:
    names = {source: set(map(normalize_label, table.species)) for source, table in tables.items()}
    times = Counter(name for own in names.values() for name in own)
    alone = [source for source, own in names.items() if own and all(times[name] == 1 for name in own)]
    if not alone or sum(map(bool, names.values())) < 2:
        return []
    message = (
        f"{alone[-1]} shares no species with the rest: its first is {tables[alone[-1]].species[0]}. Check "
        f"how it is read or, if it names the species in another way, use {ref('names_file')}."
    )
    return [Notice("sources-differ", message)]


def _missing_factor_notices(tables: Mapping[str, Table], factors: Factors) -> list[Notice]:
    gaps = []
    for source, table in tables.items():
        own = set(map(normalize_label, table.factors))
        if lacked := [name for name in factors if normalize_label(name) not in own]:
            gaps.append(f"{source} has no {listed(lacked)}")
    message = f"{'; '.join(gaps[:4])}, so those values are blank. Head the columns alike in every file."
    return [Notice("sources-differ", message)] if gaps else []


def _repeats(tables: Mapping[str, Table]) -> list[Notice]:
    first: dict[object, str] = {}
    return [
        Notice(
            "sources-repeat", f"{source} holds the same data as {twin}, so they count twice. Leave one out."
        )
        for source, table in tables.items()
        if (twin := first.setdefault((table.samples, table.values.tobytes()), source)) != source
    ]


def with_species_as_factors(table: Table, names: Sequence[str]) -> Table:
    """Return the table with these columns taken from the species, and made factors."""
    moved = {
        name: tuple(map(exact_number, table.values[:, table.species.index(name)].tolist())) for name in names
    }
    rest = table.keep_species(np.array([name not in moved for name in table.species]))
    return replace(rest, factors={**rest.factors, **moved})
