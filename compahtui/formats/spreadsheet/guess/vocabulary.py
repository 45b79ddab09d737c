"""What headings mean, in the languages that surveys are commonly written in, and what taxa look like."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import lru_cache


class Meaning(Enum):
    NONE = auto()
    SAMPLE_ID = auto()
    SAMPLE = auto()
    SITE = auto()
    DATE = auto()
    REPLICATE = auto()
    DESIGN = auto()
    SPECIES = auto()
    SPECIES_CODE = auto()
    TAXONOMY = auto()
    TRAIT = auto()
    NAME = auto()
    ID = auto()
    COUNT = auto()
    COVARIATE = auto()
    TOTAL = auto()
    SUMMARY = auto()
    NOTE = auto()
    UNIT = auto()


SAMPLE_NAMES = frozenset({Meaning.SAMPLE_ID, Meaning.SAMPLE, Meaning.SITE})
SPECIES_NAMES = frozenset({Meaning.SPECIES, Meaning.SPECIES_CODE})
NAMES = SAMPLE_NAMES | SPECIES_NAMES | {Meaning.NAME, Meaning.ID}

# Whole headings, without accents, case, spaces or units. A short word counts only as a whole heading,
# since "Lat pra" is a vetchling and "Sand goby" a fish.
_HEADINGS = {
    Meaning.SAMPLE_ID: "eventid materialsampleid sampleid samplename samplecode",
    Meaning.SAMPLE: """sample samples samp event releve releves echantillon prelevement probe proben
        aufnahme monster opname muestra inventario amostra campione rilievo prov prove probka nayte
        vzorek проба""",
    Meaning.SITE: """site sites station stations stn plot plots quadrat quadrats transect stand location
        point fundort
        locality locationid lake pond stream standort stelle probestelle messstelle flache lokalitat
        locatie meetpunt placette parcelle localite sitio estacion parcela localidad estacao ponto punto
        sito stazione stasjon lokal lokalitet lokalita stanowisko asema станция""",
    Meaning.DATE: """date year month day season time visit survey cruise period week eventdate datum jahr
        monat jaar maand annee an mois saison fecha ano mes data anno mese dato rok vuosi дата год""",
    Meaning.REPLICATE: """replicate replicates rep reps repl grab core haul tow trap subsample subplot
        replicat replica replikat wiederholung parallele herhaling repeticion repeticao hugg""",
    Meaning.DESIGN: """zone treatment habitat block bloc
        region stratum group method gear type gebiet gebied zona
        traitement tratamiento behandlung groupe gruppe grupo""",
    Meaning.SPECIES: """species taxon taxa scientificname acceptedname validname latinname latin binomial
        organism otu otus otuid asv asvid zotu featureid sp spp spec art arten artname artnavn espece especes
        taxons especie especies specie soort soorten gatunek laji druh nomscientifique nomlatin
        nombrecientifico nomecientifico wissenschaftlichername wetenschappelijkenaam вид таксон""",
    Meaning.SPECIES_CODE: "commonname vernacularname englishname",
    Meaning.TAXONOMY: """kingdom phylum subphylum division subclass suborder infraorder superfamily family
        subfamily tribe genus subgenus specificepithet epithet taxonomy lineage consensuslineage authority
        author authorship scientificnameauthorship aphia aphiaid tsn itis taxonrank familie gattung ordnung
        stamm famille genre embranchement familia genero filo famiglia genere geslacht""",
    Meaning.TRAIT: """class order rank klasse classe ordre orden clase ordem ordine orde guild ffg layer
        stage lifestage sex qualifier size score confidence sequence bmwp ecologicalgroup""",
    Meaning.NAME: "name names label nom nombre nome naam navn namn nazwa rownames",
    Meaning.ID: "id no nr code index row key fid objectid unnamed unnamed# codigo kode",
    Meaning.COUNT: """count counts abundance abund individualcount organismquantity individuals ind number
        num n quantity qty population density cover biomass value reads catch stems
        anzahl anz abundanz
        individuen deckung dichte abondance effectif effectifs densite recouvrement abundancia cantidad
        individuos densidad cobertura abbondanza aantal bedekking antal antall liczebnosc""",
    Meaning.COVARIATE: """lat lon long lng x y z utmx utmy east north temp ph do oxygen o# sal cond ec alt
        elev slope aspect area volume vol effort duration distance dist sand mud silt clay gravel toc loi om
        chla chlorophyll nitrate phosphate ammonium no# po# nh# secchi flow velocity width height moisture
        litter rainfall precipitation grainsize organicmatter organiccarbon canopy bareground baresoil sampled
        breite lange hohe""",
    Meaning.TOTAL: "sum sums summe somme suma soma somma som summa tot sumofcounts",
    Meaning.SUMMARY: """richness speciesrichness taxarichness taxonrichness numotus nspecies ntaxa nsp nspp
        diversity evenness mean average avg median sd stdev se min max frequency freq constancy occurrences
        percent artenzahl taxazahl stetigkeit mittelwert richesse richessespecifique moyenne riqueza promedio
        ricchezza gemiddelde""",
    Meaning.NOTE: """note notes comment comments remark remarks source observer recorder bemerkung bemerkungen
        remarque remarques commentaire observaciones notas opmerking opmerkingen""",
    Meaning.UNIT: "unit units einheit unite unidad unidade eenheid",
}
# Words that tell wherever they stand in a heading.
_TELLING = {
    Meaning.COVARIATE: """depth latitude longitude easting northing elevation altitude salinity
        temperature conductivity turbidity oxygen distance dist
        coordinate coordinates carbon nitrogen phosphorus tiefe
        wassertiefe temperatur salzgehalt salinitat profondeur salinite profundidad profundidade latitud
        longitud altitud temperatura salinidad salinidade profondita latitudine longitudine salinita diepte
        temperatuur dybde dyp djup glebokosc syvyys глубина""",
    Meaning.TOTAL: """total totals subtotal totaal totale totales totaux totalt gesamt insgesamt razem
        итого всего""",
    Meaning.SUMMARY: "richness shannon simpson pielou margalef evenness diversity",
    Meaning.DATE: "date year month datum fecha",
    Meaning.REPLICATE: "replicate",
}
_QUALIFIERS = {
    "identifying": "id ids no nr num number code key nummer numero codigo",
    "naming": "name names nom nombre label of de del sampling collection",
    "measuring": """mean avg min max pct percent perc water bottom surface soil sediment decimal dd deg per
        m cm mm km um c mg l psu ppt g""",
    "extents": "cover coverage height deckung hohe recouvrement cobertura bedekking",
    "layers": """layer herb herbs shrub shrubs tree trees moss mosses canopy litter rock bare vegetation veg
        baumschicht strauchschicht krautschicht moosschicht""",
}
_IDENTIFYING, _NAMING, _MEASURING, _EXTENTS, _LAYERS = (
    frozenset(words.split()) for words in _QUALIFIERS.values()
)


def _by_word(lists: dict[Meaning, str]) -> dict[str, Meaning]:
    return {word: sense for sense, words in lists.items() for word in words.split()}


_WHOLE, _ANYWHERE = _by_word(_HEADINGS), _by_word(_TELLING)
_DIGITS = re.compile(r"\d+")
_BRACKETS = re.compile(r"(?<=.)(?:\([^()]*\)|\[[^\[\]]*\])|/ ?[\w.#]*m[#²³]")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_WORD = re.compile(r"[^\W_]+|#")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "æ": "ae"})
_LONGEST = 120


def stem(heading: str) -> str:
    """A heading with # for each number, so that "St 1" and "St 22" are alike."""
    return _DIGITS.sub("#", heading[:_LONGEST].lstrip("#"))


