"""How a measure is written. The text is parsed, never evaluated."""

import re
from typing import NamedTuple


class Index(NamedTuple):
    field: str
    """Its name in `Diversity`."""
    short: str
    title: str


_INDICES = {
    ("s", "species", "richness"): Index("species", "S", "Species richness"),
    ("n", "individuals", "abundance"): Index("individuals", "N", "Total abundance"),
    ("h", "h'", "h′", "shannon"): Index("shannon", "H′", "Shannon diversity"),
    ("j", "j'", "j′", "pielou", "evenness"): Index("pielou", "J′", "Evenness"),
    ("bits",): Index("shannon", "H′ in bits", "Shannon diversity"),
    ("simpson",): Index("simpson", "", "Simpson's index"),
    ("simpson-unbiased",): Index("simpson_unbiased", "", "Unbiased Simpson's index"),
    ("hill1",): Index("hill1", "", "Hill's N1"),
    ("hill2",): Index("hill2", "", "Hill's N2"),
    ("chao1",): Index("chao1", "", "Chao1"),
    ("fisher-alpha", "fisher"): Index("fisher_alpha", "", "Fisher's α"),
    ("margalef",): Index("margalef", "", "Margalef's index"),
    ("brillouin",): Index("brillouin", "", "Brillouin's index"),
}
INDICES = {name: index for names, index in _INDICES.items() for name in names}
INDEX_NAMES = tuple(name.upper() if len(name) == 1 else name for name, *_ in _INDICES)
OF_TAXA = ("count", "percent", "richness")
OF_SCORES = ("weighted", "sum", "average", "ambi", "m-ambi")
FORMS = (
    "S, N, H, J, simpson, ES50, a species, a variable, count(TAXA), percent(TAXA), richness(TAXA), "
    "weighted(COLUMN), sum(COLUMN), average(COLUMN), ambi(COLUMN) or m-ambi(COLUMN)"
)

_CALL = re.compile(rf"({'|'.join(OF_TAXA + OF_SCORES)}|leading)\s*\((.*)\)", re.IGNORECASE | re.DOTALL)
_RAREFIED = re.compile(r"E\(?S\(?([1-9]\d{0,11})\)?", re.IGNORECASE)


def index_named(text: str) -> Index | None:
    """Return the diversity index of this name, in any letter case."""
    return INDICES.get(text.strip().casefold().replace("_", "-"))


def rarefied_size(text: str) -> int | None:
    """Return the n of "ES50" or "E(S50)"."""
    return int(found[1]) if (found := _RAREFIED.fullmatch(text.strip())) else None


def split_call(text: str) -> tuple[str, str] | None:
    """Return the function and the argument of a text such as "percent(Order=Diptera)"."""
    if not (found := _CALL.fullmatch(text.strip())) or re.search(r"^[^(]*\)", found[2]):
        return None
    return found[1].lower(), found[2].strip()


def is_formula(text: str) -> bool:
    """Return whether a text is written as an index or a function, and so is a measure of any table."""
    return bool(index_named(text) or rarefied_size(text) or split_call(text))


def split_named(text: str) -> tuple[str, str]:
    """Return the name and the measure of "NAME=MEASURE". The name is empty if there is none."""
    name, sign, rest = (part.strip() for part in text.partition("="))
    if not sign or name.count("(") > name.count(")"):
        return "", text.strip()
    return name, rest
