"""What headings and names look like: a kind of heading, a taxon, a numbered sample, a footnote."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from compahtui.formats.vocabulary import likely_meaning, meaning, stem, word_list, words_of

SAMPLE_NAMES = frozenset({"sample_id", "sample", "site"})
SPECIES_NAMES = frozenset({"species", "common_name"})
NAMES = SAMPLE_NAMES | SPECIES_NAMES | {"name", "id"}
_COARSER = {
    **dict.fromkeys(("station", "plot", "subplot"), "site"),
    **dict.fromkeys(("region", "block", "treatment"), "design"),
    **dict.fromkeys(("latitude", "longitude", "easting", "northing"), "measurement"),
    "subsample": "replicate",
    "period": "time",
}
_LONGEST = 120
_GENUS = re.compile(r"[a-zë]{2,}(?:a|ae|us|um|is|es|ys|[aeiy]x|ops|on)")
_EPITHET = re.compile(
    r"[a-z-]{2,}(?:a|ae|us|um|is|i|[ae]ns|[aeio]x|ps|ense|stre|a[lr]e|[ijn]or|olor|ides|pes|[fg]er)"
)
_BINOMIAL = re.compile(
    r"([A-Z][a-zë]{2,}|[A-Z]\.|[a-z]{3,}(?=_))[ _.]?(?:\([A-Z][a-z]+\) )?(?<![a-zë])([a-z-]{3,})"
)
_HIGHER_TAXON = re.compile(
    r"(?i:.*[a-z][ _.](?:spp?|indet|cf|agg|juv|larvae?)(?![a-z]))"
    r"|(?i:[a-z]{2,}(?:idae|inae|aceae|oidea|oida|poda|ptera|chaeta|zoa|phyta|formes|morpha)(?![a-z]))"
    r"|(?i:(?:z?otu|asv|spp?|spec|species|taxon|esp[eè]ce|especie)[ _.-]*\d)|[kd]__"
)
_PROSE = re.compile(r"[#*†`]|(?i:notes?|source|key|legend|n\.?b\.?)\b.*\w|.*\w\s*[:=] \S|(\S+ ){7}")


@lru_cache(maxsize=16384)
def kind(heading: str, *, by_any_word: bool = False) -> str:
    """Return the meaning of a heading, as coarsely as a layout needs it; "" if it is unknown."""
    found = likely_meaning(heading) if by_any_word else meaning(heading)
    if found in ("sample", "species") and re.search(
        r"(?i)^(?!.*(otu|asv|feature)).*(id|code|key|(?<=sample).?name)$", heading
    ):
        return "sample_id" if found == "sample" else "common_name"
    return _COARSER.get(found, found)


def mentions(heading: str, *kinds: str) -> bool:
    """Return whether any word of a heading is of one of these kinds, as in "species_or_id"."""
    return any(kind(word) in kinds for word in words_of(heading) if len(word) > 1)


def contains(heading: str, words: str) -> bool:
    """Return whether any part of a heading is in a list of the vocabulary, as in "coverpercategory"."""
    text = heading.casefold()
    return any(word in text for word in word_list(words))


@lru_cache(maxsize=16384)
def is_taxon(name: str) -> bool:
    """Return whether a name looks scientific: a binomial, a family, "Tharyx sp. A", "Otu12"."""
    if _HIGHER_TAXON.match(name[:_LONGEST]):
        return not meaning(name)
    if not (found := _BINOMIAL.match(name[:_LONGEST])):
        return False
    genus, epithet = _GENUS.fullmatch(found[1].lower()), _EPITHET.fullmatch(found[2])
    if meaning(found[1].rstrip(".")) and len(found[1]) > 2:
        return False
    # Ordinary words may end as one half of a Latin name does, but seldom as both.
    half = (genus or epithet) and found[1][0].isupper() and not likely_meaning(name[found.start(2) :])
    return bool((genus and epithet) or half) and not meaning(name)


def is_epithet(name: str) -> bool:
    """Return whether a word could be the second of a binomial."""
    word = re.split("[ .]", name[:_LONGEST])[0]
    return bool(_EPITHET.fullmatch(word) or _GENUS.fullmatch(word)) or word in ("sp", "spp")


def is_latin(name: str) -> bool:
    """Return whether a name is a taxon's, or one word that may be a genus but also a place."""
    return is_taxon(name) or (name.istitle() and bool(_GENUS.fullmatch(name[:_LONGEST].lower())))


def is_numbered_sample(name: str) -> bool:
    """Return whether a name is like "Site 3", "St_12" or "Plot A"."""
    words = words_of(name)
    numbered = len(words) > 1 and len(words[1]) == 1
    return numbered and (words[0] == "st" or kind(words[0]) in ("sample", "site", "replicate"))


def is_prose(text: str) -> bool:
    """Return whether a cell reads as a footnote or a comment."""
    return bool(_PROSE.match(text[:200])) and not is_taxon(text)


def pattern(heading: str) -> str:
    """Return what codes of one kind share: "Vel.pal" and "Tes.min" are both "Aa.a", and "ACRU" is "A4"."""
    text = stem(heading)
    cases = re.sub(
        r"[^\W\d_]+", lambda word: "A" if word[0].isupper() else "a" if word[0].islower() else "Aa", text
    )
    return cases + str(len(text)) * text.isalpha()


def share(test: Callable[[str], object], names: Sequence[str]) -> float:
    """Return the share of the names, blanks apart, that pass a test. A long list is sampled evenly."""
    sample = [name for name in names[:: len(names) // 150 + 1] if name]
    return sum(bool(test(name)) for name in sample) / len(sample) if sample else 0.0
