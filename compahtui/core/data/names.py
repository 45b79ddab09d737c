"""Species' names: finding those that look alike, and merging, renaming and dropping them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np

from compahtui.core.data.combining import first_known
from compahtui.core.data.pooling import sum_rows
from compahtui.core.data.table import Labels, Table, factor_levels
from compahtui.core.errors import DataError
from compahtui.core.notice import Fix, Notice
from compahtui.core.setting_refs import ref
from compahtui.core.words import clean_text, counted

WARNINGS = {
    "similar-names": (
        "Names differ only in capitals or spacing, by an authority, a life stage or a last word, or by a "
        "letter or two, and were kept apart."
    ),
}

DROP = "(drop)"
"""In place of a new name, it leaves the species out."""
Reason = Literal["spacing or capitals", "authority", "life stage", "last word", "spelling"]

_PARTICLES = r"(?:(?:van|von|de|der|den|du|da|di|del|delle|della|la|le|et|al\.?|ex|in|and|f\.|fil\.|&) )*"
_AUTHOR = rf"{_PARTICLES}(?:d')?[^\W\d_a-z][^\s\d(),]*"
_AUTHORS = rf"{_AUTHOR}(?:,? {_AUTHOR})*(?: et al\.?| f\.| fil\.)?"
_YEAR = r",? \[?(?:1[789]|20)\d\d[a-z]?\]?"
_AUTHORITY = re.compile(rf"(?:\({_AUTHORS}(?:{_YEAR})?\) ?)?(?:{_AUTHORS}(?:{_YEAR})?)?")
_LATIN = re.compile(
    r"[A-Z][a-zë]+(?: \([A-Z][a-z]+\)(?= [a-z]))?((?: (?:[a-zë][a-zë-]+|(?:subsp|ssp|var|cf|aff)\.))*)"
)
_BRACKETED = re.compile(rf"([^\W\d]+ (?!spp?\b)[^\W\d]+) ?\([^\d()]{{2,}},{_YEAR[2:]}\)")
_OPEN = re.compile(r"\b(?:sp|spp|indet|type|morph|form|forma|clade|group|complex|agg|species|unknown|sensu)$")
# A name that ends in "L." or "Müller" has an author; "A", "II" and "Red" tell forms apart.
_FORM_WORDS = re.compile(
    r"\b(?:type|form|morph|group|complex|agg|clade|male|female|red|green|brown|white|black|yellow|blue|pink"
    r"|orange|large|small|dead|live|canopy|understore?y|tree|shrub|herb|layer|fry|parr|smolt"
    r"|a|b|[ivx]{2,})\b(?!\.)|\bsp\b",
    re.IGNORECASE,
)
_QUALIFIERS = re.compile(
    r"\b(?:spp?|ssp|subsp|var|cf|aff|nr|agg|aggr|aggregate|complex|cplx|group|grp|gr|type|form|forma|morph"
    r"|clade|indet|undet|unid|nov|sensu|auct|non|hybrid|cv|s\. ?(?:l|s|lat|str)|spring|summer|autumn|fall"
    r"|winter|jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|dec|january|february|march|april|june|july|august"
    r"|september|october|november|december)\b",
    re.IGNORECASE,
)
"""Words that no year or full stop makes an author of."""
# Of the lone initials, only Linnaeus's is an authority.
_SIGN_OF_AUTHOR = re.compile(r"\d{4}|^\(|&| ex |et al|\bL\.|[^\W\d_a-z][^\W\d_]+\.")
_HIGHER_RANK = re.compile(r"(\w+?)(?:aceae|oideae|oidea|idae|inae|ales|iformes)")
_BROAD = re.compile(r" \(?(?:agg|aggr|aggregate|complex|group|s\. ?l|sensu lato)\.?\)?$", re.IGNORECASE)
_STAGE = re.compile(
    r"[\s,(\[-]+(?:juv|juvs|juveniles?|larvae?|larval|adults?|ad|imm|immatures?|eggs?|pupae?|nymphs?|zoeae?"
    r"|megalopae?|nauplii|nauplius|copepodites?|spat|seedlings?|saplings?|males?|females?|fragments?|frags?"
    r"|epitokes?|praniza|damaged)\b\.?[)\]]?",
    re.IGNORECASE,
)
_NEEDLESS_BLANK = re.compile(r"(?<!\d) | (?!\d)")
_CODES = re.compile(r"\d+|\b\w{1,3}\b")
_NO_NAME = re.compile(r"\d.*[a-z].*\d|^[acgt]+$")
"""Hashes and sequences, which are meant to differ by a letter."""
_MOST_COMPARED = 2_000


def _spaced(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).replace("_", " ").split())


def _plain(name: str) -> str:
    """Without capitals, a final full stop or blanks, but for those that keep "OTU 1 12" from "OTU 11 2"."""
    return _NEEDLESS_BLANK.sub("", _spaced(name).casefold()).removesuffix(".")


def without_authority(name: str, *, surely: bool = True) -> str:
    """Return a Latin name without the author and year that follow it. Any other name is left whole.

    `surely` asks for a sign of an author: a year, brackets, an abbreviation, "ex" or "&". Without one,
    nothing tells "Betula pendula Roth" from "Salmo trutta Lake".
    """
    name = _spaced(name)
    if len(name) > 200 or name[1:].islower():
        return name
    if bracketed := _BRACKETED.fullmatch(name):
        return name if _is_qualified(name[bracketed.end(1) :]) else bracketed[1]
    if not (latin := _LATIN.match(name)):
        return name
    # The earliest cut wins, since "de" and "van" would pass for epithets.
    for cut in (gap.start() for gap in re.finditer(" ", name[: latin.end() + 1])):
        taxon, rest = name[:cut], name[cut + 1 :]
        dated = re.search(r"[^\W\d]{2}.*\d{4}|\., ?\d{4}", rest)
        evident = dated or (cut > latin.start(1) and not _FORM_WORDS.search(rest) and len(rest) > 1)
        doubtful = _OPEN.search(taxon) or _is_qualified(rest) or (rest.isupper() and "." not in rest)
        if evident and not doubtful and _AUTHORITY.fullmatch(rest):
            return name if surely and not _SIGN_OF_AUTHOR.search(rest) else taxon
    return name


def _is_qualified(ending: str) -> bool:
    return bool(_QUALIFIERS.search(ending) or _STAGE.search(f" {ending}"))


def tidy_keys(names: Iterable[str]) -> dict[str, str]:
    """Return a key for each name, shared by those that differ only in capitals, blanks or an authority.

    A word in brackets with no year or full stop may be an author or not. If a name is followed by two such,
    as by (Lake) and (River), neither is taken for one.
    """
    keys, endings = {}, dict[str, dict[str, str]]()
    for name in names:
        bare, spaced = without_authority(name), _spaced(name)
        keys[name] = _plain(bare)
        if (ending := spaced[len(bare) :]) and not re.search(r"[.\d]", ending):
            endings.setdefault(keys[name], {})[name] = _plain(ending)
    unsure = (name for alike in endings.values() if len(set(alike.values())) > 1 for name in alike)
    return keys | {name: _plain(name) for name in unsure}


def tidied_names(species: Labels) -> dict[str, str]:
    """Return the first spelling of each name that is a later spelling of it, by `tidy_keys`."""
    first: dict[str, str] = {}
    keys = tidy_keys(species).items()
    return {name: usual for name, key in keys if (usual := first.setdefault(key, name)) != name}


def split_renaming(text: str) -> tuple[str, str]:
    """Return the old name and the new in "OLD=NEW". A ValueError says what is expected."""
    old, _, new = (clean_text(part) for part in text.rpartition("="))
    if not old or not new:
        raise ValueError(f"a name and its new one, such as Abra abla=Abra alba, or Nematoda={DROP}")
    return old, new


def final_names(species: Labels, renamings: Mapping[str, str], *, tidy: bool = False) -> Labels:
    """Return what each species is called in the end, or `DROP`.

    A new name may itself be renamed. With `tidy`, a renaming holds for every spelling of its old name.
    """
    keys = tidy_keys([*species, *renamings, *renamings.values()]) if tidy else {}
    loose = {keys.get(old): new for old, new in renamings.items() if tidy}

    def final(name: str) -> str:
        met = [name]
        while (new := renamings.get(met[-1], loose.get(keys.get(met[-1]), met[-1]))) != met[-1]:
            if new in met:
                raise DataError(f'"{met[-1]}" and "{new}" are each renamed to the other. Keep one renaming.')
            met.append(new)
        return met[-1]

    names = tuple(map(final, species))
    if not tidy:
        return names
    usual = tidied_names(tuple(dict.fromkeys(names)))
    return tuple(usual.get(name, name) for name in names)


def renamed(table: Table, names: Labels) -> Table:
    """Return the table with a new name for each species: those that share one summed, and `DROP` left out."""
    stays = np.array([name != DROP for name in names])
    if not stays.any():
        raise DataError("Every species is dropped. Keep at least one.")
    table, names = table.keep_species(stays), tuple(name for name in names if name != DROP)
    species, groups = factor_levels(names)
    values = np.ascontiguousarray(sum_rows(table.values.T, groups, len(species)).T)
    taxonomy = {rank: first_known(texts, names, species) for rank, texts in table.taxonomy.items()}
    return replace(table, values=values, species=species, taxonomy=taxonomy)


@dataclass(frozen=True)
class LookAlike:
    """A name that may stand for the same species as another."""

    name: str
    other: str
    """The likelier name for both: the earlier, or the one without a life stage or a last word."""
    reason: Reason


@lru_cache(maxsize=2)
def look_alikes(species: Labels) -> Sequence[LookAlike]:
    """Return each name that looks like another, the surest kinds first.

    A misspelling is a Damerau-Levenshtein distance of 1 or 2 within the genus or the epithet; in a single
    word or a family, of 1.
    """
    usual = tidied_names(species)
    found = [
        LookAlike(name, other, "spacing or capitals" if _plain(name) == _plain(other) else "authority")
        for name, other in usual.items()
    ]
    first: dict[str, str] = {}
    unstaged = {name: _STAGE.sub("", _spaced(name)) for name in species if name not in usual}
    keys = tidy_keys(unstaged.values())
    for name in sorted(unstaged, key=lambda name: unstaged[name] != _spaced(name)):
        if (other := first.setdefault(keys[unstaged[name]], name)) != name:
            found.append(LookAlike(name, other, "life stage"))
    bare: dict[str, str] = {}
    for name in first.values():
        stem = _BROAD.sub("", without_authority(unstaged[name], surely=False))
        if (other := first.get(_plain(stem), name)) != name:
            found.append(LookAlike(name, other, "last word"))
        else:
            bare[stem.casefold()] = name
    return [
        *found,
        *(LookAlike(bare[late], bare[early], "spelling") for early, late in _misspelt(list(bare))),
    ]


def _misspelt(names: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Names are compared only if they share their first word or the rest, which keeps long lists quick."""
    earlier: dict[object, list[str]] = {}
    for name in names:
        if not 9 <= len(name) <= 80 or _NO_NAME.search(name):
            continue
        # Numbers and short words are codes: "OTU 11" is not "OTU 12", nor "Spio sp. A" "Spio sp. B".
        codes, (genus, _, rest) = tuple(_CODES.findall(name)), name.partition(" ")
        shelves = [
            earlier.setdefault((codes, *shared), []) for shared in ((genus, None), (None, rest or name[0]))
        ]
        # Families share their ending, so a short stem tells little: Moraceae is not Myrtaceae.
        edits = int(len(higher[1]) >= 6) if (higher := _HIGHER_RANK.fullmatch(genus)) else 2 if rest else 1
        if near := _nearest(name, [*shelves[0][-_MOST_COMPARED:], *shelves[1][-_MOST_COMPARED:]], edits):
            yield near, name
        for shelf in shelves:
            shelf.append(name)


def _nearest(name: str, others: list[str], most_edits: int) -> str | None:
    if not others:
        return None
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extractOne

    found = extractOne(name, others, scorer=OSA.distance, score_cutoff=most_edits)
    return found[0] if found else None


def similar_names(species: Labels) -> list[Notice]:
    """Return a warning if any names look alike, with the fix that merges those that surely are the same."""
    if not (pairs := look_alikes(species)):
        return []
    shown = "; ".join(f'"{pair.other}" and "{pair.name}"' for pair in pairs[:3])
    more = f", and {counted(len(pairs) - 3, 'more pair')}" if len(pairs) > 3 else ""
    message, fix = f"These names look alike, and are kept apart: {shown}{more}.", None
    unsure = [pair for pair in pairs if pair.reason not in ("spacing or capitals", "authority")]
    if len(unsure) < len(pairs):
        message += f" {ref('tidy_names', True)} merges those that differ in capitals, blanks or an authority."
        fix = Fix("Tidy the names", {"tidy_names": True})
    if unsure:
        message += f" To merge a pair, use {ref('rename', f'{unsure[0].name}={unsure[0].other}')}."
    return [Notice("similar-names", message, fix)]
