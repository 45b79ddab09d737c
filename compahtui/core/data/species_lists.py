"""Finding a table's species in a list that describes species, such as one of scores or traits."""

import re
from collections.abc import Iterable, Sequence

from compahtui.core.data.names import tidy_keys
from compahtui.core.data.table import Labels

_ALIKE = 88
"""Percent of the letters in common."""
_SUBGENUS = re.compile(r"^(\S+) \([A-Z][a-z]+\)(?= [a-z])")
_WHOLE_GENUS = re.compile(r"^(\S+)[ _](?:spp?|indet)\.?$", re.IGNORECASE)


def first_word(name: str) -> str:
    """Return the genus of a Latin name, in lower case."""
    return name.replace("_", " ").strip().partition(" ")[0].casefold()


def _bare(name: str) -> str:
    """Without a subgenus, or the "sp." of a record that names only a genus or a family."""
    return _WHOLE_GENUS.sub(r"\1", _SUBGENUS.sub(r"\1", name))


def listed_rows(species: Labels, names: Sequence[str], *, genus: bool) -> tuple[list[list[int]], Labels]:
    """Return the rows of the list that name each species, and the species for which a genus stands in.

    A name is looked for as it is; then without capitals, blanks and authorities; then without a subgenus
    or "sp."; and last, if `genus`, by its first word.
    """
    genera = set(map(first_word, species))
    near = {row: name for row, name in enumerate(names) if name and first_word(name) in genera}
    every = [*species, *near.values()]
    keys = tidy_keys([*every, *map(_bare, every)])
    rows: dict[tuple[int, str], list[int]] = {}
    for row, name in near.items():
        for way in enumerate((name, keys[name], keys[_bare(name)])):
            rows.setdefault(way, []).append(row)
    found = [
        next(filter(None, map(rows.get, enumerate((name, keys[name], keys[_bare(name)])))), [])
        for name in species
    ]
    of_genus = [
        rows.get((2, first_word(name)), []) if genus and not own else []
        for name, own in zip(species, found, strict=True)
    ]
    by_genus = tuple(name for name, theirs in zip(species, of_genus, strict=True) if theirs)
    return [own or theirs for own, theirs in zip(found, of_genus, strict=True)], by_genus


def nearest_names(wanted: Iterable[str], names: Sequence[str]) -> list[str]:
    """Return, for each, a listed name that is spelt nearly alike, else the nearest of its genus, else ""."""
    by_genus: dict[str, list[str]] = {}
    for name in names:
        by_genus.setdefault(first_word(name), []).append(name)
    return [
        respelling(name, names) or _nearest(name, by_genus.get(first_word(name), ()), 0) for name in wanted
    ]


def respelling(name: str, names: Sequence[str]) -> str:
    """Return the listed name of which this may be a misspelling, or ""."""
    return _nearest(name, names, _ALIKE)


def _nearest(name: str, names: Sequence[str], least: int) -> str:
    from rapidfuzz.fuzz import ratio
    from rapidfuzz.process import extractOne

    best = extractOne(name, names, scorer=ratio, processor=str.casefold, score_cutoff=least)
    return best[0] if best else ""