def _words(heading: str) -> list[str]:
    text = _CAMEL.sub(" ", _BRACKETS.sub(" ", heading)).casefold().translate(_PLAIN_LETTERS)
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return _WORD.findall(text if text.isascii() else "".join(letters))


@lru_cache(maxsize=16384)
def meaning(heading: str) -> Meaning:
    if heading in ("#", "%"):
        return Meaning.ID if heading == "#" else Meaning.SUMMARY
    return _meaning(stem(heading.replace(" #", " no") if heading.endswith(" #") else heading))


@lru_cache(maxsize=4096)
def _meaning(heading: str) -> Meaning:
    words = _words(heading)
    if (whole := "".join(words)) in _WHOLE:
        # One letter means something only where it starts a heading, as in "x (m)".
        return _WHOLE[whole] if len(whole) > 1 or heading[0].isalpha() else Meaning.NONE
    if meanings := [_ANYWHERE[word] for word in words if word in _ANYWHERE]:
        return min(meanings, key=list(_TELLING).index)
    if not words or "#" in words:
        return Meaning.NONE
    if (measured := _without(words, _MEASURING)) in (Meaning.COVARIATE, Meaning.COUNT):
        return measured
    if not _EXTENTS.isdisjoint(words) and not _LAYERS.isdisjoint(words):
        return Meaning.COVARIATE
    core = _without(words, _IDENTIFYING | _NAMING)
    if core is Meaning.SPECIES and words[0] in ("no", "nr", "num", "number", "numero", "nombre"):
        return Meaning.SUMMARY
    if _IDENTIFYING.isdisjoint(words):
        return Meaning.TOTAL if words[:2] == ["sum", "of"] else core
    if core is Meaning.NONE:
        return Meaning.ID if words[-1] in _IDENTIFYING else Meaning.NONE
    return Meaning.SPECIES_CODE if core is Meaning.SPECIES else core


