"""Which parts of a taxon's name are set in italics: genus and species, and nothing else.

That is the custom of the zoological code (ICZN 1999, appendix B), which most journals follow.
"""

import re
from collections.abc import Collection, Iterable
from itertools import groupby

from compahtui.render.text.widths import Align, cell_width, leading, pad

Runs = list[tuple[str, bool]]
"""Pieces of text, each with whether it is in italics."""

_HIGHER_ENDINGS = (
    *("idae", "inae", "oidea", "oida", "aceae", "acea", "oideae", "ales", "formes", "morpha", "opsida"),
    *("phyta", "phyceae", "mycota", "mycetes", "bacteria", "zoa", "dermata", "branchia"),
)
# Genera, too, end in -chaeta, -poda and -ptera, so such groups are listed one by one.
_HIGHER_TAXA = """
    Acari Actiniaria Amphipoda Annelida Anomura Aplacophora Arachnida Araneae Archaea Arthropoda Bivalvia
    Brachiopoda Brachyura Caridea Caudofoveata Cephalopoda Chaetognatha Chilopoda Chironomini Chordata
    Ciliophora Cirripedia Cladocera Clitellata Cnidaria Coleoptera Collembola Copepoda Ctenophora Decapoda
    Demospongiae Diplopoda Diptera Echiura Enteropneusta Entoprocta Ephemeroptera Foraminifera Fungi
    Gastropoda Hemichordata Hemiptera Heteroptera Hirudinea Hydracarina Hydrachnidia Hymenoptera Insecta
    Isopoda Kinorhyncha Lepidoptera Megaloptera Mollusca Mysida Nematoda Nemertea Nemertina Nemertini
    Neuroptera Odonata Oligochaeta Orthoptera Ostracoda Phoronida Pisces Platyhelminthes Plecoptera
    Polychaeta Polyplacophora Porifera Priapulida Pycnogonida Rhynchocoela Rotifera Scaphopoda Scleractinia
    Sipuncula Sipunculida Solenogastres Tanytarsini Tardigrada Teleostei Trichoptera Tricladida Tunicata
    Turbellaria
"""
_NO_NAMES = "Other Others Unidentified Unknown Species Taxon Total Bare Dummy"
_HIGHER_NAMES = frozenset(_HIGHER_TAXA.split())
_NOT_GENERA = {*_HIGHER_NAMES, *_NO_NAMES.split()}
_BEFORE_EPITHET = {"cf", "aff", "nr", "var", "subsp", "ssp", "f", "forma", "x", "×"}
_OPEN = {"sp", "spp", "spec", "indet", "juv"}
_NOT_EPITHETS = """
    adult adults agg and auct complex da de del den der di du egg eggs et ex female females frag fragment
    fragments gr group in juvenile juveniles la larva larvae lato le male males megalopa nov nymph nymphs of
    or other pupa pupae sensu species stricto ter type unid unidentified unknown van von zoea
"""
_ENDS_NAME = {*_NOT_EPITHETS.split(), *_OPEN}
_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]{2,})?|\d+|×")


def genera_among(names: Iterable[str]) -> set[str]:
    """The words that some name shows to be genera, by an epithet or "sp." after them."""
    return {re.split(r"[ ._]", runs[0][0])[0] for name in names if (runs := name_runs(name)) and runs[0][1]}


def name_runs(name: str, genera: Collection[str] | None = ()) -> Runs:
    """A lone word is in italics if it is among `genera`, or with None unless it is a higher taxon."""
    italic = [False] * len(name)
    for start, end in _italic_spans(name, genera):
        italic[start:end] = [True] * (end - start)
    pieces = groupby(zip(name, italic, strict=True), key=lambda each: each[1])
    return [("".join(character for character, _ in piece), slanted) for slanted, piece in pieces]


def are_species(names: Iterable[str]) -> bool:
    """Return whether "species" is a fair word for these: at most a tenth are families or higher taxa."""
    first_words = [found[0].capitalize() for name in names if (found := _WORD.search(name))]
    higher = sum(word in _HIGHER_NAMES or word.endswith(_HIGHER_ENDINGS) for word in first_words)
    return higher <= len(first_words) / 10


def spaced(name: str) -> str:
    """A binomial with blanks for the underscores that R and other programs put in. Codes keep theirs."""
    if re.match(r"[A-Za-z][a-z]{2,}_+([a-z]{3,}|sp|cf)(?![A-Za-z0-9])", name):
        return re.sub("_+", " ", name).strip()
    return name


def without_authority(runs: Runs) -> Runs:
    """A name without the author and year that end it, if it has them."""
    dated = len(runs) > 1 and not runs[-1][1] and re.fullmatch(r" \(?[^\d.]*[A-Z].*[ ,]\d{4}\)?", runs[-1][0])
    return runs[:-1] if dated else runs


def with_initial(runs: Runs) -> Runs:
    """A binomial with its genus cut to an initial."""
    if not (runs and runs[0][1]):
        return runs
    return [(re.sub(r"^([A-Z])[a-z]{2,} ", r"\1. ", runs[0][0]), True), *runs[1:]]


def fit_cell(text: str, width: int, align: Align = "left") -> str:
    """Pad or cut a table's cell to a width. A binomial that is too long first loses the rest of its genus."""
    if cell_width(text) > width and re.fullmatch(r"\S+ \S+", text):
        text = "".join(piece for piece, _ in with_initial(name_runs(text)))
    return pad(text if cell_width(text) <= width else leading(text, width - 1) + "…", width, align)


def _italic_spans(name: str, genera: Collection[str] | None) -> list[tuple[int, int]]:
    words = list(_WORD.finditer(name))
    if words and words[0][0] in _BEFORE_EPITHET:
        del words[0]
    if not words or not _may_be_genus(words[0][0]):
        return []
    genus, *rest = words
    spans, epithets, left_open = [genus.span()], 0, False
    for word in rest:
        text, between = word[0], name[spans[-1][1] : word.start()]
        bracketed = name[word.start() - 1] == "("
        if text in _BEFORE_EPITHET:
            continue
        if bracketed and len(spans) == 1 and _may_be_genus(text) and name[word.end() :].startswith(") "):
            spans.append(word.span())
        elif _may_be_epithet(text) and not bracketed:
            start = spans.pop()[0] if not between.strip(" ._") else word.start()
            spans.append((start, word.end()))
            epithets += 1
        else:
            left_open = text in _OPEN
            break
    known = len(genus[0]) > 1 and (left_open or genera is None or genus[0] in genera)
    return spans if epithets or known else []


def _may_be_epithet(word: str) -> bool:
    return word.islower() and len(word) > 2 and word not in _ENDS_NAME


def _may_be_genus(word: str) -> bool:
    capital = word[0].isupper() and (len(word) == 1 or word[1:].islower())
    return capital and word not in _NOT_GENERA and not word.endswith(_HIGHER_ENDINGS)