def _without(words: list[str], qualifiers: frozenset[str]) -> Meaning:
    return _WHOLE.get("".join(word for word in words if word not in qualifiers), Meaning.NONE)


_EPITHET = r"[a-z-]{2,}(?:a|ae|us|um|is|i|es|ens|ans|ax|ex|ix|ox|ps|or|er|on|os|as|ense|ale|are|re|o)"
_TAXON = re.compile(
    rf"[A-Z][a-zë]{{2,}}[ _.](?:\([A-Z][a-z]+\) )?{_EPITHET}(?![a-z])|[A-Z]\. ?{_EPITHET}(?![a-z])"
    r"|(?i:.*[a-z][ _.](?:spp?|indet|cf|agg|juv|larvae?)(?![a-z]))"
    r"|(?i:[a-z]{2,}(?:idae|inae|aceae|oidea|oida|poda|ptera|chaeta|zoa|phyta|formes|morpha)(?![a-z]))"
    r"|(?i:(?:z?otu|asv|spp?|spec|species|taxon|esp[eè]ce|especie)[ _.-]*\d)|[kd]__"
)
_NOT_EPITHETS = re.compile(
    "area|water|river|layer|matter|upper|lower|inner|outer|shore|station|summer|winter"
)
_LATIN_WORD = re.compile(r"[A-Z][a-z]{2,}(?:a|ae|us|um|is|es|i|ys|yx|ops|on)")


def is_taxon(name: str) -> bool:
    """Whether a name looks scientific: a binomial, a family, "Tharyx sp. A", "Otu12"."""
    if not _TAXON.match(name[:_LONGEST]):
        return False
    words = re.split("[ _.]", name[:_LONGEST].lower())
    plain = _WHOLE.get(words[0]) in SAMPLE_NAMES or _NOT_EPITHETS.fullmatch(words[-1])
    return not plain and meaning(name) is Meaning.NONE


def is_epithet(name: str) -> bool:
    """Whether a word could be the second of a binomial."""
    return bool(re.match(rf"(?:{_EPITHET}|spp?)(?![a-z])", name))


def is_latin(name: str) -> bool:
    """As `is_taxon`, or a single word that may be a genus, but also a place."""
    return is_taxon(name) or bool(_LATIN_WORD.fullmatch(name))


def speaks_of_counts(heading: str) -> bool:
    """Whether any part of a heading says so, as in "NUMBER_OF_RECORDS" or "coverpercategory"."""
    text = heading.casefold()
    return any(word in text for word in ("count", "abund", "individ", "number", "cover", "densit", "biomass"))


def mentions(heading: str, sense: Meaning) -> bool:
    """Whether a word of a heading has this meaning or starts with one that has, as in "species_or_id"."""
    return any(
        _WHOLE.get(word[:end]) is sense
        for word in _words(heading[:_LONGEST])
        for end in range(1, len(word) + 1)
        if end >= min(4, len(word)) or word[end:] in _IDENTIFYING
    )


def speaks_of_measurement(heading: str) -> bool:
    """Whether any word of a heading is a measurement or a unit. Weak evidence, as "Sand goby" shows."""
    words = _words(heading[:_LONGEST])
    return "%" in heading or any(
        word in _MEASURING or (len(word) > 1 and _WHOLE.get(word) is Meaning.COVARIATE) for word in words
    )


def is_numbered_sample(name: str) -> bool:
    """For example "Site 3", "St_12" or "Plot A"."""
    words = _words(stem(name))
    if len(words) < 2 or not (words[1] == "#" or len(words[1]) == 1):
        return False
    return words[0] == "st" or _WHOLE.get(words[0]) in (Meaning.SAMPLE, Meaning.SITE, Meaning.REPLICATE)


def share(test: Callable[[str], bool], names: Sequence[str]) -> float:
    """The share of the names, blanks apart, that pass a test. A long list is sampled evenly."""
    sample = [name for name in names[:: len(names) // 150 + 1] if name]
    return sum(map(test, sample)) / len(sample) if sample else 0.0
